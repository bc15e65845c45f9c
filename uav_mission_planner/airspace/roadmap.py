"""The cheapest ways between all pairs of gates, for one slab of altitudes and one set of weights."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.hops import Heights, Sky, best_hop
from uav_mission_planner.airspace.walls import CLEAR, Table, Walls, wall_hit, zone_at
from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.flight.legs import RawPose

LINKS_PER_GATE = (20, 96)  # the least and the most room for those that arrive, nearest first
LINKS = 50_000  # room in all, which bounds the time to build a large roadmap
LEAD = 0.7  # turn radii

# A line may pass through a gate if it strays from `course` by at most `spread` of its length, and `slack` metres more.
# Within `near` metres any line may. The gates of an aircraft that hovers are passed in both directions.
GATE = np.dtype([(name, "f8") for name in ("x", "y", "course", "cos", "sin", "spread", "slack", "near")])


class Roadmap(NamedTuple):
    """Matrices are indexed by (last gate, first gate)."""

    gates: Table
    cost: NDArray[np.float64]
    time: NDArray[np.float64]
    following: NDArray[np.int16]  # the gate after the first


@inlined
def gate_pose(gate: Any) -> RawPose:
    return gate.x, gate.y, 0.0, gate.course


@inlined
def passes(gate: Any, east: float, north: float, hovers: bool) -> bool:
    """Whether a line in this direction grazes the gate's corner. No shortest way bends there otherwise."""
    length = math.sqrt(east * east + north * north)
    grazes = abs(east * gate.sin - north * gate.cos) <= gate.spread * length + gate.slack
    return bool(grazes and (hovers or east * gate.cos + north * gate.sin >= 0))


@inner
def in_sight(sky: Sky, start: Any, goal: Any, low: float, high: float) -> bool:
    """Whether the line between two (x, y, cos, sin) is clear, or for a fixed wing the one between their turns.

    A corner can hide a gate from which a turn, swinging wide, gets round it.
    """
    for lead in (0.0, LEAD * sky.craft.radius):
        x, y = start[0] + lead * start[2], start[1] + lead * start[3]
        east, north = goal[0] - lead * goal[2] - x, goal[1] - lead * goal[3] - y
        if wall_hit(sky.walls, x, y, east, north, 0.0, low, high) == CLEAR:
            return True
        if sky.craft.radius == 0:
            break
    return False


@inlined
def gate_line(gate: Any) -> tuple[float, float, float, float]:
    return gate.x, gate.y, gate.cos, gate.sin


@kernel
def open_gates(walls: Walls, gates: Table, low: float, high: float) -> NDArray[np.bool_]:
    is_open = np.empty(len(gates), np.bool_)
    for index in range(len(gates)):
        is_open[index] = zone_at(walls, gates[index].x, gates[index].y, low, high) == CLEAR
    return is_open


@kernel
def link_gates(sky: Sky, gates: Table, heights: Heights, nearest: NDArray[np.int64], links: Table) -> None:
    """Fill each gate's row of `links` with the hops that arrive at it, trying the others in the order of `nearest`."""
    hovers = sky.craft.radius == 0
    for last in range(len(gates)):
        goal, count = gates[last], 0
        for first in nearest[last]:
            start = gates[first]
            east, north = goal.x - start.x, goal.y - start.y
            if count == links.shape[1]:
                break
            if first == last:
                continue
            close = east * east + north * north < (3 * sky.craft.radius) ** 2
            ahead = min(east * start.cos + north * start.sin, east * goal.cos + north * goal.sin) >= 0
            if not (ahead if close else passes(start, east, north, hovers) and passes(goal, east, north, hovers)):
                continue
            if in_sight(sky, gate_line(start), gate_line(goal), heights.low, heights.high):
                hop = best_hop(sky, gate_pose(start), gate_pose(goal), heights)
                if hop.cost < math.inf:
                    link = links[last, count]
                    link.gate, link.cost, link.time = first, hop.cost, hop.shape.time
                    count += 1


@inner
def _sift_up(heap: NDArray[np.int64], places: NDArray[np.int64], cost: NDArray[np.float64], gate: int) -> None:
    place = places[gate]
    while place > 1 and cost[heap[place // 2]] > cost[gate]:
        heap[place] = heap[place // 2]
        places[heap[place]] = place
        place //= 2
    heap[place], places[gate] = gate, place


@kernel
def join_links(links: Table, roadmap: Roadmap) -> None:
    """Dijkstra's algorithm, backwards from every gate. The costs must begin infinite."""
    heap, places = np.empty(len(links) + 1, np.int64), np.empty(len(links), np.int64)
    for last in range(len(links)):
        cost, time, following = roadmap.cost[last], roadmap.time[last], roadmap.following[last]
        cost[last], time[last], heap[1], size = 0.0, 0.0, last, 1
        while size:
            settled, moved, hole = heap[1], heap[size], 1
            size -= 1
            while 2 * hole <= size:
                child = 2 * hole + (2 * hole < size and cost[heap[2 * hole + 1]] < cost[heap[2 * hole]])
                heap[hole], places[heap[child]] = heap[child], hole
                hole = child
            if size:
                places[moved] = hole
                _sift_up(heap, places, cost, moved)
            for link in links[settled]:
                if link.gate < 0:
                    break
                if cost[settled] + link.cost < cost[link.gate]:
                    if cost[link.gate] == math.inf:
                        size += 1
                        places[link.gate] = size
                    cost[link.gate], time[link.gate] = cost[settled] + link.cost, time[settled] + link.time
                    following[link.gate] = settled
                    _sift_up(heap, places, cost, link.gate)


def build_roadmap(sky: Sky, gates: Table, heights: Heights) -> Roadmap:
    gates = gates[open_gates(sky.walls, gates, heights.low, heights.high)]
    places, size = gates["x"] + 1j * gates["y"], (len(gates), len(gates))
    room = int(np.clip(LINKS // max(len(gates), 1), *LINKS_PER_GATE))
    links = np.full((len(gates), room), -1, [("gate", "i8"), ("cost", "f8"), ("time", "f8")])
    link_gates(sky, gates, heights, np.argsort(np.abs(places[:, None] - places), axis=1), links)
    roadmap = Roadmap(gates, np.full(size, math.inf), np.full(size, math.inf), np.zeros(size, np.int16))
    join_links(links, roadmap)
    return roadmap
