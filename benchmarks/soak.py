"""The node's memory and delay over many replans: 30 targets, 3 fixed wings in flight, and a state file.

The wind shifts, a target is replaced, and a zone moves, in turn.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.replanning import Fleet, scene, status_in_flight
from benchmarks.rig import Rig
from uav_mission_planner import msg
from uav_mission_planner.live.status import Status
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.ros.messages import fleet_status_message, wind_message

SETTINGS = {"time_limit": 0.03, "replan_interval": 0.0, "wind_time_constant": 0.0, "silence_timeout": 600.0}


class Sample(NamedTuple):
    delay: float
    megabytes: float
    threads: int


def news(mission: Mission, number: int) -> tuple[str, object]:
    """It repeats, so that late replans are no harder than early ones."""
    place = 10.0 * (number % 100)
    if number % 3 == 0:
        return "wind", wind_message(Wind.blowing_from(37 * number % 360, 4 + 2 * (number % 2)), None, 0.0)
    if number % 3 == 1:
        targets = [msg.Target(id=each.id, location=msg.Location(x=each.x, y=each.y)) for each in mission.targets]
        passing = msg.Target(id=f"new{number}", location=msg.Location(x=place, y=1500.0))
        return "targets", msg.Targets(targets=[*targets, passing])
    return "zones", msg.Zones(zones=[msg.Zone(id="z", center=msg.Location(x=1500.0, y=place), radius=60.0)])


def soak(rig: Rig, replans: int) -> list[Sample]:
    """The aircraft keep reporting one place in flight, so that each replan is as large as the first."""
    mission = scene(0, targets=30, vehicles=3)
    fleet, first = Fleet(rig, mission), rig.load(mission)
    rig.send("fleet_status", fleet_status_message([Status(each.id, each.start) for each in mission.vehicles], 0.0))
    statuses = [
        Status(each.id, each.position, airborne=True) for each in map(status_in_flight, fleet.waypoints(first.revision))
    ]
    samples = []
    for number in range(replans):
        rig.send("fleet_status", fleet_status_message(statuses, time.time()))
        delay = fleet.delay(*news(mission, number))
        rig.next_plan()
        rig.plans.clear()
        lines = Path(f"/proc/{rig.process.pid}/status").read_text().splitlines()
        usage = {name: value.split() for name, _, value in (line.partition(":") for line in lines)}
        samples.append(Sample(delay, int(usage["VmRSS"][0]) / 1000, int(usage["Threads"][0])))
    return samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replans", type=int, default=1000)
    replans = parser.parse_args().replans
    with tempfile.TemporaryDirectory() as folder, Rig() as rig:
        rig.start("--log-level", "warn", state_file=Path(folder, "state"), **SETTINGS)
        samples = np.array(soak(rig, replans))
    print("| Replans | Median delay | 95% within | Memory | Threads |\n|---|---|---|---|---|")
    for part in np.array_split(np.arange(replans), 5):
        delays, memory, threads = samples[part].T
        median, most = 1000 * np.percentile(delays, (50, 95))
        span = f"{part[0] + 1} to {part[-1] + 1}"
        print(f"| {span} | {median:.0f} ms | {most:.0f} ms | {memory.max():.1f} MB | {threads.max():.0f} |")


if __name__ == "__main__":
    main()
