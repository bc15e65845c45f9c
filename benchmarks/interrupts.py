"""How long each program takes to end after Ctrl-C, as it starts and at work, and whether it leaves a process behind.

The PX4 script is among them if PX4_DIR is set. The exit status is 1 if any takes over 2 s or leaves one.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmarks.instances import windy
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.ros.processes import isolate

EXAMPLES = Path(__file__).parents[1] / "examples"
MOMENTS = (0.5, 1.5, 8.0)  # seconds after the start
LIMIT = 2.0


class Ending(NamedTuple):
    seconds: float
    leaves_process: bool


def programs(folder: Path) -> dict[str, list[object]]:
    large, survey = folder / "large.json", EXAMPLES / "survey.yaml"
    large.write_text(json.dumps(mission_to_dict(replace(windy(1000, 20, 0), origin=Origin(47.4, 8.5)))))
    solve = ["--time-limit", 100, "--out", folder / "out"]

    def node(module: str, *parameters: str) -> list[object]:
        return [f"ros.{module}", "--ros-args", *(word for parameter in parameters for word in ("-p", parameter))]

    found = {
        "solve, 1,000 targets": ["cli", "solve", large, *solve],
        "solve, fields": ["cli", "solve", EXAMPLES / "farm.yaml", *solve],
        "planner node, 1,000 targets": node("planner_node", f"mission_file:={large}", "first_time_limit:=100.0"),
        "bridge": node(
            "bridge_node", "vehicle_id:=u1", f"state_file:={folder}/u1", "connection:=udpin:127.0.0.1:26540"
        ),
        "demo, with its five nodes": ["ros.demo", "--out", folder / "demo"],
    }
    if os.environ.get("PX4_DIR"):
        found["PX4 script"] = ["ros.px4_flight", survey, "--out", folder / "px4", "--first-port", 26540]
    return found


def interrupt(module: str, *arguments: object, after: float) -> Ending:
    """The signal goes to the whole group, as a terminal's does."""
    command = [sys.executable, "-m", f"uav_mission_planner.{module}", *map(str, arguments)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, start_new_session=True, **quiet) as process:
        with suppress(subprocess.TimeoutExpired):
            raise RuntimeError(f"{command} ended by itself, with code {process.wait(after)}")
        started = time.perf_counter()
        os.killpg(process.pid, signal.SIGINT)
        process.wait()
        return Ending(time.perf_counter() - started, _is_session_alive(process.pid))


def _is_session_alive(session: int) -> bool:
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(ProcessLookupError):
            if os.getsid(int(entry.name)) == session:
                return True
    return False


def main() -> None:
    isolate()
    endings = []
    with tempfile.TemporaryDirectory() as folder:
        for name, command in programs(Path(folder)).items():
            own = [interrupt(*command, after=moment) for moment in MOMENTS]
            left = ", and leaves a process" if any(each.leaves_process for each in own) else ""
            print(f"{name}: {', '.join(f'{each.seconds:.2f} s' for each in own)}{left}", flush=True)
            endings += own
    raise SystemExit(any(each.seconds > LIMIT or each.leaves_process for each in endings))


if __name__ == "__main__":
    main()
