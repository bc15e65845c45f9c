"""Where aircraft may not fly, what it costs to fly elsewhere, and how they fly together."""

from dataclasses import dataclass

from uav_mission_planner.model.checks import check_id
from uav_mission_planner.model.geometry import Ring


@dataclass(frozen=True)
class Zone:
    id: str
    boundary: Ring

    def __post_init__(self) -> None:
        check_id("zone", self.id)


@dataclass(frozen=True)
class Airspace:
    keep_out: tuple[Zone, ...] = ()


@dataclass(frozen=True)
class Rescue:
    """Asks for the vehicles to fly in groups."""
