"""The planner as a process of its own, and a node to talk to it over DDS on loopback. Tests use it too."""

import json
import signal
import subprocess
import sys
import time
import uuid
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor

from uav_mission_planner import msg
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.ros.frames import header, to_seconds
from uav_mission_planner.ros.processes import isolate
from uav_mission_planner.ros.topics import LATCHED, REPORTS

ROOT = Path(__file__).parent.parent
PATIENCE = 120.0  # seconds; only a failure waits this long


class Rig:
    def __init__(self) -> None:
        isolate()
        self.namespace = f"/rig_{uuid.uuid4().hex[:8]}"
        self.context = rclpy.Context()
        self.context.init(args=[])
        self.node = rclpy.create_node("rig", namespace=self.namespace, context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.process: subprocess.Popen[bytes] | None = None
        self.heard: dict[str, list[Any]] = defaultdict(list)
        self._publishers: dict[str, Any] = {}
        self._sent_at = 0.0
        self.plans = self.listen("plan", msg.Plan)
        self.listen("diagnostics", DiagnosticArray, REPORTS)

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(signal.SIGKILL)
        self.executor.shutdown()
        self.node.destroy_node()
        self.context.try_shutdown()

    def start(self, *ros_arguments: str, **parameters: object) -> None:
        command = [sys.executable, "-m", "uav_mission_planner.ros.planner_node", "--ros-args", *ros_arguments]
        command += ["-r", f"__ns:={self.namespace}"]
        command += [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        self._sent_at = time.time()
        self.process = subprocess.Popen(command, cwd=ROOT)

    def stop(self, how: int = signal.SIGINT) -> int | None:
        process, self.process = self.process, None
        if process is None:
            return None
        process.send_signal(how)
        return process.wait(PATIENCE)

    def listen(self, topic: str, kind: Any, quality: Any = LATCHED) -> list[Any]:
        if topic not in self.heard:
            self.node.create_subscription(kind, topic, self.heard[topic].append, quality)
        return self.heard[topic]

    def send(self, topic: str, message: Any, quality: Any = REPORTS) -> None:
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, quality)
        self.wait(self._publishers[topic].get_subscription_count)
        self._sent_at = time.time()
        self._publishers[topic].publish(message)

    def load(self, mission: Mission) -> Any:
        """Returns the mission's first plan."""
        self.send("mission", msg.Mission(header=header(time.time()), json=json.dumps(mission_to_dict(mission))))
        return self.next_plan("new mission")

    def next_plan(self, reason: str = "") -> Any:
        """The first plan made since the last message was sent, whose reason has this in it."""

        def is_wanted(plan: Any) -> bool:
            return to_seconds(plan.header.stamp) >= self._sent_at and reason in plan.reason

        return self.wait(lambda: next(filter(is_wanted, self.plans), None))

    def finding(self, name: str) -> Any:
        """From the newest diagnostics, or None."""
        statuses = self.heard["diagnostics"][-1].status if self.heard["diagnostics"] else ()
        return next((status for status in statuses if status.name == f"mission_planner: {name}"), None)

    def call(self, kind: Any, service: str, request: Any) -> Any:
        client = self.node.create_client(kind, f"mission_planner/{service}")
        self.wait(client.service_is_ready)
        response = self.result(client.call_async(request))
        self.node.destroy_client(client)
        return response

    def result(self, future: Any) -> Any:
        self.wait(future.done)
        return future.result()

    def wait(self, condition: Callable[[], Any]) -> Any:
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            if self.process and self.process.poll() is not None:
                raise RuntimeError(f"the planner ended with {self.process.returncode}")
            if time.monotonic() > deadline:
                raise TimeoutError(f"the last diagnostics were {self.heard['diagnostics'][-1:]}")
            self.executor.spin_once(timeout_sec=0.01)
        return value

    def spin(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= end)
