"""A MAVLink mission item, and the kinds of aircraft that take them."""

from enum import IntEnum
from typing import Literal, NamedTuple

from uav_mission_planner.model.vehicle import Vehicle

Autopilot = Literal["px4", "ardupilot"]

TIGHTEST_FIXED_WING_TURN = 10.0  # m


class Command(IntEnum):
    WAYPOINT = 16
    LOITER_TIME = 19
    LAND = 21
    TAKEOFF = 22
    DO_CHANGE_SPEED = 178
    DO_SET_ACTUATOR = 187
    DO_LAND_START = 189
    DO_SPRAYER = 216
    FENCE_VERTEX_INCLUSION = 5001
    FENCE_VERTEX_EXCLUSION = 5002
    FENCE_CIRCLE_INCLUSION = 5003
    FENCE_CIRCLE_EXCLUSION = 5004


class Frame(IntEnum):
    ABOVE_SEA = 0
    NO_POSITION = 2
    ABOVE_HOME = 3


class Item(NamedTuple):
    command: Command
    params: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    frame: Frame = Frame.NO_POSITION
    lat: float = 0.0
    lon: float = 0.0
    alt: float = 0.0


class Airframe(NamedTuple):
    """What decides the items that an aircraft is given."""

    autopilot: Autopilot
    multicopter: bool

    @property
    def first_item(self) -> int:
        """ArduPilot keeps its home in row 0."""
        return 1 if self.autopilot == "ardupilot" else 0

    @property
    def switch_distance(self) -> float:
        """How far short of a waypoint the autopilot moves on. A PX4 plane takes it from NAV_ACC_RAD, not the item."""
        return 1.0 if self.multicopter else 10.0


def is_multicopter(vehicle: Vehicle) -> bool:
    """For when no autopilot says. A very tight turn radius is that of a multicopter that keeps its speed in turns."""
    return vehicle.turn_radius < TIGHTEST_FIXED_WING_TURN
