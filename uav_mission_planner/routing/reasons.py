"""Why a task was left out."""

import math
from collections.abc import Mapping, Sequence

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.model.checks import Window
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.job import Job, Way
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

NO_ROOM = "the fleet has no endurance or time left for it beside the other tasks"
NO_VEHICLE = "no vehicle can fly it"
BLOCKED = "cannot be reached because of "
TANK = "needs more than the tank of every vehicle"
ENDURANCE = "beyond the endurance of every vehicle"
WINDOW = "no vehicle can serve it inside its window and land in time"
_NEAREST_MISS_FIRST = (NO_ROOM, WINDOW, ENDURANCE, TANK, BLOCKED, NO_VEHICLE)


def target_reason(mission: Mission, routers: Mapping[str, Router], target: Target) -> str:
    reasons = []
    for name, router in routers.items():
        vehicle = mission.vehicle_by_id[name]
        pose = Pose(target.x, target.y, vehicle.cruise_altitude if target.z is None else target.z)
        orbit = orbit_period(craft_of(vehicle, mission.wind, mission.turn_model))
        service = max(target.service_time, orbit) if target.service_time else 0.0
        opens, closes = target.window
        reasons.append(_alone(mission, vehicle, router, Way(pose, pose, service, list), [(opens, closes + service)]))
        if reasons[-1] == NO_ROOM:
            break
    return _nearest_miss(reasons)


def job_reason(mission: Mission, routers: Mapping[str, Router], parts: Sequence[Job]) -> str:
    """The reason of the part that is furthest from being flown."""
    reasons = []
    for job in parts:
        options = ((name, way) for name in routers for way in job.ways.get(name, ()))
        tried = [_alone(mission, mission.vehicle_by_id[name], routers[name], way, job.windows) for name, way in options]
        reasons.append(_nearest_miss(tried))
    return max(reasons, key=_rank)


def _rank(reason: str) -> int:
    return next(index for index, known in enumerate(_NEAREST_MISS_FIRST) if reason.startswith(known))


def _nearest_miss(reasons: list[str]) -> str:
    return min(reasons, key=_rank, default=NO_VEHICLE)


def _alone(mission: Mission, vehicle: Vehicle, router: Router, way: Way, windows: Sequence[Window]) -> str:
    """What stops a vehicle from flying this and nothing else, in its first sortie or a fresh one."""
    reasons = []
    for sortie in range(min(vehicle.sortie_limit, 2)):
        end = vehicle.end_pose
        legs = router.leg(vehicle.start_of(sortie), way.entry), router.leg(way.exit, end, True) if end else []
        if legs[0] is None or legs[1] is None:
            return BLOCKED + (router.obstacle(way.entry.x, way.entry.y, way.entry.z) or "the airspace")
        out, back = (sum(segment.duration for segment in leg or ()) for leg in legs)
        ready, deadline = vehicle.window
        ends = (max(ready + out, opens) + way.duration for opens, _ in windows)
        done = min((time for time, (_, closes) in zip(ends, windows, strict=True) if time <= closes), default=math.inf)
        if way.load > vehicle.usable_tank(sortie):
            reasons.append(TANK)
        elif out + way.duration + back > mission.route_limit(vehicle, sortie):
            reasons.append(ENDURANCE)
        else:
            reasons.append(NO_ROOM if math.isfinite(done) and done + back <= deadline else WINDOW)
    return _nearest_miss(reasons)
