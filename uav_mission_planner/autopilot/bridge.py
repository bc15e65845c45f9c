"""Has one aircraft fly the planner's orders, and says how it is getting on. No ROS, and the clock is injected."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from uav_mission_planner.autopilot import dispatch
from uav_mission_planner.autopilot.circuits import ground_level
from uav_mission_planner.autopilot.commands import Commands
from uav_mission_planner.autopilot.courier import Courier
from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.autopilot.journal import Journal, Memory, Record
from uav_mission_planner.autopilot.keeper import Keeper
from uav_mission_planner.autopilot.launcher import Launcher
from uav_mission_planner.autopilot.ledger import Ledger
from uav_mission_planner.autopilot.link import Messenger
from uav_mission_planner.autopilot.onboard import Fault
from uav_mission_planner.autopilot.progress import Sighting
from uav_mission_planner.autopilot.telemetry import MissionReport, Telemetry, WindEstimate
from uav_mission_planner.autopilot.umpire import MOST_MISS, Umpire
from uav_mission_planner.autopilot.upload import REQUESTS
from uav_mission_planner.errors import InputError
from uav_mission_planner.live.orders import Orders
from uav_mission_planner.live.status import Fix, Status
from uav_mission_planner.model.geometry import Pose

SAME_START = 1e-3  # s
ANSWER_TIME = 4.0  # s in which the planner answers news
REST_TIME = 0.9  # s disarmed before a flight is over, so that one late heartbeat does not end it


@dataclass(frozen=True)
class Settings:
    vehicle_id: str
    system: int = 0  # the autopilot's MAVLink id; 0 takes the first that is heard
    launch: bool = False  # lets it arm and start each sortie
    state_file: Path | None = None
    most_miss: float = MOST_MISS  # m from a target within which it is served; 0 takes the autopilot's word


class Bridge:
    """Call `step` ten times a second or more."""

    def __init__(self, link: Messenger, settings: Settings, clock: Callable[[], float]) -> None:
        self._link, self._settings, self._clock = link, settings, clock
        self._orders: Orders | None = None
        self._sighting: Sighting | None = None
        self._journal = Journal(settings.state_file, settings.vehicle_id)
        memory = self._journal.load()
        self._record, self._onboard = memory.record, memory.onboard
        self._umpire = Umpire(settings.most_miss)
        self._last_report: MissionReport | None = None
        self._reboots = 0
        self._last_active = self._last_absent = -math.inf
        self._telemetry = Telemetry(settings.system)
        self._commands = Commands(link, self._telemetry)
        self._launcher = Launcher(self._commands, self._telemetry)
        self._courier = Courier(link, self._onboard, self._save)
        self._courier.held_fences, self._courier.wanted_fences = memory.fences, list(memory.fences)
        self._courier.doubt_fences()
        self._keeper = Keeper(self._telemetry, self._onboard, self._courier)

    def follow(self, orders: Orders) -> None:
        """Orders that are no newer than those held are ignored. Raises InputError for orders that it cannot place."""
        if orders.mission.origin is None:
            raise InputError(f"revision {orders.revision} has no latitudes and longitudes: give the mission an origin")
        if self._orders and orders.revision <= self._orders.revision:
            return
        record = self._record
        # A state file may be left from an earlier mission whose revisions had the same numbers.
        is_stale = self._orders is None and (
            orders.revision < record.revision or abs(orders.mission_start - record.mission_start) > SAME_START
        )
        if is_stale or orders.first_revision != record.first_revision:
            self._begin_mission(orders)
        self._orders, self._record.revision, self._record.mission_start = orders, orders.revision, orders.mission_start
        self._courier.hurry()
        self._sight()

    def step(self) -> None:
        now = self._clock()
        for message in self._link.receive():
            if self._telemetry.hear(message, now):
                self._hear(message, now)
        self._commands.keep_in_touch(now)
        if self._orders and self._sighting:
            self._follow_report(now)
            self._courier.step(self._sighting, now)
            is_fresh = self._telemetry.is_fresh(now)
            if not is_fresh or self._why_unavailable():
                self._last_absent = now
            if is_fresh:
                self._act(self._orders, self._sighting, now)
            self._umpire.review(self._onboard.ledger, self._sighting)
            self._save()

    def close(self) -> None:
        """Frees the autopilot from a transfer that is under way."""
        self._courier.abandon()

    def status(self) -> Status | None:
        """None while the autopilot is silent, and after a restart until it has said how far it has flown."""
        telemetry, position, flying = self._telemetry, self._telemetry.position, self._onboard.flying
        if position is None or not self._telemetry.is_fresh(self._clock()):
            return None
        if self._orders and flying and self._last_report is None:
            return None
        vehicle = self._orders.mission.vehicles[0] if self._orders else None
        ledger = self._onboard.ledger if vehicle else Ledger()  # a state file may be from another mission
        height = position.height + (ground_level(vehicle) if vehicle else 0.0)
        known = vehicle and telemetry.battery is not None and math.isfinite(vehicle.endurance)
        tank = vehicle.usable_tank(self._record.flights) if vehicle and telemetry.airborne else math.inf
        failed = flying.revision if flying and self._onboard.fault else 0
        return Status(
            self._settings.vehicle_id,
            Fix(position.lat, position.lon, height, position.course),
            stamp=position.heard,
            airborne=telemetry.airborne,
            taking_off=telemetry.airborne and flying is not None and flying.taking_off,
            landing=telemetry.airborne and flying is not None and flying.landing and not ledger.claims,
            available=not self._why_unavailable(),
            remaining_endurance=(telemetry.battery or 0.0) * vehicle.endurance if vehicle and known else None,
            tank_level=max(tank - ledger.litres, 0.0) if math.isfinite(tank) else None,
            tasks_done=ledger.confirmed_targets,
            lanes_done=tuple(ledger.lanes),
            revision=self._keeper.revision if vehicle else 0,
            failed_revision=max(self._courier.failed_revision, failed),
            sortie=flying.sortie if flying else 0,
        )

    @property
    def is_uploading(self) -> bool:
        return self._courier.busy

    @property
    def wind(self) -> WindEstimate | None:
        return self._telemetry.wind

    @property
    def problem(self) -> str:
        """What an operator should know; empty if all is well."""
        telemetry, fault, courier = self._telemetry, self._onboard.fault, self._courier
        problems = [] if telemetry.is_fresh(self._clock()) else [telemetry.unsupported or "no news from the autopilot"]
        problems += [self._why_unavailable(), fault.value if fault else "", courier.problem, courier.fence_problem]
        return "; ".join(dict.fromkeys(filter(None, (*problems, self._umpire.problem, *self._journal.problems))))

    def _why_unavailable(self) -> str:
        telemetry, fault = self._telemetry, self._onboard.fault
        if not telemetry.airborne:
            grounded = self._record.interrupted and self._settings.launch
            return "its last flight was broken off, so it is not launched again" if grounded else ""
        if telemetry.is_overridden:
            return "a pilot or a failsafe has control"
        return fault.value if fault is Fault.REPLACED or fault is Fault.MOVED else ""

    def _begin_mission(self, orders: Orders) -> None:
        self._record, self._umpire = Record(orders.first_revision), Umpire(self._settings.most_miss)
        self._courier.abandon()
        same_frame = self._orders is not None and self._orders.mission.origin == orders.mission.origin
        self._onboard.begin_mission(keeps_track=same_frame and self._telemetry.airborne)

    def _sight(self) -> None:
        position, mission = self._telemetry.position, self._orders.mission if self._orders else None
        if position and mission and mission.origin:
            x, y = mission.origin.to_local(position.lat, position.lon)
            try:
                pose = Pose(x, y, position.height + ground_level(mission.vehicles[0]), position.course)
            except InputError as error:
                self._sighting, self._courier.problem = None, f"the aircraft is far from the origin: {error}"
            else:
                self._sighting = Sighting(pose, position.speed, position.uptime)
                self._umpire.see(self._sighting)

    def _hear(self, message: Message, now: float) -> None:
        name, onboard = message.get_type(), self._onboard
        if name == "GLOBAL_POSITION_INT":
            self._sight()
            if self._sighting and not self._why_unavailable():
                onboard.follow_position(self._sighting)
        elif name == "MISSION_CURRENT":
            self._follow_report(now)
        elif name == "COMMAND_ACK":
            self._commands.hear_acknowledgement(message)
            if message.command == mavlink.MAV_CMD_DO_SET_MISSION_CURRENT:
                onboard.note_item_set()
        elif name in REQUESTS and not self._courier.busy:
            self._commands.end_stray_transfer(message)
        elif name in (*REQUESTS, "MISSION_ACK"):
            self._courier.hear(message, self._sighting, now)

    def _follow_report(self, now: float) -> None:
        """After a silence it waits for the rest of the state, but is followed before the first status goes out."""
        telemetry, report = self._telemetry, self._telemetry.mission
        if report and report is not self._last_report and self._sighting and telemetry.is_fresh(now):
            self._last_report = report
            self._onboard.hear(report, self._sighting, telemetry.airborne, telemetry.in_mission_mode)
            self._close_flight(now)

    def _close_flight(self, now: float) -> None:
        """Once it is down and disarmed, and the last report of its flight is in."""
        record, flying, telemetry = self._record, self._onboard.flying, self._telemetry
        record.has_flown = record.has_flown or telemetry.airborne or (flying is not None and flying.goal > 1)
        if telemetry.armed or telemetry.airborne:
            self._last_active = now
        if abs(now - self._last_active) < REST_TIME or not (record.has_flown or self._launcher.launched):
            return
        complete = flying is not None and flying.landing and not flying.itinerary.continues
        if flying and complete:
            record.finished = (flying.revision, flying.sortie)
        record.interrupted = not complete or (flying is not None and flying.outdated)
        record.flights += record.has_flown
        record.has_flown, record.landed, self._onboard.ledger.litres = False, now, 0.0
        self._onboard.forget()
        self._courier.abandon()
        self._launcher.reset()

    def _act(self, orders: Orders, sighting: Sighting, now: float) -> None:
        telemetry, onboard, flying = self._telemetry, self._onboard, self._onboard.flying
        if telemetry.mission is None or telemetry.airframe is None:
            return
        self._launcher.watch()
        if self._launcher.launched:
            self._record.launch_began = None
        if telemetry.reboots != self._reboots:
            self._reboots = telemetry.reboots
            self._courier.doubt_fences()
            onboard.note_reboot()
        sprays = orders.mission.vehicles[0].swath is not None
        if telemetry.airborne and self._why_unavailable():
            self._courier.abandon()
            if flying and not flying.outdated:
                flying.outdated = True
                self._commands.resend_sprayer()
            if sprays:  # neither autopilot stops a pump by itself
                self._commands.set_sprayer(telemetry.airframe, False, now)
            return

        seq = None if self._courier.busy else onboard.item_to_set(telemetry.mission, sighting, telemetry.airborne)
        if seq is not None:
            self._commands.set_current(telemetry.airframe, seq, now)
            self._commands.resend_sprayer()  # for the switches that this skips
        elif sprays and flying and onboard.is_sound and not self._courier.busy:
            state = flying.sprayer_state(sighting)
            if state is not None:
                self._commands.set_sprayer(telemetry.airframe, state, now)
        on_its_way = self._launcher.launched or self._launcher.is_awaiting_effect or self._record.has_flown
        # Orders to go home that were issued in its absence are about to be replaced.
        awaits_orders = not orders.waypoints and abs(now - self._last_absent) < ANSWER_TIME
        if (telemetry.in_mission_mode and not awaits_orders) if telemetry.airborne else not on_its_way:
            self._keeper.keep(orders, self._record, sighting, now)
        may_launch = self._settings.launch and not self._record.interrupted and self._keeper.is_ready(orders)
        if may_launch and flying and now >= dispatch.launch_time(orders, flying, self._record):
            self._launcher.launch(now, self._record)

    def _save(self) -> None:
        self._journal.save(Memory(self._record, self._onboard, self._courier.held_fences))
