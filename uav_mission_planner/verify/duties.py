"""Whether a plan keeps its limits of time and load, and serves what it says it serves."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from uav_mission_planner.flight.track import sample_at
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.vehicle import whole_endurance
from uav_mission_planner.verify.motion import POSITION_TOLERANCE, label

TIME_TOLERANCE = 1e-3  # seconds
LOAD_TOLERANCE = 1e-6  # litres


def duty_faults(plan: Plan) -> Iterator[str]:
    previous: dict[str, Route] = {}
    for route in plan.routes:
        found = (*_sortie_faults(plan.mission, route, previous.get(route.vehicle)), *_visit_faults(plan.mission, route))
        yield from (f"{label(route)} {fault}" for fault in found)
        previous[route.vehicle] = route
    yield from _account_faults(plan)


def _sortie_faults(mission: Mission, route: Route, previous: Route | None) -> Iterator[str]:
    vehicle = mission.vehicle_by_id[route.vehicle]
    ready, deadline = vehicle.window
    in_the_air = vehicle.airborne and route.sortie == 0
    limit = mission.route_limit(vehicle, route.sortie)
    if in_the_air and not route.visits:  # on the way home the reserve may be spent
        limit, deadline = whole_endurance(vehicle), math.inf
    if route.duration > limit + TIME_TOLERANCE:
        yield f"lasts {route.duration:.1f} s, and its endurance allows {limit:.1f} s"
    if route.start_time < ready - TIME_TOLERANCE or route.end_time > deadline + TIME_TOLERANCE:
        yield "flies outside the vehicle's window"
    if in_the_air and route.start_time > ready + TIME_TOLERANCE:
        yield "starts late, though it is already in the air"
    if not 0 <= route.sortie < vehicle.sortie_limit or (previous and route.sortie <= previous.sortie):
        yield "is one sortie too many, or out of order"
    if previous and route.start_time < previous.end_time + vehicle.ground_time - TIME_TOLERANCE:
        yield "starts before the turnaround has ended"
    if sum(visit.load for visit in route.visits) > vehicle.usable_tank(route.sortie) + LOAD_TOLERANCE:
        yield "sprays more than its tank holds"


def _visit_faults(mission: Mission, route: Route) -> Iterator[str]:
    times = [time for visit in route.visits for time in (visit.arrival, visit.start, visit.end)]
    if not (np.diff([route.start_time, *times, route.end_time]) >= -TIME_TOLERANCE).all():
        yield "has visits out of order, or outside its own time"
        return
    visits = [visit for visit in route.visits if visit.task in mission.target_by_id]
    track = sample_at(route, mission.wind, [time for visit in visits for time in (visit.start, visit.end)])
    places = np.stack([track.x, track.y, track.z], axis=-1).reshape(-1, 2, 3).tolist()
    for visit, ends in zip(visits, places, strict=True):
        target = mission.target_by_id[visit.task]
        for x, y, z in ends:
            height = 0.0 if target.z is None else z - target.z
            if max(math.hypot(x - target.x, y - target.y) - target.radius, abs(height)) > POSITION_TOLERANCE:
                yield f"misses {target.id!r}"
                break
        if not target.window[0] - TIME_TOLERANCE <= visit.start <= target.window[1] + TIME_TOLERANCE:
            yield f"serves {target.id!r} outside its window"
        if visit.end - visit.start < target.service_time - TIME_TOLERANCE:
            yield f"cuts short the service of {target.id!r}"


def _account_faults(plan: Plan) -> Iterator[str]:
    mission = plan.mission
    served = Counter(visit.task for route in plan.routes for visit in route.visits)
    dropped = Counter(task.id for task in plan.unassigned)
    for task in mission.task_ids:
        if not served[task] and not dropped[task] and _is_finished_field(mission, task):
            continue
        # Every member of a rescue group visits its points, and a field may be flown in parts.
        visits = served[task] if task in mission.target_by_id and mission.rescue is None else min(served[task], 1)
        if visits + dropped[task] != 1:
            yield f"{task!r} is served {served[task]} times and listed as unassigned {dropped[task]} times"
    for task in sorted((served.keys() | dropped.keys()) - set(mission.task_ids)):
        yield f"{task!r} is not a task of the mission"


def _is_finished_field(mission: Mission, task: str) -> bool:
    if task in mission.target_by_id:
        return False
    from uav_mission_planner.coverage.progress import is_finished  # slow to load

    return any(parcel.id == task and is_finished(mission, parcel) for parcel in mission.fields)
