"""The features of a mission that a paper's model may lack. Each check names the feature, or returns None."""

from collections.abc import Callable, Iterable

from uav_mission_planner.model.checks import ALWAYS
from uav_mission_planner.model.mission import Mission

Obstacle = Callable[[Mission], str | None]

MAX_TASKS = 2000


def _first(feature: str, kind: str, names: Iterable[str]) -> str | None:
    return next((f"{feature} ({kind} {name!r})" for name in names), None)


def many_tasks(mission: Mission) -> str | None:
    return f"more than {MAX_TASKS} tasks" if len(mission.task_ids) > MAX_TASKS else None


def targets(mission: Mission) -> str | None:
    return _first("point targets", "target", (target.id for target in mission.targets))


def fields(mission: Mission) -> str | None:
    return _first("fields to spray", "field", (parcel.id for parcel in mission.fields))


def target_windows(mission: Mission) -> str | None:
    return _first("time windows", "target", (target.id for target in mission.targets if tuple(target.window) != ALWAYS))


def not_makespan(mission: Mission) -> str | None:
    alike = mission.objective == "total_time" and len(mission.vehicles) == 1
    return None if mission.objective == "makespan" or alike else f"the objective {mission.objective} (only makespan)"


def not_profit(mission: Mission) -> str | None:
    return None if mission.objective == "profit" else f"the objective {mission.objective} (only profit)"


def rescue(mission: Mission) -> str | None:
    return "rescue groups" if mission.rescue else None


def not_rescue(mission: Mission) -> str | None:
    return None if mission.rescue else "a mission without rescue groups"


def zones(mission: Mission) -> str | None:
    return _first("keep-outs or a fence", "zone", (zone.id for zone in mission.airspace.zones))


def threats(mission: Mission) -> str | None:
    airspace = mission.airspace
    weighed = any(airspace.weights_for(final).distance for final in (False, True))
    named = _first("threats", "threat", (threat.id for threat in airspace.threats))
    return named or ("a weight on distance" if weighed else None)


def several_vehicles(mission: Mission) -> str | None:
    return "more than one vehicle" if len(mission.vehicles) > 1 else None


def turn_radius(mission: Mission) -> str | None:
    return _first("a turn radius", "vehicle", (vehicle.id for vehicle in mission.vehicles if not vehicle.hovers))


def airborne(mission: Mission) -> str | None:
    return _first("a start in flight", "vehicle", (vehicle.id for vehicle in mission.vehicles if vehicle.airborne))


def tanks(mission: Mission) -> str | None:
    limited = (vehicle.id for vehicle in mission.vehicles if (vehicle.tank, vehicle.tank_level) != (None, None))
    return _first("a tank limit", "vehicle", limited)


def climbs(mission: Mission) -> str | None:
    stated = {target.z for target in mission.targets}
    climbing = (
        vehicle.id
        for vehicle in mission.vehicles
        if not vehicle.hovers
        and {(vehicle.end_pose or vehicle.start).z, *(vehicle.cruise_altitude if z is None else z for z in stated)}
        != {vehicle.start.z}
    )
    return _first("a fixed wing's change of height", "vehicle", climbing)


def mixed_fields(mission: Mission) -> str | None:
    terms = [(mission.spraying.product_of(parcel), parcel.windows) for parcel in mission.fields]
    differing = (parcel.id for parcel, own in zip(mission.fields, terms, strict=True) if own != terms[0])
    return _first("fields that differ in product or windows", "field", differing)


def uncuttable_fields(mission: Mission) -> str | None:
    """A cut would open a hole, and be taken for an edge that the spray must keep clear of."""
    spraying = mission.spraying
    if not spraying.split_fields:
        return None
    if spraying.keep_inside or spraying.buffer:
        return "keep_inside or a buffer, unless split_fields is false"
    holed = (parcel.id for parcel in mission.fields if any(patch.holes for patch in parcel.patches))
    return _first("holes, unless split_fields is false", "field", holed)
