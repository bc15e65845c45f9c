"""Zones as the kernels see them: straight walls with a reach, in a tree of boxes.

Every test is made for a slab of altitudes from `low` to `high`, and gives the index of a zone or CLEAR.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.clearance import FENCE_SIDES
from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.model.airspace import Airspace

Table = NDArray[Any]  # of records

CLEAR = -1

_EXTENT = [(name, "f8") for name in ("west", "south", "east", "north")]
_LEVELS = [("bottom", "f8"), ("top", "f8")]
BOX = np.dtype(_EXTENT)
WALL = np.dtype([*((name, "f8") for name in ("x0", "y0", "x1", "y1", "reach")), *_LEVELS, ("zone", "i8")])
AREA = np.dtype([*_EXTENT, *_LEVELS, ("first", "i8"), ("count", "i8"), ("is_fence", "i8")])


class Walls(NamedTuple):
    areas: Table  # one for each of `Airspace.zones`
    walls: Table  # a circle is one wall of no length, which reaches to its rim
    boxes: Table  # a binary heap from index 1, whose second half bounds the walls


def build_walls(airspace: Airspace, clearance: float) -> Walls:
    zones = airspace.zones
    rings = [
        np.array([zone.center] if zone.center and zone is not airspace.fence else zone.outline(FENCE_SIDES))
        for zone in zones
    ]
    areas, walls = np.zeros(len(zones), AREA), np.zeros(sum(map(len, rings)), WALL)
    first = 0
    for index in _in_strips(rings):
        zone, ring = zones[index], rings[index]
        is_fence = zone is airspace.fence
        areas[index] = (*ring.min(axis=0), *ring.max(axis=0), zone.bottom, zone.top, first, len(ring), is_fence)
        own = walls[first : first + len(ring)]
        own["x0"], own["y0"] = ring.T
        own["x1"], own["y1"] = np.roll(ring, -1, axis=0).T
        own["reach"] = zone.margin + clearance + (0.0 if is_fence else zone.radius or 0.0)
        own["bottom"], own["top"] = (-math.inf, math.inf) if is_fence else (zone.bottom, zone.top)
        own["zone"] = index
        first += len(ring)
    return Walls(areas, walls, _box_tree(walls))


def _in_strips(rings: list[NDArray[np.float64]]) -> list[int]:
    """An order in which neighbours in the list are neighbours on the ground, which keeps the tree's boxes small."""
    eastward = sorted(range(len(rings)), key=lambda index: rings[index][0, 0])
    size = math.isqrt(len(rings)) + 1
    strips = (eastward[first : first + size] for first in range(0, len(rings), size))
    return [index for strip in strips for index in sorted(strip, key=lambda index: rings[index][0, 1])]


def _box_tree(walls: Table) -> Table:
    leaves = 1 << max(len(walls) - 1, 0).bit_length()
    low, high = np.full((2 * leaves, 2), math.inf), np.full((2 * leaves, 2), -math.inf)
    ends = np.array([[walls["x0"], walls["y0"]], [walls["x1"], walls["y1"]]])
    low[leaves : leaves + len(walls)] = (ends.min(axis=0) - walls["reach"]).T
    high[leaves : leaves + len(walls)] = (ends.max(axis=0) + walls["reach"]).T
    while leaves > 1:
        low[leaves // 2 : leaves] = low[leaves : 2 * leaves].reshape(-1, 2, 2).min(axis=1)
        high[leaves // 2 : leaves] = high[leaves : 2 * leaves].reshape(-1, 2, 2).max(axis=1)
        leaves //= 2
    return np.hstack([low, high]).view(BOX).ravel()


@inlined
def _square_to_line(x: float, y: float, east: float, north: float) -> float:
    """The squared distance from a point to the line from the origin to (east, north)."""
    along = min(max((x * east + y * north) / max(east * east + north * north, 1e-300), 0.0), 1.0)
    return (x - along * east) ** 2 + (y - along * north) ** 2


@inlined
def _touches(wall: Any, x: float, y: float, east: float, north: float, pad: float) -> bool:
    x0, y0, x1, y1 = wall.x0 - x, wall.y0 - y, wall.x1 - x, wall.y1 - y
    run, rise = x1 - x0, y1 - y0
    straddles = (east * y0 - north * x0) * (east * y1 - north * x1) < 0
    if straddles and (rise * x0 - run * y0) * (run * (north - y0) - rise * (east - x0)) < 0:
        return True
    from_wall = min(_square_to_line(x0, y0, east, north), _square_to_line(x1, y1, east, north))
    to_wall = min(_square_to_line(-x0, -y0, run, rise), _square_to_line(east - x0, north - y0, run, rise))
    return bool(min(from_wall, to_wall) < (wall.reach + pad) ** 2)


@inner
def wall_hit(walls: Walls, x: float, y: float, east: float, north: float, pad: float, low: float, high: float) -> int:
    """A zone whose wall comes within its reach, and `pad` more, of the line from (x, y) over a displacement."""
    x_min, x_max = min(x, x + east) - pad, max(x, x + east) + pad
    y_min, y_max = min(y, y + north) - pad, max(y, y + north) + pad
    node, leaves = 1, len(walls.boxes) // 2
    while node:
        box = walls.boxes[node]
        if box.west <= x_max and box.east >= x_min and box.south <= y_max and box.north >= y_min:
            aside = east * (box.south + box.north - 2 * y) - north * (box.west + box.east - 2 * x)
            span = abs(east) * (box.north - box.south + 2 * pad) + abs(north) * (box.east - box.west + 2 * pad)
            if abs(aside) <= span:
                if node < leaves:
                    node *= 2
                    continue
                wall = walls.walls[node - leaves]
                if wall.bottom <= high and wall.top >= low and _touches(wall, x, y, east, north, pad):
                    return int(wall.zone)
        while node & 1:
            node >>= 1
        node += node > 0
    return CLEAR


@inner
def zone_at(walls: Walls, x: float, y: float, low: float, high: float) -> int:
    """A zone that forbids a point."""
    for index in range(len(walls.areas)):
        area, inside = walls.areas[index], False
        if area.is_fence and (low < area.bottom or high > area.top):
            return index
        boxed = area.west <= x <= area.east and area.south <= y <= area.north
        if boxed and area.bottom <= high and area.top >= low:
            for row in range(area.first, area.first + area.count):
                wall = walls.walls[row]
                if (wall.y0 > y) != (wall.y1 > y):
                    inside ^= x < wall.x0 + (y - wall.y0) * (wall.x1 - wall.x0) / (wall.y1 - wall.y0)
        if inside != bool(area.is_fence):
            return index
    return wall_hit(walls, x, y, 0.0, 0.0, 0.0, low, high)
