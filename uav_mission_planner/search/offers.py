"""Which unserved jobs get another chance in an iteration."""

import math

from uav_mission_planner.compiled import inner
from uav_mission_planner.search.insert import detour, wait_added
from uav_mission_planner.search.problem import PROFIT
from uav_mission_planner.search.state import UNSERVED, Search, add_pending, below, touch_link, uniform

MOST_APPRAISED = 200
NEAR_SEED = 20
AT_RANDOM = 3


@inner
def offer(search: Search, job: int) -> None:
    """Make pending every part of a task that was unserved before this change."""
    for part in range(search.jobs[job].first_part, search.jobs[job].first_part + search.jobs[job].parts):
        if search.links[part].slot == UNSERVED and search.links[part].stamp != search.run[0].stamp:
            touch_link(search, part)
            add_pending(search, part)


@inner
def appeal(search: Search, job: int) -> float:
    """A job's worth for the time that it adds in the best of the gaps; 0 if it fits none."""
    least = math.inf
    for entry in range(search.run[0].gaps):
        after = search.gaps[entry]
        slot = search.links[after].slot
        if slot != UNSERVED:
            inbound, outbound, duration, added = detour(search, job, after)
            fits = added < least and search.routes[slot].time + added <= search.slots[slot].endurance
            if fits and search.rules[0].timed:
                fits = wait_added(search, job, after, inbound, outbound, duration) < math.inf
            least = added if fits else least
    return float(search.jobs[job].worth / (least + 0.1 * search.run[0].scale))


@inner
def offer_unserved(search: Search, seed: int) -> None:
    """Some near the seed, some at random, and for profit those that would fill a gap about as well as it was."""
    rules, run = search.rules[0], search.run[0]
    if rules.objective == PROFIT and run.gaps:
        usual = 0.0
        for entry in range(run.pending):
            usual += appeal(search, search.pending[entry]) / run.pending
        first = below(search, run.unserved)
        for entry in range(first, first + min(run.unserved, MOST_APPRAISED)):
            job = search.unserved[entry - run.unserved if entry >= run.unserved else entry]
            if appeal(search, job) * run.offer_rate > usual * (0.5 + uniform(search)):
                offer(search, job)
    for rank in range(below(search, min(rules.neighbours, NEAR_SEED) + 1)):
        offer(search, search.neighbours[seed * rules.neighbours + rank])
    for _ in range(1 + below(search, AT_RANDOM)):
        offer(search, search.unserved[below(search, run.unserved)])
