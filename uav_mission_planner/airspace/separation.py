"""Conflicts removed by altitude layers and staggered launches, one aircraft at a time."""

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from uav_mission_planner.airspace.delays import Deadlines, delayed, with_hold
from uav_mission_planner.airspace.faults import route_faults
from uav_mission_planner.airspace.layers import Layered, keeps_altitude
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.airspace.traffic import Path, Traffic, path_of, planned_distance
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.vehicle import Vehicle

MAX_LAYERS = 6  # above the usual altitude
LAYER_SPACING = 1.1  # times the separation, which leaves room for an autopilot's errors
LAYER_COST = 5.0  # seconds of delay that are worth staying one layer lower
SHORT_DELAY = 120.0  # seconds
HOLDS = (1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 8.0, 13.0, 21.0)  # times the shortest
REORDERINGS = 8


class _Conflict(InfeasibleError):
    def __init__(self, vehicle: str, message: str) -> None:
        super().__init__(message)
        self.vehicle = vehicle


def separate(plan: Plan, jobs: Sequence[Job] = ()) -> Plan:
    """The plan with the mission's separation kept. `jobs` give the windows and efficacy of the parts of fields.

    Aircraft in the air choose first, then those with the least time to spare. One that finds no way goes first in the
    next attempt. Tracks over the ground do not change, but for a hold where a layer or a later launch will not do.
    """
    mission, sorties = plan.mission, dict[str, list[Route]]()
    for route in plan.routes:
        if route.segments:
            sorties.setdefault(route.vehicle, []).append(route)
    if mission.airspace.separation is None or len(sorties) < 2:
        return plan
    deadlines = Deadlines(mission, jobs)

    def urgency(name: str) -> tuple[bool, float, float]:
        spare = deadlines.latest_delays(sorties[name])[0]
        return not mission.vehicle_by_id[name].airborne, min(spare, plan.makespan), -sorties[name][-1].end_time

    order, tried = sorted(sorties, key=urgency), set()
    while True:
        placer = _Placer(mission, mission.airspace.separation, deadlines)
        try:
            placed = {(route.vehicle, route.sortie): route for name in order for route in placer.place(sorties[name])}
        except _Conflict as conflict:
            tried.add(tuple(order))
            order.insert(0, order.pop(order.index(conflict.vehicle)))
            if tuple(order) in tried or len(tried) > REORDERINGS:
                raise InfeasibleError(str(conflict)) from None
        else:
            routes = tuple(placed.get((route.vehicle, route.sortie), route) for route in plan.routes)
            return replace(plan, routes=routes, warnings=(*plan.warnings, *_close_starts(mission, list(sorties))))


class _Placer:
    """Fits each vehicle's sorties in among those placed before."""

    def __init__(self, mission: Mission, separation: float, deadlines: Deadlines) -> None:
        self._mission, self._separation, self._deadlines = mission, separation, deadlines
        self._distance, self._traffic = planned_distance(separation), Traffic()

    def place(self, sorties: list[Route]) -> Iterator[Route]:
        vehicle, ready = self._mission.vehicle_by_id[sorties[0].vehicle], -math.inf
        for index, planned in enumerate(sorties):
            earliest = max(ready - planned.start_time, 0.0)
            airborne = vehicle.airborne and planned.sortie == 0
            for variant in self._variants(vehicle, planned, airborne):
                if found := self._fit(vehicle, [variant, *sorties[index + 1 :]], earliest, airborne):
                    break
            else:
                raise self._conflict(delayed(planned, earliest), airborne)
            route, path = found
            self._traffic.add(vehicle.id, path, airborne)
            ready = route.end_time + vehicle.ground_time
            yield route if route is planned else self._deadlines.repriced(route)

    def _variants(self, vehicle: Vehicle, route: Route, airborne: bool) -> Iterator[Route]:
        """The route, then with ever longer holds: on the way home, or at once in the air, or after the first visit."""
        yield route
        router = Router(self._mission, vehicle)
        shortest = orbit_period(router.craft) or 2 * self._distance / vehicle.airspeed
        moments = [visit.end for visit in route.visits[-1:] + route.visits[:1]]
        for factor in HOLDS:
            for moment in dict.fromkeys([*moments[:1], *([route.start_time] if airborne else []), *moments[1:]]):
                held = with_hold(router, self._mission.wind, route, moment, factor * shortest)
                if held is not None:
                    yield held

    def _fit(
        self, vehicle: Vehicle, sorties: list[Route], earliest: float, airborne: bool
    ) -> tuple[Route, Path] | None:
        """The first of `sorties` in the layer that needs the least delay, with that delay."""
        route, latest = sorties[0], self._deadlines.latest_delays(sorties)[0]
        table = np.array(route.segments, dtype=np.float64)
        planned = path_of(table, route.start_time, self._mission.wind)

        @cache
        def layer(altitude: float | None) -> tuple[Layered | None, Path]:
            layered = None if altitude is None else Layered(self._mission, route, table, altitude)
            return layered, planned if layered is None else layered.path(planned)

        altitudes, best, least = (None, *self._altitudes(vehicle, route, airborne)), None, math.inf
        # Long delays are slow to rule out, so they are tried only if no layer will do with a short one.
        for longest in (earliest + SHORT_DELAY, latest) if latest > earliest + SHORT_DELAY else (latest,):
            for rank, altitude in enumerate(altitudes):
                limit = min(longest, least - rank * LAYER_COST)
                if limit < earliest:
                    break
                layered, path = layer(altitude)
                delay = self._delay(vehicle, path, earliest, limit, airborne)
                if delay + rank * LAYER_COST < least:
                    moved = route if layered is None else layered.route()
                    if layered is None or self._allows(moved, sorties[1:], delay):
                        best = delayed(moved, delay), path + np.array([delay, 0, 0, 0])
                        least = delay + rank * LAYER_COST
            if best or airborne:
                break
        return best

    def _delay(self, vehicle: Vehicle, path: Path, earliest: float, latest: float, airborne: bool) -> float:
        if airborne:
            return math.inf if self._traffic.closest(vehicle.id, path, self._distance, self._distance) else 0.0
        return self._traffic.least_delay(vehicle.id, path, self._distance, earliest, latest)

    def _allows(self, route: Route, later: list[Route], delay: float) -> bool:
        tiered = any(zone.floor is not None or zone.ceiling is not None for zone in self._mission.airspace.zones)
        if tiered and any(route_faults(self._mission, route)):
            return False
        return delay <= self._deadlines.latest_delays([route, *later])[0]

    def _altitudes(self, vehicle: Vehicle, route: Route, airborne: bool) -> list[float]:
        """The layers to try, lowest first. They go up from the route's usual altitude, never nearer the ground."""
        if route.duration == 0:
            return []
        fixed = [visit.pose.z for visit in route.visits if keeps_altitude(self._mission, visit)]
        usual = statistics.median_high(fixed) if fixed else vehicle.cruise_altitude
        usual = usual if len(fixed) == len(route.visits) else max(usual, vehicle.cruise_altitude)
        count = min(MAX_LAYERS, len(self._mission.vehicles) - 1)
        layers = [usual + LAYER_SPACING * self._distance * layer for layer in range(not airborne, count + 1)]
        fence = self._mission.airspace.fence
        return [altitude for altitude in layers if fence is None or altitude <= fence.top]

    def _conflict(self, route: Route, airborne: bool) -> _Conflict:
        path = path_of(route.segments, route.start_time, self._mission.wind)
        closest = self._traffic.closest(route.vehicle, path, math.inf, self._distance * airborne)
        cause = closest.describe(self._separation) if closest else f"{route.vehicle!r} has no time to give way"
        return _Conflict(route.vehicle, f"{cause}, and no layer, later launch or hold keeps them apart")


def _close_starts(mission: Mission, names: list[str]) -> Iterator[str]:
    flying = [vehicle for name in names if (vehicle := mission.vehicle_by_id[name]).airborne]
    for index, one in enumerate(flying):
        for other in flying[:index]:
            distance = math.dist((one.start.x, one.start.y, one.start.z), (other.start.x, other.start.y, other.start.z))
            if distance < (mission.airspace.separation or 0.0) and one.window[0] == other.window[0]:
                yield f"{other.id!r} and {one.id!r} are already {distance:.1f} m apart in the air; the plan parts them"
