"""The solvers `wind-ga` and `wind-blind`."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.methods.genetic import Rates, new_population
from uav_mission_planner.methods.loop import Request, Run, search
from uav_mission_planner.methods.luo2018.blind import BlindRouter, becalmed
from uav_mission_planner.methods.luo2018.ga import ROWS, evolve
from uav_mission_planner.methods.stops import Stops, target_rows
from uav_mission_planner.methods.tours import sort_out, tour_plan
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.routing.assemble import TargetStop


def wind_ga(request: Request) -> Plan:
    return _solve(request, request.mission, Router)


def wind_blind(request: Request) -> Plan:
    return _solve(request, becalmed(request.mission), BlindRouter)


def _solve(request: Request, believed: Mission, router_of: Callable[[Mission, Vehicle], Router]) -> Plan:
    targets, unassigned = sort_out(request.mission)
    if not targets:
        return tour_plan(request, {}, unassigned, 0, router_of)
    options, size = request.options, request.population(len(targets))
    courses = [math.tau * way / options["courses"] for way in range(options["courses"])]
    stops, rates = (
        Stops(believed, partial(target_rows, targets, courses)),
        Rates(options["crossover"], options["mutation"]),
    )

    def begin() -> Run:
        population = new_population(size, size, ROWS, len(targets))
        return Run(partial(evolve, request.rng, population, stops.legs, rates), population.best, size)

    outcome, tours = search(request, begin, unassigned=len(unassigned)), defaultdict(list)
    for target, vehicle, way in outcome.best.T.tolist():
        tours[vehicle].append(TargetStop(targets[target], courses[way]))
    return tour_plan(request, tours, unassigned, outcome.generations, router_of)
