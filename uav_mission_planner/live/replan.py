"""One replan: a snapshot of the mission, and the search on it. It shares nothing, so any thread may run it."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from uav_mission_planner import planner
from uav_mission_planner.coverage.progress import is_finished
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.flight.waypoints import route_waypoints
from uav_mission_planner.live import progress
from uav_mission_planner.live.outlook import LANDING, Moment, Outlook
from uav_mission_planner.live.progress import Path
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.status import Lane
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Unassigned
from uav_mission_planner.model.spraying import Field, Strip
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.routing.fleet import muster

DEFAULT_SOLVER = Settings().solver
LEAST_SEARCH_SHARE = 0.25  # of the time limit, however long the current plan took to re-time


@dataclass(frozen=True)
class Proposal:
    plan: Plan
    paths: Mapping[str, Path]  # by vehicle: its lead-in, then its routes
    fields_done: tuple[str, ...]

    def breaks_new_zone(self, planned: Airspace, airspace: Airspace) -> bool:
        """An aircraft that was being led out of a zone still is, however that zone has moved."""
        if planned.zones == airspace.zones:
            return False
        return any(progress.faults(path, airspace) - progress.faults(path, planned) for path in self.paths.values())


@dataclass(frozen=True, eq=False)
class Replan:
    reasons: tuple[str, ...]
    moment: Moment
    outlooks: Mapping[str, Outlook]
    lanes_done: Mapping[str, tuple[Lane, ...]]  # by vehicle
    current: Plan | None
    settings: Settings
    superseded: threading.Event = field(default_factory=threading.Event)

    @property
    def time_limit(self) -> float:
        is_warm = self.current is not None and self.current.routes
        return self.settings.time_limit if is_warm else self.settings.first_time_limit

    @cached_property
    def mission(self) -> Mission:
        """What is left once the aircraft have flown their lead-ins. If none can fly, the vehicles are as given.

        What a silent aircraft may be doing is not done twice: such targets open later, and such lanes are left for now.
        """
        mission, lanes, opening = self.moment.mission, {}, {}
        taken: set[str] = set()
        for name, each in self.outlooks.items():
            taken.update(each.awaited, progress.targets(each.lead_in))
            flown = (each.lead_in, *each.unheard)
            lanes[name] = (*self.lanes_done[name], *(lane for path in flown for lane in progress.lanes(path)))
            opening.update({task: each.unheard_until for path in each.unheard for task in progress.targets(path)})
        left = (target for target in mission.targets if target.id not in taken)
        return replace(
            mission,
            vehicles=tuple(each.vehicle for each in self.outlooks.values() if each.vehicle) or mission.vehicles,
            targets=tuple(_deferred(target, opening[target.id]) if target.id in opening else target for target in left),
            fields=tuple(parcel for parcel in self._sprayed(lanes) if not is_finished(mission, parcel)),
        )

    def search(self, stop: Stop | None = None) -> Proposal:
        """By default it runs for its time limit. It always ends early once superseded."""
        started = time.perf_counter()
        stop = replace(stop or Stop(self.time_limit), cancelled=self.superseded.is_set)
        left_out = tuple(Unassigned(name, each.reason) for name, each in self.outlooks.items() if not each.vehicle)
        plan = self._nothing_flown(()) if len(left_out) == len(self.outlooks) else self._best_flyable(stop)
        plan = replace(plan, grounded=(*plan.grounded, *left_out), solve_time=time.perf_counter() - started)
        done = [parcel.id for parcel in self._sprayed(self.lanes_done) if is_finished(self.moment.mission, parcel)]
        return Proposal(plan, {name: self._path(name, plan) for name in self.outlooks}, tuple(done))

    def _best_flyable(self, stop: Stop) -> Plan:
        """A fleet that cannot fly is no failure: its work must still be withdrawn."""
        try:
            return self._choose(stop)
        except InfeasibleError:
            if (fleet := muster(self.mission)).flying:
                raise
            return self._nothing_flown(fleet.grounded)

    def _choose(self, stop: Stop) -> Plan:
        """The current plan, re-timed and mended, unless it has lost an aircraft or the search clearly beats it."""
        if self.current is None or not self.current.routes:
            return self._plan(stop, None)
        if any(route.visits and not self._can_fly(route.vehicle) for route in self.current.routes):
            return self._plan(stop, self.current)
        started = time.perf_counter()
        try:
            kept = self._run(replace(stop, iterations=0), DEFAULT_SOLVER, self.current)
        except InfeasibleError:
            return self._plan(stop, self.current)
        if stop.time_limit:
            left = stop.time_limit - (time.perf_counter() - started)
            stop = replace(stop, time_limit=max(left, LEAST_SEARCH_SHARE * stop.time_limit))
        try:
            found = self._plan(stop, kept)
        except InfeasibleError:
            return kept
        return found if clearly_beats(found, kept, self.moment.now, self.settings.min_improvement) else kept

    def _can_fly(self, name: str) -> bool:
        """One that is only landing has flown its part."""
        outlook = self.outlooks[name]
        return outlook.vehicle is not None or outlook.reason == LANDING

    def _plan(self, stop: Stop, warm_start: Plan | None) -> Plan:
        solver = self.settings.solver
        try:
            return self._run(stop, solver, warm_start)
        except InputError as refusal:
            if solver == DEFAULT_SOLVER or not any(each.airborne for each in self.outlooks.values()):
                raise
            plan = self._run(stop, DEFAULT_SOLVER, warm_start)  # aircraft in the air need a plan from somewhere
            return replace(plan, warnings=(*plan.warnings, f"planned by the default search: {refusal}"))

    def _run(self, stop: Stop, solver: str, warm_start: Plan | None) -> Plan:
        return run_solver(self.mission, stop, self.settings, solver, warm_start=warm_start)

    def _nothing_flown(self, grounded: tuple[Unassigned, ...]) -> Plan:
        unassigned = tuple(Unassigned(task, "no aircraft can fly") for task in self.mission.task_ids)
        return Plan(self.mission, (), unassigned, grounded)

    def _sprayed(self, lanes: Mapping[str, Iterable[Lane]]) -> list[Field]:
        mission, strips = self.moment.mission, defaultdict(list)
        for vehicle in mission.vehicles:
            for lane in lanes[vehicle.id]:
                if vehicle.swath and lane.start != lane.end:
                    strips[lane.field].append(Strip(lane.start, lane.end, vehicle.swath))
        return [
            replace(parcel, sprayed=(*parcel.sprayed, *strips[parcel.id])) if parcel.id in strips else parcel
            for parcel in mission.fields
        ]

    def _path(self, name: str, plan: Plan) -> Path:
        outlook = self.outlooks[name]
        routes = [route for route in plan.routes if route.vehicle == name]
        points = [point for route in routes for point in route_waypoints(plan, route, self.settings.deviation)]
        if not (points and outlook.lead_in):
            return (*outlook.lead_in, *points)
        if outlook.vehicle and not outlook.vehicle.airborne:
            return (*outlook.lead_in, *(point._replace(sortie=point.sortie + 1) for point in points))
        *before, joint = outlook.lead_in
        if not (joint.task or joint.hold):
            return (*before, *points)
        if points[0].task or points[0].hold:
            return (*outlook.lead_in, *points)
        return (*before, joint._replace(course=points[0].course, speed=points[0].speed), *points[1:])


def _deferred(target: Target, time: float) -> Target:
    """One whose window closes cannot wait."""
    opens, closes = target.window
    return replace(target, window=(max(opens, time), closes)) if math.isinf(closes) else target


def run_solver(mission: Mission, stop: Stop, settings: Settings, solver: str, **more: Any) -> Plan:
    """The settings' options are for the settings' solver alone."""
    options = settings.options if solver == settings.solver else None
    threads = settings.threads or None
    return planner.plan(mission, stop, seed=settings.seed, threads=threads, solver=solver, options=options, **more)


def clearly_beats(found: Plan, kept: Plan, now: float, share: float) -> bool:
    """It serves more, or gains more than `share` of what is still to be flown or earned."""
    mission = kept.mission
    if mission.rescue:
        gains = [plan.reports["rescue"]["revenue"] - plan.reports["rescue"]["cost"] for plan in (found, kept)]
        return bool(gains[0] > gains[1] + share * abs(gains[1]))
    if mission.objective == "profit":
        return found.profit > kept.profit * (1 + share)
    if len(found.unassigned) != len(kept.unassigned):
        return len(found.unassigned) < len(kept.unassigned)
    if mission.objective == "total_time":
        return found.total_time < kept.total_time * (1 - share)
    return found.makespan - now < (kept.makespan - now) * (1 - share)
