"""Leg costs on demand.

Each pair of stops that the search looks at gets a block: a cost for every pair of their ways, the second way's duration
included. A block starts as lower bounds, stored negative, and a leg is priced only when its bound is not enough to rule
it out. Memory is fixed: a full cache is emptied.
"""

import math
from typing import Any

import numpy as np

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.pricing import COST, FINAL, HOLD, call_price
from uav_mission_planner.search.problem import BLOCKED
from uav_mission_planner.search.state import MAX_WINDOW, Search

ROUND_UP = 1 + 2.0**-23  # so that float32 never makes a route look shorter than it is
TINY = 1e-30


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
def _fill_bounds(search: Search, block: int, profile_index: int, start_stop: int, goal_stop: int) -> None:
    profile, width = search.profiles[profile_index], search.rules[0].width
    start, goal = site_of(search, profile_index, start_stop), site_of(search, profile_index, goal_stop)
    climb = abs(goal.z - start.z) * profile.per_climb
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
            bound = max(time + gain * time * (loss + entry_loss), climb)
            search.cache[cell] = -(bound + goal.duration + way.duration + TINY)
    if search.rules[0].penalised:
        for cell in range(block + width * width, block + 2 * width * width):
            search.cache[cell] = -1.0


@inner
def empty_cache(search: Search) -> None:
    run = search.run[0]
    for slot in range(run.cache_slots):
        search.cache_index[slot].key = -1
    run.cached_blocks = 0


@inlined
def make_room(search: Search) -> None:
    """After this, the blocks of one window stay valid together."""
    if 2 * (search.run[0].cached_blocks + MAX_WINDOW + 2) > search.run[0].cache_slots:
        empty_cache(search)


@inlined
def block_of(search: Search, profile: int, start: int, goal: int) -> int:
    rules, run = search.rules[0], search.run[0]
    key = (profile * rules.stops + start) * rules.stops + goal
    slot = np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33)) & (run.cache_slots - 1)
    while search.cache_index[slot].key != key:
        if search.cache_index[slot].key < 0:
            search.cache_index[slot].key, search.cache_index[slot].block = key, run.cached_blocks * rules.block_size
            run.cached_blocks += 1
            _fill_bounds(search, search.cache_index[slot].block, profile, start, goal)
        else:
            slot = (slot + 1) & (run.cache_slots - 1)
    return int(search.cache_index[slot].block)


@inner
def can_hold(search: Search, profile_index: int, stop: int, way_index: int, duration: float) -> bool:
    profile, site = search.profiles[profile_index], site_of(search, profile_index, stop)
    if profile.open_sky or profile.tightest == 0 or search.rules[0].straight:
        return True
    way = search.ways[site.first_way + way_index]
    pose = (way.entry_x, way.entry_y, site.z, way.entry_course)
    return bool(call_price(profile.price, profile.price_data, pose, (duration, 0.0, 0.0, 0.0), HOLD) == 0)


@inner
def price(search: Search, profile_index: int, stops: tuple[int, int], ways: tuple[int, int], as_cost: bool) -> float:
    """A leg and the way that it leads to, exactly."""
    profile = search.profiles[profile_index]
    start, goal = site_of(search, profile_index, stops[0]), site_of(search, profile_index, stops[1])
    if goal.open:
        return 0.0
    if goal.duration > 0 and not can_hold(search, profile_index, stops[1], ways[1], goal.duration):
        return BLOCKED
    before, after = search.ways[start.first_way + ways[0]], search.ways[goal.first_way + ways[1]]
    leg = call_price(
        profile.price,
        profile.price_data,
        (before.exit_x, before.exit_y, start.z, before.exit_course),
        (after.entry_x, after.entry_y, goal.z, after.entry_course),
        (COST if as_cost else 0) | (FINAL if stops[1] >= search.rules[0].jobs else 0),
    )
    return float(leg + goal.duration + after.duration) if leg < BLOCKED else BLOCKED


@inlined
def priced_cell(search: Search, block: int, profile: int, stops: tuple[int, int], ways: tuple[int, int]) -> int:
    cell = int(block + ways[0] * search.rules[0].width + ways[1])
    if search.cache[cell] < 0:
        search.cache[cell] = price(search, profile, stops, ways, search.rules[0].penalised != 0) * ROUND_UP
    return cell


@inner
def cached_leg(search: Search, profile: int, stops: tuple[int, int], ways: tuple[int, int]) -> tuple[float, float]:
    """The cost and time of a link."""
    rules = search.rules[0]
    if rules.exact:
        time = price(search, profile, stops, ways, rules.exact == 0)
        return price(search, profile, stops, ways, rules.exact != 0) if rules.penalised else time, time
    make_room(search)
    cell = priced_cell(search, block_of(search, profile, stops[0], stops[1]), profile, stops, ways)
    timed = cell + rules.width * rules.width if rules.penalised else cell
    if search.cache[timed] < 0:
        search.cache[timed] = price(search, profile, stops, ways, rules.penalised == 0) * ROUND_UP
    return float(search.cache[cell]), float(search.cache[timed])
