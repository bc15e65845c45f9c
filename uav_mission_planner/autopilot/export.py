"""A plan as the mission files that ground stations load."""

from dataclasses import dataclass, field

from uav_mission_planner.airspace.faults import line_faults
from uav_mission_planner.autopilot.circuits import Circuits
from uav_mission_planner.autopilot.encoding import encode, home_item
from uav_mission_planner.autopilot.fence import fences_for, flown_line
from uav_mission_planner.autopilot.fitting import Fitter
from uav_mission_planner.autopilot.items import Airframe, Autopilot, is_multicopter
from uav_mission_planner.autopilot.itinerary import Itinerary
from uav_mission_planner.autopilot.mission_files import plan_text, waypoints_text
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.flight.waypoints import Waypoint, route_waypoints
from uav_mission_planner.formats.files import file_stem
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.vehicle import Vehicle


@dataclass
class Export:
    files: dict[str, str] = field(default_factory=dict)  # text by file name
    warnings: list[str] = field(default_factory=list)


def export_missions(plan: Plan, autopilot: Autopilot) -> Export:
    """A `.plan` and a `.waypoints` file for each sortie, or for each part of one that exceeds the item limit."""
    mission = plan.mission
    if mission.origin is None:
        raise InputError(f"exporting for {autopilot} needs latitudes and longitudes: give the mission an origin")
    export = Export()
    for route in plan.routes:
        vehicle = mission.vehicle_by_id[route.vehicle]
        airframe = Airframe(autopilot, is_multicopter(vehicle))
        parts = itineraries(plan, route, airframe, mission.origin)
        name = f"{file_stem(vehicle.id)}_sortie{route.sortie}"
        for number, part in enumerate(parts, start=1):
            stem = f"{name}_part{number}_{autopilot}" if len(parts) > 1 else f"{name}_{autopilot}"
            _add_files(export, stem, part, mission, mission.origin, vehicle)
        if len(parts) > 1:
            export.warnings.append(
                f"{name} needs more than {vehicle.item_limit} items, so it is in {len(parts)} parts: "
                "load each in flight as the one before ends, or the aircraft goes home and lands"
            )
        if parts:
            export.warnings += _endurance_warnings(name, vehicle, route, parts)
    return export


def itineraries(plan: Plan, route: Route, airframe: Airframe, origin: Origin) -> list[Itinerary]:
    """The parts of a sortie, from take-off to landing."""
    mission, vehicle = plan.mission, plan.mission.vehicle_by_id[route.vehicle]
    circuits = Circuits(mission, vehicle, airframe.multicopter)
    fitter = Fitter(circuits, airframe, origin)
    rest = circuits.above_ground(_waypoints(plan, route))
    in_flight = vehicle.airborne and route.sortie == 0
    parts: list[Itinerary] = []
    while rest:
        takes_off = not (parts or in_flight)
        place = vehicle.runway or vehicle.start_of(route.sortie)
        way_in = circuits.take_off(place, rest[0]) if takes_off else [rest[0].without_work()] * 2
        part, rest = fitter.fit(way_in, rest, takes_off)
        faults = line_faults(mission.airspace, flown_line(part)) if mission.airspace.zones else []
        if faults and not (in_flight and circuits.faults(part.points[:2])):  # it may be on its way out of a zone
            raise InfeasibleError(f"vehicle {vehicle.id!r}, sortie {route.sortie}, as mission items: {faults[0]}")
        parts.append(part)
    return parts


def _waypoints(plan: Plan, route: Route) -> list[Waypoint]:
    """A route with no length still has its tasks, where the aircraft starts."""
    return route_waypoints(plan, route) or [
        Waypoint(visit.pose.x, visit.pose.y, visit.pose.z, eta=visit.start, task=visit.task) for visit in route.visits
    ]


def _add_files(export: Export, stem: str, part: Itinerary, mission: Mission, origin: Origin, vehicle: Vehicle) -> None:
    home = home_item(origin, vehicle, part.points[0 if part.takes_off else -1])
    items = encode(part, vehicle, origin).items[part.airframe.first_item :]
    fences = fences_for(part, mission.airspace, origin)
    export.files[f"{stem}.plan"] = plan_text(home, items, fences, part.airframe, vehicle.airspeed)
    export.files[f"{stem}.waypoints"] = waypoints_text(home, items, part.airframe)
    if left_out := len(mission.airspace.zones) - len(fences):
        export.warnings.append(
            f"{stem}.plan has no fence for {left_out} of the zones: it flies over or under them, "
            "and an autopilot's fences have no altitudes"
        )


def _endurance_warnings(name: str, vehicle: Vehicle, route: Route, parts: list[Itinerary]) -> list[str]:
    take_off, landing = route.start_time - parts[0].points[0].eta, parts[-1].points[-1].eta - route.end_time
    allowed = vehicle.landing_time + (vehicle.takeoff_time if parts[0].takes_off else 0.0)
    shortfall = route.duration + take_off + landing - allowed - vehicle.usable_endurance(route.sortie)
    if shortfall <= 0:
        return []
    return [
        f"{name} is {shortfall:.0f} s over its endurance less the reserve, with a take-off of about {take_off:.0f} s "
        f"and a landing of about {landing:.0f} s: set takeoff_time and landing_time, and plan again"
    ]
