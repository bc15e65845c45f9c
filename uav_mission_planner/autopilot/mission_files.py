"""The text of QGroundControl's `.plan` and of WPL 110."""

import json
import math
from collections.abc import Sequence
from typing import Any

from uav_mission_planner.autopilot.fence import Fence
from uav_mission_planner.autopilot.items import Airframe, Command, Frame, Item

FIRMWARE_TYPES = {"px4": 12, "ardupilot": 3}
FIXED_WING, QUADROTOR = 1, 2
RELATIVE_ALTITUDE_MODE = 1
INCLUSIONS = (Command.FENCE_VERTEX_INCLUSION, Command.FENCE_CIRCLE_INCLUSION)
CIRCLES = (Command.FENCE_CIRCLE_INCLUSION, Command.FENCE_CIRCLE_EXCLUSION)


def plan_text(home: Item, items: Sequence[Item], fences: Sequence[Fence], airframe: Airframe, speed: float) -> str:
    """Home is not an item here, whatever the autopilot."""
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "uav_mission_planner",
        "mission": {
            "version": 2,
            "firmwareType": FIRMWARE_TYPES[airframe.autopilot],
            "vehicleType": QUADROTOR if airframe.multicopter else FIXED_WING,
            "cruiseSpeed": speed,
            "hoverSpeed": speed,
            "globalPlanAltitudeMode": RELATIVE_ALTITUDE_MODE,
            "plannedHomePosition": [*_degrees(home), home.alt],
            "items": [_simple_item(item, number) for number, item in enumerate(items, start=1)],
        },
        "geoFence": {
            "version": 2,
            "polygons": [_fence(fence) for fence in fences if fence[0].command not in CIRCLES],
            "circles": [_fence(fence) for fence in fences if fence[0].command in CIRCLES],
        },
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def waypoints_text(home: Item, items: Sequence[Item], airframe: Airframe) -> str:
    """Row 0 is home, whatever the autopilot. For ArduPilot, whose tools expect numbers, an unset parameter is 0."""
    rows = ["QGC WPL 110"]
    unset = "nan" if airframe.autopilot == "px4" else "0"
    for index, item in enumerate([home, *items]):
        params = [unset if math.isnan(value) else f"{value:.3f}" for value in item.params]
        place = [f"{item.lat:.8f}", f"{item.lon:.8f}", f"{item.alt:.3f}"]
        rows.append(
            "\t".join(map(str, [index, int(index == 0), item.frame.value, item.command.value, *params, *place, 1]))
        )
    return "\n".join(rows) + "\n"


def _degrees(item: Item) -> list[float]:
    return [round(item.lat, 8), round(item.lon, 8)]


def _simple_item(item: Item, number: int) -> dict[str, Any]:
    params = [None if math.isnan(value) else round(value, 3) for value in item.params]
    entry: dict[str, Any] = {
        "type": "SimpleItem",
        "command": item.command.value,
        "frame": item.frame.value,
        "autoContinue": True,
        "doJumpId": number,
        "params": [*params, *_degrees(item), round(item.alt, 3)],
    }
    if item.frame == Frame.ABOVE_HOME:
        entry |= {"Altitude": round(item.alt, 3), "AltitudeMode": RELATIVE_ALTITUDE_MODE, "AMSLAltAboveTerrain": None}
    return entry


def _fence(fence: Fence) -> dict[str, Any]:
    first = fence[0]
    entry = {"version": 1, "inclusion": first.command in INCLUSIONS}
    if first.command in CIRCLES:
        return entry | {"circle": {"center": _degrees(first), "radius": first.params[0]}}
    return entry | {"polygon": [_degrees(vertex) for vertex in fence]}
