"""Searches over real vectors. Each step writes a member's trial vector; the caller prices it for `record_trial`."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.methods.operators import Floats, Integers, below, copy_into, position_of

DRAWS = 5  # the most individuals that a strategy mixes


class Swarm(NamedTuple):
    kept: Floats  # by member: its individual, or a particle's own best
    costs: Floats
    trials: Floats  # by member: its trial vector, or a particle's position
    trial_costs: Floats
    velocities: Floats
    best: Floats
    least: Floats  # one element: the cost of `best`
    drawn: Integers


class Differential(NamedTuple):
    scale: float
    crossover: float
    from_best: bool = False
    differences: int = 1


class Particles(NamedTuple):
    inertia: float
    attraction: float


def new_swarm(size: int, width: int) -> Swarm:
    kept, trials, velocities = np.zeros((3, size, width))
    costs, trial_costs = np.full((2, size), math.inf)
    best, least, drawn = np.zeros(width), np.full(1, math.inf), np.zeros(DRAWS + 1, np.int64)
    return Swarm(kept, costs, trials, trial_costs, velocities, best, least, drawn)


@inner
def random_trial(rng: Generator, swarm: Swarm, member: int) -> None:
    """Uniform in the unit cube."""
    for index in range(len(swarm.best)):
        swarm.trials[member, index] = rng.random()


@inner
def record_trial(swarm: Swarm, member: int, cost: float) -> None:
    swarm.trial_costs[member] = cost
    if cost < swarm.least[0] or math.isinf(swarm.least[0]):
        swarm.least[0] = cost
        copy_into(swarm.best, swarm.trials[member])


@inner
def keep_if_no_worse(swarm: Swarm, member: int) -> None:
    if swarm.trial_costs[member] <= swarm.costs[member]:
        swarm.costs[member] = swarm.trial_costs[member]
        copy_into(swarm.kept[member], swarm.trials[member])


@inner
def differential_mutant(rng: Generator, swarm: Swarm, member: int, rule: Differential) -> None:
    """Equations 13 to 16 of Huo et al. 2020. A generation begins with the selection among the trials of the last."""
    if member == 0:
        for other in range(len(swarm.costs)):
            keep_if_no_worse(swarm, other)
    drawn, kept, count = swarm.drawn, swarm.kept, 1
    drawn[0] = member
    while count < 2 + 2 * rule.differences:
        drawn[count] = below(rng, len(kept))
        count += position_of(drawn, drawn[count]) == count
    base = _leader(swarm) if rule.from_best else drawn[1]
    for index in range(len(swarm.best)):
        difference = 0.0
        for pair in range(1, 1 + rule.differences):
            difference += kept[drawn[2 * pair], index] - kept[drawn[2 * pair + 1], index]
        swarm.trials[member, index] = kept[base, index] + rule.scale * difference


@inlined
def _leader(swarm: Swarm) -> int:
    leader = 0
    for member in range(len(swarm.costs)):
        leader = member if swarm.costs[member] < swarm.costs[leader] else leader
    return leader


@inner
def binomial_crossover(rng: Generator, mutant: Floats, target: Floats, rate: float) -> None:
    """At least one element of the mutant stays."""
    certain = below(rng, len(mutant))
    for index in range(len(mutant)):
        if index != certain and rng.random() > rate:
            mutant[index] = target[index]


@inner
def move_particle(rng: Generator, swarm: Swarm, step: int, rule: Particles) -> None:
    """Its first step places it at random. No velocity exceeds the width of the unit cube."""
    member = step % len(swarm.costs)
    if step == member:
        random_trial(rng, swarm, member)
        return
    keep_if_no_worse(swarm, member)
    for index in range(len(swarm.best)):
        place = swarm.trials[member, index]
        pull = rng.random() * (swarm.kept[member, index] - place) + rng.random() * (swarm.best[index] - place)
        velocity = min(max(rule.inertia * swarm.velocities[member, index] + rule.attraction * pull, -1.0), 1.0)
        swarm.velocities[member, index], swarm.trials[member, index] = velocity, place + velocity
