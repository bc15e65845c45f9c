"""The targets that ArduPilot will serve while it holds the start of one mission and the rest of another."""

from typing import NamedTuple

from uav_mission_planner.autopilot.progress import Progress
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


def spared(old: list[Stored], offered: int, seq: int) -> list[Stored]:
    """Those that outlast so many new items. It flies its present item to the end, whatever takes its place."""
    return [each for each in old if each.items.start >= offered or each.items == range(seq, seq + 1)]


def written_ahead(new: list[Stored], received: int, seq: int) -> list[Stored]:
    """Those of a half-written mission that it has, and had yet to come to."""
    return [each for each in new if seq + UNREPORTED_ITEMS < each.items.start and each.items.stop <= received]
