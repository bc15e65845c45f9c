"""SJSA and DISA (section 3.3, algorithm 5)."""

import math
from typing import NamedTuple

from numpy.random import Generator

from uav_mission_planner.compiled import kernel
from uav_mission_planner.methods.huo2020.arrays import delete_depots, insert_depots, longest_route, swap_and_judge
from uav_mission_planner.methods.legs import Legs
from uav_mission_planner.methods.operators import Floats, Integers, copy_into, random_order, swap_two

CURRENT, TRIAL, BEST = range(3)


class Schedule(NamedTuple):
    temperature: float
    cooling: float
    control: float  # by the second, where the paper's is by the metre
    moves: int
    judges: bool  # SJSA; otherwise DISA


class Walk(NamedTuple):
    arrays: Integers  # the current, trial and best arrays
    costs: Floats  # of the same three
    order: Integers


@kernel
def anneal(rng: Generator, walk: Walk, legs: Legs, schedule: Schedule, first: int, until: int) -> float:
    arrays, costs, order = walk
    current, trial, best = arrays[CURRENT], arrays[TRIAL], arrays[BEST]
    for step in range(first, until):
        if 0 < step < schedule.moves:
            continue  # generation 0 is the first solution alone
        if step == 0:
            random_order(rng, order, 1)
            insert_depots(rng, trial, order)
        elif schedule.judges:
            copy_into(trial, current)
            swap_and_judge(rng, trial)
        else:
            delete_depots(order, current)
            swap_two(rng, order)
            insert_depots(rng, trial, order)
        cost = longest_route(legs, trial)
        temperature = schedule.temperature * schedule.cooling ** float(step // schedule.moves - 1)
        if cost <= costs[CURRENT] or rng.random() < math.exp((costs[CURRENT] - cost) * schedule.control / temperature):
            copy_into(current, trial)
            costs[CURRENT] = cost
            if cost < costs[BEST] or step == 0:
                copy_into(best, trial)
                costs[BEST] = cost
    return float(costs[BEST])
