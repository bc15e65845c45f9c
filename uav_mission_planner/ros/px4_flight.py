"""Flies a mission file on PX4 SITL: an instance and a bridge for each vehicle, and the planner."""

import argparse
import signal
import time
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import get_args

from uav_mission_planner.autopilot.sitl import LOOPBACK, PORTS_PER_ROLE, Instance, Options, Simulator, find_build
from uav_mission_planner.errors import InputError, PlannerError
from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.model.checks import check_count, check_range
from uav_mission_planner.ros.processes import NodeProcesses

POLL = 0.02
HANDOVER_TIME = 4.0  # s of flight, and as many more as pass while the planner searches and the bridge uploads
WALL_DELAY = 0.6

Parameters = Mapping[str, object]


def planner_parameters(mission_file: Path, options: Options) -> dict[str, object]:
    """The instances keep their own time, so the planner is on the wall clock however fast they fly."""
    return {
        "mission_file": str(mission_file.resolve()),
        "handover_time": HANDOVER_TIME + WALL_DELAY * options.speed,
        "wind_time_constant": Settings.wind_time_constant / options.speed,
        "replan_interval": Settings.replan_interval / options.speed,
    }


def bridge_parameters(index: int, vehicle_id: str, options: Options) -> dict[str, object]:
    return {"vehicle_id": vehicle_id, "connection": f"udpin:{LOOPBACK}:{options.first_port + index}", "launch": True}


class Px4Flight(ExitStack):
    """Everything that it starts ends with it. Logs go to `folder`."""

    def __init__(self, mission_file: Path, folder: Path, options: Options, px4_dir: str | None = None) -> None:
        super().__init__()
        self.mission = load_mission(mission_file)
        self.instances: dict[str, Instance] = {}
        self._mission_file, self._folder, self._options = mission_file, folder, options
        self._nodes = NodeProcesses(folder)
        self._build = find_build(px4_dir)
        check_count("PX4 instances", len(self.mission.vehicles), PORTS_PER_ROLE)
        check_range("PX4", 0.1, 100, speed=options.speed)
        check_range("PX4", 1024, 65_535 - 4 * PORTS_PER_ROLE, first_port=options.first_port)
        self.callback(self._nodes.stop)

    def start_aircraft(self) -> None:
        if self.mission.origin is None:
            raise InputError(f"{self._mission_file}: PX4 needs latitudes and longitudes: give the mission an origin")
        self._folder.mkdir(parents=True, exist_ok=True)
        for index, vehicle in enumerate(self.mission.vehicles):
            log = self._folder / f"px4_{index}.log"
            instance = Instance(self._build, index, vehicle, self.mission.origin, log, self._options)
            self.callback(instance.stop)
            instance.wind, self.instances[vehicle.id] = self.mission.wind, instance

    def start_nodes(self, planner: Parameters | None = None) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        parameters = {**planner_parameters(self._mission_file, self._options), **(planner or {})}
        self._nodes.start("mission_planner", "planner_node", parameters)
        for index, vehicle in enumerate(self.mission.vehicles):
            state_file = str(self._folder / f"bridge_{index}.json")
            parameters = {**bridge_parameters(index, vehicle.id, self._options), "state_file": state_file}
            self._nodes.start(f"bridge_{index}", "bridge_node", parameters)

    def step(self) -> None:
        self._nodes.check()
        for instance in self.instances.values():
            instance.step()


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/px4", description=f"{__doc__} It runs until Ctrl-C.")
    parser.add_argument("mission", type=Path)
    parser.add_argument("--simulator", choices=get_args(Simulator), default="sih")
    parser.add_argument("--speed", type=float, default=1.0, help="times real time")
    parser.add_argument("--first-port", type=int, default=Options.first_port, help="where the first bridge listens")
    parser.add_argument("--out", type=Path, default=Path("out/px4"), help="the folder for the logs")
    parser.add_argument("--no-nodes", action="store_true", help="start PX4 only")
    arguments = parser.parse_args()
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _frame: signals.append(received))
    options = Options(arguments.simulator, arguments.speed, arguments.first_port)
    try:
        with Px4Flight(arguments.mission, arguments.out, options) as flight:
            flight.start_aircraft()
            if not arguments.no_nodes:
                flight.start_nodes()
            print(f"Flying until Ctrl-C. The logs are in {arguments.out}.", flush=True)
            while not signals:
                flight.step()
                time.sleep(POLL)
    except (PlannerError, OSError) as error:
        if not signals:
            raise SystemExit(f"error: {error}") from None


if __name__ == "__main__":
    main()
