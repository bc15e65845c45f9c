"""Poses and wind. x is east, y north, z up; angles are radians anticlockwise from east."""

import math
from dataclasses import dataclass

from uav_mission_planner.model.checks import check_position, check_range

Point = tuple[float, float]
Ring = tuple[Point, ...]

MAX_SPEED = 1000.0


def from_compass(degrees: float) -> float:
    """Compass degrees (clockwise from north) to radians anticlockwise from east."""
    return math.radians(90.0 - degrees)


def to_compass(angle: float) -> float:
    return (90.0 - math.degrees(angle)) % 360.0


@dataclass(frozen=True)
class Pose:
    """A position with a course over the ground. A course of None is free."""

    x: float
    y: float
    z: float = 0.0
    course: float | None = None

    def __post_init__(self) -> None:
        check_position("pose", x=self.x, y=self.y, z=self.z)
        check_range("pose", -1e6, 1e6, course=self.course)


@dataclass(frozen=True)
class Wind:
    """The velocity of the air: where it moves to, in m/s."""

    east: float = 0.0
    north: float = 0.0

    def __post_init__(self) -> None:
        check_range("wind", -MAX_SPEED, MAX_SPEED, east=self.east, north=self.north)

    @classmethod
    def blowing_from(cls, from_deg: float, speed: float) -> "Wind":
        """Wind as a forecast gives it."""
        check_range("wind", 0, MAX_SPEED, speed=speed)
        check_range("wind", -720, 720, from_deg=from_deg)
        return cls(-speed * math.sin(math.radians(from_deg)), -speed * math.cos(math.radians(from_deg)))

    @property
    def speed(self) -> float:
        return math.hypot(self.east, self.north)

    @property
    def from_deg(self) -> float:
        return to_compass(math.atan2(-self.north, -self.east))
