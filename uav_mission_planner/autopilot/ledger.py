"""The work that an aircraft has done in a mission."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live.status import Lane
from uav_mission_planner.model.geometry import Point

SAME_LANE = 0.2  # m to the side
SLIVER = 0.05  # m along a lane


class Claim(NamedTuple):
    """A target that the autopilot passed between two times of its clock, and that the umpire has yet to confirm."""

    point: Waypoint
    since: float
    made: float


@dataclass
class Ledger:
    targets: list[str] = field(default_factory=list)
    lanes: list[Lane] = field(default_factory=list)
    litres: float = 0.0  # since the last take-off
    claims: list[Claim] = field(default_factory=list)  # their targets are in `targets`

    @property
    def confirmed_targets(self) -> tuple[str, ...]:
        claimed = {claim.point.target for claim in self.claims}
        return tuple(target for target in self.targets if target not in claimed)

    def copy(self) -> "Ledger":
        return Ledger(list(self.targets), list(self.lanes), self.litres)

    def credit(self, start: Waypoint, end: Waypoint, share: float = 1.0) -> None:
        """Records a share of the spraying on a leg. Whatever is recorded already counts once."""
        if not start.spraying:
            return
        nearly_all = (1 - share) * math.dist(start[:2], end[:2]) < 2 * SLIVER  # or the rest would never count
        for low, high in self._unsprayed(start, end, 1.0 if nearly_all else share):
            self.litres += start.load * (high - low)
            begin, finish = start.towards(end, low)[:2], start.towards(end, high)[:2]
            last = self.lanes[-1] if self.lanes else None
            if last and last.field == start.task and _extends(last, begin, finish):
                self.lanes[-1] = last._replace(end=finish)
            else:
                self.lanes.append(Lane(start.task, begin, finish))

    def serve(self, point: Waypoint, times: tuple[float, float] | None = None) -> None:
        """With the times between which it was passed, a target is only claimed."""
        if point.target and point.target not in self.targets:
            self.targets.append(point.target)
            if times and (point.orbit or not point.hold):
                self.claims.append(Claim(point, *times))

    def remainder(self, route: Sequence[Waypoint]) -> tuple[list[Waypoint], int]:
        """The same track without the work that is done, and the index at which the done work that leads it ends."""
        served = set(self.targets)
        points: list[Waypoint] = []
        done_until, leading = 0, True
        for point, following in pairwise([*route, *route[-1:]]):
            if point.spraying:
                stretches = self._unsprayed(point, following, 1.0)
                pieces = _pieces(point, following, stretches)
                if leading and not (stretches and stretches[0][0] == 0):
                    done_until = len(points) + 1
                leading = leading and not stretches
            elif point.target in served:
                pieces = [point.without_work()._replace(eta=point.departure)]
                done_until = len(points) if leading else done_until
            else:
                pieces = [point]
                leading = leading and not point.target
            points += pieces
        return points, min(done_until, max(len(points) - 1, 0))

    def _unsprayed(self, start: Waypoint, end: Waypoint, share: float) -> list[tuple[float, float]]:
        """The stretches of a leg, up to a share of it, that no lane covers; as shares."""
        length = math.dist(start[:2], end[:2])
        if length < SLIVER:
            return []
        covered = []
        for lane in self.lanes:
            if lane.field == start.task:
                first, aside = _offsets(start[:2], end[:2], lane.start)
                if abs(aside) <= SAME_LANE:
                    second, aside = _offsets(start[:2], end[:2], lane.end)
                    covered += [(min(first, second), max(first, second))] if abs(aside) <= SAME_LANE else []
        gaps, reached, limit = [], 0.0, share * length
        for low, high in [*sorted(covered), (limit, limit)]:
            if min(low, limit) - reached > SLIVER:
                gaps.append((reached / length if reached > SLIVER else 0.0, min(low, limit) / length))
            reached = max(reached, high)
        return gaps


def _pieces(start: Waypoint, end: Waypoint, stretches: list[tuple[float, float]]) -> list[Waypoint]:
    """A leg that sprays only the stretches."""
    pieces = [] if stretches and stretches[0][0] == 0 else [start.without_work()]
    for low, high in stretches:
        pieces.append(start.towards(end, low)._replace(load=start.load * (high - low)))
        if high < 1:
            pieces.append(start.towards(end, high).without_work())
    return pieces


def _extends(lane: Lane, begin: Point, finish: Point) -> bool:
    if math.dist(lane.end, begin) > SAME_LANE:
        return False
    along, aside = _offsets(lane.start, finish, lane.end)
    return abs(aside) <= SLIVER and 0 <= along <= math.dist(lane.start, finish)


def _offsets(start: Point, end: Point, point: Point) -> tuple[float, float]:
    """How far a point is along a line, and to its left."""
    course = math.atan2(end[1] - start[1], end[0] - start[0])
    east, north = point[0] - start[0], point[1] - start[1]
    return east * math.cos(course) + north * math.sin(course), north * math.cos(course) - east * math.sin(course)
