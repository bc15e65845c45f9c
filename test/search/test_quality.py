import csv
import itertools
import math
from pathlib import Path

import numpy as np
import pytest

from benchmarks.exact import least_makespan, small_mission
from uav_mission_planner import Mission, Pose, Stop, Target, Vehicle, Wind, load_mission, plan

DATA = Path(__file__).parents[1] / "data"
EXACT_TOLERANCE = 1.001


def rows(name):
    return list(csv.DictReader((DATA / name).read_text().splitlines()))


def solve(mission, iterations=10_000):
    return plan(mission, Stop(iterations=iterations), threads=1)


@pytest.mark.parametrize("row", rows("small/optima.csv"), ids=lambda row: row["mission"])
def test_small_missions_reach_their_exact_makespan(row):
    result = solve(load_mission(DATA / "small" / row["mission"]))
    assert result.lower_bound <= result.makespan <= float(row["makespan_36_courses"]) * EXACT_TOLERANCE


@pytest.mark.parametrize("turn_model", ["air", "ground"])
@pytest.mark.parametrize("row", rows("three_targets.csv"), ids=lambda row: f"{row['wind_east']},{row['wind_north']}")
def test_the_three_targets_of_luo_2018_reach_their_exact_makespan(row, turn_model):
    vehicles = [Vehicle(name, 10, Pose(0, 0, 0, math.pi / 2), 200) for name in ("u1", "u2")]
    targets = [Target("t1", 50, 300), Target("t2", 150, 350), Target("t3", 100, 150)]
    wind = Wind(float(row["wind_east"]), float(row["wind_north"]))
    result = solve(Mission(vehicles, targets, wind=wind, turn_model=turn_model), 1000)
    assert result.makespan <= float(row[f"{turn_model}_s"]) * EXACT_TOLERANCE


@pytest.mark.parametrize("seed", range(4))
def test_other_small_missions_reach_the_enumerated_makespan(seed):
    mission = small_mission(seed, targets=6)
    assert solve(mission, 5000).makespan <= least_makespan(mission) * EXACT_TOLERANCE


@pytest.mark.parametrize("seed", range(6))
def test_profit_with_windows_equals_enumeration(seed):
    rng = np.random.default_rng(seed)
    table = rng.uniform((-50, -50, 0, 1, 0), (50, 50, 10, 9, 200), (7, 5)).tolist()
    targets = [
        Target(f"t{index}", x, y, service_time=service, value=value, window=(opens, opens + 60))
        for index, (x, y, service, value, opens) in enumerate(table)
    ]

    def profit(order):
        time, place = 0.0, (0, 0)
        for target in order:
            time, place = max(time + math.dist(place, (target.x, target.y)), target.window[0]), (target.x, target.y)
            time = time + target.service_time if time <= target.window[1] else math.inf
        return sum(target.value for target in order) if time + math.hypot(*place) <= 280 else 0

    best = max(profit(order) for count in range(8) for order in itertools.permutations(targets, count))
    mission = Mission([Vehicle("u1", 1, Pose(0, 0), window=(0, 280))], targets, objective="profit")
    assert solve(mission, 2000).profit == pytest.approx(best)


def test_points_on_a_circle_are_flown_round_it():
    angles = np.random.default_rng(0).permutation(np.arange(1, 200)) * math.tau / 200
    targets = [Target(f"t{index}", 1000 * math.cos(a), 1000 * math.sin(a)) for index, a in enumerate(angles)]
    result = solve(Mission([Vehicle("u1", 10, Pose(1000, 0))], targets), 2000)
    assert result.makespan == pytest.approx(200 * 200 * math.sin(math.pi / 200))
    assert result.lower_bound == pytest.approx(result.makespan, rel=0.01)


@pytest.mark.parametrize("turn_radius", [0, 20])
def test_discs_along_a_line_need_no_detour(turn_radius):
    targets = [Target(f"t{index}", 200 * index, 40 * (-1) ** index, radius=50) for index in range(1, 5)]
    vehicle = Vehicle("u1", 10, Pose(0, 0, 0, 0), turn_radius, end=Pose(1000, 0, 0, 0))
    assert solve(Mission([vehicle], targets), 500).makespan == pytest.approx(100, rel=1e-3)
