"""Where a segment has taken the aircraft after some time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.flight.craft import Craft, ground_speed, turning_clock
from uav_mission_planner.model.segment import AIR, GROUND, Segment


class State(NamedTuple):
    x: float
    y: float
    z: float
    course: float
    ground_speed: float


@inner
def _ground_turn(craft: Craft, course: float, curvature: float, time: float) -> float:
    """The change of course along a circle on the ground: the turning clock, inverted by guarded Newton steps."""
    wind = math.hypot(craft.wind_east, craft.wind_north)
    wanted = turning_clock(craft, course) + curvature * time
    slow, fast = curvature * time * (craft.airspeed - wind), curvature * time * (craft.airspeed + wind)
    low, high, turn = min(slow, fast), max(slow, fast), (slow + fast) / 2
    for _ in range(80):
        step = (wanted - turning_clock(craft, course + turn)) * ground_speed(craft, course + turn)
        if abs(step) < 1e-11 * (1 + abs(turn)):
            return turn + step
        low, high = (turn, high) if step > 0 else (low, turn)
        # In a strong wind Newton's steps can swing between two points inside the bracket; a long step is not trusted.
        turn = turn + step if abs(step) < (high - low) / 2 else (low + high) / 2
    return turn


@inner
def state_after(segment: Segment, wind_east: float, wind_north: float, time: float) -> State:
    craft = Craft(segment.speed, 0.0, wind_east, wind_north, math.inf, GROUND)
    length, speed = segment.speed * time, segment.speed
    turn = segment.curvature * length
    if segment.frame == GROUND:
        turn = _ground_turn(craft, segment.direction, segment.curvature, time) if segment.curvature else 0.0
        speed = ground_speed(craft, segment.direction + turn)
        length = speed * time
    chord = 2 * math.sin(turn / 2) / segment.curvature if segment.curvature else length
    x = segment.x + chord * math.cos(segment.direction + turn / 2)
    y = segment.y + chord * math.sin(segment.direction + turn / 2)
    z, direction = segment.z + segment.climb * time, segment.direction + turn
    east, north = speed * math.cos(direction), speed * math.sin(direction)
    if segment.frame == AIR:
        east, north = east + wind_east, north + wind_north
        return State(x + wind_east * time, y + wind_north * time, z, math.atan2(north, east), math.hypot(east, north))
    return State(x, y, z, math.atan2(math.sin(direction), math.cos(direction)), speed)


@inlined
def segment_in(rows: NDArray[np.float64], index: int) -> Segment:
    """A segment from an array of them, such as `np.array(route.segments)`."""
    row = rows[index]
    return Segment(int(row[0]), row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9] != 0)


@kernel
def states(
    segments: NDArray[np.float64], wind: tuple[float, float], indices: NDArray[np.int64], times: NDArray[np.float64]
) -> NDArray[np.float64]:
    """A row like `State` for each segment index and time into that segment."""
    rows = np.empty((len(indices), 5))
    for row in range(len(indices)):
        state = state_after(segment_in(segments, indices[row]), wind[0], wind[1], times[row])
        rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3], rows[row, 4] = state
    return rows


@kernel
def end_state(segment: tuple[float, ...], wind_east: float, wind_north: float) -> tuple[float, ...]:
    """`state_after` a whole segment, on plain tuples of floats, which Python passes several times faster."""
    frame, duration, x, y, z, direction, curvature, speed, climb = segment
    whole = Segment(int(frame), duration, x, y, z, direction, curvature, speed, climb, False)
    state = state_after(whole, wind_east, wind_north, duration)
    return state.x, state.y, state.z, state.course, state.ground_speed
