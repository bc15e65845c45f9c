"""The times of legs between numbered stops, priced by the shared leg model when first asked for."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.flight.pricing import FINAL, HOLD, call_price

ENTRY, EXIT, DURATION, HOLDS = 0, 4, 8, 9  # columns of a stop: two poses, its seconds, and whether they are a hold
COLUMNS = 10

# `price` and `data` are a Pricer's addresses. `start` and `end` are stops. `at` and `clock` are for a kernel's use.
VEHICLE_ROW = np.dtype(
    [(name, "i8") for name in ("kind", "price", "data", "start", "end", "sorties", "airborne", "at")]
    + [(name, "f8") for name in ("ready", "deadline", "ground_time", "first_limit", "later_limit", "clock")]
)
CACHE_ROW = np.dtype([("key", "i8"), ("time", "f8")])


class Legs(NamedTuple):
    fleet: NDArray[Any]
    stops: NDArray[np.float64]  # by kind of vehicle, stop and column. Way w of task t is stop t * ways + w
    cache: NDArray[Any]  # its length is a power of two
    ways: int
    task_stops: int  # the vehicles' starts and ends follow these; an open end has NaN for x


@inlined
def _pose(stop: NDArray[np.float64], column: int) -> tuple[float, float, float, float]:
    return stop[column], stop[column + 1], stop[column + 2], stop[column + 3]


@inner
def _price(vehicle: Any, start: NDArray[np.float64], goal: NDArray[np.float64], final: bool) -> float:
    if math.isnan(goal[ENTRY]):
        return 0.0
    if math.isinf(start[DURATION] + goal[DURATION]):
        return math.inf
    entry = _pose(goal, ENTRY)
    time: float = call_price(vehicle.price, vehicle.data, _pose(start, EXIT), entry, FINAL if final else 0)
    if goal[HOLDS]:
        time += call_price(vehicle.price, vehicle.data, entry, (goal[DURATION], 0.0, 0.0, 0.0), HOLD)
    return time


@inlined
def leg(legs: Legs, vehicle: Any, start: int, goal: int) -> float:
    """From leaving one stop to reaching another; infinite where the vehicle cannot."""
    count = legs.stops.shape[1]
    key = 1 + (vehicle.kind * count + start) * count + goal
    cached = legs.cache[key & (len(legs.cache) - 1)]
    if cached.key != key:
        stops = legs.stops[vehicle.kind]
        cached.key, cached.time = key, _price(vehicle, stops[start], stops[goal], goal >= legs.task_stops)
    return float(cached.time)


@inlined
def through(legs: Legs, vehicle: Any, start: int, goal: int) -> float:
    """From leaving one stop to leaving another: the universal distance of Huo et al. 2020, in seconds."""
    return leg(legs, vehicle, start, goal) + float(legs.stops[vehicle.kind, goal, DURATION])


@inlined
def landing(legs: Legs, vehicle: Any, last: int, clock: float) -> float:
    """When a route that left its last stop at `clock` ends; 0 for a vehicle that never left the ground."""
    return clock + leg(legs, vehicle, last, vehicle.end) if last != vehicle.start or vehicle.airborne else 0.0


@kernel
def times_between(legs: Legs, vehicle: int, starts: NDArray[np.int64], goals: NDArray[np.int64], times: Any) -> None:
    """Fill a matrix with the time `through` every pair."""
    for row in range(len(starts)):
        for column in range(len(goals)):
            times[row, column] = through(legs, legs.fleet[vehicle], starts[row], goals[column])
