"""A lower bound on the makespan of any plan that serves the same tasks. It ignores turns, climbs and zones."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import kernel
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

MAX_POINTS = 1500  # the tree takes quadratic time, and a bound for some of the targets holds for all
TREE_WORK = 1.5e6  # pairs of points looked at, over all rounds
MAX_ROUNDS = 40

Floats = NDArray[np.float64]


def makespan_bound(plan: Plan) -> float:
    mission = plan.mission
    served = {visit.task for route in plan.routes for visit in route.visits}
    if not served:
        return 0.0
    fleet = [vehicle for vehicle in mission.vehicles if vehicle.airspeed > mission.wind.speed]
    ready = min(vehicle.window[0] for vehicle in fleet)
    bound = max(ready, _first_spraying(mission, served)) + _spraying_time(mission, served, fleet)
    if targets := [target for target in mission.targets if target.id in served]:
        service = sum(target.service_time for target in targets)
        bound = max(bound, _farthest_target(targets, fleet, mission.wind))
        bound = max(bound, ready + _shared_tour(targets[:MAX_POINTS], service, fleet, mission.wind))
    return bound


def _first_spraying(mission: Mission, served: set[str]) -> float:
    """When the first window of any field opens."""
    if not mission.fields:
        return 0.0
    from uav_mission_planner.coverage.windows import spray_windows  # slow to load

    return min((spray_windows(mission, parcel)[0][0] for parcel in mission.fields if parcel.id in served), default=0.0)


def _spraying_time(mission: Mission, served: set[str], fleet: list[Vehicle]) -> float:
    """Every sprayer at once, downwind. It is 0 where less than the stated coverage may be sprayed."""
    if mission.spraying.keep_inside or mission.spraying.buffer or not mission.airspace.is_open:
        return 0.0
    area = sum(parcel.shape.area for parcel in mission.fields if parcel.id in served and not parcel.sprayed)
    rate = sum((vehicle.swath or 0) * (vehicle.airspeed + mission.wind.speed) for vehicle in fleet)
    return float(area * mission.spraying.coverage / rate) if area else 0.0


def _unfold(points: Floats, airspeed: float, wind: Wind) -> tuple[Floats, Floats, float]:
    """Flight time is the distance between the mapped points plus the fall in potential; and the map's most stretch."""
    spare, air = airspeed**2 - wind.speed**2, np.array([wind.east, wind.north])
    along = points @ air
    mapped = (math.sqrt(spare) * points + np.outer(along, air) / (airspeed + math.sqrt(spare))) / spare
    return mapped, along / spare, airspeed / spare


def _approaches(points: Floats, radii: Floats, vehicle: Vehicle, airspeed: float, wind: Wind) -> tuple[Floats, Floats]:
    """The least times to and from each target, less the potentials at the target, which cancel along a route."""
    end = vehicle.end_pose or vehicle.start
    mapped, potential, stretch = _unfold(
        np.vstack([points, (vehicle.start.x, vehicle.start.y), (end.x, end.y)]), airspeed, wind
    )
    out, back = (np.maximum(np.linalg.norm(mapped[:-2] - mapped[row], axis=1) - radii * stretch, 0) for row in (-2, -1))
    if vehicle.end_pose is None:
        return out + potential[-2], -potential[:-2] - radii * stretch * wind.speed / airspeed
    return out + potential[-2], back - potential[-1]


def _columns(targets: list[Target]) -> tuple[Floats, Floats]:
    table = np.array([(target.x, target.y, target.radius) for target in targets], dtype=np.float64)
    return table[:, :2], table[:, 2].copy()


def _farthest_target(targets: list[Target], fleet: list[Vehicle], wind: Wind) -> float:
    points, radii = _columns(targets)
    opens, service = np.array([(target.window[0], target.service_time) for target in targets]).T
    alone = [
        np.add(*_approaches(points, radii, vehicle, vehicle.airspeed, wind)) + vehicle.window[0] for vehicle in fleet
    ]
    return float((np.maximum(np.min(alone, axis=0), opens) + service).max())


def _shared_tour(targets: list[Target], service: float, fleet: list[Vehicle], wind: Wind) -> float:
    points, radii = _columns(targets)
    fastest = max(vehicle.airspeed for vehicle in fleet)
    ends = {(vehicle.start, vehicle.end_pose): vehicle for vehicle in fleet}.values()
    out, back = np.min([_approaches(points, radii, vehicle, fastest, wind) for vehicle in ends], axis=0)
    mapped, _, stretch = _unfold(points, fastest, wind)
    routes, prices, best, step = min(len(fleet), len(targets)), np.zeros(len(targets)), 0.0, 0.0
    rounds = int(np.clip(TREE_WORK / len(targets) ** 2, 1, MAX_ROUNDS))
    for done in range(rounds):
        lengths, parents = _spanning_tree(mapped, radii * stretch, prices)
        longest_first, leaving, returning = (
            np.argsort(-lengths)[1:],
            np.argsort(out + prices),
            np.argsort(back + prices),
        )
        cut = np.append(0, np.cumsum(lengths[longest_first[: routes - 1]]))
        legs = np.cumsum((out + prices)[leaving[:routes]] + (back + prices)[returning[:routes]])
        totals = lengths[1:].sum() - cut + legs - 2 * prices.sum() + service
        best = max(best, float((totals / np.arange(1, routes + 1)).min()))
        kept = longest_first[routes - 1 :]
        degrees = np.bincount(
            np.concatenate([kept, parents[kept], leaving[:routes], returning[:routes]]), minlength=len(prices)
        )
        step = step or 0.25 * lengths[1:].sum() / len(targets)
        prices += (degrees - 2) * step * (1 - done / rounds) ** 2
    return best


@kernel
def _spanning_tree(points: Floats, radii: Floats, prices: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """Prim's tree for the relaxation of Held and Karp (1971): each point's edge and parent. The root's is infinite.

    So many routes leave a forest of as many trees, which is at least this tree less its longest edges.
    """
    lengths, parents, waiting = np.full(len(points), np.inf), np.zeros(len(points), np.int64), np.arange(len(points))
    for joined in range(len(points) - 1):
        newest, nearest = waiting[joined], joined + 1
        for place in range(joined + 1, len(points)):
            other = waiting[place]
            gap = math.sqrt((points[other, 0] - points[newest, 0]) ** 2 + (points[other, 1] - points[newest, 1]) ** 2)
            length = max(gap - radii[other] - radii[newest], 0.0) + prices[other] + prices[newest]
            if length < lengths[other]:
                lengths[other], parents[other] = length, newest
            if lengths[other] < lengths[waiting[nearest]]:
                nearest = place
        waiting[joined + 1], waiting[nearest] = waiting[nearest], waiting[joined + 1]
    return lengths, parents
