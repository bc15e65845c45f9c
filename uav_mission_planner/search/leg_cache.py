"""Leg costs on demand.

Each pair of stops that the search looks at gets a block: a cost for every pair of their ways, the second way's duration
included. Memory is fixed: a full cache is emptied. `blocks` says how one is filled.
"""

import numpy as np

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.pricing import COST, FINAL, HOLD, call_price
from uav_mission_planner.search.blocks import HEADER, fill_block, fill_row
from uav_mission_planner.search.problem import BLOCKED
from uav_mission_planner.search.sites import site_of
from uav_mission_planner.search.state import MAX_WINDOW, Search

ROUND_UP = 1 + 2.0**-23  # so that float32 never makes a route look shorter than it is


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
            search.cache_index[slot].key = key
            search.cache_index[slot].block = run.cached_blocks * rules.block_size + HEADER * rules.width
            run.cached_blocks += 1
            fill_block(search, search.cache_index[slot].block, profile, start, goal)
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
    block = block_of(search, profile, stops[0], stops[1])
    fill_row(search, block, profile, stops, ways[0])
    cell = priced_cell(search, block, profile, stops, ways)
    timed = cell + rules.width * rules.width if rules.penalised else cell
    if search.cache[timed] < 0:
        search.cache[timed] = price(search, profile, stops, ways, rules.penalised == 0) * ROUND_UP
    return float(search.cache[cell]), float(search.cache[timed])
