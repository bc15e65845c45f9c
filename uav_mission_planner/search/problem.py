"""A routing problem as arrays.

A *job* is a target or a part of a field. A *stop* is a job, or a pose where routes begin or end; jobs come first.
A *profile* is what alike vehicles share, and a *site* is a stop as one profile flies it. A *slot* is a sortie that a
vehicle may fly.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.flight.pricing import Pricer

MAKESPAN, TOTAL_TIME, PROFIT = range(3)

# What becomes of a vehicle's first slot while it has no job.
SKIPPED = 0  # it is like the later ones
REQUIRED = 1  # no later one may be flown
FERRIED = 2  # it is flown if a later one is
AIRBORNE = 3  # it is flown, and at once

BLOCKED = 1e10  # the time of a leg that cannot be flown; finite, so that it can be taken out of a sum again
LONGEST_ROUTE = BLOCKED / 10


def record(floats: str = "", integers: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields, align=True)


# `worth` is what serving it gains. Its windows and efficacy curve are ranges of those tables. The parts of one task are
# consecutive jobs. A target's pose may be anywhere within `radius`; `contained` jobs must also end inside a window.
JOB = record("x y radius worth", "first_window windows first_knot knots first_part parts contained")
WINDOW = record("opens closes")
KNOT = record("time efficacy integral")
# `duration` is added to each way's own. No ways: the profile cannot fly it. An `open` end costs nothing to reach.
SITE = record("x y z duration load least_way", "first_way ways open")
WAY = record("entry_x entry_y entry_course exit_x exit_y exit_course duration")
# `tightest` is the least radius in the air mass; `slant` is 1 where climbing takes airspeed. `estimable`: its legs
# between targets are those that `estimates` knows.
PROFILE = record(
    "airspeed wind_east wind_north spare per_spare per_climb slant tightest orbit_period",
    "price price_data open_sky estimable",
)
VEHICLE = record("ready deadline ground_time", "profile first_slot slots first_kind")
SLOT = record("endurance tank", "vehicle start end")


@dataclass(frozen=True, eq=False)
class Problem:
    """The first `targets` jobs are targets, whose ways the search makes. `ways` holds those of all other stops."""

    objective: int
    targets: int
    jobs: NDArray[Any]
    windows: NDArray[Any]
    knots: NDArray[Any]
    sites: NDArray[Any]  # by profile, then stop; for a target `ways` is 1 if the profile can serve it
    ways: NDArray[Any]
    profiles: NDArray[Any]
    vehicles: NDArray[Any]
    slots: NDArray[Any]
    pricers: tuple[Pricer, ...]

    @cached_property
    def mean_worth(self) -> float:
        return float(self.jobs["worth"].mean()) or 1.0

    @cached_property
    def has_discs(self) -> bool:
        return bool(self.jobs["radius"].any())

    @cached_property
    def continuous(self) -> bool:
        """Whether some target has a course or a passing point to choose."""
        return self.has_discs or (self.targets > 0 and bool(self.profiles["tightest"].any()))

    @cached_property
    def straight(self) -> bool:
        """Whether straight lines between points are the exact legs."""
        return self.targets == len(self.jobs) and not self.continuous and bool(self.profiles["open_sky"].all())


@dataclass(frozen=True, eq=False)
class Solution:
    """The jobs that are flown, slot by slot in the order of flight."""

    jobs: NDArray[np.int64]
    slots: NDArray[np.int64]
    ways: NDArray[np.int64]  # of the jobs that are not targets
    passes: NDArray[np.float64]  # x, y and course at every target, flown or not
    score: tuple[float, float, float] = (np.inf, np.inf, np.inf)  # -worth, objective, total time

    def beats(self, other: "Solution") -> bool:
        for mine, theirs in zip(self.score, other.score, strict=True):
            if not math.isclose(mine, theirs, rel_tol=1e-9):
                return mine < theirs
        return False
