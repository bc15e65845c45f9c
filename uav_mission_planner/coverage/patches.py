"""Extra lanes for what a sweep cannot reach: beside holes, behind keep-outs, along a tight fence."""

import math

import numpy as np
import shapely

from uav_mission_planner.coverage.bands import Runs
from uav_mission_planner.coverage.directions import distinct, long_edges, longest_edge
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
from uav_mission_planner.coverage.sweeps import BRIDGE, SHORTEST_LANE, THRESHOLDS, Sweeper

MAX_ROUNDS = 80
PHASES = 8
THRESHOLD = 0.04  # in swaths
NEARLY_AS_GOOD = 0.5  # of the best lane of a round, for another to be taken with it
HOPELESS = 0.003  # of what is still needed: a piece is given up when a round gains less
PIECES_A_ROUND = 8
FAN = [math.radians(degrees) for degrees in range(0, 180, 15)]  # the directions of last resort
ALIKE = 0.01  # radians between two directions


def patch_up(sweeper: Sweeper, missed: Ground, tolerance: float, direction: float) -> tuple[Floats, float]:
    """Greedily, the lanes that cover the most for their time until at most `tolerance` is left; and what is left."""
    patches, pieces, given_up = [NO_LANES], polygons_of(missed), 0.0
    for _ in range(MAX_ROUNDS):
        areas = shapely.area(pieces)
        needed = given_up + areas.sum() - tolerance
        if needed <= 0 or not pieces or given_up > max(tolerance, 10 * areas.sum()):
            break
        pieces = [pieces[index] for index in np.argsort(-areas, kind="stable")]
        edges = edges_of(shapely.GeometryCollection(pieces[:PIECES_A_ROUND]))
        grid, runs = _best_patches(sweeper, edges, pieces[0], _directions_for(pieces[0], direction, sweeper.swath))
        if runs.area.sum() < HOPELESS * needed:
            grid, runs = _best_patches(sweeper, edges_of(pieces[0]), pieces[0], FAN)
        if runs.area.sum() < HOPELESS * needed:
            given_up += pieces.pop(0).area
            continue
        patches.append(runs.only(np.cumsum(runs.area) - runs.area < needed).lanes(grid))
        pieces = _less(pieces, sprayed_ground(patches[-1], sweeper.swath))
    return np.vstack(patches), given_up + float(shapely.area(pieces).sum())


def carry_on(sweeper: Sweeper, left: Ground, grids: list[Grid]) -> tuple[Floats, Ground]:
    """The lanes still to fly of a field that was being swept on several grids, and the ground that they leave."""
    lanes = [NO_LANES]
    for _ in range(MAX_ROUNDS):
        edges = edges_of(left)
        options = [sweeper.runs(sweeper.profile(edges, grid), THRESHOLDS[1]) for grid in grids]
        grid, runs = _best_runs(sweeper, grids, options)
        if not len(runs.line):
            break
        lanes.append(runs.only(np.lexsort((runs.low, runs.line))).lanes(grid))
        left = left.difference(sprayed_ground(lanes[-1], sweeper.swath))
    return np.vstack(lanes), left


def _less(pieces: list[shapely.Polygon], sprayed: Ground) -> list[shapely.Polygon]:
    shapely.prepare(sprayed)
    touched = shapely.intersects(sprayed, pieces).tolist()
    return [
        rest
        for piece, hit in zip(pieces, touched, strict=True)
        for rest in (polygons_of(piece.difference(sprayed)) if hit else [piece])
    ]


def _best_runs(sweeper: Sweeper, grids: list[Grid], options: list[Runs]) -> tuple[Grid, Runs]:
    """The grid with the most rewarding run, and its runs that are nearly as good and do not overlap, the best first."""
    options = [runs.only(runs.high - runs.low >= SHORTEST_LANE * sweeper.swath) for runs in options]
    yields = [runs.area / (runs.high - runs.low + sweeper.overhead) for runs in options]
    best = int(np.argmax([rewards.max(initial=0.0) for rewards in yields]))
    grid, rewards = grids[best], yields[best]
    good = (rewards >= NEARLY_AS_GOOD * rewards.max(initial=0.0)).sum()
    runs, chosen = options[best].only(np.argsort(-rewards, kind="stable")[:good]), np.ones(good, dtype=bool)
    for run in range(good if grid.phases > 1 else 0):
        if chosen[run]:
            beside = np.abs(runs.line - runs.line[run]) < grid.phases
            chosen[run + 1 :] &= ~(beside & (runs.low < runs.high[run]) & (runs.high > runs.low[run]))[run + 1 :]
    return grid, runs.only(chosen)


def _best_patches(sweeper: Sweeper, edges: Floats, piece: Ground, directions: list[float]) -> tuple[Grid, Runs]:
    """Among close lines in each direction, one of which is flush with the piece."""
    corners, swath = shapely.get_coordinates(piece), sweeper.swath
    grids = [Grid(way, float(turned(corners, way)[:, 1].min()) + 0.499 * swath, swath, PHASES) for way in directions]
    options = [sweeper.profile(edges, grid).runs(THRESHOLD * swath, BRIDGE * swath) for grid in grids]
    return _best_runs(sweeper, grids, options)


def _directions_for(piece: Ground, swept: float, swath: float) -> list[float]:
    lengthwise = longest_edge(piece.oriented_envelope)
    along_edges = long_edges(edges_of(piece.simplify(swath / 2)), 2).tolist()
    return distinct([swept, lengthwise, lengthwise + math.pi / 2, *along_edges], ALIKE)
