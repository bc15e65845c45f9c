"""The solvers `spray-ga`, `fcfs`, `haa`, `vaa`, `haa-ga` and `vaa-ga`."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby

import numpy as np

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.coverage.efficacy import DAY
from uav_mission_planner.errors import InputError
from uav_mission_planner.methods.genetic import Rates, new_population
from uav_mission_planner.methods.legs import Legs
from uav_mission_planner.methods.loop import Request, Run, search
from uav_mission_planner.methods.luo2017.bands import EAST, NORTH, jobs_of
from uav_mission_planner.methods.luo2017.day import FLOWN, ROWS, Day, profit
from uav_mission_planner.methods.luo2017.ga import evolve, try_starts
from uav_mission_planner.methods.luo2017.manual import first_come
from uav_mission_planner.methods.operators import Integers
from uav_mission_planner.methods.stops import Stops, job_rows
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Unassigned
from uav_mission_planner.routing.assemble import JobStop, assemble_route
from uav_mission_planner.routing.reasons import job_reason

MANY_FIELDS = 30
SMALL_POPULATION, LARGE_POPULATION = 200, 600
MAX_WINDOWS = 100


def spray_ga(request: Request) -> Plan:
    return _solve(request, _genetic, None)


def haa_ga(request: Request) -> Plan:
    return _solve(request, _genetic, NORTH)


def vaa_ga(request: Request) -> Plan:
    return _solve(request, _genetic, EAST)


def fcfs(request: Request) -> Plan:
    return _solve(request, _manual, None)


def haa(request: Request) -> Plan:
    return _solve(request, _manual, NORTH)


def vaa(request: Request) -> Plan:
    return _solve(request, _manual, EAST)


def _genetic(request: Request, day: Day) -> Run:
    many, genes = len(request.mission.fields) >= MANY_FIELDS, len(day.values)
    size = request.population(genes, LARGE_POPULATION if many else SMALL_POPULATION)
    population = new_population(size, size, ROWS, genes, maximises=True)
    rates = Rates(request.options["crossover"], request.options["mutation"])
    return Run(partial(evolve, request.rng, population, day, rates), population.best, size)


def _manual(request: Request, day: Day) -> Run:
    chromosome, steps = first_come(day, request.budget), len(day.legs.fleet) * len(day.starts)
    return Run(partial(try_starts, day, chromosome, chromosome.copy()), lambda: chromosome, steps)


def _solve(request: Request, begin: Callable[[Request, Day], Run], axis: int | None) -> Plan:
    mission = request.mission
    jobs, owners, unassigned = jobs_of(mission, axis, request.budget)
    if not jobs:
        return Plan(mission, (), tuple(unassigned))
    if len(jobs[0].windows) > MAX_WINDOWS:
        raise InputError(f"solver {request.name!r} cannot model more than {MAX_WINDOWS} spray windows")
    ways = max(len(options) for job in jobs for options in (*job.ways.values(), [None]))
    stops = Stops(mission, partial(job_rows, jobs, ways))
    day = day_of(jobs, owners, stops.legs, request.options["time_step"])
    outcome = search(request, partial(begin, request, day), unit=-1.0)

    routes = routes_of(mission, jobs, day, outcome.best)
    served = {task for route in routes for task in route.tasks}
    routers = {vehicle.id: Router(mission, vehicle) for vehicle in mission.vehicles}
    for task, parts in groupby(jobs, lambda job: job.task):
        if task not in served:
            unassigned.append(Unassigned(task, job_reason(mission, routers, list(parts))))
    return Plan(mission, tuple(routes), tuple(unassigned), iterations=outcome.generations)


def day_of(jobs: Sequence[Job], owners: Sequence[int], legs: Legs, step: float) -> Day:
    """The jobs share their windows and efficacy. That repeats daily; with none, the earliest start is best."""
    windows, efficacy = jobs[0].windows, jobs[0].efficacy
    slices = [np.arange(opens, min(closes, opens + DAY), step) if efficacy else [opens] for opens, closes in windows]
    times, levels = np.array(efficacy or ((0.0, 1.0), (1.0, 1.0)), np.float64).T
    integral = np.append(0.0, np.cumsum(np.diff(times) * (levels[1:] + levels[:-1]) / 2))
    return Day(
        legs,
        values=np.array([job.value for job in jobs], np.float64),
        fields=np.cumsum([job.part == 0 for job in jobs], dtype=np.int64),
        owners=np.array(owners, np.int64),
        starts=np.concatenate(slices, dtype=np.float64),
        windows=np.repeat(np.arange(len(windows), dtype=np.int64), list(map(len, slices))),
        closes=np.array([closes for _, closes in windows], np.float64),
        curve=np.array([times, levels, integral]),
        states=np.zeros(len(jobs), np.int64),
        launches=np.zeros((len(legs.fleet), len(windows))),
    )


def routes_of(mission: Mission, jobs: Sequence[Job], day: Day, chromosome: Integers) -> list[Route]:
    profit(day, chromosome)
    sorties, routes = defaultdict(list), []
    for job, vehicle, way, start in chromosome.T.tolist():
        if day.states[job] == FLOWN:
            ways = jobs[job].ways[mission.vehicles[vehicle - 1].id]
            sorties[vehicle - 1, day.windows[start]].append(JobStop(jobs[job], ways[way % len(ways)]))
    for number, own in groupby(sorted(sorties), lambda key: key[0]):
        for sortie, key in enumerate(own):
            launch = float(day.launches[key])
            routes.append(assemble_route(mission, mission.vehicles[number], sorties[key], sortie, launch))
    return routes
