"""Where along each line of a grid the sprayer is on.

A line sprays a band one swath wide. How much of that width is crop is an exact, piecewise linear function of the
position along the line: the band's profile. Spraying wherever the profile is above a threshold wastes the least for
the crop that it leaves.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import kernel
from uav_mission_planner.coverage.lanes import Floats, Grid, Indices, turned

STEP_WIDTH = 1e-6  # metres over which an edge square to the lanes raises the profile
NO_CROP = 1e-3  # metres of profile that are only rounding


class Spans(NamedTuple):
    """Stretches of a grid's lines, sorted by line and then along it."""

    line: Floats
    low: Floats
    high: Floats


class Runs(NamedTuple):
    """Spans to spray, each with the crop that it covers and the widest that its profile gets."""

    line: Floats
    low: Floats
    high: Floats
    area: Floats
    peak: Floats

    def only(self, chosen: NDArray[Any]) -> "Runs":
        return Runs(*(column[chosen] for column in self))

    def lanes(self, grid: Grid) -> Floats:
        aside = grid.offset + self.line * grid.pitch
        low, high = self.low + STEP_WIDTH, self.high - STEP_WIDTH  # else a field of one tank could need a drop more
        return turned(np.column_stack((low, aside, high, aside)), -grid.direction)


class Profile:
    """The profiles of all the bands over some ground. The sprayer may be on only inside every one of `gates`."""

    def __init__(self, edges: Floats, grid: Grid, gates: Sequence[Spans] = ()) -> None:
        events = [_ramps(edges, grid)]
        for gate in gates:
            zeros = np.zeros(len(gate.line))
            events += [
                np.array((gate.line, gate.low, zeros, zeros + 1)),
                np.array((gate.line, gate.high, zeros, zeros - 1)),
            ]
        table = np.hstack(events)
        self._events = np.ascontiguousarray(table[:, np.lexsort((table[1], table[0]))].T)
        self._gates = len(gates)

    def runs(self, threshold: float, bridge: float = 0.0) -> Runs:
        """Where the profile reaches `threshold`. Dips shorter than `bridge` are sprayed through if they hold crop."""
        return Runs(*_runs(self._events, self._gates, float(threshold), float(bridge)).T)


def lines_over(edges: Floats, grid: Grid) -> range:
    """The lines whose bands touch the ground that has these edges."""
    across = _in_lines(edges, grid)[1]
    return range(int(across.min()) - grid.phases, int(across.max()) + grid.phases + 1) if len(edges) else range(0)


def crossings(edges: Floats, grid: Grid, lines: range) -> Spans:
    """Where some of a grid's lines lie inside the ground that has these edges."""
    x0, y0, x1, y1 = _in_lines(edges, grid)
    first, stop = np.ceil((np.minimum(y0, y1), np.maximum(y0, y1))).clip(lines.start, lines.stop)
    edge, line = _expand(first, stop)
    along = x0[edge] + (line - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    order = np.lexsort((along, line))
    return Spans(line[order][::2], along[order][::2], along[order][1::2])


def _in_lines(edges: Floats, grid: Grid) -> tuple[Floats, Floats, Floats, Floats]:
    """The edges with x in metres along the grid, and y in lines across it."""
    x0, y0, x1, y1 = turned(edges, grid.direction).T
    return x0, (y0 - grid.offset) / grid.pitch, x1, (y1 - grid.offset) / grid.pitch


def _expand(first: Floats, stop: Floats) -> tuple[Indices, Floats]:
    """Each edge's index with each whole number from its `first` up to its `stop`."""
    counts = (stop - first).astype(np.int64)
    edge = np.repeat(np.arange(len(counts)), counts)
    return edge, first[edge] + np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]


def _ramps(edges: Floats, grid: Grid) -> Floats:
    """Columns of (line, position, change of slope, 0): the piece of an edge in a band raises or lowers its profile."""
    x0, y0, x1, y1 = _in_lines(edges, grid)
    bottom, top = np.minimum(y0, y1), np.maximum(y0, y1)
    half = grid.phases / 2
    first = np.floor(bottom - half) + 1
    edge, line = _expand(first, np.where(top > bottom, np.floor(top + half) + 1, first))
    heights = np.array((np.maximum(bottom[edge], line - half), np.minimum(top[edge], line + half)))
    rise = (y1 - y0)[edge]
    ends = x0[edge] + (heights - y0[edge]) / rise * (x1 - x0)[edge]
    low = ends.min(axis=0)
    high = np.maximum(ends.max(axis=0), low + STEP_WIDTH)
    slope = -np.sign(rise) * (heights[1] - heights[0]) * grid.pitch / (high - low)
    zeros = np.zeros(len(line))
    return np.hstack((np.array((line, low, slope, zeros)), np.array((line, high, -slope, zeros))))


@kernel
def _runs(events: Floats, gates: int, threshold: float, bridge: float) -> Floats:
    runs = np.empty((len(events), 5))
    count, joined = 0, False
    height = slope = open_gates = crop = crop_before_run = 0.0
    for index in range(len(events) - 1):
        line, begins, ends = events[index, 0], events[index, 1], events[index + 1, 1]
        if events[index + 1, 0] != line:
            height = slope = open_gates = 0.0
            joined = False
            continue
        slope += events[index, 2]
        open_gates += events[index, 3]
        first, last = height, height + slope * (ends - begins)
        highest = max(first, last)
        if ends > begins and (open_gates < gates or highest < NO_CROP):
            joined = False
        elif ends > begins and highest >= threshold:
            low = begins if first >= threshold else begins + (threshold - first) / slope
            high = ends if last >= threshold else begins + (threshold - first) / slope
            if not joined or low - runs[count - 1, 2] > bridge:
                runs[count, 0], runs[count, 1], runs[count, 4] = line, low, 0.0
                crop_before_run = crop + (low - begins) * (first + threshold) / 2
                count, joined = count + 1, True
            runs[count - 1, 2] = high
            runs[count - 1, 3] = crop + (high - begins) * (first + max(last, threshold)) / 2 - crop_before_run
            runs[count - 1, 4] = max(runs[count - 1, 4], highest)
        crop += (ends - begins) * (first + last) / 2
        height = last
    return runs[:count]
