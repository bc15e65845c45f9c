"""The failures that callers can tell apart."""


class PlannerError(Exception):
    """Base of every error that the planner raises on purpose."""


class InputError(PlannerError, ValueError):
    """The input is wrong. The message names the place and the cause."""


class InfeasibleError(PlannerError):
    """The input is valid, but no flyable plan exists."""


class VerificationError(InfeasibleError):
    """A plan failed the final check, so it was withheld."""
