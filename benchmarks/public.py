"""Gaps to the best known values on public instances, with the peers in the same run. Every solver gets one thread."""

import argparse
import csv
import math
import multiprocessing
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import instances, peers
from benchmarks.instances import Instance
from uav_mission_planner import Mission, Stop, plan, warm_up

OURS = "this planner"
PEERS = {"LKH-3": peers.lkh, "OR-Tools": peers.or_tools, "PyVRP": peers.pyvrp}
SMALL = 200  # nodes


class Suite(NamedTuple):
    instances: list[Instance]
    solvers: list[tuple[str, float]]  # with their seconds


class Trial(NamedTuple):
    instance: Instance
    solver: str
    seconds: float
    seed: int


def suites(data: Path) -> dict[str, Suite]:
    tours, prizes = list(instances.minmax(data)), list(instances.orienteering(data))
    quick = [(OURS, 0.1), (OURS, 0.3), (OURS, 1), ("LKH-3", 1), ("LKH-3", 10), ("OR-Tools", 1)]
    slow, paired = [(OURS, 1), (OURS, 10), ("LKH-3", 10), ("OR-Tools", 10)], [(OURS, 5), ("PyVRP", 5)]
    return {
        "minmax-small": Suite([one for one in tours if len(one.mission.targets) < SMALL], quick),
        "minmax-large": Suite([one for one in tours if len(one.mission.targets) >= SMALL], slow),
        "top": Suite([one for one in prizes if one.mission.vehicles[0].window[1] == math.inf], paired),
        "top-windows": Suite([one for one in prizes if one.mission.vehicles[0].window[1] < math.inf], paired),
        "discs": Suite(list(instances.disc_tours(data)), [(OURS, 2)]),
    }


def measure(mission: Mission, orders: peers.Orders) -> float:
    """The profit or makespan of a peer's routes. Tours that leave out a target have none."""
    routes = [[mission.targets[index] for index in order] for order in orders]
    if mission.objective == "profit":
        return sum(target.value for route in routes for target in route)
    if sorted(index for order in orders for index in order) != list(range(len(mission.targets))):
        return math.nan
    depot = mission.vehicles[0].start
    return max(sum(math.dist((a.x, a.y), (b.x, b.y)) for a, b in pairwise((depot, *route, depot))) for route in routes)


def run(trial: Trial) -> tuple[float, float]:
    """The gap in percent, and the seconds really taken."""
    mission, started = trial.instance.mission, time.perf_counter()
    if trial.solver == OURS:
        result = plan(mission, Stop(trial.seconds), seed=trial.seed, threads=1)
        value = result.profit if mission.objective == "profit" else result.makespan
    else:
        value = measure(mission, PEERS[trial.solver](mission, trial.seconds, trial.seed))
    gap = 100 * (value / trial.instance.best - 1)
    return -gap if mission.objective == "profit" else gap, time.perf_counter() - started


def draw(gaps: dict[tuple[str, float], list[float]], title: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for name in dict.fromkeys(solver for solver, _ in gaps):
        points = [(seconds, np.nanmean(values)) for (solver, seconds), values in gaps.items() if solver == name]
        axes.plot(*zip(*points, strict=True), "o-", label=name)
    axes.set(xscale="log", yscale="log", xlabel="time limit (s)", ylabel="mean gap to the best known (%)", title=title)
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def report(name: str, trials: list[Trial], results: list[tuple[float, float]], out: Path) -> None:
    gaps, times = defaultdict(list), defaultdict(list)
    with (out / f"{name}.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("instance", "solver", "limit", "seed", "gap", "seconds"))
        for trial, (gap, seconds) in zip(trials, results, strict=True):
            writer.writerow((trial.instance.name, *trial[1:], f"{gap:.3f}", f"{seconds:.3f}"))
            gaps[trial.solver, trial.seconds].append(gap)
            times[trial.solver, trial.seconds].append(seconds)
    for (solver, limit), values in gaps.items():
        failed = f", {np.isnan(values).sum()} with no plan" if np.isnan(values).any() else ""
        print(
            f"{name}, {solver} at {limit:g} s: mean gap {np.nanmean(values):.2f}%, worst {np.nanmax(values):.2f}% "
            f"({len(values)} runs of {np.mean(times[solver, limit]):.2f} s{failed})",
            flush=True,
        )
    if len({limit for _, limit in gaps}) > 1:
        draw(gaps, name, out / f"{name}.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with minmax/, top/ and dubins/")
    parser.add_argument("suites", nargs="*", help="minmax-small, minmax-large, top, top-windows, discs; default all")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--out", type=Path, default=Path("out/benchmarks"))
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    known = suites(arguments.data)
    for name in arguments.suites or known:
        suite = known[name]
        solvers = [solver for solver in suite.solvers if solver[0] == OURS or not arguments.no_peers]
        seeds = range(arguments.seeds)
        trials = [Trial(one, *solver, seed) for one in suite.instances for seed in seeds for solver in solvers]
        warm_up(suite.instances[0].mission)
        # LKH-3 keeps state between calls, so every run has a process of its own.
        with multiprocessing.get_context("fork").Pool(arguments.jobs, maxtasksperchild=1) as pool:
            report(name, trials, pool.map(run, trials, chunksize=1), arguments.out)


if __name__ == "__main__":
    main()
