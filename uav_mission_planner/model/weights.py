"""What distance, fuel and each threat cost, given directly or by the analytic hierarchy process (AHP)."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.checks import check_range

Matrix = Sequence[Sequence[float]]

MAX_WEIGHT = 1e6
MAX_CONSISTENCY_RATIO = 0.1
RANDOM_INDEX = 0.58  # Saaty's mean inconsistency of a random 3 x 3 matrix; a 2 x 2 one is always consistent
RECIPROCAL_TOLERANCE = 0.02  # lets 0.33 stand for 1/3


@dataclass(frozen=True)
class Weights:
    """Only the ratios matter. By default a second at a threat's full degree costs ten more seconds of flight."""

    distance: float = 0.0
    fuel: float = 1.0
    weather: float = 10.0
    tower: float = 10.0
    upland: float = 10.0

    def __post_init__(self) -> None:
        check_range("weights", 0, MAX_WEIGHT, **asdict(self))
        if self.distance + self.fuel < max(self.weather, self.tower, self.upland, 1e-9) / MAX_WEIGHT:
            raise InputError("weights: distance or fuel must be above 0, or no detour would be too long")

    @classmethod
    def from_ahp(cls, criteria: Matrix, performance: Matrix, threats: Matrix) -> "Weights":
        """The hierarchy of Liu et al. 2022. Each entry says how much more its row matters than its column.

        `criteria` compares (threats, performance), `performance` (fuel, distance), `threats` (weather, tower, upland).
        """
        danger, effort = _priorities("criteria", criteria, 2)
        fuel, distance = _priorities("performance", performance, 2)
        weather, tower, upland = _priorities("threats", threats, 3)
        return cls(effort * distance, effort * fuel, danger * weather, danger * tower, danger * upland)


def _priorities(name: str, rows: Matrix, size: int) -> list[float]:
    """The principal eigenvector of a comparison matrix, scaled to sum to 1."""
    owner = f"AHP matrix {name!r}"
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(f"{owner} must have {size} rows of {size} numbers")
    matrix = np.array(rows, dtype=float)
    for (row, column), value in np.ndenumerate(matrix):
        place = f"row {row + 1}, column {column + 1}"
        check_range(owner, 0.11, 9, **{place: value})
        if abs(value * matrix[column, row] - 1) > RECIPROCAL_TOLERANCE:
            wanted = "1" if row == column else f"the reciprocal of row {column + 1}, column {row + 1}"
            raise InputError(f"{owner}: {place} must be {wanted}, not {value:g}")
    values, vectors = np.linalg.eig(matrix)
    principal = int(np.argmax(values.real))
    ratio = (values[principal].real - size) / (size - 1) / RANDOM_INDEX
    if ratio > MAX_CONSISTENCY_RATIO:
        raise InputError(
            f"{owner} contradicts itself: its consistency ratio is {ratio:.2f}, above {MAX_CONSISTENCY_RATIO:g}"
        )
    vector = vectors[:, principal].real
    return [float(share) for share in vector / vector.sum()]
