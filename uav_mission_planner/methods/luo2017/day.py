"""What a chromosome earns (section 3.6). A route is the genes of one vehicle whose start lies in one window."""

import math
from typing import NamedTuple

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.methods.genetic import START, TASK, VEHICLE, WAY
from uav_mission_planner.methods.legs import DURATION, Legs, leg
from uav_mission_planner.methods.operators import Floats, Integers, first_above

ROWS = 4
NOBODY = 0  # in the row of vehicles, which count from 1
LEFT, FLOWN, BANNED = range(3)


class Day(NamedTuple):
    legs: Legs
    values: Floats  # by job
    fields: Integers  # by job; the parts of a field are consecutive
    owners: Integers  # by job: the only vehicle that may fly it, or NOBODY where any may
    starts: Floats  # the times at which a route may begin to spray
    windows: Integers  # by start
    closes: Floats  # by window
    curve: Floats  # rows of times, the efficacy at each, and its integral
    states: Integers  # by job, as last flown
    launches: Floats  # by vehicle and window, as last flown


@inlined
def _integral(curve: Floats, time: float) -> float:
    knot = max(first_above(curve[0], time), 1) - 1
    into, slope = time - curve[0, knot], (curve[1, knot + 1] - curve[1, knot]) / (curve[0, knot + 1] - curve[0, knot])
    return float(curve[2, knot] + into * (curve[1, knot] + slope * into / 2))


@inlined
def is_in_route(day: Day, chromosome: Integers, gene: int, vehicle: int, window: int) -> bool:
    return bool(chromosome[VEHICLE, gene] == vehicle and day.windows[chromosome[START, gene]] == window)


@kernel
def fly(day: Day, chromosome: Integers) -> float:
    """Equations 9 and 10. A job that would break its window (15) or the endurance (16) is passed over."""
    legs, earned = day.legs, 0.0
    for number in range(len(legs.fleet)):
        vehicle = legs.fleet[number]
        base, ready, limit, sorties = vehicle.start, vehicle.ready, vehicle.first_limit, vehicle.sorties
        for window in range(len(day.closes)):
            at, clock, launch, landing = base, 0.0, 0.0, math.inf
            for gene in range(chromosome.shape[1] if sorties else 0):
                job = chromosome[TASK, gene]
                if not is_in_route(day, chromosome, gene, number + 1, window) or day.states[job] == BANNED:
                    continue
                stop = job * legs.ways + chromosome[WAY, gene]
                transit, duration = leg(legs, vehicle, at, stop), legs.stops[vehicle.kind, stop, DURATION]
                begins = clock + transit
                if at == base:
                    begins = max(day.starts[chromosome[START, gene]], ready + transit)
                    launch = begins - transit
                ends = begins + duration
                back = ends + leg(legs, vehicle, stop, vehicle.end)
                if (
                    ends <= day.closes[window]
                    and back - launch <= limit
                    and back <= vehicle.deadline
                    and back < math.inf
                ):
                    earned += day.values[job] * (_integral(day.curve, ends) - _integral(day.curve, begins)) / duration
                    at, clock, landing, day.states[job] = stop, ends, back, FLOWN
            if at != base:
                day.launches[number, window], sorties = launch, sorties - 1
                base, ready, limit = vehicle.end, landing + vehicle.ground_time, vehicle.later_limit
    return earned


@inner
def _ban_lone_parts(day: Day) -> bool:
    """Ban each part that was flown while the next or the last part of its field was not."""
    states, banned = day.states, False
    for job in range(1, len(states)):
        if day.fields[job - 1] == day.fields[job] and (states[job - 1] == FLOWN) != (states[job] == FLOWN):
            states[job - 1], states[job], banned = BANNED, BANNED, True
    return banned


@kernel
def profit(day: Day, chromosome: Integers) -> float:
    """A plan sprays a field whole or not at all, so it is flown again without any field that it only began."""
    states, again, earned = day.states, True, 0.0
    for job in range(len(states)):
        states[job] = LEFT
    while again:
        for job in range(len(states)):
            states[job] = BANNED if states[job] == BANNED else LEFT
        earned = fly(day, chromosome)
        again = _ban_lone_parts(day)
    return earned
