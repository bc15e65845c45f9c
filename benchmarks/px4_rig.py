"""Flies a mission on PX4 with the real nodes, and judges it by the simulator's true positions."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rclpy
import shapely
from numpy.typing import NDArray
from rclpy.executors import SingleThreadedExecutor

from uav_mission_planner import msg
from uav_mission_planner.autopilot.sitl import Options
from uav_mission_planner.flight.track import sample
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.formats.plan import plan_from_dict
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.target import Target
from uav_mission_planner.ros.processes import isolate
from uav_mission_planner.ros.px4_flight import Parameters, Px4Flight
from uav_mission_planner.ros.topics import LATCHED, MAP_FRAME, NEWEST, REPORTS, vehicle_topic

FIRST_PORT = 24540
TIME_LIMIT = 900.0  # wall seconds for each wait
PASSING_DISTANCE = 5.0
REPORT_LAG = 8.0  # s of flight within which a report follows the event

Track = NDArray[np.float64]


class RouteResult(NamedTuple):
    planned_time: float
    flown_time: float
    cross_track: NDArray[np.float64]
    least_height: float


class Rig:
    def __init__(self, flight: Px4Flight, node: Any) -> None:
        self.flight, self.node = flight, node
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._first_plan: Plan | None = None
        self.plans: list[msg.Plan] = []
        self.statuses: dict[str, msg.VehicleStatus] = {}
        self.on_route: dict[str, list[float]] = {}  # when it was first and last reported there, on its own clock
        node.create_subscription(msg.Plan, "plan", self.plans.append, LATCHED)
        node.create_subscription(msg.FleetStatus, "fleet_status", self._hear, REPORTS)
        self._revisions: dict[str, list[tuple[float, int]]] = {name: [] for name in flight.mission.vehicle_by_id}
        self._ordered: dict[tuple[str, int], dict[str, float]] = {}  # by aircraft and revision: each task's hold
        for name in self._revisions:
            node.create_subscription(
                msg.Waypoints, vehicle_topic(name, "waypoints"), partial(self._note_orders, name), LATCHED
            )
        self._targets = node.create_publisher(msg.Targets, "targets", NEWEST)

    @property
    def done(self) -> list[str]:
        return [task for status in self.statuses.values() for task in status.tasks_done]

    @property
    def flying(self) -> list[msg.VehicleStatus]:
        return [s for name, s in self.statuses.items() if s.airborne and not self.flight.instances[name].stopped]

    def until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + TIME_LIMIT
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f"gave up waiting; the last reports were {list(self.statuses.values())}")
            if not all(status.available for status in self.statuses.values()):
                raise RuntimeError("PX4 has left its mission: see its log")
            self.flight.step()
            self._executor.spin_once(timeout_sec=0.05)

    def until_landed(self) -> None:
        self.until(lambda: len(self.on_route) == len(self.first_plan().routes) and not self.flying)

    def until_flown(self, reason: str) -> int:
        """Waits for a replan for this reason, and then until every aircraft on its route flies it or a later one."""
        known = len(self.plans)
        self.until(lambda: any(reason in plan.reason for plan in self.plans[known:]))
        revision = int(self.plans[-1].revision)
        self.until(lambda: all(status.revision >= revision or status.landing for status in self.flying))
        return revision

    def set_targets(self, targets: list[Target]) -> None:
        message = msg.Targets(targets=[msg.Target(id=t.id, location=msg.Location(x=t.x, y=t.y)) for t in targets])
        message.header.frame_id = MAP_FRAME
        self._targets.publish(message)

    def first_plan(self) -> Plan:
        self.until(lambda: self.plans)
        if self._first_plan is None:
            self._first_plan = plan_from_dict(json.loads(self.plans[0].plan_json))
        return self._first_plan

    def track(self, vehicle: str) -> Track:
        """Rows of t, x, y, z and spraying."""
        return np.array(self.flight.instances[vehicle].track, dtype=np.float64)

    def miss(self, target: Target) -> float:
        """How far from it passed the aircraft that reported it served."""
        (name,) = (name for name, status in self.statuses.items() if target.id in status.tasks_done)
        return float(shapely.LineString(self.track(name)[:, 1:3]).distance(shapely.Point(target.x, target.y)))

    def passes(self, target: Target) -> list[tuple[str, int]]:
        """The aircraft, and the revision that it flew, each time that one came within PASSING_DISTANCE."""
        found = []
        for name, changes in self._revisions.items():
            track = self.track(name)
            near = np.hypot(*(track[:, 1:3] - (target.x, target.y)).T) < PASSING_DISTANCE
            for moment in track[1:, 0][near[1:] & ~near[:-1]]:
                found.append((name, max((revision for since, revision in changes if since <= moment), default=0)))
        return found

    def services(self, target: Target) -> int:
        """Under how many orders to serve it a target was passed. A leg to another target may cross it freely.

        An aircraft that is told to wait orbits through the target, and the next revision may end that same wait.
        """
        orders = sorted(each for each in set(self.passes(target)) if target.id in self._ordered.get(each, ()))
        waits = sum(one[0] == other[0] and self._ordered[one][target.id] > 0 for one, other in pairwise(orders))
        return len(orders) - waits

    def _note_orders(self, name: str, message: msg.Waypoints) -> None:
        self._ordered[name, message.revision] = {point.task: point.hold for point in message.waypoints}

    def judge(self, plan: Plan, route: Route) -> RouteResult:
        """Between the nearest approaches to the route's ends. Height counts: a multicopter lands straight down."""
        planned, track = sample(route, plan.mission.wind, 0.1), self.track(route.vehicle)
        ends = []
        for index, reported in zip((0, -1), self.on_route[route.vehicle], strict=True):
            distances = np.linalg.norm(track[:, 1:4] - (planned.x[index], planned.y[index], planned.z[index]), axis=1)
            ends.append(int(np.argmin(np.where(np.abs(track[:, 0] - reported) < REPORT_LAG, distances, np.inf))))
        flown = track[ends[0] : ends[1] + 1]
        line = shapely.LineString(np.column_stack((planned.x, planned.y))).simplify(0.01)
        errors = shapely.distance(line, shapely.points(flown[:, 1:3]))
        return RouteResult(route.duration, flown[-1, 0] - flown[0, 0], errors, flown[:, 3].min())

    def _hear(self, message: msg.FleetStatus) -> None:
        for status in message.vehicles:
            before, self.statuses[status.id] = self.statuses.get(status.id), status
            if before is None or (before.airborne, before.revision) != (status.airborne, status.revision):
                track = self.flight.instances[status.id].track
                self._revisions[status.id].append((track[-1][0] if track else 0.0, status.revision))
                place = "in the air" if status.airborne else "on the ground"
                self.node.get_logger().info(f"{status.id} is {place} with revision {status.revision}")
            if status.airborne and not (status.taking_off or status.landing):
                now = self.flight.instances[status.id].track[-1][0]
                self.on_route.setdefault(status.id, [now, now])[1] = now


@contextmanager
def flying(mission: Mission, folder: Path, speed: float, planner: Parameters | None = None) -> Iterator[Rig]:
    isolate()
    folder.mkdir(parents=True, exist_ok=True)
    mission_file = folder / "mission.json"
    mission_file.write_text(json.dumps(mission_to_dict(mission)))
    with Px4Flight(mission_file, folder, Options(speed=speed, first_port=FIRST_PORT)) as flight:
        rclpy.init()
        flight.callback(rclpy.try_shutdown)
        node = rclpy.create_node("px4_rig")
        flight.callback(node.destroy_node)
        rig = Rig(flight, node)
        flight.start_nodes(planner)
        rig.first_plan()
        flight.start_aircraft()
        yield rig
