"""Tours as random keys (section 4), flown with a free heading at every target (section 3)."""

import math
from typing import NamedTuple

from numpy.random import Generator

from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.flight.craft import Craft, course_for, straight_time
from uav_mission_planner.flight.legs import climbing_hold, level_shape
from uav_mission_planner.methods.operators import Floats, Integers, sort_indices
from uav_mission_planner.methods.swarm import (
    Differential,
    Particles,
    Swarm,
    binomial_crossover,
    differential_mutant,
    move_particle,
    random_trial,
    record_trial,
)
from uav_mission_planner.model.segment import AIR

MAX_KEY = 1e12  # only their order counts, so keys may spread without bound; but they must not overflow


class Tour(NamedTuple):
    craft: Craft
    points: Floats  # x, y, z and course of each target, then the end, then the start; an open end has NaN for x
    order: Integers
    courses: Floats  # on arrival, in the order flown
    fixed_time: float  # the wait for the launch, and all the service


@kernel
def fly(tour: Tour, bound: float) -> float:
    """Equation 3, in wind: the time at which the tour ends, or infinity once that is past `bound`.

    With a free course, `level_shape` finds the first meeting with the virtual target, by whichever word has a root.
    """
    craft, points, count = tour.craft, tour.points, len(tour.order)
    at, course, clock = count + 1, points[count + 1, 3], tour.fixed_time
    for visit in range(count + (not math.isnan(points[count, 0]))):
        if clock > bound:
            return math.inf
        goal = tour.order[visit] if visit < count else count
        east, north = points[goal, 0] - points[at, 0], points[goal, 1] - points[at, 1]
        rise, at = points[goal, 2] - points[at, 2], goal
        if craft.radius == 0:
            clock += straight_time(craft, east, north, rise)
            continue
        shape = level_shape(craft, east, north, course, points[goal, 3])
        clock += shape.time + climbing_hold(craft, shape.time, rise)
        direction = shape.direction + shape.first + shape.middle + shape.last
        course = tour.courses[visit] = course_for(craft, direction) if craft.frame == AIR else direction
    return clock


@inner
def _judge(swarm: Swarm, member: int, tour: Tour) -> None:
    sort_indices(tour.order, swarm.trials[member])
    record_trial(swarm, member, fly(tour, swarm.costs[member]))  # a trial matters only if it beats the member


@kernel
def evolve(rng: Generator, swarm: Swarm, tour: Tour, rule: Differential, first: int, until: int) -> float:
    for step in range(first, until):
        member = step % len(swarm.costs)
        keys = swarm.trials[member]
        if step == member:
            random_trial(rng, swarm, member)
        else:
            differential_mutant(rng, swarm, member, rule)
            binomial_crossover(rng, keys, swarm.kept[member], rule.crossover)
            for index in range(len(keys)):
                keys[index] = keys[index] if abs(keys[index]) < MAX_KEY else rng.random()
        _judge(swarm, member, tour)
    return float(swarm.least[0])


@kernel
def flock(rng: Generator, swarm: Swarm, tour: Tour, rule: Particles, first: int, until: int) -> float:
    for step in range(first, until):
        move_particle(rng, swarm, step, rule)
        _judge(swarm, step % len(swarm.costs), tour)
    return float(swarm.least[0])
