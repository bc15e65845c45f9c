"""Work with an extent, such as a block of lanes, in the form that the search takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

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
