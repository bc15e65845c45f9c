"""The plain and the adaptive genetic algorithm (section 3.4). The text lacks the encoding: this one is the project's.

A chromosome is an order of all the points, all the aircraft and a divider for each group. What stands before a
divider is one group, with its points in that order. What follows the last divider is left out.
"""

import math
from typing import NamedTuple

from numpy.random import Generator

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.methods.genetic import LEAST_FITNESS, Population, Rates
from uav_mission_planner.methods.operators import (
    Floats,
    Integers,
    below,
    copy_into,
    position_of,
    random_order,
    spin,
    swap,
    swap_two,
)
from uav_mission_planner.rescue.value import COURSES, Problem, group_value

WEAK_CROSSOVER, WEAK_MUTATION = 1.2, 1.35  # the paper's b and d; its a and c are 1


class Breeding(NamedTuple):
    rates: Rates
    adaptive: bool
    pressure: float  # what the power of the fitness gains in each generation


class Grouping(NamedTuple):
    """Genes number the points, then the aircraft, then the dividers. The last two arrays hold the latest group."""

    problem: Problem
    kinds: Integers  # by aircraft
    summary: Floats  # the least and the mean cost among the parents
    stops: Integers
    members: Integers  # by kind


@inner
def adapted(rate: float, weak: float, score: float, mean: float, best: float) -> float:
    """Equations 18 and 19. Where all are equal they are undefined, and the rate is left as it is."""
    if score < mean:
        return weak * rate
    return rate * (best - score) / (best - mean) if best - mean > 1e-12 * abs(best) else rate


@inner
def exchange_fragment(child: Integers, mate: Integers, first: int, last: int) -> None:
    """Take the mate's genes from `first` to `last`. Each displaced gene goes to where the new one was."""
    for place in range(first, last + 1):
        swap(child, place, position_of(child, mate[place]))


@inner
def _aim(grouping: Grouping, count: int) -> None:
    """Turn points into stops, each on the bearing from the place before it to the place after."""
    points, base, stops = grouping.problem.points, grouping.problem.kinds[0], grouping.stops
    x, y = base.start[0], base.start[1]
    for index in range(count):
        next_x, next_y = base.end[0], base.end[1]
        if index + 1 < count:
            next_x, next_y = points[stops[index + 1]].x, points[stops[index + 1]].y
        course = math.floor(math.atan2(next_y - y, next_x - x) / math.tau * COURSES + 0.5) % COURSES
        x, y = points[stops[index]].x, points[stops[index]].y
        stops[index] = stops[index] * COURSES + course


@kernel
def next_group(grouping: Grouping, chromosome: Integers, place: int) -> tuple[int, int, float]:
    """Read a group from `place`: where the next begins, how many of its stops it can fly, and what they are worth."""
    points, members, count = len(grouping.problem.points), grouping.members, 0
    for kind in range(len(members)):
        members[kind] = 0
    while place < len(chromosome) and chromosome[place] < points + len(grouping.kinds):
        if chromosome[place] < points:
            grouping.stops[count], count = chromosome[place], count + 1
        else:
            members[grouping.kinds[chromosome[place] - points]] += 1
        place += 1
    most = count if place < len(chromosome) else 0
    _aim(grouping, most)
    flown, tried, value = 0, most, 0.0
    while flown < most:
        worth = group_value(grouping.problem, grouping.stops, tried, members)
        flown, most, value = (tried, most, worth) if worth > -math.inf else (flown, tried - 1, value)
        tried = (flown + most + 1) // 2
    return place + 1, flown, value


@inlined
def _score(grouping: Grouping, chromosome: Integers) -> float:
    total, place = 0.0, 0
    while place < len(chromosome):
        place, _, value = next_group(grouping, chromosome, place)
        total += value
    return total


@inner
def _weigh(population: Population, costs: Floats, summary: Floats, power: float) -> None:
    """Equation 17, on scores scaled from 0 to 1, since a score may be negative."""
    least, most, mean, total = math.inf, -math.inf, 0.0, 0.0
    for parent in range(len(costs)):
        least, most, mean = min(least, costs[parent]), max(most, costs[parent]), mean + costs[parent] / len(costs)
    for parent in range(len(costs)):
        total += ((most - costs[parent]) / max(most - least, LEAST_FITNESS)) ** power + LEAST_FITNESS
        population.wheel[parent] = total
    summary[0], summary[1] = least, mean


@kernel
def evolve(rng: Generator, population: Population, grouping: Grouping, rule: Breeding, first: int, until: int) -> float:
    """Children replace their parents, in the other half of the slots. The last slot keeps the best ever seen."""
    chromosomes, costs, size, summary = (
        population.chromosomes,
        population.costs,
        len(population.wheel),
        grouping.summary,
    )
    for step in range(first, until):
        generation, slot = step // size, step % (2 * size)
        child, parents = chromosomes[slot, 0], size * (1 - generation % 2)
        if generation == 0:
            random_order(rng, child, 0)
        else:
            if step % size == 0:
                _weigh(population, costs[parents : parents + size], summary, 1 + rule.pressure * generation)
            parent = parents + spin(rng, population.wheel)
            crossover, mutation = rule.rates
            if rule.adaptive:
                crossover = adapted(crossover, WEAK_CROSSOVER, -costs[parent], -summary[1], -summary[0])
                mutation = adapted(mutation, WEAK_MUTATION, -costs[parent], -summary[1], -summary[0])
            copy_into(child, chromosomes[parent, 0])
            if rng.random() < crossover:
                one, other, mate = below(rng, len(child)), below(rng, len(child)), parents + spin(rng, population.wheel)
                exchange_fragment(child, chromosomes[mate, 0], min(one, other), max(one, other))
            if rng.random() < mutation:
                swap_two(rng, child)
        costs[slot] = -_score(grouping, child)
        if costs[slot] < costs[-1]:
            costs[-1] = costs[slot]
            copy_into(chromosomes[-1, 0], child)
    return float(costs[-1])
