"""The targets that ArduPilot will serve while it holds the start of one mission and the rest of another."""

import math
from typing import NamedTuple

from uav_mission_planner.autopilot.progress import Progress
from uav_mission_planner.autopilot.umpire import REPORT_AGE
from uav_mission_planner.flight.waypoints import Waypoint

UNREPORTED_ITEMS = 3  # that it may have passed since its last report


class Stored(NamedTuple):
    """A target, and the items that serve it."""

    items: range
    point: Waypoint


def stored_targets(progress: Progress) -> list[Stored]:
    loiters = not progress.itinerary.airframe.multicopter
    return [
        Stored(range(after - 1 - bool(point.orbit and loiters), after), point)
        for point, after in list(zip(progress.itinerary.points, progress.after, strict=True))[progress.goal :]
        if point.target
    ]


def spared(old: list[Stored], new: list[Stored], offered: int, seq: int) -> list[Stored]:
    """Those that outlast so many new items, or are written again as they were.

    It flies its present item to the end, whatever takes its place.
    """
    unchanged = {(each.items, each.point.target) for each in new}
    return [
        each
        for each in old
        if each.items.start >= offered
        or each.items == range(seq, seq + 1)
        or (each.items, each.point.target) in unchanged
    ]


def written_ahead(new: list[Stored], received: int, seq: int, flying: Progress | None) -> list[Stored]:
    """Those of a half-written mission that it has, and had yet to come to."""
    reached = seq if flying and _stays_on_item(flying, seq) else seq + UNREPORTED_ITEMS
    return [each for each in new if reached < each.items.start and each.items.stop <= received]


def _stays_on_item(flying: Progress, seq: int) -> bool:
    """When last seen, it was too far from its waypoint to have left that before the link was lost."""
    pose, goal = flying.anchor.pose, flying.itinerary.points[flying.goal]
    reach = flying.itinerary.airframe.switch_distance + REPORT_AGE * flying.top_speed
    return flying.goal == flying.goal_at(seq) and math.dist((pose.x, pose.y), goal[:2]) > reach
