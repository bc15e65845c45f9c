"""The verifier's checks of zones and separation. They work on sampled tracks and share no geometry with the router."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from uav_mission_planner.airspace.clearance import clearance
from uav_mission_planner.airspace.traffic import PATH_TOLERANCE, closest_encounter, path_of, planned_distance
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route


def airspace_faults(plan: Plan) -> list[str]:
    """Every zone that a route breaks, and the worst loss of separation."""
    faults = [fault for route in plan.routes for fault in route_faults(plan.mission, route)]
    separation = plan.mission.airspace.separation
    if separation and (closest := closest_encounter(plan, separation, planned_distance(separation))):
        faults.append(closest.describe(separation))
    return faults


def route_faults(mission: Mission, route: Route) -> Iterator[str]:
    """An aircraft that starts in the air, in a zone or unable to turn from one, is given time to get out."""
    if not mission.airspace.zones or not route.segments:
        return
    from uav_mission_planner.airspace.breaches import breaches, time_to_leave  # shapely is slow to import

    vehicle = mission.vehicle_by_id[route.vehicle]
    path = path_of(
        route.segments, route.start_time, mission.wind, min(PATH_TOLERANCE, clearance(vehicle.turn_radius) / 2)
    )
    found = list(breaches(mission.airspace, path[:, 1:], 0.0))
    if found and vehicle.airborne and route.sortie == 0:
        excused = route.start_time + time_to_leave(mission, vehicle)
        if excused >= route.end_time:
            return
        path = np.vstack([[np.interp(excused, path[:, 0], column) for column in path.T], path[path[:, 0] > excused]])
        found = list(breaches(mission.airspace, path[:, 1:], 0.0))
    for zone, steps in found:
        where = f"vehicle {route.vehicle!r} sortie {route.sortie}"
        yield f"{where} {_offence(mission.airspace, zone)} after {path[steps[0], 0]:.1f} s"


def line_faults(airspace: Airspace, xyz: ArrayLike, slack: float = 0.0) -> list[str]:
    """The zones that a line through rows of (x, y, z) breaks. It may use `slack` metres of a margin, but no more."""
    if not airspace.zones:
        return []
    from uav_mission_planner.airspace.breaches import breaches

    points = np.asarray(xyz, dtype=np.float64).reshape(-1, 3)
    line = np.repeat(points, 2, axis=0) if len(points) == 1 else points
    return [_offence(airspace, zone) for zone, _ in breaches(airspace, line, slack)]


def _offence(airspace: Airspace, zone: Zone) -> str:
    return f"leaves the fence {zone.id!r}" if zone is airspace.fence else f"enters the keep-out {zone.id!r}"
