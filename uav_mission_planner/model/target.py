"""A point to visit."""

from dataclasses import dataclass

from uav_mission_planner.model.checks import (
    ALWAYS,
    MAX_EXTENT,
    MAX_TIME,
    Window,
    check_id,
    check_position,
    check_range,
    check_window,
)

MAX_VALUE = 1e12


@dataclass(frozen=True)
class Target:
    """Served from anywhere within `radius`. Service starts inside `window`; a fixed wing orbits, at least once."""

    id: str
    x: float
    y: float
    z: float | None = None  # by default the altitude of the vehicle that serves it
    radius: float = 0.0
    service_time: float = 0.0
    value: float = 1.0
    window: Window = ALWAYS

    def __post_init__(self) -> None:
        name = check_id("target", self.id)
        check_position(name, x=self.x, y=self.y, z=self.z)
        check_range(name, 0, MAX_EXTENT, radius=self.radius)
        check_range(name, 0, MAX_TIME, service_time=self.service_time)
        check_range(name, 0, MAX_VALUE, value=self.value)
        check_window(name, self.window)
