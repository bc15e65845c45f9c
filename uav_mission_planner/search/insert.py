"""Insert one job where it costs least.

Positions are ranked on straight lines. Where those are not the real legs, the best few are then priced with the ways of
the job and of its two neighbours chosen anew.
"""

import math

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.links import connect, enlist, is_job, remove
from uav_mission_planner.search.problem import BLOCKED, MAKESPAN
from uav_mission_planner.search.schedule import (
    LOAD_TOLERANCE,
    TIME_TOLERANCE,
    duration_of,
    earliest_start,
    is_flown,
    latest_start,
    mark_slack,
    open_slots,
    schedule,
)
from uav_mission_planner.search.sites import site_of, straight_leg
from uav_mission_planner.search.state import UNSERVED, Search, head_of, uniform
from uav_mission_planner.search.ways import add_layer, adopt_ways, choose_ways

DOUBTFUL = BLOCKED  # added to the rank of a position that straight lines rule out, but real legs may not
WAIT_WEIGHT = 0.5  # of waiting, against flying: a later job may fill the wait


@inlined
def _charges(search: Search, slot: int) -> tuple[float, float]:
    """What using a slot adds to the flying time beyond the detour, and how much may be added before the makespan."""
    route, index = search.routes[slot], search.slots[slot].vehicle
    vehicle, flight = search.vehicles[index], search.flights[index]
    flown = is_flown(search, vehicle, slot, flight.used)
    finish = flight.finish if flight.busy > 0 or flight.used else vehicle.ready - vehicle.ground_time
    if search.rules[0].objective != MAKESPAN:
        return 0.0 if flown else route.cost, math.inf
    room = max(search.run[0].reach - finish, 0.0)
    return (0.0, room) if flown else (route.cost, room - vehicle.ground_time)


@inlined
def _score(search: Search, added: float, room: float) -> float:
    return float(added * search.run[0].detour_weight + max(added - room, 0.0))


@inlined
def detour(search: Search, job: int, after: int) -> tuple[float, float, float, float]:
    """On straight lines: the legs to and from a job put after a link, its duration, and the time that all this adds."""
    link = search.links[after]
    index = search.routes[link.slot].profile
    profile, site = search.profiles[index], site_of(search, index, job)
    before, following = site_of(search, index, link.stop), site_of(search, index, search.links[link.next].stop)
    inbound, outbound = straight_leg(profile, before, site), straight_leg(profile, site, following)
    if search.rules[0].straight:
        direct = link.time - following.duration - following.least_way
    else:
        direct = straight_leg(profile, before, following)
    duration = site.duration + site.least_way
    return inbound, outbound, duration, inbound + duration + outbound - direct


@inlined
def wait_added(search: Search, job: int, after: int, inbound: float, outbound: float, duration: float) -> float:
    """The waiting in the air that a job adds at either end of a route; infinite if it breaks a window."""
    following, slot = search.links[after].next, search.links[after].slot
    if not search.flights[search.slots[slot].vehicle].marked:
        mark_slack(search, search.slots[slot].vehicle)
    arrival = search.marks[after].leaves + inbound
    start = earliest_start(search, search.jobs[job], arrival, duration, 0.0)
    if start == math.inf or start + duration + outbound > search.marks[following].latest + TIME_TOLERANCE:
        return math.inf
    if is_job(search, after) == is_job(search, following):
        return 0.0
    if is_job(search, after):
        return float(start - arrival)
    needed = search.marks[following].leaves - duration_of(search, search.routes[slot].profile, following) - outbound
    return float(
        max(needed - duration - latest_start(search, search.jobs[job], max(needed, start + duration), duration), 0.0)
    )


@inlined
def _consider(search: Search, job: int, after: int, listed: int) -> int:
    """Put the position after a link on the sorted shortlist, if it earns a place. Returns the list's length."""
    rules, run, link = search.rules[0], search.run[0], search.links[after]
    if search.marks[after].scanned == run.scan:
        return listed
    search.marks[after].scanned = run.scan
    route, limits = search.routes[link.slot], search.slots[link.slot]
    site = site_of(search, route.profile, job)
    inbound, outbound, duration, added = detour(search, job, after)
    worst = search.shortlist[listed - 1].score if listed == run.listing else math.inf
    if added * run.detour_weight >= worst or site.ways == 0 or route.load + site.load > limits.tank + LOAD_TOLERANCE:
        return listed
    if run.only >= 0 and limits.vehicle != run.only:
        return listed
    opening, room = _charges(search, link.slot)
    score = _score(search, added + opening, room)
    if run.shaken:
        score = uniform(search) * run.scale
    if score >= worst:
        return listed
    wait = wait_added(search, job, after, inbound, outbound, duration) if rules.timed else 0.0
    doubtful = wait == math.inf or route.time + added > limits.endurance + TIME_TOLERANCE
    waiting = 0.0 if doubtful or run.shaken else wait * run.detour_weight * WAIT_WEIGHT
    score += DOUBTFUL if doubtful else waiting
    if (doubtful and rules.straight) or score >= worst:
        return listed
    if uniform(search) < run.blink_rate:
        return listed
    place = min(listed, run.listing - 1)
    while place > 0 and search.shortlist[place - 1].score > score:
        search.shortlist[place] = search.shortlist[place - 1]
        place -= 1
    candidate = search.shortlist[place]
    candidate.score, candidate.waiting, candidate.after = score, waiting, after
    return int(min(listed + 1, run.listing))


@inner
def _list_near(search: Search, job: int) -> int:
    """Shortlist the positions beside the job's nearest served neighbours. Returns -1 if too few are served."""
    rules, links, listed, wanted = search.rules[0], search.links, 0, search.run[0].near_positions
    for rank in range(1, rules.neighbours):
        near = search.neighbours[job * rules.neighbours + rank]
        if links[near].slot != UNSERVED:
            for after in (near, links[near].previous):
                listed = _consider(search, job, after, listed)
            wanted -= 1
            if wanted == 0:
                break
    return listed if 2 * wanted <= search.run[0].near_positions else -1 - listed


@inner
def _list_routes(search: Search, job: int, listed: int, whole: bool) -> int:
    """Shortlist every position of every route, or the first and last; and one more sortie for each vehicle."""
    for index in range(search.rules[0].vehicles):
        vehicle = search.vehicles[index]
        for slot in range(vehicle.first_slot, vehicle.first_slot + open_slots(search, index)):
            after = head_of(search, slot)
            last = search.links[after + 1].previous
            while True:
                listed = _consider(search, job, after, listed)
                if after == last:
                    break
                after = search.links[after].next if whole else last
    return listed


@inlined
def _lay_out(search: Search, job: int, after: int) -> tuple[float, int]:
    """Put the job and its neighbours in `layers`. Returns the cost of the links that this replaces, and the count."""
    links, following = search.links, search.links[after].next
    count, replaced = 0, links[after].cost
    if is_job(search, after):
        count, replaced = add_layer(search, count, links[after].previous), replaced + links[links[after].previous].cost
    count = add_layer(search, add_layer(search, add_layer(search, count, after), job), following)
    if is_job(search, following):
        count, replaced = add_layer(search, count, links[following].next), replaced + links[following].cost
    return replaced, count


@inner
def _price_position(search: Search, job: int, after: int, cutoff: float) -> float:
    """The score of a position on its best ways, which are noted in `layers` if it is below the cutoff."""
    links, (replaced, count) = search.links, _lay_out(search, job, after)
    slot, weight = links[after].slot, search.run[0].detour_weight
    opening, room = _charges(search, slot)
    most = min(cutoff / weight, (cutoff + room) / (1 + weight)) - opening
    if not search.rules[0].penalised:
        most = min(most, search.slots[slot].endurance * (1 + 1e-6) - search.routes[slot].time)
    cost = choose_ways(search, search.routes[slot].profile, count, min(replaced + most, BLOCKED / 2))
    score = _score(search, cost - replaced + opening, room) if cost < math.inf else math.inf
    if score >= cutoff:
        return math.inf
    for index in range(count):
        search.layers[index].kept_way = search.layers[index].way
    return float(score)


@inner
def _try_position(search: Search, job: int, after: int, is_priced: bool) -> bool:
    links, following, slot = search.links, search.links[after].next, search.links[after].slot
    ways = links[after].way, links[following].way
    if search.rules[0].straight:
        enlist(search, job, slot)
        connect(search, after, job)
        connect(search, job, following)
    else:
        if not is_priced and _price_position(search, job, after, math.inf) == math.inf:
            return False
        count = _lay_out(search, job, after)[1]
        for index in range(count):
            search.layers[index].way = search.layers[index].kept_way
        enlist(search, job, slot)
        adopt_ways(search, count)
    if schedule(search, search.slots[slot].vehicle):
        return True
    links[after].way, links[following].way = ways
    remove(search, job)
    if is_job(search, after):
        connect(search, links[after].previous, after)
    if is_job(search, following):
        connect(search, following, links[following].next)
    schedule(search, search.slots[slot].vehicle)
    return False


@inner
def _try_shortlist(search: Search, job: int, listed: int) -> bool:
    shortlist, best, least = search.shortlist, 0, math.inf
    if listed > 1 and not search.rules[0].straight and not search.run[0].shaken:
        for place in range(listed):
            if shortlist[place].score >= DOUBTFUL and least < math.inf:
                break
            waiting = shortlist[place].waiting
            score = _price_position(search, job, shortlist[place].after, least - waiting)
            if score < math.inf:
                least, best = score + waiting, place
        if least == math.inf:
            return False
    for attempt in range(listed):
        place = best if attempt == 0 else attempt - (attempt <= best)
        if _try_position(search, job, shortlist[place].after, attempt == 0 and least < math.inf):
            return True
    return False


@inner
def insert(search: Search, job: int) -> bool:
    """False if no position was found. Every touched vehicle must be scheduled, and is again afterwards."""
    rules, run = search.rules[0], search.run[0]
    run.scan += 1
    run.listing = 1 if rules.straight and not rules.timed else run.shortlist
    listed = -1 if run.near_positions == 0 else _list_near(search, job)
    whole = listed < 0
    listed = _list_routes(search, job, -1 - listed if whole else listed, whole)
    if _try_shortlist(search, job, listed):
        return True
    if whole or not run.thorough:
        return False
    return _try_shortlist(search, job, _list_routes(search, job, 0, not whole))
