"""A live mission's state as findings, one for each thing that an operator watches."""

from enum import IntEnum
from typing import NamedTuple

from uav_mission_planner.live.aircraft import Aircraft
from uav_mission_planner.live.mission import LiveMission


class Level(IntEnum):
    """The values are those of diagnostic_msgs."""

    OK = 0
    WARN = 1
    ERROR = 2


class Finding(NamedTuple):
    name: str
    level: Level
    message: str
    values: tuple[tuple[str, object], ...] = ()


def health(live: LiveMission) -> list[Finding]:
    return [_planning(live), *(_aircraft(live, aircraft) for aircraft in live.fleet.values())]


def _planning(live: LiveMission) -> Finding:
    latest = live.latest
    values = (
        ("revision", latest.number if latest else 0),
        ("searching", live.schedule.running is not None),
        ("solve_time", round(latest.plan.solve_time, 3) if latest else 0.0),
        ("targets_done", len(live.done)),
        ("wind_east", round(live.wind.east, 2)),
        ("wind_north", round(live.wind.north, 2)),
    )
    if live.failure:
        outcome = f"revision {latest.number} stands" if latest else "there is no plan"
        return Finding("planning", Level.ERROR, f"{outcome}: {live.failure}", values)
    if latest is None:
        waiting = "vehicles" if not live.fleet else "the first plan" if live.mission.task_ids else "tasks"
        return Finding("planning", Level.OK, f"waiting for {waiting}", values)
    notes = list(latest.plan.warnings)
    if unassigned := latest.plan.unassigned:
        notes.append(f"{len(unassigned)} unassigned, such as {unassigned[0].id!r}: {unassigned[0].reason}")
    message = "; ".join(notes) or f"revision {latest.number}: {latest.reason}"
    return Finding("planning", Level.WARN if notes else Level.OK, message, values)


def _aircraft(live: LiveMission, aircraft: Aircraft) -> Finding:
    vehicle, status = aircraft.vehicle, aircraft.status
    grave = Level.ERROR if aircraft.airborne else Level.WARN
    grounded = {each.id: each.reason for each in live.latest.plan.grounded} if live.latest else {}
    if aircraft.silent:
        level, message = grave, "silent: its tasks go to others"
    elif not aircraft.available:
        level, message = Level.WARN, "unavailable: its tasks go to others"
    elif reason := aircraft.wind_obstacle(live.wind):
        level, message = grave, f"{'in the air' if aircraft.airborne else 'grounded'}: {reason}"
    elif status and aircraft.pinned:
        level, message = grave, f"revision {status.failed_revision} was not uploaded: it holds {status.revision}"
    elif status and status.landing:
        level, message = Level.OK, "landing"
    elif vehicle.id in grounded and live.latest and vehicle.id in live.latest.plan.mission.vehicle_by_id:
        level, message = grave, f"it has no route: {grounded[vehicle.id]}"
    else:
        level, message = Level.OK, "not heard yet" if not status else "flying" if status.airborne else "on the ground"
    values = (("revision", status.revision if status else 0), ("targets_done", len(aircraft.tasks_done)))
    return Finding(f"vehicle {vehicle.id}", level, message, values)
