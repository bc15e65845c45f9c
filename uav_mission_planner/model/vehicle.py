"""An aircraft: what it can do, and the state in which a plan finds it."""

import math
from dataclasses import dataclass
from typing import Literal

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.checks import (
    ALWAYS,
    MAX_EXTENT,
    MAX_TIME,
    Window,
    check_choice,
    check_id,
    check_position,
    check_positive,
    check_range,
    check_window,
)
from uav_mission_planner.model.geometry import MAX_SPEED, Pose

GRAVITY = 9.80665
DEFAULT_CLIMB_GRADIENT = 0.1  # of a fixed wing that states no climb rate
MAX_CLIMB_GRADIENT = 0.4  # legs keep the level airspeed while climbing, which only holds for shallow climbs
MAX_SORTIES = 1000
ROLES = ("delivery", "imaging", "relay")


def radius_for_bank(airspeed: float, bank: float) -> float:
    """The radius of a level, coordinated turn at a bank angle in radians."""
    return airspeed**2 / (GRAVITY * math.tan(bank))


@dataclass(frozen=True)
class Vehicle:
    """A fixed wing, or with a turn radius of 0 an aircraft that can hover."""

    id: str
    airspeed: float
    start: Pose
    turn_radius: float = 0.0
    end: Pose | Literal["start", "open"] = "start"
    altitude: float | None = None  # for tasks that state no z; by default the start's z
    climb_rate: float | None = None  # also limits descent
    stall_speed: float | None = None

    endurance: float = math.inf  # of one sortie
    reserve: float = 0.0
    window: Window = ALWAYS  # earliest launch and latest landing
    turnaround: float | None = None  # time on the ground between sorties; this or a tank allows more than one
    max_sorties: int | None = None

    runway: Pose | None = None  # the touchdown point and the course of take-off and landing
    takeoff_time: float = 0.0
    landing_time: float = 0.0
    item_limit: int = 500

    swath: float | None = None
    tank: float | None = None  # litres
    product: str | None = None
    role: str | None = None  # in a rescue group

    airborne: bool = False  # then it leaves `start` as `window` opens, and gets a route to its end even with no task
    remaining_endurance: float | None = None  # of the first sortie, if less than `endurance`
    tank_level: float | None = None  # replaces `tank` in the first sortie

    def __post_init__(self) -> None:
        name = check_id("vehicle", self.id)
        check_range(name, 0.01, MAX_SPEED, airspeed=self.airspeed)
        check_positive(name, MAX_SPEED, climb_rate=self.climb_rate, stall_speed=self.stall_speed)
        check_range(name, 0, MAX_EXTENT, turn_radius=self.turn_radius)
        check_range(name, 1e-3, MAX_EXTENT, turn_radius=self.turn_radius or None, swath=self.swath)
        check_position(name, altitude=self.altitude)
        check_positive(name, math.inf, endurance=self.endurance, tank=self.tank)
        check_range(name, 0, math.inf, remaining_endurance=self.remaining_endurance)
        check_range(name, 0, MAX_TIME, reserve=self.reserve, turnaround=self.turnaround)
        check_range(name, 0, MAX_TIME, takeoff_time=self.takeoff_time, landing_time=self.landing_time)
        check_range(name, 0, self.tank or math.inf, tank_level=self.tank_level)
        check_range(name, 1, MAX_SORTIES, max_sorties=self.max_sorties)
        check_range(name, 10, 65_535, item_limit=self.item_limit)
        check_window(name, self.window)
        if not isinstance(self.end, Pose):
            check_choice(name, "end", self.end, ("start", "open"))
        if self.role is not None:
            check_choice(name, "role", self.role, ROLES)
        if self.stall_speed is not None and self.airspeed <= self.stall_speed:
            raise InputError(f"{name}: airspeed {self.airspeed:g} must be above the stall speed {self.stall_speed:g}")
        if self.end == "open" and (self.max_sorties or 1) > 1:
            raise InputError(f"{name}: an open end leaves nowhere to begin a second sortie")

    @property
    def hovers(self) -> bool:
        return self.turn_radius == 0

    @property
    def end_pose(self) -> Pose | None:
        """Where every sortie ends, or None for an open end."""
        if isinstance(self.end, Pose):
            return self.end
        return self.start if self.end == "start" else None

    @property
    def cruise_altitude(self) -> float:
        return self.start.z if self.altitude is None else self.altitude

    @property
    def climb_limit(self) -> float:
        """The fastest climb or descent that a plan may use."""
        if self.hovers:
            return self.climb_rate or math.inf
        return min(self.climb_rate or DEFAULT_CLIMB_GRADIENT * self.airspeed, MAX_CLIMB_GRADIENT * self.airspeed)

    @property
    def sortie_limit(self) -> int:
        if self.max_sorties is not None:
            return self.max_sorties
        refits = self.turnaround is not None or self.tank is not None
        return MAX_SORTIES if refits and self.end != "open" else 1

    @property
    def ground_time(self) -> float:
        """The least time from the end of one route to the start of the next."""
        return self.landing_time + (self.turnaround or 0.0) + self.takeoff_time

    def start_of(self, sortie: int) -> Pose:
        """Later sorties begin where the one before ended."""
        return self.start if sortie == 0 else self.end_pose or self.start

    def usable_endurance(self, sortie: int) -> float:
        """The longest route that leaves the reserve and the allowances for take-off and landing."""
        left = self.remaining_endurance if sortie == 0 else None
        total = self.endurance if left is None else min(left, self.endurance)
        takeoff = 0.0 if self.airborne and sortie == 0 else self.takeoff_time
        return total - self.reserve - takeoff - self.landing_time

    def usable_tank(self, sortie: int) -> float:
        if sortie == 0 and self.tank_level is not None:
            return self.tank_level
        return self.tank or math.inf


def whole_endurance(vehicle: Vehicle) -> float:
    """The longest first route if the reserve and the landing allowance are spent, as they may be on the way home."""
    return vehicle.usable_endurance(0) + vehicle.reserve + vehicle.landing_time
