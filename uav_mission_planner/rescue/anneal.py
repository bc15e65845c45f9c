"""Simulated annealing over groups, their members, their points and the courses over them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.rescue.value import COURSES, DELIVERY, Problem, group_value


class Groups(NamedTuple):
    """One row for each group. The last is the pool of what is in none. A move works on a copy of two rows."""

    stops: NDArray[np.int64]
    counts: NDArray[np.int64]
    members: NDArray[np.int64]
    values: NDArray[np.float64]


def empty_groups(rows: int, problem: Problem) -> Groups:
    stops, members = (np.zeros((rows, len(columns)), np.int64) for columns in (problem.points, problem.kinds))
    return Groups(stops, np.zeros(rows, np.int64), members, np.zeros(rows))


@inlined
def _below(limit: int) -> int:
    return int(np.random.random() * limit)


@inner
def _copy_row(source: Groups, row: int, target: Groups, to: int) -> None:
    for index in range(source.counts[row]):
        target.stops[to, index] = source.stops[row, index]
    for kind in range(source.members.shape[1]):
        target.members[to, kind] = source.members[row, kind]
    target.counts[to], target.values[to] = source.counts[row], source.values[row]


@inlined
def _turned(stop: int, steps: int) -> int:
    return stop - stop % COURSES + (stop + steps) % COURSES


@inner
def _reverse(stops: NDArray[np.int64], first: int, end: int) -> None:
    for offset in range((end - first + 1) // 2):
        left, right = first + offset, end - 1 - offset
        stops[left], stops[right] = _turned(stops[right], COURSES // 2), _turned(stops[left], COURSES // 2)


@inner
def _aim(problem: Problem, pair: Groups, row: int, place: int) -> None:
    """Set a stop's course between the bearings in and out."""
    stops, base = pair.stops[row], problem.kinds[0]
    if 0 <= place < pair.counts[row]:
        here, east, north = problem.points[stops[place] // COURSES], 0.0, 0.0
        for side, pose in ((-1, base.start), (1, base.end)):
            x, y = pose[0], pose[1]
            if 0 <= place + side < pair.counts[row]:
                x, y = (
                    problem.points[stops[place + side] // COURSES].x,
                    problem.points[stops[place + side] // COURSES].y,
                )
            scale = side / (math.hypot(x - here.x, y - here.y) + 1e-9)
            east, north = east + scale * (x - here.x), north + scale * (y - here.y)
        stops[place] = _turned(stops[place], round(math.atan2(north, east) / math.tau * COURSES) - stops[place])


@inner
def _transfer(pair: Groups, source: int, first: int, length: int, place: int) -> None:
    """Move a string of stops to a place in the other row."""
    giver, taker = pair.stops[source], pair.stops[1 - source]
    for index in range(pair.counts[1 - source] - 1, place - 1, -1):
        taker[index + length] = taker[index]
    for index in range(length):
        taker[place + index] = giver[first + index]
    for index in range(first + length, pair.counts[source]):
        giver[index - length] = giver[index]
    pair.counts[source] -= length
    pair.counts[1 - source] += length


@inner
def _place_near(problem: Problem, pair: Groups, row: int, stop: int) -> int:
    """Anywhere, or beside a stop that is near."""
    place, least, point = _below(pair.counts[row] + 1), math.inf, problem.points[stop // COURSES]
    for index in range(pair.counts[row] if _below(2) else 0):
        other = problem.points[pair.stops[row, index] // COURSES]
        square = ((other.x - point.x) ** 2 + (other.y - point.y) ** 2) * (0.2 + np.random.random())
        if 0 < square < least:
            place, least = index + _below(2), square
    return place


@inner
def _send_member(problem: Problem, pair: Groups, source: int, delivers: bool) -> None:
    """Move one aircraft, of any kind or of one that delivers, to the other row."""
    kinds = len(problem.kinds)
    offset = _below(kinds)
    for step in range(kinds):
        kind = (offset + step) % kinds
        if pair.members[source, kind] and (problem.kinds[kind].role == DELIVERY or not delivers):
            pair.members[source, kind] -= 1
            pair.members[1 - source, kind] += 1
            return


@inner
def _send_share(pair: Groups, share: float) -> None:
    """Move about this share of each kind from the first row to the second."""
    for kind in range(pair.members.shape[1]):
        sent = min(int(share * pair.members[0, kind] + np.random.random()), pair.members[0, kind])
        pair.members[0, kind] -= sent
        pair.members[1, kind] += sent


@inner
def _change_within(problem: Problem, pair: Groups) -> None:
    count = pair.counts[0]
    first, kind = _below(count), _below(4)
    if kind == 0 and problem.kinds[_below(len(problem.kinds))].turns:
        pair.stops[0, first] = _turned(pair.stops[0, first], _below(COURSES) if _below(2) else 2 * _below(2) - 1)
        return
    place = _place_near(problem, pair, 0, pair.stops[0, first])
    if kind < 2:
        first, end = min(first + _below(2), place), max(first + _below(2), place)
        _reverse(pair.stops[0], first, end)
    else:
        pair.counts[1], length = 0, 1 + _below(min(3, count - first))
        _transfer(pair, 0, first, length, 0)
        _reverse(pair.stops[1], 0, length * _below(2))
        first = place if place <= first else max(place - length, first)
        end = first + length
        _transfer(pair, 1, 0, length, first)
    for place in (first - 1, first, end - 1, end):
        _aim(problem, pair, 0, place if _below(4) else -1)


@inner
def _change_between(problem: Problem, pair: Groups) -> None:
    count, kind = pair.counts[0], _below(8)
    if kind < 3 or count == 0:
        _send_member(problem, pair, 0, False)
        if kind:
            _send_member(problem, pair, 1, False)
        return
    first, was_empty = _below(count), pair.counts[1] == 0
    length = 1 + _below(count - first) if _below(2) else count - first if _below(2) else 1
    place = _place_near(problem, pair, 1, pair.stops[0, first])
    returned = _below(pair.counts[1] - place + 1) if kind < 5 else 0
    _reverse(pair.stops[0], first, first + length * _below(2))
    _transfer(pair, 0, first, length, place)
    _transfer(pair, 1, place + length, returned, first)
    for row, index in ((0, first - 1), (0, first), (1, place - 1), (1, place), (1, place + length - 1)):
        _aim(problem, pair, row, index if _below(4) else -1)
    if was_empty or pair.counts[0] == 0 or not _below(4):  # aircraft follow the work
        _send_share(pair, np.random.random() if _below(2) else max(length - returned, 0) / count)
        if was_empty and _below(2):
            _send_member(problem, pair, 0, True)


@kernel
def anneal(problem: Problem, groups: Groups, best: Groups, pair: Groups, moves: int, heat: float, seed: int) -> None:
    """Try moves at one temperature, and keep the best groups seen in `best`."""
    np.random.seed(seed)
    pool = len(groups.counts) - 1
    for row in range(pool):
        groups.values[row] = group_value(problem, groups.stops[row], groups.counts[row], groups.members[row])
    total, record = groups.values.sum(), best.values.sum()
    for move in range(moves + 1):
        if total > record + 1e-12 * abs(record):
            record = total
            for row in range(pool + 1):
                _copy_row(groups, row, best, row)
        rows = _pick(groups, 8), _pick(groups, _below(8))
        within = rows[0] == rows[1] or not _below(3)
        if move == moves or (within and (rows[0] == pool or groups.counts[rows[0]] == 0)):
            continue
        for side in range(2 - within):
            _copy_row(groups, rows[side], pair, side)
        founding = -1
        if within:
            _change_within(problem, pair)
        elif max(rows) < pool and pair.counts[1] == 0 and groups.counts[pool] and _below(2):
            # A new group takes its point from the pool, and aircraft from another.
            founding = _below(groups.counts[pool])
            pair.stops[1, 0], pair.counts[1] = groups.stops[pool, founding], 1
            _aim(problem, pair, 1, 0)
            _send_share(pair, np.random.random())
            _send_member(problem, pair, 0, True)
        else:
            _change_between(problem, pair)
        gain = 0.0
        for side in range(2 - within):
            if rows[side] != pool and gain > -math.inf:
                pair.values[side] = group_value(problem, pair.stops[side], pair.counts[side], pair.members[side])
                gain += pair.values[side] - groups.values[rows[side]]
        if gain >= heat * math.log(1 - np.random.random()):
            total += gain
            if founding >= 0:
                groups.counts[pool] -= 1
                groups.stops[pool, founding] = groups.stops[pool, groups.counts[pool]]
            for side in range(2 - within):
                _copy_row(pair, side, groups, rows[side])
            for row in rows:
                if row != pool and groups.counts[row] == 0:
                    _disband(groups, row)


@inner
def _pick(groups: Groups, retries: int) -> int:
    """A row; the more retries, the likelier the pool or a group that flies."""
    row = _below(len(groups.counts))
    for _ in range(retries * (1 + len(groups.counts) // 8)):
        if groups.counts[row] or row == len(groups.counts) - 1:
            break
        row = _below(len(groups.counts))
    return row


@inner
def _disband(groups: Groups, row: int) -> None:
    for kind in range(groups.members.shape[1]):
        groups.members[-1, kind] += groups.members[row, kind]
        groups.members[row, kind] = 0
