"""DIDE (section 3.1) and MGA (section 3.2). Both work on the targets alone, and put the depots back at random."""

from typing import NamedTuple

from numpy.random import Generator

from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.methods.genetic import Population, least_cost, pick_parent, rank
from uav_mission_planner.methods.huo2020.arrays import DEPOT, delete_depots, insert_depots, longest_route
from uav_mission_planner.methods.legs import Legs
from uav_mission_planner.methods.operators import (
    Floats,
    Integers,
    below,
    copy_into,
    other_than,
    position_of,
    random_order,
    sort_indices,
    swap,
)
from uav_mission_planner.methods.swarm import Differential, Swarm, binomial_crossover, differential_mutant, record_trial

CHILDREN = 2  # of MGA, in each generation


class Scratch(NamedTuple):
    order: Integers  # these three are as long as there are targets
    other: Integers
    keys: Floats
    array: Integers
    best: Integers  # DIDE's best array: its swarm holds no depots


@inner
def to_ranks(values: Floats, order: Integers) -> None:
    """Replace the smallest value with 1, the next with 2, and so on."""
    sort_indices(order, values)
    for place in range(len(order)):
        values[order[place]] = place + 1


@kernel
def differ(
    rng: Generator, swarm: Swarm, legs: Legs, scratch: Scratch, rule: Differential, first: int, until: int
) -> float:
    order, array = scratch.order, scratch.array
    for step in range(first, until):
        member = step % len(swarm.costs)
        trial = swarm.trials[member]
        if step == member:
            random_order(rng, order, 1)
            copy_into(trial, order)
        else:
            differential_mutant(rng, swarm, member, rule)
            to_ranks(trial, order)
            binomial_crossover(rng, trial, swarm.kept[member], rule.crossover)
            to_ranks(trial, order)
            copy_into(order, trial)
        insert_depots(rng, array, order)
        cost = longest_route(legs, array)
        if cost < swarm.least[0] or step == 0:
            copy_into(scratch.best, array)
        record_trial(swarm, member, cost)
    return float(swarm.least[0])


@inner
def cross(rng: Generator, child: Integers, head: Integers, tail: Integers, locus: int, scratch: Scratch) -> None:
    """Figure 4: join one parent's head to the other's tail, and take the indices that sort the result as targets."""
    delete_depots(scratch.order, head)
    delete_depots(scratch.other, tail)
    for index in range(len(scratch.keys)):
        scratch.keys[index] = scratch.order[index] if index < locus else scratch.other[index]
    sort_indices(scratch.order, scratch.keys)
    for index in range(len(scratch.order)):
        scratch.order[index] += DEPOT + 1
    insert_depots(rng, child, scratch.order)


@kernel
def breed(
    rng: Generator, population: Population, legs: Legs, scratch: Scratch, mutation: float, first: int, until: int
) -> float:
    """A generation adds two children, may mutate all but the best individual, and then loses the two worst."""
    arrays, ranks, costs = population.chromosomes, population.ranks, population.costs
    targets, size = len(scratch.order), len(population.wheel)
    for step in range(first, until):
        member = step % len(ranks)
        if step == member:
            if member < size:
                random_order(rng, scratch.order, 1)
                insert_depots(rng, arrays[member, 0], scratch.order)
                costs[member] = longest_route(legs, arrays[member, 0])
        elif member == 0:
            rank(population)
            one, other, locus = pick_parent(rng, population), pick_parent(rng, population), 1 + below(rng, targets - 1)
            for child in range(size, len(ranks)):
                cross(rng, arrays[ranks[child], 0], arrays[one, 0], arrays[other, 0], locus, scratch)
                costs[ranks[child]], one, other = longest_route(legs, arrays[ranks[child], 0]), other, one
        elif rng.random() < mutation and costs[ranks[member]] > least_cost(population):
            array, target = arrays[ranks[member], 0], below(rng, targets)
            swap(array, position_of(array, target + 1), position_of(array, other_than(rng, targets, target) + 1))
            costs[ranks[member]] = longest_route(legs, array)
    return least_cost(population)
