from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from benchmarks.papers.instances import huo_scenario
from benchmarks.papers.optima import least_longest_route
from uav_mission_planner.methods.catalogue import STRATEGIES
from uav_mission_planner.methods.huo2020 import arrays, evolution

FIGURE_3 = [0, 3, 7, 0, 1, 6, 4, 0, 5, 2, 0]


def is_feasible(array):
    """Algorithm 1."""
    return array[0] == array[-1] == 0 and all(one + other for one, other in pairwise(array))


def test_depots_are_inserted_and_deleted_as_in_figure_3(uncompiled, draws):
    order, array = np.array([3, 7, 1, 6, 4, 5, 2]), np.ones(11, int)
    arrays.insert_depots(draws(0.9, 0.0, 0.9, 0.9, 0.0), array, order)
    assert array.tolist() == FIGURE_3
    arrays.delete_depots(order := np.zeros(7, int), array)
    assert order.tolist() == [3, 7, 1, 6, 4, 5, 2]


def test_every_choice_of_gaps_is_as_likely(uncompiled):
    rng, array, seen = np.random.default_rng(0), np.zeros(9, int), Counter()
    for _ in range(3000):
        arrays.insert_depots(rng, array, np.arange(1, 6))
        seen[tuple(array)] += 1
    assert all(map(is_feasible, seen))
    assert list(seen.values()) == pytest.approx([500] * 6, rel=0.15)


def test_the_judge_allows_just_the_swaps_that_leave_a_feasible_array(uncompiled):
    for array in (FIGURE_3, [0, 1, 0, 2, 3, 0, 4, 0]):
        for one, other in combinations(range(len(array)), 2):
            swapped = list(array)
            swapped[one], swapped[other] = swapped[other], swapped[one]
            assert arrays.judge(np.array(array), one, other) == is_feasible(swapped)


def test_an_invalid_swap_is_drawn_again(uncompiled, draws):
    """Figure 5: the first depot with the second target is refused; a target with an inner depot is not."""
    array = np.array([0, 1, 2, 3, 0, 4, 5, 6, 7, 0])
    arrays.swap_and_judge(draws((0, 10), (1, 9), (4, 10), (1, 9)), array)
    assert array.tolist() == [0, 1, 2, 3, 5, 4, 0, 6, 7, 0]


def test_a_mutant_becomes_its_ranks(uncompiled):
    values = np.array([2.5, -0.75, 6.0, 2.5])
    evolution.to_ranks(values, np.zeros(4, int))
    assert values.tolist() == [2, 1, 4, 3]


def test_a_child_is_the_indices_that_sort_the_joined_parents(uncompiled, draws):
    scratch, child = evolution.Scratch(*np.zeros((2, 4), int), np.zeros(4), None, None), np.zeros(7, int)
    head, tail = np.array([0, 3, 0, 1, 4, 2, 0]), np.array([0, 4, 1, 2, 0, 3, 0])
    evolution.cross(draws(0.9, 0.0), child, head, tail, 2, scratch)  # joined: 3 1 2 3
    assert child.tolist() == [0, 2, 3, 0, 1, 4, 0]


def test_the_exact_solver_agrees_with_enumeration():
    mission = huo_scenario(2, 5)
    depot = mission.vehicles[0].start

    def length(targets):
        places = [(one.x, one.y, one.z) for one in (depot, *targets, depot)]
        return np.linalg.norm(np.diff(places, axis=0), axis=1).sum() + sum(one.service_time for one in targets)

    orders = permutations(mission.targets)
    best = min(max(length(order[:cut]), length(order[cut:])) for order in orders for cut in range(5))
    assert least_longest_route(mission) == pytest.approx(best)


@pytest.mark.parametrize(
    ("name", "options"), [("sjsa", {}), ("disa", {}), ("mga", {}), *(("dide", {"strategy": s}) for s in STRATEGIES)]
)
def test_it_finds_the_optimum_of_a_small_case(solve, name, options):
    mission = huo_scenario(3, 6, seed=3)
    assert solve(mission, name, runs=3, **options).makespan == pytest.approx(least_longest_route(mission))


def test_the_temperature_is_in_metres_whatever_the_airspeed(solve):
    slow = replace(huo_scenario(3, 12), targets=[replace(one, service_time=0) for one in huo_scenario(3, 12).targets])
    fast = replace(slow, vehicles=[replace(vehicle, airspeed=16) for vehicle in slow.vehicles])
    assert solve(slow, "sjsa", generations=400).makespan == 16 * solve(fast, "sjsa", generations=400).makespan
