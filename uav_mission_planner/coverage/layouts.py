"""The choice among ways to lay lanes over a field."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from uav_mission_planner.coverage.crop import Crop
from uav_mission_planner.coverage.directions import (
    Cell,
    divisions,
    longest_edge,
    promising_directions,
)
from uav_mission_planner.coverage.effort import share_of
from uav_mission_planner.coverage.lanes import NO_LANES, Floats, Grid, Ground, polygons_of, sprayed_ground
from uav_mission_planner.coverage.patches import carry_on, patch_up
from uav_mission_planner.coverage.sweeps import INSIDE_WORTH, Sweeper
from uav_mission_planner.coverage.tours import Anchors, Tour, order_lanes
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.model.stop import Budget, Stop

ROUNDING = 1e-6  # of a field's area
FINALISTS = 5
ATTEMPTS = 3  # layouts tried, whatever the time, before a field is given up
TRIAL_MOVES, FINAL_MOVES = 400, 12_000  # of annealing, for each lane
MOST_MOVES = 1_000_000


class Layout(NamedTuple):
    lanes: Floats
    grids: list[Grid]
    missed: float  # square metres
    estimate: float


def best_tours(sweeper: Sweeper, anchors: Anchors, budget: Budget) -> list[Tour]:
    """Tours that each spray the crop in another layout, the best first; none if nothing is left to spray.

    InfeasibleError says why where no layout both covers enough and can be flown.
    """
    crop, sprayer = sweeper.crop, sweeper.sprayer
    layouts = _finalists(sweeper, share_of(budget, 0.45))
    trials, shortfall, blocked = share_of(budget, 0.5), None, False
    ranked: list[tuple[float, Tour]] = []
    for attempt, layout in enumerate(layouts):
        optional = attempt >= 2 or _needs_patches(crop, layout)
        if (ranked and optional and trials.fraction() >= 1) or (attempt >= ATTEMPTS and not ranked):
            break
        lanes, missed = _completed(sweeper, layout)
        if missed > crop.tolerance + ROUNDING * crop.whole.area and not crop.keep_inside:
            shortfall = min(missed, shortfall or missed)
        elif len(lanes):
            moves = min(TRIAL_MOVES, MOST_MOVES // (FINALISTS * len(lanes)))
            tour = order_lanes(sprayer, lanes, anchors, moves, share_of(trials, 1 / (len(layouts) - attempt)))
            if not tour.flyable and not ranked:
                unhurried = Budget(Stop(None, 1, budget.cancelled))
                tour = order_lanes(sprayer, tour.lanes, anchors, moves, unhurried, afresh=False)
            charge = crop.keep_inside * INSIDE_WORTH * missed / (sweeper.swath * sprayer.craft.airspeed)
            ranked += [(tour.time + charge, tour)] if tour.flyable else []
            blocked |= not tour.flyable
        elif len(crop.strips):
            return []
    if not ranked:
        raise InfeasibleError(_cause(sweeper, shortfall, blocked))
    ranked.sort(key=lambda entry: entry[0])
    best, *others = (tour for _, tour in ranked)
    if budget.fraction() < 1:
        moves = min(FINAL_MOVES, MOST_MOVES // len(best.lanes))
        polished = order_lanes(sprayer, best.lanes, anchors, moves, share_of(budget, 1), afresh=False)
        best = min(polished, best, key=lambda tour: tour.time)
    return [best] if crop.keep_inside else [best, *others]


def _finalists(sweeper: Sweeper, budget: Budget) -> list[Layout]:
    crop = sweeper.crop
    if not polygons_of(crop.left):
        return [Layout(NO_LANES, [], 0.0, 0.0)]
    if len(crop.strips):
        return _resumed(sweeper, budget)
    if sweeper.direction is not None:
        return [_swept(sweeper, [Cell(crop.left, sweeper.direction % np.pi, 0.0)])]
    layouts = sorted(_fresh(sweeper, budget), key=lambda layout: layout.estimate)
    customary = longest_edge(crop.left)  # what an operator would choose: the result must be no worse
    kept = [layout for layout in layouts[1:] if [grid.direction for grid in layout.grids] == [customary]][:1]
    return [layouts[0], *kept, *(layout for layout in layouts[1:] if not kept or layout is not kept[0])][:FINALISTS]


def _fresh(sweeper: Sweeper, budget: Budget) -> Iterator[Layout]:
    ground, single = sweeper.crop.left, share_of(budget, 0.4)
    for index, direction in enumerate(promising_directions(ground, sweeper.sprayer)):
        if index < 2 or single.fraction() < 1:
            yield _swept(sweeper, [Cell(ground, direction, 0.0)])
    yield from _in_cells(sweeper, ground, budget)


def _in_cells(sweeper: Sweeper, ground: Ground, budget: Budget) -> Iterator[Layout]:
    """The finest division first, since it promises the most."""
    for index, cells in enumerate(reversed(list(divisions(ground, sweeper.sprayer, share_of(budget, 0.85))))):
        if index == 0 or budget.fraction() < 1:
            yield _swept(sweeper, cells)


def _resumed(sweeper: Sweeper, budget: Budget) -> list[Layout]:
    """Of the layouts that keep to the earlier grids, those that spray the least twice."""
    crop, grids = sweeper.crop, sweeper.crop.earlier_grids(sweeper.swath)
    layouts = [_swept(sweeper, [Cell(crop.whole, 0.0, 0.0)])]
    if len({grid.direction for grid in grids}) > 1:
        lanes, left = carry_on(sweeper, crop.left, grids)
        layouts.append(Layout(lanes, grids, left.area, 0.0))
    if sweeper.direction is None:
        layouts += _in_cells(sweeper, crop.whole, budget)
    if len(layouts) == 1:
        return layouts
    flaws = [crop.sprayed_again(one.lanes, sweeper.swath).sum() + max(one.missed - crop.aim, 0.0) for one in layouts]
    clean = [layout for layout, flaw in zip(layouts, flaws, strict=True) if flaw <= min(flaws) + crop.aim / 4]
    return sorted(clean, key=lambda layout: layout.estimate)[:FINALISTS]


def _swept(sweeper: Sweeper, cells: list[Cell]) -> Layout:
    """Each cell is swept where the lanes of those before it have not reached; if it is begun, on an earlier grid."""
    crop = sweeper.crop
    lanes, grids, missed, estimate = NO_LANES, [], 0.0, 0.0
    middles = (crop.strips[:, :2] + crop.strips[:, 2:4]) / 2
    for cell in cells:
        ground = cell.ground.intersection(crop.left) if len(middles) else cell.ground
        ground = ground.difference(sprayed_ground(lanes, sweeper.swath)) if len(lanes) else ground
        if not polygons_of(ground):
            continue
        tolerance = crop.aim * cell.ground.area / crop.whole.area
        if len(middles) and (len(cells) == 1 or shapely.contains_xy(cell.ground, *middles.T).any()):
            sweep = sweeper.resumed_sweep(ground, tolerance)
        else:
            sweep = sweeper.best_sweep(ground, cell.direction, tolerance)
        lanes = np.vstack((lanes, sweep.lanes))
        grids.append(sweep.grid)
        missed, estimate = missed + sweep.missed, estimate + sweep.estimate
    return Layout(lanes, grids, missed, estimate)


def _needs_patches(crop: Crop, layout: Layout) -> bool:
    return not crop.keep_inside and layout.missed > crop.aim + ROUNDING * crop.whole.area


def _completed(sweeper: Sweeper, layout: Layout) -> tuple[Floats, float]:
    crop = sweeper.crop
    if not _needs_patches(crop, layout):
        return layout.lanes, layout.missed
    missed = crop.left.difference(sprayed_ground(layout.lanes, sweeper.swath))
    patches, left = patch_up(sweeper, missed, crop.aim, layout.grids[0].direction)
    return np.vstack((layout.lanes, patches)), left


def _cause(sweeper: Sweeper, shortfall: float | None, blocked: bool) -> str:
    room = sweeper.sprayer.room
    if shortfall is not None:
        share = 1 - shortfall / sweeper.crop.whole.area
        obstacle = "from outside its holes" if room.is_open else f"with the room to turn near {room.nearest_zones}"
        return f"only {share:.2%} of it can be sprayed {obstacle}, which is less than spraying.coverage"
    if blocked or not room.is_open:
        return f"no way was found to it and along its lanes that keeps to {room.nearest_zones}"
    return f"a swath of {sweeper.swath:g} m does not fit inside it"
