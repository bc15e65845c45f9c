"""The population of a genetic algorithm: roulette selection, and survival of the best among parents and children."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.methods.operators import Floats, Integers, copy_into, position_of, sort_indices, spin

TASK, VEHICLE, WAY, START = range(4)  # the rows of a chromosome; a gene is a column
LEAST_FITNESS = 1e-12  # keeps the wheel turning where every individual is worthless


class Rates(NamedTuple):
    crossover: float
    mutation: float


class Population(NamedTuple):
    chromosomes: Integers  # by slot, row and gene
    costs: Floats  # by slot
    ranks: Integers  # the slots of the parents, best first, and then of their children
    wheel: Floats  # by parent
    maximises: bool  # then a cost is minus a profit, and fitness is the profit; otherwise fitness is 1 / cost

    def best(self) -> Integers:
        chromosome: Integers = self.chromosomes[self.costs.argmin()]
        return chromosome


def new_population(parents: int, children: int, rows: int, genes: int, maximises: bool = False) -> Population:
    slots = parents + children
    chromosomes, ranks = np.zeros((slots, rows, genes), np.int64), np.arange(slots, dtype=np.int64)
    return Population(chromosomes, np.full(slots, math.inf), ranks, np.zeros(parents), maximises)


@inner
def rank(population: Population) -> None:
    """Make the best individuals the parents."""
    sort_indices(population.ranks, population.costs)
    total = 0.0
    for parent in range(len(population.wheel)):
        cost = population.costs[population.ranks[parent]]
        total += max(-cost if population.maximises else 1 / max(cost, LEAST_FITNESS), LEAST_FITNESS)
        population.wheel[parent] = total


@inlined
def slot_for(population: Population, step: int) -> int:
    """Where a step's individual goes, when each generation has as many children as parents."""
    size = len(population.wheel)
    if step < size:
        return step
    if step % size == 0:
        rank(population)
    return int(population.ranks[size + step % size])


@inlined
def pick_parent(rng: Generator, population: Population) -> int:
    return int(population.ranks[spin(rng, population.wheel)])


@inlined
def least_cost(population: Population) -> float:
    least = math.inf
    for slot in range(len(population.costs)):
        least = min(least, population.costs[slot])
    return least


@inner
def clone(child: Integers, parent: Integers) -> None:
    for row in range(len(parent)):
        copy_into(child[row], parent[row])


@inner
def take_gene(child: Integers, gene: int, mate: Integers) -> None:
    """One half of the crossover of Luo et al. 2017 and 2018: replace a gene with the mate's gene for the same task."""
    theirs = position_of(mate[TASK], child[TASK, gene])
    for row in range(len(child)):
        child[row, gene] = mate[row, theirs]
