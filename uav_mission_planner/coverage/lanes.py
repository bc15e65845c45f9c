"""Lanes as arrays, and the ground that they spray. A lane or an edge is a row (x0, y0, x1, y1)."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from uav_mission_planner.model.spraying import Strip

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Ground = BaseGeometry

NO_LANES: Floats = np.empty((0, 4))
SEAM = 1e-4  # metres by which strips are widened, so that rounding leaves no sliver between neighbours


class Grid(NamedTuple):
    """Parallel lines that each spray a swath. Line k lies `offset + k * pitch` to the left of the origin."""

    direction: float
    offset: float
    swath: float
    phases: int = 1  # lines to a swath; with more than one they overlap, and are there to choose from

    @property
    def pitch(self) -> float:
        return self.swath / self.phases


def turned(rows: Floats, direction: float) -> Floats:
    """Points or lanes in the frame whose x axis points in `direction`."""
    cos, sin = math.cos(direction), math.sin(direction)
    return np.asarray(rows.reshape(-1, 2) @ np.array([[cos, -sin], [sin, cos]])).reshape(rows.shape)


def lengths_of(lanes: Floats) -> Floats:
    return np.asarray(np.hypot(lanes[:, 2] - lanes[:, 0], lanes[:, 3] - lanes[:, 1]))


def courses_of(lanes: Floats) -> Floats:
    return np.asarray(np.arctan2(lanes[:, 3] - lanes[:, 1], lanes[:, 2] - lanes[:, 0]))


def flipped(lanes: Floats) -> Floats:
    return lanes[:, [2, 3, 0, 1]]


def polygons_of(ground: Ground) -> list[shapely.Polygon]:
    """The pieces that have an area: an overlay can also leave lines and points."""
    return [part for part in shapely.get_parts(ground) if part.geom_type == "Polygon" and not part.is_empty]


def edges_of(ground: Ground) -> Floats:
    """Every edge, with the ground on its left."""
    rings, owners = shapely.get_rings(np.array(polygons_of(ground), dtype=object), return_index=True)
    outer = np.diff(owners, prepend=-1) != 0
    points, ring = shapely.get_coordinates(rings, return_index=True)
    edges = np.hstack((points[:-1], points[1:]))
    backwards = (shapely.is_ccw(rings) != outer)[ring[:-1]]
    return np.asarray(np.where(backwards[:, None], flipped(edges), edges)[ring[:-1] == ring[1:]])


def strip_shapes(lanes: Floats, widths: Floats | float, overrun: float = 0.0) -> NDArray[np.object_]:
    """The rectangle that each lane sprays, made longer at both ends by `overrun`."""
    courses = courses_of(lanes)
    along = np.column_stack((np.cos(courses), np.sin(courses)))
    aside = along[:, ::-1] * (-1, 1) * np.reshape(widths, (-1, 1)) / 2
    start, end = lanes[:, :2] - along * overrun, lanes[:, 2:] + along * overrun
    return np.asarray(shapely.polygons(np.stack((start - aside, end - aside, end + aside, start + aside), axis=1)))


def sprayed_ground(lanes: Floats, widths: Floats | float, overrun: float = 0.0, seam: float = SEAM) -> Ground:
    return shapely.union_all(strip_shapes(lanes, widths + 2 * seam, overrun + seam))


def strip_rows(strips: Iterable[Strip]) -> Floats:
    """A lane and its width in each row."""
    return np.array([(*strip.start, *strip.end, strip.width) for strip in strips], dtype=np.float64).reshape(-1, 5)
