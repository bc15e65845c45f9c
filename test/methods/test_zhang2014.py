import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from benchmarks.papers.instances import zhang_tour
from uav_mission_planner.methods import operators
from uav_mission_planner.methods.zhang2014.solve import time_in_order, tour_of
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.target import Target

SPEED, RADIUS = 3.0, 5.0


def word_lengths(x, y):
    """The slow twin: RS and both RL from the origin, heading north, to points; NaN where there is no such word."""
    with np.errstate(invalid="ignore"):
        reach = np.hypot(x - RADIUS, y) / RADIUS
        round_centre = math.pi - np.arctan2(y, x - RADIUS)  # clockwise from the start
        straight = (round_centre - np.arccos(1 / reach)) % math.tau + np.sqrt(reach**2 - 1)
        first, second = np.arccos((reach**2 + 3) / (4 * reach)), np.arccos((5 - reach**2) / 4)
        turns = [(round_centre - side * first) % math.tau + side * second % math.tau for side in (1, -1)]
    return RADIUS * np.array([straight, *turns])


def meetings(x, y, wind):
    """Equation 5 on a fine grid: the first root of any word, and whether that word is then the shortest."""
    times = np.arange(0, 40, 1e-3)
    east, north = x - wind.east * times, y - wind.north * times
    lengths = np.vstack((word_lengths(east, north), word_lengths(-east, north)))
    slack = lengths / SPEED - times
    word, step = min(np.argwhere((slack[:, :-1] * slack[:, 1:] <= 0) & (abs(np.diff(slack)) < 1)), key=lambda at: at[1])
    return times[step], lengths[word, step] == np.nanmin(lengths[:, step])


def one_leg(x, y, wind):
    mission = zhang_tour(0, wind)
    return replace(mission, vehicles=[replace(mission.vehicles[0], end="open")], targets=[Target("T", x, y)])


def test_the_keys_of_section_4_1_give_its_order(uncompiled):
    order = np.zeros(5, int)
    operators.sort_indices(order, np.array([0.5, 0.2, 0.4, 0.7, 0.6]))
    assert (order + 1).tolist() == [2, 3, 1, 5, 4]


@pytest.mark.parametrize(
    ("x", "y", "wind", "shortest_word_has_a_root"),
    [
        (-15, -15, Wind(1, -1), True),
        (12, -3, Wind(1, -1), False),
        (6, -6, Wind(-1, 1), True),
        (5, 2.5, Wind(1, 0), True),  # the paper says that it has none, but RL meets the target inside the left circle
        (4, 4.5, Wind(0.55, 0), False),  # passes through both circles
    ],
    ids=["a", "b, case A", "c", "d", "case B"],
)
def test_the_legs_of_figure_8_meet_the_virtual_target(solve, x, y, wind, shortest_word_has_a_root):
    time, by_shortest = meetings(x, y, wind)
    assert by_shortest == shortest_word_has_a_root
    assert solve(one_leg(x, y, wind), "random-key-de", generations=0).makespan == pytest.approx(time, abs=2e-3)


def test_close_targets_are_met_at_the_first_root():
    rng, without_root = np.random.default_rng(0), 0
    for x, y, east, north in rng.uniform((-12, -8, -1.4, -1.4), (12, 8, 1.4, 1.4), (40, 4)).tolist():
        mission, (time, by_shortest) = one_leg(x, y, Wind(east, north)), meetings(x, y, Wind(east, north))
        assert time_in_order(tour_of(mission, mission.targets), [0]) == pytest.approx(time, abs=2e-3)
        without_root += not by_shortest
    assert without_root >= 3


@pytest.mark.parametrize("name", ["random-key-de", "random-key-pso"])
def test_it_finds_the_best_of_all_orders(solve, name):
    mission = zhang_tour(6, Wind(1.2, -1.2), seed=1)
    tour = tour_of(mission, mission.targets)
    best = min(time_in_order(tour, order) for order in permutations(range(6)))
    assert solve(mission, name, generations=60, runs=5).makespan == pytest.approx(best)


def test_the_euclidean_order_is_the_shortest_straight_tour(solve):
    mission = zhang_tour(7, Wind(1.2, -1.2), seed=2)

    def length(targets):
        return sum(math.dist(*leg) for leg in pairwise([(0, 0), *((one.x, one.y) for one in targets), (0, 0)]))

    (route,) = solve(mission, "euclidean-order").routes
    flown = [mission.target_by_id[task] for task in route.tasks]
    assert length(flown) == pytest.approx(min(map(length, permutations(mission.targets))))
