"""The short way out for an aircraft in the air that is inside a zone, or too close to turn away from one."""

import math

from uav_mission_planner.airspace.hops import Heights, Place, Sky, advance, best_orbit, piece_time
from uav_mission_planner.airspace.walls import CLEAR, wall_hit, zone_at
from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.flight.craft import Craft, course_for, heading_for
from uav_mission_planner.flight.legs import RawPose, orbit_radius
from uav_mission_planner.flight.segments import leg_segments, raw_pose
from uav_mission_planner.flight.shape import TAU
from uav_mission_planner.flight.track import state_in
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.segment import AIR, Segment

TURN_STEP = TAU / 48
SHORTEST_STEP = 0.25  # metres along the straight; steps then grow
STEP_GROWTH = 0.02
LONGEST_ESCAPE = 4e6
CLEAR_TIME_WEIGHT = 0.01  # of time outside zones, beside time inside


@kernel
def shortest_escape(sky: Sky, start: RawPose, least_time: float) -> tuple[float, float, float]:
    """The first direction, turn and straight that reach room to orbit with the least time in zones.

    The direction is in the craft's frame. The straight is infinite if there is no such way.
    """
    craft, (x, y, z, course) = sky.craft, start
    steers, level = craft.radius > 0 and not math.isnan(course), Heights(z, z, z, 0.0)
    best, least = (0.0, 0.0, math.inf), math.inf
    for side in (1.0, -1.0):
        direction = (heading_for(craft, course) if craft.frame == AIR else course) if steers else 0.0
        corner, turned, turning, spent = Place(x, y, direction), 0.0, 0.0, 0.0
        for _ in range(48 if steers else 25):
            place, straight, time, score = corner, 0.0, turning, spent
            while score < least and straight < LONGEST_ESCAPE:
                pose = (
                    place.x,
                    place.y,
                    z,
                    course_for(craft, place.direction) if craft.frame == AIR else place.direction,
                )
                if time >= least_time and best_orbit(sky, orbit_radius(craft), pose, 1.0, level)[1] != 0:
                    best, least = (direction, turned, straight) if steers else (place.direction, 0.0, straight), score
                    break
                step = max(SHORTEST_STEP, craft.radius / 16, STEP_GROWTH * straight)
                ahead, duration = advance(craft, place, 0.0, step), piece_time(craft, place.direction, 0.0, step)
                score += duration * _weight(sky, place, ahead, z)
                place, straight, time = ahead, straight + step, time + duration
            if steers:
                ahead = advance(craft, corner, side * TURN_STEP, 0.0)
                duration = piece_time(craft, corner.direction, side * TURN_STEP, 0.0)
                spent += duration * _weight(sky, corner, ahead, z)
                corner, turned, turning = ahead, turned + side * TURN_STEP, turning + duration
            else:
                corner = Place(x, y, corner.direction + side * TURN_STEP)
    return best


@inner
def _weight(sky: Sky, place: Place, ahead: Place, z: float) -> float:
    touches = wall_hit(sky.walls, place.x, place.y, ahead.x - place.x, ahead.y - place.y, 0.0, z, z) != CLEAR
    return 1.0 if touches or zone_at(sky.walls, place.x, place.y, z, z) != CLEAR else CLEAR_TIME_WEIGHT


def escape_segments(sky: Sky, fence: Zone | None, start: Pose) -> list[Segment]:
    """Empty if the aircraft has room where it is, or nowhere. Beyond the fence's floor or ceiling it also climbs."""
    craft, z = sky.craft, start.z
    if fence is not None and not fence.bottom <= z <= fence.top:
        inset = min(1.0, (fence.top - fence.bottom) / 2)
        z = min(max(z, fence.bottom + inset), fence.top - inset)
    x, y, _, course = raw_pose(start)
    rise = z - start.z
    direction, turn, straight = shortest_escape(
        sky, (x, y, float(z), course), abs(rise) / craft.climb_limit if craft.radius else 0.0
    )
    if math.isinf(straight):
        return []
    if craft.radius == 0:
        return leg_segments(
            craft, start, Pose(x + straight * math.cos(direction), y + straight * math.sin(direction), z)
        )
    turning, running = _times(craft, direction, turn, straight)
    if turning + running == 0:
        return []
    curvature, climb = math.copysign(1 / craft.radius, turn), rise / (turning + running)
    arc = Segment(craft.frame, turning, x, y, start.z, direction, curvature, craft.airspeed, climb)
    corner = state_in(arc, Wind(craft.wind_east, craft.wind_north), turning)
    line = Segment(craft.frame, running, *corner[:3], direction + turn, 0.0, craft.airspeed, climb)
    return [segment for segment in (arc, line) if segment.duration > 0]


@kernel
def _times(craft: Craft, direction: float, turn: float, straight: float) -> tuple[float, float]:
    return piece_time(craft, direction, turn, 0.0), piece_time(craft, direction + turn, 0.0, straight)
