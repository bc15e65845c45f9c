"""Real parcels in wind, against adjacent lanes along the longest edge.

usage: python -m benchmarks.parcels FOLDER [--checker check_plan.py]      (a folder of GeoJSON files, one field in each)
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.adjacent_lanes import adjacent_lanes_time
from uav_mission_planner.formats.mission import mission_from_dict, mission_to_dict
from uav_mission_planner.formats.output import save_plan
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.planner import plan

KINDS = {"sprayer": (6.0, 3.0, 5.0), "wing": (15.0, 40.0, 12.0)}  # airspeed, turn radius, swath
SMALL_HECTARES = 35


def parcel_mission(path: Path, kind: str, from_deg: float = 240.0) -> Mission:
    """One aircraft, based 30 m outside the south-west corner, in a wind of a third of its airspeed."""
    geometry = json.loads(path.read_text(encoding="utf-8"))["features"][0]["geometry"]
    lon, lat = np.array(geometry["coordinates"][0][0]).ravel()[:2].tolist()
    airspeed, radius, swath = KINDS[kind]
    placeholder = {"id": kind, "airspeed": airspeed, "swath": swath, "start": {"x": 0, "y": 0}}
    document = {"version": 1, "origin": {"lat": lat, "lon": lon}, "vehicles": [placeholder], "fields": path.name}
    mission = mission_from_dict(document, path.parent)
    west, south, _, _ = mission.fields[0].shape.bounds
    vehicle = Vehicle(kind, airspeed, Pose(west - 30, south - 30, 5.0), radius, swath=swath)
    return replace(mission, vehicles=(vehicle,), wind=Wind.blowing_from(from_deg, airspeed / 3))


def passes(checker: Path, result: Plan) -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        save_plan(result, folder)
        (folder / "mission.json").write_text(json.dumps(mission_to_dict(result.mission)), encoding="utf-8")
        return (
            subprocess.run(
                [sys.executable, checker, folder / "mission.json", folder], stdout=subprocess.DEVNULL
            ).returncode
            == 0
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--checker", type=Path, help="a script that takes a mission and an output folder")
    parser.add_argument("--kind", choices=KINDS, action="append")
    parser.add_argument("--time-limit", type=float, default=2.0)
    arguments = parser.parse_args()
    print("kind     parcel        ha  solve s  time / adjacent  covered  outside  twice  checker")
    for kind in arguments.kind or KINDS:
        rows = []
        for index, path in enumerate(sorted(arguments.folder.glob("*.geojson"))):
            mission = parcel_mission(path, kind, from_deg=70 * index % 360)
            result = plan(mission, Stop(arguments.time_limit), threads=1)
            (report,) = result.reports["coverage"].values()
            hectares, ratio = report["hectares"], result.makespan / adjacent_lanes_time(mission)
            outside, twice = (report[key] / 1e4 / hectares for key in ("outside_m2", "double_dose_m2"))
            verdict = "-" if arguments.checker is None else "pass" if passes(arguments.checker, result) else "FAIL"
            rows.append((result.solve_time * (hectares <= SMALL_HECTARES), ratio, report["covered"], outside, twice))
            print(f"{kind:8} {path.stem:10} {hectares:5.1f} {result.solve_time:8.2f} {ratio:16.3f} ", end="")
            print(f"{report['covered']:8.2%} {outside:8.1%} {twice:6.1%}  {verdict}", flush=True)
        seconds, ratios, covered, outsides, twices = np.array(rows).T
        print(f"{kind}: ratio mean {ratios.mean():.3f}, worst {ratios.max():.3f}; least covered {covered.min():.2%}")
        print(f"{kind}: outside median {np.median(outsides):.1%}, worst {outsides.max():.1%}; twice {twices.max():.1%}")
        print(f"{kind}: slowest solve up to {SMALL_HECTARES} ha {seconds.max():.2f} s")


if __name__ == "__main__":
    main()
