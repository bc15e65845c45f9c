"""Fixed wings in wind, on seeded missions: quality against time and against LKH-3, size, threads and exact optima."""

import argparse
import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from benchmarks import peers
from benchmarks.exact import least_makespan, small_mission
from benchmarks.instances import windy
from uav_mission_planner import Mission, Plan, Pose, Route, Stop, Visit, plan

SPACINGS = (150.0, 300.0, 500.0)  # metres; the turn radius is 80


def apart(function: Any, *arguments: Any) -> Any:
    """In a fresh process, for LKH-3's global state and for a true peak of memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def with_best_courses(mission: Mission, orders: peers.Orders) -> float:
    """The makespan of routes that were planned on straight lines, each flown in its better direction."""
    durations = []
    for step in (1, -1):
        routes = []
        for vehicle, order in zip(mission.vehicles, orders, strict=True):
            targets = [mission.targets[index] for index in order[::step]]
            routes.append(Route(vehicle.id, 0, 0.0, (), tuple(Visit(t.id, Pose(t.x, t.y), 0, 0, 0) for t in targets)))
        fitted = plan(mission, Stop(iterations=0), threads=1, warm_start=Plan(mission, tuple(routes)))
        durations.append([route.duration for route in fitted.routes])
    return float(np.min(durations, axis=0).max())


def quality(seeds: int) -> None:
    """Seed n has the nth spacing, in turn."""
    excess: dict[str, list[float]] = {"0.25 s": [], "1 s": [], "LKH-3 at 10 s, courses fitted": []}
    for seed in range(seeds):
        mission = windy(100, 5, 100 + seed, SPACINGS[seed % len(SPACINGS)])
        best, *quick = (plan(mission, Stop(seconds), seed=seed) for seconds in (10, 0.25, 1))
        values = [*(one.makespan for one in quick), with_best_courses(mission, apart(peers.lkh, mission, 10, seed))]
        for row, value in zip(excess.values(), values, strict=True):
            row.append(100 * (value / best.makespan - 1))
        print(f"seed {seed}: planned in {quick[0].solve_time:.3f} s and {quick[1].solve_time:.3f} s")
    for name, row in excess.items():
        print(f"{name}: {np.mean(row):.1f}% above our 10 s plan, worst {max(row):.1f}%; each {np.round(row, 1)}")


def _one_size(targets: int, vehicles: int, stop: Stop) -> str:
    result = plan(windy(targets, vehicles, 0), stop)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    over = result.makespan / result.lower_bound
    return (
        f"{result.solve_time:.2f} s, {peak:.0f} MB, {len(result.unassigned)} unassigned, {over:.2f} x the lower bound"
    )


def size(_seeds: int) -> None:
    print("1,000 targets, 20 aircraft, 2 s limit:", apart(_one_size, 1000, 20, Stop(2)))
    for targets, vehicles in ((100, 5), (1000, 20), (10_000, 200)):
        print(
            f"first plan for {targets}, {vehicles} aircraft:", apart(_one_size, targets, vehicles, Stop(iterations=0))
        )


def threads(seeds: int) -> None:
    one, two = (sum(plan(windy(100, 5, seed), Stop(2), threads=n).iterations for seed in range(seeds)) for n in (1, 2))
    print(f"two threads run {two / one:.2f} times the iterations of one ({one / seeds / 2:.0f} a second)")


def exact(seeds: int) -> None:
    missions = [small_mission(seed) for seed in range(1000, 1000 + 10 * seeds)]
    gaps = [100 * (plan(mission, Stop(1), threads=1).makespan / least_makespan(mission) - 1) for mission in missions]
    print(
        f"{len(gaps)} missions of 8 targets at 1 s: mean {np.mean(gaps):+.2f}%, worst {max(gaps):+.3f}% of the optimum"
    )


def main() -> None:
    parts = {part.__name__: part for part in (quality, size, threads, exact)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"{', '.join(parts)}; default all")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        parts[name](arguments.seeds)


if __name__ == "__main__":
    main()
