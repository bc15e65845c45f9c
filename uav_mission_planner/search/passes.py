"""The ways over a target: poses to pass it on. Way 0 is always the pose in use, so a new set cannot worsen a plan."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.search.problem import Problem

Passes = NDArray[np.float64]  # x, y and course in the last axis


def centres(problem: Problem) -> Passes:
    targets = problem.jobs[: problem.targets]
    return np.stack([targets["x"], targets["y"], np.zeros(len(targets))], axis=-1)


def all_round(problem: Problem, present: Passes, count: int) -> Passes:
    """Evenly spread courses; ways half the count apart are each other's reverse.

    Of a disc's ways, one in three crosses its centre and the others graze it on either side.
    """
    ways = np.repeat(centres(problem)[:, None], count, axis=1)
    index = np.arange(count)
    ways[..., 2] = present[:, None, 2] + index * (math.tau / count)
    if problem.has_discs:
        side = np.array([0, 1, -1])[index % (count // 2) % 3] * np.where(index < count // 2, 1, -1)
        offset = problem.jobs["radius"][: problem.targets, None] * side
        ways[..., 0] -= offset * np.sin(ways[..., 2])
        ways[..., 1] += offset * np.cos(ways[..., 2])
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
