"""Each job's nearest jobs."""

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import kernel


def nearest_neighbours(x: NDArray[np.float64], y: NDArray[np.float64], count: int) -> NDArray[np.int64]:
    """For each point the `count` nearest, in order, beginning with itself."""
    along, across = (x, y) if np.ptp(x) >= np.ptp(y) else (y, x)
    order = np.argsort(along, kind="stable")
    nearest = np.empty((len(x), count), np.int64)
    nearest[order] = order[_sweep(along[order], across[order], count)]
    return nearest


@kernel
def _sweep(along: NDArray[np.float64], across: NDArray[np.float64], count: int) -> NDArray[np.int64]:
    """Walk outwards from each point in sorted order, until that coordinate alone is too far."""
    nearest, squares = np.empty((len(along), count), np.int64), np.empty(count)
    for point in range(len(along)):
        nearest[point, 0], squares[0], found = point, -1.0, 1
        left, right = point - 1, point + 1
        while left >= 0 or right < len(along):
            if right == len(along) or (left >= 0 and along[point] - along[left] < along[right] - along[point]):
                other, left = left, left - 1
            else:
                other, right = right, right + 1
            square = (along[other] - along[point]) ** 2
            if found == count and square >= squares[count - 1]:
                break
            square += (across[other] - across[point]) ** 2
            if found < count or square < squares[count - 1]:
                place, found = min(found, count - 1), min(found + 1, count)
                while squares[place - 1] > square:
                    squares[place], nearest[point, place] = squares[place - 1], nearest[point, place - 1]
                    place -= 1
                squares[place], nearest[point, place] = square, other
    return nearest
