"""A leg's way among the threats, by bee colony, particle swarm or potential field.

For the first two, a vector holds each waypoint's offset across the leg: 0 and 1 are half its length to either side.
"""

import math
from typing import Any, NamedTuple

from numpy.random import Generator
from numpy.typing import NDArray

from uav_mission_planner.airspace.exposure import degrees_along
from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.flight.craft import Craft, straight_time
from uav_mission_planner.methods.operators import Floats, Integers, below, other_than, spin
from uav_mission_planner.methods.swarm import (
    Particles,
    Swarm,
    keep_if_no_worse,
    move_particle,
    random_trial,
    record_trial,
)

HOUR = 3600.0  # the unit of cost in equation 25
BEST_PULL = 1.5  # the furthest that IABC steps towards the best source, as a share of the way there
FIELD_REACH = 2.0  # of a threat's repulsion, in its radii


class Course(NamedTuple):
    craft: Craft
    threats: NDArray[Any]
    start: tuple[float, float, float]
    span: tuple[float, float, float]  # from the start to the goal
    weights: tuple[float, float, float, float, float]  # seconds of cost by the metre, the second, and each threat's


class Hive(NamedTuple):
    improved: bool
    cycles: int
    patience: int
    failures: Integers  # by source
    wheel: Floats


@kernel
def waypoint(course: Course, offsets: Floats, index: int) -> tuple[float, float, float]:
    """The start is number -1, and the goal follows the last."""
    along, aside = (index + 1) / (len(offsets) + 1), offsets[index] - 0.5 if 0 <= index < len(offsets) else 0.0
    (x, y, z), (east, north, up) = course.start, course.span
    return x + along * east - aside * north, y + along * north + aside * east, z + along * up


@inner
def _judge(swarm: Swarm, member: int, course: Course) -> None:
    offsets, (x, y, z), cost = swarm.trials[member], course.start, 0.0
    by_metre, by_second, by_weather, by_tower, by_upland = course.weights
    for index in range(len(offsets) + 1):
        if index < len(offsets):
            offsets[index] = min(max(offsets[index], 0.0), 1.0)
        next_x, next_y, next_z = waypoint(course, offsets, index)
        east, north, up = next_x - x, next_y - y, next_z - z
        weather, tower, upland = degrees_along(course.threats, x, y, z, east, north, up)
        rate = by_second + by_weather * weather + by_tower * tower + by_upland * upland
        cost += by_metre * math.sqrt(east * east + north * north) + rate * straight_time(course.craft, east, north, up)
        x, y, z = next_x, next_y, next_z
    record_trial(swarm, member, cost)


@inner
def visit_source(rng: Generator, swarm: Swarm, source: int, late: float) -> None:
    """Equation 24 where `late` is 0. As it rises to 1, IABC trades that random step for one towards the best."""
    for index in range(len(swarm.best)):
        swarm.trials[source, index] = swarm.kept[source, index]
    index, other = below(rng, len(swarm.best)), other_than(rng, len(swarm.costs), source)
    place = swarm.kept[source, index]
    wander = (2 * rng.random() - 1) * (place - swarm.kept[other, index])
    swarm.trials[source, index] += (1 - late) * wander + late * BEST_PULL * rng.random() * (swarm.best[index] - place)


@inlined
def _tiredest(hive: Hive) -> int:
    tiredest = 0
    for source in range(len(hive.failures)):
        tiredest = source if hive.failures[source] > hive.failures[tiredest] else tiredest
    return tiredest


@kernel
def forage(rng: Generator, swarm: Swarm, course: Course, hive: Hive, first: int, until: int) -> float:
    """A cycle has a step for each employed bee, one for each onlooker, and one for the scout."""
    size = len(swarm.costs)
    for step in range(first, until):
        cycle, bee = step // (2 * size + 1), step % (2 * size + 1)
        if bee == size:
            for source in range(size):
                hive.wheel[source] = (hive.wheel[source - 1] if source else 0.0) + 1 / (1 + swarm.costs[source] / HOUR)
        source = bee if bee < size else spin(rng, hive.wheel) if bee < 2 * size else _tiredest(hive)
        if step < size or (bee == 2 * size and hive.failures[source] > hive.patience):
            swarm.costs[source] = math.inf
            random_trial(rng, swarm, source)
        elif cycle > 0 and bee < 2 * size:
            visit_source(rng, swarm, source, cycle / hive.cycles if hive.improved else 0.0)
        else:
            continue
        _judge(swarm, source, course)
        hive.failures[source] = 0 if swarm.trial_costs[source] < swarm.costs[source] else hive.failures[source] + 1
        keep_if_no_worse(swarm, source)
    return float(swarm.least[0])


@kernel
def flock(rng: Generator, swarm: Swarm, course: Course, rule: Particles, first: int, until: int) -> float:
    for step in range(first, until):
        move_particle(rng, swarm, step, rule)
        _judge(swarm, step % len(swarm.costs), course)
    return float(swarm.least[0])


@kernel
def descend(course: Course, repulsion: float, stride: float, trail: Floats) -> int:
    """Step down the field of Khatib 1986, writing x and y, until the goal or the trail's end. Returns the steps taken.

    The goal pulls with a force of 1. A threat pushes by what it costs, and less near the goal, which may lie in it.
    """
    x, y, z = course.start
    goal_x, goal_y, z = x + course.span[0], y + course.span[1], min(z, z + course.span[2])
    for step in range(len(trail)):
        left = math.hypot(goal_x - x, goal_y - y)
        if left <= stride:
            return step
        east, north = (goal_x - x) / left, (goal_y - y) / left
        for index in range(len(course.threats)):
            threat = course.threats[index]
            distance = max(math.hypot(x - threat.x, y - threat.y), 1e-9)
            radii = distance / threat.radius
            if radii < FIELD_REACH:
                degrees = degrees_along(course.threats[index : index + 1], threat.x, threat.y, z, 0.0, 0.0, 0.0)
                strength = repulsion * course.weights[2 + threat.kind] * degrees[threat.kind]
                push = strength * (1 / radii - 1 / FIELD_REACH) / radii**2 * min(left / threat.radius / 2, 1.0) ** 3
                east, north = east + push * (x - threat.x) / distance, north + push * (y - threat.y) / distance
        heading = math.atan2(north, east)
        x, y = x + stride * math.cos(heading), y + stride * math.sin(heading)
        trail[step, 0], trail[step, 1] = x, y
    return len(trail)
