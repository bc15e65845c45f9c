"""When planning ends, and what it tells meanwhile."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from uav_mission_planner.model.checks import MAX_TIME, check_positive, check_range

DEFAULT_TIME_LIMIT = 2.0
MAX_THREADS = 256


@dataclass(frozen=True)
class Stop:
    """Planning ends at the first limit reached; with neither, after two seconds.

    `iterations` alone makes a run repeatable. Once `cancelled` returns true, the best plan so far is returned.
    """

    time_limit: float | None = None
    iterations: int | None = None
    cancelled: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        check_positive("stop", MAX_TIME, time_limit=self.time_limit)
        check_range("stop", 0, 1e15, iterations=self.iterations)


@dataclass(frozen=True)
class Progress:
    fraction: float  # of the time limit or of the iterations
    iterations: int
    best: float  # the objective's value: seconds, or profit
    unassigned: int


class Budget:
    """A `Stop` whose clock is running."""

    def __init__(self, stop: Stop, clock: Callable[[], float] = time.perf_counter) -> None:
        default = DEFAULT_TIME_LIMIT if stop.iterations is None else math.inf
        self.time_limit = stop.time_limit or default
        self.iterations = stop.iterations
        self.cancelled = stop.cancelled or (lambda: False)
        self._clock = clock
        self._started = clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left; infinite where only iterations count."""
        return self.time_limit - self.elapsed

    @property
    def is_out_of_time(self) -> bool:
        """Or cancelled. Iterations do not count."""
        return self.cancelled() or self.remaining <= 0

    def fraction(self, iterations: int = 0) -> float:
        """How much is spent once `iterations` have been run. Planning must end at 1."""
        if self.cancelled() or (self.iterations is not None and iterations >= self.iterations):
            return 1.0
        return min(1.0, max(self.elapsed / self.time_limit, iterations / self.iterations if self.iterations else 0.0))

    def keep_back(self, seconds: float) -> "Budget":
        """A budget that starts now and ends that much before this one."""
        limit = max(self.remaining - seconds, 1e-6)
        return Budget(Stop(None if math.isinf(limit) else limit, self.iterations, self.cancelled), self._clock)

    def stage(self, share: float, iterations: int) -> "Budget":
        """A budget that starts now, with a share of the time left and iterations of its own."""
        stage = self.keep_back(0)
        stage.time_limit, stage.iterations = share * stage.time_limit, iterations
        return stage
