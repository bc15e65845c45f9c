"""The form of a turn-limited leg."""

import math
from typing import NamedTuple

import numpy as np

from uav_mission_planner.compiled import inlined

TAU = 2 * math.pi
ANGLE_TOLERANCE = 1e-7  # a turn this close to a full circle is no turn: rounding must not add a loop
LENGTH_TOLERANCE = 1e-9  # in turn radii


class Shape(NamedTuple):
    """A turn, a straight and two more turns, in that order; any may be empty. Turns are radians, left positive."""

    time: float
    direction: float  # at the start: the heading in the air frame, the course in the ground frame
    first: float
    straight: float
    middle: float
    last: float


@inlined
def no_shape() -> Shape:
    return Shape(math.inf, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def turn_angle(angle: float) -> float:
    """An angle as a turn in [0, 2 pi)."""
    turn = angle - TAU * np.floor(angle * (1 / TAU))
    return float(turn) if 0 < turn <= TAU - ANGLE_TOLERANCE else 0.0


@inlined
def mirrored(shape: Shape) -> Shape:
    """The same leg with north and south, and so left and right, exchanged."""
    return Shape(shape.time, -shape.direction, -shape.first, shape.straight, -shape.middle, -shape.last)


@inlined
def reversed_shape(shape: Shape) -> Shape:
    """A leg that was found backwards, from its goal. It may have two turns at most."""
    second = shape.middle + shape.last
    return Shape(
        shape.time, shape.direction + shape.first + second + math.pi, -second, shape.straight, 0.0, -shape.first
    )
