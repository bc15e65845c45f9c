"""Plans seeded missions that mix every feature. Each must give a verified plan, or a refusal that names its cause.

python -m benchmarks.random_missions [--count 1000] [--first 0] [--judge ../shared/check_plan.py]
"""

import argparse
import runpy
import tempfile
import traceback
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from benchmarks.mixed_missions import mixed_mission
from uav_mission_planner.errors import PlannerError, VerificationError
from uav_mission_planner.formats.mission import mission_from_dict, mission_to_dict
from uav_mission_planner.formats.plan import plan_to_dict
from uav_mission_planner.formats.tracks import tracks_csv
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.planner import plan

ITERATIONS = 200


class Verdict(NamedTuple):
    kind: str  # plan, judged plan, refusal or fault
    text: str = ""


def try_mission(seed: int, judge: dict[str, Any] | None = None) -> Verdict:
    """`judge` is the namespace of check_plan.py. A plan that fails our own final check counts as a fault."""
    try:
        mission = mission_from_dict(mission_to_dict(mixed_mission(seed)))
        result = plan(mission, Stop(iterations=ITERATIONS), seed=seed, threads=1)
    except VerificationError as error:
        return Verdict("fault", f"withheld: {error}")
    except PlannerError as error:
        return Verdict("refusal", str(error))
    except Exception:
        return Verdict("fault", traceback.format_exc(limit=-3))
    flown = {task for route in result.routes for task in route.tasks}
    if unexplained := set(mission.task_ids) - flown - {task.id for task in result.unassigned if task.reason}:
        return Verdict("fault", f"neither flown nor explained: {sorted(unexplained)}")
    if judge is None or not _in_scope(result):
        return Verdict("plan")
    faults = _judged_faults(result, judge)
    return Verdict("fault", "; ".join(faults)) if faults else Verdict("judged plan")


def _in_scope(result: Plan) -> bool:
    """The judge knows no groups, no sortie that begins away from the start, and no route without a task."""
    vehicles = result.mission.vehicle_by_id
    return result.mission.rescue is None and all(
        route.tasks and (route.sortie == 0 or vehicles[route.vehicle].end == "start") for route in result.routes
    )


def _judged_faults(result: Plan, judge: dict[str, Any]) -> list[str]:
    """The judge is shown only the zones and fields that it can judge: plain polygons, to be sprayed whole."""
    mission, airspace = result.mission, result.mission.airspace
    zones = [zone for zone in airspace.keep_out if zone.boundary and zone.floor is None and zone.ceiling is None]
    # An aircraft that begins inside a zone is led out of it.
    starts = [shapely.Point(vehicle.start.x, vehicle.start.y) for vehicle in mission.vehicles if vehicle.airborne]
    zones = [zone for zone in zones if not shapely.intersects(shapely.Polygon(zone.boundary), starts).any()]
    closed = [shapely.Polygon(zone.outline()).buffer(zone.margin) for zone in airspace.keep_out]
    fields = [
        parcel
        for parcel in mission.fields
        if len(parcel.patches) == 1
        and not mission.spraying.keep_inside
        and not shapely.intersects(parcel.shape, closed).any()
    ]
    document = mission_to_dict(replace(mission, fields=tuple(fields), airspace=Airspace(tuple(zones))))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tracks.csv")
        path.write_text("".join(tracks_csv(result)), encoding="utf-8")
        return list(judge["check"](document, plan_to_dict(result), judge["read_tracks"](path)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--judge", help="the path of check_plan.py")
    arguments = parser.parse_args()
    judge = runpy.run_path(arguments.judge) if arguments.judge else None
    kinds: Counter[str] = Counter()
    for seed in range(arguments.first, arguments.first + arguments.count):
        verdict = try_mission(seed, judge)
        kinds[verdict.kind] += 1
        if verdict.text:
            print(f"seed {seed}: {verdict.kind}: {verdict.text}", flush=True)
    print(", ".join(f"{kind}: {kinds[kind]}" for kind in ("judged plan", "plan", "refusal", "fault")))
    raise SystemExit(bool(kinds["fault"]))


if __name__ == "__main__":
    main()
