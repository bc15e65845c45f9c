"""Moves that make two near jobs consecutive by turning or trading long stretches: 2-opt and tail exchange.

Each is first judged on straight lines, since most are hopeless and making one takes time in proportion to its length.
"""

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.links import connect, delist, enlist, is_job
from uav_mission_planner.search.sites import site_of, straight_leg
from uav_mission_planner.search.state import UNSERVED, Search, below, exponential, head_of, uniform

NEAREST = 8
ATTEMPTS = 12
SPLIT_RATE = 0.5  # where there are windows and more than one sortie


@inlined
def _distance(search: Search, profile: int, first: int, second: int) -> float:
    """The mean of both directions: round a closed route, the rest of the wind's effect cancels."""
    one, other = site_of(search, profile, search.links[first].stop), site_of(search, profile, search.links[second].stop)
    if one.open or other.open:
        return 0.0
    return (straight_leg(search.profiles[profile], one, other) + straight_leg(search.profiles[profile], other, one)) / 2


@inlined
def _step(search: Search, link: int, forwards: bool) -> int:
    return int(search.links[link].next if forwards else search.links[link].previous)


@inner
def _cut(search: Search, link: int, forwards: bool, last: int, count: int) -> int:
    """Move jobs to `pending`, from a link on to `last` or the route's end. Returns the new count."""
    while is_job(search, link):
        delist(search, link)
        search.pending[count] = link
        count += 1
        if link == last:
            break
        link = _step(search, link, forwards)
    return count


@inner
def _splice(search: Search, anchor: int, span: tuple[int, int], far: int, forwards: bool, turned: bool) -> bool:
    """Lay a span of `pending` from one link to another. False if the vehicle cannot fly one of its jobs."""
    slot = search.links[anchor].slot
    for entry in range(span[0], span[1] + 1):
        link = search.pending[entry] if entry < span[1] else far
        if entry < span[1]:
            ways = site_of(search, search.routes[slot].profile, link).ways
            if ways == 0:
                return False
            enlist(search, link, slot)
            search.links[link].way = (search.links[link].way + (ways // 2 if turned else 0)) % ways
        connect(search, anchor if forwards else link, link if forwards else anchor)
        anchor = link
    return True


@inner
def _turn_between(search: Search, job: int, near: int, forwards: bool) -> bool:
    link = _step(search, job, forwards)
    while is_job(search, link) and link != near:
        link = _step(search, link, forwards)
    job, near = (job, near) if link == near else (near, job)
    far = _step(search, near, forwards)
    count = _cut(search, near, not forwards, _step(search, job, forwards), 0)
    return _splice(search, job, (0, count), far, forwards, count > 0)


@inner
def _cost_beyond(search: Search, link: int, forwards: bool) -> float:
    cost = 0.0
    while is_job(search, link):
        following = _step(search, link, forwards)
        cost, link = cost + search.links[link if forwards else following].cost, following
    return cost


@inner
def _trade_tails(search: Search, job: int, near: int, forwards: bool, onwards: bool) -> bool:
    """The job's route goes on with `near` and what lies `onwards` of it; `near`'s route takes the job's old tail."""
    slot, other = search.links[job].slot, search.links[near].slot
    moved = _cost_beyond(search, near, onwards) - _cost_beyond(search, job, forwards)
    longest = max(search.routes[slot].cost, search.routes[other].cost)
    if max(search.routes[slot].cost + moved, search.routes[other].cost - moved) > longest + search.run[0].imbalance:
        return False
    anchor = _step(search, near, not onwards)
    middle = _cut(search, near, onwards, -1, 0)
    count = _cut(search, _step(search, job, forwards), forwards, -1, middle)
    turned = forwards != onwards
    return _splice(search, job, (0, middle), head_of(search, slot) + forwards, forwards, turned) and _splice(
        search, anchor, (middle, count), head_of(search, other) + onwards, onwards, turned
    )


@inner
def _split_sortie(search: Search, job: int) -> bool:
    """Leave what follows a job to the vehicle's next sortie, if that is unused: a long wait is better spent landed."""
    slot, following = search.links[job].slot, search.links[job].next
    vehicle = search.vehicles[search.slots[slot].vehicle]
    if not is_job(search, following) or slot + 1 == vehicle.first_slot + vehicle.slots or search.routes[slot + 1].jobs:
        return False
    head, count = head_of(search, slot + 1), _cut(search, following, True, -1, 0)
    connect(search, job, head_of(search, slot) + 1)
    return _splice(search, head, (0, count), head + 1, True, False)


@inner
def exchange(search: Search) -> int:
    """Make one such move, and return a job at one of its new joints; -1 if none was made whole."""
    rules, run, links = search.rules[0], search.run[0], search.links
    if rules.timed and rules.links > rules.jobs + 2 * rules.vehicles and uniform(search) < SPLIT_RATE:
        job = below(search, rules.jobs)
        if links[job].slot != UNSERVED and _split_sortie(search, job):
            return job
    for _ in range(ATTEMPTS if rules.jobs > 1 else 0):
        job = below(search, rules.jobs)
        near = search.neighbours[job * rules.neighbours + 1 + below(search, min(NEAREST, rules.neighbours - 1))]
        if links[job].slot == UNSERVED or links[near].slot == UNSERVED:
            continue
        same, forwards = links[job].slot == links[near].slot, uniform(search) < 0.5
        onwards = not forwards if same else uniform(search) < 0.5
        left, other_left = _step(search, job, forwards), _step(search, near, not onwards)
        if left == near or other_left == job:
            continue
        profile = search.routes[links[job].slot].profile
        added = _distance(search, profile, job, near) + _distance(search, profile, left, other_left)
        added -= _distance(search, profile, job, left) + _distance(search, profile, near, other_left)
        if added > run.exchange_margin * exponential(search):
            continue
        if _turn_between(search, job, near, forwards) if same else _trade_tails(search, job, near, forwards, onwards):
            return int(left if is_job(search, left) else job)
        if run.touched_links:
            break
    return -1
