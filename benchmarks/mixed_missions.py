"""Seeded random missions that mix every feature. Many cannot be flown in full, and some not at all."""

import cmath
import math
from dataclasses import replace
from random import Random

from uav_mission_planner.model.airspace import Airspace, Rescue, Zone
from uav_mission_planner.model.checks import ALWAYS
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Point, Pose, Ring, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, NormalEfficacy, Patch, Product, Spraying, Weather
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Threat, Tower, Upland
from uav_mission_planner.model.threats import Weather as Storm
from uav_mission_planner.model.vehicle import ROLES, Vehicle
from uav_mission_planner.model.weights import Weights

REACH = 900.0  # m from the origin to the edge of a scene


class Dice(Random):
    def chance(self, share: float) -> bool:
        return self.random() < share

    def maybe(self, share: float, low: float, high: float) -> float | None:
        return self.uniform(low, high) if self.chance(share) else None

    def point(self, reach: float = REACH) -> Point:
        return self.uniform(-reach, reach), self.uniform(-reach, reach)

    def wind(self, low: float, high: float) -> Wind:
        return Wind.blowing_from(self.uniform(0, 360), self.uniform(low, high))

    def star(self, centre: Point, radius: float) -> Ring:
        """A simple polygon, concave more often than not, that holds the disc of a quarter of the radius."""
        sides, turn = self.randint(4, 9), self.uniform(0, math.tau)
        spokes = [cmath.rect(radius * self.uniform(0.45, 1), turn + math.tau * side / sides) for side in range(sides)]
        return tuple((centre[0] + spoke.real, centre[1] + spoke.imag) for spoke in spokes)


def mixed_mission(seed: int) -> Mission:
    dice = Dice(seed)
    rescue, farm = dice.chance(0.08), dice.chance(0.35)
    farm = farm and (not rescue or dice.chance(0.2))
    base = Pose(*dice.point(300), 50.0, dice.maybe(0.6, 0, math.tau))
    vehicles = [_vehicle(dice, f"u{index}", base, farm) for index in range(dice.randint(1, 5))]
    if rescue:
        vehicles = [replace(each, role=dice.choice(ROLES) if i else "delivery") for i, each in enumerate(vehicles)]
    targets = [_target(dice, f"t{index}") for index in range(dice.randint(0 if farm else 1, 6 if rescue else 16))]
    if targets and dice.chance(0.1):
        on_top = dice.choice((targets[0], base))
        targets.append(Target("same place", on_top.x, on_top.y))
    return Mission(
        tuple(vehicles),
        tuple(targets),
        tuple(_field(dice, index) for index in range(dice.randint(1, 3) if farm else 0)),
        wind=Wind() if dice.chance(0.15) else dice.wind(0, 20 if dice.chance(0.1) else 6),
        objective=dice.choice(("makespan", "total_time", "profit")),
        turn_model=dice.choice(("air", "ground")),
        origin=Origin(dice.uniform(-80, 80), dice.uniform(-180, 180)) if dice.chance(0.5) else None,
        wind_uncertainty=dice.maybe(0.15, 0.2, 2) or 0.0,
        spraying=_spraying(dice) if farm else Spraying(),
        airspace=_airspace(dice),
        rescue=Rescue(hourly_cost=dice.uniform(0, 2)) if rescue else None,
    )


def _vehicle(dice: Dice, name: str, base: Pose, farm: bool) -> Vehicle:
    hovers = dice.chance(0.35)
    airspeed = dice.uniform(7, 14) if hovers else dice.uniform(13, 25)
    start = base if dice.chance(0.5) else Pose(*dice.point(), dice.uniform(30, 80), dice.maybe(0.6, 0, math.tau))
    elsewhere = Pose(*dice.point(), start.z, dice.maybe(0.5, 0, math.tau))
    airborne = dice.chance(0.1)
    vehicle = Vehicle(
        name,
        airspeed,
        start,
        0.0 if hovers else dice.uniform(15, 90),
        end=dice.choices(("start", "open", elsewhere), (6, 2, 2))[0],
        altitude=dice.maybe(0.2, 30, 120),
        climb_rate=dice.maybe(0.3, 1, 4),
        endurance=dice.maybe(0.6, 200, 1800) or math.inf,
        reserve=dice.maybe(0.3, 10, 90) or 0.0,
        window=(dice.uniform(0, 200), dice.uniform(600, 6000)) if dice.chance(0.12) else ALWAYS,
        turnaround=dice.maybe(0.3, 0, 200),
        takeoff_time=dice.maybe(0.2, 5, 40) or 0.0,
        landing_time=dice.maybe(0.2, 5, 60) or 0.0,
        swath=dice.maybe(0.9, 6, 20) if farm else None,
        tank=dice.maybe(0.4, 8, 60) if farm else None,
        airborne=airborne,
    )
    left = dice.maybe(0.5, 150, 900) if airborne else None
    return replace(vehicle, remaining_endurance=left and min(left, vehicle.endurance))


def _target(dice: Dice, name: str) -> Target:
    opens = dice.uniform(0, 500)
    return Target(
        name,
        *dice.point(),
        z=dice.maybe(0.15, 20, 150),
        radius=dice.maybe(0.15, 5, 120) or 0.0,
        service_time=dice.maybe(0.2, 1, 60) or 0.0,
        value=dice.maybe(0.5, 0, 10) or 1.0,
        window=(opens, opens + dice.uniform(20, 900)) if dice.chance(0.15) else ALWAYS,
    )


def _field(dice: Dice, index: int) -> Field:
    centre, radius = (600.0 * (index - 1), dice.uniform(-600, 600)), dice.uniform(50, 140)
    patches = [Patch(dice.star(centre, radius), (dice.star(centre, radius / 5),) if dice.chance(0.3) else ())]
    if dice.chance(0.1):
        patches.append(Patch(dice.star((centre[0], centre[1] + 230), 60)))
    opens = dice.uniform(0, 600)
    return Field(
        f"f{index}",
        tuple(patches),
        rate=dice.maybe(0.5, 5, 25),
        windows=((opens, opens + dice.uniform(200, 4000)),) if dice.chance(0.15) else (ALWAYS,),
        z=dice.maybe(0.2, 10, 40),
        direction=dice.maybe(0.15, 0, math.pi),
    )


def _spraying(dice: Dice) -> Spraying:
    warmest = dice.uniform(18, 32)
    weather = Weather(
        tuple((hour * 3600.0, warmest - 12 * math.cos(hour * math.pi / 14) ** 2) for hour in range(15)),
        tuple((hour * 3600.0, dice.uniform(0, 7)) for hour in range(15)),
    )
    product = Product(
        "mix",
        rate=dice.uniform(5, 25),
        temperature=(dice.uniform(10, 20), dice.uniform(22, 30)) if dice.chance(0.4) else None,
        max_wind=dice.maybe(0.2, 3, 8),
        efficacy=(NormalEfficacy(dice.uniform(8, 14), dice.uniform(1, 4)),) if dice.chance(0.4) else (),
    )
    return Spraying(
        (product,),
        weather,
        start_hour=6.0,
        keep_inside=dice.chance(0.12),
        run_in=dice.maybe(0.2, 5, 30) or 0.0,
        split_fields=dice.chance(0.85),
    )


def _airspace(dice: Dice) -> Airspace:
    zones = [_zone(dice, f"z{index}") for index in range(dice.randint(1, 6) if dice.chance(0.45) else 0)]
    threats = [_threat(dice, f"h{index}") for index in range(dice.randint(1, 5) if dice.chance(0.2) else 0)]
    return Airspace(
        tuple(zones),
        Zone("fence", center=(0.0, 0.0), radius=dice.uniform(1.1, 1.8) * REACH) if dice.chance(0.15) else None,
        tuple(threats),
        Weights(*(dice.uniform(0.1, 1) for _ in range(5))) if threats and dice.chance(0.5) else Weights(),
        separation=dice.maybe(0.25, 10, 40),
    )


def _zone(dice: Dice, name: str) -> Zone:
    centre, radius = dice.point(), dice.uniform(25, 200)
    zone = Zone(name, center=centre, radius=radius) if dice.chance(0.25) else Zone(name, dice.star(centre, radius))
    floor, ceiling = dice.maybe(0.08, 20, 60), dice.maybe(0.15, 61, 140)
    return replace(zone, floor=floor, ceiling=ceiling, margin=dice.maybe(0.3, 1, 25) or 0.0)


def _threat(dice: Dice, name: str) -> Threat:
    x, y = dice.point()
    return dice.choice(
        (
            Storm(name, x, y, dice.uniform(60, 300), dice.chance(0.3), dice.randint(1, 5)),
            Tower(name, x, y, (dice.uniform(10, 40), dice.uniform(30, 90))),
            Upland(name, x, y, dice.uniform(100, 350), dice.uniform(40, 300)),
        )
    )
