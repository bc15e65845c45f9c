"""What a small `uav-plan solve` adds to its time limit: start-up, reading, and writing the files and the picture."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TIME_LIMIT = 1.0
EXAMPLE = Path(__file__).parents[1] / "examples" / "survey.yaml"


def seconds_to_run(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mission", nargs="?", default=str(EXAMPLE))
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        solve = ["-m", "uav_mission_planner.cli", "solve", arguments.mission, "--out", folder]
        seconds_to_run(*solve, "--iterations", "1")  # compiles, the first time
        added = [seconds_to_run(*solve, "--time-limit", str(TIME_LIMIT)) - TIME_LIMIT for _ in range(arguments.runs)]
    floor = statistics.median(seconds_to_run("-c", "import numba") for _ in range(arguments.runs))
    print(f"added to the limit: median {statistics.median(added):.2f} s, worst {max(added):.2f} s")
    print(f"importing numba alone: {floor:.2f} s")


if __name__ == "__main__":
    main()
