"""The default search for rescue missions."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.delays import Deadlines, with_spare_time
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.model.checks import check_count
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.model.stop import Budget
from uav_mission_planner.rescue.anneal import Groups, anneal, empty_groups
from uav_mission_planner.rescue.encode import Encoding
from uav_mission_planner.rescue.groups import Leg, group_routes, plan_of
from uav_mission_planner.rescue.polish import Polisher
from uav_mission_planner.rescue.score import HOUR, Group, deliverers, rules_of
from uav_mission_planner.rescue.value import COURSES, Problem

MAX_POINTS = 2_000
MOVES_PER_ITERATION = 10
SLICE_WORK = 2_000  # iterations times points, between looks at the clock
ROUND_WORK = 5  # iterations in a first round of cooling, for each point and each other point or vehicle
TEMPERATURES = 25  # at least, in a round
FIRST_MOVES = 2_000  # tried whatever the budget
POLISH_SHARE = 0.35  # of the time limit


def plan_rescue(mission: Mission, budget: Budget, seed: int, threads: int) -> Plan:
    """Every vehicle must be able to fly. Each makes one sortie at most."""
    if mission.fields:
        raise InputError("rescue: a rescue mission visits targets, and cannot spray fields")
    check_count("targets of a rescue mission", len(mission.targets), MAX_POINTS)
    delivers = bool(deliverers(mission))
    if not delivers and not any(vehicle.airborne for vehicle in mission.vehicles):
        raise InfeasibleError("rescue: no vehicle that can fly has the role delivery")
    if not delivers or not mission.targets:
        return plan_of(mission, (), ())
    encoding = Encoding(with_spare_time(mission))  # a group's members are staggered, so the last is late
    timed = math.isfinite(budget.time_limit)
    finishing = min(0.03 + 0.004 * len(mission.vehicles) * (1 + len(mission.targets) / 30), 0.3 * budget.time_limit)
    polishing = POLISH_SHARE * budget.remaining if timed and mission.airspace.threats else 0.0
    searching = budget.keep_back(finishing + polishing)
    with ThreadPoolExecutor(threads) as pool:
        runs = list(pool.map(lambda thread: _search(mission, encoding, searching, (seed, thread)), range(threads)))
    groups = _decoded(mission, encoding, max((best for best, _ in runs), key=lambda best: best.values.sum()))
    polisher = Polisher(mission, lambda: budget.remaining > finishing and not budget.cancelled())
    routes = [route for group in groups for route in _flown(mission, group, polisher)]
    return replace(plan_of(mission, groups, routes), iterations=sum(iterations for _, iterations in runs))


def _search(mission: Mission, encoding: Encoding, budget: Budget, seeds: tuple[int, int]) -> tuple[Groups, int]:
    problem, rng = encoding.problem(), np.random.default_rng([seed % 2**64 for seed in seeds])
    rows = 1 + min(len(problem.chances) - 1, len(problem.points), rules_of(mission).max_groups or MAX_POINTS)
    best, pair = empty_groups(rows, problem), empty_groups(2, problem)
    best.stops[-1], best.counts[-1] = _nearest_first(problem) * COURSES, len(problem.points)
    best.members[-1] = [len(names) for names in encoding.fleets]
    heats, coldest = _temperatures(mission, problem)

    anneal(problem, deepcopy(best), best, pair, FIRST_MOVES, coldest, int(rng.integers(2**31)))
    points, iterations, turn = len(problem.points), 0, 0
    while (began := budget.fraction(iterations)) < 1:
        # A round ends after enough moves for the size, or once its share of the budget is spent.
        length = ROUND_WORK * points * (points + len(mission.vehicles)) * (1 + turn // len(heats))
        share, hottest = (1 - began) / max(len(heats) - turn, 1), heats[turn % len(heats)]
        count = max(min(SLICE_WORK // points, min(length, budget.iterations or length) // TEMPERATURES), 1)
        groups, first, phase = deepcopy(best), iterations, 0.0
        while phase < 1:
            heat = hottest * (coldest / hottest) ** phase
            anneal(problem, groups, best, pair, count * MOVES_PER_ITERATION, heat, int(rng.integers(2**31)))
            iterations += count
            phase = max((iterations - first) / length, (budget.fraction(iterations) - began) / share)
        turn += 1
    return best, iterations


def _nearest_first(problem: Problem) -> NDArray[np.int64]:
    """The points in an order whose strings are worth moving whole."""
    places = problem.points["x"] + 1j * problem.points["y"]
    here, order = complex(*problem.kinds[0]["start"][:2]), []
    for _ in places:
        order.append(int(np.nanargmin(np.abs(places - here))))
        here, places[order[-1]] = places[order[-1]], math.nan
    return np.array(order, np.int64)


def _temperatures(mission: Mission, problem: Problem) -> tuple[list[float], float]:
    """Where each round of cooling begins, and where all end. The scales are a point's value and a short leg's cost."""
    x, y = (np.append(problem.points[axis], getattr(mission.vehicles[0].start, axis)) for axis in "xy")
    seconds = max(math.hypot(np.ptp(x), np.ptp(y)), 1.0) / math.sqrt(len(x)) / mission.vehicles[0].airspeed
    value = max(float(problem.points["value"].mean()), 1e-9)
    leg = rules_of(mission).hourly_cost / HOUR * seconds or 1e-3 * value
    routing, coldest = 0.3 * leg * math.sqrt(len(mission.vehicles)), 1e-3 * min(leg, value)
    return [routing + 0.3 * value, routing + 0.03 * value, routing, math.sqrt(routing * coldest)], coldest


def _decoded(mission: Mission, encoding: Encoding, best: Groups) -> list[Group]:
    fleets, groups = [iter(names) for names in encoding.fleets], []
    for stops, count, members in zip(best.stops[:-1], best.counts, best.members, strict=False):
        if count:
            points, courses = np.divmod(stops[:count], COURSES)
            vehicles = tuple(next(fleet) for fleet, size in zip(fleets, members, strict=True) for _ in range(size))
            tasks = tuple(mission.targets[point].id for point in points)
            groups.append(Group(vehicles, tasks, tuple((courses * (math.tau / COURSES)).tolist())))
    return groups


def _flown(mission: Mission, group: Group, polisher: Polisher) -> list[Route]:
    """On polished legs, unless their changed times break a limit or leave a wait no room."""
    deadlines = Deadlines(mission, ())
    with suppress(InfeasibleError):
        routes = group_routes(mission, group, polisher)
        if all(deadlines.latest_delays([route])[0] >= 0 for route in routes):
            return routes
    return group_routes(mission, group, _as_searched)


def _as_searched(leg: Leg) -> list[Segment] | None:
    """The choice that `value._leg` makes."""
    ends = leg.start, leg.goal, leg.final

    def cost(router: Router) -> float:
        time = router.leg_time(*ends)
        return time + leg.threat_share * (router.leg_cost(*ends) - time) if time < math.inf else time

    return min((leg.router, leg.router.direct()), key=cost).leg(*ends)
