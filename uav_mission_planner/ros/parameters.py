"""The planner's parameters."""

from dataclasses import fields, replace
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor

from uav_mission_planner.live.mission import EMPTY_MISSION
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.mission import Mission

Declaration = tuple[Any, str, tuple[float, float] | None]  # default, description, range

_NO_FILE = "With no mission file: "

SETTINGS: dict[str, Declaration] = {
    each.name: (each.default, each.metadata["description"], each.metadata["limits"]) for each in fields(Settings)
}
ON_CONFIGURE: dict[str, Declaration] = {
    "autostart": (True, "Configure and activate at start-up.", None),
    "mission_file": ("", "A mission to start with.", None),
    "state_file": ("", "Where to keep what a restart needs; empty keeps nothing.", None),
    "objective": ("makespan", _NO_FILE + "makespan, total_time or profit.", None),
    "turn_model": ("air", _NO_FILE + "air or ground.", None),
    "wind_uncertainty": (0.0, _NO_FILE + "reserves hold for any wind within this many m/s.", (0, 100)),
    "origin_latitude": (0.0, _NO_FILE + "the origin; 0, 0 takes the first position heard.", (-90, 90)),
    "origin_longitude": (0.0, _NO_FILE + "the origin's longitude.", (-180, 180)),
    "origin_altitude": (0.0, _NO_FILE + "the origin's height above mean sea level.", (-500, 10_000)),
}


def declare(node: Any, declarations: dict[str, Declaration]) -> None:
    for name, (default, description, limits) in declarations.items():
        descriptor = ParameterDescriptor(description=description)
        if limits and isinstance(default, int):
            descriptor.integer_range = [IntegerRange(from_value=limits[0], to_value=limits[1], step=1)]
        elif limits:
            low, high = map(float, limits)
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
        node.declare_parameter(name, default, descriptor)


def read_settings(node: Any) -> Settings:
    return Settings(**{name: node.get_parameter(name).value for name in SETTINGS})


def read_blank_mission(node: Any) -> Mission:
    values = {name: node.get_parameter(name).value for name in ON_CONFIGURE}
    lat, lon, alt = (values[f"origin_{name}"] for name in ("latitude", "longitude", "altitude"))
    origin = Origin(lat, lon, alt) if lat or lon else None
    chosen = {name: values[name] for name in ("objective", "turn_model", "wind_uncertainty")}
    return replace(EMPTY_MISSION, origin=origin, **chosen)
