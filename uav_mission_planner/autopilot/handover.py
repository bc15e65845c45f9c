"""From the planner's orders and where the aircraft is, to the itinerary to upload."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from uav_mission_planner.autopilot.circuits import Circuits
from uav_mission_planner.autopilot.fitting import Fitter
from uav_mission_planner.autopilot.items import Airframe
from uav_mission_planner.autopilot.itinerary import Itinerary
from uav_mission_planner.autopilot.ledger import Ledger
from uav_mission_planner.autopilot.locating import advance, locate
from uav_mission_planner.autopilot.progress import (
    LEGS_BEHIND,
    REACH_SLACK,
    SPEED_ALLOWANCE,
    Progress,
    Sighting,
    track_tolerance,
)
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live.orders import Orders
from uav_mission_planner.model.geodesy import Origin

SPARE_ITEMS = 3  # for the padding that tells this mission from those before
ENTRY_SPACING = 20.0  # m between the places on a leg at which a route may be joined
SAME_START = 1.0  # m
SAME_NUMBER = 10.0  # m by which an item may move without the aircraft turning for it
LANE_BREAK = 1.0  # m that are not worth switching the sprayer off for
MOST_ENTRIES_PER_LEG = 20
LONGEST_BLIND_LEAD = 2.0  # s for which an aircraft on an unknown mission is taken to fly straight on


def sorties_of(orders: Orders) -> list[list[Waypoint]]:
    return [list(points) for _, points in groupby(orders.waypoints, lambda point: point.sortie)]


def has_work(route: Sequence[Waypoint], ledger: Ledger) -> bool:
    return any(point.task for point in ledger.remainder(route)[0])


class Handover:
    """Its methods raise InfeasibleError if the aircraft cannot fly the orders."""

    def __init__(self, orders: Orders, origin: Origin, airframe: Airframe, ledger: Ledger, now: Sighting) -> None:
        vehicle = orders.mission.vehicles[0]
        if vehicle.hovers and not airframe.multicopter:
            raise InfeasibleError(f"vehicle {vehicle.id!r} has no turn radius, but its autopilot flies a fixed wing")
        self._circuits = Circuits(orders.mission, vehicle, airframe.multicopter)
        self._fitter = Fitter(self._circuits, airframe, origin, SPARE_ITEMS)
        self._tolerance = track_tolerance(airframe.multicopter)
        self._is_overwritten = airframe.autopilot == "ardupilot"
        self._ledger = ledger
        self._now = now

    def from_ground(self, route: Sequence[Waypoint]) -> Itinerary:
        points, done_until = self._ledger.remainder(self._circuits.above_ground(route))
        parked = replace(self._now.pose, course=self._circuits.vehicle.start.course)
        way_in = self._circuits.take_off(parked, points[done_until])
        return self._fitter.fit(way_in, points[done_until:], takes_off=True)[0]

    def in_flight(self, route: Sequence[Waypoint], flying: Progress | None, lead: float) -> Itinerary:
        """The aircraft flies on as before for the `lead` seconds that the upload takes. No route sends it home."""
        route = self._circuits.above_ground(route)
        if flying and route and (circuit := self._rest_of_take_off(flying, route[0])):
            points, _ = self._ledger.remainder(route)
            return replace(self._fitter.fit(circuit, points, takes_off=False)[0], ends_take_off=True)
        lead_in = self._lead_in(flying, lead)
        by_then = self._ledger.copy()
        for start, end in pairwise(lead_in):
            by_then.credit(start, end)
            by_then.serve(end)
        on_route = self._ahead_on(route, lead_in)
        if on_route and not (self._is_overwritten and _renumbers(lead_in, on_route) and has_work(route, by_then)):
            return self._fitter.fit(on_route[:1], on_route, takes_off=False)[0]

        end = lead_in[-1] = lead_in[-1].without_work()
        points, done_until = by_then.remainder(route)
        if not any(point.task for point in points):
            return self._fitter.fit(lead_in, [end], takes_off=False)[0]
        entries, following = _entries(points, done_until)
        way, chosen = self._circuits.join(end, entries)
        way_in = [point._replace(eta=point.eta + way[0].eta - end.eta) for point in lead_in] + way[1:]
        return self._fitter.fit(way_in, [entries[chosen], *points[following[chosen] :]], takes_off=False)[0]

    def _rest_of_take_off(self, flying: Progress, start: Waypoint) -> list[Waypoint] | None:
        """If it leads to the start of the new route too, and no zone has since been raised across it."""
        points, first = flying.itinerary.points, flying.itinerary.route[0]
        here = flying.place(self._now) if flying.taking_off else None
        if here is None or here.leg >= first or math.dist(points[first].position, start.position) > SAME_START:
            return None
        circuit = [here.point(points), *points[here.leg + 1 : first + 1]]
        if self._circuits.faults(circuit):
            return None
        return [point._replace(eta=point.eta + start.eta - points[first].eta) for point in circuit]

    def _ahead_on(self, route: Sequence[Waypoint], lead_in: list[Waypoint]) -> list[Waypoint] | None:
        """What is left of a route that the aircraft is on now, and will still be on after the lead-in."""
        points, done_until = self._ledger.remainder(route)
        if len(points) == 1 and math.dist(points[0].position, lead_in[-1].position) < self._tolerance:
            return points
        if len(points) < 2:
            return None
        work = _first_work(points)
        stop = work + 1 if points[work].spraying or work == 0 else work
        here = locate(points, range(done_until - LEGS_BEHIND, stop), self._now.pose, self._tolerance)
        if here is None:
            return None
        length = sum(math.dist(start.position, end.position) for start, end in pairwise(lead_in))
        furthest = advance(points, here, SPEED_ALLOWANCE * length + REACH_SLACK).leg
        if locate(points, range(here.leg, furthest + 1), lead_in[-1].pose, self._tolerance) is None:
            return None
        start, end = points[here.leg : here.leg + 2]
        if end.spraying and not start.spraying and math.dist(end.position, here.point(points).position) < LANE_BREAK:
            return points[here.leg + 1 :]
        return points[here.leg :] if start.target or start.hold else [here.point(points), *points[here.leg + 1 :]]

    def _lead_in(self, flying: Progress | None, lead: float) -> list[Waypoint]:
        pose, speed = self._now.pose, self._now.speed
        here = flying.place(self._now) if flying else None
        if flying is None or here is None or here.leg >= flying.itinerary.touchdown - 1:
            course, seconds = pose.course or 0.0, min(lead, LONGEST_BLIND_LEAD)
            start = Waypoint(pose.x, pose.y, pose.z, course, speed)
            x, y = pose.x + speed * seconds * math.cos(course), pose.y + speed * seconds * math.sin(course)
            return [start, start._replace(x=x, y=y, eta=seconds)]
        points = flying.itinerary.points[:-1]
        end = advance(points, here, lead * speed)
        lead_in = [here.point(points), *points[here.leg + 1 : end.leg + 1], end.point(points)]
        if lead_in[-2].spraying:
            lead_in[-2] = lead_in[-2]._replace(load=lead_in[-2].load - lead_in[-1].load)
        return [point.without_work() if point.spraying and flying.outdated else point for point in lead_in]


def _renumbers(lead_in: Sequence[Waypoint], route: Sequence[Waypoint]) -> bool:
    """Whether an item that is flown during the upload would move, which could put it behind the aircraft."""
    pairs = zip(lead_in[1:-1], route[1:], strict=False)
    return any(math.dist(old.position, new.position) >= SAME_NUMBER for old, new in pairs)


def _first_work(points: Sequence[Waypoint]) -> int:
    return next((index for index, point in enumerate(points) if point.task or point.hold), len(points) - 1)


def _entries(points: Sequence[Waypoint], first: int) -> tuple[list[Waypoint], list[int]]:
    """The places at which a route can be joined with no work missed, and the index of the point after each."""
    last = first + _first_work(points[first:])
    entries, following = [points[last]], [last + 1]
    for leg in range(first, last):
        length = math.dist(points[leg].position, points[leg + 1].position)
        count = min(math.ceil(length / ENTRY_SPACING), MOST_ENTRIES_PER_LEG)
        entries += [points[leg].towards(points[leg + 1], step / count) for step in range(count)]
        following += [leg + 1] * count
    return entries, following
