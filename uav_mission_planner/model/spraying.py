"""Farmland and the conditions for spraying it."""

from dataclasses import dataclass

from uav_mission_planner.model.checks import check_id
from uav_mission_planner.model.geometry import Ring


@dataclass(frozen=True)
class Patch:
    """One connected piece of a field."""

    boundary: Ring
    holes: tuple[Ring, ...] = ()


@dataclass(frozen=True)
class Field:
    id: str
    patches: tuple[Patch, ...]

    def __post_init__(self) -> None:
        check_id("field", self.id)


@dataclass(frozen=True)
class Spraying:
    """What holds for every field of a mission."""
