"""Put the pending jobs back, in an order drawn at random."""

import math

from uav_mission_planner.compiled import inner
from uav_mission_planner.search.insert import insert
from uav_mission_planner.search.links import remove
from uav_mission_planner.search.offers import appeal, offer_unserved
from uav_mission_planner.search.problem import PROFIT
from uav_mission_planner.search.schedule import schedule
from uav_mission_planner.search.state import UNSERVED, Search, uniform


@inner
def _sort_pending(search: Search) -> None:
    """At random, by distance from the first start either way, by worth or by appeal. A task stays together."""
    rules, run, pending, keys = search.rules[0], search.run[0], search.pending, search.keys
    base, draw, salt = search.sites[search.slots[0].start], uniform(search), 1 + uniform(search)
    by_appeal = run.unserved > 0 and not rules.grouped and uniform(search) < run.appeal_rate
    by_worth = rules.objective == PROFIT and uniform(search) < 0.6
    for entry in range(run.pending):
        job = pending[entry]
        task = search.jobs[search.jobs[job].first_part] if run.unserved else search.jobs[job]
        key = uniform(search) if task.parts == 1 or not run.unserved else (task.first_part + 1) * 7919 * salt % 1
        if by_appeal:
            key = -appeal(search, job) * (task.worth if by_worth else 1.0) * (1 - draw * key)
        elif by_worth:
            key = -task.worth * task.parts * (1 - draw * key)
        elif draw > 0.55:
            key = math.copysign((task.x - base.x) ** 2 + (task.y - base.y) ** 2, draw - 0.85)
        place = entry
        while place > 0 and keys[place - 1] > key:
            keys[place], pending[place] = keys[place - 1], pending[place - 1]
            place -= 1
        keys[place], pending[place] = key, job


@inner
def schedule_touched(search: Search) -> bool:
    feasible = True
    for entry in range(search.run[0].touched_vehicles):
        feasible = schedule(search, search.journal[entry].vehicle) and feasible
    return feasible


@inner
def _abandon(search: Search, job: int) -> None:
    """A task that lacks one part gives up the others, pending or placed."""
    first, parts = search.jobs[job].first_part, search.jobs[job].parts
    for part in range(first, first + parts):
        search.marks[part].abandoned = search.run[0].stamp
        if search.links[part].slot != UNSERVED:
            remove(search, part)
    schedule_touched(search)


@inner
def insert_pending(search: Search) -> None:
    run = search.run[0]
    for entry in range(run.pending):
        job = search.pending[entry]
        if search.marks[job].abandoned == run.stamp:
            continue
        if insert(search, job):
            finish = search.flights[search.slots[search.links[job].slot].vehicle].finish
            run.reach = max(run.reach, finish) if run.thorough or search.rules[0].grouped else run.reach
        elif search.jobs[job].parts > 1:
            _abandon(search, job)
        run.shaken = False


@inner
def recreate(search: Search, seed: int) -> None:
    """Now and then the first job goes anywhere that it fits: greed alone never reaches some orders."""
    run = search.run[0]
    schedule_touched(search)
    if run.unserved:
        offer_unserved(search, seed)
    _sort_pending(search)
    run.shaken = uniform(search) < run.shake_rate
    insert_pending(search)
