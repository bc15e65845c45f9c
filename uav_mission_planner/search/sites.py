"""Stops as one profile flies them, and the straight lines between them."""

import math
from typing import Any

from uav_mission_planner.compiled import inlined
from uav_mission_planner.search.state import Search


@inlined
def site_of(search: Search, profile: int, stop: int) -> Any:
    return search.sites[profile * search.rules[0].stops + stop]


@inlined
def straight_leg(profile: Any, start: Any, goal: Any) -> float:
    """`flight.craft.straight_time` between two sites, with its divisions done ahead."""
    east, north, up = goal.x - start.x, goal.y - start.y, goal.z - start.z
    along = east * profile.wind_east + north * profile.wind_north
    square = east * east + north * north + profile.slant * up * up
    time = (math.sqrt(along * along + profile.spare * square) - along) * profile.per_spare
    return 0.0 if goal.open else float(max(time, abs(up) * profile.per_climb))
