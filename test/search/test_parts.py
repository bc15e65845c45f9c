"""The search's kernels against slow, obvious twins."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest

from benchmarks.instances import windy
from uav_mission_planner.flight.craft import Craft, course_for, craft_of
from uav_mission_planner.flight.legs import leg_time
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.routing.encode import encode
from uav_mission_planner.routing.fleet import muster
from uav_mission_planner.search import passes, tuning
from uav_mission_planner.search.estimates import STRONGEST_WIND, estimate_legs
from uav_mission_planner.search.lanes import LANES
from uav_mission_planner.search.neighbours import nearest_neighbours
from uav_mission_planner.search.problem import Solution
from uav_mission_planner.search.table import Table
from uav_mission_planner.search.workspace import Workspace


def loaded(mission, courses):
    """A workspace in which the first vehicle flies every target in the order listed."""
    problem = encode(mission, muster(mission).flying, [])
    space = Workspace(problem, nearest_neighbours(problem.jobs["x"], problem.jobs["y"], 10), courses, seed=1)
    poses = passes.all_round(problem, passes.centres(problem), courses, np.random.default_rng(0))
    space.use_passes(poses)
    tuning.apply(tuning.tuning_for(problem, 10.0), space, 10.0)
    jobs = np.arange(len(mission.targets))
    space.load(Solution(jobs, 0 * jobs, 0 * jobs, poses[:, 0]))
    return space, poses


@pytest.mark.parametrize("spread", [(1, 1), (0, 1), (0, 0)], ids=["square", "line", "one point"])
def test_neighbours_are_the_nearest(spread):
    x, y = (np.random.default_rng(0).uniform(0, 100, (200, 2)) * spread).T
    gaps, nearest = np.hypot(x[:, None] - x, y[:, None] - y), nearest_neighbours(x, y, 12)
    assert (nearest[:, 0] == np.arange(200)).all()
    np.testing.assert_allclose(np.take_along_axis(gaps, nearest, axis=1), np.sort(gaps, axis=1)[:, :12])


@pytest.mark.parametrize("spacing", [40, 150, 600])
@pytest.mark.parametrize("seed", range(3))
def test_lazy_pricing_finds_the_best_courses_for_an_order(spacing, seed):
    mission = windy(20, 1, seed, spacing)
    space, poses = loaded(mission, 16)
    vehicle = mission.vehicles[0]
    craft, home = craft_of(vehicle, mission.wind, "air"), [raw_pose(vehicle.start)]
    labels, before = [0.0], home
    for layer in [[(x, y, 50.0, course) for x, y, course in ways] for ways in poses.tolist()] + [home]:
        labels = [
            min(label + leg_time(craft, old, pose) for label, old in zip(labels, before, strict=True)) for pose in layer
        ]
        before = layer
    assert space.best().score[1] == pytest.approx(labels[0], rel=1e-5)


def on_exact_legs(space, solution):
    space.rules["exact"] = True
    space.use_passes(solution.passes[:, None])
    space.load(solution)
    return space.best()


def test_the_running_sums_match_a_fresh_load_even_with_a_cache_that_keeps_filling():
    space, poses = loaded(windy(60, 3, 0), 16)
    first = space.best()
    space.use_passes(poses, one_order=True)
    tuning.cool(tuning.tuning_for(space.problem, 10.0), space, 10.0, 0.5, 0.0)
    space.anneal(500)
    best = space.best()
    assert best.beats(first)
    assert sorted(best.jobs) == list(range(60))
    assert on_exact_legs(space, best).score == pytest.approx(best.score, rel=1e-6)


@numba.njit
def estimates_from(table, count, start):
    for first in range(0, count, LANES):
        estimate_legs(table, first, count, 4 * count + first, start)


@pytest.mark.parametrize("wind", [0.0, 0.28, STRONGEST_WIND])
@pytest.mark.parametrize("reach", [4, 1000])
def test_an_estimate_is_never_short_and_finds_nearly_every_leg_without_a_loop(wind, reach):
    rng, craft, count = np.random.default_rng(0), Craft(1.0, 1.0, wind, 0.0), 4000
    (x, y), headings = rng.uniform(-reach, reach, (2, count)), rng.uniform(0, math.tau, count)
    table = Table(np.concatenate([x, y, np.cos(headings), np.sin(headings), 0 * x]).astype(np.float32))
    estimates_from(table, count, (0.0, 0.0, math.cos(2), math.sin(2), wind, 0.0))
    start = (0.0, 0.0, 0.0, course_for(craft, 2.0))
    goals = zip(x, y, headings, strict=True)
    exact = np.array([leg_time(craft, start, (*place, 0.0, course_for(craft, heading))) for *place, heading in goals])
    excess = table.array[4 * count :] - exact
    assert excess.min() > -2e-3
    assert np.mean(excess[exact < np.hypot(x, y) + 2.5] < 0.01) > 0.97


@pytest.mark.parametrize("spacing", [100, 600])
@pytest.mark.parametrize("climbs", [False, True])
def test_a_search_on_estimates_gives_the_plan_that_it_believes(spacing, climbs):
    mission = windy(40, 2, 3, spacing)
    targets = (replace(target, z=50.0 + 30 * (climbs and index % 3)) for index, target in enumerate(mission.targets))
    space, poses = loaded(replace(mission, targets=tuple(targets)), 24)
    first = space.best()
    space.use_passes(poses, beam=15.0)
    space.anneal(500)
    best = space.best()
    assert best.beats(first)
    assert best.score[1] * 0.98 < on_exact_legs(space, best).score[1] <= best.score[1] * (1 + 1e-6)
