"""Zones as shapely geometry."""

import math
from functools import lru_cache

import shapely
from shapely.geometry.base import BaseGeometry

from uav_mission_planner.airspace.clearance import FENCE_SIDES, clearance
from uav_mission_planner.model.airspace import MAX_ZONES, Airspace, Zone
from uav_mission_planner.model.checks import MAX_EXTENT
from uav_mission_planner.model.vehicle import Vehicle

SPARE = 0.03  # metres
QUARTER_SIDES = 32


@lru_cache(MAX_ZONES + 1)
def core(zone: Zone) -> tuple[BaseGeometry, float]:
    """A polygon or a point, and how far the zone reaches beyond it, without its margin."""
    if zone.center is None:
        return shapely.Polygon(zone.boundary), 0.0
    return shapely.Point(zone.center), zone.radius or 0.0


def forbidden(airspace: Airspace, vehicle: Vehicle, low: float, high: float) -> list[tuple[str, BaseGeometry]]:
    """By zone id, the ground that is closed to a vehicle between two altitudes. A leg can pass any point outside it."""
    spare = clearance(vehicle.turn_radius) + SPARE
    widening = 1 / math.cos(0.75 * math.pi / 2 / QUARTER_SIDES)  # a buffer's sides cut inside its true arcs
    closed: list[tuple[str, BaseGeometry]] = []
    for zone in airspace.keep_out:
        if zone.bottom <= high and zone.top >= low:
            shape, radius = core(zone)
            closed.append((zone.id, shape.buffer((radius + zone.margin + spare) * widening, QUARTER_SIDES)))
    if fence := airspace.fence:
        outside: BaseGeometry = shapely.box(-4 * MAX_EXTENT, -4 * MAX_EXTENT, 4 * MAX_EXTENT, 4 * MAX_EXTENT)
        if fence.bottom <= low and high <= fence.top:
            inside = shapely.Polygon(fence.outline(FENCE_SIDES))
            outside -= inside.buffer(-(fence.margin + spare) * widening, QUARTER_SIDES)
        closed.append((fence.id, outside))
    return closed


def nearest_zone(airspace: Airspace, x: float, y: float, z: float) -> str:
    """The id of the zone whose edge is nearest to a point outside all; those at other altitudes come last."""

    def remoteness(zone: Zone) -> tuple[bool, float]:
        distance = shapely.LinearRing(zone.outline()).distance(shapely.Point(x, y))
        return not zone.bottom <= z <= zone.top, distance - zone.margin

    return min(airspace.zones, key=remoteness).id
