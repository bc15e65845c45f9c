"""The solvers `sjsa`, `disa`, `mga` and `dide`."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from uav_mission_planner.methods.genetic import new_population
from uav_mission_planner.methods.huo2020.annealing import BEST, Schedule, Walk, anneal
from uav_mission_planner.methods.huo2020.arrays import DEPOT
from uav_mission_planner.methods.huo2020.evolution import CHILDREN, Scratch, breed, differ
from uav_mission_planner.methods.legs import Legs
from uav_mission_planner.methods.loop import Request, Run, search
from uav_mission_planner.methods.stops import Stops, target_rows
from uav_mission_planner.methods.swarm import Differential, new_swarm
from uav_mission_planner.methods.tours import sort_out, tour_plan
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.routing.assemble import TargetStop


def sjsa(request: Request) -> Plan:
    return _solve(request, partial(_annealing, judges=True))


def disa(request: Request) -> Plan:
    return _solve(request, partial(_annealing, judges=False))


def mga(request: Request) -> Plan:
    return _solve(request, _breeding)


def dide(request: Request) -> Plan:
    return _solve(request, _differing)


def _annealing(request: Request, legs: Legs, scratch: Scratch, judges: bool) -> Run:
    options, airspeed = request.options, request.mission.vehicles[0].airspeed
    control = options["control"] * airspeed
    schedule = Schedule(options["temperature"], options["cooling"], control, options["moves"], judges)
    walk = Walk(np.zeros((3, len(scratch.array)), np.int64), np.full(3, math.inf), scratch.order)
    return Run(partial(anneal, request.rng, walk, legs, schedule), lambda: walk.arrays[BEST], schedule.moves)


def _breeding(request: Request, legs: Legs, scratch: Scratch) -> Run:
    population = new_population(request.population(len(scratch.array)), CHILDREN, 1, len(scratch.array))
    advance = partial(breed, request.rng, population, legs, scratch, request.options["mutation"])
    return Run(advance, lambda: population.best()[0], len(population.costs))


def _differing(request: Request, legs: Legs, scratch: Scratch) -> Run:
    options, swarm = request.options, new_swarm(request.population(len(scratch.order)), len(scratch.order))
    base, differences = options["strategy"].split("/")
    rule = Differential(options["scale"], options["crossover"], base == "best", int(differences))
    return Run(partial(differ, request.rng, swarm, legs, scratch, rule), lambda: scratch.best, len(swarm.costs))


def _solve(request: Request, begin: Callable[[Request, Legs, Scratch], Run]) -> Plan:
    """No route may be empty, so with fewer targets than vehicles only the first vehicles fly."""
    targets, unassigned = sort_out(request.mission)
    if not targets:
        return tour_plan(request, {}, unassigned)
    stops = Stops(request.mission, partial(target_rows, targets, [math.nan]))
    order, other = np.zeros((2, len(targets)), np.int64)
    array, best = np.zeros((2, len(targets) + min(len(request.mission.vehicles), len(targets)) + 1), np.int64)
    scratch = Scratch(order, other, np.zeros(len(targets)), array, best)
    outcome = search(request, partial(begin, request, stops.legs, scratch), unassigned=len(unassigned))

    tours, vehicle = defaultdict(list), -1
    for node in outcome.best.tolist():
        if node == DEPOT:
            vehicle += 1
        else:
            tours[vehicle].append(TargetStop(targets[node - 1]))
    return tour_plan(request, tours, unassigned, outcome.generations)
