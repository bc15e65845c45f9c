"""The state in which a new plan will find an aircraft."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live import progress
from uav_mission_planner.live.aircraft import REPORT_LAG, Aircraft
from uav_mission_planner.live.progress import Path
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import Vehicle

LANDING = "it is landing"
MOVED = 1.0  # metres between a target and its waypoint


@dataclass(frozen=True)
class Outlook:
    """A `vehicle` to plan for, or the `reason` why there is none. Either way, it first flies `lead_in`."""

    vehicle: Vehicle | None
    reason: str = ""
    airborne: bool = False
    lead_in: Path = ()
    awaited: tuple[str, ...] = ()  # targets just passed, whose reports are on their way
    unheard: tuple[Path, ...] = ()  # what it may be flying in silence
    unheard_until: float = 0.0


@dataclass(frozen=True)
class Moment:
    """`mission` holds the tasks that are left. `now` and `handover` count from `mission_start`."""

    mission: Mission
    mission_start: float
    now: float
    handover: float
    silence_grace: float


def outlooks(fleet: Mapping[str, Aircraft], moment: Moment) -> dict[str, Outlook]:
    """A target may be in two lead-ins. It stays with an aircraft whose route cannot be changed, or else the first."""
    found, taken = {name: _outlook(aircraft, moment) for name, aircraft in fleet.items()}, set[str]()
    for name in [] if moment.mission.rescue else sorted(found, key=lambda name: not fleet[name].pinned):
        lead_in = found[name].lead_in
        if not (fleet[name].pinned or taken.isdisjoint(progress.targets(lead_in))):
            found[name] = replace(found[name], lead_in=progress.without_work(lead_in, lambda at: at.target in taken))
        taken.update(progress.targets(lead_in))
    return found


def _outlook(aircraft: Aircraft, moment: Moment) -> Outlook:
    vehicle = aircraft.vehicle
    grace_end = aircraft.reported_at - moment.mission_start + moment.silence_grace
    if aircraft.flies_unheard and moment.now < grace_end:
        routes = aircraft.possible_routes(moment.mission_start)
        unheard = tuple(progress.split_off(route, grace_end, margin=0.0) for route in routes)
        return Outlook(None, "it is silent", airborne=True, unheard=unheard, unheard_until=grace_end)
    if not aircraft.available:
        return Outlook(None, "it is silent" if aircraft.silent else "it is unavailable", aircraft.airborne)
    if reason := aircraft.wind_obstacle(moment.mission.wind):
        return Outlook(None, reason, aircraft.airborne)
    if aircraft.status is None:
        return Outlook(_opening(vehicle, moment.now), airborne=vehicle.airborne)
    if aircraft.pinned and not progress.faults((held := _pinned(aircraft, moment)).lead_in, moment.mission.airspace):
        return held
    if aircraft.on_route:
        return _flying(aircraft, moment)
    if aircraft.airborne:
        return _after_landing(aircraft, moment, moment.now)
    return _parked(aircraft, moment, aircraft.landed_at - moment.mission_start)


def _pinned(aircraft: Aircraft, moment: Moment) -> Outlook:
    found = aircraft.progress(moment.mission_start)
    path = (*found.ahead, *found.later) if found else ()
    path = tuple(point._replace(sortie=point.sortie - path[0].sortie) for point in _still_wanted(path, moment))
    awaited = _awaited(found.behind, found.ahead) if found else ()
    return Outlook(None, "an upload failed, so it flies what it holds", aircraft.on_route, path, awaited)


def _flying(aircraft: Aircraft, moment: Moment) -> Outlook:
    vehicle, since = aircraft.vehicle, aircraft.reported_at - moment.mission_start
    found = aircraft.progress(moment.mission_start)
    if found is None:
        lead_in = progress.straight_on(aircraft.pose, vehicle, moment.mission.wind, since, moment.handover)
        course = aircraft.pose.course
        return Outlook(_in_flight(aircraft, moment, lead_in, (), course), airborne=True, lead_in=lead_in)

    ahead = tuple(point._replace(sortie=0) for point in _still_wanted(found.ahead, moment))
    until = max(moment.handover, ahead[0].eta + moment.handover - moment.now)
    lead_in = progress.split_off(ahead, until, margin=math.pi * vehicle.turn_radius / vehicle.airspeed)
    if progress.faults(lead_in, moment.mission.airspace):
        lead_in = progress.split_off(progress.without_work(ahead, lambda _: True), until, margin=0.0)
    awaited = _awaited(found.behind, ahead)
    if lead_in[-1] == ahead[-1] and vehicle.end != "open":
        later = _after_landing(aircraft, moment, lead_in[-1].departure)
        return replace(later, airborne=True, lead_in=lead_in, awaited=awaited)
    return Outlook(_in_flight(aircraft, moment, lead_in, ahead, lead_in[-1].course), "", True, lead_in, awaited)


def _in_flight(aircraft: Aircraft, moment: Moment, lead_in: Path, ahead: Path, course: float | None) -> Vehicle:
    assert aircraft.status is not None
    vehicle, time = aircraft.vehicle, max(lead_in[-1].departure, moment.now)
    level = aircraft.status.tank_level
    if level is None:
        level = sum(point.load for point in ahead)  # it was given no more than it can spray
    level = max(0.0, level - sum(point.load for point in lead_in))
    moved = _moved(vehicle, Pose(*lead_in[-1].position, course), aircraft.endurance_at(moment.mission_start + time))
    return replace(
        moved,
        airborne=True,
        window=(time, max(time, vehicle.window[1])),
        tank_level=min(level, vehicle.tank) if vehicle.tank else None,
        max_sorties=vehicle.max_sorties and max(1, vehicle.max_sorties - aircraft.sorties + 1),
    )


def _after_landing(aircraft: Aircraft, moment: Moment, route_end: float) -> Outlook:
    if not aircraft.refits:
        return Outlook(None, LANDING)
    return _parked(aircraft, moment, route_end + aircraft.vehicle.landing_time)


def _parked(aircraft: Aircraft, moment: Moment, landed: float) -> Outlook:
    assert aircraft.status is not None
    vehicle, level = aircraft.vehicle, aircraft.status.tank_level
    if vehicle.max_sorties is not None and aircraft.sorties >= vehicle.max_sorties:
        return Outlook(None, "it has flown its last sortie")
    start, pose = vehicle.start_of(aircraft.sorties), aircraft.pose
    if not aircraft.airborne and aircraft.is_astray(moment.mission_start):
        start = replace(start, x=pose.x, y=pose.y)
    if aircraft.sorties and aircraft.refits:
        moved = replace(_moved(vehicle, start, math.inf), tank_level=None)
    else:
        moved = _moved(vehicle, start, aircraft.endurance_at(aircraft.reported_at))
        if level is not None and vehicle.tank:
            moved = replace(moved, tank_level=min(level, vehicle.tank))
    moved = replace(moved, airborne=False, max_sorties=vehicle.max_sorties and vehicle.max_sorties - aircraft.sorties)
    return Outlook(_opening(moved, max(moment.now, landed + (vehicle.turnaround or 0.0))))


def _moved(vehicle: Vehicle, start: Pose, endurance: float) -> Vehicle:
    """Its home and altitude are by default those of its first start, and must not move with it."""
    return replace(
        vehicle,
        start=start,
        end=vehicle.end_pose or "open",
        altitude=vehicle.cruise_altitude,
        remaining_endurance=min(endurance, vehicle.endurance) if math.isfinite(endurance) else None,
    )


def _opening(vehicle: Vehicle, time: float) -> Vehicle:
    opens = max(time, vehicle.window[0])
    return replace(vehicle, window=(opens, max(opens, vehicle.window[1])))


def _awaited(behind: Path, ahead: Path) -> tuple[str, ...]:
    return tuple(point.task for point in behind if point.departure >= ahead[0].eta - REPORT_LAG)


def _still_wanted(path: Path, moment: Moment) -> Path:
    """Without the tasks that have since been done, cancelled or moved."""
    mission = moment.mission
    fields = {parcel.id for parcel in mission.fields}

    def is_dropped(point: Waypoint) -> bool:
        if point.spraying:
            return point.task not in fields
        target = mission.target_by_id.get(point.task)
        if target is None:
            return bool(point.task)
        climb = 0.0 if target.z is None else target.z - point.z
        return math.hypot(target.x - point.x, target.y - point.y) > target.radius + MOVED or abs(climb) > MOVED

    return progress.without_work(path, is_dropped)
