"""What `solve` and `save` write, and `uav-plan export`."""

import logging
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from uav_mission_planner.cli.console import say
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.formats.files import check_writable
from uav_mission_planner.formats.place import listed
from uav_mission_planner.formats.plan import load_plan, plan_from_dict, plan_to_dict
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan

log = logging.getLogger(__name__)


def export(arguments: Namespace) -> None:
    plan = load_plan(arguments.plan)
    arguments.out = arguments.out or (arguments.plan if arguments.plan.is_dir() else arguments.plan.parent)
    check_outputs(plan.mission, arguments)

    from uav_mission_planner.formats.output import save_exports
    from uav_mission_planner.verify import faults

    if found := faults(plan):
        raise InfeasibleError(f"{arguments.plan} cannot be flown, so it is not exported: {'; '.join(found[:5])}")
    _tell(save_exports(_contents(plan, arguments.export), arguments.out), arguments.out)


def check_outputs(mission: Mission, arguments: Namespace) -> None:
    """Refuse before planning what would fail after it."""
    if mission.origin is None and (kinds := [kind for kind in arguments.export if kind != "report"]):
        raise InputError(f"--export {kinds[0]} needs latitude and longitude: give the mission an origin")
    check_writable(arguments.out)


def write_outputs(plan: Plan, arguments: Namespace) -> None:
    from uav_mission_planner.cli.summary import plan_summary
    from uav_mission_planner.formats.output import save_plan
    from uav_mission_planner.formats.tracks import DEFAULT_TRACK_STEP

    # From the plan as it is saved, so that `export` later breaks ties, such as a circuit's side, the same way.
    exports = _contents(plan_from_dict(plan_to_dict(plan)) if arguments.export else plan, arguments.export)
    written = save_plan(plan, arguments.out, arguments.track_step or DEFAULT_TRACK_STEP, exports)
    say(plan_summary(plan) + "\n")
    _tell(written, arguments.out)


def _tell(written: list[Path], folder: Path) -> None:
    say(f"Wrote to {folder}: " + listed(sorted((path.name for path in written), key=len)).replace("'", ""))


def _contents(plan: Plan, kinds: Iterable[str]) -> dict[str, str]:
    files: dict[str, str] = {}
    warnings = list(plan.warnings)
    if "px4" in kinds or "ardupilot" in kinds:
        from uav_mission_planner.autopilot.export import export_missions

        for autopilot in ("px4", "ardupilot"):
            if autopilot in kinds:
                missions = export_missions(plan, autopilot)
                files |= missions.files
                warnings += missions.warnings
    if "geojson" in kinds or "kml" in kinds:
        from uav_mission_planner.formats.maps import routes_geojson, routes_kml

        writers = {"geojson": routes_geojson, "kml": routes_kml}
        files |= {f"routes.{kind}": write(plan) for kind, write in writers.items() if kind in kinds}
    if "report" in kinds:
        from uav_mission_planner.formats.report.page import report_html

        files["report.html"] = report_html(replace(plan, warnings=tuple(dict.fromkeys(warnings))))
    for warning in warnings:
        log.warning("%s", warning)
    return files
