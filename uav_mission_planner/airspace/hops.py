"""Hops: single curves between two poses that are clear of every zone, and what they cost. Detours are made of them."""

import math
from typing import NamedTuple

from uav_mission_planner.airspace.exposure import degrees_along
from uav_mission_planner.airspace.walls import CLEAR, Table, Walls, wall_hit, zone_at
from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.craft import Craft, ground_speed, turning_clock
from uav_mission_planner.flight.legs import RawPose, level_shape, orbit_radius
from uav_mission_planner.flight.shape import TAU, Shape, no_shape, turn_angle
from uav_mission_planner.model.segment import AIR, GROUND

ARC_TOLERANCE = 0.005  # metres: an arc that passes this much further from a wall than it must may still be refused
MAX_CHORD_TURN = 0.8  # radians, for the test against walls
COSTED_CHORD_TURN = 0.4
SLOPE_STEPS = 24  # a climbing straight is tested against floors and ceilings in this many slabs


class Rates(NamedTuple):
    """Seconds of cost for a second flown, a metre over the ground, and a second at each threat's full degree."""

    time: float
    distance: float
    weather: float
    tower: float
    upland: float


class Sky(NamedTuple):
    craft: Craft  # in the ground frame if it hovers
    walls: Walls
    threats: Table
    rates: Rates
    penalised: bool  # a cost can differ from the time


class Heights(NamedTuple):
    """A hop must be clear in the slab from `low` to `high`, and is costed at `z`. All three go up by `rise` on it."""

    low: float
    high: float
    z: float
    rise: float


class Hop(NamedTuple):
    cost: float
    shape: Shape
    craft: Craft  # with the radius and frame of its turns
    is_fastest: bool  # no zone made it longer


class Place(NamedTuple):
    x: float
    y: float
    direction: float  # in the craft's frame


@inlined
def on_circles(craft: Craft, radius: float) -> Craft:
    return Craft(craft.airspeed, radius, craft.wind_east, craft.wind_north, craft.climb_limit, GROUND)


@inlined
def piece_of(shape: Shape, index: int) -> tuple[float, float]:
    """The turn and the straight, of which one is 0, of each of a shape's four pieces."""
    return (shape.first, 0.0, shape.middle, shape.last)[index], shape.straight if index == 1 else 0.0


@inner
def piece_time(craft: Craft, direction: float, turn: float, straight: float) -> float:
    if craft.frame == AIR:
        return (straight + abs(turn) * craft.radius) / craft.airspeed
    if turn == 0:
        return straight / ground_speed(craft, direction)
    return craft.radius * abs(turning_clock(craft, direction + turn) - turning_clock(craft, direction))


@inner
def advance(craft: Craft, place: Place, turn: float, straight: float) -> Place:
    chord = straight + 2 * craft.radius * math.sin(abs(turn) / 2)
    drift = (straight + abs(turn) * craft.radius) / craft.airspeed if craft.frame == AIR else 0.0
    x = place.x + chord * math.cos(place.direction + turn / 2) + drift * craft.wind_east
    y = place.y + chord * math.sin(place.direction + turn / 2) + drift * craft.wind_north
    return Place(x, y, place.direction + turn)


@inner
def _arc_clear(walls: Walls, craft: Craft, place: Place, turn: float, low: float, high: float) -> bool:
    """Chords, padded by how far the arc can stray from them, are halved near walls and doubled away from them."""
    left, step = abs(turn), MAX_CHORD_TURN
    while left > 0:
        step = min(step, left)
        ahead, stray = advance(craft, place, math.copysign(step, turn), 0.0), craft.radius * step * step / 8
        if wall_hit(walls, place.x, place.y, ahead.x - place.x, ahead.y - place.y, stray, low, high) == CLEAR:
            place, left, step = ahead, left - step, min(2 * step, MAX_CHORD_TURN)
        elif 2 * stray < ARC_TOLERANCE or zone_at(walls, ahead.x, ahead.y, low, high) != CLEAR:
            return False
        else:
            step /= 2
    return True


@inner
def shape_clear(walls: Walls, craft: Craft, shape: Shape, x: float, y: float, heights: Heights) -> bool:
    """Whether a shape is clear, given that its start is."""
    place, low, high = Place(x, y, shape.direction), heights.low, heights.high
    sloped = False
    if heights.rise != 0:
        for index in range(len(walls.areas)):
            sloped |= walls.areas[index].bottom > -math.inf or walls.areas[index].top < math.inf
    for index in range(4):
        turn, straight = piece_of(shape, index)
        if turn == 0 and straight == 0:
            continue
        steps = SLOPE_STEPS if sloped and turn == 0 else 1
        up = heights.rise * piece_time(craft, place.direction, turn, straight) / shape.time / steps if sloped else 0.0
        up *= 1 - 1e-12  # rounding must not carry a climb to the fence's ceiling through it
        for _ in range(steps):
            ahead, bottom, top = advance(craft, place, turn, straight / steps), low + min(up, 0), high + max(up, 0)
            if sloped and zone_at(walls, place.x, place.y, bottom, top) != CLEAR:
                return False
            if turn != 0:
                if not _arc_clear(walls, craft, place, turn, bottom, top):
                    return False
            elif wall_hit(walls, place.x, place.y, ahead.x - place.x, ahead.y - place.y, 0.0, bottom, top) != CLEAR:
                return False
            place, low, high = ahead, low + up, high + up
    return True


@inner
def shape_cost(sky: Sky, craft: Craft, shape: Shape, x: float, y: float, heights: Heights) -> float:
    if not sky.penalised or shape.time == 0:
        return shape.time
    place, z, rates, cost = Place(x, y, shape.direction), heights.z, sky.rates, sky.rates.time * shape.time
    for index in range(4):
        turn, straight = piece_of(shape, index)
        if turn == 0 and straight == 0:
            continue
        chords = 1 + int(abs(turn) / COSTED_CHORD_TURN)
        for _ in range(chords):
            ahead = advance(craft, place, turn / chords, straight)
            speed = (
                craft.airspeed if craft.frame == AIR else ground_speed(craft, (place.direction + ahead.direction) / 2)
            )
            time = (straight + abs(turn) / chords * craft.radius) / speed
            east, north, up = ahead.x - place.x, ahead.y - place.y, heights.rise * time / shape.time
            weather, tower, upland = degrees_along(sky.threats, place.x, place.y, z, east, north, up)
            cost += time * (rates.weather * weather + rates.tower * tower + rates.upland * upland)
            cost += rates.distance * math.sqrt(east * east + north * north) * (1 + (turn / chords) ** 2 / 24)
            place, z = ahead, z + up
    return max(cost, shape.time)


@inner
def _circle_word(craft: Craft, east: float, north: float, start: float, goal: float, word: int) -> Shape:
    """LSL, RSL, LSR or RSR on the ground, with `time` 0 unless it does not exist."""
    first, last = 1.0 - 2 * (word & 1), 1.0 - (word & 2)
    east += craft.radius * (first * math.sin(start) - last * math.sin(goal))
    north += craft.radius * (last * math.cos(goal) - first * math.cos(start))
    offset = craft.radius * (first - last)
    square = east * east + north * north - offset * offset
    if square < 0:
        return no_shape()
    course = math.atan2(north, east) + math.atan2(offset, math.sqrt(square))
    turns = first * turn_angle(first * (course - start)), last * turn_angle(last * (goal - course))
    return Shape(0.0, start, turns[0], math.sqrt(square), 0.0, turns[1])


@inner
def best_hop(sky: Sky, start: RawPose, goal: RawPose, heights: Heights) -> Hop:
    """The fastest curve if it is clear, and otherwise the cheapest clear one of four that turn on orbit circles."""
    craft, x, y, east, north = sky.craft, start[0], start[1], goal[0] - start[0], goal[1] - start[1]
    hovers = craft.radius == 0
    shape = level_shape(craft, east, north, math.nan if hovers else start[3], math.nan if hovers else goal[3])
    if shape_clear(sky.walls, craft, shape, x, y, heights):
        return Hop(shape_cost(sky, craft, shape, x, y, heights), shape, craft, True)

    wide = on_circles(craft, orbit_radius(craft))
    best = Hop(math.inf, no_shape(), wide, False)
    far = east * east + north * north > (4 * wide.radius) ** 2
    if hovers or (far and wall_hit(sky.walls, x, y, east, north, 0.0, heights.low, heights.high) != CLEAR):
        return best
    bearing = math.atan2(north, east)
    courses = bearing if math.isnan(start[3]) else start[3], bearing if math.isnan(goal[3]) else goal[3]
    for word in range(4):
        _, course, first, straight, _, last = shape = _circle_word(wide, east, north, courses[0], courses[1], word)
        if shape.time == 0:
            time = piece_time(wide, course, first, 0.0) + piece_time(wide, course + first, 0.0, straight)
            shape = Shape(time + piece_time(wide, course + first, last, 0.0), course, first, straight, 0.0, last)
            if shape.time < best.cost and shape_clear(sky.walls, wide, shape, x, y, heights):
                cost = shape_cost(sky, wide, shape, x, y, heights)
                best = Hop(cost, shape, wide, False) if cost < best.cost else best
    return best


@inner
def best_orbit(sky: Sky, radius: float, pose: RawPose, duration: float, heights: Heights) -> tuple[float, float]:
    """The cost of a hold and the side, 1 for left or -1, where it is clear and cheapest. A radius of 0 hovers."""
    x, y, _, course = pose
    if zone_at(sky.walls, x, y, heights.low, heights.high) != CLEAR:
        return math.inf, 0.0
    if radius == 0:
        weather, tower, upland = degrees_along(sky.threats, x, y, heights.z, 0.0, 0.0, 0.0)
        rates = sky.rates
        return duration * (1 + rates.weather * weather + rates.tower * tower + rates.upland * upland), 1.0
    craft, best = on_circles(sky.craft, radius), (math.inf, 0.0)
    period = piece_time(craft, 0.0, TAU, 0.0)
    for side in (1.0, -1.0):
        circle = Shape(period, course, side * TAU, 0.0, 0.0, 0.0)
        if best[0] > duration and shape_clear(sky.walls, craft, circle, x, y, heights):
            cost = duration * (shape_cost(sky, craft, circle, x, y, heights) / period)
            best = (cost, side) if cost < best[0] - 1e-9 else best
    return best
