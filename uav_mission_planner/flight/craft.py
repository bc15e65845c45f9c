"""An aircraft in a steady wind, as the kernels see it, and its wind triangle."""

import math
from typing import NamedTuple

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.flight.angles import arcsin, arctan
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.segment import AIR, GROUND
from uav_mission_planner.model.vehicle import Vehicle


class Craft(NamedTuple):
    """Every field but `frame` must be a float, and the wind must be slower than the airspeed."""

    airspeed: float
    radius: float
    wind_east: float = 0.0
    wind_north: float = 0.0
    climb_limit: float = math.inf
    frame: int = AIR  # in which the radius is bounded


def craft_of(vehicle: Vehicle, wind: Wind, turn_model: str) -> Craft:
    numbers = (vehicle.airspeed, vehicle.turn_radius, wind.east, wind.north, vehicle.climb_limit)
    airspeed, radius, east, north, climb_limit = map(float, numbers)
    return Craft(airspeed, radius, east, north, climb_limit, AIR if turn_model == "air" else GROUND)


@kernel
def ground_speed(craft: Craft, course: float) -> float:
    cos, sin = math.cos(course), math.sin(course)
    across = craft.wind_north * cos - craft.wind_east * sin
    return craft.wind_east * cos + craft.wind_north * sin + math.sqrt(craft.airspeed**2 - across**2)


@kernel
def heading_for(craft: Craft, course: float) -> float:
    """The heading that holds a course over the ground."""
    across = craft.wind_north * math.cos(course) - craft.wind_east * math.sin(course)
    return course - arcsin(across / craft.airspeed)


@kernel
def course_for(craft: Craft, heading: float) -> float:
    east = craft.airspeed * math.cos(heading) + craft.wind_east
    return arctan(craft.airspeed * math.sin(heading) + craft.wind_north, east)


@inlined
def straight_time(craft: Craft, east: float, north: float, up: float) -> float:
    """The least time for a displacement with no turn limit: a lower bound on every leg.

    An aircraft that hovers flies the slant at its airspeed. A fixed wing keeps its level airspeed in a climb.
    """
    spare = craft.airspeed**2 - craft.wind_east**2 - craft.wind_north**2
    along = east * craft.wind_east + north * craft.wind_north
    square = east * east + north * north + (up * up if craft.radius == 0 else 0.0)
    return max((math.sqrt(along * along + spare * square) - along) / spare, abs(up) / craft.climb_limit)


@inner
def turning_clock(craft: Craft, course: float) -> float:
    """The integral of 1 / ground speed over the course. An arc on the ground takes its radius times the change."""
    wind = math.hypot(craft.wind_east, craft.wind_north)
    if wind == 0:
        return course / craft.airspeed
    off_wind = course - arctan(craft.wind_north, craft.wind_east)
    elliptic = _elliptic_e(off_wind, (wind / craft.airspeed) ** 2)
    return (craft.airspeed * elliptic - wind * math.sin(off_wind)) / (craft.airspeed**2 - wind**2)


@inner
def _elliptic_e(angle: float, parameter: float) -> float:
    """The incomplete elliptic integral of the second kind, by the arithmetic-geometric mean (A&S 17.6)."""
    arithmetic, geometric = 1.0, math.sqrt(1 - parameter)
    sin, cos = math.sin(angle), math.cos(angle)
    scale, squares, periodic = 1.0, parameter / 2, 0.0
    for _ in range(12):
        gap = (arithmetic - geometric) / 2
        if gap < 1e-12:
            break
        # Landen's step adds atan(geometric / arithmetic * tan(angle)), on the branch nearest the angle.
        step_sin, step_cos = geometric * sin, arithmetic * cos
        angle = 2 * angle + arctan(step_sin * cos - step_cos * sin, step_cos * cos + step_sin * sin)
        norm = math.sqrt(step_sin * step_sin + step_cos * step_cos)
        sin, cos = (sin * step_cos + cos * step_sin) / norm, (cos * step_cos - sin * step_sin) / norm
        arithmetic, geometric = (arithmetic + geometric) / 2, math.sqrt(arithmetic * geometric)
        squares += scale * gap * gap
        scale *= 2
        periodic += gap * sin
    return (1 - squares) * angle / (scale * arithmetic) + periodic
