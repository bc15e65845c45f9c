"""The pieces that every track is made of."""

from typing import NamedTuple

AIR = 0  # a line or circle in the air mass, drifting with the wind: `direction` is the heading, `speed` the airspeed
GROUND = 1  # a line or circle on the ground: `direction` is the course, `speed` the airspeed
STEADY = 2  # a constant velocity over the ground, or a hover: `direction` is the course, `speed` the ground speed


class Segment(NamedTuple):
    """A stretch of constant controls, from the position and direction at which it begins."""

    frame: int
    duration: float
    x: float
    y: float
    z: float
    direction: float
    curvature: float  # 1/m, positive to the left
    speed: float  # horizontal
    climb: float = 0.0
    spraying: bool = False
