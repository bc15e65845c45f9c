"""The manual strategy of section 5.2: jobs in their listed order, until the next does not fit the sortie."""

from itertools import product

import numpy as np

from uav_mission_planner.methods.genetic import START, TASK, VEHICLE, WAY
from uav_mission_planner.methods.legs import times_between
from uav_mission_planner.methods.luo2017.day import FLOWN, LEFT, NOBODY, ROWS, Day, fly
from uav_mission_planner.methods.operators import Floats, Integers
from uav_mission_planner.model.stop import Budget


def first_come(day: Day, budget: Budget) -> Integers:
    """A chromosome whose routes start as their windows open. A field that would be left half done is not begun."""
    wanted = np.ones(len(day.values), np.bool_)
    while True:
        chromosome = _fill(day, np.flatnonzero(wanted).tolist(), budget)
        flown = chromosome[VEHICLE] != NOBODY
        begun = flown & np.isin(day.fields, day.fields[~flown])
        if not begun.any() or budget.remaining <= 0:
            return chromosome
        wanted &= day.fields != day.fields[begun.argmax()]


def _fill(day: Day, waiting: list[int], budget: Budget) -> Integers:
    chromosome = np.zeros((ROWS, len(day.values)), np.int64)
    chromosome[TASK] = np.arange(len(day.values))
    for window, number in product(range(len(day.closes)), range(len(day.legs.fleet))):
        route: list[int] = []
        for job in [job for job in waiting if day.owners[job] in (NOBODY, number + 1)]:
            trial, longer = chromosome.copy(), [*route, job]
            trial[VEHICLE, job], trial[START, job] = number + 1, np.searchsorted(day.windows, window)
            trial[WAY, longer] = quickest_entries(day, number, longer)
            day.states[:] = LEFT
            fly(day, trial)
            if np.array_equal(day.states == FLOWN, trial[VEHICLE] != NOBODY):
                chromosome, route = trial, longer
                waiting.remove(job)
            elif route:
                break
            if budget.remaining <= 0 or budget.cancelled():
                return chromosome
    return chromosome


def quickest_entries(day: Day, number: int, jobs: list[int]) -> list[int]:
    """The way into each job that makes a vehicle's route shortest: a shortest path through layers."""
    legs, vehicle = day.legs, day.legs.fleet[number]
    at, clock, origins = np.array([vehicle["start"]]), np.zeros(1), []
    for stops in (*(job * legs.ways + np.arange(legs.ways) for job in jobs), np.array([vehicle["end"]])):
        times: Floats = np.empty((len(at), len(stops)))
        times_between(legs, number, at, stops, times)
        times += clock[:, None]
        at, clock = stops, times.min(axis=0)
        origins.append(times.argmin(axis=0))
    ways = [0]
    for origin in origins[:0:-1]:
        ways.append(int(origin[ways[-1]]))
    return ways[:0:-1]
