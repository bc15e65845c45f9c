"""A route moved to another altitude, over the same ground."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.flight.motion import states
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Route, Visit
from uav_mission_planner.model.segment import AIR, STEADY, Segment

Floats = NDArray[np.float64]

FRAME, DURATION, X, Y, Z, DIRECTION, CURVATURE, SPEED, CLIMB, SPRAYING = range(10)
HOVER_CLIMB_SHARE = 0.3  # of the airspeed; steeper would cost noticeable time
SHORTEST_PIECE = 0.05  # seconds


def keeps_altitude(mission: Mission, visit: Visit) -> bool:
    """Spraying does, and so does a target that states its z."""
    target = mission.target_by_id.get(visit.task)
    return target is None or target.z is not None


class Layered:
    """A route that keeps to one altitude wherever it is free to, and gets there and back at its climb limit.

    It is held as a table of segments, since most layers are only tried. An aircraft that hovers slows on a slant.
    """

    def __init__(self, mission: Mission, route: Route, table: Floats, altitude: float) -> None:
        vehicle, self._route = mission.vehicle_by_id[route.vehicle], route
        rate = min(vehicle.climb_limit, HOVER_CLIMB_SHARE * vehicle.airspeed) if vehicle.hovers else vehicle.climb_limit
        spans = np.array([(visit.arrival, visit.end) for visit in route.visits]).reshape(-1, 2) - route.start_time
        fixed = np.array([keeps_altitude(mission, visit) for visit in route.visits], dtype=bool)
        times = _edges(table[:, DURATION])
        first, last = np.searchsorted(times, spans.T - 1e-6).clip(max=len(table))
        pinned, serving = _covered(first[fixed], last[fixed], len(table)), _covered(first, last, len(table))

        # The climb's clock stops while the aircraft holds level at a target.
        clock = _edges(table[:, DURATION] * (pinned | ~serving | (table[:, CLIMB] != 0)))
        heights = np.append(table[:, Z], table[-1, Z] + table[-1, CLIMB] * table[-1, DURATION])
        leaves, returns = np.append(0, last[fixed]), np.append(first[fixed], len(table))
        if vehicle.end_pose is None:
            reach = rate * (clock[-1] - clock[leaves[-1]])
            heights[-1] = np.clip(altitude, heights[leaves[-1]] - reach, heights[leaves[-1]] + reach)
        knots, levels = _profile(clock[leaves], heights[leaves], clock[returns], heights[returns], altitude, rate)

        source, into = _cuts(clock, knots)
        self.table = _split(table, source, into, mission.wind)
        self._old_times = _edges(self.table[:, DURATION])
        heights, free = np.interp(np.append(clock[source] + into, clock[-1]), knots, levels), ~pinned[source]
        self.table[free, Z] = heights[:-1][free]
        self.table[free, CLIMB] = (np.diff(heights) / self.table[:, DURATION].clip(1e-6))[free]
        _slow_on_slants(self.table, vehicle.airspeed, mission.wind)
        self._heights, self._cut_times = heights, self._old_times[:-1][into > 0]

    def path(self, before: Floats) -> Floats:
        """The rows of (t, x, y, z) of this route, from those of the one it was made from."""
        start, new = self._route.start_time, _edges(self.table[:, DURATION])
        times = np.sort(np.append(before[:, 0] - start, self._cut_times), kind="stable")
        x, y = (np.interp(times, before[:, 0] - start, before[:, axis]) for axis in (1, 2))
        old = self._old_times
        return np.column_stack([start + np.interp(times, old, new), x, y, np.interp(times, old, self._heights)])

    def route(self) -> Route:
        route, old = self._route, self._route.start_time + self._old_times
        times = np.array([(visit.arrival, visit.start, visit.end) for visit in route.visits]).reshape(-1, 3)
        moved = times + np.interp(times, old, _edges(self.table[:, DURATION]) - self._old_times)
        visits = (
            replace(visit, pose=replace(visit.pose, z=z), arrival=arrival, start=start, end=end)
            for visit, z, (arrival, start, end) in zip(
                route.visits, np.interp(times[:, 0], old, self._heights).tolist(), moved.tolist(), strict=True
            )
        )
        segments = (Segment._make((int(row[0]), *row[1:SPRAYING], row[SPRAYING] != 0)) for row in self.table.tolist())
        return replace(route, segments=tuple(segments), visits=tuple(visits))


def _edges(durations: Floats) -> Floats:
    return np.append(0.0, np.cumsum(durations))


def _covered(first: NDArray[np.intp], last: NDArray[np.intp], count: int) -> NDArray[np.bool_]:
    return np.cumsum(np.bincount(first, minlength=count + 1) - np.bincount(last, minlength=count + 1))[:-1] > 0


def _profile(start: Floats, z0: Floats, end: Floats, z1: Floats, altitude: float, rate: float) -> tuple[Floats, Floats]:
    """The corners of the altitude over time, for stretches between two fixed altitudes."""
    span = np.maximum(end - start, 1e-12)
    rates = np.maximum(rate, np.abs(z1 - z0) / span)
    level = np.clip(altitude, (z0 + z1 - rates * span) / 2, (z0 + z1 + rates * span) / 2)
    knots = np.column_stack([start, start + np.abs(level - z0) / rates, end - np.abs(level - z1) / rates, end])
    return np.maximum.accumulate(knots.ravel()), np.column_stack([z0, level, level, z1]).ravel()


def _cuts(clock: Floats, knots: Floats) -> tuple[NDArray[np.int64], Floats]:
    """For each piece, once the segments are cut at the knots: its segment, and how far into that it begins."""
    knots = knots[np.diff(knots, prepend=-np.inf) > SHORTEST_PIECE]
    cut = np.searchsorted(clock, knots).clip(1, len(clock) - 1) - 1
    inside = np.minimum(knots - clock[cut], clock[cut + 1] - knots) > SHORTEST_PIECE
    source = np.append(np.arange(len(clock) - 1), cut[inside])
    into = np.append(np.zeros(len(clock) - 1), (knots - clock[cut])[inside])
    order = np.lexsort((into, source))
    return source[order], into[order]


def _split(table: Floats, source: NDArray[np.int64], into: Floats, wind: Wind) -> Floats:
    pieces, later = table[source], np.flatnonzero(into)
    pieces[later - 1, DURATION] = into[later]
    pieces[:, DURATION] -= into
    x, y, z, course, _ = states(table, (float(wind.east), float(wind.north)), source[later], into[later]).T
    heading = pieces[later, DIRECTION] + pieces[later, CURVATURE] * pieces[later, SPEED] * into[later]
    pieces[later, X : DIRECTION + 1] = np.column_stack(
        [x, y, z, np.where(pieces[later, FRAME] == AIR, heading, course)]
    )
    return pieces


def _slow_on_slants(table: Floats, airspeed: float, wind: Wind) -> None:
    steady = table[:, FRAME] == STEADY
    course, speed, climb = table[steady][:, [DIRECTION, SPEED, CLIMB]].T
    along, spare = speed * (np.cos(course) * wind.east + np.sin(course) * wind.north), airspeed**2 - wind.speed**2
    stretch = (np.sqrt(along**2 + spare * (speed**2 + climb**2)) - along) / spare
    stretch[stretch < 1 + 1e-9] = 1.0
    table[steady, DURATION] *= stretch
    table[steady, SPEED] /= stretch
    table[steady, CLIMB] /= stretch
