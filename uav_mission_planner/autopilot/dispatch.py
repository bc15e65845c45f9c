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


def must_wait(flying: Progress, seq: int, route: list[Waypoint], ledger: Ledger, now: Sighting, lead: float) -> bool:
    """Whether an upload of `lead` seconds would break off the climb-out, the final approach, or a hold that is wanted.

    Nor may one end as the aircraft passes a target that is still wanted: the new mission would turn it back for that.
    """
    itinerary, goal = flying.itinerary, flying.itinerary.points[flying.goal]
    if (itinerary.takes_off and seq <= itinerary.airframe.first_item) or flying.goal == itinerary.touchdown:
        return True
    if any(claim.point.orbit for claim in ledger.claims) and flying.place(now) is None:
        return True  # until it leaves the orbit, there is no telling where it will be
    wanted = next((point.task for point in ledger.remainder(route)[0] if point.task), "")
    if flying.is_holding and wanted and wanted == goal.task:
        return True
    coming = next((point for point in itinerary.points[flying.goal :] if point.task), None)
    if coming is None or coming.target != wanted or not wanted:
        return False
    reach = (PASSING_TIME + (lead if coming.hold else 0.0)) * now.speed + itinerary.airframe.switch_distance
    return math.dist(coming[:2], (now.pose.x, now.pose.y)) < reach


def needs_next_part(flying: Progress) -> bool:
    first, last = flying.itinerary.route
    return flying.itinerary.continues and flying.goal > max((first + last) // 2, first + 1)


def launch_time(orders: Orders, flying: Progress, record: Record) -> float:
    vehicle = orders.mission.vehicles[0]
    planned = orders.mission_start + flying.itinerary.points[flying.itinerary.route[0]].eta - vehicle.takeoff_time
    return planned if record.landed is None else max(planned, record.landed + (vehicle.turnaround or 0.0))
