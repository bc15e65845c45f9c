"""Seeded instances with the parameters of Luo et al. 2017, whose own are unpublished, and their optimum by enumeration.

`python -m benchmarks.luo2017` holds the planner against that optimum, and times it on fifty fields.
"""

import math
from collections.abc import Iterator
from itertools import product as combinations_of

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_mission_planner.coverage.windows import spray_windows
from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import RawPose, leg_time
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch, PolynomialEfficacy, Product, Spraying, Weather
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.planner import plan

HOUR = 3600.0
SWATH = 10.0

# Table 3. The temperature curves are only drawn there; these are (hour, °C) that give the printed windows.
PRODUCTS = {
    "a": (
        Product("a", temperature=(30, 35), efficacy=(PolynomialEfficacy((-0.1, 2, -9.05)),)),
        ((0, 13), (8.5, 30), (10, 33), (11.5, 30), (24, 13)),
    ),
    "b": (
        Product("b", temperature=(30, 35), efficacy=(PolynomialEfficacy((0.2, -4.8, 29.55)),)),
        ((0, 13), (11, 30), (12, 32), (13, 30), (24, 13)),
    ),
    "c": (
        Product("c", temperature=(20, 30), efficacy=(PolynomialEfficacy((-0.01, 0.24, -0.44)),)),
        ((0, 8), (7.295, 20), (12, 28), (16.67222, 20), (24, 8)),
    ),
    "d": (
        Product(
            "d",
            temperature=(20, 30),
            efficacy=(PolynomialEfficacy((0.08, 0.1), (0, 13)), PolynomialEfficacy((-0.094, 2.45), (13, 24))),
        ),
        ((0, 10), (7.7025, 20), (10.88833, 30), (13, 34), (15.41972, 30), (18.60556, 20), (24, 10)),
    ),
}


def luo_mission(fields: int = 6, product: str = "a", endurance: float = 2600, seed: int = 0) -> Mission:
    """Two aircraft as in Table 2, each with a sortie in every window, and rectangles a whole number of swaths wide."""
    rng, (chosen, temperatures) = np.random.default_rng(seed), PRODUCTS[product]
    side, boxes = 400 * math.sqrt(fields) + 100, []
    while len(boxes) < fields:
        corner, size = rng.uniform(0, side, 2).round(), SWATH * rng.integers(8, 27, 2)
        box = shapely.box(*corner, *(corner + size))
        if all(box.distance(other) > SWATH for other in boxes):
            boxes.append(box)
    base = Pose(0.0, 0.0, course=0.0)
    return Mission(
        tuple(
            Vehicle(name, 4.0, base, 3.0, endurance=endurance, swath=SWATH, max_sorties=1 + (product == "d"))
            for name in ("u1", "u2")
        ),
        fields=tuple(
            Field(f"f{index}", (Patch(tuple(box.exterior.coords)[:4]),)) for index, box in enumerate(boxes, 1)
        ),
        objective="profit",
        spraying=Spraying(
            (chosen,), Weather(tuple((hour * HOUR, value) for hour, value in temperatures)), split_fields=False
        ),
    )


def enumerate_profit(mission: Mission) -> float:
    """The best of every allocation, order, entry point and start time, for alike vehicles in calm air and one window.

    It shares the legs and the window with the planner; lanes and equation 9 are worked out here.
    """
    best_of = {frozenset[int](): 0.0}
    ((opens, closes),) = spray_windows(mission, mission.fields[0])
    efficacy = mission.spraying.products[0].efficacy[0]
    assert isinstance(efficacy, PolynomialEfficacy)
    square, linear, _ = efficacy.coefficients
    for order, timings in _sorties(mission):
        hectares = np.array([mission.fields[index].hectares for index in order])
        timings = timings[timings[:, -1, 1] <= closes - opens] / HOUR
        middles, lengths = timings.mean(axis=2), np.diff(timings)[..., 0]
        # A quadratic's mean over a stretch is its middle value plus a constant, so profit is quadratic in the start.
        vertex = -linear / (2 * square) - middles @ hectares / hectares.sum()
        for start in (vertex, vertex - 24, vertex + 24):
            start = np.clip(start, opens / HOUR, closes / HOUR - timings[:, -1, 1])
            profits = (
                np.polyval(efficacy.coefficients, start[:, None] + middles) + square * lengths**2 / 12
            ) @ hectares
            best_of[frozenset(order)] = float(profits.max(initial=best_of.get(frozenset(order), 0.0)))
    return max(
        sum(best_of[fields] for fields in shares)
        for shares in combinations_of(best_of, repeat=len(mission.vehicles))
        if sum(map(len, shares)) == len(frozenset().union(*shares))
    )


def _sorties(mission: Mission) -> Iterator[tuple[tuple[int, ...], NDArray[np.float64]]]:
    """Each order of fields, with their (start, end) from the first's start, for all entries that fit a sortie."""
    vehicle = mission.vehicles[0]
    craft, base = craft_of(vehicle, mission.wind, mission.turn_model), raw_pose(vehicle.start)
    entries = [entry for parcel in mission.fields for entry in _entries(mission, parcel)]
    work = np.array([duration for _, _, duration in entries])
    out = np.array([leg_time(craft, base, enters) for enters, _, _ in entries])
    back = np.array([leg_time(craft, leaves, base) for _, leaves, _ in entries])
    between = np.array([[leg_time(craft, leaves, enters) for enters, _, _ in entries] for _, leaves, _ in entries])
    pending = []
    for index in range(len(mission.fields)):
        ways = np.arange(8 * index, 8 * index + 8)
        pending.append(((index,), ways, np.column_stack((out[ways], out[ways] + work[ways]))[:, None]))
    while pending:
        order, ways, times = pending.pop()
        fits = times[:, -1, 1] + back[ways] <= vehicle.endurance
        ways, times = ways[fits], times[fits]
        if len(ways):
            yield order, times - times[:, :1, :1]
            for index in set(range(len(mission.fields))) - set(order):
                following, earlier = np.tile(np.arange(8 * index, 8 * index + 8), len(ways)), times.repeat(8, axis=0)
                start = earlier[:, -1, 1] + between[ways.repeat(8), following]
                last = np.column_stack((start, start + work[following]))[:, None]
                pending.append(((*order, index), following, np.concatenate((earlier, last), axis=1)))


def _entries(mission: Mission, parcel: Field) -> Iterator[tuple[RawPose, RawPose, float]]:
    """Section 3.4.1: (entry, exit, duration) from each corner along each of its sides."""
    west, south, east, north = parcel.shape.bounds
    craft = craft_of(mission.vehicles[0], mission.wind, mission.turn_model)
    for (x0, x1), (y0, y1) in combinations_of(((west, east), (east, west)), ((south, north), (north, south))):
        corner, sides = complex(x0, y0), (complex(x1 - x0), 1j * (y1 - y0))
        for along, across in (sides, sides[::-1]):
            count, poses = round(abs(across) / SWATH), []
            for lane in range(count):
                begins, run = corner + across * (lane + 0.5) / count + along * (lane % 2), along * (-1) ** lane
                poses += [(end.real, end.imag, 0.0, math.atan2(run.imag, run.real)) for end in (begins, begins + run)]
            yield poses[0], poses[-1], sum(map(leg_time, [craft] * len(poses), poses, poses[1:]))


def main() -> None:
    print("product  fields  cases  worst and best profit / enumeration's")
    for product, fields in combinations_of("abc", (2, 4, 6)):
        missions = [luo_mission(fields, product, seed=seed) for seed in range(5)]
        ratios = [plan(one, Stop(iterations=3000), threads=1).profit / enumerate_profit(one) for one in missions]
        print(f"{product:7}  {fields:6}  {len(ratios):5}  {min(ratios):.6f}  {max(ratios):.6f}", flush=True)
    for product in PRODUCTS:
        mission = luo_mission(50, product, endurance=3600)
        quick, slow = (plan(mission, Stop(seconds), threads=1) for seconds in (2, 10))
        print(
            f"50 fields, product {product}: {quick.profit:.3f} in {quick.solve_time:.2f} s; {slow.profit:.3f} in 10 s"
        )


if __name__ == "__main__":
    main()
