"""Which sortie of the orders an aircraft should fly, and when it may be sent."""

import math

from uav_mission_planner.autopilot.handover import has_work, sorties_of
from uav_mission_planner.autopilot.journal import Record
from uav_mission_planner.autopilot.ledger import Ledger
from uav_mission_planner.autopilot.progress import Progress, Sighting
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live.orders import Orders

PASSING_TIME = 3.0  # s before a target in which no upload begins


def next_sortie(orders: Orders, record: Record, ledger: Ledger) -> list[Waypoint]:
    """For an aircraft on the ground; empty if there is nothing to take off for."""
    revision, finished = record.finished
    sorties = sorties_of(orders)[int(orders.airborne) :]
    waiting = (route for route in sorties if revision != orders.revision or route[0].sortie > finished)
    return next((route for route in waiting if has_work(route, ledger)), [])


def present_sortie(orders: Orders, flying: Progress | None, ledger: Ledger) -> list[Waypoint] | None:
    """For an aircraft in the air. Empty sends it home; None means that the orders are for after it has landed."""
    sorties = sorties_of(orders)
    if flying and flying.revision == orders.revision:
        return next((route for route in sorties if route[0].sortie == flying.sortie), [])
    if orders.airborne or not sorties:
        return sorties[0] if sorties else []
    # The planner had not heard of the take-off. Later in a flight, the orders count on a full battery and tank.
    if flying is None or (flying.departs and not flying.landing and not flying.has_worked):
        return next((route for route in sorties if has_work(route, ledger)), [])
    return None


def is_near_ground(flying: Progress, seq: int) -> bool:
    """In the climb-out or the final approach, which no upload may break off."""
    itinerary = flying.itinerary
    return (itinerary.takes_off and seq <= itinerary.airframe.first_item) or flying.goal == itinerary.touchdown


def would_spoil_target(flying: Progress, route: list[Waypoint], ledger: Ledger, now: Sighting, lead: float) -> bool:
    """Whether an upload of `lead` seconds would break into a hold that is still wanted.

    Nor may one end as the aircraft passes a target that is still wanted: the new mission would turn it back for that.
    """
    itinerary, goal = flying.itinerary, flying.itinerary.points[flying.goal]
    if any(claim.point.orbit for claim in ledger.claims) and flying.place(now) is None:
        return True  # until it leaves the orbit, there is no telling where it will be
    wanted = next((point.task for point in ledger.remainder(route)[0] if point.task), "")
    if flying.is_holding and wanted and wanted == goal.task:
        return True
    coming = next((i for i in range(flying.goal, itinerary.touchdown) if itinerary.points[i].task), None)
    if coming is None or itinerary.points[coming].target != wanted or not wanted:
        return False
    left = (
        math.dist(goal[:2], (now.pose.x, now.pose.y)) + itinerary.distances[coming] - itinerary.distances[flying.goal]
    )
    seconds = PASSING_TIME + (lead if itinerary.points[coming].hold else 0.0)
    return left < seconds * now.speed + itinerary.airframe.switch_distance


def needs_next_part(flying: Progress) -> bool:
    first, last = flying.itinerary.route
    return flying.itinerary.continues and flying.goal > max((first + last) // 2, first + 1)


def launch_time(orders: Orders, flying: Progress, record: Record) -> float:
    vehicle = orders.mission.vehicles[0]
    planned = orders.mission_start + flying.itinerary.points[flying.itinerary.route[0]].eta - vehicle.takeoff_time
    return planned if record.landed is None else max(planned, record.landed + (vehicle.turnaround or 0.0))
