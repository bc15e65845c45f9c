"""The solvers `aga` and `rescue-ga`."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from uav_mission_planner.errors import InputError
from uav_mission_planner.methods.genetic import Rates, new_population
from uav_mission_planner.methods.liu2022.ga import Breeding, Grouping, evolve, next_group
from uav_mission_planner.methods.liu2022.pathfinder import Pathfinder
from uav_mission_planner.methods.loop import Request, Run, search
from uav_mission_planner.methods.operators import Integers
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.rescue.encode import Encoding
from uav_mission_planner.rescue.groups import group_routes, kind_of, plan_of
from uav_mission_planner.rescue.score import Group, deliverers, rules_of
from uav_mission_planner.rescue.value import COURSES

ALLOCATION_SHARE = 0.5  # of the time limit, where there are threats to find paths among
ROUTE_TIME, LEG_TIME = 0.002, 0.0002  # seconds, for each vehicle, to fly, separate and report


def aga(request: Request) -> Plan:
    return _solve(request, True, request.options["pressure"] / max(request.options["generations"], 1))


def rescue_ga(request: Request) -> Plan:
    return _solve(request, False, 0.0)


def _solve(request: Request, adaptive: bool, pressure: float) -> Plan:
    mission = request.mission
    if not deliverers(mission):
        raise InputError("rescue: no vehicle that can fly has the role delivery")
    if not mission.targets:
        return plan_of(mission, (), ())
    finishing = len(mission.vehicles) * (ROUTE_TIME + LEG_TIME * len(mission.targets))
    request = replace(request, budget=request.budget.keep_back(min(finishing, request.budget.remaining / 2)))
    encoding, points = Encoding(mission), len(mission.targets)
    kinds = np.repeat(np.arange(len(encoding.fleets), dtype=np.int64), list(map(len, encoding.fleets)))
    stops, members = np.zeros(points, np.int64), np.zeros(len(encoding.fleets), np.int64)
    grouping = Grouping(encoding.problem(), kinds, np.zeros(2), stops, members)
    genes = points + len(kinds) + min(len(deliverers(mission)), points, rules_of(mission).max_groups or points)
    rule = Breeding(Rates(request.options["crossover"], request.options["mutation"]), adaptive, pressure)
    size = request.population(genes)

    def begin() -> Run:
        population = new_population(size, size + 1, 1, genes)
        return Run(
            partial(evolve, request.rng, population, grouping, rule), lambda: population.chromosomes[-1, 0], size
        )

    budget = request.share(ALLOCATION_SHARE if mission.airspace.threats else 1.0, request.generations)
    outcome = search(replace(request, budget=budget), begin, unit=-1.0)
    groups = _groups(mission, encoding.fleets, grouping, outcome.best)
    shapes = [len({kind_of(mission.vehicle_by_id[name]) for name in group.vehicles}) for group in groups]
    pathfinder = Pathfinder(
        request, sum(count * (len(one.tasks) + 1) for count, one in zip(shapes, groups, strict=True))
    )
    flights = [flight for group in groups if (flight := _flown(mission, group, pathfinder))]
    routes = [route for _, own in flights for route in own]
    return replace(plan_of(mission, [group for group, _ in flights], routes), iterations=outcome.generations)


def _groups(mission: Mission, fleets: list[list[str]], grouping: Grouping, chromosome: Integers) -> list[Group]:
    idle, groups, place = [list(names) for names in fleets], [], 0
    while place < len(chromosome):
        place, count, _ = next_group(grouping, chromosome, place)
        if count:
            vehicles = tuple(idle[kind].pop(0) for kind in np.repeat(np.arange(len(idle)), grouping.members))
            stops = grouping.stops[:count].tolist()
            tasks = tuple(mission.targets[stop // COURSES].id for stop in stops)
            groups.append(Group(vehicles, tasks, tuple(stop % COURSES * math.tau / COURSES for stop in stops)))
    return groups


def _flown(mission: Mission, group: Group, pathfinder: Pathfinder) -> tuple[Group, list[Route]] | None:
    """The paths may be longer than the allocation assumed. Then the group gives up its last points."""
    for count in range(len(group.tasks), 0, -1):
        shorter = Group(group.vehicles, group.tasks[:count], group.courses[:count])
        routes = group_routes(mission, shorter, pathfinder)
        if all(_fits(mission, route) for route in routes):
            return shorter, routes
    return None


def _fits(mission: Mission, route: Route) -> bool:
    vehicle = mission.vehicle_by_id[route.vehicle]
    return route.duration <= mission.route_limit(vehicle, 0) and route.end_time <= vehicle.window[1]
