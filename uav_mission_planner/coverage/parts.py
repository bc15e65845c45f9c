"""Cutting a tour into parts that each fit a sortie, and that a fleet can share."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from uav_mission_planner.coverage.lanes import Floats, Indices, lengths_of
from uav_mission_planner.coverage.sorties import Sortie
from uav_mission_planner.errors import InfeasibleError

MAX_PARTS = 2000  # of one field
STEPS = 32  # places in each sortie's worth of lanes at which one may be broken off
MOST_STEPS = 8000
SHORTEST_STUB = 0.5  # metres
TANK_ROUNDING = 1e-12
BISECTIONS = 14


@dataclass(frozen=True)
class Sharing:
    """How finely to cut, beyond what a sortie demands."""

    multiple: int = 1  # the count of sorties is rounded up to a multiple of this
    least: int = 1  # pieces in all


class _Steps:
    """A tour's lanes in short steps, with running totals from which any stretch of it is timed as a sortie."""

    def __init__(self, lanes: Floats, sortie: Sortie, step: float) -> None:
        self.sortie = sortie
        self.steps, self.lane = _divided(lanes, step)
        passes = sortie.sprayer.passes(self.steps)
        changes = np.flatnonzero(np.diff(self.lane))
        between = np.zeros(len(self.steps))
        turns = sortie.sprayer.leg_times(passes.exits[changes], passes.entries[changes + 1])
        if not np.isfinite(turns).all():
            raise InfeasibleError("no vehicle can make all the turns between its lanes")
        between[changes + 1] = passes.lead_out[changes] + turns + passes.lead_in[changes + 1]
        clock = np.cumsum(between + passes.spraying)
        out, back = sortie.transits(passes)
        # Column k is the cut before step k. Rows: metres sprayed, time at work, and time in the air.
        metres = np.cumsum(lengths_of(self.steps))
        begins = clock - passes.spraying - passes.lead_in
        self.opening = np.column_stack((np.array((metres - lengths_of(self.steps), begins, begins - out)), np.zeros(3)))
        self.closing = np.column_stack(
            (np.zeros(3), np.array((metres, clock + passes.lead_out, clock + passes.lead_out + back)))
        )
        reachable = np.isfinite(self.opening[2]) & np.isfinite(self.closing[2])
        self.anywhere = np.flatnonzero(reachable)
        self.lane_ends = np.intersect1d(self.anywhere, np.concatenate(([0], changes + 1, [len(self.steps)])))

    def cuts(self, places: Indices, flight: float, most: int = MAX_PARTS) -> Indices | None:
        """Each part as long as it can be; None if that takes more than `most`."""
        if len(places) < 2 or places[0] != 0 or places[-1] != len(self.steps):
            return None
        limits = (self.sortie.tank_metres * (1 + TANK_ROUNDING), self.sortie.window, flight)
        closing = self.closing[:, places]
        closing[:, 0] = -np.inf
        furthest = np.min(
            [
                np.searchsorted(np.maximum.accumulate(ends), begins + limit, side="right") - 1
                for begins, ends, limit in zip(self.opening[:, places], closing, limits, strict=True)
            ],
            axis=0,
        ).tolist()
        chosen = [0]
        while chosen[-1] < len(places) - 1:
            if furthest[chosen[-1]] <= chosen[-1] or len(chosen) > most:
                return None
            chosen.append(furthest[chosen[-1]])
        return places[chosen]

    def lanes_between(self, first: int, stop: int) -> Floats:
        begins = first + np.flatnonzero(np.diff(self.lane[first:stop], prepend=-1))
        return np.hstack((self.steps[begins, :2], self.steps[np.append(begins[1:], stop) - 1, 2:]))


def cut_tour(lanes: Floats, sortie: Sortie, sharing: Sharing, in_progress: list[int]) -> list[Floats]:
    """Parts in the tour's order, so that flying one after the other loses nothing.

    A lane is broken off only where that saves a sortie. Each lane `in_progress` is made a part of its own.
    """
    metres = float(lengths_of(lanes).sum())
    if metres > MAX_PARTS * sortie.metres:
        raise InfeasibleError(f"it needs more than the limit of {MAX_PARTS} sorties")
    step = max(sortie.metres / STEPS, min(metres / MOST_STEPS, sortie.metres / 4))
    if math.isfinite(sortie.tank_metres):  # so that a tank can be emptied to the last drop
        step = sortie.tank_metres / math.ceil(sortie.tank_metres / step - 1e-6)
    steps = _Steps(lanes, sortie, step)
    fewest = steps.cuts(steps.anywhere, sortie.flight)
    if fewest is None:
        raise InfeasibleError("some of it is beyond the endurance of every vehicle")
    count = math.ceil((len(fewest) - 1) / sharing.multiple) * sharing.multiple
    places = steps.anywhere if steps.cuts(steps.lane_ends, sortie.flight, count) is None else steps.lane_ends
    cuts = _balanced(steps, places, count)

    pieces = math.ceil(sharing.least / (len(cuts) - 1))
    finer = steps.lane_ends if len(steps.lane_ends) > pieces * (len(cuts) - 1) else steps.anywhere
    clock = steps.closing[1]
    wanted = np.concatenate(
        [np.linspace(clock[first], clock[stop], pieces + 1)[1:-1] for first, stop in pairwise(cuts)]
    )
    nearest = np.searchsorted((clock[finer][1:] + clock[finer][:-1]) / 2, wanted)
    around = np.searchsorted(steps.lane, [lane + side for lane in in_progress for side in (0, 1)])
    cuts = np.unique(np.concatenate((cuts, finer[nearest], np.intersect1d(around, steps.anywhere))))
    return [steps.lanes_between(first, stop) for first, stop in pairwise(cuts.tolist())]


def _balanced(steps: _Steps, places: Indices, count: int) -> Indices:
    """At most `count` parts, the longest of them as short as it can be."""
    best = steps.cuts(places, steps.sortie.flight, count)
    assert best is not None
    low, high = 0.0, float((steps.closing[2, best[1:]] - steps.opening[2, best[:-1]]).max())
    for _ in range(BISECTIONS if count > 1 else 0):
        middle = (low + high) / 2
        trial = steps.cuts(places, middle, count)
        low, high, best = (middle, high, best) if trial is None else (low, middle, trial)
    return best


def _divided(lanes: Floats, step: float) -> tuple[Floats, Indices]:
    """The lanes cut at every multiple of `step` along their total length, and the lane of each piece."""
    lengths = lengths_of(lanes)
    ends = np.cumsum(lengths)
    marks = np.arange(step, ends[-1], step) if step < ends[-1] else np.empty(0)
    lane = np.searchsorted(ends, marks)
    stub = min(SHORTEST_STUB, step / 4)
    clear = (ends[lane] - marks > stub) & (marks - (ends - lengths)[lane] > stub)
    lane = np.concatenate((np.arange(len(lanes)), lane[clear]))
    shares = np.concatenate((np.zeros(len(lanes)), marks[clear] - (ends - lengths)[lane[len(lanes) :]])) / lengths[lane]
    order = np.lexsort((shares, lane))
    lane, shares = lane[order], shares[order]
    starts = lanes[lane, :2] + shares[:, None] * (lanes[lane, 2:] - lanes[lane, :2])
    last = np.diff(lane, append=-1) != 0
    return np.hstack((starts, np.where(last[:, None], lanes[lane, 2:], np.roll(starts, -1, axis=0)))), lane
