"""Work with an extent, such as a block of lanes, in the form that the search takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.model.checks import ALWAYS, Window
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.segment import Segment


@dataclass(frozen=True)
class Way:
    """One way to fly a job, without a break, from `entry` to `exit`."""

    entry: Pose
    exit: Pose
    duration: float
    segments: Callable[[], Sequence[Segment]]  # called only for the ways that are flown
    load: float = 0.0  # litres


@dataclass(frozen=True)
class Job:
    """One part of a task. A plan flies all the parts of a task or none, in any order and by any of the vehicles."""

    task: str
    part: int
    ways: Mapping[str, Sequence[Way]]  # by vehicle id; a vehicle that is left out cannot fly it
    value: float = 1.0  # the profit is this times the mean efficacy from start to end
    windows: tuple[Window, ...] = (ALWAYS,)  # sorted and disjoint; the job starts and ends inside one
    efficacy: tuple[tuple[float, float], ...] = ()  # (time, efficacy), linear between and level outside; empty is 1

    def profit(self, start: float, end: float) -> float:
        """Luo et al. 2017, equation 9."""
        if not self.efficacy:
            return self.value
        times, levels = self._curve
        knots = np.concatenate(([start], times[(times > start) & (times < end)], [max(end, start + 1e-6)]))
        efficacy = np.interp(knots, times, levels)
        return self.value * float(np.average((efficacy[1:] + efficacy[:-1]) / 2, weights=np.diff(knots)))

    @cached_property
    def _curve(self) -> NDArray[np.float64]:
        return np.array(self.efficacy, dtype=np.float64).T.copy()
