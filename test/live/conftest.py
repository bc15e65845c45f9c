import math
import random
from collections import Counter
from dataclasses import replace

import pytest

from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.status import Lane, Status
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

STOP = Stop(iterations=300)


class Flyer:
    """Follows its waypoints exactly and on time, so that any error in a test is the planner's."""

    def __init__(self, vehicle):
        self.vehicle, self.point, self.orders = vehicle, None, None
        self.airborne, self.served, self.lanes, self.track = False, [], {}, []
        self.next, self.overrides, self.talks, self.takes_uploads = 0, {}, True, True

    def take(self, orders, now):
        if not self.takes_uploads:
            self.overrides["failed_revision"] = orders.revision
        elif orders.waypoints or not self.airborne:
            self.orders, self.next, before = orders, 0, self.point
            self.fly(now)
            if before and self.airborne and orders.airborne:
                assert math.dist(before.position, self.point.position) < 1, "the new route does not begin where it is"

    def fly(self, now):
        points, now = self.orders.waypoints, now - self.orders.mission_start
        while self.next < len(points) and points[self.next].departure <= now + 1e-9:
            self.point = points[self.next]
            self.served += [self.point.target] if self.point.target else []
            self._spray(points[self.next - 1] if self.next else None)
            self.next += 1
        before, after = points[self.next - 1] if self.next else None, next(iter(points[self.next :]), None)
        self.airborne = bool(after and (after.eta <= now or (before and before.sortie == after.sortie)))
        if self.airborne and after.eta <= now:
            self.point = after
        elif self.airborne:
            self.point = before.towards(after, (now - before.departure) / (after.eta - before.departure))
        self._spray(before if self.airborne else None)
        self.sortie = after.sortie if after else 0
        self.track += [self.point.position] if self.airborne else []

    def _spray(self, start):
        if start and start.spraying:
            self.lanes[start.x, start.y] = Lane(start.task, (start.x, start.y), (self.point.x, self.point.y))

    def status(self, now):
        pose = self.point.pose if self.point else self.vehicle.start
        status = Status(self.vehicle.id, pose, now, self.airborne, tasks_done=tuple(self.served))
        if self.orders:
            status = replace(status, revision=self.orders.revision, sortie=self.sortie)
        return replace(status, lanes_done=tuple(self.lanes.values()), **self.overrides)


class World:
    """A live mission, its clock and its aircraft."""

    def __init__(self, mission, **settings):
        self.time, self.skew, self.revisions = 1000.0, 0.0, []
        self.settings = Settings(threads=1, **settings)
        self.live = self.new_planner()
        self.live.load(mission)
        self.flyers = {vehicle.id: Flyer(vehicle) for vehicle in mission.vehicles}
        self.run(1)

    def new_planner(self):
        return LiveMission(lambda: self.time + self.skew, self.settings)

    def run(self, seconds, plan=True):
        """Returns the revisions that came."""
        count = len(self.revisions)
        for _ in range(round(seconds)):
            self.time += 1
            for flyer in self.flyers.values():
                if flyer.orders:
                    flyer.fly(self.time)
                if flyer.talks:
                    self.live.hear_status(flyer.status(self.time + self.skew))
            if plan and (revision := self.live.step(STOP)):
                self.deliver(revision)
        return self.revisions[count:]

    def deliver(self, revision):
        self.revisions.append(revision)
        for name, orders in revision.orders.items():
            if name in self.flyers and self.flyers[name].talks:
                self.flyers[name].take(replace(orders, mission_start=orders.mission_start - self.skew), self.time)

    def crash(self, name):
        self.flyers[name].talks, self.flyers[name].orders = False, None

    def finish(self):
        """Flies on until all is quiet, and counts the visits to each target."""
        for _ in range(200):
            flown = self.run(15)
            busy = [each for each in self.flyers.values() if each.orders and each.next < len(each.orders.waypoints)]
            in_grace = any(
                each.silent and self.live.now() < each.reported_at + self.settings.silence_grace + 2
                for each in self.live.fleet.values()
            )
            if not (flown or busy or in_grace):
                assert not self.live.failure
                return Counter(target for flyer in self.flyers.values() for target in flyer.served)
        raise AssertionError("the mission never ended")

    def targets_of(self, name):
        return [point.target for point in self.live.latest.orders[name].waypoints if point.target]


@pytest.fixture
def world():
    return World


@pytest.fixture
def stop():
    return STOP


@pytest.fixture
def survey():
    """Twelve targets for two fixed wings, about four minutes of flight."""
    chance = random.Random(1)
    return Mission(
        tuple(Vehicle(name, 18, Pose(0, 60 * index, 50), 50) for index, name in enumerate(("u1", "u2"))),
        tuple(Target(f"t{n}", chance.uniform(-900, 900), chance.uniform(-900, 900)) for n in range(12)),
        wind=Wind(3, 0),
    )
