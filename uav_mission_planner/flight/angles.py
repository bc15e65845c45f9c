"""Inverse trigonometry for the leg solvers, which spend most of their time in it."""

import math

from uav_mission_planner.compiled import inlined

TAN_EIGHTH = math.tan(math.pi / 8)


@inlined
def arctan(north: float, east: float) -> float:
    """`math.atan2` within 1e-14, several times faster: the series, about the nearest multiple of pi / 8."""
    small, large = min(abs(north), abs(east)), max(abs(north), abs(east), 1e-300)
    past_first, past_second = small > 0.19891 * large, small > 0.66818 * large
    centre = 1.0 if past_second else TAN_EIGHTH if past_first else 0.0
    rest = (small - centre * large) / (large + centre * small)
    two = rest * rest
    four = two * two
    series = (1 - two * (1 / 3)) + four * (1 / 5 - two * (1 / 7))
    series += four * four * ((1 / 9 - two * (1 / 11)) + four * (1 / 13 - two * (1 / 15) + four * (1 / 17)))
    angle = rest * series + (past_first + past_second) * (math.pi / 8)
    angle = math.pi / 2 - angle if abs(north) > abs(east) else angle
    return math.copysign(math.pi - angle if east < 0 else angle, north)


@inlined
def arcsin(sine: float) -> float:
    return arctan(sine, math.sqrt((1 - sine) * (1 + sine)))
