"""Where an aircraft is along its waypoints, and which of them it will fly before new ones can reach it."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from uav_mission_planner.airspace.faults import line_faults
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live.status import Lane
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.vehicle import Vehicle

Path = tuple[Waypoint, ...]

LEAST_TOLERANCE = 15.0  # metres off its route at which an aircraft still counts as flying it
CHORD_SLACK = 1.0  # metres of a zone's margin that the chords of a turn may use
TASKS_AHEAD = 3  # it is looked for up to this many unreported tasks on, since reports may lag


def tolerance(vehicle: Vehicle) -> float:
    return max(LEAST_TOLERANCE, vehicle.turn_radius / 2)


def lanes(path: Path) -> list[Lane]:
    return [Lane(a.task, (a.x, a.y), (b.x, b.y)) for a, b in pairwise(path) if a.spraying and a.task]


def targets(path: Sequence[Waypoint]) -> list[str]:
    return [point.target for point in path if point.target]


def faults(path: Path, airspace: Airspace) -> set[str]:
    return set(line_faults(airspace, [point.position for point in path], slack=CHORD_SLACK) if path else ())


def delayed(path: Sequence[Waypoint], seconds: float) -> Path:
    return tuple(point._replace(eta=point.eta + seconds) for point in path)


def locate(path: Path, pose: Pose, vehicle: Vehicle, is_done: Callable[[int], bool]) -> tuple[int, float] | None:
    """The leg that an aircraft is on, and the share of it flown; None if it is off the route.

    A route may cross or retrace itself. So only the legs round the first unfinished task count, and of those that fit,
    the ones that leave no target behind come first.
    """
    tasks = [index for index, point in enumerate(path) if point.task]
    first = max((index for index in tasks if is_done(index)), default=0)
    pending = [index for index in tasks if index > first]
    last = pending[TASKS_AHEAD - 1] + 1 if len(pending) >= TASKS_AHEAD else len(path) - 1
    first = max(0, min(first, len(path) - 2))
    points = np.array([(point.x, point.y, point.sortie) for point in path[first : last + 1]]).reshape(-1, 3)
    if len(points) < 2:
        return None
    legs = np.diff(points[:, :2], axis=0)
    lengths = np.maximum(np.hypot(*legs.T), 1e-9)
    offsets = (pose.x, pose.y) - points[:-1, :2]
    shares = np.clip((offsets * legs).sum(axis=1) / lengths**2, 0, 1)
    distances = np.hypot(*(offsets - shares[:, None] * legs).T)
    distances[np.diff(points[:, 2]) != 0] = np.inf
    misfits = distances.copy()
    if pose.course is not None:
        misfits += tolerance(vehicle) * (1 - legs @ (math.cos(pose.course), math.sin(pose.course)) / lengths)
    fits = np.flatnonzero((distances if vehicle.hovers else misfits) <= tolerance(vehicle))
    if not len(fits):
        return None
    skipped = np.searchsorted([index - first for index in pending if path[index].target], fits, side="right")
    best = int(fits[np.lexsort((misfits[fits], skipped))[0]])
    return first + best, float(shares[best])


def split_off(ahead: Path, until: float, margin: float) -> Path:
    """The start of one sortie's waypoints, up to the time `until`.

    It runs on to the end of a hold, and to a target or the end of a lane within `margin` seconds more: from so near, a
    new leg in a new wind could only reach it with a loop.
    """
    index = bisect_left(ahead, until, key=lambda point: point.departure)
    if index == len(ahead):
        return ahead
    for later in range(index, len(ahead)):
        if ahead[later].eta > until + margin:
            break
        ends_lane = later > 0 and ahead[later - 1].spraying and not ahead[later].spraying
        if ahead[later].target or ends_lane:
            return _closed(ahead[: later + 1])
    if index == 0 or ahead[index].eta <= until:
        return _closed(ahead[: index + 1])
    before, after = ahead[index - 1], ahead[index]
    share = (until - before.departure) / (after.eta - before.departure)
    return _closed((*ahead[: index - 1], before._replace(load=before.load * share), before.towards(after, share)))


def _closed(path: Path) -> Path:
    return (*path[:-1], path[-1].without_work()) if path[-1].spraying else path


def without_work(path: Path, dropped: Callable[[Waypoint], bool]) -> Path:
    """The same track, less some tasks and the time that their holds took."""
    kept, saved = [], 0.0
    for point in path:
        moved = point._replace(eta=point.eta - saved) if saved else point
        if (point.task or point.hold) and dropped(point):
            moved, saved = moved.without_work(), saved + point.hold
        kept.append(moved)
    return tuple(kept)


def straight_on(pose: Pose, vehicle: Vehicle, wind: Wind, since: float, until: float) -> Path:
    """Dead reckoning, for an aircraft that is on no known route. One that can hover is taken to stay."""
    here = Waypoint(pose.x, pose.y, pose.z, pose.course or 0.0, eta=since)
    if vehicle.hovers or pose.course is None:
        return (here._replace(eta=until),)
    east, north = math.cos(pose.course), math.sin(pose.course)
    crosswind = wind.north * east - wind.east * north
    speed = max(0.0, wind.east * east + wind.north * north + math.sqrt(max(0.0, vehicle.airspeed**2 - crosswind**2)))
    reach = speed * (until - since)
    here = here._replace(speed=speed)
    return here, here._replace(x=pose.x + reach * east, y=pose.y + reach * north, eta=until)
