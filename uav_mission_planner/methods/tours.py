"""From a mission to the targets that a method must visit, and from its tours to a plan."""

from collections.abc import Callable, Mapping, Sequence

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.methods.loop import Request
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Unassigned
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.routing.assemble import TargetStop, assemble_route
from uav_mission_planner.routing.reasons import NO_ROOM, target_reason


def sort_out(mission: Mission) -> tuple[list[Target], tuple[Unassigned, ...]]:
    """The targets that some vehicle could serve alone, and the others."""
    routers = {vehicle.id: Router(mission, vehicle) for vehicle in mission.vehicles}
    reasons = {target: target_reason(mission, routers, target) for target in mission.targets}
    left = tuple(Unassigned(target.id, reason) for target, reason in reasons.items() if reason != NO_ROOM)
    return [target for target, reason in reasons.items() if reason == NO_ROOM], left


def tour_plan(
    request: Request,
    tours: Mapping[int, Sequence[TargetStop]],
    unassigned: tuple[Unassigned, ...],
    generations: int = 0,
    router_of: Callable[[Mission, Vehicle], Router] = Router,
) -> Plan:
    """`tours` is by vehicle number. The papers test a range limit, if at all, only once the search is over."""
    mission, routes = request.mission, []
    for number, vehicle in enumerate(mission.vehicles):
        if not tours.get(number) and not vehicle.airborne:
            continue
        route = assemble_route(mission, vehicle, tours.get(number, ()), router=router_of(mission, vehicle))
        limit = min(mission.route_limit(vehicle, 0), vehicle.window[1] - route.start_time)
        if route.visits and route.duration > limit:
            raise InfeasibleError(
                f"the best plan of solver {request.name!r} needs {route.duration:.0f} s of vehicle {vehicle.id!r}, "
                f"whose endurance and window allow {limit:.0f} s; only the default solver can leave targets out or "
                "fly several sorties"
            )
        if route.visits or route.duration > 0:
            routes.append(route)
    return Plan(mission, tuple(routes), unassigned, iterations=generations)
