"""Where lanes may run, given keep-outs and a fence.

A fixed wing may begin or end a lane only where a whole turning circle fits on one side of it. Where none does, it flies
straight on with the sprayer off until one fits; where it cannot, the lane is cut short.
"""

import numpy as np
import shapely

from uav_mission_planner.coverage.bands import Spans, crossings
from uav_mission_planner.coverage.lanes import Floats, Grid, Ground, courses_of, edges_of

ROUGHNESS = 0.004  # of a turning circle's radius: how coarsely the places for its centre are drawn, on the safe side
LEAD_SPARE = 1e-3  # metres


class Room:
    """The sky near one field, for aircraft whose tightest circle on the ground has the radius `circle`."""

    def __init__(self, closed: list[tuple[str, Ground]], around: Ground, circle: float, run_in: float) -> None:
        self._circle, self._run_in = circle, run_in
        reach = 6 * circle + run_in + 1
        near = shapely.box(*(np.array(around.bounds) + reach * np.array((-1, -1, 1, 1))))
        self._closed, self._around = closed, around
        in_the_way = [ground for _, ground in closed if ground.intersects(near)]
        self.is_open = not in_the_way
        if in_the_way:
            free = near.difference(shapely.union_all(in_the_way))
            self._centres = free.buffer(-circle * (1 + 2 * ROUGHNESS)).simplify(circle * ROUGHNESS) if circle else free
            self._free_edges, self._centre_edges = edges_of(free), edges_of(self._centres)
            shapely.prepare(self._centres)

    @property
    def nearest_zones(self) -> str:
        """For messages."""
        nearest = sorted(self._closed, key=lambda zone: zone[1].distance(self._around))
        return ", ".join(repr(name) for name, _ in nearest[:3])

    def gates(self, grid: Grid, lines: range) -> list[Spans]:
        """The stretches of a grid's lines that can be entered and left in both directions."""
        if self.is_open:
            return []
        free = crossings(self._free_edges, grid, lines)
        low, high = free.low, free.high
        if self._circle:
            low, high = np.full(len(low), np.inf), np.full(len(low), -np.inf)
            for side in (-self._circle, self._circle):
                turns = crossings(self._centre_edges, grid._replace(offset=grid.offset + side), lines)
                # Complex numbers sort by their real part and then their imaginary part: by line, then along it.
                holder = np.searchsorted(free.line + 1j * free.low, turns.line + 0.5j * (turns.low + turns.high)) - 1
                np.minimum.at(low, holder, turns.low)
                np.maximum.at(high, holder, turns.high)
        low, high = low + self._run_in + LEAD_SPARE, high - self._run_in - LEAD_SPARE
        usable = low < high
        return [Spans(free.line[usable], low[usable], high[usable])]

    def lead_out(self, lanes: Floats, least: float = 0.0) -> Floats:
        """How far past the end of each lane, and at `least` how far, the aircraft flies before it may turn."""
        leads = np.full(len(lanes), least)
        if self.is_open or not self._circle:
            return leads
        courses = courses_of(lanes)
        along = np.column_stack((np.cos(courses), np.sin(courses)))
        left = along[:, ::-1] * (-self._circle, self._circle)
        centres = lanes[:, 2:] + least * along + np.array((left, -left))
        for lane in np.flatnonzero(~shapely.contains_xy(self._centres, centres[..., 0], centres[..., 1]).any(axis=0)):
            ahead = along[lane] * self._centres.length
            rays = shapely.linestrings(np.stack((centres[:, lane], centres[:, lane] + ahead), axis=1))
            distances = shapely.distance(shapely.points(centres[:, lane]), shapely.intersection(rays, self._centres))
            leads[lane] += np.nan_to_num(np.fmin(*distances))
        return leads
