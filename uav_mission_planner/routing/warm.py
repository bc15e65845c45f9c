"""An earlier plan as a first solution. Tasks and vehicles that have gone are passed over."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.search.passes import centres
from uav_mission_planner.search.problem import Problem, Solution


def warm_solution(
    plan: Plan, mission: Mission, vehicles: Sequence[str], jobs: Sequence[Job], problem: Problem
) -> Solution | None:
    target_index = {target.id: index for index, target in enumerate(mission.targets)}
    parts: dict[str, list[int]] = defaultdict(list)
    for index, job in enumerate(jobs):
        parts[job.task].append(index)
    routes = defaultdict(list)
    for route in plan.routes:
        routes[route.vehicle].append(route)

    passes, rows = centres(problem), []
    for name, vehicle in zip(vehicles, problem.vehicles, strict=True):
        # Sorties that are flown and gone leave no gap.
        left = [route for route in routes[name] if any(task in target_index or task in parts for task in route.tasks)]
        if left and not routes[name][0].visits and mission.vehicle_by_id[name].airborne:
            left.insert(0, routes[name][0])
        for slot, route in enumerate(left[: vehicle["slots"]], vehicle["first_slot"]):
            for visit in route.visits:
                if (index := target_index.pop(visit.task, -1)) >= 0:
                    target, pose = mission.targets[index], visit.pose
                    if math.dist((pose.x, pose.y), (target.x, target.y)) <= target.radius * (1 + 1e-9):
                        passes[index, :2] = pose.x, pose.y
                    passes[index, 2] = pose.course or 0.0
                    rows.append((index, slot, 0))
                elif match := _nearest_way(jobs, parts.get(visit.task, []), name, visit.pose):
                    parts[visit.task].remove(match[0])
                    rows.append((problem.targets + match[0], slot, match[1]))
    if not rows:
        return None
    indices, slots, ways = np.array(rows, np.int64).T.copy()
    return Solution(indices, slots, ways, passes)


def _nearest_way(jobs: Sequence[Job], candidates: list[int], vehicle: str, entry: Pose) -> tuple[int, int] | None:
    """A field may have been split anew, so its parts are known by where they begin."""
    options = [
        (math.hypot(way.entry.x - entry.x, way.entry.y - entry.y), index, number)
        for index in candidates
        for number, way in enumerate(jobs[index].ways.get(vehicle, ()))
    ]
    return min(options)[1:] if options else None
