import csv
import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.papers.instances import three_targets
from uav_mission_planner.flight.track import duration_in
from uav_mission_planner.methods.luo2018 import blind, ga
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.routing.assemble import TargetStop, assemble_route


def chromosome(targets, courses, vehicles):
    """From the rows of the paper's figures, which count targets and vehicles from 1."""
    return np.array([np.array(targets) - 1, np.array(vehicles) - 1, courses])


def figure_5():
    return chromosome([3, 1, 2], [30, 10, 20], [1, 2, 2])


def test_crossover_exchanges_the_genes_of_one_target_and_keeps_both_vehicles_busy(uncompiled, draws):
    """Figure 7: A's third gene and B's first. That leaves B to U2 alone, so its second gene goes to U1."""
    parent_a, parent_b = figure_5(), chromosome([2, 3, 1], [5, 15, 25], [1, 2, 2])
    child_a, child_b = parent_a.copy(), parent_b.copy()
    ga.cross(draws(), child_a, 2, parent_b)
    ga.cross(draws((1, 3)), child_b, 0, parent_a)
    assert child_a.tolist() == chromosome([3, 1, 2], [30, 10, 5], [1, 2, 1]).tolist()
    assert child_b.tolist() == chromosome([2, 3, 1], [20, 15, 25], [2, 1, 2]).tolist()


def test_vehicle_mutation_is_repeated_when_it_leaves_one_vehicle(uncompiled, draws):
    """Figure 11: the third gene goes from U2 to U1, and then the second from U1 to U2."""
    mutant = chromosome([3, 1, 2], [30, 10, 20], [1, 1, 2])
    ga.mutate_vehicle(draws((2, 3), 0.0, (1, 3), 0.0), mutant, 2)
    assert mutant.tolist() == chromosome([3, 1, 2], [30, 10, 20], [1, 2, 1]).tolist()


@pytest.mark.parametrize(
    ("wind", "legs"), [(Wind(), [32.319, 11.249, 104.744]), (Wind(0, -5), [62.381, 16.761, 115.676])]
)
def test_the_track_of_table_2_is_timed_by_equation_12(wind, legs):
    mission = three_targets(wind)
    stops = [TargetStop(one, math.radians(course)) for one, course in zip(mission.targets, (40, 20, 110), strict=True)]
    vehicle = mission.vehicles[0]
    route = assemble_route(mission, vehicle, stops, router=blind.BlindRouter(mission, vehicle))
    assert np.diff([0, *(visit.arrival for visit in route.visits)]) == pytest.approx(legs, abs=1e-3)


@pytest.mark.parametrize("model", ["ground", "air"])
@pytest.mark.parametrize("row", [0, 3, 8])
def test_wind_ga_finds_the_enumerated_optimum(solve, pytestconfig, model, row):
    with (pytestconfig.rootpath / "test" / "data" / "three_targets.csv").open() as file:
        case = list(csv.DictReader(file))[row]
    mission = three_targets(Wind(float(case["wind_east"]), float(case["wind_north"])), model)
    found = solve(mission, "wind-ga", runs=6, generations=60)
    assert found.makespan == pytest.approx(float(case[f"{model}_s"]), abs=1e-3)


@pytest.mark.parametrize("model", ["ground", "air"])
def test_wind_blind_flies_the_calm_plans_ground_track(solve, model):
    mission = three_targets(Wind(3, -4), model)
    calm = solve(blind.becalmed(mission), "wind-ga", generations=20)
    flown = solve(mission, "wind-blind", generations=20)
    for planned, route in zip(calm.routes, flown.routes, strict=True):
        assert [one._replace(duration=0) for one in route.segments] == [
            one._replace(duration=0) for one in planned.segments
        ]
        assert route.duration == pytest.approx(duration_in(planned, Wind(), mission.wind, 10), rel=1e-3)


def test_wind_ga_takes_as_many_courses_as_asked(solve):
    mission = replace(three_targets(Wind(2, 0)), turn_model="air")
    routes = solve(mission, "wind-ga", courses=4, generations=5).routes
    assert {math.degrees(visit.pose.course) for route in routes for visit in route.visits} <= {0, 90, 180, 270}
