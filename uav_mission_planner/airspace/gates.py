"""Gates: the poses, just off the corners of zones and on rings round threats, through which detours pass."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_mission_planner.airspace.clearance import FENCE_SIDES, clearance
from uav_mission_planner.airspace.roadmap import GATE
from uav_mission_planner.airspace.walls import Table
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.threats import Threat, Tower, Upland

MAX_GATES = 2500
STANDOFF = 0.02  # metres beyond the clearance
CORNER_STEP = math.tau / 36  # a polygon this fine, drawn round a circle, is 0.25% longer
OVERSHOOT = 1 / 12  # turn radii
WIDE_TURN = 1.4  # turn radii: about the ground track's, with some wind behind
THREAT_STEP = math.tau / 16
MAX_SHARED_TURN = math.radians(61)  # of the corners that one gate of a fixed wing stands for
MAX_CORNER_TURN = math.radians(100)
COURSE_SLACK = math.radians(20)  # how far off a gate's tangents a fixed wing may still approach it


class _Corner(NamedTuple):
    x: float
    y: float
    course: float  # half way through the turn, which is to the left
    turn: float
    slack: float
    near: float = 0.0


class _Outline(NamedTuple):
    ring: NDArray[np.float64]  # with what is forbidden on its left; one point for a circle
    reach: float


def place_gates(zones: Sequence[Zone], fence: Zone | None, threats: Sequence[Threat], radius: float, z: float) -> Table:
    """Gates for a turn radius. Some may lie in other zones. Where they are too many, the outlines are coarsened."""
    exact = outlines = [_outline(zone, zone is fence, radius) for zone in (*zones, fence) if zone]
    rings = [ring for threat in threats for ring in _threat_rings(threat, z)]
    directions, tolerance, coarseness = 2 if radius else 1, 0.25, 1.0
    while True:
        if sum(len(outline.ring) for outline in outlines) <= 4 * MAX_GATES:
            chains = [_corners(outline, CORNER_STEP * coarseness, radius) for outline in outlines]
            for ring in rings:
                chains.append(
                    [one._replace(near=1.5 * ring.reach) for one in _corners(ring, THREAT_STEP * coarseness, radius)]
                )
            corners = [corner for chain in chains for corner in (_for_wings(chain, radius) if radius else chain)]
            if len(corners) * directions <= MAX_GATES or tolerance > 1e6:
                break
        outlines, tolerance, coarseness = _simplified(exact, tolerance), 2 * tolerance, min(1.5 * coarseness, 6.0)
        rings = rings[: MAX_GATES // 16]
    if radius:
        corners += _gaps(outlines, 2 * radius)
    return _table(corners[: MAX_GATES // directions], radius)


def _outline(zone: Zone, is_fence: bool, radius: float) -> _Outline:
    reach = zone.margin + clearance(radius) + STANDOFF
    if is_fence:
        return _Outline(np.array(zone.outline(FENCE_SIDES))[::-1], reach)
    return _Outline(np.array([zone.center] if zone.center else zone.boundary), reach + (zone.radius or 0.0))


def _threat_rings(threat: Threat, z: float) -> list[_Outline]:
    """The rim, and where the degree fades towards it, a ring further in."""
    shares: tuple[float, ...] = (1.0, 0.75) if isinstance(threat, Tower) else (1.0,)
    if isinstance(threat, Upland) and z > threat.base:
        core = (threat.peak - z) / (threat.peak - threat.base)
        shares = (1.0, (1 + core) / 2) if core > 0 else ()
    return [_Outline(np.array([[threat.x, threat.y]]), share * threat.radius + STANDOFF) for share in shares]


def _simplified(outlines: Sequence[_Outline], tolerance: float) -> list[_Outline]:
    """Fewer corners that enclose the same zones. Gaps under about four times the tolerance close."""
    result, solids = [], []
    for ring, reach in outlines:
        shape = shapely.Polygon(ring) if len(ring) > 1 else shapely.Point(ring[0])
        if len(ring) == 1 or shapely.is_ccw(shapely.LinearRing(ring)):
            solids.append(shape.buffer(reach * 1.02 + 2 * tolerance, quad_segs=4, join_style="mitre", mitre_limit=2))
        else:
            for part in shapely.get_parts(shape.buffer(-2 * tolerance, join_style="mitre").simplify(tolerance)):
                result += [] if part.is_empty else [_Outline(_ring(part.exterior, anticlockwise=False), reach)]
    for part in shapely.get_parts(shapely.union_all(solids).simplify(tolerance)):
        result.append(_Outline(_ring(part.exterior, anticlockwise=True), STANDOFF))
        result += [_Outline(_ring(hole, anticlockwise=False), STANDOFF) for hole in part.interiors]
    return result


def _ring(ring: shapely.LinearRing, anticlockwise: bool) -> NDArray[np.float64]:
    return np.array(ring.coords)[:-1][:: 1 if ring.is_ccw == anticlockwise else -1]


def _turns(ring: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The course that arrives at each vertex, and the turn there."""
    if len(ring) == 1:
        return np.zeros(1), np.array([math.tau])
    east, north = (ring - np.roll(ring, 1, axis=0)).T
    courses = np.arctan2(north, east)
    return courses, (np.roll(courses, -1) - courses + math.pi) % math.tau - math.pi


def _corners(outline: _Outline, step: float, radius: float) -> list[_Corner]:
    """The convex corners of a polygon drawn round the outline at its reach.

    They turn by `step`, or by more where that moves them out by little beside the turn radius.
    """
    overshoot = max(radius * OVERSHOOT, STANDOFF)
    step = min(max(step, 2 * math.acos(outline.reach / (outline.reach + overshoot))), MAX_CORNER_TURN)
    corners = []
    courses, turns = _turns(outline.ring)
    for (x, y), arriving, turn in zip(outline.ring.tolist(), courses.tolist(), turns.tolist(), strict=True):
        count = math.ceil(turn / step - 1e-9)
        for index in range(count):
            course, distance = arriving + (index + 0.5) * turn / count, outline.reach / math.cos(turn / count / 2)
            place = x + distance * math.sin(course), y - distance * math.cos(course)
            corners.append(_Corner(*place, course, turn / count, 2 * (distance - outline.reach + STANDOFF)))
    return corners


def _for_wings(chain: list[_Corner], radius: float) -> list[_Corner]:
    """With one more corner beyond each pair that is too close to be passed in turn, for going round both at once."""
    corners, circle = list(_merged(chain, radius)), WIDE_TURN * radius
    for one, other in zip(list(corners), corners[1:] + corners[:1], strict=True):
        turn, side, course = one.turn + other.turn, math.dist(one[:2], other[:2]), one.course + one.turn / 2
        if (
            one is not other
            and turn > MAX_SHARED_TURN
            and _adjoin(one, other)
            and side < 2 * circle * math.sin(turn / 4)
        ):
            out = circle - math.sqrt(circle**2 - side**2 / 4)
            x, y = (one.x + other.x) / 2 + out * math.sin(course), (one.y + other.y) / 2 - out * math.cos(course)
            corners.append(_Corner(x, y, course, turn, one.slack + out, one.near))
    return corners


def _adjoin(one: _Corner, other: _Corner) -> bool:
    """Whether no concave vertex lies between them."""
    return abs(math.remainder(other.course - one.course - (one.turn + other.turn) / 2, math.tau)) < 1e-6


def _merged(chain: list[_Corner], radius: float) -> Iterator[_Corner]:
    """One corner, where their outer sides meet, for each convex run that is too short for the aircraft to follow."""
    run = chain[0] if chain else None
    for corner in [*chain[1:], None]:
        joined = run and corner and _joined(run, corner, radius)
        if run and not joined:
            yield run
        run = joined or corner


def _joined(one: _Corner, other: _Corner, radius: float) -> _Corner | None:
    turn, arriving, side = one.turn + other.turn, one.course - one.turn / 2, math.dist(one[:2], other[:2])
    if turn > MAX_SHARED_TURN or side > radius * turn or not _adjoin(one, other):
        return None
    onward = side * math.sin(other.turn) / math.sin(turn)
    x, y = one.x + onward * math.cos(arriving), one.y + onward * math.sin(arriving)
    return _Corner(x, y, arriving + turn / 2, turn, one.slack + onward * math.sin(one.turn), one.near)


def _gaps(outlines: Sequence[_Outline], widest: float) -> list[_Corner]:
    """The middle of each narrow gap between a corner and a wall, which a fixed wing must fly straight through."""
    if not outlines:
        return []
    starts = np.vstack([ring for ring, _ in outlines]) @ np.array([1, 1j])
    runs = np.vstack([np.roll(ring, -1, axis=0) for ring, _ in outlines]) @ np.array([1, 1j]) - starts
    reaches = np.concatenate([np.full(len(ring), reach) for ring, reach in outlines])
    courses, turns = np.hstack([_turns(ring) for ring, _ in outlines])
    squares = np.maximum(np.abs(runs) ** 2, 1e-300)
    gaps: dict[complex, _Corner] = {}
    for index in np.flatnonzero(turns > 0):
        offsets = starts - starts[index]
        across = offsets + runs * np.clip(-(offsets * runs.conj()).real / squares, 0, 1)
        widths = np.abs(across) - reaches - reaches[index]
        facing = np.abs(np.angle(across * 1j * np.exp(-1j * (courses[index] + turns[index] / 2))))
        for wall in np.flatnonzero((widths > 0) & (widths < widest) & (facing <= turns[index] / 2 + 1e-6)):
            unit = across[wall] / abs(across[wall])
            middle = starts[index] + unit * (reaches[index] + widths[wall] / 2)
            gap = _Corner(middle.real, middle.imag, float(np.angle(unit * 1j)), math.pi / 2, 0.0)
            gaps.setdefault(np.round(middle * 8 / widths[wall].clip(1).round()), gap)
    return list(gaps.values())


def _table(corners: list[_Corner], radius: float) -> Table:
    x, y, course, turn, slack, near = np.array(corners, dtype=np.float64).reshape(-1, 6).T
    gates = np.zeros((2 if radius else 1, len(corners)), GATE)
    gates["x"], gates["y"], gates["course"] = x, y, course + math.pi * np.arange(len(gates))[:, None]
    gates["cos"], gates["sin"] = np.cos(gates["course"]), np.sin(gates["course"])
    gates["spread"] = np.sin(np.minimum(turn / 2 + (COURSE_SLACK if radius else 0.0), math.pi / 2))
    gates["slack"], gates["near"] = slack + radius / 2, np.maximum(near, 3 * radius)
    return gates.ravel()
