"""How close aircraft come to each other. An aircraft counts from the start of a route to its end."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.flight.motion import states
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.plan import Plan

Path = NDArray[np.float64]  # rows of (t, x, y, z), flown steadily from each to the next

PATH_TOLERANCE = 0.1  # metres from a path to its route at the same moment
MAX_PATH_ROWS = 2_000_000
DELAY_GROWTH = 1.15  # of the step by which a launch is put off, while the same aircraft stays in the way
MAX_PARTING_TIME = 60.0  # seconds for two aircraft that a plan finds too close to get apart
PARTING_STEP = 0.1


class Encounter(NamedTuple):
    distance: float
    time: float
    vehicles: tuple[str, str]

    def describe(self, separation: float) -> str:
        pair = " and ".join(map(repr, self.vehicles))
        return f"{pair} are {self.distance:.1f} m apart at {self.time:.1f} s, under the separation of {separation:g} m"


def planned_distance(separation: float) -> float:
    """Paths this far apart keep the separation however they are sampled."""
    return separation + 5 * PATH_TOLERANCE


def path_of(segments: ArrayLike, start_time: float, wind: Wind, tolerance: float = PATH_TOLERANCE) -> Path:
    table = np.asarray(segments, dtype=np.float64)
    durations, acceleration = table[:, 1], 1.2 * np.abs(table[:, 6]) * (table[:, 7] + wind.speed) ** 2
    wanted = durations * np.sqrt(acceleration / (8 * tolerance))
    counts = 1 + (wanted * min(1.0, MAX_PATH_ROWS / max(wanted.sum(), 1.0))).astype(np.int64)
    indices = np.append(np.repeat(np.arange(len(table)), counts), len(table) - 1)
    into = (np.arange(len(indices)) - (np.cumsum(counts) - counts)[indices]) * (durations / counts)[indices]
    times = start_time + (np.cumsum(durations) - durations)[indices] + into
    return np.column_stack([times, states(table, (float(wind.east), float(wind.north)), indices, into)[:, :3]])


class Traffic:
    """Paths laid end to end in one array, as the kernels take them."""

    def __init__(self) -> None:
        self.vehicles: list[str] = []
        self._rows: Path = np.empty((1024, 4))
        self._count = 0
        self._entries: NDArray[np.float64] = np.empty((0, 4))  # a path's first row, end row, top speed, airborne

    def add(self, vehicle: str, path: Path, airborne: bool) -> None:
        end = self._count + len(path)
        if end > len(self._rows):
            self._rows = np.resize(self._rows, (2 * end, 4))
        self._rows[self._count : end] = path
        self._entries = np.vstack([self._entries, (self._count, end, _top_speed(path), airborne)])
        self._count = end
        self.vehicles.append(vehicle)

    def closest(self, vehicle: str, path: Path, within: float, parting: float = 0.0) -> Encounter | None:
        """The closest approach under `within` metres of another vehicle's path to this one.

        An airborne path passes `parting`: if it begins nearer than that to another, they count once they have parted.
        """
        distance, time, index = _closest(self._rows, self._others(vehicle), path, _top_speed(path), within, parting)
        if index < 0:
            return None
        names = [name for name in self.vehicles if name != vehicle]
        return Encounter(distance, time, (names[index], vehicle))

    def least_delay(self, vehicle: str, path: Path, distance: float, earliest: float, latest: float) -> float:
        """A short delay between two limits that keeps a path this far from the others; infinite if none is found."""
        return _least_delay(self._rows, self._others(vehicle), path, _top_speed(path), distance, earliest, latest)

    def _others(self, vehicle: str) -> NDArray[np.float64]:
        return self._entries.compress([name != vehicle for name in self.vehicles], axis=0)


def closest_encounter(plan: Plan, within: float = math.inf, parting: float = 0.0) -> Encounter | None:
    """The least distance between any two of a plan's aircraft, if it is under `within`. See `Traffic.closest`."""
    routes = [route for route in plan.routes if route.segments]
    if len({route.vehicle for route in routes}) < 2:
        return None
    traffic, closest = Traffic(), None
    for route in routes:
        path = path_of(route.segments, route.start_time, plan.mission.wind)
        airborne = plan.mission.vehicle_by_id[route.vehicle].airborne and route.sortie == 0
        closest = traffic.closest(route.vehicle, path, within, parting if airborne else 0.0) or closest
        within = closest.distance if closest else within
        traffic.add(route.vehicle, path, airborne)
    return closest


def _top_speed(path: Path) -> float:
    steps = np.diff(path, axis=0)
    return float(np.sqrt((steps[:, 1:] ** 2).sum(axis=1) / np.maximum(steps[:, 0], 1e-6) ** 2).max()) + 1e-6


@inner
def _row_at(rows: Path, row: int, end: int, time: float) -> int:
    """The last row, from `row` on and short of the final one, that is not after a time."""
    stride = 1
    while stride:
        if row + stride < end - 1 and rows[row + stride, 0] <= time:
            row, stride = row + stride, 2 * stride
        else:
            stride //= 2
    return row


@inlined
def _motion(rows: Path, row: int, axis: int, time: float) -> tuple[float, float]:
    velocity = (rows[row + 1, axis] - rows[row, axis]) / max(rows[row + 1, 0] - rows[row, 0], 1e-9)
    return rows[row, axis] + velocity * (time - rows[row, 0]), velocity


@inner
def _approach(
    rows: Path, entry: NDArray[np.float64], path: Path, speed: float, delay: float, limits: tuple[float, float, float]
) -> tuple[float, float]:
    """The least distance under `within` and its time, or `within`; the first under `enough` ends the search."""
    within, parting, enough = limits
    theirs, end, mine = int(entry[0]), int(entry[1]), 0
    time, finish = max(rows[theirs, 0], path[0, 0] + delay), min(rows[end - 1, 0], path[-1, 0] + delay)
    when, excused = time, parting * entry[3]
    deadline = time + MAX_PARTING_TIME
    while time <= finish and within >= enough:
        theirs, mine = _row_at(rows, theirs, end, time), _row_at(path, mine, len(path), time - delay)
        span = max(min(rows[theirs + 1, 0], path[mine + 1, 0] + delay, finish) - time, 0.0)
        square = closing = rate = 0.0
        for axis in range(1, 4):
            there, their_velocity = _motion(rows, theirs, axis, time)
            here, velocity = _motion(path, mine, axis, time - delay)
            gap, drift = there - here, their_velocity - velocity
            square, closing, rate = square + gap * gap, closing - gap * drift, rate + drift * drift
        if square >= excused * excused or time > deadline:
            excused = 0.0
        after = min(max(closing / max(rate, 1e-18), 0.0), span)
        distance = math.sqrt(max(square - after * (2 * closing - after * rate), 0.0))
        if excused:
            time += min(span, PARTING_STEP) + 1e-6
            continue
        if distance < within:
            within, when = distance, time + after
        # Stretches on which they cannot close to `within` are skipped.
        time += max(span, (math.sqrt(square) - within) / (speed + entry[2])) + 1e-6
    return within, when


@kernel
def _closest(
    rows: Path, entries: NDArray[np.float64], path: Path, speed: float, within: float, parting: float
) -> tuple[float, float, int]:
    when, closest = 0.0, -1
    for index in range(len(entries)):
        distance, time = _approach(rows, entries[index], path, speed, 0.0, (within, parting, 0.0))
        if distance < within:
            within, when, closest = distance, time, index
    return within, when, closest


@kernel
def _least_delay(
    rows: Path, entries: NDArray[np.float64], path: Path, speed: float, distance: float, delay: float, latest: float
) -> float:
    index, cleared, step = 0, 0, 0.0
    while cleared < len(entries):
        if _approach(rows, entries[index], path, speed, delay, (distance, 0.0, distance))[0] >= distance:
            index, cleared, step = (index + 1) % len(entries), cleared + 1, 0.0
        elif delay >= latest:
            return math.inf
        else:
            step = max(step * DELAY_GROWTH, distance / speed / 4)
            delay, cleared = min(delay + step, latest), 0
    return delay
