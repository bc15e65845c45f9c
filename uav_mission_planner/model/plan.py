"""The answer to a mission."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.segment import Segment


@dataclass(frozen=True)
class Visit:
    """The service of a target, or of one part of a field. Each of its times is a boundary between segments."""

    task: str
    pose: Pose  # where it begins
    arrival: float
    start: float  # after any wait for a window; from `arrival` to `end` at a target, the aircraft hovers or orbits
    end: float
    profit: float = 0.0
    load: float = 0.0  # litres
    part: int = 0


@dataclass(frozen=True)
class Route:
    """One sortie. It has no visits when an aircraft in the air only flies to its end."""

    vehicle: str
    sortie: int
    start_time: float
    segments: tuple[Segment, ...]
    visits: tuple[Visit, ...] = ()

    @cached_property
    def duration(self) -> float:
        return sum((segment.duration for segment in self.segments), 0.0)

    @property
    def end_time(self) -> float:
        return self.start_time + self.duration

    @property
    def tasks(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(visit.task for visit in self.visits))


@dataclass(frozen=True)
class Unassigned:
    """A task that is not flown, or a vehicle that cannot fly."""

    id: str
    reason: str


@dataclass(frozen=True)
class Plan:
    """Routes in the order of the mission's vehicles, then of sorties. A vehicle that stays on the ground has none."""

    mission: Mission
    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...] = ()
    grounded: tuple[Unassigned, ...] = ()
    warnings: tuple[str, ...] = ()
    reports: Mapping[str, Any] = field(default_factory=dict)  # plain JSON: coverage, separation, exposure, rescue
    lower_bound: float | None = None  # no plan that serves the same tasks has a smaller makespan
    solver: str = "default"
    iterations: int = 0
    solve_time: float = 0.0

    @property
    def makespan(self) -> float:
        return max((route.end_time for route in self.routes), default=0.0)

    @property
    def total_time(self) -> float:
        return sum((route.duration for route in self.routes), 0.0)

    @property
    def profit(self) -> float:
        return sum((visit.profit for route in self.routes for visit in route.visits), 0.0)
