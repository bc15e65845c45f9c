"""What a method is asked, and the one loop that runs and stops it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Budget, Progress

SLICE_TIME = 0.002  # seconds between looks at the clock
REPORT_INTERVAL = 0.05  # seconds between reports of no improvement
MAX_ITERATIONS = 10**15  # that a `Stop` takes
MAX_GENES = 20_000_000  # individuals times tasks


@dataclass(frozen=True)
class Request:
    name: str
    mission: Mission
    options: Mapping[str, Any]  # a value for every parameter
    budget: Budget
    rng: np.random.Generator
    progress: Callable[[Progress], None] | None = None

    @property
    def generations(self) -> int:
        """Of all runs together, unless the time is up first."""
        own: int = self.options.get("generations", 0) * self.options.get("runs", 1)
        return own if self.budget.iterations is None else min(own, self.budget.iterations)

    def share(self, share: float, iterations: int) -> Budget:
        """A budget for one stage, with a share of the time that is left."""
        return self.budget.stage(share, min(iterations, MAX_ITERATIONS))

    def population(self, genes: int, derived: int = 0) -> int:
        """The parameter, or `derived` where it has no default. `genes` is the length of an individual."""
        size: int = self.options["population"] or derived
        if size * genes > MAX_GENES:
            raise InputError(
                f"solver {self.name!r}: a population of {size} with {genes} genes each is over the limit of "
                f"{MAX_GENES} genes"
            )
        return size


class Run(NamedTuple):
    """One run of a search, in steps short enough to stop between. Generation 0 only makes the first individuals."""

    advance: Callable[[int, int], float]  # takes a range of steps; returns the least cost so far
    best: Callable[[], NDArray[Any]]  # the individual of that cost
    width: int  # steps in a generation


class Outcome(NamedTuple):
    best: NDArray[Any]
    cost: float
    generations: int


def search(request: Request, begin: Callable[[], Run], unit: float = 1.0, unassigned: int = 0) -> Outcome:
    """Run until the method's `generations` and `runs` or the budget are spent, but for one step at least.

    How the steps are sliced has no effect on the result. Progress shows the cost times `unit`.
    """
    budget, length, allowed = request.budget, request.options.get("generations", 0), request.generations
    best: Outcome | None = None
    least, done, stride, report_due = math.inf, 0, 1, 0.0
    for _ in range(request.options.get("runs", 1)):
        run, step, cost, earlier, stopped = begin(), 0, math.inf, done, False
        steps = run.width * (1 + min(length, allowed - earlier))
        while step < steps and not stopped:
            started, until = budget.elapsed, min(step + stride, steps)
            cost, step = run.advance(step, until), until
            now, done = budget.elapsed, earlier + max(step // run.width - 1, 0)
            stride = min(stride * 5 // 4 + 1, steps) if now - started < SLICE_TIME else max(stride // 2, 1)
            improved, least = cost < least, min(cost, least)
            if request.progress and math.isfinite(least) and (improved or now >= report_due):
                report_due, fraction = now + REPORT_INTERVAL, max(budget.fraction(done), done / max(allowed, 1))
                request.progress(Progress(fraction, done, least * unit, unassigned))
            stopped = budget.remaining <= 0 or budget.cancelled()
        if best is None or cost < best.cost:
            best = Outcome(run.best().copy(), cost, done)
        if stopped or done == budget.iterations:
            break
    assert best is not None
    return best._replace(generations=done)
