"""What the parts of one document share while it is read."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.limits import MAX_FILE_SIZE, MAX_FILES, MAX_UNZIPPED_SIZE, check_size
from uav_mission_planner.model.checks import MAX_EXTENT, check_count
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Point

SWAP_DISTANCE = 50_000.0  # nearer than this to the origin, a position is taken as written
SWAP_RATIO = 10.0
_SWAPPED = "latitude and longitude are probably swapped"


@dataclass
class Reading:
    folder: Path | None = None  # that file names start from; None forbids them
    origin: Origin | None = None
    origin_is_implied: bool = False
    targets_have_heights: bool = False
    files_named: int = 0
    bytes_named: int = 0
    entries_read: int = 0
    unused: dict[tuple[Path, str | None], dict[int, str]] = field(default_factory=dict)  # features, by file and layer

    def path(self, name: str) -> Path:
        if self.folder is None:
            raise InputError("this document must be self-contained, and cannot name a file")
        if "://" in name or name.startswith(("/vsi", "\\\\", "//")):
            raise InputError(f"{name!r} is not a local file: download it first")
        self.files_named += 1
        check_count("files", self.files_named, MAX_FILES)
        path = self.folder / name.replace("\\", "/")
        with suppress(OSError, ValueError):  # its reader says why
            self.bytes_named += min(path.stat().st_size, MAX_FILE_SIZE)
        check_size("size of all the files together", self.bytes_named, MAX_UNZIPPED_SIZE)
        return path

    def metres(self, x: float, y: float) -> Point:
        if self.origin_is_implied:
            raise InputError("metres and degrees are mixed, so the mission needs an origin: {lat: ..., lon: ...}")
        return x, y

    def degrees(self, lat: float, lon: float) -> Point:
        lon = check_degrees(lat, lon)
        if self.origin is None:
            raise InputError("this is in degrees, so the mission needs an origin or a first start with lat and lon")
        point = self.origin.to_local(lat, lon)
        distance = math.hypot(*point)
        if distance > SWAP_DISTANCE:
            where = f"lat {lat:g}, lon {lon:g} is {distance / 1000:.0f} km from the origin"
            if abs(lon) <= 90 and (swapped := math.hypot(*self.origin.to_local(lon, lat))) * SWAP_RATIO < distance:
                raise InputError(f"{where}, but {swapped / 1000:.1f} km the other way round: {_SWAPPED}")
            if distance > MAX_EXTENT:
                raise InputError(f"{where}, past the mission extent limit of {MAX_EXTENT / 1000:g} km")
        return point

    def point(self, values: dict[str, Any]) -> Point:
        """Take x and y, or lat and lon, out of an entry's values."""
        given = {key: values.pop(key) for key in ("x", "y", "lat", "lon") if key in values}
        if given.keys() == {"x", "y"}:
            return self.metres(**given)
        if given.keys() == {"lat", "lon"}:
            return self.degrees(**given)
        raise InputError(f"a position needs x and y, or lat and lon; this has {' and '.join(given) or 'neither'}")


def check_degrees(lat: float, lon: float) -> float:
    """Return the longitude within 180 degrees of Greenwich."""
    if 90 < abs(lat) <= 180 and abs(lon) <= 90:
        raise InputError(f"lat {lat:g} is past the pole: {_SWAPPED}")
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise InputError(f"lat {lat:g}, lon {lon:g} are not degrees; for a projected grid, name its crs")
    return lon if abs(lon) <= 180 else math.remainder(lon, 360)
