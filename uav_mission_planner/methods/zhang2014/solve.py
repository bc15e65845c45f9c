"""The solvers `random-key-de`, `random-key-pso` and `euclidean-order`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.methods.legs import DURATION, ENTRY, EXIT
from uav_mission_planner.methods.loop import Request, Run, search
from uav_mission_planner.methods.stops import target_rows
from uav_mission_planner.methods.swarm import Differential, Particles, new_swarm
from uav_mission_planner.methods.tours import sort_out, tour_plan
from uav_mission_planner.methods.zhang2014.keys import Tour, evolve, flock, fly
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Unassigned
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.routing.assemble import TargetStop
from uav_mission_planner.routing.solve import plan_routes

INDIVIDUALS_PER_TARGET = 5
LEAST_POPULATION = 6


def random_key_de(request: Request) -> Plan:
    return _search_keys(request, evolve, Differential(request.options["scale"], request.options["crossover"]))


def random_key_pso(request: Request) -> Plan:
    return _search_keys(request, flock, Particles(request.options["inertia"], request.options["attraction"]))


def euclidean_order(request: Request) -> Plan:
    """The default search stands in for the paper's TSP solver. A closed tour is flown the faster way round."""
    targets, unassigned = sort_out(request.mission)
    vehicle = request.mission.vehicles[0]
    straight = Vehicle(vehicle.id, vehicle.airspeed, vehicle.start, end=vehicle.end, altitude=vehicle.altitude)
    plain = Mission((straight,), tuple(Target(str(index), one.x, one.y, one.z) for index, one in enumerate(targets)))
    budget, seed = request.share(1.0, request.generations), int(request.rng.integers(2**63))
    shortest = plan_routes(plain, {straight.id: Router(plain, straight)}, (), budget, seed, 1)
    order = [int(task) for route in shortest.routes for task in route.tasks]

    closed = vehicle.end_pose and raw_pose(vehicle.end_pose)[:2] == raw_pose(vehicle.start)[:2]
    tour = tour_of(request.mission, targets)
    order = min([order, order[::-1]] if closed else [order], key=partial(time_in_order, tour))
    return _plan(request, targets, order, unassigned, shortest.iterations)


def tour_of(mission: Mission, targets: Sequence[Target]) -> Tour:
    vehicle = mission.vehicles[0]
    router = Router(mission, vehicle)
    rows = target_rows(targets, [math.nan], vehicle, router)[:, 0]
    end = raw_pose(vehicle.end_pose) if vehicle.end_pose else (math.nan,) * 4
    points = np.vstack((rows[:, ENTRY:EXIT], end, raw_pose(vehicle.start)))
    order, courses = np.zeros(len(targets), np.int64), np.zeros(len(targets) + 1)
    return Tour(router.craft, points, order, courses, vehicle.window[0] + float(rows[:, DURATION].sum()))


def time_in_order(tour: Tour, order: ArrayLike) -> float:
    tour.order[:] = order
    return fly(tour, math.inf)


class _FreeRouter(Router):
    """Arrives at a target as soon as it can. The stop's course is the one that results."""

    def leg(self, start: Pose, goal: Pose, final: bool = False) -> list[Segment] | None:
        return super().leg(start, goal if final else replace(goal, course=None), final)


def _search_keys(request: Request, advance: Callable[..., float], rule: Differential | Particles) -> Plan:
    targets, unassigned = sort_out(request.mission)
    if not targets:
        return tour_plan(request, {}, unassigned)
    size = request.population(len(targets), max(INDIVIDUALS_PER_TARGET * len(targets), LEAST_POPULATION))
    tour = tour_of(request.mission, targets)

    def begin() -> Run:
        swarm = new_swarm(size, len(targets))
        return Run(partial(advance, request.rng, swarm, tour, rule), lambda: swarm.best, size)

    outcome = search(request, begin, unassigned=len(unassigned))
    return _plan(request, targets, np.argsort(outcome.best, kind="stable").tolist(), unassigned, outcome.generations)


def _plan(
    request: Request, targets: list[Target], order: list[int], unassigned: tuple[Unassigned, ...], generations: int
) -> Plan:
    tour = tour_of(request.mission, targets)
    time_in_order(tour, order)
    stops = [TargetStop(targets[index], course) for index, course in zip(order, tour.courses.tolist(), strict=False)]
    return tour_plan(request, {0: stops}, unassigned, generations, _FreeRouter)
