"""Routes put off or held up, and how much of that their windows and endurance allow."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.track import sample_at
from uav_mission_planner.model.checks import Window
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Route, Visit
from uav_mission_planner.model.vehicle import whole_endurance

ROUNDING = 1e-6  # seconds
LATENESS = 1e-4  # seconds past a limit that the search's rounding may leave


def delayed(route: Route, delay: float) -> Route:
    if delay == 0:
        return route
    return replace(route, start_time=route.start_time + delay, visits=tuple(_later(one, delay) for one in route.visits))


def with_hold(router: Router, wind: Wind, route: Route, moment: float, duration: float) -> Route | None:
    """The route with a hold at a boundary between segments; None if there is no room."""
    track = sample_at(route, wind, moment)
    hold = router.hold(Pose(*(float(column[0]) for column in (track.x, track.y, track.z, track.course))), duration)
    if hold is None:
        return None
    ends = route.start_time + np.cumsum([segment.duration for segment in route.segments])
    index = int(np.searchsorted(ends, moment + ROUNDING))
    before = moment + ROUNDING if moment > route.start_time else -math.inf
    visits = tuple(visit if visit.end <= before else _later(visit, hold[0].duration) for visit in route.visits)
    return replace(route, segments=(*route.segments[:index], *hold, *route.segments[index:]), visits=visits)


def with_spare_time(mission: Mission) -> Mission:
    """The mission with its deadlines brought forward, so that a plan of it leaves each aircraft time to give way."""
    slowest = min(vehicle.airspeed for vehicle in mission.vehicles) - mission.wind.speed
    spare = 2 * (len(mission.vehicles) - 1) * (mission.airspace.separation or 0.0) / slowest

    def sooner(window: Window) -> Window:
        opens, closes = window
        return opens, closes - min(spare, (closes - opens) / 2)

    vehicles = tuple(replace(vehicle, window=sooner(vehicle.window)) for vehicle in mission.vehicles)
    targets = tuple(replace(target, window=sooner(target.window)) for target in mission.targets)
    return replace(mission, vehicles=vehicles, targets=targets)


def _later(visit: Visit, delay: float) -> Visit:
    return replace(visit, arrival=visit.arrival + delay, start=visit.start + delay, end=visit.end + delay)


class Deadlines:
    def __init__(self, mission: Mission, jobs: Sequence[Job]) -> None:
        self._mission, self._jobs = mission, {(job.task, job.part): job for job in jobs}

    def latest_delays(self, sorties: Sequence[Route]) -> list[float]:
        """How long each of a vehicle's sorties can be put off, pushing the later ones; below 0 if it is too late."""
        vehicle, delays = self._mission.vehicle_by_id[sorties[0].vehicle], list[float]()
        last_end = vehicle.window[1] - vehicle.landing_time
        for route in reversed(sorties):
            delay = min([last_end - route.end_time, *map(self._spare, route.visits)])
            limit = self._mission.route_limit(vehicle, route.sortie)
            if vehicle.airborne and route.sortie == 0 and not route.visits:  # on the way home, the reserve may be spent
                delay, limit = max(delay, 0.0), whole_endurance(vehicle)
            if route.duration > limit + LATENESS:
                delay = -math.inf
            delays.insert(0, max(delay, 0.0) if delay > -LATENESS else delay)
            last_end = route.start_time + delays[0] - vehicle.ground_time
        return delays

    def _spare(self, visit: Visit) -> float:
        if target := self._mission.target_by_id.get(visit.task):
            return target.window[1] - visit.start
        if job := self._jobs.get((visit.task, visit.part)):
            return max(closes for opens, closes in job.windows if opens <= visit.start + LATENESS) - visit.end
        return math.inf

    def repriced(self, route: Route) -> Route:
        """A moved route, with the profit of each part of a field at its new time."""
        return replace(route, visits=tuple(map(self._repriced, route.visits))) if self._jobs else route

    def _repriced(self, visit: Visit) -> Visit:
        job = self._jobs.get((visit.task, visit.part))
        return visit if job is None else replace(visit, profit=job.profit(visit.start, visit.end))
