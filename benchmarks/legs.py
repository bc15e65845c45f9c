"""The time of one leg, in a batch, against OMPL on the same legs. OMPL is called from Python, one leg at a time."""

import math
import time

import numba
import numpy as np
from ompl import base

from uav_mission_planner.flight.craft import Craft
from uav_mission_planner.flight.legs import leg_time

SEEDS = 3
OURS, THEIRS = 100_000, 300  # legs a seed


@numba.njit
def batch(craft: Craft, legs: np.ndarray) -> np.ndarray:
    times = np.empty(len(legs))
    for row in range(len(legs)):
        times[row] = leg_time(craft, (0.0, 0.0, 0.0, legs[row, 0]), (legs[row, 1], legs[row, 2], 0.0, legs[row, 3]))
    return times


def states(space: base.StateSpace, legs: np.ndarray, wind: float) -> list[tuple[base.State, base.State]]:
    """OMPL takes headings where we take courses."""
    pairs = []
    for start, x, y, goal in legs.tolist():
        pairs.append((space.allocState(), space.allocState()))
        for state, (east, north, course) in zip(pairs[-1], ((0, 0, start), (x, y, goal)), strict=True):
            state.setXY(east, north)
            state.setYaw(course + math.asin(wind * math.sin(course)))
    return pairs


def main() -> None:
    for name, wind, space in (
        ("trochoid", 0.3, base.TrochoidStateSpace(1.0, 0.3, 0.0)),
        ("Dubins", 0.0, base.DubinsStateSpace(1.0)),
    ):
        craft, ours, theirs, longer = Craft(1.0, 1.0, wind, 0.0), 0.0, 0.0, 0
        for seed in range(SEEDS):
            legs = np.random.default_rng(seed).uniform(-1, 1, (OURS, 4)) * (math.pi, 8, 8, math.pi)
            pairs = states(space, legs[:THEIRS], wind)
            batch(craft, legs[:1])
            started = time.perf_counter()
            times = batch(craft, legs)
            between = time.perf_counter()
            peer = [space.distance(start, goal) for start, goal in pairs]
            ours, theirs = ours + (between - started) / OURS, theirs + (time.perf_counter() - between) / THEIRS
            longer += int((times[:THEIRS] > np.array(peer) * 1.001).sum())
        print(
            f"{name}: {ours / SEEDS * 1e6:.2f} us a leg, OMPL {theirs / SEEDS * 1e6:.2f} us, {theirs / ours:.1f} times "
            f"its rate; ours is longer on {longer} of {SEEDS * THEIRS}"
        )


if __name__ == "__main__":
    main()
