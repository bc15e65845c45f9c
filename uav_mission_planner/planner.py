"""From a mission to a verified plan.

Fields, zones, rescue groups and the papers' methods are imported where they are used: their kernels are slow to load.
"""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from uav_mission_planner.airspace.report import airspace_reports
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.model.checks import check_range
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Unassigned
from uav_mission_planner.model.stop import MAX_THREADS, Budget, Progress, Stop
from uav_mission_planner.routing.bound import makespan_bound
from uav_mission_planner.routing.fleet import muster
from uav_mission_planner.routing.rehearsals import FEATURES, features_of, rehearsal
from uav_mission_planner.routing.solve import plan_routes
from uav_mission_planner.verify import verify

SHED = "work was shed to leave the aircraft time to keep their separation"

_loaded: set[str] = set()


def plan(
    mission: Mission,
    stop: Stop | None = None,
    *,
    seed: int = 0,
    threads: int | None = None,
    solver: str = "default",
    options: Mapping[str, Any] | None = None,
    warm_start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan a mission, by default for two seconds on every core that the process may use.

    `options` are the parameters of a paper's `solver`. `warm_start` is an earlier plan to begin from; its tasks,
    vehicles and wind may differ. The clock starts once the kernels are loaded. Raises InputError for bad arguments, and
    InfeasibleError where no flyable plan was found.
    """
    check_range("planner", 1, MAX_THREADS, threads=threads)
    if solver != "default" or options:
        from uav_mission_planner.methods.registry import check_solver, load_method

        check_solver(solver, options or {}, mission)
        load_method(solver)
    warm_up(mission)
    budget = Budget(stop or Stop())
    return _plan(mission, budget, seed, threads or _cores(), solver, options or {}, warm_start, progress)


def warm_up(mission: Mission | None = None) -> None:
    """Load, or the first time compile, the kernels that a mission needs; with none, all of them."""
    for feature in features_of(mission) if mission else FEATURES:
        if feature not in _loaded:
            _plan(rehearsal(feature), Budget(Stop(iterations=1)), 0, 1, "default", {}, None, None)
            _loaded.add(feature)


def _cores() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, MAX_THREADS)


def _plan(
    mission: Mission,
    budget: Budget,
    seed: int,
    threads: int,
    solver: str,
    options: Mapping[str, Any],
    warm_start: Plan | None,
    progress: Callable[[Progress], None] | None,
) -> Plan:
    fleet = muster(mission)
    if not fleet.flying:
        raise InfeasibleError("no vehicle can fly: " + "; ".join(f"{one.id!r}: {one.reason}" for one in fleet.grounded))
    able = (
        replace(mission, vehicles=tuple(mission.vehicle_by_id[name] for name in fleet.flying))
        if fleet.grounded
        else mission
    )
    finishing = _finishing_time(mission, budget.time_limit)
    searching = budget.keep_back(finishing)
    if solver != "default":
        from uav_mission_planner.methods.registry import run_method

        draft = _separate(run_method(solver, able, searching, seed, options, progress), [])
    elif mission.rescue:
        from uav_mission_planner.rescue.solve import plan_rescue

        draft = _separate(plan_rescue(able, searching, seed, threads), [])
    else:
        jobs, refused = _field_jobs(able, searching)
        search = partial(plan_routes, routers=fleet.flying, jobs=jobs, seed=seed, threads=threads, progress=progress)
        draft = search(able, budget=searching, warm_start=warm_start)
        try:
            draft = _separate(draft, jobs)
        except InfeasibleError:
            from uav_mission_planner.airspace.delays import with_spare_time

            # Routes that are packed against their deadlines leave no time to give way.
            again = search(with_spare_time(able), budget=budget.keep_back(finishing / 2), warm_start=draft)
            shed = (SHED,) if len(again.unassigned) > len(draft.unassigned) else ()
            draft = _separate(replace(again, mission=able, warnings=(*again.warnings, *shed)), jobs)
        draft = replace(draft, unassigned=(*draft.unassigned, *refused))
    warnings = (*fleet.warnings, *draft.warnings)
    draft = replace(draft, mission=mission, grounded=fleet.grounded, warnings=warnings, solver=solver)
    verify(draft)
    draft = replace(draft, reports=_reports(draft), lower_bound=makespan_bound(draft))
    return replace(draft, solve_time=budget.elapsed)


def _finishing_time(mission: Mission, limit: float) -> float:
    """Seconds to keep for building, separating, checking and reporting the routes that the search finds."""
    per_target = 1.2e-4 + (2.5e-4 if mission.airspace.separation else 0.0)
    seconds = 0.01 + per_target * len(mission.targets) + (0.0 if mission.airspace.is_open else min(0.15, 0.08 * limit))
    if mission.fields:
        swath = min(vehicle.swath or math.inf for vehicle in mission.vehicles)
        every_lane = sum(0.003 + 0.001 * math.sqrt(parcel.shape.area) / swath for parcel in mission.fields)
        seconds += 0.1 + min(every_lane, limit / 5)  # of many fields, few may be flown
    return min(seconds, limit / 2)


def _field_jobs(mission: Mission, budget: Budget) -> tuple[list[Job], list[Unassigned]]:
    if not mission.fields:
        return [], []
    from uav_mission_planner.coverage.jobs import field_jobs

    return field_jobs(mission, budget)


def _separate(draft: Plan, jobs: list[Job]) -> Plan:
    if not draft.mission.airspace.separation:
        return draft
    from uav_mission_planner.airspace.separation import separate

    return separate(draft, jobs)


def _reports(draft: Plan) -> dict[str, Any]:
    reports = {**draft.reports, **airspace_reports(draft)}
    if draft.mission.fields:
        from uav_mission_planner.coverage.report import coverage_report

        reports["coverage"] = coverage_report(draft)
    return reports
