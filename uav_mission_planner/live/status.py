"""What an aircraft reports."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from uav_mission_planner.model.checks import check_count, check_id, check_position, check_range
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Point, Pose
from uav_mission_planner.model.mission import MAX_TARGETS
from uav_mission_planner.model.spraying import MAX_STRIPS
from uav_mission_planner.model.vehicle import Vehicle

MAX_REVISION = 2**31  # half of what a message holds, so that a reported revision leaves room to rise


@dataclass(frozen=True)
class Fix:
    """A pose in degrees, from a sender that may not know the origin."""

    lat: float
    lon: float
    z: float = 0.0
    course: float | None = None

    def __post_init__(self) -> None:
        check_range("position", -90, 90, latitude=self.lat)
        check_range("position", -180, 180, longitude=self.lon)

    def local(self, origin: Origin) -> Pose:
        return Pose(*origin.to_local(self.lat, self.lon), self.z, self.course)


class Lane(NamedTuple):
    """A sprayed stretch, in local metres. One in progress keeps its start."""

    field: str
    start: Point
    end: Point


@dataclass(frozen=True)
class Status:
    """VehicleStatus.msg without ROS. The work done is cumulative."""

    id: str
    position: Pose | Fix
    stamp: float | None = None  # on the planner's clock; by default when it arrives
    airborne: bool = False
    taking_off: bool = False
    landing: bool = False
    available: bool = True
    remaining_endurance: float | None = None
    tank_level: float | None = None
    tasks_done: tuple[str, ...] = ()
    lanes_done: tuple[Lane, ...] = ()
    revision: int = 0
    failed_revision: int = 0
    sortie: int = 0
    vehicle: Vehicle | None = None  # to join a mission that does not list this id

    def __post_init__(self) -> None:
        name = check_id("vehicle", self.id)
        check_range(name, 0, math.inf, remaining_endurance=self.remaining_endurance, tank_level=self.tank_level)
        check_range(name, 0, MAX_REVISION, revision=self.revision, failed_revision=self.failed_revision)
        check_count(f"tasks done by {name}", len(self.tasks_done), MAX_TARGETS)
        check_count(f"lanes done by {name}", len(self.lanes_done), MAX_STRIPS)
        for lane in self.lanes_done:
            for x, y in (lane.start, lane.end):
                check_position(f"{name}, a lane done", x=x, y=y)
