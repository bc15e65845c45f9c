"""Dubins curves drawn on the ground and timed by the wind triangle (Luo et al. 2018, equations 11 and 12).

Lengths are in turn radii. Only the words that begin with a left turn are written out; the others are their mirrors.
"""

import math

from uav_mission_planner.compiled import inner
from uav_mission_planner.flight.angles import arcsin, arctan
from uav_mission_planner.flight.craft import Craft, ground_speed, turning_clock
from uav_mission_planner.flight.shape import LENGTH_TOLERANCE, TAU, Shape, turn_angle


@inner
def _keep_faster(craft: Craft, best: Shape, word: Shape) -> Shape:
    """Time a word, whose own `time` is ignored, unless a tailwind all the way would still leave it behind."""
    wind = math.sqrt(craft.wind_east**2 + craft.wind_north**2)
    time = (abs(word.first) + word.straight + abs(word.middle) + abs(word.last)) / (craft.airspeed + wind)
    if time >= best.time:
        return best
    if wind > 0:
        course, clock = word.direction, turning_clock(craft, word.direction)
        time = word.straight / ground_speed(craft, course + word.first)
        for turn in (word.first, word.middle, word.last):
            if turn != 0:
                course += turn
                before, clock = clock, turning_clock(craft, course)
                time += abs(clock - before)
    return Shape(time, word.direction, word.first, word.straight, word.middle, word.last) if time < best.time else best


@inner
def ground_left_words(craft: Craft, best: Shape, east: float, north: float, start: float, goal: float) -> Shape:
    """Improve on `best` with LSL, LSR and both LRL curves to a goal with a course."""
    east, north = east + math.sin(start), north - math.cos(start)
    goal_sin, goal_cos = math.sin(goal), math.cos(goal)

    gap = math.sqrt((east - goal_sin) ** 2 + (north + goal_cos) ** 2)
    bearing = arctan(north + goal_cos, east - goal_sin) if gap > LENGTH_TOLERANCE else start
    best = _keep_faster(
        craft, best, Shape(0.0, start, turn_angle(bearing - start), gap, 0.0, turn_angle(goal - bearing))
    )
    if gap <= 4 + LENGTH_TOLERANCE:
        short = 2 * arcsin(min(gap / 4, 1.0))
        for middle in (short, TAU - short):
            first, last = turn_angle(bearing + middle / 2 - start), turn_angle(goal - bearing + middle / 2)
            best = _keep_faster(craft, best, Shape(0.0, start, first, 0.0, -middle, last))

    square = (east + goal_sin) ** 2 + (north - goal_cos) ** 2 - 4
    if square >= -LENGTH_TOLERANCE:
        straight = math.sqrt(square) if square > 1e-13 else 0.0
        course = arctan(north - goal_cos, east + goal_sin) + arctan(2.0, straight)
        word = Shape(0.0, start, turn_angle(course - start), straight, 0.0, -turn_angle(course - goal))
        best = _keep_faster(craft, best, word)
    return best


@inner
def two_turns(east: float, north: float, start: float, branch: float) -> tuple[float, float]:
    """The left and right turns that reach a point 1 to 3 radii from the first centre; `branch` is 1 or -1."""
    square = east * east + north * north
    at_first = branch * math.acos(min(1.0, (square + 3) / (4 * math.sqrt(square))))
    at_second = branch * math.acos(max(-1.0, min(1.0, (5 - square) / 4)))
    return turn_angle(arctan(north, east) - at_first + math.pi / 2 - start), turn_angle(at_second)


@inner
def ground_left_free(craft: Craft, best: Shape, east: float, north: float, start: float) -> Shape:
    """Improve on `best` with LS and both LR curves to a point."""
    east, north = east + math.sin(start), north - math.cos(start)
    square = east * east + north * north
    if square < 1 - LENGTH_TOLERANCE:
        return best
    straight = math.sqrt(square - 1) if square > 1 + 1e-13 else 0.0
    course = arctan(north, east) + arctan(1.0, straight)
    best = _keep_faster(craft, best, Shape(0.0, start, turn_angle(course - start), straight, 0.0, 0.0))
    if 1 < square <= 9:
        for branch in (1.0, -1.0):
            first, middle = two_turns(east, north, start, branch)
            best = _keep_faster(craft, best, Shape(0.0, start, first, 0.0, -middle, 0.0))
    return best
