"""Delay and quality of the node's replans over DDS: 100 targets and 5 fixed wings in flight, in wind.

Each trial is another seeded mission. A minute into its first plan, the wind shifts or an aircraft is lost. The delay
runs from publishing that news to receiving the last aircraft's waypoints. The callback delay is the round trip of a
service call made during a search, so it also counts DDS and this process.
"""

import argparse
import json
import math
import time
from dataclasses import replace

import numpy as np
from lifecycle_msgs.srv import GetState
from rclpy.serialization import deserialize_message

from benchmarks.instances import windy
from benchmarks.rig import Rig
from uav_mission_planner import msg, planner
from uav_mission_planner.formats.plan import plan_from_dict
from uav_mission_planner.live import progress
from uav_mission_planner.live.status import Status
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.ros.messages import fleet_status_message, orders_from_message, wind_message
from uav_mission_planner.ros.topics import LATCHED, vehicle_topic

FLOWN = 60.0  # seconds
EVENTS = ("wind shift", "lost aircraft")


def scene(seed: int, targets: int = 100, vehicles: int = 5) -> Mission:
    return replace(windy(targets, vehicles, seed), origin=Origin(47.4, 8.5))


def status_in_flight(message: msg.Waypoints) -> Status:
    path = orders_from_message(message).waypoints
    flown = progress.split_off(path, path[0].eta + FLOWN, margin=0)
    done = tuple(progress.targets(flown))
    return Status(message.vehicle_id, flown[-1].pose, airborne=True, tasks_done=done, revision=message.revision)


class Fleet:
    """Times each aircraft's waypoints as they arrive, before they are decoded."""

    def __init__(self, rig: Rig, mission: Mission) -> None:
        self._rig, self._raw = rig, {}
        self.size = len(mission.vehicles)
        for vehicle in mission.vehicles:
            topic = vehicle_topic(vehicle.id, "waypoints")
            rig.node.create_subscription(msg.Waypoints, topic, self._hearing(vehicle.id), LATCHED, raw=True)

    def _hearing(self, name: str):
        return lambda data: self._raw.update({name: (time.perf_counter(), data)})

    def delay(self, topic: str, news: object) -> float:
        self._raw.clear()
        started = time.perf_counter()
        self._rig.send(topic, news)
        self._rig.wait(lambda: len(self._raw) == self.size)
        return max(arrived for arrived, _ in self._raw.values()) - started

    def waypoints(self, revision: int) -> list[msg.Waypoints]:
        def decoded() -> list[msg.Waypoints]:
            messages = [deserialize_message(data, msg.Waypoints) for _, data in self._raw.values()]
            return messages if [message.revision for message in messages] == [revision] * self.size else []

        return self._rig.wait(decoded)


def trial(rig: Rig, fleet: Fleet, seed: int) -> tuple[float, Plan]:
    mission = scene(seed)
    rig.send("wind", wind_message(mission.wind, None, 0.0))
    parked = [Status(vehicle.id, vehicle.start) for vehicle in mission.vehicles]
    if seed:
        rig.send("fleet_status", fleet_status_message(parked, time.time()))
    first = rig.load(mission)
    rig.send("fleet_status", fleet_status_message(parked, time.time()))
    statuses = [status_in_flight(message) for message in fleet.waypoints(first.revision) if message.waypoints]
    rig.send("fleet_status", fleet_status_message(statuses, time.time()))
    rig.spin(0.2)
    if EVENTS[seed % 2] == "wind shift":
        delay = fleet.delay("wind", wind_message(Wind.blowing_from(mission.wind.from_deg + 90, 7), None, 0.0))
    else:
        lost = replace(statuses[0], available=False)
        delay = fleet.delay("fleet_status", fleet_status_message([lost], time.time()))
    return delay, plan_from_dict(json.loads(rig.next_plan().plan_json))


def callback_delays(rig: Rig, searches: int) -> list[float]:
    client, delays = rig.node.create_client(GetState, "mission_planner/get_state"), []
    rig.wait(client.service_is_ready)
    for search in range(searches):
        count = len(rig.plans)
        rig.send("wind", wind_message(Wind.blowing_from(90 * search % 360, 4), None, 0.0))
        while len(rig.plans) == count:
            started = time.perf_counter()
            rig.result(client.call_async(GetState.Request()))
            delays.append(time.perf_counter() - started)
            time.sleep(0.005)
    return delays


def gap(plan: Plan, seconds: float) -> float:
    """Of the time left to fly, against a long search from cold."""
    now = min(vehicle.window[0] for vehicle in plan.mission.vehicles)
    return (plan.makespan - now) / (planner.plan(plan.mission, Stop(seconds)).makespan - now) - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=40)
    parser.add_argument("--compared", type=int, default=10, help="how many trials are compared with a long search")
    parser.add_argument("--reference", type=float, default=10.0, help="the seconds of that search")
    parser.add_argument("--separation", type=float, default=0.0)
    arguments = parser.parse_args()
    with Rig() as rig:
        settings = {"replan_interval": 0.0, "wind_time_constant": 0.0, "silence_timeout": 600.0}
        rig.start("--log-level", "error", separation=arguments.separation, **settings)
        fleet = Fleet(rig, scene(0))
        results = [trial(rig, fleet, seed) for seed in range(arguments.trials)]
        waits = 1000 * np.array(callback_delays(rig, searches=20))
    gaps = [100 * gap(plan, arguments.reference) for _, plan in results[: arguments.compared]]
    print("| Event | Trials | Median delay | 95% within | Mean gap | Worst gap |\n|---|---|---|---|---|---|")
    for index, event in enumerate(EVENTS):
        delays, own = [1000 * delay for delay, _ in results[index::2]], gaps[index::2] or [math.nan]
        median, most = np.percentile(delays, (50, 95))
        print(f"| {event} | {len(delays)} | {median:.0f} ms | {most:.0f} ms | {np.mean(own):.1f}% | {max(own):.1f}% |")
    median, most = np.percentile(waits, (50, 99))
    print(f"\nCallback delay, {len(waits)} calls: median {median:.1f} ms, 99% {most:.1f} ms, worst {max(waits):.1f} ms")


if __name__ == "__main__":
    main()
