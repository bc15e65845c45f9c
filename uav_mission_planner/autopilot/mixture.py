"""The targets that ArduPilot still flies after an upload that overwrote only the start of its mission."""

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


def survivors(old: list[Stored], new: list[Stored], written: tuple[int, int], seqs: tuple[int, int]) -> list[Stored]:
    """Those that it is sure to serve if it gets past their items.

    `written` is how many items were surely, and possibly, replaced. `seqs` are the items that it last named before the
    upload began and ended. It flies the first of those to the end, whatever takes its place.
    """
    kept = [each for each in old if each.items.start >= written[1] or each.items == range(seqs[0], seqs[0] + 1)]
    ahead = seqs[1] + UNREPORTED_ITEMS
    return kept + [each for each in new if ahead < each.items.start and each.items.stop <= written[0]]
