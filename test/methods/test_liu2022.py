import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from benchmarks.papers.instances import liu_tour
from uav_mission_planner.methods.catalogue import PATHS
from uav_mission_planner.methods.liu2022 import ga, paths
from uav_mission_planner.methods.swarm import new_swarm
from uav_mission_planner.model.airspace import Airspace, Rescue
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Weather
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.rescue.groups import fly_groups
from uav_mission_planner.rescue.score import Group

STORM = Mission(
    [Vehicle("u", 10, Pose(0, 0), end="open")],
    [Target("beyond", 3000, 0, value=1000)],
    airspace=Airspace(threats=[Weather("storm", 1500, 50, 400, rain=True)]),
    rescue=Rescue(success=1, hourly_cost=3600),
)


def score(plan):
    return plan.reports["rescue"]["revenue"] - plan.reports["rescue"]["cost"]


@pytest.mark.parametrize(
    ("fitness", "crossover", "mutation"), [(10, 0, 0), (8, 0.4, 0.05), (6, 0.8, 0.1), (5, 0.96, 0.135)]
)
def test_the_rates_follow_equations_18_and_19(uncompiled, fitness, crossover, mutation):
    assert ga.adapted(0.8, ga.WEAK_CROSSOVER, fitness, 6, 10) == pytest.approx(crossover)
    assert ga.adapted(0.1, ga.WEAK_MUTATION, fitness, 6, 10) == pytest.approx(mutation)


def test_an_exchanged_fragment_leaves_every_gene_once(uncompiled):
    child = np.array([2, 3, 4, 5, 1, 7, 6, 8])
    ga.exchange_fragment(child, np.array([7, 2, 3, 1, 4, 5, 8, 6]), 2, 4)
    assert child.tolist() == [2, 5, 3, 1, 4, 7, 6, 8]


@pytest.mark.parametrize(("late", "step"), [(0.0, 0.5 * -0.2), (0.5, (0.5 * -0.2 + 0.75 * 0.4) / 2), (1.0, 0.75 * 0.4)])
def test_a_bee_changes_one_coordinate_by_equation_24_and_later_towards_the_best(uncompiled, draws, late, step):
    swarm = new_swarm(2, 2)
    swarm.kept[:], swarm.best[:] = [[0.1, 0.3], [0.9, 0.5]], 0.7
    paths.visit_source(draws((1, 2), 0.0, 0.75, 0.5), swarm, 0, late)
    assert swarm.trials[0] == pytest.approx([0.1, 0.3 + step])


def test_aga_finds_the_order_that_the_paper_prints_for_eight_points(solve):
    assert solve(liu_tour(8), "aga", runs=3).routes[0].tasks == tuple("72314586")


@pytest.mark.parametrize("name", ["aga", "rescue-ga"])
def test_it_finds_the_best_of_all_groupings(solve, name):
    roles = {"d1": "delivery", "d2": "delivery", "eye": "imaging"}
    targets = [Target("a", 900, 0, value=9), Target("b", -800, 300, value=7), Target("c", 0, 4000, value=0.4)]
    vehicles = [Vehicle(key, 10, Pose(0, 0), endurance=900, role=role) for key, role in roles.items()]
    mission, scores = Mission(vehicles, targets, rescue=Rescue(hourly_cost=20)), []
    for crews, order, shares in product(
        product(range(3), repeat=3), permutations("abc"), [(1, 2), (1, 3), (2, 3), (0, 1), (0, 2), (0, 3)]
    ):
        tours = order[: shares[0]], order[shares[0] : shares[1]]
        members = [tuple(key for key, crew in zip(roles, crews, strict=True) if crew == index) for index in range(2)]
        groups = [Group(*pair) for pair in zip(members, tours, strict=True) if all(pair)]
        if (flown := fly_groups(mission, groups)).makespan <= 900:
            scores.append(score(flown))
    assert score(solve(mission, name)) == pytest.approx(max(scores))


@pytest.mark.parametrize(("finder", "excess"), list(zip(PATHS, (0.01, 0.01, 0.05, 0.3), strict=True)))
def test_the_path_goes_round_a_storm_near_the_exact_detour(solve, finder, excess):
    reach = math.hypot(1500, 50)
    arc = 2 * (math.asin(400 / reach) - math.atan2(50, 1500))
    shortest = (2 * math.sqrt(reach**2 - 400**2) + 400 * arc) / 10
    assert shortest <= solve(STORM, "aga", paths=finder).reports["rescue"]["cost"] <= shortest * (1 + excess)


def test_a_point_is_given_up_where_the_path_found_is_too_long(solve):
    short = replace(STORM, vehicles=[replace(STORM.vehicles[0], endurance=320)])
    assert solve(short, "aga").routes
    assert [one.id for one in solve(short, "aga", cycles=0, colony=2).unassigned] == ["beyond"]
