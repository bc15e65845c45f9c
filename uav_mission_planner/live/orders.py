"""What the planner sends out."""

from collections.abc import Mapping
from dataclasses import dataclass

from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan


@dataclass(frozen=True)
class Orders:
    """Waypoints.msg without ROS: what one aircraft has left to fly."""

    revision: int
    mission_start: float  # the clock's reading at an eta of 0
    mission: Mission  # this vehicle as first given, the origin, the wind and the zones; no tasks
    airborne: bool  # the first sortie has no take-off
    waypoints: tuple[Waypoint, ...]
    first_revision: int = 1  # tells one mission from the next


@dataclass(frozen=True)
class Revision:
    """A plan for what is left of the mission, and every aircraft's orders."""

    number: int
    reason: str
    mission_start: float
    plan: Plan
    orders: Mapping[str, Orders]
    tasks_done: tuple[str, ...]
