"""Each paper's instances: as printed, or seeded at the stated sizes. Those of Luo et al. 2017 are in `luo2017`."""

import math
from pathlib import Path

import numpy as np

from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.model.airspace import Rescue
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission, TurnModel
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

LIU_POINTS = (
    *((50, 70), (20, 48), (30, 65), (60, 80), (75, 75), (90, 30), (26, 30), (80, 40), (60, 20)),
    *((105, 60), (98, 49), (93, 87), (47, 12), (84, 17), (39, 75), (98, 74), (75, 24), (39, 8)),
)


def three_targets(wind: Wind, turn_model: TurnModel = "ground", vehicles: int = 2) -> Mission:
    """Luo et al. 2018, table 4."""
    runway = Pose(0.0, 0.0, course=math.pi / 2)
    return Mission(
        tuple(Vehicle(f"U{number + 1}", 10.0, runway, 200.0) for number in range(vehicles)),
        (Target("T1", 50, 300), Target("T2", 150, 350), Target("T3", 100, 150)),
        wind=wind,
        turn_model=turn_model,
    )


def zhang_tour(targets: int, wind: Wind, seed: int = 0) -> Mission:
    """Zhang, Chen and Xin 2014, table 1. The aircraft starts heading north, and returns on any heading."""
    start = Pose(0.0, 0.0, course=math.atan2(3.0 + wind.north, wind.east))
    places = np.random.default_rng(seed).uniform(0, 50, (targets, 2)).tolist()
    vehicle = Vehicle("u", 3.0, start, 5.0, end=Pose(0.0, 0.0))
    return Mission((vehicle,), tuple(Target(f"p{index}", *place) for index, place in enumerate(places, 1)), wind=wind)


def huo_scenario(vehicles: int, targets: int, seed: int = 0) -> Mission:
    """Huo et al. 2020, section 4. At 1 m/s a second is a unit of universal distance. Every third target has service."""
    rng = np.random.default_rng(seed)
    depot, *places = rng.uniform((2500, 3500, 0), (3000, 4000, 50), (targets + 1, 3)).tolist()
    service = (rng.uniform(0, 30, targets) * (np.arange(targets) % 3 == 0)).tolist()
    return Mission(
        tuple(Vehicle(f"u{number + 1}", 1.0, Pose(*depot)) for number in range(vehicles)),
        tuple(Target(f"x{index + 1}", *places[index], service_time=service[index]) for index in range(targets)),
    )


def liu_scene() -> Mission:
    return load_mission(Path(__file__).parents[2] / "examples" / "rescue.yaml")


def liu_tour(points: int) -> Mission:
    """Liu et al. 2022, section 4.1: one aircraft and no threats. Every point pays its way, and cost is the length."""
    vehicle = Vehicle("delivery", 1.0, Pose(0.0, 0.0), end="open")
    targets = tuple(Target(str(index), *place, value=1000.0) for index, place in enumerate(LIU_POINTS[:points], 1))
    return Mission((vehicle,), targets, rescue=Rescue(success=1.0, hourly_cost=3600.0))
