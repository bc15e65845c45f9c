"""A mission in progress: it takes in news, says when to replan, and turns the result into orders."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from uav_mission_planner.errors import InputError, PlannerError
from uav_mission_planner.live import progress, triggers
from uav_mission_planner.live.aircraft import REPORT_LAG, Aircraft, Sent
from uav_mission_planner.live.clock import SteadyClock
from uav_mission_planner.live.orders import Orders, Revision
from uav_mission_planner.live.outlook import Moment, outlooks
from uav_mission_planner.live.replan import Proposal, Replan
from uav_mission_planner.live.schedule import Schedule
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.status import Fix, Status
from uav_mission_planner.live.wind import WindFilter
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.spraying import Field, Spraying, Weather
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Threat
from uav_mission_planner.model.vehicle import Vehicle

WATCH_INTERVAL = 1.0  # seconds between checks of each aircraft against its waypoints

# A Mission must list a vehicle. This one stands in until the first aircraft joins, and is never planned for.
EMPTY_MISSION = Mission((Vehicle("nobody", 1.0, Pose(0.0, 0.0)),))


class LiveMission:
    """Not thread-safe. A method that raises `InputError` has changed nothing."""

    def __init__(self, clock: Callable[[], float], settings: Settings | None = None, blank: Mission = EMPTY_MISSION):
        """`blank` gives the objective, turn model and origin of a mission that is put together from news alone."""
        self.settings = settings or Settings()
        self.clock = SteadyClock(clock)
        self.mission = blank  # with every task, done or not, and the wind of the last replan
        self.fleet: dict[str, Aircraft] = {}
        self.done: set[str] = set()
        self.mission_start = 0.0  # on the steady clock
        self.revision = 0  # the highest that was sent or that an aircraft holds
        self.first_revision = 0  # of this mission; 0 until it has one
        self.earlier_revisions = 0  # the highest of the missions before it
        self.latest: Revision | None = None
        self.failure = ""  # why the last search gave no plan
        self.schedule = Schedule()
        self.listen_until = -math.inf  # until then, no plan is made unless every aircraft has said what it has done
        self._wind_filter = WindFilter()
        self._extra_handover = 0.0
        self._watched_at = -math.inf
        self._planned_at = -math.inf
        self._first_launch = math.inf

    @property
    def wind(self) -> Wind:
        return self._wind_filter.wind or self.mission.wind

    def load(self, mission: Mission) -> None:
        """Begin another mission. The same one again changes nothing while it has work left."""
        is_finished = self.latest and self.done.union(self.latest.tasks_done).issuperset(mission.task_ids)
        mission = replace(mission, wind=self._wind_filter.wind or mission.wind)
        if not is_finished and mission == replace(self.mission, wind=self.wind):
            return
        before, self.fleet = self.fleet, {vehicle.id: Aircraft(vehicle) for vehicle in mission.vehicles}
        for name in before.keys() & self.fleet.keys():
            self.fleet[name].carry_over(before[name], self.mission.origin, mission.origin)
        self.mission, self.done, self.latest, self.failure = mission, set(), None, ""
        self.earlier_revisions = self.revision if self.first_revision else self.earlier_revisions
        self.first_revision, self._first_launch = 0, math.inf
        if self.schedule.running:
            self.schedule.running.superseded.set()
        self.schedule = Schedule()
        self.schedule.request("new mission", urgent=True)

    def change_settings(self, settings: Settings) -> None:
        shaping = ("solver", "solver_options", "separation")
        if any(getattr(settings, name) != getattr(self.settings, name) for name in shaping):
            self.schedule.request("settings changed")
        self.settings = settings

    def set_origin(self, origin: Origin) -> None:
        """For a mission that has none yet."""
        self._change(None, origin=self.mission.origin or origin)

    def set_targets(self, targets: Iterable[Target]) -> None:
        self._set_tasks("targets", tuple(targets))

    def set_fields(self, fields: Iterable[Field]) -> None:
        parcels = tuple(fields)
        for parcel in parcels:
            self.mission.spraying.product_of(parcel)
        self._set_tasks("fields", parcels)

    def set_zones(self, keep_out: Iterable[Zone], fence: Zone | None = None, threats: Iterable[Threat] = ()) -> None:
        airspace = replace(self.mission.airspace, keep_out=tuple(keep_out), fence=fence, threats=tuple(threats))
        self._change("zones changed", urgent=airspace.zones != self.mission.airspace.zones, airspace=airspace)

    def set_weather(self, weather: Weather) -> None:
        reason = "forecast changed" if self.mission.fields else None
        self._change(reason, spraying=replace(self.mission.spraying, weather=weather))

    def hear_wind(self, wind: Wind, variance: float | None = None) -> None:
        self._wind_filter.add(wind, variance, self.now(), self.settings.wind_time_constant)

    def hear_status(self, status: Status) -> None:
        """Finished work counts however late it is told. The rest of a status that comes out of order is dropped."""
        now = self.now()
        if isinstance(status.position, Fix):
            if self.mission.origin is None:
                raise InputError(f"vehicle {status.id!r}: latitude and longitude need an origin, and there is none")
            status = replace(status, position=status.position.local(self.mission.origin))
        aircraft = self.fleet.get(status.id) or self._join(status)
        if not 0 < status.revision <= self.earlier_revisions:
            self._hear_work(aircraft, status)
        if status.revision > self.revision:
            self.revision = status.revision
            self.schedule.request(f"{status.id} holds a later revision", urgent=True)
        timeout = self.settings.silence_timeout
        if aircraft.has_newer(status, heard_since=now - timeout / 2):
            return
        stamp = now if status.stamp is None else status.stamp + self.clock.offset
        before = replace(aircraft)
        aircraft.hear(status, stamp if now - timeout <= stamp <= now else now, now, self.mission_start)
        self._first_launch = min(self._first_launch, now if status.airborne else math.inf)
        may_have_work = self._work_is_waiting or self.schedule.running is not None
        self._request(triggers.of_status(before, aircraft, may_have_work))
        if before.status is None and (self.latest or self.schedule.running):
            self._request(triggers.of_first_status(aircraft, self.mission_start))

    def now(self) -> float:
        """The steady clock. After a jump, every aircraft has time to be heard before it counts as silent."""
        last, offset = self.clock.last, self.clock.offset
        now = self.clock.read()
        if offset != self.clock.offset or now - last > self.settings.silence_timeout:
            self.await_reports()
        if offset != self.clock.offset and self.latest:
            self.schedule.request("the clock jumped")
        return now

    def await_reports(self) -> None:
        self._first_launch = math.inf
        for aircraft in self.fleet.values():
            if aircraft.status and not aircraft.silent and not aircraft.stale:
                aircraft.heard_at, aircraft.stale = self.clock.last, True

    def due(self) -> Replan | None:
        """The replan to start now, if any. Hand it back to `accept` or `fail`."""
        now, schedule = self.now(), self.schedule
        self._watch(now)
        if not self.fleet or not (self.first_revision or self.mission.task_ids):
            return None
        if now < self.listen_until and not all(aircraft.status for aircraft in self.fleet.values()):
            return None
        awaited = any(aircraft.stale and not aircraft.silent for aircraft in self.fleet.values())
        if not schedule.is_due(now, math.inf if awaited else self.settings.replan_interval):
            return None
        self.mission, self._planned_at = replace(self.mission, wind=self.wind), now
        if not self.first_revision:
            self.mission_start = now
        schedule.start(replan := self.snapshot())
        return replan

    def snapshot(self) -> Replan:
        """What is left to do. Taking it changes nothing."""
        mission, settings = self.mission, self.settings
        separation = mission.airspace.separation or settings.separation or None
        mission = replace(
            mission,
            targets=tuple(target for target in mission.targets if target.id not in self.done),
            wind=self.wind,
            airspace=replace(mission.airspace, separation=separation),
        )
        start = self.mission_start if self.first_revision or self.schedule.running else self.clock.last
        now = self.clock.last - start
        moment = Moment(
            mission, start, now, now + settings.handover_time + self._extra_handover, settings.silence_grace
        )
        return Replan(
            tuple(self.schedule.reasons),
            moment,
            outlooks(self.fleet, moment),
            {name: tuple(aircraft.lanes_done.values()) for name, aircraft in self.fleet.items()},
            self.latest.plan if self.latest else None,
            settings,
        )

    def accept(self, replan: Replan, proposal: Proposal) -> Revision | None:
        """None if the result is already out of date. Then another replan is due."""
        now, moment = self.now(), replan.moment
        if replan is not self.schedule.running:
            return None
        took = now - moment.mission_start - moment.now
        is_late = moment.now + took > moment.handover and any(each.airborne for each in replan.outlooks.values())
        self._extra_handover = min(took, self.settings.silence_timeout) if is_late else self._extra_handover / 2
        repeats = any(not self.done.isdisjoint(route.tasks) for route in proposal.plan.routes)
        is_void = replan.superseded.is_set() or proposal.breaks_new_zone(moment.mission.airspace, self.mission.airspace)
        if is_void or ((is_late or repeats) and self.schedule.may_discard):
            self.schedule.discard()
            return None
        self.revision += 1
        self.first_revision = self.first_revision or self.revision
        wanted = set(self.mission.task_ids) - self.done
        for name, path in proposal.paths.items():
            path = progress.without_work(path, lambda point: bool(point.task) and point.task not in wanted)
            self.fleet[name].send(self.revision, Sent(replan.outlooks[name].airborne, path))
        self.failure = ""
        self.schedule.publish(now)
        done = (*sorted(self.done), *proposal.fields_done)
        return self.issue(self.revision, "; ".join(replan.reasons), proposal.plan, done)

    def issue(self, number: int, reason: str, plan: Plan, tasks_done: tuple[str, ...]) -> Revision:
        """Make `latest` from the waypoints that the aircraft were sent under that number."""
        start = self.mission_start - self.clock.offset
        setting = replace(plan.mission, targets=(), fields=(), spraying=Spraying(), rescue=None)
        orders = {
            name: Orders(number, start, replace(setting, vehicles=(each.vehicle,)), *sent, self.first_revision)
            for name, each in self.fleet.items()
            if (sent := each.sent.get(number))
        }
        self.latest = Revision(number, reason, start, plan, orders, tasks_done)
        return self.latest

    def fail(self, replan: Replan, error: BaseException) -> None:
        """The last good plan stands."""
        if replan is not self.schedule.running:
            return
        if replan.superseded.is_set():
            self.schedule.discard()
            return
        self.failure = str(error) if isinstance(error, PlannerError) else f"the search failed: {error!r}"
        self.schedule.fail(self.now())

    def step(self, stop: Stop | None = None) -> Revision | None:
        """Replan in this thread, if one is due. A refusal is kept in `failure`."""
        if (replan := self.due()) is None:
            return None
        try:
            return self.accept(replan, replan.search(stop))
        except PlannerError as error:
            self.fail(replan, error)
            return None

    def _change(self, reason: str | None, urgent: bool = False, **parts: Any) -> None:
        if any(getattr(self.mission, name) != part for name, part in parts.items()):
            self.mission = replace(self.mission, **parts)
            if reason:
                self.schedule.request(reason, urgent)

    def _set_tasks(self, kind: str, tasks: tuple[Target | Field, ...]) -> None:
        before: set[Target | Field] = set(getattr(self.mission, kind))
        changed = {task.id for task in before.symmetric_difference(tasks)} - self.done
        self._change(f"{kind} changed" if changed else None, False, **{kind: tasks})

    def _join(self, status: Status) -> Aircraft:
        if status.vehicle is None:
            raise InputError(f"vehicle {status.id!r} is not in the mission, and its status does not describe it")
        vehicle = replace(status.vehicle, id=status.id)
        self._change(None, vehicles=(*(aircraft.vehicle for aircraft in self.fleet.values()), vehicle))
        self.schedule.request(f"{status.id} joined")
        self.fleet[status.id] = Aircraft(vehicle)
        return self.fleet[status.id]

    def _hear_work(self, aircraft: Aircraft, status: Status) -> None:
        aircraft.add_lanes(status.lanes_done)
        fresh = {task for task in status.tasks_done if task not in aircraft.tasks_done}
        fresh = {task for task in fresh if task in self.mission.target_by_id or aircraft.was_sent(task)}
        aircraft.tasks_done |= fresh
        self.done |= fresh
        if fresh and not self.mission.rescue:  # each member of a rescue group serves each of its points
            self._request(triggers.of_work(fresh, aircraft, self.fleet.values()))

    @property
    def _work_is_waiting(self) -> bool:
        return bool(self.latest and self.latest.plan.unassigned)

    def _watch(self, now: float) -> None:
        schedule, settings = self.schedule, self.settings
        for name, aircraft in self.fleet.items():
            heard_at = self._first_launch if aircraft.heard_at is None else aircraft.heard_at
            if not aircraft.silent and now - heard_at > settings.silence_timeout:
                if aircraft.available:
                    schedule.request(f"{name} went silent", urgent=True)
                aircraft.silent = True
        self._watch_wind(now)
        if now < self._watched_at + WATCH_INTERVAL or schedule.running or schedule.reasons:
            return
        self._watched_at = now
        for name, aircraft in self.fleet.items():
            grace_is_over = (
                aircraft.flies_unheard and self._planned_at < aircraft.reported_at + settings.silence_grace <= now
            )
            if grace_is_over and (self.mission.fields or self._work_is_waiting):
                schedule.request(f"{name} is given up")
            elif trouble := aircraft.trouble(self.done, self.mission_start):
                schedule.request(f"{name} {trouble}")
        if self.latest and not schedule.reasons and now > self._planned_at + REPORT_LAG:
            left = [target.id for target in self.mission.targets if target.id not in self.done]
            self._request(triggers.of_unreported(left, self.latest.plan, self.fleet.values()))

    def _watch_wind(self, now: float) -> None:
        planned, settings = self.mission.wind, self.settings
        shifted = self._wind_filter.has_shifted(planned, settings.wind_threshold, now, settings.wind_time_constant)
        grounds = any(planned.speed < vehicle.airspeed <= self.wind.speed for vehicle in self.mission.vehicles)
        if (shifted or grounds) and not self._is_over():
            self.schedule.request("wind shifted", urgent=grounds)

    def _is_over(self) -> bool:
        is_busy = (aircraft.on_route or aircraft.has_work(self.done) for aircraft in self.fleet.values())
        return bool(self.latest) and not (self._work_is_waiting or self.schedule.running or any(is_busy))

    def _request(self, found: Iterable[triggers.Trigger]) -> None:
        for trigger in found:
            self.schedule.request(*trigger)
