"""Public instances from a data folder, and seeded random ones, as missions. Unit speed makes time equal length."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle


class Instance(NamedTuple):
    name: str
    mission: Mission
    best: float


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _numbers(lines: list[str]) -> list[list[float]]:
    return [[float(word) for word in line.split()] for line in lines if line.strip() and line.strip() != "EOF"]


def minmax(data: Path) -> Iterator[Instance]:
    for row in _rows(data / "minmax" / "best_known.csv"):
        text = (data / "minmax" / f"{row['instance']}.tsp").read_text().split("NODE_COORD_SECTION")[1]
        (_, *depot), *nodes = _numbers(text.splitlines())
        vehicles = tuple(Vehicle(f"u{index}", 1.0, Pose(*depot[:2])) for index in range(int(row["vehicles"])))
        targets = tuple(Target(f"t{number:.0f}", x, y) for number, x, y in nodes)
        yield Instance(f"{row['instance']}/{row['vehicles']}", Mission(vehicles, targets), float(row["best"]))


def orienteering(data: Path) -> Iterator[Instance]:
    for row in _rows(data / "top" / "best_known.csv"):
        name, count = row["instance"], int(row["vehicles"])
        if (path := data / "top" / "chao" / f"{name}.txt").exists():
            lines = path.read_text().splitlines()
            first, *nodes, last = _numbers(lines[3:])
            start, end, limit = Pose(*first[:2]), Pose(*last[:2]), float(lines[2].split()[1])
            vehicles = tuple(Vehicle(f"u{index}", 1.0, start, end=end, endurance=limit) for index in range(count))
            targets = tuple(Target(f"t{index}", x, y, value=value) for index, (x, y, value) in enumerate(nodes))
        else:
            depot, *nodes = _numbers((data / "top" / "toptw" / f"{name}.txt").read_text().splitlines()[2:])
            start, window = Pose(*depot[1:3]), (0.0, depot[-1])
            vehicles = tuple(Vehicle(f"u{index}", 1.0, start, window=window) for index in range(count))
            targets = tuple(
                Target(
                    f"t{node[0]:.0f}",
                    node[1],
                    node[2],
                    service_time=node[3],
                    value=node[4],
                    window=(node[-2], node[-1]),
                )
                for node in nodes
            )
        yield Instance(f"{name}/{count}", Mission(vehicles, targets, objective="profit"), float(row["best"]))


def disc_tours(data: Path) -> Iterator[Instance]:
    """The tour starts and ends at the best path's first pose, and the disc that this lies on is left out."""
    first_legs = {row["instance"]: row for row in reversed(_rows(data / "dubins" / "dtspn_best_paths.csv"))}
    for row in _rows(data / "dubins" / "best_known.csv"):
        x, y, course = (float(first_legs[row["instance"]][key]) for key in ("x1", "y1", "theta1"))
        discs = _numbers((data / "dubins" / "dtspn" / row["instance"]).read_text().splitlines())
        discs.remove(min(discs, key=lambda disc: abs(math.dist(disc[:2], (x, y)) - disc[2])))
        vehicle = Vehicle("u0", 1.0, Pose(x, y, 0.0, course), float(row["turn_radius"]))
        targets = tuple(
            Target(f"t{index}", east, north, radius=size) for index, (east, north, size) in enumerate(discs)
        )
        yield Instance(row["instance"].removesuffix(".txt"), Mission((vehicle,), targets), float(row["best"]))


def windy(targets: int, vehicles: int, seed: int, spacing: float = 300.0) -> Mission:
    """Fixed wings (18 m/s, radius 80 m) amid a square with a target for each `spacing` squared, in 5 m/s."""
    rng, half = np.random.default_rng(seed), spacing * math.sqrt(targets) / 2
    points = rng.uniform(-half, half, (targets, 2)).tolist()
    return Mission(
        tuple(Vehicle(f"u{index}", 18.0, Pose(0.0, 0.0, 50.0, math.pi / 2), 80.0) for index in range(vehicles)),
        tuple(Target(f"t{index}", x, y) for index, (x, y) in enumerate(points)),
        wind=Wind.blowing_from(rng.uniform(0, 360), 5.0),
    )
