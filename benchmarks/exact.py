"""The exact least makespan of a small mission over evenly spread courses, by dynamic programming over subsets."""

import itertools
import math

import numpy as np

from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import leg_time
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle


def small_mission(seed: int, targets: int = 8) -> Mission:
    """One to three fixed wings, and targets from one to ten turn radii away."""
    rng = np.random.default_rng(seed)
    airspeed, radius = float(rng.choice([10, 18, 25])), float(rng.choice([20, 80, 200]))
    start = Pose(0.0, 0.0, 0.0, rng.uniform(0, math.tau))
    points = (rng.uniform(-1, 1, (targets, 2)) * radius * rng.choice([1.5, 3, 5, 10])).tolist()
    return Mission(
        tuple(Vehicle(f"u{index}", airspeed, start, radius) for index in range(rng.integers(1, 4))),
        tuple(Target(f"t{index}", x, y) for index, (x, y) in enumerate(points)),
        wind=Wind.blowing_from(rng.uniform(0, 360), airspeed * rng.uniform(0, 0.5)),
        turn_model="air" if rng.random() < 0.7 else "ground",
    )


def least_makespan(mission: Mission, courses: int = 36) -> float:
    """For alike vehicles that return to their start."""
    vehicle, count = mission.vehicles[0], len(mission.targets)
    craft, home = craft_of(vehicle, mission.wind, mission.turn_model), raw_pose(vehicle.start)
    poses = [(t.x, t.y, home[2], math.tau * step / courses) for t in mission.targets for step in range(courses)]
    legs = np.array([[leg_time(craft, start, goal) for goal in [*poses, home]] for start in [*poses, home]])
    reach = np.full((2**count, len(poses)), np.inf)  # by the targets visited and the last pose
    for visited in range(2**count):
        onward = (reach[visited, :, None] + legs[:-1, :-1]).min(axis=0) if visited else legs[-1, :-1]
        for target in (target for target in range(count) if not visited >> target & 1):
            span = slice(target * courses, (target + 1) * courses)
            reach[visited | 1 << target, span] = onward[span]
    tours = np.append(0.0, (reach[1:] + legs[:-1, -1]).min(axis=1))
    owners = np.array(list(itertools.product(range(len(mission.vehicles)), repeat=count)))
    shares = [(owners == index) @ 2 ** np.arange(count) for index in range(len(mission.vehicles))]
    return float(tours[shares].max(axis=0).min())
