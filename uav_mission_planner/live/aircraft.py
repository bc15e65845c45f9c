"""What is known of one aircraft: its reports, its finished work, and the waypoints that it really flies."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live import progress
from uav_mission_planner.live.progress import Path
from uav_mission_planner.live.status import Fix, Lane, Status
from uav_mission_planner.model.checks import check_count
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Point, Pose, Wind
from uav_mission_planner.model.spraying import MAX_STRIPS
from uav_mission_planner.model.vehicle import Vehicle

PARKING_REACH = 50.0  # metres from its stated start at which a parked aircraft is still planned from there
KEPT_REVISIONS = 4  # besides the one that is flown
REPORT_LAG = 10.0  # seconds after a target is passed in which its report is still awaited
HOLD_APPROACH = 3.0  # seconds before a hold from which its end is timed
ENDURANCE_SLACK = 2.0  # seconds
RESERVE_SLACK = 0.05  # of the reserve: a full route would otherwise be replanned at every gust
TANK_SLACK = 0.02  # of the tank


class Sent(NamedTuple):
    """One revision's waypoints."""

    airborne: bool
    path: Path


class Hold(NamedTuple):
    target: str
    start: float
    end: float


class Progress(NamedTuple):
    """A revision's waypoints, cut where the aircraft last reported. The times of `ahead` count from that report."""

    behind: Path  # of the sortie that it is in; their times are shifted alike
    ahead: Path  # the rest of that sortie
    later: Path  # the sorties after it


@dataclass
class Aircraft:
    """Times are on the steady clock, but those of waypoints count from the start of the mission."""

    vehicle: Vehicle
    status: Status | None = None  # without its lists of work, and in local metres
    reported_at: float = 0.0  # when that status was true
    heard_at: float | None = None
    silent: bool = False
    stale: bool = False  # not heard since a restart or a jump of the clock
    sent: dict[int, Sent] = field(default_factory=dict)
    tasks_done: set[str] = field(default_factory=set)
    lanes_done: dict[tuple[str, Point], Lane] = field(default_factory=dict)
    sorties: int = 0  # that it has begun
    air_time: float = 0.0  # since it was last refuelled
    landed_at: float = -math.inf
    last_flown: tuple[int, int] = (0, 0)  # revision and sortie
    hold: Hold | None = None
    failed_uploads: int = 0

    @property
    def pose(self) -> Pose:
        assert self.status is not None
        assert isinstance(self.status.position, Pose)
        return self.status.position

    @property
    def airborne(self) -> bool:
        return self.vehicle.airborne if self.status is None else self.status.airborne

    @property
    def on_route(self) -> bool:
        """In the air, and not yet landing."""
        return self.status is not None and self.status.airborne and not self.status.landing

    @property
    def available(self) -> bool:
        return not self.silent and (self.status is None or self.status.available)

    @property
    def pinned(self) -> bool:
        """An upload failed, so it cannot be counted on to fly anything but what it holds."""
        return self.status is not None and self.status.failed_revision > self.status.revision

    @property
    def flies_unheard(self) -> bool:
        """It fell silent on its route, so it may have lost only its link."""
        return self.silent and self.on_route and self.status is not None and self.status.available

    @property
    def refits(self) -> bool:
        return self.vehicle.sortie_limit > 1

    @property
    def newest_revision(self) -> int:
        return max(self.sent, default=0)

    @property
    def newest_path(self) -> Path:
        return self.sent[self.newest_revision].path if self.sent else ()

    def wind_obstacle(self, wind: Wind) -> str | None:
        if wind.speed < self.vehicle.airspeed:
            return None
        return f"the wind of {wind.speed:.1f} m/s is at or above its airspeed of {self.vehicle.airspeed:g} m/s"

    def was_sent(self, target: str) -> bool:
        return any(target in progress.targets(sent.path) for sent in self.sent.values())

    def is_astray(self, mission_start: float) -> bool:
        """Flying on none of its routes, or parked away from its start."""
        if self.airborne:
            return self.on_route and self.progress(mission_start) is None
        start = self.vehicle.start_of(self.sorties)
        return self.vehicle.runway is None and math.hypot(start.x - self.pose.x, start.y - self.pose.y) > PARKING_REACH

    def send(self, revision: int, sent: Sent) -> None:
        self.sent[revision] = sent
        for old in sorted(self.sent)[:-KEPT_REVISIONS]:
            if self.status is None or old != self.status.revision:
                del self.sent[old]

    def add_lanes(self, lanes: tuple[Lane, ...]) -> None:
        longer = {}
        for lane in lanes:
            known = self.lanes_done.get((lane.field, lane.start))
            if lane != known and math.dist(*lane[1:]) > (math.dist(*known[1:]) if known else 0):
                longer[lane.field, lane.start] = lane
        check_count(f"lanes done by vehicle {self.vehicle.id!r}", len(self.lanes_done) + len(longer), MAX_STRIPS)
        self.lanes_done.update(longer)

    def has_newer(self, status: Status, heard_since: float) -> bool:
        """If nothing newer has come for long, it is the sender's clock that has jumped."""
        if self.stale or not (self.status and self.status.stamp and status.stamp and self.heard_at):
            return False
        return status.stamp < self.status.stamp and self.heard_at > heard_since

    def carry_over(self, earlier: "Aircraft", earlier_origin: Origin | None, origin: Origin | None) -> None:
        """Keep its last report from the mission before."""
        if earlier.status:
            pose = earlier.pose
            if earlier_origin and origin:
                pose = Fix(*earlier_origin.to_geodetic(pose.x, pose.y), pose.z, pose.course).local(origin)
            self.status, self.sorties = replace(earlier.status, position=pose), int(earlier.airborne)
            self.reported_at, self.heard_at, self.silent = earlier.reported_at, earlier.heard_at, earlier.silent

    def hear(self, status: Status, reported_at: float, now: float, mission_start: float) -> None:
        was_airborne, was_pinned = self.status is not None and self.status.airborne, self.pinned
        was_unheard = self.silent or self.stale
        if was_airborne:
            self.air_time += max(0.0, reported_at - self.reported_at)
        if status.airborne and not was_airborne:
            self.sorties += 1
        if was_airborne and not status.airborne:
            self.landed_at = reported_at
            self.air_time = 0.0 if self.refits else self.air_time
        self.status = replace(status, tasks_done=(), lanes_done=(), vehicle=None)
        self.reported_at, self.heard_at, self.silent, self.stale = reported_at, now, False, False
        self.failed_uploads += self.pinned and not was_pinned
        if self.on_route:
            self.last_flown = (status.revision or self.newest_revision, status.sortie)
            self._time_hold(mission_start)
            if was_unheard:
                self._find_hold(status.revision)

    def endurance_at(self, time: float) -> float:
        """The seconds of flight, the reserve included, that it will have left if it flies on until then."""
        if self.status is not None and self.status.remaining_endurance is not None:
            left = self.status.remaining_endurance
        else:
            first = self.vehicle.remaining_endurance if self.sorties <= 1 else None
            left = (self.vehicle.endurance if first is None else first) - self.air_time
        flies_on = self.status is not None and self.status.airborne
        return max(0.0, left - (time - self.reported_at if flies_on else 0.0))

    def progress(self, mission_start: float) -> Progress | None:
        """None if it is in the air and on none of its routes.

        An upload under way is expected to succeed. Until its handover, a revision follows the one before it anyway.
        """
        assert self.status is not None
        held = self.status.revision
        for revision in dict.fromkeys([held] if self.pinned else [self.newest_revision, held]):
            if revision in self.sent and (found := self._progress(revision, mission_start)):
                return found
        return None

    def possible_routes(self, mission_start: float) -> list[Path]:
        """The rest of its sortie under the revision that it holds, and under each that may have reached it since."""
        held = self.status.revision if self.status else 0
        found = (self._progress(revision, mission_start) for revision in self.sent if revision >= held)
        return [each.ahead for each in found if each]

    def has_work(self, done: set[str]) -> bool:
        return self._is_unfinished(self.newest_path, done)

    def trouble(self, done: set[str], mission_start: float) -> str | None:
        """Why its newest waypoints will not get their work done, if that is so."""
        status, revision = self.status, self.newest_revision
        if status is None or not revision or self.pinned or self.stale or not self.available:
            return None
        if not self.on_route:
            may_turn_back = status.airborne and 0 < status.revision < revision
            return "ended a sortie with work left" if not may_turn_back and self._left_work(revision, done) else None
        found = self._progress(revision, mission_start) if status.revision in (0, revision) else None
        if found is None or status.taking_off:
            return None
        overdue = [point for point in found.behind if point.departure < found.ahead[0].eta - REPORT_LAG]
        if missed := [target for target in progress.targets(overdue) if target not in done]:
            return f"missed target {missed[0]!r}"
        if not any(point.task and point.target not in done for point in found.ahead):
            return None
        reserve, tank = self.vehicle.reserve, self.vehicle.tank
        needed = found.ahead[-1].departure - found.ahead[0].eta + self.vehicle.landing_time + reserve
        if needed > self.endurance_at(self.reported_at) + ENDURANCE_SLACK + RESERVE_SLACK * reserve:
            return "is short of endurance"
        load = sum(point.load for point in found.ahead)
        if tank and status.tank_level is not None and load > status.tank_level + TANK_SLACK * tank:
            return "is short of product"
        return None

    def _left_work(self, revision: int, done: set[str]) -> bool:
        airborne, path = self.sent[revision]
        flown_revision, sortie = self.last_flown
        if flown_revision != revision:
            sortie = 0 if airborne else -1
        return self._is_unfinished(tuple(point for point in path if point.sortie <= sortie), done)

    def _is_unfinished(self, path: Path, done: set[str]) -> bool:
        ends = self._lane_ends()
        lanes_done = (_spot(lane.end) in ends for lane in progress.lanes(path))
        return not (done.issuperset(progress.targets(path)) and all(lanes_done))

    def _lane_ends(self) -> set[Point]:
        return {_spot(lane.end) for lane in self.lanes_done.values()}

    def _progress(self, revision: int, mission_start: float) -> Progress | None:
        assert self.status is not None
        status, (airborne, path) = self.status, self.sent[revision]
        sortie = status.sortie if status.revision == revision else 0
        if not self.on_route:
            flown_revision, flown = self.last_flown
            following = max(sortie, flown + 1 if flown_revision == revision else int(airborne))
            return Progress((), (), tuple(point for point in path if point.sortie >= following))
        if status.revision:
            path = tuple(point for point in path if point.sortie >= sortie)
        time = self.reported_at - mission_start
        if status.taking_off and path:
            index, here, time = 0, path[0], max(time, path[0].eta)
        elif self.hold and (held := self._hold_index(path)) is not None:
            index, here = held, path[held]._replace(hold=max(0.0, self.hold.end - self.reported_at))
            here = here._replace(eta=path[held].departure - here.hold)
        elif place := self._locate(path):
            index, here = place[0], path[place[0]].towards(path[place[0] + 1], place[1])
        else:
            return None
        passed = index if here.target or status.taking_off else index + 1
        sortie, delay = here.sortie, time - here.eta
        return Progress(
            progress.delayed([point for point in path[:passed] if point.sortie == sortie and point.target], delay),
            progress.delayed([here, *(point for point in path[index + 1 :] if point.sortie == sortie)], delay),
            tuple(point for point in path if point.sortie > sortie),
        )

    def _locate(self, path: Path) -> tuple[int, float] | None:
        ends = self._lane_ends()

        def is_done(index: int) -> bool:
            if path[index].spraying:
                return any(_spot(lane.end) in ends for lane in progress.lanes(path[index : index + 2]))
            return path[index].task in self.tasks_done

        return progress.locate(path, self.pose, self.vehicle, is_done)

    def _hold_index(self, path: Path) -> int | None:
        if self.hold is None or self.hold.target in self.tasks_done or self.reported_at < self.hold.start:
            return None
        index = next((index for index, point in enumerate(path) if point.task == self.hold.target), None)
        return index if index is not None and self._may_hold_at(path[index]) else None

    def _may_hold_at(self, point: Waypoint) -> bool:
        return self._distance(point) <= 2 * abs(point.orbit) + progress.tolerance(self.vehicle)

    def _coming_hold(self, path: Path) -> Waypoint | None:
        """The next target, if it has a hold whose times are not yet known."""
        coming = next((point for point in path if point.target and point.task not in self.tasks_done), None)
        return coming if coming and coming.hold and not (self.hold and self.hold.target == coming.task) else None

    def _find_hold(self, revision: int) -> None:
        """A hold that it began unheard is to be finished. Nobody knows when it began, so all of it is allowed for."""
        path = self.sent[revision].path if revision in self.sent else ()
        if (coming := self._coming_hold(path)) and self._may_hold_at(coming):
            self.hold = Hold(coming.task, self.reported_at, self.reported_at + coming.hold)

    def _time_hold(self, mission_start: float) -> None:
        """Reports say nothing of a hold, so its times are noted as the aircraft comes up to it."""
        if (coming := self._coming_hold(self.newest_path)) is None:
            return
        is_near = self._distance(coming) <= 2 * HOLD_APPROACH * self.vehicle.airspeed
        if is_near and (found := self.progress(mission_start)):
            for point in (*found.behind, *found.ahead):
                if point.task == coming.task and point.eta < found.ahead[0].eta + HOLD_APPROACH:
                    start = max(mission_start + point.eta, self.reported_at)
                    self.hold = Hold(coming.task, start, start + coming.hold)

    def _distance(self, point: Waypoint) -> float:
        return math.hypot(point.x - self.pose.x, point.y - self.pose.y)


def _spot(point: Point) -> Point:
    return round(point[0], 1), round(point[1], 1)
