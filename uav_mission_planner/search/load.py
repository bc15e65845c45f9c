"""Put a plan into the search, making it feasible, and take the best one out."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.search.anneal import accept, measure, save_best, settle
from uav_mission_planner.search.links import connect, enlist, is_job
from uav_mission_planner.search.offers import offer
from uav_mission_planner.search.recreate import insert_pending
from uav_mission_planner.search.ruin import withdraw
from uav_mission_planner.search.schedule import schedule
from uav_mission_planner.search.sites import site_of
from uav_mission_planner.search.state import MAX_WINDOW, UNSERVED, Search, commit, head_of, roll_back, touch_slot
from uav_mission_planner.search.ways import improve_ways, step_back

OVERLAP = 4  # of successive windows along a route


@inner
def _clear(search: Search) -> None:
    rules, run = search.rules[0], search.run[0]
    for index in range(rules.links):
        link = search.links[index]
        link.cost, link.time, link.way = 0.0, 0.0, 0
        if index < rules.jobs:
            link.slot, link.stop = UNSERVED, index
            search.unserved[index] = search.marks[index].unserved_at = index
        else:
            link.slot = (index - rules.jobs) // 2
            slot, route = search.slots[link.slot], search.routes[link.slot]
            link.stop = slot.end if (index - rules.jobs) % 2 else slot.start
            route.cost = route.time = route.load = route.worth = 0.0
            route.jobs, route.profile = 0, search.vehicles[slot.vehicle].profile
            search.flights[slot.vehicle].used = search.vehicles[slot.vehicle].slots
    run.unserved, run.at_best = rules.jobs, False
    run.best_loss = run.best_value = run.best_total = math.inf


@inner
def _improve_all_ways(search: Search, index: int) -> None:
    """Choose a vehicle's ways anew, unless that breaks a window which the present ones keep, or earns less."""
    vehicle, feasible, worth = search.vehicles[index], search.flights[index].feasible, search.flights[index].worth
    for slot in range(vehicle.first_slot, vehicle.first_slot + search.flights[index].used):
        link = improve_ways(search, head_of(search, slot), search.rules[0].jobs + MAX_WINDOW)
        while is_job(search, link):
            link = improve_ways(search, step_back(search, link, OVERLAP), search.rules[0].jobs + MAX_WINDOW)
    if (settle(search) and search.flights[index].worth >= worth * (1 - 1e-9)) or not feasible:
        commit(search)
    else:
        roll_back(search)


@inner
def _dearest_job(search: Search, head: int) -> int:
    """The job of a route that takes the most time for its worth."""
    links, link = search.links, search.links[head].next
    dearest, highest = link, -1.0
    while is_job(search, link):
        rate = (links[links[link].previous].time + links[link].time) / (search.jobs[link].worth + 1e-12)
        if rate > highest:
            dearest, highest = link, rate
        link = links[link].next
    return int(dearest)


@inner
def _shed(search: Search) -> None:
    """Withdraw the tasks that lack a part, and then others until every vehicle keeps its limits."""
    rules = search.rules[0]
    for job in range(rules.jobs if rules.grouped else 0):
        if search.links[job].slot == UNSERVED:
            withdraw(search, job)
    index = 0
    while index < rules.vehicles:
        touch_slot(search, search.vehicles[index].first_slot)
        if schedule(search, index):
            index += 1
            continue
        culprit = search.flights[index].culprit
        job = culprit if is_job(search, culprit) else _dearest_job(search, culprit)
        withdraw(search, job)
        index = 0 if search.jobs[job].parts > 1 else index


@kernel
def load(search: Search, jobs: NDArray[np.int64], slots: NDArray[np.int64], ways: NDArray[np.int64]) -> None:
    """Start from these visits, which are sorted by slot, on their best ways. What cannot be flown is left out."""
    rules, visit = search.rules[0], 0
    _clear(search)
    for slot in range((rules.links - rules.jobs) // 2):
        last = head_of(search, slot)
        while visit < len(jobs) and slots[visit] == slot:
            if site_of(search, search.routes[slot].profile, jobs[visit]).ways:
                search.links[jobs[visit]].way = ways[visit]
                enlist(search, jobs[visit], slot)
                connect(search, last, jobs[visit])
                last = jobs[visit]
            visit += 1
        connect(search, last, head_of(search, slot) + 1)
    settle(search)
    commit(search)
    for index in range(0 if rules.straight or rules.exact else rules.vehicles):
        _improve_all_ways(search, index)
    _shed(search)
    settle(search)
    accept(search)
    save_best(search)


@kernel
def fill(search: Search, jobs: NDArray[np.int64], vehicles: NDArray[np.int64]) -> None:
    """Insert those of these jobs that are unserved and fit, each in its vehicle, or in any where that is -1."""
    run = search.run[0]
    blink_rate, run.blink_rate, run.shaken = run.blink_rate, 0.0, False
    for index in range(len(jobs)):
        offer(search, jobs[index])
        if run.pending:
            run.only, run.reach = vehicles[index] if run.pending == 1 else -1, measure(search)[1]
            insert_pending(search)
            if settle(search):
                accept(search)
            else:
                roll_back(search)
    run.blink_rate, run.only = blink_rate, -1
    save_best(search)


@kernel
def best_visits(search: Search) -> NDArray[np.int64]:
    """Rows of the job, slot and way of each visit of the best plan."""
    rules, links = search.rules[0], search.best_links
    visits, count = np.empty((3, rules.jobs), np.int64), 0
    for head in range(rules.jobs, rules.links, 2):
        link = links[head].next
        while link < rules.jobs:
            visits[0, count], visits[1, count], visits[2, count] = link, links[link].slot, links[link].way
            count, link = count + 1, links[link].next
    return visits[:, :count]
