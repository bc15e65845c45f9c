"""Extra lanes for what a sweep cannot reach: beside holes, behind keep-outs, along a tight fence."""

import math

import numpy as np
import shapely

from uav_mission_planner.coverage.bands import Runs
from uav_mission_planner.coverage.directions import long_edges
from uav_mission_planner.coverage.lanes import (
    NO_LANES,
    Floats,
    Grid,
    Ground,
    edges_of,
    polygons_of,
    sprayed_ground,
    turned,
)
from uav_mission_planner.coverage.sweeps import THRESHOLDS, Sweeper

MAX_ROUNDS = 60
THRESHOLD = 0.04  # in swaths
NEARLY_AS_GOOD = 0.6  # of the best lane of a round, for another to be taken with it
HOPELESS = 0.004  # of what is still needed: a round that gains less ends the attempt
PIECES_TRIED = 8


def patch_up(sweeper: Sweeper, missed: Ground, tolerance: float, grids: list[Grid]) -> tuple[Floats, float]:
    """Greedily, the lanes that cover the most for their time until at most `tolerance` is left; and what is left."""
    patches = [NO_LANES]
    hopeless: Ground = shapely.Polygon()
    for _ in range(MAX_ROUNDS):
        needed = missed.area - tolerance
        pieces = sorted(polygons_of(missed), key=lambda piece: -piece.area)
        pieces = [piece for piece in pieces[:PIECES_TRIED] if not hopeless.covers(piece)]
        if needed <= 0 or not pieces:
            break
        options = grids + _grids_over(pieces[0], [grid.direction for grid in grids[:1]], sweeper.swath)
        grid, runs = _best_runs(sweeper, edges_of(missed), options, THRESHOLD)
        if runs.area.sum() < HOPELESS * needed:
            hopeless = hopeless.union(pieces[0].buffer(sweeper.swath / 100))
            continue
        patches.append(runs.only(np.cumsum(runs.area) - runs.area < needed).lanes(grid))
        missed = missed.difference(sprayed_ground(patches[-1], sweeper.swath))
    return np.vstack(patches), missed.area


def carry_on(sweeper: Sweeper, left: Ground, grids: list[Grid]) -> tuple[Floats, Ground]:
    """The lanes still to fly of a field that was being swept on several grids, and the ground that they leave."""
    lanes = [NO_LANES]
    for _ in range(MAX_ROUNDS):
        grid, runs = _best_runs(sweeper, edges_of(left), grids, THRESHOLDS[1])
        if not len(runs.line):
            break
        lanes.append(runs.only(np.lexsort((runs.low, runs.line))).lanes(grid))
        left = left.difference(sprayed_ground(lanes[-1], sweeper.swath))
    return np.vstack(lanes), left


def _best_runs(sweeper: Sweeper, edges: Floats, grids: list[Grid], threshold: float) -> tuple[Grid, Runs]:
    """The grid with the most rewarding run, and its runs that are nearly as good, the best first."""
    options = []
    for grid in grids:
        runs = sweeper.runs(sweeper.profile(edges, grid), threshold, free=threshold == THRESHOLD)
        yields = runs.area / (runs.high - runs.low + sweeper.overhead)
        best = yields.max(initial=0.0)
        options.append((best, grid, runs.only(np.argsort(-yields)[: (yields >= NEARLY_AS_GOOD * best).sum()])))
    _, grid, runs = max(options, key=lambda option: option[0])
    return grid, runs


def _grids_over(piece: Ground, directions: list[float], swath: float) -> list[Grid]:
    """Lines over the middle of a piece, or just inside or outside either side: one may clear what blocked the rest."""
    edges = edges_of(piece)
    lengthwise = float(long_edges(edges_of(piece.oriented_envelope), 1)[0])
    along_edges = long_edges(edges_of(piece.simplify(swath / 2)), 2).tolist()
    grids = []
    for direction in (*directions, lengthwise, lengthwise + math.pi / 2, *along_edges):
        aside = turned(edges, direction)[:, 1]
        low, high = float(aside.min()), float(aside.max())
        offsets = ((low + high) / 2, low + swath / 2, high - swath / 2, low - swath / 50, high + swath / 50)
        grids += [Grid(direction, offset, swath) for offset in offsets]
    return grids
