"""Times and places in messages."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from std_msgs.msg import Header

from uav_mission_planner.errors import InputError
from uav_mission_planner.live.status import Fix
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Point, Ring
from uav_mission_planner.msg import Location
from uav_mission_planner.ros.topics import GEODETIC_FRAME, MAP_FRAME


def to_time(seconds: float) -> Time:
    whole = math.floor(seconds)
    return Time(sec=whole, nanosec=min(round((seconds - whole) * 1e9), 999_999_999))


def to_seconds(time: Time) -> float:
    return float(time.sec + time.nanosec * 1e-9)


def stamp_text(time: Time) -> str:
    """As diagnostics quote it, so that a sender can find the verdict on its message."""
    return f"{time.sec}.{time.nanosec:09d}"


def seconds_now(node: Any) -> float:
    return float(node.get_clock().now().nanoseconds * 1e-9)


def header(stamp: float, frame: str = MAP_FRAME) -> Header:
    return Header(stamp=to_time(stamp), frame_id=frame)


def locations(positions: Sequence[tuple[float, float, float]], origin: Origin | None) -> list[Location]:
    x, y, z = np.array(positions, dtype=np.float64).reshape(-1, 3).T
    lat, lon = origin.to_geodetic(x, y) if origin else np.full((2, len(x)), np.nan)
    rows = np.column_stack((x, y, z, lat, lon)).tolist()
    return [Location(x=x, y=y, z=z, latitude=lat, longitude=lon) for x, y, z, lat, lon in rows]


class Frame:
    """Reads the locations of one message. If `may_adopt`, the first in degrees becomes a missing `origin`."""

    def __init__(self, frame_id: str, origin: Origin | None, may_adopt: bool = False) -> None:
        if frame_id not in ("", MAP_FRAME, GEODETIC_FRAME):
            raise InputError(f"unknown frame {frame_id[:50]!r}: use {MAP_FRAME!r} or {GEODETIC_FRAME!r}")
        self.origin = origin
        self._is_geodetic, self._may_adopt = frame_id == GEODETIC_FRAME, may_adopt

    def point(self, owner: str, location: Location) -> Point:
        if not self._is_geodetic:
            return location.x, location.y
        try:
            fix = Fix(location.latitude, location.longitude)
        except InputError as error:
            raise InputError(f"{owner}, {error}") from None
        if self.origin is None and not self._may_adopt:
            raise InputError(f"{owner}: latitude and longitude need an origin, and the mission has none")
        self.origin = self.origin or Origin(fix.lat, fix.lon)
        return self.origin.to_local(fix.lat, fix.lon)

    def ring(self, owner: str, vertices: Sequence[Location]) -> Ring:
        return tuple(self.point(owner, vertex) for vertex in vertices)
