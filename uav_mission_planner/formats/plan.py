"""Plans to and from plan.json. A saved plan carries its mission and its segments, so it opens whole."""

import math
from os import PathLike
from pathlib import Path
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.document import parse_json
from uav_mission_planner.formats.geometry_keys import POSE
from uav_mission_planner.formats.kinds import Key, Kind, Many, Record, Values
from uav_mission_planner.formats.limits import MAX_NESTING, MAX_UNZIPPED_SIZE, too_deep
from uav_mission_planner.formats.mission import mission_from_dict, mission_to_dict
from uav_mission_planner.formats.place import in_file, shown
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.scalars import COMPASS, FLAG, NUMBER, TEXT, VERSION, WHOLE, Scalar, choice
from uav_mission_planner.formats.text import read_text
from uav_mission_planner.model.checks import MAX_EXTENT, MAX_TIME, check_range
from uav_mission_planner.model.geometry import MAX_SPEED
from uav_mission_planner.model.plan import Plan, Route, Unassigned, Visit
from uav_mission_planner.model.segment import AIR, GROUND, STEADY, Segment

PLAN_FILE = "plan.json"

_FRAME_NAMES = {AIR: "air", GROUND: "ground", STEADY: "steady"}
_FRAME_CODES = {name: code for code, name in _FRAME_NAMES.items()}
_FRAME_NAME = choice(*_FRAME_CODES)
_DERIVED = ("makespan", "total_time", "profit")


def load_plan(path: str | PathLike[str]) -> Plan:
    """Read a plan.json, or the one in a folder. Raises `InputError`."""
    path = Path(path, PLAN_FILE) if Path(path).is_dir() else Path(path)
    with in_file(path):
        return plan_from_dict(parse_json(read_text(path, limit=MAX_UNZIPPED_SIZE)))


def is_saved_plan(path: Path) -> bool:
    """Whether this is a plan.json by any name, or a folder, rather than a mission or a file of places."""
    if path.is_dir() or path.name == PLAN_FILE:
        return True
    with in_file(path):
        document = parse_json(read_text(path, limit=MAX_UNZIPPED_SIZE)) if path.suffix.lower() == ".json" else None
    return isinstance(document, dict) and "routes" in document


def plan_from_dict(document: Any) -> Plan:
    """The plan is as it was saved: it is not verified again."""
    plan: Plan = _PLAN.read(document, Reading())
    return plan


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    return _PLAN.write(plan)


def _plain(value: Any, depth: int = 0) -> Any:
    """A report as strict JSON, which has no infinity."""
    if depth > MAX_NESTING:
        raise too_deep()
    if hasattr(value, "items"):
        return {str(key): _plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, depth + 1) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _reports(value: Any) -> Any:
    if not isinstance(value, dict):
        raise InputError(f"expected a mapping, not {shown(value)}")
    return _plain(value)


def _segment(values: Values, reading: Reading) -> Segment:
    segment = Segment(**values)
    check_range("segment", 0, MAX_TIME, duration=segment.duration)
    check_range("segment", 0, 2 * MAX_SPEED, speed=segment.speed)
    check_range("segment", -2 * MAX_EXTENT, 2 * MAX_EXTENT, x=segment.x, y=segment.y, z=segment.z)
    check_range("segment", -MAX_EXTENT, MAX_EXTENT, curvature=segment.curvature)
    return segment


def _route(values: Values, reading: Reading) -> Route:
    stated = values.pop("duration", None)
    values.pop("tasks", None)
    route = Route(**values)
    if not route.segments:
        raise InputError("a route has no segments")
    check_range("route", 0, MAX_TIME, start_time=route.start_time, sortie=route.sortie)
    if stated is not None and not math.isclose(stated, route.duration, abs_tol=1e-3):
        raise InputError(f"duration is {stated:g}, but the segments last {route.duration:g}")
    return route


def _plan(values: Values, reading: Reading) -> Plan:
    plan = Plan(**{name: value for name, value in values.items() if name not in ("version", *_DERIVED)})
    for route in plan.routes:
        if route.vehicle not in plan.mission.vehicle_by_id:
            raise InputError(f"a route is flown by {shown(route.vehicle)}, which is not in the mission")
    if strangers := {task for route in plan.routes for task in route.tasks} - set(plan.mission.task_ids):
        raise InputError(f"a route serves {shown(min(strangers))}, which is not in the mission")
    return plan


def _unbuild_plan(plan: Plan, values: Values) -> None:
    values.update({name: getattr(plan, name) for name in (*_DERIVED, "solve_time", "solver", "unassigned")}, version=1)


def _needed(**kinds: Kind) -> dict[str, Key]:
    return {name: Key(kind, "", required=True) for name, kind in kinds.items()}


def _optional(**kinds: Kind) -> dict[str, Key]:
    return {name: Key(kind, "") for name, kind in kinds.items()}


_SEGMENT = Record(
    Segment,
    {
        **_needed(
            frame=Scalar({}, lambda name: _FRAME_CODES[_FRAME_NAME.read(name, Reading())], _FRAME_NAMES.__getitem__),
            duration=NUMBER,
            x=NUMBER,
            y=NUMBER,
            z=NUMBER,
        ),
        "direction_deg": Key(COMPASS, "", required=True, attribute="direction"),
        **_needed(curvature=NUMBER, speed=NUMBER),
        **_optional(climb=NUMBER, spraying=FLAG),
    },
    _segment,
)
_VISIT = Record(
    Visit,
    _needed(task=TEXT, pose=POSE, arrival=NUMBER, start=NUMBER, end=NUMBER)
    | _optional(profit=NUMBER, load=NUMBER, part=WHOLE),
)
_ROUTE = Record(
    Route,
    _needed(vehicle=TEXT, sortie=WHOLE, start_time=NUMBER)
    | _optional(duration=NUMBER, tasks=Many(TEXT), visits=Many(_VISIT))
    | _needed(segments=Many(_SEGMENT)),
    _route,
    lambda route, values: values.update(duration=route.duration, tasks=route.tasks),
)
_UNASSIGNED = Many(Record(Unassigned, _needed(id=TEXT, reason=TEXT)))
_PLAN = Record(
    Plan,
    _needed(version=VERSION)
    | _optional(makespan=NUMBER, total_time=NUMBER, profit=NUMBER, lower_bound=NUMBER)
    | _optional(solve_time=NUMBER, solver=TEXT, iterations=WHOLE, unassigned=_UNASSIGNED, grounded=_UNASSIGNED)
    | _optional(warnings=Many(TEXT), reports=Scalar({}, _reports, _plain))
    | _needed(routes=Many(_ROUTE), mission=Scalar({}, mission_from_dict, mission_to_dict)),
    _plan,
    _unbuild_plan,
)
