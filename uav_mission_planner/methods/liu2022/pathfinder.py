"""Finds each leg of the groups with the chosen method, and flies it through its waypoints."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from uav_mission_planner.airspace.exposure import threat_table
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.methods.liu2022.paths import Course, Hive, descend, flock, forage, waypoint
from uav_mission_planner.methods.loop import Request, Run, search
from uav_mission_planner.methods.operators import Floats
from uav_mission_planner.methods.swarm import Particles, new_swarm
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.rescue.groups import Leg

SPACING = 4  # turn radii between waypoints, at least: closer ones would be joined by loops
FIELD_STEPS = 200  # of the potential field, along a straight leg
FIELD_PATIENCE = 4  # times as many steps, after which it is stuck, and the rest is flown straight


class Pathfinder:
    """Shares the request's time among a number of legs. A leg that is asked for again is not searched again."""

    def __init__(self, request: Request, legs: int) -> None:
        self._request, self._legs_left = request, legs
        self._threats = threat_table(request.mission.airspace.threats)
        self._found: dict[object, list[Segment] | None] = {}

    def __call__(self, leg: Leg) -> list[Segment] | None:
        key = leg.router.craft, *leg[1:]
        if key not in self._found:
            places = np.array([raw_pose(leg.start)[:3], *self._waypoints(leg), raw_pose(leg.goal)[:3]])
            east, north, _ = (places[2:] - places[:-2]).T
            poses = [Pose(*row) for row in np.column_stack((places[1:-1], np.arctan2(north, east))).tolist()]
            self._found[key] = leg.router.direct(leg.threat_share).through([leg.start, *poses, leg.goal], leg.final)
            self._legs_left = max(self._legs_left - 1, 1)
        return self._found[key]

    def _waypoints(self, leg: Leg) -> list[tuple[float, float, float]]:
        request, course = self._request, self._course(leg)
        length, options = math.hypot(*course.span[:2]), request.options
        count = min(options["waypoints"], int(length / max(SPACING * course.craft.radius, 1.0)) - 1)
        if count < 1 or not len(self._threats):
            return []
        if options["paths"] == "potential-field":
            return _field_waypoints(course, options["repulsion"], count)
        budget = request.share(1 / self._legs_left, options["cycles"])
        stage = replace(request, options={"generations": options["cycles"]}, budget=budget, progress=None)
        offsets = search(stage, partial(self._begin, course, count)).best
        return [waypoint(course, offsets, index) for index in range(count)]

    def _course(self, leg: Leg) -> Course:
        (x, y, z, _), (goal_x, goal_y, goal_z, _) = raw_pose(leg.start), raw_pose(leg.goal)
        weights, craft = self._request.mission.airspace.weights_for(leg.final), leg.router.craft
        dangers = (leg.threat_share * weight for weight in (weights.weather, weights.tower, weights.upland))
        rates = np.array([weights.distance / craft.airspeed, weights.fuel, *dangers]) / (
            weights.distance + weights.fuel
        )
        return Course(craft, self._threats, (x, y, z), (goal_x - x, goal_y - y, goal_z - z), tuple(rates.tolist()))

    def _begin(self, course: Course, count: int) -> Run:
        options, rng = self._request.options, self._request.rng
        size = options["colony"]
        swarm = new_swarm(size, count)
        if options["paths"] == "pso":
            rule = Particles(options["inertia"], options["attraction"])
            return Run(partial(flock, rng, swarm, course, rule), lambda: swarm.best, size)
        tallies = np.zeros(size, np.int64), np.zeros(size)
        hive = Hive(options["paths"] == "iabc", options["cycles"], options["patience"], *tallies)
        return Run(partial(forage, rng, swarm, course, hive), lambda: swarm.best, 2 * size + 1)


def _field_waypoints(course: Course, repulsion: float, count: int) -> list[tuple[float, float, float]]:
    """Evenly spaced along the trail, less any that its dithering puts too near the one before."""
    length = math.hypot(*course.span[:2])
    trail: Floats = np.zeros((FIELD_PATIENCE * FIELD_STEPS, 2))
    steps = descend(course, repulsion, length / FIELD_STEPS, trail)
    waypoints = [course.start]
    for share in np.linspace(0, 1, count + 2)[1:-1].tolist():
        x, y = trail[int(share * steps)].tolist()
        if math.dist((x, y), waypoints[-1][:2]) > length / (count + 1) / 2:
            waypoints.append((x, y, course.start[2] + share * course.span[2]))
    return waypoints[1:]
