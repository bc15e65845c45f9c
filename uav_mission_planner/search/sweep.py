"""A first allocation for a balanced plan: sectors round the base (Gillett and Miller 1974)."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.search.problem import Problem


def sectors(problem: Problem, rng: np.random.Generator) -> NDArray[np.int64]:
    """A vehicle for each job. Shares follow airspeed, and vehicles that start apart get the sectors on their side."""
    starts = problem.sites[0, problem.slots["start"][problem.vehicles["first_slot"]]]
    x, y = starts["x"].mean(), starts["y"].mean()
    bearings = np.arctan2(problem.jobs["y"] - y, problem.jobs["x"] - x)
    around = np.sort(bearings)
    gaps = np.diff(around, prepend=around[-1] - math.tau)
    # A wide gap is the likeliest place to begin: with the base in a corner it is the only sound one.
    first = around[rng.choice(len(gaps), p=gaps**2 / (gaps**2).sum())]
    vehicles = np.argsort((np.arctan2(starts["y"] - y, starts["x"] - x) - first) % math.tau, kind="stable")
    shares = np.cumsum(problem.profiles["airspeed"][problem.vehicles["profile"][vehicles]])
    ranks = np.argsort(np.argsort((bearings - first) % math.tau, kind="stable"))
    return vehicles[np.searchsorted(shares / shares[-1], (ranks + 0.5) / len(ranks))]
