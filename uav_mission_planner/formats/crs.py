"""From a file's coordinate system to latitude and longitude."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.features import Position
from uav_mission_planner.formats.place import shown

LOCAL = "local"  # the mission's own metres
WGS84 = "EPSG:4326"
NO_CRS = "name it with crs (or --crs), such as EPSG:28992"


def positions(coordinates: ArrayLike, crs: str | None) -> list[Position]:
    """Rows that begin with easting and northing, or with longitude and latitude."""
    east, north = np.asarray(coordinates, dtype=float).T[:2]
    if not np.isfinite([east, north]).all():
        raise InputError("a coordinate is not a finite number")
    if crs is not None and crs.lower() == LOCAL:
        return [{"x": x, "y": y} for x, y in zip(east.tolist(), north.tolist(), strict=True)]
    if crs in (None, WGS84):
        if np.abs([east, north]).max() > 360:
            raise InputError(
                f"({east[0]:.10g}, {north[0]:.10g}) is projected, but no such coordinate system is declared: {NO_CRS}"
            )
        lon, lat = east, north
    else:
        transformer, is_projected = _transformer(crs)
        if is_projected and np.abs(east).max() <= 180 and np.abs(north).max() <= 90:
            raise InputError(
                f"the coordinates look like degrees, but the coordinate system is projected: try crs: {WGS84}"
            )
        lon, lat = map(np.array, transformer.transform(east.tolist(), north.tolist()))
        if not np.isfinite([lon, lat]).all():
            raise InputError(f"({east[0]:.10g}, {north[0]:.10g}) is outside the coordinate system {shown(crs)}")
    return [{"lat": a, "lon": b} for a, b in zip(lat.tolist(), lon.tolist(), strict=True)]


@lru_cache(maxsize=16)
def _transformer(crs: str) -> tuple[Any, bool]:
    import pyproj  # slow to import

    if re.search(
        r"grids\s*=|PARAMETERFILE|\+init\s*=\s*[./]|\+file\s*=", crs.replace("nadgrids=@null", ""), re.IGNORECASE
    ):
        raise InputError("the coordinate system names another file, which is not accepted: give its EPSG code as crs")
    try:
        system = pyproj.CRS.from_user_input(crs)
        return pyproj.Transformer.from_crs(system, WGS84, always_xy=True), system.is_projected
    except (pyproj.exceptions.ProjError, ValueError):
        raise InputError(
            f"the coordinate system {shown(crs)} is not known, or not tied to the Earth: {NO_CRS}"
        ) from None
