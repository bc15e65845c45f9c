"""The problem to plan."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.airspace import Airspace, Rescue
from uav_mission_planner.model.checks import check_choice, check_count, check_range, check_unique
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import MAX_SPEED, Wind
from uav_mission_planner.model.spraying import Field, Spraying
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

Objective = Literal["makespan", "total_time", "profit"]
TurnModel = Literal["air", "ground"]

MAX_VEHICLES = 500
MAX_TARGETS = 50_000
MAX_FIELDS = 2_000


@dataclass(frozen=True)
class Mission:
    """Times are seconds from the mission's start. A replan keeps that clock and opens each vehicle's window later."""

    vehicles: tuple[Vehicle, ...]
    targets: tuple[Target, ...] = ()
    fields: tuple[Field, ...] = ()
    wind: Wind = field(default_factory=Wind)
    objective: Objective = "makespan"
    turn_model: TurnModel = "air"
    origin: Origin | None = None
    wind_uncertainty: float = 0.0  # reserves hold for any wind within this many m/s of `wind`
    spraying: Spraying = field(default_factory=Spraying)
    airspace: Airspace = field(default_factory=Airspace)
    rescue: Rescue | None = None

    def __post_init__(self) -> None:
        for name in ("vehicles", "targets", "fields"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if not self.vehicles:
            raise InputError("mission: vehicles must list at least one vehicle")
        check_choice("mission", "objective", self.objective, get_args(Objective))
        check_choice("mission", "turn_model", self.turn_model, get_args(TurnModel))
        check_range("mission", 0, MAX_SPEED, wind_uncertainty=self.wind_uncertainty)
        check_count("vehicles", len(self.vehicles), MAX_VEHICLES)
        check_count("targets", len(self.targets), MAX_TARGETS)
        check_count("fields", len(self.fields), MAX_FIELDS)
        check_unique("vehicle", (vehicle.id for vehicle in self.vehicles))
        check_unique("task", self.task_ids)

    @property
    def task_ids(self) -> list[str]:
        return [target.id for target in self.targets] + [parcel.id for parcel in self.fields]

    @cached_property
    def vehicle_by_id(self) -> dict[str, Vehicle]:
        return {vehicle.id: vehicle for vehicle in self.vehicles}

    @cached_property
    def target_by_id(self) -> dict[str, Target]:
        return {target.id: target for target in self.targets}

    def route_limit(self, vehicle: Vehicle, sortie: int) -> float:
        """The longest route that keeps the reserve in any wind within the uncertainty.

        No ground speed falls by a larger share than the one dead against the wind, so this holds for every track.
        """
        upwind = vehicle.airspeed - self.wind.speed
        share = (upwind - self.wind_uncertainty) / upwind if upwind > self.wind_uncertainty else 0.0
        return vehicle.usable_endurance(sortie) * share if share else 0.0
