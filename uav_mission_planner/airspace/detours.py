"""The best pair of gates at which to join and leave a roadmap.

Results are remembered in tables that all threads share with no lock. Each entry carries a checksum of its key and its
contents, so one that is torn or overwritten only misses.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.hops import Heights, Sky, best_hop
from uav_mission_planner.airspace.memory import bits, scratch, view
from uav_mission_planner.airspace.roadmap import Roadmap, gate_line, gate_pose, in_sight, passes
from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.craft import straight_time
from uav_mission_planner.flight.legs import RawPose

MAX_SIGHTS = 62  # gates that one pose considers, nearest first
SIGHT_SHAPE = (1 << 14, MAX_SIGHTS + 2)  # a checksum, a count, the gates
RAMP_SHAPE = (1 << 17, 3)  # a checksum, a cost, a time
MIXER = -0x61C8864680B583EB  # 2^64 over the golden ratio


class Memo(NamedTuple):
    sights: NDArray[np.int64]
    ramps: NDArray[np.int64]
    ramp_values: NDArray[np.float64]  # the same memory


class End(NamedTuple):
    """One end of a detour. A ramp is the hop between it and a gate."""

    pose: RawPose
    heights: Heights
    is_start: bool
    covered: bool  # it is over or under a zone that the roadmap goes round, so its ramp is flown level


class Detour(NamedTuple):
    """Times and cost are those of level flight."""

    cost: float
    first: int
    last: int
    ramp_on: float
    between: float
    ramp_off: float


@inlined
def _mixed(key: int, word: int) -> int:
    key = (key ^ word) * MIXER
    return (key ^ ((key >> 32) & 0xFFFFFFFF)) * MIXER


@inlined
def _place_key(end: End) -> int:
    key = _mixed(_mixed(1 + end.is_start + 2 * end.covered, bits(end.pose[0])), bits(end.pose[1]))
    return _mixed(key, bits(end.heights.low))


@inner
def _sight(sky: Sky, roadmap: Roadmap, memo: Memo, end: End, seen: NDArray[np.int64]) -> int:
    """List in `seen` the gates worth trying from a place, and return how many there are."""
    key = _place_key(end)
    slot = memo.sights[(key >> 32) & (SIGHT_SHAPE[0] - 1)]
    count, check = slot[1], key
    for index in range(count):
        seen[index] = slot[2 + index]
        check = (check ^ seen[index]) * MIXER
    if slot[0] == check + count:
        return int(count)

    x, y, sense = end.pose[0], end.pose[1], 1.0 if end.is_start else -1.0
    here = (x, y, 0.0, 0.0)
    squares, count = view(scratch(), (MAX_SIGHTS + 1,), np.float64), 0
    for index in range(len(roadmap.gates)):
        gate = roadmap.gates[index]
        east, north = gate.x - x, gate.y - y
        square = east * east + north * north
        if count == MAX_SIGHTS and square >= squares[count - 1]:
            continue
        useful = end.covered or square < gate.near**2 or passes(gate, sense * east, sense * north, not sky.craft.radius)
        ends = (here, gate_line(gate)) if end.is_start else (gate_line(gate), here)
        if useful and in_sight(sky, ends[0], ends[1], end.heights.low, end.heights.high):
            place = count
            while place and squares[place - 1] > square:
                squares[place], seen[place] = squares[place - 1], seen[place - 1]
                place -= 1
            squares[place], seen[place], count = square, index, min(count + 1, MAX_SIGHTS)
    check = key
    for index in range(count):
        slot[2 + index] = seen[index]
        check = (check ^ seen[index]) * MIXER
    slot[0], slot[1] = check + count, count
    return int(count)


@inner
def _ramp(sky: Sky, roadmap: Roadmap, memo: Memo, end: End, gate: int) -> tuple[float, float]:
    """The cost and the time."""
    key = _mixed(_mixed(_place_key(end), bits(end.pose[3])), gate)
    slot = (key >> 32) & (RAMP_SHAPE[0] - 1)
    cost, time = memo.ramp_values[slot, 1], memo.ramp_values[slot, 2]
    if memo.ramps[slot, 0] != _mixed(_mixed(key, bits(cost)), bits(time)):
        other = gate_pose(roadmap.gates[gate])
        hop = best_hop(sky, end.pose if end.is_start else other, other if end.is_start else end.pose, end.heights)
        cost, time = hop.cost, hop.shape.time
        memo.ramp_values[slot, 1], memo.ramp_values[slot, 2] = cost, time
        memo.ramps[slot, 0] = _mixed(_mixed(key, bits(cost)), bits(time))
    return cost, time


@inner
def best_detour(sky: Sky, roadmap: Roadmap, memo: Memo, start: End, goal: End, limit: float) -> Detour:
    """The cheapest that costs less than `limit`; `first` is -1 if there is none.

    Ramps begin as straight-line bounds. The most promising pair is priced, until none is left that could win.
    """
    seen, bounds = view(scratch(), (2, MAX_SIGHTS + 1), np.int64), view(scratch(), (4, MAX_SIGHTS), np.float64)
    firsts, lasts, on, off, onward, hither = seen[0], seen[1], bounds[0], bounds[1], bounds[2], bounds[3]
    counts = _sight(sky, roadmap, memo, start, firsts), _sight(sky, roadmap, memo, goal, lasts)
    for side, ahead, behind in ((0, onward, on), (1, off, hither)):
        for index in range(counts[side]):
            gate = roadmap.gates[seen[side, index]]
            behind[index] = straight_time(sky.craft, gate.x - start.pose[0], gate.y - start.pose[1], 0.0)
            ahead[index] = straight_time(sky.craft, goal.pose[0] - gate.x, goal.pose[1] - gate.y, 0.0)

    for last in range(counts[1]):
        hither[last] += off[last]  # from here on, a bound on every detour that leaves by this gate

    best = Detour(limit, -1, -1, 0.0, 0.0, 0.0)
    while True:
        least, row, rival = best.cost - 1e-9, -1, math.inf
        for last in range(counts[1]):
            rival = min(rival, max(least, hither[last]))
            if hither[last] < least:
                least, row = hither[last], last
        if row < 0:
            return best
        costs, least, column = roadmap.cost[lasts[row]], math.inf, -1
        for first in range(counts[0]):
            if on[first] + costs[firsts[first]] < least:
                least, column = on[first] + costs[firsts[first]], first
        hither[row] = least + off[row]
        if hither[row] > rival or hither[row] >= best.cost - 1e-9:
            continue
        on[column], ramp_on = _ramp(sky, roadmap, memo, start, firsts[column])
        if on[column] < math.inf:
            off[row], ramp_off = _ramp(sky, roadmap, memo, goal, lasts[row])
            cost = on[column] + costs[firsts[column]] + off[row]
            if cost < best.cost:
                between = roadmap.time[lasts[row], firsts[column]]
                best = Detour(cost, firsts[column], lasts[row], ramp_on, between, ramp_off)
