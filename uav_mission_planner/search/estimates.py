"""Air-frame legs in single precision, eight at a time and without a branch: the words of `flight.trochoid`.

Each word gets a few Newton steps towards its first root, and counts only if they arrive. So an estimate is the time of
a leg that can be flown, and nearly always of the fastest. Radius and airspeed are 1, and the start's heading is 0.
"""

import math
from typing import Any, NamedTuple

from numba import types
from numba.extending import intrinsic

from uav_mission_planner.search.lanes import LANES, Lanes

STRONGEST_WIND = 0.4  # of the airspeed; in more, the words and roots that are left out here are too often fastest
TURN_TOLERANCE = 1e-4  # a turn this far below zero is no turn
ROOT_TOLERANCE = 4e-3
NEWTON_STEPS = 2  # after the first, which picks the root
LEAST_SLOPE = 0.05
USUAL_ANGLE = 0.45
SINE_SERIES = (1 / 120, -1 / 6, 1.0)
COSINE_SERIES = (1 / 40320, -1 / 720, 1 / 24, -1 / 2, 1.0)
ARCTAN_SERIES = (0.0208351, -0.0851330, 0.1801410, -0.3302995, 0.9998660)  # Abramowitz and Stegun 4.4.47, within 1e-5


class Drift(NamedTuple):
    """From the centre of the first turn to a point that drifts with the goal."""

    east: Lanes
    north: Lanes
    wind_east: Lanes
    wind_north: Lanes

    def at(self, time: Lanes) -> tuple[Lanes, Lanes]:
        return self.east - self.wind_east * time, self.north - self.wind_north * time

    def tailwind(self, east: Lanes, north: Lanes) -> Lanes:
        return east * self.wind_east + north * self.wind_north

    def intercept(self, east: Lanes, north: Lanes) -> Lanes:
        """The length of the straight that meets a drifting point."""
        spare, along = 1 - self.tailwind(self.wind_east, self.wind_north), self.tailwind(east, north)
        return ((along * along + spare * (east * east + north * north)).sqrt() - along) / spare

    def leaves(self, distance: float) -> Lanes:
        """When a point that is within a distance leaves it."""
        rate, along = self.tailwind(self.wind_east, self.wind_north).at_least(1e-12), self.tailwind(*self[:2])
        excess = self.east * self.east + self.north * self.north - distance**2
        return (along + (along * along - rate * excess).at_least(0).sqrt()) / rate


def _series(square: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    total = square * coefficients[0] + coefficients[1]
    for coefficient in coefficients[2:]:
        total = total * square + coefficient
    return total


def _arctan(north: Lanes, east: Lanes) -> Lanes:
    ratio = abs(north).at_most(abs(east)) / abs(north).at_least(abs(east)).at_least(1e-30)
    angle = ratio * _series(ratio * ratio, ARCTAN_SERIES)
    angle = (abs(north) > abs(east)).where(math.pi / 2 - angle, angle)
    angle = (east < 0).where(math.pi - angle, angle)
    return (north < 0).where(-angle, angle)


def _wrapped(angle: Lanes, lowest: float = -TURN_TOLERANCE) -> Lanes:
    return angle - ((angle - lowest) * (1 / math.tau)).floor() * math.tau


def _left_straight_left(drift: Drift, goal: Lanes) -> Lanes:
    turn = _wrapped(goal)
    direct, looped = (total + drift.intercept(*drift.at(total)) for total in (turn, turn + math.tau))
    east, north = drift.at(direct)
    return (_wrapped(_arctan(north, east)) < turn + TURN_TOLERANCE).where(direct, looped)


def _left_straight_right(drift: Drift, goal: Lanes, earliest: Lanes) -> Lanes:
    east, north = drift.at(earliest)
    time = (east * east + north * north < 4).where(drift.leaves(2), earliest)
    for step in range(NEWTON_STEPS + 1):
        east, north = drift.at(time)
        square = east * east + north * north
        straight = (square - 4).at_least(0).sqrt()
        east, north = east * straight - north * 2, north * straight + east * 2
        heading, scale = _arctan(north, east), square.at_least(4)
        lack = _wrapped(straight + heading * 2 - goal - time, -math.pi if step else -ROOT_TOLERANCE)
        time = time + lack * scale / (scale + drift.tailwind(east, north))
    fits = _wrapped(heading) + straight + _wrapped(heading - goal) < time + 1
    return (fits & (square > 4) & (abs(lack) < ROOT_TOLERANCE)).where(time, math.inf)


def _left_right_left(drift: Drift, goal: Lanes, base: Lanes) -> Lanes:
    """The middle turn is pi + 2 * angle. Then the time is base + 4 * angle, and the centres 4 * cos(angle) apart."""
    east, north = drift.at(base + 4 * USUAL_ANGLE)
    angle = (2.2 - (east * east + north * north).sqrt() * 0.55).at_least(0.02).sqrt()  # about the arc cosine
    for _ in range(NEWTON_STEPS + 1):
        east, north = drift.at(base + angle * 4)
        gap, square = (east * east + north * north).sqrt().at_least(1e-6), angle * angle
        slope = (angle * _series(square, SINE_SERIES) - drift.tailwind(east, north) / gap).at_least(LEAST_SLOPE)
        lack = (_series(square, COSINE_SERIES) * 4 - gap) / slope
        angle = angle + lack * 0.25
    time, middle = base + angle * 4, angle * 2 + math.pi
    east, north = drift.at(time)
    first = _wrapped(_arctan(north, east) + middle * 0.5)
    fits = first + middle + _wrapped(goal + middle - first) < time + 1
    return (fits & (abs(angle) < math.pi / 2) & (abs(lack) < ROOT_TOLERANCE)).where(time, math.inf)


def _fastest(goal_drift: Drift, cos: Lanes, sin: Lanes) -> Lanes:
    """Of the words that begin to the left. `goal_drift` runs from the start to the goal."""
    east, north, *wind = goal_drift
    goal, earliest = _arctan(sin, cos), goal_drift.intercept(east, north)
    alike, opposed = Drift(east - sin, north + cos - 1, *wind), Drift(east + sin, north - cos - 1, *wind)
    time = _left_straight_left(alike, goal).at_most(_left_straight_right(opposed, goal, earliest))
    for loop in (0.0, math.tau):
        time = time.at_most(_left_right_left(alike, goal, _wrapped(goal) + loop))
    return time


def _estimate_legs(_typing: Any, table: Any, _goals: Any, _stride: Any, _times: Any, _start: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        table, goals, stride, times, start = arguments
        # The second half of each vector is the mirror of the first, for the words that begin to the right.
        twice, mirror = [*range(LANES)] * 2, [1.0] * LANES + [-1.0] * LANES
        rows = (builder.add(goals, builder.mul(stride, stride.type(row))) for row in range(4))
        goal_x, goal_y, goal_cos, goal_sin = (Lanes.load(builder, table, row).pick(twice) for row in rows)
        numbers = (builder.extract_value(start, index) for index in range(6))
        x, y, cos, sin, wind_east, wind_north = (Lanes.spread(builder, number, 2 * LANES) for number in numbers)

        def seen(east: Lanes, north: Lanes) -> tuple[Lanes, Lanes]:
            return east * cos + north * sin, (north * cos - east * sin) * mirror

        drift = Drift(*seen(goal_x - x, goal_y - y), *seen(wind_east, wind_north))
        both = _fastest(drift, *seen(goal_cos, goal_sin))
        both.pick(range(LANES)).at_most(both.pick(range(LANES, 2 * LANES))).store(table, times)

    return types.none(table, types.int64, types.int64, types.int64, types.UniTuple(types.float64, 6)), generate


# estimate_legs(table, goals, stride, times, start) writes LANES times into a float32 table, from index `times`.
# From `goals` the table has four rows, `stride` apart: the x, y, cosine and sine of the goals' poses.
# `start` is those four of the start, and then the wind's east and north.
estimate_legs = intrinsic(_estimate_legs)
