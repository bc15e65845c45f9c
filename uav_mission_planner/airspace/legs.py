"""A whole leg: the direct hop or a detour, with its climb spread along it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.detours import Detour, End, Memo, best_detour
from uav_mission_planner.airspace.hops import (
    Heights,
    Hop,
    Place,
    Sky,
    advance,
    best_hop,
    best_orbit,
    piece_of,
    piece_time,
    shape_clear,
)
from uav_mission_planner.airspace.roadmap import Roadmap, gate_pose
from uav_mission_planner.airspace.walls import CLEAR, zone_at
from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.craft import Craft, course_for, straight_time
from uav_mission_planner.flight.legs import RawPose, climbing_hold
from uav_mission_planner.flight.segments import hold_radius
from uav_mission_planner.model.segment import AIR, GROUND, STEADY

Rows = NDArray[np.float64]  # of segments; those that do not fit are only counted


class Flown(NamedTuple):
    time: float
    cost: float
    segments: int


class _Climb(NamedTuple):
    """How a leg's rise is shared among the hops that may climb, and a hold if they are too short."""

    per_second: float  # of level flight
    hold: float
    hold_rise: float


@inner
def _write(rows: Rows, count: int, fields: tuple[float, ...]) -> int:
    if count < len(rows):
        for column in range(len(fields)):
            rows[count, column] = fields[column]
    return count + 1


@inner
def _write_hop(rows: Rows, count: int, hop: Hop, start: RawPose, z: float, up: float, time: float) -> int:
    craft, place = hop.craft, Place(start[0], start[1], hop.shape.direction)
    if craft.radius == 0:
        speed = hop.shape.straight / time
        return _write(rows, count, (float(STEADY), time, place.x, place.y, z, place.direction, 0.0, speed, up / time))
    for index in range(4):
        turn, straight = piece_of(hop.shape, index)
        duration, curvature = piece_time(craft, place.direction, turn, straight), np.sign(turn) / craft.radius
        fields = (
            float(craft.frame),
            duration,
            place.x,
            place.y,
            z,
            place.direction,
            curvature,
            craft.airspeed,
            up / time,
        )
        count = _write(rows, count, fields)
        place, z = advance(craft, place, turn, straight), z + duration * up / time
    return count


@inlined
def _share_climb(craft: Craft, level_time: float, rise: float) -> _Climb:
    if rise == 0:
        return _Climb(0.0, 0.0, 0.0)
    if craft.radius > 0:
        hold = climbing_hold(craft, level_time, rise)
        return _Climb(rise / (level_time + hold), hold, hold * rise / (level_time + hold))
    if level_time > 0:
        return _Climb(rise / level_time, 0.0, 0.0)
    return _Climb(0.0, straight_time(craft, 0.0, 0.0, rise), rise)


@inner
def _hold(sky: Sky, rows: Rows, flown: Flown, pose: RawPose, slab: Heights, climb: _Climb) -> Flown:
    """`flown` with the climbing hold added, or unchanged if there is no room for it at this pose."""
    craft = sky.craft
    radius = hold_radius(craft, climb.hold) if craft.radius else 0.0
    cost, side = best_orbit(sky, radius, pose, climb.hold, slab)
    if side == 0:
        return flown
    frame, curvature, speed = (GROUND, side / radius, craft.airspeed) if radius else (STEADY, 0.0, 0.0)
    x, y, z, course = pose
    fields = (float(frame), climb.hold, x, y, z, course, curvature, speed, climb.hold_rise / climb.hold)
    return Flown(flown.time + climb.hold, flown.cost + cost, _write(rows, flown.segments, fields))


@inlined
def _course_after(hop: Hop, turn: float) -> float:
    direction = hop.shape.direction + turn
    return course_for(hop.craft, direction) if hop.craft.frame == AIR else direction


@inner
def _fly(
    sky: Sky, roadmap: Roadmap, start: End, goal: End, slab: Heights, direct: Hop, way: Detour, rows: Rows
) -> Flown:
    """Walk the hops of a detour, or with no gates the direct one. The hold comes at the first pose with room."""
    level_time = way.between + (0.0 if start.covered else way.ramp_on) + (0.0 if goal.covered else way.ramp_off)
    climb = _share_climb(sky.craft, level_time, goal.pose[2] - start.pose[2])
    flown, holding, z = Flown(0.0, 0.0, 0), climb.hold > 0, start.pose[2]
    here, gate, is_first = start.pose, way.first, True
    while True:
        is_last = gate < 0
        there = goal.pose if is_last else gate_pose(roadmap.gates[gate])
        heights = start.heights if is_first else goal.heights if is_last else slab
        hop = direct if is_first and is_last else best_hop(sky, here, there, heights)
        for arrived in (False, True):
            if holding and (is_last or not arrived):
                place = there if arrived else here
                course = _course_after(hop, (hop.shape.first + hop.shape.middle + hop.shape.last) * arrived)
                held = _hold(sky, rows, flown, (place[0], place[1], z, course), slab, climb)
                holding = held.segments == flown.segments
                flown, z = held, z if holding else z + climb.hold_rise
            if not arrived and hop.shape.time > 0:
                level = (is_first and start.covered) or (is_last and goal.covered)
                up, time = 0.0 if level else climb.per_second * hop.shape.time, hop.shape.time
                if sky.craft.radius == 0:
                    time = straight_time(sky.craft, there[0] - here[0], there[1] - here[1], up)
                count = _write_hop(rows, flown.segments, hop, here, z, up, time) if len(rows) else flown.segments
                flown, z = Flown(flown.time + time, flown.cost + hop.cost * (time / hop.shape.time), count), z + up
        if is_last:
            return Flown(math.inf, math.inf, 0) if holding else flown
        here, gate, is_first = there, -1 if gate == way.last else roadmap.following[way.last, gate], False


@inlined
def _end(sky: Sky, pose: RawPose, is_start: bool, slab: Heights) -> End:
    covered = zone_at(sky.walls, pose[0], pose[1], slab.low, slab.high) != CLEAR
    return End(pose, Heights(pose[2], pose[2], pose[2], 0.0) if covered else slab, is_start, covered)


@inlined
def best_leg(
    sky: Sky, roadmap: Roadmap, memo: Memo, slab: Heights, start: RawPose, goal: RawPose, rows: Rows, direct_only: bool
) -> Flown:
    """`slab` is the roadmap's, and holds the altitudes of both poses."""
    best, z, rise = Flown(math.inf, math.inf, 0), start[2], goal[2] - start[2]
    for x, y, height, _ in (start, goal):
        if zone_at(sky.walls, x, y, height, height) != CLEAR:
            return best
    direct = best_hop(sky, start, goal, Heights(z, z, z, rise))
    time, spanned = direct.shape.time, Heights(min(z, goal[2]), max(z, goal[2]), z + rise / 2, 0.0)
    unbeatable = direct.is_fastest and direct.cost <= time * (1 + 1e-12)
    ends = End(start, spanned, True, False), End(goal, spanned, False, False)
    if time < math.inf and (
        _share_climb(sky.craft, time, rise).hold == 0
        or (
            zone_at(sky.walls, start[0], start[1], spanned.low, spanned.high) == CLEAR
            and shape_clear(sky.walls, direct.craft, direct.shape, start[0], start[1], spanned)
        )
    ):
        best = _fly(sky, roadmap, ends[0], ends[1], spanned, direct, Detour(0.0, -1, -1, 0.0, time, 0.0), rows)
    if direct_only or (best.time < math.inf and unbeatable):
        return best

    joined, left = _end(sky, start, True, slab), _end(sky, goal, False, slab)
    way = best_detour(sky, roadmap, memo, joined, left, direct.cost if best.time < math.inf else math.inf)
    if way.first < 0:
        return best
    around = Flown(way.ramp_on + way.between + way.ramp_off, way.cost, 0)
    if rise != 0:
        around = _fly(sky, roadmap, joined, left, slab, direct, way, rows[:0])
    if around.cost >= best.cost:
        return best
    if len(rows):
        return Flown(around.time, around.cost, _fly(sky, roadmap, joined, left, slab, direct, way, rows).segments)
    return around
