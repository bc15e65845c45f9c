"""The figures that an operator checks, for the terminal, the picture and the report."""

import math
from typing import NamedTuple

from uav_mission_planner.flight import track
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.plan import Plan, Route


class Sortie(NamedTuple):
    route: Route
    distance: float
    endurance_left: float  # on landing, the reserve included; infinite where there is no limit
    reserve: float
    litres: float
    tank: float

    @property
    def keeps_reserve(self) -> bool:
        return self.endurance_left >= self.reserve - 1e-3


def sorties(plan: Plan) -> list[Sortie]:
    found = []
    for route in plan.routes:
        vehicle = plan.mission.vehicle_by_id[route.vehicle]
        left = vehicle.usable_endurance(route.sortie) + vehicle.reserve - route.duration
        litres = sum(visit.load for visit in route.visits)
        distance = track.distance(route, plan.mission.wind)
        found.append(Sortie(route, distance, left, vehicle.reserve, litres, vehicle.usable_tank(route.sortie)))
    return found


def in_wind(plan: Plan, sortie: Sortie, wind: Wind) -> tuple[float, Sortie]:
    """The duration and the figures of the same ground track in another wind. Too strong a wind takes for ever."""
    route = sortie.route
    duration = track.duration_in(route, plan.mission.wind, wind, plan.mission.vehicle_by_id[route.vehicle].airspeed)
    left = sortie.endurance_left + route.duration - duration if math.isfinite(duration) else -math.inf
    return duration, sortie._replace(endurance_left=left)


def clock(seconds: float) -> str:
    """Such as 3:05 or 1:02:03."""
    if not math.isfinite(seconds):
        return "-"
    minutes, second = divmod(round(abs(seconds)), 60)
    text = f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"
    return "-" + text if seconds <= -0.5 else text


def length(metres: float) -> str:
    return f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m"


def wind_text(wind: Wind) -> str:
    return f"{wind.speed:.1f} m/s from {round(wind.from_deg) % 360:03}°" if wind.speed else "calm"


def headlines(plan: Plan) -> dict[str, str]:
    """The figures of the whole plan, by name."""
    mission, reports = plan.mission, plan.reports
    lines = {"Makespan": f"{clock(plan.makespan)} ({plan.makespan:.1f} s)"}
    if plan.lower_bound and plan.makespan:
        gain = max(0.0, 1 - plan.lower_bound / plan.makespan)
        lines["Lower bound"] = (
            f"{clock(plan.lower_bound)} ({plan.lower_bound:.1f} s): at most {gain:.1%} could be gained"
        )
    lines["Total time"] = f"{clock(plan.total_time)} ({plan.total_time:.1f} s)"
    lines["Tasks"] = f"{len({task for route in plan.routes for task in route.tasks})} of {len(mission.task_ids)}"
    if mission.objective == "profit" or mission.rescue:
        lines["Profit"] = f"{plan.profit:.6g}"
    lines["Wind"] = wind_text(mission.wind)
    if closest := reports.get("separation"):
        pair = " and ".join(closest["vehicles"])
        lines["Least separation"] = f"{closest['least']:.1f} m, between {pair} at {clock(closest['time'])}"
    if exposure := reports.get("exposure"):
        lines["Exposure"] = ", ".join(f"{kind} {seconds:.1f} s" for kind, seconds in exposure.items())
    if rescue := reports.get("rescue"):
        lines["Rescue"] = f"{len(rescue['groups'])} groups, revenue {rescue['revenue']:.4g}, cost {rescue['cost']:.4g}"
    return lines
