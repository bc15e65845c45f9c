"""A mission flown by the real planner and bridges, each a process of its own, and a fleet simulated in this one."""

import os
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from uav_mission_planner import msg
from uav_mission_planner.errors import PlannerError
from uav_mission_planner.ros.frames import to_seconds
from uav_mission_planner.ros.processes import NodeProcesses, isolate
from uav_mission_planner.ros.simulator_node import Simulation
from uav_mission_planner.ros.topics import LATCHED, REPORTS
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.udp import LOOPBACK, free_ports

PLANNER = "mission_planner"
HANDOVER_TIME = 8.0  # a search takes wall time, which is several times as much on the simulated clock
MOST_LAG = 5.0  # simulated seconds by which a bridge may fall behind before the clock waits for it
MOST_LAG_IN_UPLOAD = 0.7  # it picks the item to fly next from the last position that it has heard
CRAWL = 1.0
PATIENCE = 300.0  # wall seconds that any one wait may take


class SimulatedFlight(ExitStack):
    """All that it starts ends with it. Logs and state files go to `folder`, which must hold none from before."""

    def __init__(self, mission_file: Path, fleet: Fleet, folder: Path, planner: Mapping[str, object] | None = None):
        super().__init__()
        self.fleet = fleet
        self.plans: list[msg.Plan] = []
        self.statuses: dict[str, msg.VehicleStatus] = {}
        self._folder = folder
        self._planner = {"mission_file": str(mission_file), "handover_time": HANDOVER_TIME, **(planner or {})}
        self._ports = dict(zip(fleet.aircraft, free_ports(len(fleet.aircraft)), strict=True))
        self._heard: dict[str, float] = {}  # each bridge's newest stamp
        namespace = f"/flight_{os.getpid()}"
        isolate()
        context = rclpy.Context()
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
        self.callback(context.try_shutdown)
        self.node = rclpy.create_node("simulator", namespace=namespace, context=context)
        self.callback(self.node.destroy_node)
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(self.node)
        self.callback(self._executor.shutdown)
        self.node.create_subscription(msg.Plan, "plan", self._hear_plan, LATCHED)
        self.node.create_subscription(msg.FleetStatus, "fleet_status", self._hear, REPORTS)
        self._simulation = Simulation(self.node, fleet, list(self._ports.values()))
        self.callback(self._simulation.close)
        self.processes = NodeProcesses(folder, namespace)
        self.callback(self.processes.stop)

    @property
    def now(self) -> float:
        return self._simulation.now

    def start(self) -> None:
        self.start_planner()
        for name in self.fleet.aircraft:
            self.start_bridge(name)

    def start_planner(self) -> None:
        self._start(PLANNER, "planner_node", self._planner)

    def bridge_name(self, vehicle_id: str) -> str:
        return f"bridge_{list(self._ports).index(vehicle_id)}"

    def start_bridge(self, vehicle_id: str) -> None:
        connection = f"udpin:{LOOPBACK}:{self._ports[vehicle_id]}"
        parameters = {"vehicle_id": vehicle_id, "connection": connection, "launch": True}
        self._start(self.bridge_name(vehicle_id), "bridge_node", parameters)

    def fly(self, until: Callable[[], object], speed: float) -> None:
        """On a busy machine it flies slower than asked, so that no bridge is taken for lost."""
        deadline = time.monotonic() + PATIENCE
        while not until():
            self.processes.check()
            if time.monotonic() > deadline:
                raise PlannerError(f"the flight is stuck at {self.now:.0f} s: see the logs in {self._folder}")
            self._simulation.advance(min(speed, CRAWL) if any(map(self._lags, self._heard)) else speed)
            for _ in self._ports:
                self._executor.spin_once(timeout_sec=0)

    def _lags(self, vehicle_id: str) -> bool:
        has_news = self.fleet.aircraft[vehicle_id].is_alive and self.bridge_name(vehicle_id) in self.processes.running
        most_lag = MOST_LAG_IN_UPLOAD if self._simulation.is_slowed else MOST_LAG
        return has_news and self.now - self._heard[vehicle_id] > most_lag

    def _start(self, name: str, module: str, parameters: Mapping[str, object]) -> None:
        state_file = str(self._folder / f"{name}.state")
        self.processes.start(name, module, {"use_sim_time": True, "state_file": state_file, **parameters})

    def _hear_plan(self, plan: msg.Plan) -> None:
        self.plans.append(plan)
        self._simulation.expect_upload()

    def _hear(self, message: msg.FleetStatus) -> None:
        for status in message.vehicles:
            self.statuses[status.id] = status
            self._heard[status.id] = to_seconds(message.header.stamp)
