"""The default solver: from a mission, through the search, to routes."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Unassigned
from uav_mission_planner.model.stop import Budget, Progress
from uav_mission_planner.routing.assemble import JobStop, TargetStop, assemble_route
from uav_mission_planner.routing.encode import encode
from uav_mission_planner.routing.reasons import job_reason, target_reason
from uav_mission_planner.routing.warm import warm_solution
from uav_mission_planner.search import problem as arrays
from uav_mission_planner.search.solver import Result, solve


def plan_routes(
    mission: Mission,
    routers: Mapping[str, Router],
    jobs: Sequence[Job],
    budget: Budget,
    seed: int,
    threads: int,
    warm_start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """A plan for the targets and jobs, by the vehicles in `routers`, that is yet to be separated and verified."""
    if mission.targets or jobs:
        problem = encode(mission, routers, jobs)
        warm = warm_solution(warm_start, mission, list(routers), jobs, problem) if warm_start else None
        result = solve(problem, budget, seed, threads, warm, progress)
        routes, iterations = _routes(mission, routers, jobs, problem, result), result.iterations
    else:
        airborne = (vehicle for vehicle in mission.vehicles if vehicle.airborne and vehicle.id in routers)
        routes, iterations = (
            [assemble_route(mission, vehicle, (), router=routers[vehicle.id]) for vehicle in airborne],
            0,
        )

    served = {visit.task for route in routes for visit in route.visits}
    left = [Unassigned(t.id, target_reason(mission, routers, t)) for t in mission.targets if t.id not in served]
    for task, parts in groupby(jobs, lambda job: job.task):
        if task not in served:
            left.append(Unassigned(task, job_reason(mission, routers, list(parts))))
    return Plan(mission, tuple(routes), tuple(left), iterations=iterations)


def _routes(
    mission: Mission, routers: Mapping[str, Router], jobs: Sequence[Job], problem: arrays.Problem, result: Result
) -> list[Route]:
    solution, visits = result.solution, defaultdict(list)
    for job, slot, way in zip(solution.jobs.tolist(), solution.slots.tolist(), solution.ways.tolist(), strict=True):
        visits[slot].append((job, way))
    passes = solution.passes.tolist()

    def stop_for(name: str, job: int, way: int) -> TargetStop | JobStop:
        if job >= problem.targets:
            return JobStop(jobs[job - problem.targets], jobs[job - problem.targets].ways[name][way])
        x, y, course = passes[job]
        return TargetStop(mission.targets[job], course, (x, y))

    routes = []
    for (name, router), row in zip(routers.items(), problem.vehicles, strict=True):
        vehicle, first = mission.vehicle_by_id[name], int(row["first_slot"])
        slots = [slot for slot in range(first, first + row["slots"]) if slot in visits]
        if first not in visits and row["first_kind"] >= (arrays.FERRIED if slots else arrays.AIRBORNE):
            slots.insert(0, first)
        for sortie, slot in enumerate(slots):
            stops = [stop_for(name, *visit) for visit in visits.get(slot, ())]
            route = assemble_route(mission, vehicle, stops, sortie, float(result.start_times[slot]), router)
            if route.visits or route.duration > 0:
                routes.append(route)
    return routes
