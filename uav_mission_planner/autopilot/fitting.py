"""Completes a route with its landing, and fits it to the vehicle's item limit without losing any of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from uav_mission_planner.autopilot.circuits import Circuits
from uav_mission_planner.autopilot.encoding import encode
from uav_mission_planner.autopilot.items import Airframe
from uav_mission_planner.autopilot.itinerary import Itinerary, assemble, orbit_exit
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.waypoints import Waypoint, thinned
from uav_mission_planner.model.geodesy import Origin

COARSE_DEVIATION = 2.0  # m, tried before a route is cut into parts
LANDING_DEVIATION_PER_RADIUS = 0.15  # the coarsest sampling of the way to the landing
CUTS_TRIED = 20


@dataclass(frozen=True)
class Fitter:
    circuits: Circuits
    airframe: Airframe
    origin: Origin
    spare_items: int = 0

    def fit(
        self, way_in: Sequence[Waypoint], route: Sequence[Waypoint], takes_off: bool
    ) -> tuple[Itinerary, list[Waypoint]]:
        """The itinerary, and what is left of the route for the next part. `way_in` ends where the route begins."""
        way_in, route, way_out = list(way_in), list(route), self.circuits.land(route[-1])
        itinerary = self._assemble(way_in, route, way_out, takes_off)
        if self._excess(itinerary) > 0:
            climb_out = int(takes_off)
            way_in[climb_out:] = self._coarser(way_in[climb_out:], COARSE_DEVIATION)
            route = self._coarser(route, COARSE_DEVIATION)
            itinerary = self._assemble(way_in, route, self._coarser_landing(way_out), takes_off)
        return (itinerary, []) if self._excess(itinerary) <= 0 else self._first_part(way_in, route, itinerary)

    def _first_part(
        self, way_in: list[Waypoint], route: list[Waypoint], whole: Itinerary
    ) -> tuple[Itinerary, list[Waypoint]]:
        """Each part ends with a way home, which the aircraft flies if the next part never comes."""
        vehicle = self.circuits.vehicle
        after = encode(whole, vehicle, self.origin).after
        latest = max(point.eta for point, item in zip(whole.points, after, strict=True) if item <= vehicle.item_limit)
        cut = min(len(route) - 1, sum(point.eta <= latest for point in route))
        failures = 0
        while (cut := cut - 1) > 0 and failures < CUTS_TRIED:
            if route[cut].spraying:
                continue
            try:
                way_out = self._coarser_landing(self.circuits.land(route[cut]))
            except InfeasibleError:
                failures += 1
                continue
            part = self._assemble(way_in, route[: cut + 1], way_out, whole.takes_off, continues=True)
            if self._excess(part) <= 0:
                return part, [route[cut].without_work()._replace(eta=route[cut].departure), *route[cut + 1 :]]
        raise InfeasibleError(
            f"vehicle {vehicle.id!r}: an item_limit of {vehicle.item_limit} leaves no room for the route "
            "beside the take-off and the landing"
        )

    def _coarser_landing(self, way_out: list[Waypoint]) -> list[Waypoint]:
        tolerance = LANDING_DEVIATION_PER_RADIUS * self.circuits.vehicle.turn_radius
        return [*self._coarser(way_out[:-1], tolerance), way_out[-1]]

    def _coarser(self, points: list[Waypoint], tolerance: float) -> list[Waypoint]:
        tolerance = min(tolerance, self.circuits.vehicle.turn_radius / 4)
        coarse = thinned(points, tolerance)
        return points if len(coarse) > 1 and self.circuits.faults(coarse) else coarse

    def _assemble(
        self,
        way_in: list[Waypoint],
        route: list[Waypoint],
        way_out: list[Waypoint],
        takes_off: bool,
        continues: bool = False,
    ) -> Itinerary:
        # A point that is both the start or the end of the climb-out, and the route's first, is needed as each.
        points = way_in[: max(len(way_in) - 1, 2 if takes_off else int(_stops(route[0]) or len(route) == 1))]
        first = len(points)
        for point in route:
            points.append(point)
            if point.orbit and not self.airframe.multicopter:
                way = orbit_exit(point)
                points += orbit_exit(point, radii=1.0) if self.circuits.faults(way) else way
        last = len(points) - 1
        return assemble(self.airframe, points + way_out[1:], (first, last), takes_off, continues)

    def _excess(self, itinerary: Itinerary) -> int:
        vehicle = self.circuits.vehicle
        return len(encode(itinerary, vehicle, self.origin).items) + self.spare_items - vehicle.item_limit


def _stops(point: Waypoint) -> bool:
    return bool(point.target or point.hold)
