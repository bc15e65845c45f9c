"""What one group earns less what it costs, as the search computes it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.legs import RawPose
from uav_mission_planner.flight.pricing import COST, FINAL, HOLD, call_price
from uav_mission_planner.rescue.meeting import opening_for, stay_until

COURSES = 16
DELIVERY, IMAGING, RELAY = range(3)
BASE = -1  # in place of a stop: a kind's start, or its end

# Vehicles of one kind are interchangeable. Kinds with one `twin` fly alike, and differ only in their role.
KIND = np.dtype(
    [
        *((name, "i8") for name in ("role", "twin", "turns", "airborne", "has_end", "function", "routed", "direct")),
        *((name, "f8") for name in ("period", "altitude", "ready", "deadline", "limit", "idle_cost")),
        ("prices", "f8", 2),  # of a second of the pricer's cost, on a leg to a point and on the last
        ("start", "f8", 4),
        ("end", "f8", 4),
    ]
)
POINT = np.dtype([(name, "f8") for name in ("x", "y", "z", "value", "opens", "closes", "service")])  # z may be NaN
LEG = np.dtype([("key", "i8"), ("time", "f8", 2), ("danger", "f8", 2)])  # by the router, and with no detour
FLIGHT = np.dtype([(name, "f8") for name in ("launch", "clock")])


class Problem(NamedTuple):
    kinds: NDArray[Any]
    points: NDArray[Any]
    chances: NDArray[np.float64]  # by delivery and imaging aircraft
    threat_shares: NDArray[np.float64]  # by relays
    hold_dangers: NDArray[np.float64]  # seconds of cost that threats add to one of holding, by kind and point
    legs: NDArray[Any]  # a cache, whose length is a power of two
    flights: NDArray[Any]  # scratch, by kind


@inlined
def _pose(problem: Problem, kind: Any, stop: int, base: Any) -> RawPose:
    """A stop is a point's index times COURSES, plus its course's."""
    if stop == BASE:
        return base[0], base[1], base[2], base[3]
    point = problem.points[stop // COURSES]
    course = stop % COURSES * (math.tau / COURSES) if kind.turns else math.nan
    return point.x, point.y, kind.altitude if math.isnan(point.z) else point.z, course


@inner
def _leg(problem: Problem, kind: Any, origin: int, stop: int, share: float) -> tuple[float, float]:
    """The time and the price of the better of the router's leg and the direct one, which relays may make worth it."""
    stops, rounding = len(problem.points) * COURSES + 1, 1 if kind.turns else COURSES
    key = (kind.twin * stops + (origin + rounding) // rounding) * stops + (stop + rounding) // rounding + 1
    leg = problem.legs[(key * 0x5851F42D4C957F2D >> 32) & (len(problem.legs) - 1)]
    if leg.key != key:
        start, goal = _pose(problem, kind, origin, kind.start), _pose(problem, kind, stop, kind.end)
        leg.key, flags = key, FINAL if stop == BASE else 0
        for index, data in enumerate((kind.routed, kind.direct)):
            time = call_price(kind.function, data, start, goal, flags)
            leg.time[index] = time
            leg.danger[index] = (
                call_price(kind.function, data, start, goal, flags | COST) - time if time < math.inf else 0
            )
    routed, direct = leg.time[0] + share * leg.danger[0], leg.time[1] + share * leg.danger[1]
    return leg.time[int(direct < routed)], kind.prices[int(stop == BASE)] * min(routed, direct)


@inner
def group_value(problem: Problem, stops: NDArray[np.int64], count: int, members: NDArray[np.int64]) -> float:
    """Minus infinity if a member cannot fly it. `members` counts each kind."""
    if count == 0:
        return 0.0
    kinds, flights = problem.kinds, problem.flights
    delivery = imaging = relays = 0
    for index in range(len(kinds)):
        delivery += members[index] * (kinds[index].role == DELIVERY)
        imaging += members[index] * (kinds[index].role == IMAGING)
        relays += members[index] * (kinds[index].role == RELAY)
        flights[index].launch = flights[index].clock = kinds[index].ready
    if delivery == 0:
        return -math.inf
    value, share, origin = 0.0, problem.threat_shares[relays], BASE
    for stop in stops[:count]:
        point, meeting = problem.points[stop // COURSES], 0.0
        for index in range(len(kinds)):
            if members[index]:
                time, price = _leg(problem, kinds[index], origin, stop, share)
                flights[index].clock += time
                value, meeting = value - members[index] * price, max(meeting, flights[index].clock)
        if meeting > point.closes or meeting == math.inf:
            return -math.inf
        for index in range(len(kinds)):
            if members[index]:
                kind, flight = kinds[index], flights[index]
                if origin == BASE and not kind.airborne:
                    flight.launch += max(meeting, point.opens) - flight.clock
                    flight.clock = max(meeting, point.opens)
                opens = opening_for(flight.clock, meeting, point.opens, kind.period)
                start, end = stay_until(flight.clock, opens, point.service, kind.period)
                if start > point.closes:
                    return -math.inf
                for held in (start - flight.clock, end - start):
                    if held > 0 and kind.turns:
                        pose = _pose(problem, kind, stop, kind.start)
                        value -= call_price(kind.function, kind.routed, pose, (held, 0.0, 0.0, 0.0), HOLD)
                danger = share * problem.hold_dangers[index, stop // COURSES]
                value -= members[index] * kind.prices[0] * (end - flight.clock) * (1 + danger)
                flight.clock = end
        value, origin = value + problem.chances[delivery, imaging] * point.value, stop
    for index in range(len(kinds)):
        if members[index]:
            kind, flight = kinds[index], flights[index]
            time, price = _leg(problem, kind, origin, BASE, share) if kind.has_end else (0.0, 0.0)
            end = flight.clock + time
            if end == math.inf or end > kind.deadline or end - flight.launch > kind.limit:
                return -math.inf
            value -= members[index] * (price - kind.idle_cost)
    return value
