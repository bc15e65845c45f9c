"""What a block of the leg cache holds before any of its legs is priced.

That is lower bounds, stored negative, or estimates, which stand for the prices. Estimates are made a row at a time,
when the row is first needed. The rows of `HEADER` lie before a block's first cell.
"""

import math
from typing import Any

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.estimates import estimate_legs
from uav_mission_planner.search.lanes import LANES
from uav_mission_planner.search.sites import site_of, straight_leg
from uav_mission_planner.search.state import Search

# Rows before the first cell: the goal's ways, as `estimate_legs` takes them; 1 for each row that is not yet estimated;
# and a row that ends in the least that a leg can cost.
HEADER, GOAL_WAYS, UNFILLED = 6, 6, 2
ESTIMATE_MARGIN = 2e-4  # radii; so that an estimate hardly ever makes a route look shorter than it is
TINY = 1e-30


@inlined
def _heading(profile: Any, course: float) -> tuple[float, float]:
    cos, sin = math.cos(course), math.sin(course)
    along = profile.wind_east * cos + profile.wind_north * sin
    speed = along + math.sqrt(along * along + profile.spare)
    return (speed * cos - profile.wind_east) / profile.airspeed, (speed * sin - profile.wind_north) / profile.airspeed


@inlined
def _turn_loss(cosine: float) -> float:
    """From below, angle - sin(angle): the progress, in radii, that is lost by turning onto a heading. 0 for NaN."""
    if not cosine < 1:
        return 0.0
    square = (1 - cosine) / 2
    fourth = square * square
    return square * math.sqrt(square) * (4 / 3 + 0.4 * square + 0.21 * fourth + 0.55 * fourth * fourth)


@inner
def _fill_bounds(search: Search, block: int, profile_index: int, start_stop: int, goal_stop: int) -> float:
    """Returns the least of them."""
    profile, width = search.profiles[profile_index], search.rules[0].width
    start, goal = site_of(search, profile_index, start_stop), site_of(search, profile_index, goal_stop)
    climb, least = abs(goal.z - start.z) * profile.per_climb, 0.0 if goal.open else math.inf
    for column in range(goal.ways):
        heading = _heading(profile, search.ways[goal.first_way + column].entry_course)
        search.keys[2 * column], search.keys[2 * column + 1] = heading
    for row in range(start.ways):
        leaving = search.ways[start.first_way + row]
        leaving_east, leaving_north = _heading(profile, leaving.exit_course)
        known_x, known_y, time, east, north, gain, loss = math.nan, math.nan, 0.0, 0.0, 0.0, 0.0, 0.0
        for column in range(width):
            cell = block + row * width + column
            if column >= goal.ways or goal.open:
                search.cache[cell] = 0.0 if column < goal.ways else math.inf
                continue
            way = search.ways[goal.first_way + column]
            if way.entry_x != known_x or way.entry_y != known_y:
                known_x, known_y = way.entry_x, way.entry_y
                east, north = known_x - leaving.exit_x, known_y - leaving.exit_y
                along = east * profile.wind_east + north * profile.wind_north
                root = math.sqrt(along * along + profile.spare * (east * east + north * north))
                time = (root - along) * profile.per_spare
                # The straight leg's heading, and the seconds that a radius of lost progress along it takes.
                east = (east / time - profile.wind_east) / profile.airspeed
                north = (north / time - profile.wind_north) / profile.airspeed
                gain = profile.tightest * profile.airspeed / root if time > 1e-6 else 0.0
                loss = _turn_loss(east * leaving_east + north * leaving_north)
            entry_loss = _turn_loss(east * search.keys[2 * column] + north * search.keys[2 * column + 1])
            bound = max(time + gain * time * (loss + entry_loss), climb) + goal.duration + way.duration
            search.cache[cell], least = -(bound + TINY), min(least, bound)
    if search.rules[0].penalised:
        for cell in range(block + width * width, block + 2 * width * width):
            search.cache[cell] = -1.0
    return float(least)


@inner
def _prepare_estimates(search: Search, block: int, profile_index: int, start_stop: int, goal_stop: int) -> float:
    """Returns the least that a leg can cost."""
    profile, width = search.profiles[profile_index], search.rules[0].width
    start, goal = site_of(search, profile_index, start_stop), site_of(search, profile_index, goal_stop)
    for column in range(width):
        way, cell = search.ways[goal.first_way + min(column, goal.ways - 1)], block - GOAL_WAYS * width + column
        search.cache[cell] = (way.entry_x - goal.x) / profile.tightest
        search.cache[cell + width] = (way.entry_y - goal.y) / profile.tightest
        search.cache[cell + 2 * width], search.cache[cell + 3 * width] = _heading(profile, way.entry_course)
    slowest = profile.airspeed - math.sqrt(profile.wind_east**2 + profile.wind_north**2)
    radii = search.jobs[start_stop].radius + search.jobs[goal_stop].radius
    return float(max(straight_leg(profile, start, goal) - radii / slowest, 0.0) + goal.duration)


@inner
def fill_block(search: Search, block: int, profile: int, start: int, goal: int) -> None:
    rules = search.rules[0]
    estimated = rules.estimated and search.profiles[profile].estimable and max(start, goal) < rules.targets
    if estimated:
        least = _prepare_estimates(search, block, profile, start, goal)
    else:
        least = _fill_bounds(search, block, profile, start, goal)
    for row in range(rules.width):
        search.cache[block - UNFILLED * rules.width + row] = 1.0 if estimated else 0.0
    search.cache[block - 1] = least * (1 - 1e-6)


@inlined
def least_cost(search: Search, block: int) -> float:
    return float(search.cache[block - 1])


@inner
def _estimate_row(search: Search, block: int, profile_index: int, stops: tuple[int, int], row: int) -> None:
    profile, width = search.profiles[profile_index], search.rules[0].width
    start, goal = site_of(search, profile_index, stops[0]), site_of(search, profile_index, stops[1])
    way, first = search.ways[start.first_way + row], block + row * width
    place = (way.exit_x - goal.x) / profile.tightest, (way.exit_y - goal.y) / profile.tightest
    wind = profile.wind_east / profile.airspeed, profile.wind_north / profile.airspeed
    leaving = (*place, *_heading(profile, way.exit_course), *wind)
    for lane in range(0, goal.ways, LANES):
        estimate_legs(search.cache, block - GOAL_WAYS * width + lane, width, first + lane, leaving)
    unit, climb = profile.tightest / profile.airspeed, abs(goal.z - start.z) * profile.per_climb
    for column in range(width):
        time = (search.cache[first + column] + ESTIMATE_MARGIN) * unit
        time = max(climb, time + profile.orbit_period) if climb > time else time
        search.cache[first + column] = time + goal.duration if column < goal.ways else math.inf
    if row == 0:  # the ways in use were refined to the very edge of needing a loop, which an estimate cannot see
        search.cache[first] = -(least_cost(search, block) + TINY)
    search.cache[block - UNFILLED * width + row] = 0.0


@inlined
def fill_row(search: Search, block: int, profile: int, stops: tuple[int, int], row: int) -> None:
    if search.cache[block - UNFILLED * search.rules[0].width + row]:
        _estimate_row(search, block, profile, stops, row)
