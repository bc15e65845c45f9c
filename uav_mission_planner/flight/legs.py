"""The fastest leg from one pose to another in open sky. In kernels a free course is NaN."""

import math

from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.flight.craft import Craft, heading_for, straight_time, turning_clock
from uav_mission_planner.flight.dubins import ground_left_free, ground_left_words
from uav_mission_planner.flight.shape import TAU, Shape, mirrored, no_shape, reversed_shape
from uav_mission_planner.flight.trochoid import Drift, air_words
from uav_mission_planner.model.segment import AIR

RawPose = tuple[float, float, float, float]  # x, y, z, course


@inner
def _from_course(craft: Craft, east: float, north: float, start: float, goal: float) -> Shape:
    east, north = east / craft.radius, north / craft.radius
    if craft.frame == AIR and (craft.wind_east != 0 or craft.wind_north != 0):
        drift = Drift(east, north, craft.wind_east / craft.airspeed, craft.wind_north / craft.airspeed)
        best = air_words(drift, heading_for(craft, start), heading_for(craft, goal))
        time = best.time / craft.airspeed
    else:
        best = no_shape()
        for side in (1.0, -1.0):
            seen = Craft(craft.airspeed, 1.0, craft.wind_east, side * craft.wind_north, craft.climb_limit, craft.frame)
            if math.isnan(goal):
                best = ground_left_free(seen, best, east, side * north, side * start)
            else:
                best = ground_left_words(seen, best, east, side * north, side * start, side * goal)
            best = mirrored(best)
        time = best.time
    return Shape(time * craft.radius, best.direction, best.first, best.straight * craft.radius, best.middle, best.last)


@kernel
def level_shape(craft: Craft, east: float, north: float, start: float, goal: float) -> Shape:
    """A fixed wing's fastest level leg over a displacement. Its straight is in metres, in the craft's frame."""
    if not math.isnan(start):
        return _from_course(craft, east, north, start, goal)
    if not math.isnan(goal):
        back = Craft(craft.airspeed, craft.radius, -craft.wind_east, -craft.wind_north, craft.climb_limit, craft.frame)
        return reversed_shape(_from_course(back, -east, -north, goal + math.pi, math.nan))
    time, course = straight_time(craft, east, north, 0.0), math.atan2(north, east)
    if craft.frame == AIR:
        return Shape(time, heading_for(craft, course), 0.0, time * craft.airspeed, 0.0, 0.0)
    return Shape(time, course, 0.0, math.hypot(east, north), 0.0, 0.0)


@kernel
def orbit_radius(craft: Craft) -> float:
    """The tightest circle on the ground that can be flown all the way round. Downwind is where the limit binds."""
    if craft.frame != AIR:
        return craft.radius
    return craft.radius * (1 + math.hypot(craft.wind_east, craft.wind_north) / craft.airspeed) ** 2


@kernel
def orbit_period(craft: Craft) -> float:
    """The shortest hold: once round the tightest circle, or 0 for an aircraft that hovers."""
    return orbit_radius(craft) * (turning_clock(craft, TAU) - turning_clock(craft, 0.0))


@kernel
def climbing_hold(craft: Craft, level_time: float, rise: float) -> float:
    """How long a fixed wing must circle so that a leg is long enough for its climb or descent."""
    missing = abs(rise) / craft.climb_limit - level_time
    return max(missing, orbit_period(craft)) if missing > 1e-9 else 0.0


@kernel
def leg_time(craft: Craft, start: RawPose, goal: RawPose) -> float:
    east, north, rise = goal[0] - start[0], goal[1] - start[1], goal[2] - start[2]
    if craft.radius == 0:
        return straight_time(craft, east, north, rise)
    time = level_shape(craft, east, north, start[3], goal[3]).time
    return time + climbing_hold(craft, time, rise)
