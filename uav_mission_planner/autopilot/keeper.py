"""Keeps an autopilot's mission and fence in step with the orders."""

import math
from dataclasses import replace

from uav_mission_planner.autopilot import dispatch
from uav_mission_planner.autopilot.circuits import Circuits
from uav_mission_planner.autopilot.courier import Courier
from uav_mission_planner.autopilot.encoding import encode
from uav_mission_planner.autopilot.fence import fences_for
from uav_mission_planner.autopilot.handover import SPARE_ITEMS, Handover, has_work
from uav_mission_planner.autopilot.itinerary import Itinerary
from uav_mission_planner.autopilot.journal import Record
from uav_mission_planner.autopilot.onboard import Onboard
from uav_mission_planner.autopilot.progress import Progress, Sighting
from uav_mission_planner.autopilot.telemetry import MissionReport, Telemetry
from uav_mission_planner.errors import PlannerError
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live.orders import Orders
from uav_mission_planner.model.geodesy import Origin

LEAD_MARGIN = 1.0  # s
SAFE_LEG = 3.0  # times the expected upload, for which an ArduPilot must stay on its present item


class Keeper:
    def __init__(self, telemetry: Telemetry, onboard: Onboard, courier: Courier) -> None:
        self._telemetry, self._onboard, self._courier = telemetry, onboard, courier
        self._needless = 0  # the latest revision that called for no upload
        self._last_flown = 0

    @property
    def revision(self) -> int:
        """The revision that is really being flown; 0 if none is."""
        onboard, flying = self._onboard, self._onboard.flying
        if flying is None:
            return 0 if self._telemetry.airborne else self._needless
        if onboard.fault or flying.outdated or (onboard.scrambled and not self._courier.busy):
            return 0
        return max(flying.revision, self._needless) if flying.confirmed else self._last_flown

    def is_ready(self, orders: Orders) -> bool:
        """Whether the autopilot holds all that it needs for these orders."""
        flying, courier = self._onboard.flying, self._courier
        up_to_date = flying is not None and flying.revision == orders.revision and self._onboard.is_sound
        return up_to_date and not (courier.busy or courier.owes_fences)

    def keep(self, orders: Orders, record: Record, sighting: Sighting, now: float) -> None:
        report, address, onboard = self._telemetry.mission, self._telemetry.address, self._onboard
        flying, airborne = onboard.flying, self._telemetry.airborne
        if report is None or address is None or not self._courier.may_start(report.heard):
            return
        if airborne and flying and not (flying.confirmed or onboard.fault):
            return
        self._last_flown = self.revision
        if not self._is_current(orders):
            if airborne:
                self._replace_in_flight(orders, report, sighting, now)
            else:
                self._replace_on_ground(orders, record, report, sighting, now)
        if self._courier.owes_fences and self._courier.may_start(report.heard):
            self._courier.send_fences(address, now)

    def _is_current(self, orders: Orders) -> bool:
        flying = self._onboard.flying
        if flying is None:
            return self._needless == orders.revision and not self._telemetry.airborne
        if flying.outdated or self._onboard.scrambled or self._onboard.has_detour or dispatch.needs_next_part(flying):
            return False
        return orders.revision in (flying.revision, self._needless)

    def _replace_on_ground(
        self, orders: Orders, record: Record, report: MissionReport, sighting: Sighting, now: float
    ) -> None:
        route = dispatch.next_sortie(orders, record, self._onboard.ledger)
        if route:
            self._send(orders, route, report, sighting, now)
            return
        if self._onboard.flying and self._telemetry.address:  # withdrawn, so nobody must launch it
            self._onboard.forget()
            self._courier.send_mission(self._telemetry.address, [], None, self._courier.wanted_fences, now)
        self._needless, self._courier.problem = orders.revision, ""

    def _replace_in_flight(self, orders: Orders, report: MissionReport, sighting: Sighting, now: float) -> None:
        flying, ledger = self._onboard.flying, self._onboard.ledger
        route = dispatch.present_sortie(orders, flying, ledger)
        if flying and self._onboard.is_sound:
            if flying.landing and not has_work(route or [], ledger) and self._is_clear(flying, orders):
                self._needless = orders.revision
                return
            if route is None or dispatch.is_near_ground(flying, report.seq):
                return
            spoils = dispatch.would_spoil_target(flying, route, ledger, sighting, self._courier.lead)
            if spoils and self._is_clear(flying, orders):
                return
            flying.catch_up(sighting, ledger)
        self._send(orders, route or [], report, sighting, now)

    def _is_clear(self, flying: Progress, orders: Orders) -> bool:
        circuits = Circuits(orders.mission, orders.mission.vehicles[0], flying.itinerary.airframe.multicopter)
        return not circuits.faults(flying.itinerary.points[flying.goal - 1 :])

    def _send(
        self, orders: Orders, route: list[Waypoint], report: MissionReport, sighting: Sighting, now: float
    ) -> None:
        telemetry, onboard, courier = self._telemetry, self._onboard, self._courier
        mission, vehicle, origin = orders.mission, orders.mission.vehicles[0], orders.mission.origin
        onboard.has_detour = False
        assert origin
        assert telemetry.airframe
        assert telemetry.address
        try:
            handover = Handover(orders, origin, telemetry.airframe, onboard.ledger, sighting)
            if telemetry.airborne:
                itinerary = handover.in_flight(route, onboard.flying, courier.lead + LEAD_MARGIN)
                itinerary = replace(itinerary, keeps_sprayer=onboard.is_sound)
            else:
                itinerary = handover.from_ground(route)
        except PlannerError as error:
            courier.fail(orders.revision, str(error), now)
            return

        # PX4 stops in the air if a mission and a fence disagree, so fences that must go, go first, and new ones last.
        fences = fences_for(itinerary, mission.airspace, origin)
        kept = [fence for fence in courier.held_fences if fence in fences]
        if telemetry.airborne and kept != courier.held_fences:
            courier.wanted_fences = kept
            if courier.owes_fences:
                return
        flying = onboard.flying
        sortie = route[0].sortie if route else flying.sortie if flying else 0
        if telemetry.airborne and flying and onboard.is_sound and flying.continues_as(itinerary, onboard.ledger):
            flying.revision, flying.sortie, courier.wanted_fences, courier.problem = orders.revision, sortie, fences, ""
            return
        items, after = encode(itinerary, vehicle, origin, self._padding(itinerary, orders, origin, report, sighting))
        top_speed = vehicle.airspeed + max(mission.wind.speed, vehicle.airspeed / 2)
        progress = Progress(itinerary, after, orders.revision, sortie, top_speed, sighting)
        courier.is_escaping = onboard.flying is not None and not self._is_clear(onboard.flying, orders)
        courier.send_mission(telemetry.address, items, progress, fences, now)

    def _padding(
        self, itinerary: Itinerary, orders: Orders, origin: Origin, report: MissionReport, sighting: Sighting
    ) -> int:
        """ArduPilot flies on by item number while its items are overwritten, so the way ahead must keep its numbers."""
        vehicle, flying = orders.mission.vehicles[0], self._onboard.flying
        items, after = encode(itinerary, vehicle, origin)
        least = 0
        if itinerary.airframe.autopilot == "ardupilot" and flying and self._telemetry.airborne:
            left = math.dist(flying.itinerary.points[flying.goal][:2], (sighting.pose.x, sighting.pose.y))
            is_near = left < SAFE_LEG * (self._courier.lead + LEAD_MARGIN) * sighting.speed
            if is_near or self._onboard.scrambled:  # in a mixture, there is no telling how far off its item is
                least = max(0, min(report.seq - after[1] + 1, vehicle.item_limit - len(items) - SPARE_ITEMS))
        return self._onboard.padding(len(items), least, report.items)
