"""Where a polyline breaks zones, by shapely."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_mission_planner.airspace.ground import core, forbidden
from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import orbit_period, orbit_radius
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import Vehicle

Points = NDArray[np.float64]  # rows of (x, y, z)

ROUNDING = 1e-6  # metres
ESCAPE_ALLOWANCE = 1.5  # times the straight way out, flown upwind


def breaches(airspace: Airspace, points: Points, slack: float) -> Iterator[tuple[Zone, NDArray[np.intp]]]:
    """Each zone that is broken, with the indices of the steps that break it."""
    starts, ends = points[:-1], points[1:]
    (west, south), (east, north) = np.minimum(starts, ends).T[:2].copy(), np.maximum(starts, ends).T[:2].copy()
    for zone in airspace.keep_out:
        shape, radius = core(zone)
        reach = radius + max(zone.margin - slack, 0.0) - ROUNDING
        left, bottom, right, top = shape.bounds
        near = (west <= right + reach) & (east >= left - reach) & (south <= top + reach) & (north >= bottom - reach)
        if len(steps := np.flatnonzero(near)):
            kept, lines = _between_levels(starts[steps], ends[steps], zone)
            shape = shape if reach > 0 else shape.buffer(reach, join_style="mitre")
            if len(steps := steps[kept][shapely.distance(shape, lines) <= max(reach, 0.0)]):
                yield zone, steps
    if airspace.fence and len(steps := np.flatnonzero(_outside(airspace.fence, points, slack))):
        yield airspace.fence, steps


def _between_levels(starts: Points, ends: Points, zone: Zone) -> tuple[NDArray[np.bool_], NDArray[np.object_]]:
    """Which steps have a part between a zone's floor and ceiling, and those parts on the ground."""
    bottom, top = zone.bottom + ROUNDING, zone.top - ROUNDING
    kept = (np.maximum(starts[:, 2], ends[:, 2]) >= bottom) & (np.minimum(starts[:, 2], ends[:, 2]) <= top)
    starts, runs = starts[kept], (ends - starts)[kept]
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = ((np.array([bottom, top]) - starts[:, 2:]) / runs[:, 2:]).clip(0, 1)
    shares[runs[:, 2] == 0] = 0.0, 1.0
    return kept, np.asarray(shapely.linestrings(starts[:, None, :2] + shares[..., None] * runs[:, None, :2]))


def _outside(fence: Zone, points: Points, slack: float) -> NDArray[np.bool_]:
    shape, radius = core(fence)
    margin, (x, y, z) = max(fence.margin - slack, 0.0) - ROUNDING, points.T
    outside = (z < fence.bottom - ROUNDING) | (z > fence.top + ROUNDING)
    if fence.center is not None:
        outside |= np.hypot(x - fence.center[0], y - fence.center[1]) > radius - margin
        return np.asarray(outside[:-1] | outside[1:])
    shape = shape if margin > 0 else shape.buffer(-margin, join_style="mitre")
    outside |= ~shapely.intersects_xy(shape, x, y)
    broken, edge = outside[:-1] | outside[1:], shape.boundary
    if shapely.distance(edge, shapely.linestrings(points[:, :2])) <= max(margin, 0.0):
        lines = shapely.linestrings(np.stack([points[:-1, :2], points[1:, :2]], axis=1))
        broken |= shapely.distance(edge, lines) <= max(margin, 0.0)
    return np.asarray(broken)


def time_to_leave(mission: Mission, vehicle: Vehicle) -> float:
    """How long an airborne vehicle may take to get clear of all zones: 0 if it has room to orbit where it is."""
    start, fence, craft = vehicle.start, mission.airspace.fence, craft_of(vehicle, mission.wind, mission.turn_model)
    z = min(max(start.z, fence.bottom), fence.top) if fence else start.z
    closed = shapely.union_all([shape for _, shape in forbidden(mission.airspace, vehicle, z, z)])
    radius, course, here = orbit_radius(craft), start.course or 0.0, shapely.Point(start.x, start.y)
    for side in (radius, -radius):
        centre = shapely.Point(start.x - side * math.sin(course), start.y + side * math.cos(course))
        if z == start.z and not shapely.distance(closed, centre) <= radius:
            return 0.0
    depth = here.distance(closed.boundary) if closed.contains(here) else 0.0
    climbing = (abs(z - start.z) + 1) / min(vehicle.climb_limit, vehicle.airspeed)
    return ESCAPE_ALLOWANCE * ((depth + 1) / (vehicle.airspeed - mission.wind.speed) + orbit_period(craft) + climbing)
