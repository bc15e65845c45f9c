"""Groups and their points as a plan: every member flies its own route, and they wait for each other."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.airspace.separation import separate
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Unassigned
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.rescue.meeting import opening_for, stay_until
from uav_mission_planner.rescue.score import Group, crew_of, deliverers, rescue_report, rules_of
from uav_mission_planner.routing.assemble import TargetStop, assemble_route
from uav_mission_planner.routing.reasons import NO_ROOM, target_reason

NOT_WORTH_IT = "no group has the endurance or time for it, or it would cost more than it earns"


class Leg(NamedTuple):
    router: Router
    start: Pose
    goal: Pose
    final: bool
    threat_share: float  # what the group's relays leave of every threat


Pathfinder = Callable[[Leg], list[Segment] | None]


def routed(leg: Leg) -> list[Segment] | None:
    return leg.router.leg(leg.start, leg.goal, leg.final)


def fly_groups(mission: Mission, groups: Sequence[Group], pathfinder: Pathfinder = routed) -> Plan:
    """The separated plan with its report. Limits are left for `verify` to judge."""
    return plan_of(mission, groups, [route for group in groups for route in group_routes(mission, group, pathfinder)])


def plan_of(mission: Mission, groups: Sequence[Group], routes: Sequence[Route]) -> Plan:
    """Aircraft in the air that are in no group are sent to their ends."""
    flown, served = {route.vehicle: route for route in routes}, {task for group in groups for task in group.tasks}
    for vehicle in mission.vehicles:
        if vehicle.airborne and vehicle.id not in flown:
            flown[vehicle.id] = assemble_route(mission, vehicle, ())
    routers = {vehicle.id: Router(mission, vehicle) for vehicle in deliverers(mission)}
    reasons = {
        target.id: target_reason(mission, routers, target) for target in mission.targets if target.id not in served
    }
    unassigned = (Unassigned(task, NOT_WORTH_IT if reason == NO_ROOM else reason) for task, reason in reasons.items())
    ordered = tuple(flown[vehicle.id] for vehicle in mission.vehicles if vehicle.id in flown)
    plan = separate(Plan(mission, ordered, tuple(unassigned)))
    return replace(plan, reports={"rescue": rescue_report(plan, groups)})


def group_routes(mission: Mission, group: Group, pathfinder: Pathfinder) -> list[Route]:
    """A point's revenue is shared evenly among the members' visits."""
    crew, rules = crew_of(mission, group), rules_of(mission)
    targets = [mission.target_by_id[task] for task in group.tasks]
    courses = group.courses or _bisectors(mission.vehicle_by_id[group.vehicles[0]], targets)
    paths: dict[Vehicle, _Path] = {}
    for name in group.vehicles:
        if (kind := kind_of(mission.vehicle_by_id[name])) not in paths:
            paths[kind] = _Path(mission, mission.vehicle_by_id[name])
            paths[kind].find(targets, courses, rules.threat_share(crew.relay), pathfinder)
    portion = rules.chance(crew.delivery, crew.imaging) / len(group.vehicles)
    for index, (target, course) in enumerate(zip(targets, courses, strict=True)):
        meeting = max(path.arrival(index) for path in paths.values())
        for path in paths.values():
            path.meet(replace(target, value=portion * target.value), course, meeting)
    routes = {kind: path.route() for kind, path in paths.items()}
    return [replace(routes[kind_of(mission.vehicle_by_id[name])], vehicle=name) for name in group.vehicles]


def kind_of(vehicle: Vehicle) -> Vehicle:
    """Equal for vehicles that fly alike."""
    return replace(vehicle, id="any", role=None)


def _bisectors(vehicle: Vehicle, targets: Sequence[Target]) -> tuple[float, ...]:
    places = [complex(one.x, one.y) for one in (vehicle.start, *targets, vehicle.end_pose or targets[-1])]
    units = [(goal - start) / (abs(goal - start) or 1) for start, goal in pairwise(places)]
    return tuple(math.atan2((before + after).imag, (before + after).real) for before, after in pairwise(units))


class _Path(Router):
    """One kind of aircraft's legs through a group's points. As a router, it hands them out in order."""

    def __init__(self, mission: Mission, vehicle: Vehicle) -> None:
        super().__init__(mission, vehicle)
        self._legs: list[list[Segment]] = []
        self._stops: list[TargetStop] = []
        self._launch = self._clock = vehicle.window[0]

    def find(self, targets: Sequence[Target], courses: Sequence[float], share: float, pathfinder: Pathfinder) -> None:
        vehicle, router = self._vehicle, Router(self._mission, self._vehicle)
        poses = [vehicle.start]
        for target, course in zip(targets, courses, strict=True):
            z = vehicle.cruise_altitude if target.z is None else target.z
            poses.append(Pose(target.x, target.y, z, None if vehicle.hovers else course))
        for index, (start, goal) in enumerate(pairwise([*poses, vehicle.end_pose] if vehicle.end_pose else poses)):
            segments = pathfinder(Leg(router, start, goal, index == len(targets), share))
            if segments is None:
                raise InfeasibleError(f"vehicle {vehicle.id!r} has no clear way to ({goal.x:.0f}, {goal.y:.0f})")
            self._legs.append(segments)

    def arrival(self, index: int) -> float:
        return self._clock + sum(segment.duration for segment in self._legs[index])

    def meet(self, target: Target, course: float, meeting: float) -> None:
        arrival, period = self.arrival(len(self._stops)), orbit_period(self.craft)
        if not self._stops and not self._vehicle.airborne:
            self._launch += max(meeting, target.window[0]) - arrival
            arrival = max(meeting, target.window[0])
        opens = opening_for(arrival, meeting, float(target.window[0]), period)
        self._clock = stay_until(arrival, opens, float(target.service_time), period)[1]
        self._stops.append(TargetStop(replace(target, window=(opens, math.inf)), course))

    def leg(self, start: Pose, goal: Pose, final: bool = False) -> list[Segment]:
        return self._legs.pop(0)

    def route(self) -> Route:
        return assemble_route(self._mission, self._vehicle, self._stops, 0, self._launch, self)
