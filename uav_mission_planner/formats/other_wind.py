"""How a plan holds if its ground track is flown in another wind."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from uav_mission_planner.flight import track
from uav_mission_planner.formats.figures import Rows, endurance_left
from uav_mission_planner.formats.wording import clock
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.plan import Plan, Route

STRONGER = 1.3
OFF_DEG = 30.0
TIME_TOLERANCE = 0.01
SHORT = "short by"


def forecast_errors(wind: Wind) -> dict[str, Wind]:
    return {
        f"{STRONGER - 1:.0%} stronger": Wind.blowing_from(wind.from_deg, wind.speed * STRONGER),
        f"Backed {OFF_DEG:g}°": Wind.blowing_from(wind.from_deg - OFF_DEG, wind.speed),
        f"Veered {OFF_DEG:g}°": Wind.blowing_from(wind.from_deg + OFF_DEG, wind.speed),
    }


def wind_table(plan: Plan, winds: Mapping[str, Wind]) -> Rows:
    """Each sortie's time, and what is left beyond its reserve, as planned and in each wind."""
    rows = [["Vehicle", "Sortie", "As planned", *winds]]
    for route in plan.routes:
        cells = [_verdict(plan, route, wind) for wind in (plan.mission.wind, *winds.values())]
        rows.append([route.vehicle, str(route.sortie), *cells])
    return rows


def faults_in(plan: Plan, wind: Wind) -> list[str]:
    """Reserves, closing windows and limits on spraying that no longer hold."""
    return [
        f"{route.vehicle} sortie {route.sortie} {fault}"
        for route in plan.routes
        for fault in _route_faults(plan, route, wind)
    ]


def _duration(plan: Plan, route: Route, wind: Wind) -> float:
    return track.duration_in(route, plan.mission.wind, wind, plan.mission.vehicle_by_id[route.vehicle].airspeed)


def _spare(plan: Plan, route: Route, duration: float) -> float:
    return endurance_left(plan, route, duration) - plan.mission.vehicle_by_id[route.vehicle].reserve


def _verdict(plan: Plan, route: Route, wind: Wind) -> str:
    duration = _duration(plan, route, wind)
    spare = _spare(plan, route, duration)
    if duration == math.inf:
        return f"{SHORT} airspeed"
    if spare == math.inf:
        return clock(duration)
    return f"{clock(duration)}, " + (f"{SHORT} {clock(-spare)}" if spare < -TIME_TOLERANCE else f"{clock(spare)} spare")


def _route_faults(plan: Plan, route: Route, wind: Wind) -> Iterator[str]:
    mission, duration = plan.mission, _duration(plan, route, wind)
    vehicle = mission.vehicle_by_id[route.vehicle]
    if duration == math.inf:
        yield f"meets a wind of {wind.speed:.1f} m/s, at or above its airspeed"
        return
    if (spare := _spare(plan, route, duration)) < -TIME_TOLERANCE:
        yield f"is {-spare:.1f} s short of its endurance and reserve"
    if (late := route.start_time + duration - vehicle.window[1]) > TIME_TOLERANCE:
        yield f"lands {late:.1f} s after its window closes"
    ends = route.start_time + np.cumsum([segment.duration for segment in route.segments])
    for visit in route.visits:
        if (target := mission.target_by_id.get(visit.task)) and target.window[1] < math.inf:
            before = route.segments[: np.searchsorted(ends, visit.start + 1e-6)]
            start = route.start_time + (_duration(plan, replace(route, segments=before), wind) if before else 0.0)
            if start > target.window[1] + TIME_TOLERANCE:
                yield f"reaches {target.id} {start - target.window[1]:.1f} s after its window closes"
    for parcel in (parcel for parcel in mission.fields if parcel.id in route.tasks):
        product = mission.spraying.product_of(parcel)
        limits = [rule.max_wind for rule in (mission.spraying, product) if rule and rule.max_wind is not None]
        if limits and wind.speed > min(limits):
            yield f"sprays {parcel.id} in {wind.speed:.1f} m/s, above the limit of {min(limits):g}"
