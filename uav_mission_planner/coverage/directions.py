"""Which sweep directions are worth trying, and where a field is better cut into cells with one each."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely

from uav_mission_planner.coverage.lanes import Floats, Ground, courses_of, edges_of, lengths_of, polygons_of, turned
from uav_mission_planner.coverage.sprayer import Sprayer
from uav_mission_planner.model.stop import Budget

COMPASS = np.radians(np.arange(0.0, 180.0, 3.0))
DISTINCT = math.radians(7)
LONG_EDGES = 4
BEST_GUESSES = 4
MAX_CUTS = 7
CORNERS_TRIED = 4
MAX_PIECES = 20  # a field in more pieces than this is swept in one direction
BREAK = 1.5  # swaths of flight that each break in a line costs in patches
LONG_HOLE = 0.25  # of the field's perimeter
LEAST_GAIN = 0.005  # of the field's time, for a cut to be made


class Cell(NamedTuple):
    ground: Ground
    direction: float
    estimate: float


def longest_edge(ground: Ground) -> float:
    """Its direction."""
    return float(long_edges(edges_of(ground), 1)[0])


def long_edges(edges: Floats, count: int) -> Floats:
    """Their directions."""
    return courses_of(edges[np.argsort(-lengths_of(edges), kind="stable")[:count]]) % math.pi


def promising_directions(ground: Ground, sprayer: Sprayer) -> list[float]:
    """The best guess, the longest edge, and then the others that may win, the likeliest first."""
    edges = edges_of(ground.simplify(sprayer.swath / 4))
    along_edges = np.concatenate((long_edges(edges, LONG_EDGES), long_edges(edges_of(ground.convex_hull), 2)))
    wind = sprayer.craft.wind_east, sprayer.craft.wind_north
    if ground.area > (1 - 1e-6) * ground.oriented_envelope.area and not any(wind):
        return distinct([longest_edge(ground), longest_edge(ground) + math.pi / 2], DISTINCT)
    across_wind = math.atan2(wind[1], wind[0]) + math.pi / 2
    every = np.concatenate((along_edges, [across_wind], COMPASS))
    ranked = every[np.argsort(_guess_times(ground, edges, every, sprayer), kind="stable")].tolist()
    guesses = distinct(ranked, DISTINCT)[:BEST_GUESSES]
    return distinct([guesses[0], longest_edge(ground), *along_edges.tolist(), *guesses, across_wind], 1e-3)


def divisions(ground: Ground, sprayer: Sprayer, budget: Budget) -> Iterator[list[Cell]]:
    """Ways to divide the ground into cells that may be quicker than one sweep, while there is time to look."""
    if budget.fraction() < 1 and (sides := _cut_along_hole(ground, sprayer)):
        yield sides
    if budget.fraction() < 1 and ground.area < 0.99 * ground.convex_hull.area:
        yield from _cut_at_corners(ground, sprayer, budget)


def _cut_at_corners(ground: Ground, sprayer: Sprayer, budget: Budget) -> Iterator[list[Cell]]:
    """Finer and finer divisions, each of which promises to be quicker than the last. The largest cell comes first."""
    whole = _cell(ground, sprayer)
    pieces = polygons_of(ground)
    if len(pieces) > MAX_PIECES:
        return
    gain = LEAST_GAIN * whole.estimate
    cells = [_cell(piece, sprayer) for piece in pieces] if len(pieces) > 1 else [whole]
    if sum(cell.estimate for cell in cells) < whole.estimate - gain:
        yield _merged(cells)
    choices = [_best_cut(cell, sprayer, budget) for cell in cells]
    for _ in range(MAX_CUTS):
        gains = [cell.estimate - sum(part.estimate for part in cut) for cell, cut in zip(cells, choices, strict=True)]
        best = int(np.argmax(gains))
        if gains[best] < gain:
            return
        parts = choices.pop(best)
        cells = [*cells[:best], *cells[best + 1 :], *parts]
        yield _merged(cells)
        choices += [_best_cut(part, sprayer, budget) for part in parts]


def _cut_along_hole(ground: Ground, sprayer: Sprayer) -> list[Cell]:
    """The two sides of a long ditch or track, which each need lines of their own beside it; else no cells."""
    holes = [ring for piece in polygons_of(ground) for ring in piece.interiors]
    longest = max(holes, key=lambda ring: ring.length, default=None)
    if longest is None or longest.length < LONG_HOLE * ground.convex_hull.length:
        return []
    box = longest.oriented_envelope
    sides = _halves(ground, shapely.get_coordinates(box.centroid)[0], longest_edge(box))
    return [_cell(shapely.MultiPolygon(pieces), sprayer) for pieces in sides if pieces]


def _halves(ground: Ground, point: Floats, direction: float) -> tuple[list[shapely.Polygon], list[shapely.Polygon]]:
    """The pieces to the left and to the right of a line."""
    reach = math.dist(ground.bounds[:2], ground.bounds[2:])
    left = shapely.Polygon(point + turned(reach * np.array(((-1, 0), (1, 0), (1, 1), (-1, 1))), -direction))
    return polygons_of(ground.intersection(left)), polygons_of(ground.difference(left))


def _guess_times(ground: Ground, edges: Floats, directions: Floats, sprayer: Sprayer) -> Floats:
    """A closed form for the time of a sweep in each direction, from how far the outline runs along and across it."""
    swath, cos, sin = sprayer.swath, np.cos(directions)[:, None], np.sin(directions)[:, None]
    east, north = (edges[:, 2:] - edges[:, :2]).T
    across = np.abs(north * cos - east * sin)
    slant = (np.abs(east * cos + north * sin) * np.minimum(across / swath, 1)).sum(axis=1)
    lines = np.ptp(edges[:, 1] * cos - edges[:, 0] * sin, axis=1) / swath + 0.5
    runs = np.maximum(across.sum(axis=1) / (2 * swath), lines)
    turn = sprayer.turn_lengths(np.minimum(sprayer.skip, lines / 2) * slant / (2 * runs))
    gaps = np.minimum((runs - lines) * turn, (ground.convex_hull.area - ground.area) / swath)
    gaps += (runs - lines) * BREAK * swath
    spraying = (ground.area / swath + slant / 4) * sprayer.paces(directions)
    return np.asarray(spraying + (lines * turn + gaps) / sprayer.craft.airspeed)


def _cell(ground: Ground, sprayer: Sprayer) -> Cell:
    edges = edges_of(ground.simplify(sprayer.swath / 4))
    directions = np.concatenate((long_edges(edges, 2 * LONG_EDGES), COMPASS))
    times = _guess_times(ground, edges, directions, sprayer)
    return Cell(ground, float(directions[times.argmin()]), float(times.min()))


def _best_cut(cell: Cell, sprayer: Sprayer, budget: Budget) -> list[Cell]:
    """Tries straight cuts through inward corners. No cut is the cell alone."""
    best = [cell]
    for corner, direction in _inward_corners(cell.ground, sprayer.swath):
        if budget.fraction() >= 1:
            break
        pieces = sorted(chain(*_halves(cell.ground, corner, direction)), key=lambda piece: -piece.area)
        if 1 < len(pieces) <= MAX_PIECES:
            # Crumbs that the cut shaves off a ragged edge go back to the large piece that they came from.
            large: list[Ground] = [piece for piece in pieces if piece.area > 0.03 * cell.ground.area]
            for crumb in pieces[len(large) :]:
                nearest = int(shapely.distance(crumb, large).argmin())
                large[nearest] = large[nearest].union(crumb)
            parts = [_cell(piece, sprayer) for piece in large]
            best = min(best, parts, key=lambda cells: sum(part.estimate for part in cells))
    return best


def _inward_corners(ground: Ground, swath: float) -> Iterator[tuple[Floats, float]]:
    """The deepest ones, each with the directions of its two edges and of the line that halves it."""
    outline = max(polygons_of(ground.simplify(swath / 2)), key=lambda piece: piece.area).exterior
    edges = edges_of(shapely.Polygon(outline))
    points = shapely.get_coordinates(outline)[:-1]
    depths = shapely.distance(shapely.points(points), outline.convex_hull.boundary)
    for point in points[np.argsort(-depths, kind="stable")[: min(CORNERS_TRIED, int((depths > swath / 2).sum()))]]:
        meeting = (edges[:, :2] == point).all(axis=1) | (edges[:, 2:] == point).all(axis=1)
        along = courses_of(edges[meeting])
        across = math.atan2(np.sin(along).sum(), np.cos(along).sum()) + math.pi / 2
        yield from ((point, direction) for direction in (*along.tolist(), across))


def _merged(cells: list[Cell]) -> list[Cell]:
    """Cells swept the same way become one, so that lanes run on across the cut."""
    merged: list[Cell] = []
    for cell in sorted(cells, key=lambda cell: -cell.ground.area):
        for index, other in enumerate(merged):
            if _apart(cell.direction, other.direction) < DISTINCT / 4:
                merged[index] = Cell(other.ground.union(cell.ground), other.direction, other.estimate + cell.estimate)
                break
        else:
            merged.append(cell)
    return merged


def _apart(one: float, other: float) -> float:
    return abs(math.remainder(one - other, math.pi))


def distinct(directions: list[float], least: float) -> list[float]:
    """Without those that are within `least` of an earlier one."""
    kept: list[float] = []
    for direction in directions:
        if all(_apart(direction, other) >= least for other in kept):
            kept.append(direction % math.pi)
    return kept
