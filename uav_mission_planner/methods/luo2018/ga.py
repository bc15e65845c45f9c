"""The genetic algorithm of figures 5 to 12. A gene is a target, its vehicle and the number of its course."""

from numpy.random import Generator

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.methods.genetic import (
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
from uav_mission_planner.methods.legs import Legs, landing, through
from uav_mission_planner.methods.operators import Integers, below, other_than, random_order, swap_two

ROWS = 3


@inlined
def _one_vehicle_only(chromosome: Integers) -> bool:
    others = 0
    for gene in range(chromosome.shape[1]):
        others += chromosome[VEHICLE, gene] != chromosome[VEHICLE, 0]
    return others == 0


@inner
def cross(rng: Generator, child: Integers, gene: int, mate: Integers) -> None:
    """Figure 6. If that leaves every target to one vehicle, a random gene takes the vehicle that was given away."""
    given = child[VEHICLE, gene]
    take_gene(child, gene, mate)
    if _one_vehicle_only(child):
        child[VEHICLE, below(rng, child.shape[1])] = given


@inner
def mutate_vehicle(rng: Generator, child: Integers, vehicles: int) -> None:
    """Figure 10. It is done a second time if the first leaves every target to one vehicle."""
    for attempt in range(2):
        if attempt == 0 or (child.shape[1] > 1 and _one_vehicle_only(child)):
            gene = below(rng, child.shape[1])
            child[VEHICLE, gene] = other_than(rng, vehicles, child[VEHICLE, gene])


@inner
def makespan(legs: Legs, chromosome: Integers) -> float:
    """Equation 13."""
    fleet, longest = legs.fleet, 0.0
    for number in range(len(fleet)):
        fleet[number].at, fleet[number].clock = fleet[number].start, fleet[number].ready
    for gene in range(chromosome.shape[1]):
        vehicle, stop = fleet[chromosome[VEHICLE, gene]], chromosome[TASK, gene] * legs.ways + chromosome[WAY, gene]
        vehicle.clock += through(legs, vehicle, vehicle.at, stop)
        vehicle.at = stop
    for number in range(len(fleet)):
        longest = max(longest, landing(legs, fleet[number], fleet[number].at, fleet[number].clock))
    return longest


@kernel
def evolve(rng: Generator, population: Population, legs: Legs, rates: Rates, first: int, until: int) -> float:
    chromosomes, genes, vehicles = population.chromosomes, population.chromosomes.shape[2], len(legs.fleet)
    for step in range(first, until):
        slot = slot_for(population, step)
        child = chromosomes[slot]
        if step < len(population.wheel):
            random_order(rng, child[TASK], 0)
            for gene in range(genes):
                child[VEHICLE, gene], child[WAY, gene] = below(rng, vehicles), below(rng, legs.ways)
        else:
            clone(child, chromosomes[pick_parent(rng, population)])
            if rng.random() < rates.crossover:
                cross(rng, child, below(rng, genes), chromosomes[pick_parent(rng, population)])
            if rng.random() < rates.mutation:
                swap_two(rng, child[TASK])
            if rng.random() < rates.mutation:
                gene = below(rng, genes)
                child[WAY, gene] = other_than(rng, legs.ways, child[WAY, gene])
            if rng.random() < rates.mutation:
                mutate_vehicle(rng, child, vehicles)
        population.costs[slot] = makespan(legs, child)
    return least_cost(population)
