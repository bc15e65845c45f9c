"""Runs one chain on each thread, and keeps the best plan. Chains share nothing, so a seed fixes the result."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.model.stop import Budget, Progress
from uav_mission_planner.search.chain import Chain
from uav_mission_planner.search.neighbours import nearest_neighbours
from uav_mission_planner.search.problem import PROFIT, Problem, Solution
from uav_mission_planner.search.tuning import NEIGHBOURS

REPORT_INTERVAL = 0.05  # seconds


class Result(NamedTuple):
    solution: Solution
    start_times: NDArray[np.float64]  # by slot
    iterations: int


def solve(
    problem: Problem,
    budget: Budget,
    seed: int,
    threads: int,
    warm: Solution | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The problem must have a job and a vehicle. `budget.iterations` counts for each thread."""
    neighbours = nearest_neighbours(problem.jobs["x"], problem.jobs["y"], min(NEIGHBOURS, len(problem.jobs)))
    failed, cancelled, reported = threading.Event(), budget.cancelled, 0.0
    budget = budget.keep_back(0)
    budget.cancelled = lambda: failed.is_set() or cancelled()

    def report() -> None:
        nonlocal reported
        if progress and budget.elapsed >= reported:
            reported, run = budget.elapsed + REPORT_INTERVAL, chains[0].space.run
            best = -run["best_loss"] if problem.objective == PROFIT else run["best_value"]
            iterations = sum(chain.iterations for chain in chains)
            progress(Progress(budget.fraction(chains[0].iterations), iterations, float(best), int(run["unserved"])))

    chains = [
        Chain(problem, neighbours, budget, (seed % 2**64, index), report if index == 0 else lambda: None)
        for index in range(threads)
    ]
    with ThreadPoolExecutor(max(threads - 1, 1), "search") as pool:
        others = [pool.submit(chain.run, warm) for chain in chains[1:]]
        try:
            best = chains[0].run(warm)
            for solution in (other.result() for other in others):
                best = solution if solution.beats(best) else best
        except BaseException:
            failed.set()
            raise
    result = Result(*chains[0].finish(best), sum(chain.iterations for chain in chains))
    chains.clear()  # they and `report` refer to each other, and their memory is wanted back at once
    return result
