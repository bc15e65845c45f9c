"""The figures in docs/airspace.md.

python -m benchmarks.airspace scenes [--count 200] [--judge ../shared/check_plan.py]
python -m benchmarks.airspace detours | speed | separation | rescue
"""

import argparse
import json
import runpy
import statistics
import tempfile
import time
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np

from benchmarks.zone_scenes import (
    clear_point,
    must_be_served,
    open_ground,
    random_scene,
    random_zones,
    shortest_lengths,
)
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.airspace.separation import separate
from uav_mission_planner.formats.mission import load_mission, mission_to_dict
from uav_mission_planner.formats.output import save_plan
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.planner import plan, warm_up

SEEDS = range(5)


def scenes(count: int, judge_path: str | None) -> None:
    """20 targets, 3 aircraft and 20 zones in wind."""
    judge = runpy.run_path(judge_path) if judge_path else None
    owed = missed = served = faulty = 0
    for seed in range(count):
        mission = random_scene(seed)
        result, wanted = plan(mission, Stop(iterations=100), seed=seed, threads=1), must_be_served(mission)
        owed, missed = owed + len(wanted), missed + len(wanted & {task.id for task in result.unassigned})
        served += len(mission.targets) - len(result.unassigned)
        if judge:
            with tempfile.TemporaryDirectory() as name:
                save_plan(result, folder := Path(name) / "out")
                written = json.loads((folder / "plan.json").read_text()), judge["read_tracks"](folder / "tracks.csv")
                if faults := list(judge["check"](mission_to_dict(mission), *written)):
                    faulty += 1
                    print(f"seed {seed}: {faults}")
    print(f"{count} verified plans, " + (f"{faulty} faulted by the judge" if judge else "not judged"))
    print(f"{served} targets served; of the {owed} with room and a way in, {missed} missed")


def detours() -> None:
    """In calm air, against the visibility graph, on the legs that a zone lengthens."""
    excess: dict[tuple[str, float], list[float]] = {}
    for seed in range(20):
        rng, rounded = np.random.default_rng(seed), seed % 4 == 3
        zones = random_zones(rng, 8 if rounded else 20, rounded)
        ground = open_ground(zones)
        points = [clear_point(rng, ground, 0.5 if index % 2 else 240) for index in range(16)]
        shortest = shortest_lengths(zones, points)
        for radius, ends in ((0, range(16)), (60, range(0, 16, 2))):
            vehicle = Vehicle("u", 1, Pose(0, 0), radius)
            router = Router(Mission((vehicle,), airspace=Airspace(zones)), vehicle)
            excess.setdefault(("circles and margins" if rounded else "polygons", radius), []).extend(
                router.leg_time(Pose(*points[one]), Pose(*points[other])) / shortest[one, other] - 1
                for one, other in permutations(ends, 2)
                if shortest[one, other] > np.hypot(*np.subtract(points[one], points[other])) + 1e-6
            )
    for (kind, radius), values in excess.items():
        print(
            f"{kind}, radius {radius}: {len(values)} legs, mean {np.mean(values):.3%}, worst {max(values):.3%} longer"
        )


def speed() -> None:
    """100 targets, 5 fixed wings, 20 zones and wind, on one thread."""
    for seed in SEEDS:
        mission = random_scene(1000 + seed, targets=100, vehicles=5, radius=60)
        warm_up(mission)
        began = time.perf_counter()
        result = plan(mission, Stop(2.0), threads=1)
        took, longer = time.perf_counter() - began, plan(mission, Stop(10.0), threads=1)
        missed = len(must_be_served(mission) & {task.id for task in result.unassigned})
        print(
            f"seed {seed}: {took:.2f} s, {100 - len(result.unassigned)} served, {missed} with room missed, "
            f"makespan {result.makespan / longer.makespan - 1:+.1%} on 10 s ({100 - len(longer.unassigned)} served)"
        )


def separation() -> None:
    """Fixed wings from one base, 30 m apart."""
    for targets, vehicles, iterations in ((100, 5, 2000), (1000, 20, 2000), (10_000, 20, 200)):
        rows = []
        for seed in range(1 if targets > 1000 else 3):
            mission = replace(random_scene(seed, targets, vehicles, zones=0, radius=60), airspace=Airspace())
            free = plan(mission, Stop(iterations=iterations), threads=1)
            asked = replace(free, mission=replace(mission, airspace=Airspace(separation=30)))
            warm_up(asked.mission)
            began = time.perf_counter()
            apart = separate(asked)
            rows.append((time.perf_counter() - began, apart.makespan - free.makespan))
        took, added = np.mean(rows, axis=0)
        print(f"{targets} targets, {vehicles} aircraft: {1000 * took:.0f} ms, makespan {added:+.1f} s")


def rescue() -> None:
    mission = load_mission(Path(__file__).parent.parent / "examples" / "rescue.yaml")
    results = [plan(mission, Stop(2.0), seed=seed, threads=1) for seed in SEEDS]
    scores = [one.reports["rescue"]["revenue"] - one.reports["rescue"]["cost"] for one in results]
    print(f"revenue less cost: mean {statistics.mean(scores):.4f}, least {min(scores):.4f}, most {max(scores):.4f}")
    print(f"longest planning {max(one.solve_time for one in results):.2f} s")
    for group in results[0].reports["rescue"]["groups"]:
        print({key: value for key, value in group.items() if key != "vehicles"})


if __name__ == "__main__":
    parts = {"detours": detours, "speed": speed, "separation": separation, "rescue": rescue}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["scenes", *parts])
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--judge", help="the path of check_plan.py")
    arguments = parser.parse_args()
    parts.get(arguments.part, lambda: scenes(arguments.count, arguments.judge))()
