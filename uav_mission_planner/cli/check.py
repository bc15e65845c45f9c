"""`uav-plan check`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from uav_mission_planner.cli.console import say, table
from uav_mission_planner.cli.inputs import mission_of, wind_of
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.formats.document import format_json
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.formats.plan import is_saved_plan, load_plan
from uav_mission_planner.formats.wording import length, wind_text
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan


def check(arguments: Namespace) -> None:
    plans = [path for path in arguments.files if is_saved_plan(path)]
    arguments.files = [path for path in arguments.files if path not in plans]
    if len(plans) > 1:
        raise InputError("check takes one saved plan at a time")
    plan = load_plan(plans[0]) if plans else None
    if plan is None or arguments.files or arguments.fleet:
        mission = mission_of(arguments)
    elif arguments.keep_out or arguments.fence or arguments.separation:
        raise InputError("to check a plan against new zones or a new separation, name its mission file too")
    else:
        mission = replace(plan.mission, wind=wind_of(arguments) or plan.mission.wind)
    if arguments.json:
        say(format_json(mission_to_dict(mission), depth=2).rstrip())
    elif plan is None:
        say(_mission_summary(mission))
    if plan is not None:
        _check_plan(plan, mission, plans[0])


def _mission_summary(mission: Mission) -> str:
    airspace, origin = mission.airspace, mission.origin
    hectares = f", {sum(parcel.hectares for parcel in mission.fields):.2f} ha" if mission.fields else ""
    places = [(t.x, t.y) for t in mission.targets] + [p for f in mission.fields for p in f.patches[0].boundary]
    start = mission.vehicles[0].start
    reach = max((abs(complex(x - start.x, y - start.y)) for x, y in places), default=0.0)
    rows = {
        "Vehicles": len(mission.vehicles),
        "Targets": len(mission.targets),
        "Fields": mission.fields and f"{len(mission.fields)}{hectares}",
        "Keep-outs": len(airspace.keep_out),
        "Fence": airspace.fence and airspace.fence.id,
        "Threats": len(airspace.threats),
        "Farthest task": places and f"{length(reach)} from the first start",
        "Wind": wind_text(mission.wind),
        "Origin": origin and f"{origin.lat:.6f}, {origin.lon:.6f}",
    }
    grounded = [vehicle.id for vehicle in mission.vehicles if vehicle.airspeed <= mission.wind.speed]
    rows["Grounded by the wind"] = ", ".join(grounded)
    return table([(name, str(value)) for name, value in rows.items() if value], left=2) + "\n\nThe mission is valid."


def _check_plan(plan: Plan, mission: Mission, path: Path) -> None:
    """The plan's own track is verified in its own wind, and then timed again in the mission's."""
    from uav_mission_planner.formats.other_wind import faults_in, wind_table
    from uav_mission_planner.verify import faults  # slow to import

    if mission.origin != plan.mission.origin:
        raise InfeasibleError(f"{path} was planned about another origin than this mission's")
    if strangers := {route.vehicle for route in plan.routes} - mission.vehicle_by_id.keys():
        raise InfeasibleError(f"{path} flies {', '.join(sorted(strangers))}, which this mission does not have")
    if strangers := {task for route in plan.routes for task in route.tasks} - set(mission.task_ids):
        raise InfeasibleError(f"{path} serves {', '.join(sorted(strangers))}, which this mission does not have")
    plan = replace(plan, mission=replace(mission, wind=plan.mission.wind))
    found = faults(plan)
    if mission.wind != plan.mission.wind:
        say(table(wind_table(plan, {f"In {wind_text(mission.wind)}": mission.wind})) + "\n")
        found += faults_in(plan, mission.wind)
    if found:
        raise InfeasibleError("\n  ".join([f"{path} cannot be flown:", *found]))
    say("The plan can be flown.")
