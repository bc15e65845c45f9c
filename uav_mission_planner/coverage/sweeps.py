"""One sweep: parallel lanes over some ground."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_mission_planner.coverage.bands import NO_CROP, Profile, Runs, Spans, crossings, lines_over
from uav_mission_planner.coverage.crop import Crop, holes_of
from uav_mission_planner.coverage.lanes import Floats, Grid, Ground, edges_of, turned
from uav_mission_planner.coverage.sprayer import Sprayer

THRESHOLDS = (0.002, 0.45)  # in swaths: the least and the most crop that a band may hold where the sprayer is off
FULL = 0.75  # in swaths: a run that is ever this full of crop is flown, however short
WHOLE = 0.9  # in swaths
BRIDGE = 2.0  # in swaths
SHORTEST_LANE = 0.02  # in swaths
BISECTIONS = 7
PATCH_EFFORT = 6.0  # how many times as long it takes to spray what a sweep has missed
INSIDE_WORTH = 12.0  # the same for crop that `keep_inside` gives up for good: covering it comes before speed


class Sweep(NamedTuple):
    grid: Grid
    lanes: Floats  # sorted by line, then along it
    missed: float  # square metres
    estimate: float  # seconds, with a charge for missing too much


class Sweeper:
    """Lays lanes over a crop for one kind of aircraft."""

    def __init__(self, crop: Crop, sprayer: Sprayer, direction: float | None) -> None:
        self.direction = direction  # that the field asks for
        self.crop, self.sprayer, self.swath = crop, sprayer, sprayer.swath
        self.overhead = max(sprayer.turn_length, 4 * self.swath)  # metres that any lane costs beyond its length
        holes = holes_of(crop.field)
        around = crop.field.envelope.buffer(2 * self.swath, join_style="mitre")
        self._clear_of_holes = None if holes.is_empty else edges_of(around.difference(holes))
        self._inside = edges_of(crop.whole) if crop.keep_inside else None

    def profile(self, edges: Floats, grid: Grid) -> Profile:
        lines = lines_over(edges, grid)
        gates = self.sprayer.room.gates(grid, lines)
        if self._inside is not None:
            gates.append(Spans(*Profile(self._inside, grid).runs(self.swath - NO_CROP)[:3]))
        elif self._clear_of_holes is not None:
            gates.append(crossings(self._clear_of_holes, grid, lines))
        return Profile(edges, grid, gates)

    def runs(self, profile: Profile, threshold: float) -> Runs:
        """Those that are worth a turn, at a threshold in swaths."""
        runs = profile.runs(threshold * self.swath, BRIDGE * self.swath)
        lengths = runs.high - runs.low
        worth = (runs.peak >= FULL * self.swath) | (runs.area >= threshold * self.swath * (lengths + self.overhead))
        return runs.only(worth & (lengths >= SHORTEST_LANE * self.swath))

    def has_lane_left(self) -> bool:
        """Whether some earlier grid still has a stretch of whole lane to fly."""
        edges, own = edges_of(self.crop.left), self.crop.strips_of(self.swath)
        for grid in (replace(self.crop, strips=own) if len(own) else self.crop).earlier_grids(self.swath):
            runs = self.profile(edges, grid).runs(WHOLE * self.swath)
            if (runs.high - runs.low > self.swath * (1.5 if self.crop.keep_inside else 0.5)).any():
                return True
        return False

    def best_sweep(self, ground: Ground, direction: float, tolerance: float) -> Sweep:
        """The best of a few ways to place the lines; centred, where that is no worse."""
        edges = edges_of(ground)
        aside = turned(edges, direction)[:, 1]
        low, high = float(aside.min()), float(aside.max())
        spare = -(high - low) % self.swath
        shifts = [(self.swath - spare) / 2, -spare / 2, 0.0, -spare]
        if self._inside is not None:
            shifts += [(self.swath - spare) * share for share in (0.15, 0.85)]
        if min(spare, self.swath - spare) < NO_CROP and len(edges) == 4:
            shifts = [0.0]
        grids = [Grid(direction, low + self.swath / 2 + shift, self.swath) for shift in shifts]
        sweeps = [self._sweep(edges, ground.area, grid, tolerance) for grid in grids]
        return min(sweeps, key=lambda sweep: round(sweep.estimate, 2))

    def resumed_sweep(self, ground: Ground, tolerance: float) -> Sweep:
        """On whichever earlier grid is the quickest, counting ground that is sprayed twice as ground that is missed."""
        edges = edges_of(ground)
        sweeps = [self._sweep(edges, ground.area, grid, tolerance) for grid in self.crop.earlier_grids(self.swath)]
        charge = PATCH_EFFORT / (self.swath * self.sprayer.craft.airspeed)
        if len(sweeps) == 1:
            return sweeps[0]
        return min(
            sweeps, key=lambda sweep: sweep.estimate + charge * self.crop.sprayed_again(sweep.lanes, self.swath).sum()
        )

    def _sweep(self, edges: Floats, area: float, grid: Grid, tolerance: float) -> Sweep:
        """The least spraying that misses at most `tolerance`, or as little more as this grid allows."""
        profile = self.profile(edges, grid)
        low, high = THRESHOLDS
        runs = self.runs(profile, FULL if self._inside is not None and len(self.crop.strips) else high)
        if self._inside is None and area - runs.area.sum() > tolerance:
            runs = self.runs(profile, low)
            forced = area - runs.area.sum()
            allowed = tolerance if forced < tolerance else forced + tolerance / 4
            for _ in range(BISECTIONS):
                middle = (low + high) / 2
                trial = self.runs(profile, middle)
                low, high, runs = (middle, high, trial) if area - trial.area.sum() <= allowed else (low, middle, runs)
        missed = area - float(runs.area.sum())
        if self._inside is not None:
            charge = INSIDE_WORTH * missed / self.swath
        elif missed > tolerance:
            # Each break in a line leaves crumbs, and those past the tolerance need a turn each.
            crumbs = np.count_nonzero(np.diff(runs.line) == 0) * (1 - tolerance / missed)
            charge = PATCH_EFFORT * (missed - tolerance) / self.swath + (1 + crumbs) * self.overhead
        else:
            charge = 0.0
        estimate = self._flight_time(runs, grid.direction) + charge / self.sprayer.craft.airspeed
        return Sweep(grid, runs.lanes(grid), missed, estimate)

    def _flight_time(self, runs: Runs, direction: float) -> float:
        if not len(runs.line):
            return 0.0
        new_line = np.diff(runs.line) != 0
        gaps = np.minimum(runs.low[1:] - runs.high[:-1], self.sprayer.turn_length)[~new_line].sum()
        ends = np.array((runs.low[np.append(True, new_line)], runs.high[np.append(new_line, True)]))
        lines = ends.shape[1]
        skip = min(self.sprayer.skip, math.ceil(lines / 2))
        stagger = np.abs(ends[:, skip:] - ends[:, :-skip]) if lines > 1 else np.zeros(1)
        turning = self.sprayer.turn_lengths(stagger).mean() * lines / self.sprayer.craft.airspeed
        return float(((runs.high - runs.low).sum() + gaps) * self.sprayer.paces(np.array([direction]))[0] + turning)
