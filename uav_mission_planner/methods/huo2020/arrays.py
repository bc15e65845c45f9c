"""A plan as one array (section 2.3): targets count from 1, and a depot, 0, stands before and after every route."""

from numpy.random import Generator

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.methods.legs import Legs, landing, through
from uav_mission_planner.methods.operators import Integers, below, other_than, swap

DEPOT = 0


@inner
def delete_depots(order: Integers, array: Integers) -> None:
    count = 0
    for place in range(len(array)):
        if array[place] != DEPOT:
            order[count] = array[place]
            count += 1


@inner
def insert_depots(rng: Generator, array: Integers, order: Integers) -> None:
    """Figure 3. Every choice among the gaps between targets is as likely as any other."""
    array[0], array[-1] = DEPOT, DEPOT
    place, wanted = 1, len(array) - len(order) - 2
    for index in range(len(order)):
        if index > 0 and wanted > 0 and below(rng, len(order) - index) < wanted:
            array[place], place, wanted = DEPOT, place + 1, wanted - 1
        array[place], place = order[index], place + 1


@inlined
def _is_sound_at(array: Integers, place: int) -> bool:
    if place == 0 or place == len(array) - 1:
        return bool(array[place] == DEPOT)
    return bool(array[place] != DEPOT or (array[place - 1] != DEPOT and array[place + 1] != DEPOT))


@inner
def judge(array: Integers, one: int, other: int) -> bool:
    """Whether a swap leaves depots at both ends and no empty route: algorithm 1 applied to the two places."""
    swap(array, one, other)
    sound = _is_sound_at(array, one) and _is_sound_at(array, other)
    swap(array, one, other)
    return sound


@inner
def swap_and_judge(rng: Generator, array: Integers) -> None:
    """Algorithm 4. Two depots can always be swapped, so it ends."""
    while True:
        one = below(rng, len(array))
        other = other_than(rng, len(array), one)
        if judge(array, one, other):
            swap(array, one, other)
            return


@inner
def longest_route(legs: Legs, array: Integers) -> float:
    """Equation 5, in seconds."""
    longest, number = 0.0, 0
    vehicle = legs.fleet[0]
    at, clock = vehicle.start, vehicle.ready
    for place in range(1, len(array)):
        if array[place] != DEPOT:
            at, clock = array[place] - 1, clock + through(legs, vehicle, at, array[place] - 1)
            continue
        longest, number = max(longest, landing(legs, vehicle, at, clock)), min(number + 1, len(legs.fleet) - 1)
        vehicle = legs.fleet[number]
        at, clock = vehicle.start, vehicle.ready
    return longest
