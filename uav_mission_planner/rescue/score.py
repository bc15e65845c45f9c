"""Revenue and cost, measured on the tracks. The paper's text lacks these equations: this is the project's reading."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from uav_mission_planner.airspace.exposure import threat_table, track_exposure
from uav_mission_planner.airspace.traffic import path_of
from uav_mission_planner.model.airspace import Rescue
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.model.vehicle import ROLES, Vehicle

HOUR = 3600.0

_threat_table = lru_cache(1)(threat_table)


class Group(NamedTuple):
    vehicles: tuple[str, ...]
    tasks: tuple[str, ...]  # in the order of their visits; at least one
    courses: tuple[float, ...] = ()  # of fixed wings over each; by default between the bearings in and out


class Crew(NamedTuple):
    delivery: int
    imaging: int
    relay: int


def rules_of(mission: Mission) -> Rescue:
    return mission.rescue or Rescue()


def role_of(vehicle: Vehicle) -> str:
    return vehicle.role or "delivery"


def deliverers(mission: Mission) -> list[Vehicle]:
    return [vehicle for vehicle in mission.vehicles if role_of(vehicle) == "delivery"]


def crew_of(mission: Mission, group: Group) -> Crew:
    counts = Counter(role_of(mission.vehicle_by_id[name]) for name in group.vehicles)
    return Crew(*(counts[role] for role in ROLES))


def leg_seconds(
    mission: Mission, airspeed: float, segments: Sequence[Segment], final: bool, threat_share: float
) -> float:
    """Distance, fuel and threats by their weights, scaled so that a second in calm, harmless air counts 1."""
    if not segments:
        return 0.0
    path, weights = path_of(segments, 0.0, mission.wind), mission.airspace.weights_for(final)
    distance = np.hypot(*np.diff(path[:, 1:3], axis=0).T).sum()
    exposure = track_exposure(_threat_table(mission.airspace.threats), path)
    danger = np.dot((weights.weather, weights.tower, weights.upland), exposure)
    effort = weights.distance * distance / airspeed + weights.fuel * path[-1, 0]
    return float(effort + threat_share * danger) / (weights.distance + weights.fuel)


def weighted_seconds(mission: Mission, route: Route, threat_share: float) -> float:
    """`leg_seconds` of a whole route, whose recovery leg begins after its last visit."""
    ends = route.start_time + np.cumsum([segment.duration for segment in route.segments])
    homeward = int(np.searchsorted(ends, route.visits[-1].end + 1e-6)) if route.visits else 0
    airspeed, parts = (
        mission.vehicle_by_id[route.vehicle].airspeed,
        (route.segments[:homeward], route.segments[homeward:]),
    )
    return sum(leg_seconds(mission, airspeed, part, bool(final), threat_share) for final, part in enumerate(parts))


def rescue_report(plan: Plan, groups: Sequence[Group]) -> dict[str, Any]:
    """The total cost includes aircraft in the air that only fly home."""
    mission, rules = plan.mission, rules_of(plan.mission)
    crews = [crew_of(mission, group) for group in groups]
    shares = {
        name: rules.threat_share(crew.relay)
        for group, crew in zip(groups, crews, strict=True)
        for name in group.vehicles
    }
    costs = {
        route.vehicle: rules.hourly_cost / HOUR * weighted_seconds(mission, route, shares.get(route.vehicle, 1.0))
        for route in plan.routes
    }
    entries: list[dict[str, Any]] = []
    for group, crew in zip(groups, crews, strict=True):
        chance = rules.chance(crew.delivery, crew.imaging)
        entries.append(
            {
                "vehicles": list(group.vehicles),
                "tasks": list(group.tasks),
                **crew._asdict(),
                "chance": chance,
                "revenue": chance * sum(mission.target_by_id[task].value for task in group.tasks),
                "cost": sum(costs[name] for name in group.vehicles),
            }
        )
    return {
        "revenue": sum((one["revenue"] for one in entries), 0.0),
        "cost": sum(costs.values(), 0.0),
        "groups": entries,
    }
