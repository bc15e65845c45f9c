"""Which vehicles can fly a mission at all, and for how long."""

from typing import NamedTuple

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Unassigned
from uav_mission_planner.model.vehicle import Vehicle, whole_endurance


class Fleet(NamedTuple):
    flying: dict[str, Router]  # by vehicle id, in the mission's order
    grounded: tuple[Unassigned, ...]
    warnings: tuple[str, ...]


def muster(mission: Mission) -> Fleet:
    flying, grounded, warnings = {}, [], []
    for vehicle in mission.vehicles:
        fault = _wind_fault(mission, vehicle)
        if fault is None:
            router = Router(mission, vehicle)
            fault, warning = _way_home(mission, vehicle, router)
            warnings += [f"vehicle {vehicle.id!r} {warning}"] if warning else []
        if fault is None:
            flying[vehicle.id] = router
        else:
            grounded.append(Unassigned(vehicle.id, fault))
    return Fleet(flying, tuple(grounded), tuple(warnings))


def _wind_fault(mission: Mission, vehicle: Vehicle) -> str | None:
    """An aircraft in the air that only the uncertainty would ground is still sent home."""
    margin = 0.0 if vehicle.airborne else mission.wind_uncertainty
    if mission.wind.speed + margin < vehicle.airspeed * (1 - 1e-6):
        return None
    wind = f"{mission.wind.speed:.3g} m/s" + (f", uncertain by {margin:.3g}," if margin else "")
    return f"the wind of {wind} is at or above its airspeed of {vehicle.airspeed:.3g} m/s"


def _way_home(mission: Mission, vehicle: Vehicle, router: Router) -> tuple[str | None, str | None]:
    """Why the vehicle cannot fly, or else what is wrong with its flying."""
    start, end = vehicle.start, vehicle.end_pose
    leg = router.leg(start, end, True) if end else []
    if leg is None:
        zone = end and (router.obstacle(start.x, start.y, start.z) or router.obstacle(end.x, end.y, end.z))
        return f"{zone or 'the airspace'} leaves no way from its start to its end", None
    time, limit = sum(segment.duration for segment in leg), mission.route_limit(vehicle, 0)
    if time <= limit or (not vehicle.airborne and mission.route_limit(vehicle, 1) > 0 and vehicle.sortie_limit > 1):
        return None, None
    if not vehicle.airborne:
        return f"it needs {time:.0f} s to reach its end, and its endurance less reserve leaves {limit:.0f} s", None
    left = whole_endurance(vehicle)
    if time > left:
        return f"it needs {time:.0f} s to reach its end and has {left:.0f} s of endurance left", None
    return None, f"is sent straight to its end, and will use some of its reserve: {left - time:.0f} s will be left"
