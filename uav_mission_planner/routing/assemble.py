"""An order of visits as a flyable route."""

from collections.abc import Sequence
from typing import NamedTuple

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.model.checks import Window
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.job import Job, Way
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Route, Visit
from uav_mission_planner.model.segment import STEADY, Segment
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

WINDOW_TOLERANCE = 1e-5  # seconds; arriving this early must not cost a fixed wing a whole orbit


class TargetStop(NamedTuple):
    target: Target
    course: float | None = None  # a fixed wing needs one
    point: tuple[float, float] | None = None  # within the target's radius; by default its centre


class JobStop(NamedTuple):
    job: Job
    way: Way


def assemble_route(
    mission: Mission,
    vehicle: Vehicle,
    stops: Sequence[TargetStop | JobStop],
    sortie: int = 0,
    start_time: float | None = None,
    router: Router | None = None,
) -> Route:
    """Fly the stops in order, holding where a window is not yet open. Limits are left for `verify` to judge.

    Raises InfeasibleError where the airspace leaves no leg or orbit.
    """
    start_time = vehicle.window[0] if start_time is None else start_time
    flight = _Flight(mission, vehicle, router or Router(mission, vehicle), vehicle.start_of(sortie), start_time)
    visits = tuple(flight.visit(stop) if isinstance(stop, TargetStop) else flight.work(stop) for stop in stops)
    if vehicle.end_pose:
        flight.fly_to(vehicle.end_pose, "its end", final=True)
    pose = flight.pose
    segments = flight.segments or [Segment(STEADY, 0.0, pose.x, pose.y, pose.z, pose.course or 0.0, 0.0, 0.0)]
    return Route(vehicle.id, sortie, start_time, tuple(segments), visits)


class _Flight:
    def __init__(self, mission: Mission, vehicle: Vehicle, router: Router, pose: Pose, time: float) -> None:
        self._vehicle, self._router, self._time = vehicle, router, time
        self._orbit = orbit_period(craft_of(vehicle, mission.wind, mission.turn_model))
        self.pose = pose
        self.segments: list[Segment] = []

    def visit(self, stop: TargetStop) -> Visit:
        target = stop.target
        x, y = stop.point or (target.x, target.y)
        z = self._vehicle.cruise_altitude if target.z is None else target.z
        pose = Pose(x, y, z, None if self._vehicle.hovers else stop.course)
        arrival = self.fly_to(pose, target.id)
        start = self._wait((target.window,), 0.0, target.id)
        return Visit(target.id, pose, arrival, start, self._hold(target.service_time, target.id), target.value)

    def work(self, stop: JobStop) -> Visit:
        job, way = stop
        arrival = self.fly_to(way.entry, job.task)
        start = self._wait(job.windows, way.duration, job.task)
        end, self.pose = self._add(way.segments(), job.task), way.exit
        return Visit(job.task, way.entry, arrival, start, end, job.profit(start, end), way.load, job.part)

    def fly_to(self, goal: Pose, name: str, final: bool = False) -> float:
        leg, self.pose = self._router.leg(self.pose, goal, final), goal
        return self._add(leg, name)

    def _wait(self, windows: Sequence[Window], duration: float, name: str) -> float:
        for opens, closes in windows:
            wait = 0.0 if self._time >= opens - WINDOW_TOLERANCE else max(opens - self._time, self._orbit)
            if self._time + wait + duration <= closes + WINDOW_TOLERANCE:
                return self._hold(wait, name)
        return self._time

    def _hold(self, duration: float, name: str) -> float:
        return self._add(self._router.hold(self.pose, duration), name) if duration > 0 else self._time

    def _add(self, segments: Sequence[Segment] | None, name: str) -> float:
        if segments is None:
            raise InfeasibleError(f"vehicle {self._vehicle.id!r} has no clear way to or round {name}")
        self.segments += segments
        for segment in segments:
            self._time += segment.duration
        return self._time
