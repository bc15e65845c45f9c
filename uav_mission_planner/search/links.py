"""Edits to routes. Each is journalled and keeps the route's sums right."""

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.leg_cache import cached_leg
from uav_mission_planner.search.sites import site_of, straight_leg
from uav_mission_planner.search.state import UNSERVED, Search, touch_link, touch_slot


@inner
def connect(search: Search, first: int, second: int) -> None:
    """Make `second` follow `first`, in the slot of `first`, and price the link for their present ways."""
    touch_link(search, first)
    touch_link(search, second)
    before, after = search.links[first], search.links[second]
    touch_slot(search, before.slot)
    route = search.routes[before.slot]
    if search.rules[0].straight:
        goal = site_of(search, route.profile, after.stop)
        time = straight_leg(search.profiles[route.profile], site_of(search, route.profile, before.stop), goal)
        cost = time = time + goal.duration + goal.least_way
    else:
        cost, time = cached_leg(search, route.profile, (before.stop, after.stop), (before.way, after.way))
    route.cost += cost - before.cost
    route.time += time - before.time
    before.next, after.previous, before.cost, before.time = second, first, cost, time


@inlined
def enlist(search: Search, job: int, slot: int) -> None:
    """Count an unserved job in a slot. It must then be connected on both sides."""
    touch_link(search, job)
    touch_slot(search, slot)
    link, route = search.links[job], search.routes[slot]
    site = site_of(search, route.profile, job)
    link.slot, link.way = slot, link.way if link.way < site.ways else 0
    route.jobs += 1
    route.load += site.load
    route.worth += search.jobs[job].worth


@inlined
def delist(search: Search, job: int) -> None:
    """Make a job unserved. Its `previous` and `next` stay, and must then be connected."""
    link = search.links[job]
    touch_link(search, job)
    touch_slot(search, link.slot)
    route = search.routes[link.slot]
    route.jobs -= 1
    route.cost -= link.cost
    route.time -= link.time
    route.load -= site_of(search, route.profile, job).load
    route.worth -= search.jobs[job].worth
    link.slot, link.cost, link.time = UNSERVED, 0.0, 0.0


@inner
def remove(search: Search, job: int) -> None:
    delist(search, job)
    connect(search, search.links[job].previous, search.links[job].next)


@inlined
def is_job(search: Search, link: int) -> bool:
    return bool(link < search.rules[0].jobs)
