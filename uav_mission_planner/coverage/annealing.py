"""Simulated annealing of the order and direction of lanes.

Node 2k is lane k as it is stored, and 2k + 1 the same lane flown backwards. The last two nodes both stand for where
the aircraft comes from and goes to; a tour begins and ends with the first of them. In wind a stretch of the tour takes
another time backwards, so running totals are kept for both directions, and any move is priced in constant time.
"""

import math
from typing import NamedTuple

import numpy as np

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.coverage.lanes import Floats, Indices
from uav_mission_planner.flight.craft import Craft, straight_time
from uav_mission_planner.flight.pricing import call_price

BLOCKED = 1e7  # seconds charged for a lane change that cannot be flown

Piece = tuple[int, int, bool]  # of a tour: from a place, up to another, and whether it is flown backwards


class Network(NamedTuple):
    craft: Craft
    price_function: int
    price_data: int
    entries: Floats  # the pose at which each node begins; where x is NaN, the tour may end anywhere
    exits: Floats
    passes: Floats  # the time from each node's entry to its exit
    links: Floats  # the time from a node's exit to the next one's exit; NaN until it is needed
    successors: Indices  # for each node, those that are the quickest to reach; -1 until they are needed


class Tour(NamedTuple):
    nodes: Indices
    places: Indices  # of each lane in `nodes`
    totals: Floats  # the time up to each place: row 0 as flown, row 1 with each link flown backwards
    spare: Indices


@inlined
def _least_change(network: Network, node: int, following: int) -> float:
    east = network.entries[following, 0] - network.exits[node, 0]
    north = network.entries[following, 1] - network.exits[node, 1]
    return 0.0 if math.isnan(east) else straight_time(network.craft, east, north, 0.0)


@inner
def _price_link(network: Network, node: int, following: int) -> float:
    leaves, enters = network.exits, network.entries
    start = (leaves[node, 0], leaves[node, 1], leaves[node, 2], leaves[node, 3])
    goal = (enters[following, 0], enters[following, 1], enters[following, 2], enters[following, 3])
    change = 0.0
    if not math.isnan(start[0] + goal[0]):
        change = min(call_price(network.price_function, network.price_data, start, goal, 0), BLOCKED)
    network.links[node, following] = change + network.passes[following]
    return float(network.links[node, following])


@inlined
def _link(network: Network, node: int, following: int, exact: bool) -> float:
    """Unless it must be `exact`, a link that is not priced yet gives a lower bound."""
    known = float(network.links[node, following])
    if not math.isnan(known):
        return known
    if exact:
        return _price_link(network, node, following)
    return _least_change(network, node, following) + float(network.passes[following])


@inner
def _find_successors(network: Network, node: int, times: Floats) -> None:
    """An insertion sort, from the lanes stored next to this one outwards, so that most links need no price."""
    row, lanes = network.successors[node], len(network.passes) // 2 - 1
    for slot in range(len(row)):
        row[slot], times[slot] = 2 * lanes, math.inf
    for step in range(4 * lanes + 4):
        lane = node // 2 + (step // 4 + 1) * (1 if step & 2 else -1)
        following, slot = 2 * lane + (step & 1), len(row) - 1
        if not 0 <= lane < lanes or _least_change(network, node, following) >= times[slot]:
            continue
        time = _link(network, node, following, True) - network.passes[following]
        if time < times[slot]:
            while slot > 0 and times[slot - 1] > time:
                row[slot], times[slot] = row[slot - 1], times[slot - 1]
                slot -= 1
            row[slot], times[slot] = following, time


@inlined
def _any_successor(network: Network, node: int, times: Floats) -> int:
    if network.successors[node, 0] < 0:
        _find_successors(network, node, times)
    return int(network.successors[node, int(np.random.random() ** 2 * len(times))])


@kernel
def nearest_neighbours(network: Network, first: int) -> Indices:
    """The tour that begins with a node and always changes to the lane that is the quickest to reach."""
    lanes = len(network.passes) // 2 - 1
    nodes, flown = np.full(lanes + 2, 2 * lanes), np.zeros(lanes, dtype=np.int64)
    nodes[1], flown[first // 2] = first, 1
    for place in range(1, lanes):
        node, best = nodes[place], math.inf
        for step in range(4 * lanes):
            lane = node // 2 + (step // 4 + 1) * (1 if step & 2 else -1)
            following = 2 * lane + (step & 1)
            if 0 <= lane < lanes and not flown[lane] and _least_change(network, node, following) < best:
                time = _link(network, node, following, True) - network.passes[following]
                if time < best:
                    nodes[place + 1], best = following, time
        flown[nodes[place + 1] // 2] = 1
    return nodes


@inner
def _recount(network: Network, tour: Tour, begin: int) -> None:
    last = len(tour.nodes) - 1
    for place in range(begin, last + 1):
        before, node = tour.nodes[place - 1], tour.nodes[place]
        tour.places[node // 2] = place
        tour.totals[0, place] = tour.totals[0, place - 1] + _link(network, before, node, True)
        backwards = _link(network, node ^ 1, before ^ 1, True) if 1 < place < last else 0.0
        tour.totals[1, place] = tour.totals[1, place - 1] + backwards


@inlined
def _time_with(network: Network, tour: Tour, begin: int, end: int, pieces: tuple[Piece, ...], exact: bool) -> float:
    """The tour's time once the places from `begin` up to `end` are replaced by `pieces`."""
    node, time = tour.nodes[begin - 1], tour.totals[0, begin - 1] + tour.totals[0, -1] - tour.totals[0, end]
    for low, high, backwards in pieces:
        if low < high:
            time += _link(network, node, tour.nodes[high - 1] ^ 1 if backwards else tour.nodes[low], exact)
            time += tour.totals[int(backwards), high - 1] - tour.totals[int(backwards), low]
            node = tour.nodes[low] ^ 1 if backwards else tour.nodes[high - 1]
    return float(time + _link(network, node, tour.nodes[end], exact))


@inner
def _rearrange(network: Network, tour: Tour, begin: int, end: int, pieces: tuple[Piece, ...]) -> None:
    place = begin
    for low, high, backwards in pieces:
        for step in range(high - low):
            tour.spare[place] = tour.nodes[high - 1 - step] ^ 1 if backwards else tour.nodes[low + step]
            place += 1
    for place in range(begin, end):
        tour.nodes[place] = tour.spare[place]
    _recount(network, tour, begin)


@inlined
def _propose(network: Network, tour: Tour, times: Floats) -> tuple[int, int, tuple[Piece, Piece, Piece]]:
    """A move that makes some node follow another to which it is near: (begin, end, pieces). It is void if end is 0."""
    last, nothing = len(tour.nodes) - 1, (0, 0, False)
    gap = 1 + int(np.random.random() * last)  # the new link leads from the place before this one
    kind, coin = np.random.random(), np.random.random() < 0.5
    if gap == 1 or kind < 0.03:
        wanted = int(np.random.random() * 2 * (last - 1))
    else:
        wanted = _any_successor(network, tour.nodes[gap - 1], times)
    place = tour.places[wanted // 2]
    turn = wanted != tour.nodes[place]
    if place == last or place == gap - 1:
        return gap, (last if gap < last else 0), ((gap, last, True), nothing, nothing)
    if kind < 0.25 and gap < last and gap != place:  # exchange two lanes
        low, high = min(gap, place), max(gap, place)
        ahead, behind = (turn, coin) if gap < place else (coin, turn)
        return low, high + 1, ((high, high + 1, ahead), (low + 1, high, False), (low, low + 1, behind))
    if turn and kind < 0.65:  # fly a stretch backwards
        low, high = (gap, place + 1) if place >= gap else (place + 1, gap)
        return low, high, ((low, high, True), nothing, nothing)
    size = 1 + int(np.random.random() * 4)  # move a stretch
    low, high = (place + 1 - size, place + 1) if turn else (place, place + size)
    if not turn and place > 1 and kind < 0.8:
        high = tour.places[_any_successor(network, tour.nodes[place - 1], times) // 2]
    if gap < low < high <= last:
        return gap, high, ((low, high, turn), (gap, low, coin and kind > 0.9), nothing)
    return low, (gap if 0 < low < high < gap else 0), ((high, gap, coin and kind > 0.9), (low, high, turn), nothing)


@kernel
def anneal(network: Network, nodes: Indices, best: Indices, record: float, moves: int, heat: float, seed: int) -> float:
    """Try moves on `nodes` at one temperature. A tour quicker than `record` goes into `best`, and sets the record."""
    np.random.seed(seed)
    size, times = len(nodes), np.empty(network.successors.shape[1])
    tour = Tour(nodes, np.empty(size - 1, dtype=np.int64), np.zeros((2, size)), np.empty(size, dtype=np.int64))
    _recount(network, tour, 1)
    for move in range(moves + 1):
        if move:
            begin, end, pieces = _propose(network, tour, times)
            if end == 0:
                continue
            limit = tour.totals[0, -1] - heat * math.log(1 - np.random.random())
            if _time_with(network, tour, begin, end, pieces, False) > limit:
                continue
            if _time_with(network, tour, begin, end, pieces, True) > limit:
                continue
            _rearrange(network, tour, begin, end, pieces)
        if tour.totals[0, -1] < record - 1e-6:
            record = tour.totals[0, -1]
            for place in range(size):
                best[place] = nodes[place]
    return record


@kernel
def leg_times(price_function: int, price_data: int, starts: Floats, goals: Floats) -> Floats:
    """The time from each row of `starts` to the same row of `goals`; infinite where there is no way."""
    times = np.empty(len(starts))
    for row in range(len(starts)):
        start = (starts[row, 0], starts[row, 1], starts[row, 2], starts[row, 3])
        goal = (goals[row, 0], goals[row, 1], goals[row, 2], goals[row, 3])
        times[row] = call_price(price_function, price_data, start, goal, 0)
    return times
