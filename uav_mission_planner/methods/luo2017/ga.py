"""The genetic algorithm of section 4. A gene is a job, its vehicle, its entry and its route's start."""

from numpy.random import Generator

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.methods.genetic import (
    START,
    TASK,
    VEHICLE,
    WAY,
    Population,
    Rates,
    clone,
    least_cost,
    pick_parent,
    slot_for,
    take_gene,
)
from uav_mission_planner.methods.luo2017.day import NOBODY, ROWS, Day, is_in_route, profit
from uav_mission_planner.methods.operators import Integers, below, other_than, random_order, swap


@inner
def impose_start(day: Day, chromosome: Integers, gene: int) -> None:
    """Figure 5: the rest of a gene's route takes its start."""
    vehicle, start = chromosome[VEHICLE, gene], chromosome[START, gene]
    for other in range(chromosome.shape[1] if vehicle != NOBODY else 0):
        if is_in_route(day, chromosome, other, vehicle, day.windows[start]):
            chromosome[START, other] = start


@inner
def join_route(day: Day, chromosome: Integers, gene: int, vehicle: int) -> None:
    """Figure 6: a gene that changes vehicle takes the start of the route that it joins."""
    window = day.windows[chromosome[START, gene]]
    for other in range(chromosome.shape[1] if vehicle != NOBODY else 0):
        if is_in_route(day, chromosome, other, vehicle, window):
            chromosome[START, gene] = chromosome[START, other]
            break
    chromosome[VEHICLE, gene] = vehicle


@inlined
def _other_vehicle(rng: Generator, day: Day, chromosome: Integers, gene: int) -> int:
    owner, vehicle = day.owners[chromosome[TASK, gene]], chromosome[VEHICLE, gene]
    return other_than(rng, len(day.legs.fleet) + 1, vehicle) if owner == NOBODY else int(owner - vehicle)


@inner
def _randomise(rng: Generator, day: Day, chromosome: Integers) -> None:
    genes = chromosome.shape[1]
    random_order(rng, chromosome[TASK], 0)
    for gene in range(genes):
        chromosome[WAY, gene], chromosome[START, gene] = below(rng, day.legs.ways), below(rng, len(day.starts))
    for gene in range(genes):
        vehicle, owner = below(rng, len(day.legs.fleet) + 1), day.owners[chromosome[TASK, gene]]
        join_route(day, chromosome, gene, vehicle if NOBODY in (vehicle, owner) else owner)


@inner
def mutate(rng: Generator, day: Day, child: Integers, rate: float) -> None:
    """Section 4.4: each row with its own chance. Within bands, a job takes its vehicle along when it moves."""
    genes = child.shape[1]
    for row in range(ROWS):
        if rng.random() >= rate:
            continue
        gene = below(rng, genes)
        if row == TASK:
            other = other_than(rng, genes, gene)
            for moved in range(1 if day.owners[0] == NOBODY else ROWS):
                swap(child[moved], gene, other)
        elif row == VEHICLE:
            join_route(day, child, gene, _other_vehicle(rng, day, child, gene))
        elif row == WAY:
            child[WAY, gene] = other_than(rng, day.legs.ways, child[WAY, gene])
        else:
            child[START, gene] = below(rng, len(day.starts))
            impose_start(day, child, gene)


@kernel
def evolve(rng: Generator, population: Population, day: Day, rates: Rates, first: int, until: int) -> float:
    chromosomes = population.chromosomes
    for step in range(first, until):
        slot = slot_for(population, step)
        child = chromosomes[slot]
        if step < len(population.wheel):
            _randomise(rng, day, child)
        else:
            clone(child, chromosomes[pick_parent(rng, population)])
            if rng.random() < rates.crossover:
                gene = below(rng, child.shape[1])
                take_gene(child, gene, chromosomes[pick_parent(rng, population)])
                impose_start(day, child, gene)
            mutate(rng, day, child, rates.mutation)
        population.costs[slot] = -profit(day, child)
    return least_cost(population)


@kernel
def try_starts(day: Day, kept: Integers, trial: Integers, first: int, until: int) -> float:
    """For the manual strategies: each step tries one start for one vehicle, and keeps it if it earns more."""
    most = profit(day, kept)
    for step in range(first, until):
        vehicle, start = 1 + step // len(day.starts), step % len(day.starts)
        for gene in range(kept.shape[1]):
            if is_in_route(day, kept, gene, vehicle, day.windows[start]):
                clone(trial, kept)
                trial[START, gene] = start
                impose_start(day, trial, gene)
                earned = profit(day, trial)
                if earned > most:
                    most = earned
                    clone(kept, trial)
                break
    return -most
