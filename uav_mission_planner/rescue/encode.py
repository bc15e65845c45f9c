"""A rescue mission as the search's arrays."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.exposure import degrees_at, threat_table
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.flight.pricing import Pricer
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import ROLES, Vehicle
from uav_mission_planner.rescue.groups import kind_of
from uav_mission_planner.rescue.score import HOUR, role_of, rules_of
from uav_mission_planner.rescue.value import FLIGHT, KIND, LEG, POINT, Problem

LEG_CACHE = 1 << 18


class Encoding:
    """`fleets` lists the ids of each kind of vehicle."""

    def __init__(self, mission: Mission) -> None:
        alike: dict[tuple[Vehicle, str], list[str]] = {}
        for vehicle in mission.vehicles:
            alike.setdefault((kind_of(vehicle), role_of(vehicle)), []).append(vehicle.id)
        self.fleets = list(alike.values())
        self._pricers: list[Pricer] = []  # the kinds hold their addresses
        self._mission, self._kinds = mission, np.zeros(len(alike), KIND)
        twins = {kind: index for index, (kind, _) in enumerate(alike)}
        for row, ((kind, role), names) in zip(self._kinds, alike.items(), strict=True):
            row["role"], row["twin"] = ROLES.index(role), twins[kind]
            self._describe(row, mission.vehicle_by_id[names[0]])

    def _describe(self, row: np.void, vehicle: Vehicle) -> None:
        mission, router, end = self._mission, Router(self._mission, vehicle), vehicle.end_pose
        self._pricers += (pricers := (router.pricer(), router.direct().pricer()))
        row["function"] = pricers[0].function.address
        row["routed"], row["direct"] = (pricer.data.ctypes.data for pricer in pricers)
        row["turns"], row["period"] = not vehicle.hovers, orbit_period(router.craft)
        row["airborne"], row["altitude"] = vehicle.airborne, vehicle.cruise_altitude
        row["start"], row["end"], row["has_end"] = raw_pose(vehicle.start), raw_pose(end or vehicle.start), bool(end)
        row["ready"], row["deadline"], row["limit"] = *vehicle.window, mission.route_limit(vehicle, 0)
        prices = []
        for weights in map(mission.airspace.weights_for, (False, True)):
            # The pricer counts in seconds flown upwind, and the score in seconds flown in calm air.
            share = weights.distance / (weights.distance + weights.fuel)
            prices.append(rules_of(mission).hourly_cost / HOUR * (1 - share * mission.wind.speed / vehicle.airspeed))
        row["prices"] = prices
        if vehicle.airborne and end:
            row["idle_cost"] = prices[1] * router.leg_cost(vehicle.start, end, True)

    def problem(self) -> Problem:
        """With a cache of its own, for one thread."""
        mission, kinds, rules = self._mission, self._kinds, rules_of(self._mission)
        points = [
            (one.x, one.y, math.nan if one.z is None else one.z, one.value, *one.window, one.service_time)
            for one in mission.targets
        ]
        delivery, imaging, relays = (range(1 + sum(self._sizes(role))) for role in range(len(ROLES)))
        dangers = cache(self._hold_dangers)
        return Problem(
            kinds,
            np.array(points, POINT),
            np.array([[rules.chance(one, other) for other in imaging] for one in delivery], np.float64),
            np.array([rules.threat_share(count if mission.airspace.threats else 0) for count in relays], np.float64),
            np.array([dangers(altitude) for altitude in kinds["altitude"].tolist()]),
            np.zeros(LEG_CACHE, LEG),
            np.zeros(len(kinds), FLIGHT),
        )

    def _sizes(self, role: int) -> Sequence[int]:
        return [len(names) for names, kind in zip(self.fleets, self._kinds, strict=True) if kind["role"] == role]

    def _hold_dangers(self, altitude: float) -> NDArray[np.float64]:
        threats, weights = threat_table(self._mission.airspace.threats), self._mission.airspace.weights
        places = ((one.x, one.y, altitude if one.z is None else one.z) for one in self._mission.targets)
        degrees = np.array([degrees_at(threats, *map(float, place)) for place in places])
        danger = degrees @ np.array([weights.weather, weights.tower, weights.upland])
        return np.asarray(danger / (weights.distance + weights.fuel))
