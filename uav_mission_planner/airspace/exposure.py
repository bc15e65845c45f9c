"""The degree of each kind of threat at a point, and its integral over time along a track."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, inner, kernel
from uav_mission_planner.model.threats import THREAT_KINDS, Threat, Tower, Weather

ByKind = tuple[float, float, float]  # in the order of THREAT_KINDS

WEATHER, TOWER, UPLAND = range(3)
SAMPLES_PER_RADIUS = 8
THREAT = np.dtype(
    [
        ("kind", "i8"),
        *((name, "f8") for name in ("x", "y", "radius", "degree", "base", "peak")),
        *((name, "f8", 2) for name in ("sigmas", "means", "shares")),
    ]
)


def threat_table(threats: Sequence[Threat]) -> NDArray[Any]:
    table = np.zeros(len(threats), THREAT)
    for row, threat in zip(table, threats, strict=True):
        row["kind"] = THREAT_KINDS.index(threat.kind)
        row["x"], row["y"], row["radius"] = threat.x, threat.y, threat.radius
        if isinstance(threat, Weather):
            row["degree"] = threat.degree
        elif isinstance(threat, Tower):
            row["sigmas"], row["means"], row["shares"] = threat.sigmas, threat.means, threat.shares
        else:
            row["base"], row["peak"] = threat.base, threat.peak
    return table


@inlined
def _degree(threat: Any, distance: float, z: float) -> float:
    """Within the threat's radius."""
    if threat.kind == WEATHER:
        return float(threat.degree)
    if threat.kind == TOWER:
        degree = 0.0
        for part in range(2):
            degree += threat.shares[part] * math.exp(
                -(((distance - threat.means[part]) / threat.sigmas[part]) ** 2) / 2
            )
        return degree
    if z >= threat.peak:
        return 0.0
    apron = threat.radius * (z - threat.base) / (threat.peak - threat.base)  # from the slope out to the radius
    return 1.0 if threat.radius - distance >= apron else float((threat.radius - distance) / apron)


@inlined
def _added(total: ByKind, kind: int, amount: float) -> ByKind:
    weather, tower, upland = total
    return weather + amount * (kind == WEATHER), tower + amount * (kind == TOWER), upland + amount * (kind == UPLAND)


@inner
def degrees_along(threats: NDArray[Any], x: float, y: float, z: float, east: float, north: float, up: float) -> ByKind:
    """The mean degree of each kind on the line from (x, y, z) over a displacement. Overlapping threats add up."""
    total, square = (0.0, 0.0, 0.0), east * east + north * north
    for index in range(len(threats)):
        threat = threats[index]
        from_x, from_y = x - threat.x, y - threat.y
        along, excess = from_x * east + from_y * north, from_x * from_x + from_y * from_y - threat.radius**2
        enters, leaves = 0.0, 1.0 if excess < 0 else 0.0
        if square > 1e-12:
            if along * along <= square * excess:
                continue
            half = math.sqrt(along * along - square * excess)
            enters, leaves = max((-along - half) / square, 0.0), min((half - along) / square, 1.0)
        if enters < leaves:
            radii = (leaves - enters) * math.sqrt(square + up * up) / threat.radius
            samples = 1 if threat.kind == WEATHER else 1 + int(min(radii, 4.0) * SAMPLES_PER_RADIUS)
            step = (leaves - enters) / samples
            for sample in range(samples):
                share = enters + (sample + 0.5) * step
                distance = math.sqrt((from_x + share * east) ** 2 + (from_y + share * north) ** 2)
                total = _added(total, threat.kind, step * _degree(threat, distance, z + share * up))
    return total


@kernel
def degrees_at(threats: NDArray[Any], x: float, y: float, z: float) -> ByKind:
    return degrees_along(threats, x, y, z, 0.0, 0.0, 0.0)


@kernel
def track_exposure(threats: NDArray[Any], rows: NDArray[np.float64]) -> ByKind:
    """Seconds at full degree of each kind, along rows of (t, x, y, z) that are joined by straight lines."""
    weather = tower = upland = 0.0
    for row in range(len(rows) - 1):
        time, x, y, z = rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3]
        mean = degrees_along(threats, x, y, z, rows[row + 1, 1] - x, rows[row + 1, 2] - y, rows[row + 1, 3] - z)
        duration = rows[row + 1, 0] - time
        weather, tower, upland = weather + duration * mean[0], tower + duration * mean[1], upland + duration * mean[2]
    return weather, tower, upland
