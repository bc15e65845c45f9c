"""The ways over a target: poses to pass it on. Way 0 is always the pose in use, so a new set cannot worsen a plan."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.search.problem import Problem

Passes = NDArray[np.float64]  # x, y and course in the last axis

INSIDE_SHARE = 0.4  # of a disc's ways that are not on its rim


def centres(problem: Problem) -> Passes:
    targets = problem.jobs[: problem.targets]
    return np.stack([targets["x"], targets["y"], np.zeros(len(targets))], axis=-1)


def all_round(problem: Problem, present: Passes, count: int, rng: np.random.Generator) -> Passes:
    """Evenly spread courses; ways half the count apart are each other's reverse.

    In a disc each course has a point drawn at random, mostly on the rim, so that every cycle sees new ones.
    """
    ways = np.repeat(centres(problem)[:, None], count, axis=1)
    ways[..., 2] = present[:, None, 2] + np.arange(count) * (math.tau / count)
    if problem.has_discs:
        bearing, depth = np.tile(rng.random((2, len(present), count // 2)), 2)
        reach = problem.jobs["radius"][: problem.targets, None] * np.sqrt(np.minimum(depth / INSIDE_SHARE, 1))
        ways[..., 0] += reach * np.cos(math.tau * bearing)
        ways[..., 1] += reach * np.sin(math.tau * bearing)
    ways[:, 0] = present
    return ways


def close_by(problem: Problem, present: Passes, step: float, rng: np.random.Generator) -> Passes:
    """The present pose, and others about `step` radians, or radii of the disc, from it."""
    if not problem.has_discs:
        ways = np.repeat(present[:, None], 3, axis=1)
        ways[..., 2] += np.array([0, step, -step]) * rng.uniform(0.7, 1.3, (len(present), 1))
        return ways
    radius, centre = problem.jobs["radius"][: problem.targets, None], centres(problem)[:, None, :2]
    moves = rng.normal(0, step, (len(present), 8, 3))
    moves[:, 0] = 0
    moves[..., :2] *= radius[..., None]
    ways = present[:, None] + moves
    offset = ways[..., :2] - centre
    distance = np.maximum(np.hypot(offset[..., 0], offset[..., 1]), 1e-300)
    ways[..., :2] = centre + offset * np.minimum(radius / distance, 1)[..., None]
    return ways
