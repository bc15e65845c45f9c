"""Routes as the few points that an autopilot needs: arcs by a stated deviation, straights by their ends."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uav_mission_planner.flight.motion import states
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.segment import GROUND, Segment

DEVIATION = 0.5  # m
DEVIATION_PER_RADIUS = 1 / 6  # less than the clearance that tight turns keep from zones
THINNING_SHARE = 0.1  # of the deviation, spent on dropping the ends of very short segments
SAME_PLACE = 1e-3  # m
SAME_TIME = 1e-6  # s


class Waypoint(NamedTuple):
    """Waypoint.msg without ROS. `course`, `speed`, `spraying` and `load` are those of the leg that starts here."""

    x: float
    y: float
    z: float
    course: float = 0.0
    speed: float = 0.0  # over the ground
    eta: float = 0.0  # of arrival; the hold comes after it
    task: str = ""  # the target served here, or the field being sprayed
    hold: float = 0.0
    orbit: float = 0.0  # the radius flown during the hold, positive to the left; 0 hovers
    spraying: bool = False
    load: float = 0.0  # litres
    sortie: int = 0

    @property
    def position(self) -> tuple[float, float, float]:
        return self.x, self.y, self.z

    @property
    def pose(self) -> Pose:
        return Pose(self.x, self.y, self.z, self.course)

    @property
    def departure(self) -> float:
        return self.eta + self.hold

    @property
    def target(self) -> str:
        return "" if self.spraying else self.task

    def without_work(self) -> "Waypoint":
        return self._replace(task="", hold=0.0, orbit=0.0, spraying=False, load=0.0)

    def towards(self, following: "Waypoint", share: float) -> "Waypoint":
        """A point on the leg to the following waypoint, with what is left of that leg's load."""
        x, y, z = (here + share * (there - here) for here, there in zip(self.position, following.position, strict=True))
        eta = self.departure + share * (following.eta - self.departure)
        course = math.atan2(following.y - self.y, following.x - self.x)
        task = self.task if self.spraying else ""
        return Waypoint(
            x, y, z, course, self.speed, eta, task, 0.0, 0.0, self.spraying, self.load * (1 - share), self.sortie
        )


def route_waypoints(plan: Plan, route: Route, deviation: float = DEVIATION) -> list[Waypoint]:
    """Waypoints whose polyline stays within `deviation` metres of the route, with one at each task and hold."""
    if not route.segments:
        return []
    points = _sampled(route.segments, plan.mission.wind, route.start_time, deviation)
    etas = [point.eta for point in points]
    further_targets: dict[int, list[str]] = {}
    for visit in route.visits:
        first, last = np.searchsorted(etas, (visit.arrival - SAME_TIME, visit.end - SAME_TIME)).tolist()
        if visit.task not in plan.mission.target_by_id:
            _mark_lanes(points, range(first, min(last, len(points) - 1)), visit.task, visit.load)
            continue
        index = first if first < len(points) and etas[first] <= visit.arrival + SAME_TIME else first - 1
        if points[index].task or points[index].spraying:
            further_targets.setdefault(index, []).append(visit.task)
        else:
            points[index] = points[index]._replace(task=visit.task)
    for index in sorted(further_targets, reverse=True):
        points[index : index + 1] = _with_targets(points[index], further_targets[index])
    return [point._replace(sortie=route.sortie) for point in thinned(points, THINNING_SHARE * deviation)]


def segment_waypoints(
    segments: Sequence[Segment], wind: Wind, start_time: float, deviation: float = DEVIATION
) -> list[Waypoint]:
    """The same for segments that serve no task."""
    return thinned(_sampled(segments, wind, start_time, deviation), THINNING_SHARE * deviation) if segments else []


def thinned(points: Sequence[Waypoint], tolerance: float) -> list[Waypoint]:
    """Drops the points that a shortcut passes within `tolerance` at the same time. Tasks, holds and lanes stay."""
    kept = list(points[:1])
    dropped: list[Waypoint] = []
    for before, point, after in zip(points, points[1:], points[2:], strict=False):
        dropped.append(point)
        needed = point.task or point.hold or point.spraying or before.spraying
        if needed or any(_off_shortcut(kept[-1], skipped, after) > tolerance for skipped in dropped):
            kept.append(point)
            dropped.clear()
    return kept + list(points[1:][-1:])


def _off_shortcut(start: Waypoint, point: Waypoint, end: Waypoint) -> float:
    span = end.eta - start.departure
    share = (point.eta - start.departure) / span if span > 0 else 0.0
    return math.dist(point.position, start.towards(end, share).position)


def _sampled(segments: Sequence[Segment], wind: Wind, start_time: float, deviation: float) -> list[Waypoint]:
    table = np.array(segments, dtype=np.float64)
    air = (float(wind.east), float(wind.north))
    ends = states(table, air, np.arange(len(table)), table[:, 1].copy()).tolist()
    holds = [_is_hold(segment, end) for segment, end in zip(segments, ends, strict=True)]
    samples = [
        (index, segment.duration * step / count)
        for index, segment in enumerate(segments)
        for count in [1 if holds[index] else _chords(segment, wind, (1 - THINNING_SHARE) * deviation)]
        for step in range(count)
    ]
    indices, times = zip(*samples, strict=True)
    rows = states(table, air, np.array(indices), np.array(times)).tolist()
    starts = (start_time + np.concatenate(([0.0], np.cumsum(table[:, 1])))).tolist()

    points: list[Waypoint] = []
    held: Waypoint | None = None
    for (index, time), row in zip([*samples, (len(segments), 0.0)], [*rows, ends[-1]], strict=True):
        segment = segments[index] if index < len(segments) else None
        x, y, z, course, speed = row
        point = Waypoint(x, y, z, course, speed, starts[index] + time, spraying=bool(segment and segment.spraying))
        if segment and holds[index]:
            held = held or point._replace(orbit=1 / segment.curvature if segment.curvature else 0.0)
            continue
        if held:
            held = held._replace(course=course, speed=speed, hold=point.eta - held.eta, spraying=False)
            points += [held, point] if point.spraying else [held]
        else:
            points.append(point)
        held = None
    return points


def _is_hold(segment: Segment, end: Sequence[float]) -> bool:
    """A hover, or whole level circles on the ground."""
    stays = segment.speed == 0 or (
        segment.frame == GROUND and abs(segment.curvature) * segment.speed * segment.duration > 1
    )
    return stays and math.dist((segment.x, segment.y, segment.z), end[:3]) < SAME_PLACE


def _chords(segment: Segment, wind: Wind, deviation: float) -> int:
    """A chord of `t` seconds strays by at most acceleration * t^2 / 8."""
    curvature = abs(segment.curvature)
    if curvature == 0:
        return 1
    fastest = segment.speed + (wind.speed if segment.frame == GROUND else 0.0)
    step = math.sqrt(8 * min(deviation, DEVIATION_PER_RADIUS / curvature) / (curvature * fastest**2))
    return max(1, math.ceil(segment.duration / step))


def _mark_lanes(points: list[Waypoint], indices: range, field: str, load: float) -> None:
    lengths = {i: math.dist(points[i].position, points[i + 1].position) for i in indices if points[i].spraying}
    total = sum(lengths.values()) or 1.0
    for index, length in lengths.items():
        points[index] = points[index]._replace(task=field, load=load * length / total)


def _with_targets(point: Waypoint, targets: list[str]) -> list[Waypoint]:
    """A waypoint names one task, so tasks in one place get one each."""
    bare = point.without_work()
    if point.spraying:
        return [*(bare._replace(task=target) for target in targets), point]
    return [point, *(bare._replace(task=target, eta=point.departure) for target in targets)]
