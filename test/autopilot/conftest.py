"""Routes built leg by leg, so that these tests need no search, and a bridge joined to a simulated aircraft."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.autopilot.bridge import Bridge, Settings
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.flight.craft import ground_speed
from uav_mission_planner.flight.track import end_pose
from uav_mission_planner.flight.waypoints import route_waypoints
from uav_mission_planner.live.orders import Orders
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Visit
from uav_mission_planner.model.segment import GROUND, Segment
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.air import Air
from uav_mission_planner.sim.aircraft import SimulatedAircraft
from uav_mission_planner.sim.radio import Radio

ORIGIN = Origin(47.4, 8.5, 400.0)
TICK = 0.05
LITRES_PER_METRE = 0.01


def build_route(mission, stops, start=None, start_time=0.0, sortie=0):
    """A stop is a target's id, or a lane of field "f" as (x0, y0, x1, y1)."""
    vehicle = mission.vehicles[0]
    router, z = Router(mission, vehicle), vehicle.cruise_altitude
    pose, segments, visits = start or vehicle.start, [], []

    def now():
        return start_time + sum(segment.duration for segment in segments)

    def fly_to(goal):
        segments.extend(router.leg(pose, goal))
        return end_pose(segments, mission.wind) if segments else goal

    for stop in stops:
        if isinstance(stop, str):
            target = mission.target_by_id[stop]
            pose, arrival = fly_to(Pose(target.x, target.y, z if target.z is None else target.z)), now()
            segments.extend(router.hold(pose, target.service_time))
            visits.append(Visit(stop, pose, arrival, arrival, now()))
        else:
            x0, y0, x1, y1 = stop
            course, length = math.atan2(y1 - y0, x1 - x0), math.hypot(x1 - x0, y1 - y0)
            entry, arrival = fly_to(Pose(x0, y0, z, course)), now()
            duration = length / ground_speed(router.craft, course)
            segments.append(Segment(GROUND, duration, x0, y0, z, course, 0.0, vehicle.airspeed, 0.0, True))
            visits.append(Visit("f", entry, arrival, arrival, now(), load=LITRES_PER_METRE * length))
            pose = Pose(x1, y1, z, course)
    if vehicle.end_pose:
        fly_to(vehicle.end_pose)
    return Route(vehicle.id, sortie, start_time, tuple(segments), tuple(visits))


@pytest.fixture
def plane():
    return Vehicle("u1", 15.0, Pose(0, 0, 40, 0.0), turn_radius=40.0)


@pytest.fixture
def copter():
    return Vehicle("u1", 8.0, Pose(0, 0, 20))


@pytest.fixture
def make_plan():
    """Targets t0, t1... at places (x, y), or with a dict of their other fields, flown in order, and then the lanes."""

    def make(vehicle, places=((400, 100), (500, 500), (100, 450)), lanes=(), **options):
        targets = [Target(f"t{i}", x, y, **(rest[0] if rest else {})) for i, (x, y, *rest) in enumerate(places)]
        mission = Mission((vehicle,), targets, **{"origin": ORIGIN, "wind": Wind(3.0, -2.0), **options})
        return Plan(mission, (build_route(mission, [*mission.target_by_id, *lanes]),))

    return make


class Flight:
    """One aircraft, its radio and its bridge, on one clock."""

    def __init__(self, plan, autopilot="px4", launch=True, state_file=None, key=None, **radio):
        self.plan, self.mission, self.now = plan, plan.mission, 0.0
        vehicle = self.mission.vehicles[0]
        self.craft = SimulatedAircraft(vehicle, ORIGIN, Air(self.mission.wind), autopilot, signing_key=key)
        self.radio = Radio(self.craft, **radio)
        self.settings, self.key = Settings(vehicle.id, launch=launch, state_file=state_file), key
        waypoints = tuple(point for route in plan.routes for point in route_waypoints(plan, route))
        self.orders = Orders(1, 0.0, replace(self.mission, targets=()), False, waypoints)
        self.start_bridge()

    def start_bridge(self):
        self.radio.read()
        self.bridge = Bridge(Link(self.radio, signing_key=self.key), self.settings, lambda: self.now)
        self.bridge.follow(self.orders)

    @property
    def status(self):
        return self.bridge.status()

    @property
    def done(self):
        return self.status.tasks_done if self.status else ()

    @property
    def landed(self):
        return len(self.craft._track) > 0 and not self.craft.controller.armed

    def run(self, seconds):
        for _ in range(round(seconds / TICK)):
            self.now += TICK
            self.radio.step(self.now)
            if self.bridge:
                self.bridge.step()

    def until(self, condition, limit=900.0):
        deadline = self.now + limit
        while not condition():
            assert self.now < deadline, f"timed out: {self.bridge.problem} {self.craft.texts} {self.status}"
            self.run(0.25)

    def finish(self):
        self.until(lambda: self.landed)
        self.run(4.0)

    def replan(self, stops, handover=6.0, **changes):
        """As the planner does: the route being flown until the handover, and then a new one."""
        self.mission = replace(self.mission, **changes)
        points, (_, x, y, _, _) = self.orders.waypoints, self.craft.track[-1]
        first = max((i for i, point in enumerate(points) if point.target in self.done), default=0)
        samples = [
            (i, points[i].towards(points[i + 1], step / 50))
            for i in range(first, len(points) - 1)
            for step in range(50)
        ]
        leg, here = next(sample for sample in samples if math.dist(sample[1][:2], (x, y)) < 12)
        last, branch = next(sample for sample in samples if sample[1].eta >= here.eta + handover)
        route = build_route(self.mission, stops, branch.pose, branch.eta)
        waypoints = (here, *points[leg + 1 : last + 1], *route_waypoints(Plan(self.mission, (route,)), route))
        self.order(waypoints)

    def order(self, waypoints, airborne=True):
        self.orders = Orders(self.orders.revision + 1, 0.0, replace(self.mission, targets=()), airborne, waypoints)
        self.bridge.follow(self.orders)

    def miss(self, task):
        target = self.mission.target_by_id[task]
        return shapely.LineString(self.craft.track[:, 1:3]).distance(shapely.Point(target.x, target.y))

    def passes(self, task, within=8.0):
        target = self.mission.target_by_id[task]
        near = np.hypot(*(self.craft.track[:, 1:3] - (target.x, target.y)).T) < within
        return int(np.sum(near[1:] & ~near[:-1]))

    def sprayed(self):
        """The stretches of the true track with the sprayer on, as (x0, y0, x1, y1)."""
        track = self.craft.track
        edges = np.flatnonzero(np.diff(track[:, 4])) + 1
        return track[edges, 1:3].reshape(-1, 4)


@pytest.fixture
def fly():
    return Flight


@pytest.fixture
def route_through():
    return build_route
