"""The small compiled operators that the methods share."""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, inner

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def other_than(rng: Generator, count: int, taken: int) -> int:
    """Any number below `count` but `taken`, unless that is the only one."""
    return (taken + 1 + below(rng, count - 1)) % count


@inlined
def swap(values: NDArray[Any], one: int, other: int) -> None:
    values[one], values[other] = values[other], values[one]


@inlined
def swap_two(rng: Generator, values: NDArray[Any]) -> None:
    one = below(rng, len(values))
    swap(values, one, other_than(rng, len(values), one))


@inlined
def copy_into(copy: NDArray[Any], values: NDArray[Any]) -> None:
    for index in range(len(values)):
        copy[index] = values[index]


@inlined
def position_of(values: Integers, wanted: int) -> int:
    index = 0
    while values[index] != wanted:
        index += 1
    return index


@inner
def random_order(rng: Generator, order: Integers, first: int) -> None:
    """Fill with the numbers from `first`, shuffled."""
    for index in range(len(order)):
        order[index] = first + index
        swap(order, index, below(rng, index + 1))


@inner
def sort_indices(order: Integers, keys: Floats) -> None:
    """Fill with the indices of the keys in rising order, ties by index. A Shell sort, since it needs no memory."""
    gap = 1
    for index in range(len(order)):
        order[index] = index
        gap = 3 * gap + 1 if 9 * gap < index else gap
    while gap > 0:
        for index in range(gap, len(order)):
            moved, place = order[index], index
            while place >= gap and (keys[order[place - gap]], order[place - gap]) > (keys[moved], moved):
                order[place] = order[place - gap]
                place -= gap
            order[place] = moved
        gap //= 3


@inner
def first_above(rising: Floats, value: float) -> int:
    """The index of the first element above the value, or else of the last."""
    low, high = 0, len(rising) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if rising[middle] > value else (middle + 1, high)
    return low


@inlined
def spin(rng: Generator, wheel: Floats) -> int:
    """Roulette selection. The wheel holds the running total of fitness."""
    return first_above(wheel, rng.random() * wheel[-1])
