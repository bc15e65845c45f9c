"""The order and direction in which to fly a set of lanes."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from uav_mission_planner.coverage.annealing import BLOCKED, Network, anneal, nearest_neighbours
from uav_mission_planner.coverage.effort import share_of
from uav_mission_planner.coverage.lanes import Floats, Indices, courses_of, flipped
from uav_mission_planner.coverage.sprayer import Sprayer
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.stop import Budget

BLOCK_LANES = 600  # more are ordered a block at a time, since the table of lane changes grows with the square
SUCCESSORS = 12
STAGES = 12
HEAT = (0.25, 0.008)  # at the first and the last stage, as shares of the time of a turn

Anchors = tuple[Pose | None, Pose | None]  # where the aircraft comes from and goes to; None is anywhere
ANYWHERE: Anchors = (None, None)


class Tour(NamedTuple):
    lanes: Floats  # in the order and direction of flight
    time: float  # from anchor to anchor

    @property
    def flyable(self) -> bool:
        return self.time < BLOCKED


def order_lanes(
    sprayer: Sprayer, lanes: Floats, anchors: Anchors, moves_per_lane: int, budget: Budget, afresh: bool = True
) -> Tour:
    """Never slower than the lanes as they are given, nor if `afresh` than a sweep's lines one after the other."""
    blocks = np.array_split(lanes, math.ceil(len(lanes) / BLOCK_LANES))
    ordered, time, start = [], 0.0, anchors[0]
    for index, block in enumerate(blocks, 1):
        nodes = np.stack((block, flipped(block)), axis=1).reshape(-1, 4)
        network = _network(sprayer, nodes, (start, anchors[1] if index == len(blocks) else None))
        best, record = np.full(len(block) + 2, len(nodes)), math.inf
        for first in islice(_first_tours(network, block, sprayer.skip, budget), None if afresh else 1):
            record = anneal(network, first, best, record, 0, 0.0, 0)
        allowed = share_of(budget, 1 / (len(blocks) + 1 - index))
        turn = sprayer.turn_length / sprayer.craft.airspeed
        time += _cool(network, best, record, moves_per_lane * len(block), turn, allowed)
        ordered.append(nodes[best[1:-1]])
        start = Pose(*network.exits[best[-2]].tolist())
    return Tour(np.vstack(ordered), time)


def _cool(network: Network, best: Indices, record: float, moves: int, turn: float, budget: Budget) -> float:
    """Improves `best` in place, and returns its time. When time is short, stages are left out, to still end cold."""
    current, stage = best.copy(), 0
    while moves and stage < STAGES and budget.fraction() < 1:
        stage = max(stage, int(STAGES * budget.fraction()))
        heat = turn * HEAT[0] * (HEAT[1] / HEAT[0]) ** (stage / (STAGES - 1))
        record = anneal(network, current, best, record, moves // STAGES, heat, stage)
        stage += 1
    return record


def _first_tours(network: Network, lanes: Floats, skip: int, budget: Budget) -> Iterator[Indices]:
    anchor = [2 * len(lanes)]
    for order in _first_orders(lanes, skip):
        yield np.concatenate((anchor, order, anchor))
    yield nearest_neighbours(network, 0)
    if budget.fraction() < 1:
        yield nearest_neighbours(network, 2 * len(lanes) - 1)


def _network(sprayer: Sprayer, nodes: Floats, anchors: Anchors) -> Network:
    passes, size = sprayer.passes(nodes), len(nodes) + 2
    start, end = ([(math.nan,) * 4 if pose is None else raw_pose(pose)] * 2 for pose in anchors)
    return Network(
        sprayer.craft,
        sprayer.legs.pricer.function.address,
        sprayer.legs.pricer.data.ctypes.data,
        entries=np.vstack((passes.entries, end)),
        exits=np.vstack((passes.exits, start)),
        passes=np.append(passes.durations, (0.0, 0.0)),
        links=np.full((size, size), np.nan),
        successors=np.full((size, SUCCESSORS), -1),
    )


def _first_orders(lanes: Floats, skip: int) -> Iterator[Indices]:
    """As given; then to and fro along adjacent lines, and along lines far enough apart to turn between."""
    yield 2 * np.arange(len(lanes))
    courses, step = courses_of(lanes)[:-1], lanes[1:, 2:] - lanes[:-1, 2:]
    same_line = np.abs(step[:, 1] * np.cos(courses) - step[:, 0] * np.sin(courses)) < 1e-6
    lines = np.concatenate(([0], np.cumsum(~same_line)))
    count = int(lines[-1]) + 1
    for gap in (0, skip, skip + 1) if skip > 1 else (0,):
        ranks = _skipping_ranks(count, gap)
        for rank in (ranks[lines], count - 1 - ranks[lines]):
            for backwards in (rank % 2, 1 - rank % 2):
                order = np.lexsort((np.arange(len(lanes)) * (1 - 2 * backwards), rank))
                yield 2 * order + backwards[order]


def _skipping_ranks(count: int, gap: int) -> Indices:
    """When each line is flown, if blocks of at least 2 `gap` + 1 lines are taken from their two halves in turn."""
    ranks = np.arange(count)
    if gap:
        for block in np.array_split(ranks, max(1, count // (2 * gap + 1))):
            block[:] = block[0] + np.concatenate((np.arange(0, len(block), 2), np.arange(1, len(block), 2)))
    return ranks
