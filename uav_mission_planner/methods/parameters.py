"""A method's parameters, and the reading of the values that a user gives for them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.checks import check_choice, check_range


@dataclass(frozen=True)
class Parameter:
    """It takes values of its default's type. With no default it is a whole number that `about` derives."""

    name: str
    default: int | float | str | None
    about: str
    low: float = 0
    high: float = 1
    choices: tuple[str, ...] = ()

    def read(self, owner: str, given: object) -> int | float | str:
        """`given` may be text, as from a command line."""
        if self.choices:
            check_choice(owner, self.name, str(given), self.choices)
            return str(given)
        whole, number = not isinstance(self.default, float), None
        with suppress(ValueError):
            number = float(str(given))
        if number is None or (whole and not number.is_integer()):
            raise InputError(f"{owner}: {self.name} must be a {'whole ' * whole}number, not {given!r}")
        check_range(owner, self.low, self.high, **{self.name: number})
        return int(number) if whole else number


def read_options(owner: str, parameters: Sequence[Parameter], options: Mapping[str, Any]) -> dict[str, Any]:
    """The value of every parameter."""
    by_name = {parameter.name: parameter for parameter in parameters}
    for name in options:
        if name not in by_name:
            raise InputError(f"{owner} has no parameter {name!r}; it has {', '.join(by_name) or 'none'}")
    return {name: one.read(owner, options[name]) if name in options else one.default for name, one in by_name.items()}
