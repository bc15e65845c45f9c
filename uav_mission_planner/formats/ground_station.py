"""Waypoints, survey outlines and fences from a QGroundControl plan, and waypoints from WPL 110."""

import logging
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.features import Contents, Feature, Position, Use
from uav_mission_planner.formats.numerals import parse_number
from uav_mission_planner.formats.place import PlacedError, listed, placed

WPL_HEADER = "QGC WPL"

_WPL_COLUMNS = 12
_WAYPOINT, _LOITER_TIME, _SPLINE_WAYPOINT = 16, 19, 82
_PLACES = (_WAYPOINT, 17, 18, _LOITER_TIME, 31, _SPLINE_WAYPOINT)  # with the other loiters
_HOLDS = (_WAYPOINT, _LOITER_TIME, _SPLINE_WAYPOINT)  # whose first parameter is a time
_TAKE_OFFS = (22, 84)
_TERMINALS = (*_TAKE_OFFS, 20, 21, 85, 189)  # with return and the landings; the planner makes its own
_ABOVE_SEA, _ABOVE_HOME, _ABOVE_TERRAIN = (0, 5), (3, 6), (10, 11)

log = logging.getLogger(__name__)


class _Item(NamedTuple):
    spot: str
    number: int
    frame: int
    command: int
    hold: float
    lat: float
    lon: float
    altitude: float


def read_qgc_plan(document: dict[str, Any], name: str) -> Contents:
    try:
        mission, fence = document["mission"], document.get("geoFence") or {}
        lat, lon, altitude = mission["plannedHomePosition"]
        items, areas, others = [], [], []
        for number, item in enumerate(mission["items"], 1):
            if item["type"] == "SimpleItem":
                hold, _, _, _, *place = item["params"] + item.get("coordinate", [])
                numbers = (math.nan if value is None else parse_number(value) for value in (hold or 0, *place))
                items.append(_Item(f"item {number}", number, int(item["frame"]), int(item["command"]), *numbers))
            elif item["complexItemType"] == "survey":
                areas.append(_area(f"survey{number}", item["polygon"], "fields"))
            else:
                others.append(str(item["complexItemType"]))
        areas += _fences(fence)
        home = _Item("home", 0, 0, _WAYPOINT, 0, parse_number(lat), parse_number(lon), parse_number(altitude or 0))
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"this is not a whole QGroundControl plan: {cause}") from None
    if others:
        log.warning("%s: these patterns are not read: %s", name, listed(others))
    return _contents(items, home, areas, name)


def read_wpl(text: str, name: str) -> Contents:
    header, *lines = text.lstrip().split("\n")
    if header.split() != [*WPL_HEADER.split(), "110"]:
        raise InputError(f"the first line must be {WPL_HEADER} 110")
    items = []
    for number, line in enumerate(lines, 2):
        spot, cells = f"line {number}", line.split()
        if not cells or cells[0].startswith("#"):
            continue
        cells = line.split(",") if line.count(",") == _WPL_COLUMNS - 1 else cells
        if len(cells) != _WPL_COLUMNS:
            raise PlacedError(f"a waypoint has {_WPL_COLUMNS} columns, not {len(cells)}", spot)
        try:
            index, _, frame, command, hold, _, _, _, lat, lon, altitude, _ = (float(c.replace(",", ".")) for c in cells)
            items.append(_Item(spot, int(index), int(frame), int(command), hold, lat, lon, altitude))
        except (ValueError, OverflowError):
            raise placed(InputError("every column must be a number"), spot) from None
    has_home = bool(items) and items[0].number == 0 and items[0].command == _WAYPOINT
    return _contents(items[has_home:], items[0] if has_home else None, [], name)


def _fences(fence: dict[str, Any]) -> Iterator[Feature]:
    for number, zone in enumerate([*fence.get("polygons", ()), *fence.get("circles", ())], 1):
        use: Use = "fence" if zone["inclusion"] else "keep_out"
        name = f"{'fence' if zone['inclusion'] else 'zone'}{number}"
        if "circle" in zone:
            values = {"id": name, "radius": zone["circle"]["radius"]}
            yield Feature(name, values, [_position(zone["circle"]["center"])], [], use)
        else:
            yield _area(name, zone["polygon"], use)


def _area(name: str, vertices: Any, use: Use) -> Feature:
    return Feature(name, {"id": name}, [], [[[_position(vertex) for vertex in vertices]]], use)


def _position(vertex: Any) -> Position:
    lat, lon, *_ = vertex
    return {"lat": lat, "lon": lon}


def _has_place(item: _Item) -> bool:
    """Zeros and NaN mean wherever the aircraft is."""
    return math.isfinite(item.lat + item.lon) and (item.lat, item.lon) != (0, 0)


def _contents(items: list[_Item], home: _Item | None, areas: list[Feature], name: str) -> Contents:
    home = home if home and _has_place(home) else None
    targets, skipped, heightless = [], [], []
    for item in items:
        if item.command not in _PLACES or not _has_place(item):
            skipped += [] if item.command in _TERMINALS else [f"{item.spot} (command {item.command})"]
            continue
        if item.frame not in (*_ABOVE_SEA, *_ABOVE_HOME, *_ABOVE_TERRAIN):
            raise PlacedError(f"frame {item.frame} is not latitude and longitude", item.spot)
        values: dict[str, Any] = {"id": f"wp{item.number}"}
        if item.frame in _ABOVE_HOME:
            values["z"] = item.altitude
        elif item.frame in _ABOVE_SEA and home:
            values["z"] = item.altitude - home.altitude
        else:
            heightless.append(item.spot)
        if item.command in _HOLDS and item.hold > 0:
            values["service_time"] = item.hold
        targets.append(Feature(item.spot, values, [_position((item.lat, item.lon))], [], "targets"))
    if skipped:
        log.warning("%s: these are not places to visit, and are left out: %s", name, listed(skipped))
    if heightless:
        log.warning("%s: heights that are not relative to a known home are left out: %s", name, listed(heightless))
    launch = home or next((item for item in items if item.command in _TAKE_OFFS and _has_place(item)), None)
    return Contents(targets + areas, _position((launch.lat, launch.lon)) if launch else None)
