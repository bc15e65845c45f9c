"""This package's nodes as child processes, for where there is no `ros2 launch`."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path

from uav_mission_planner.errors import PlannerError

STOP_TIMEOUT = 1.5  # s for all of them to end by themselves


def isolate() -> None:
    """Keep this process and its children on loopback, in a ROS domain that is unlikely to be shared."""
    os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(1 + os.getpid() % 100))
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"


class NodeProcesses:
    """Each node's output goes to `<name>.log` in the folder."""

    def __init__(self, folder: Path, namespace: str = "/") -> None:
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        self._folder, self._namespace = folder, namespace

    def start(self, name: str, module: str, parameters: Mapping[str, object]) -> None:
        command = [sys.executable, "-m", f"uav_mission_planner.ros.{module}", "--ros-args"]
        command += ["-r", f"__node:={name}", "-r", f"__ns:={self._namespace}"]
        for key, value in parameters.items():
            command += ["-p", f"{key}:={json.dumps(value, ensure_ascii=False)}"]
        with (self._folder / f"{name}.log").open("ab") as log:
            self.running[name] = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def kill(self, name: str) -> None:
        process = self.running.pop(name)
        process.kill()
        process.wait()

    def check(self) -> None:
        for name, process in self.running.items():
            if process.poll() is not None:
                raise PlannerError(f"{name} has stopped with code {process.returncode}: see {self._folder / name}.log")

    def stop(self) -> None:
        for process in self.running.values():
            process.send_signal(signal.SIGTERM)
        deadline = time.monotonic() + STOP_TIMEOUT
        for name, process in list(self.running.items()):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(max(0.0, deadline - time.monotonic()))
            self.kill(name)
