"""The link between local metres and WGS84."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.model.checks import check_range

if TYPE_CHECKING:
    from pyproj import Proj

Coordinate = TypeVar("Coordinate", float, NDArray[np.float64])


@dataclass(frozen=True)
class Origin:
    """Where x = y = z = 0. The projection is azimuthal equidistant, which holds at the poles and the antimeridian."""

    lat: float
    lon: float
    alt: float = 0.0  # above mean sea level

    def __post_init__(self) -> None:
        check_range("origin", -90, 90, lat=self.lat)
        check_range("origin", -180, 180, lon=self.lon)
        check_range("origin", -500, 10_000, alt=self.alt)

    def to_local(self, lat: Coordinate, lon: Coordinate) -> tuple[Coordinate, Coordinate]:
        """Degrees to (x, y)."""
        x, y = _projection(self.lat, self.lon)(lon, lat)
        return x, y

    def to_geodetic(self, x: Coordinate, y: Coordinate) -> tuple[Coordinate, Coordinate]:
        """Metres to (lat, lon)."""
        lon, lat = _projection(self.lat, self.lon)(x, y, inverse=True)
        return lat, lon


@cache
def _projection(lat: float, lon: float) -> "Proj":
    from pyproj import Proj  # slow to import, and missions in local metres never need it

    return Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")
