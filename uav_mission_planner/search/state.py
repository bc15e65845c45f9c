"""All that one thread of the search reads and writes, and the journal that undoes a rejected change.

Routes are doubly linked lists. Link j is job j; the two links after the jobs are the head and tail of slot 0, and so
on. A link's `time` runs from leaving its stop to leaving the next, without waits; its `cost` adds any penalty.
"""

import math
from typing import NamedTuple

import numpy as np

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.problem import record
from uav_mission_planner.search.table import Table

UNSERVED = -1
MAX_WINDOW = 40  # jobs whose ways are chosen together
MAX_SHORTLIST = 32

# `straight`: legs are straight lines between sites. `exact`: legs are priced afresh, in full precision. `timed`: there
# are windows. `varying`: efficacy changes with time, until `horizon`. `grouped`: some task has several parts.
# `worth_weight` is the energy, in seconds, of one unit of worth. `estimated`: estimates stand for legs between targets,
# and a way that is `beam` seconds behind its stop's best is not followed further.
RULES = record(
    "worth_weight horizon beam",
    "objective jobs targets links stops vehicles neighbours width block_size "
    "straight exact estimated timed varying penalised grouped",
)
# Each kind begins with the settings that `tuning` explains. `reach` is the finishing time that insertions keep
# under, `only` the one vehicle that may take a job, and `shaken` puts the next job anywhere.
RUN = record(
    "scale temperature smoothing total_share most_detour_weight reach_noise reach_pull mean_removed longest_string "
    "exchange_rate exchange_margin imbalance blink_rate shake_rate rewire_rate appeal_rate offer_rate polish_margin "
    "scatter_rate reach detour_weight best_loss best_value best_total",
    "near_positions shortlist thorough "
    "random stamp scan listing only shaken pending gaps unserved at_best "
    "touched_links touched_slots touched_vehicles cached_blocks cache_slots",
)
LINK = record("cost time", "next previous slot way stop stamp")
MARK = record("leaves latest", "scanned unserved_at polished abandoned")  # by link, and outside the journal
ROUTE = record("cost time load worth start", "jobs profile stamp ruined")
# `busy` sums the routes that are flown; `used` is one past the last slot with a job; `culprit` is a link to blame.
FLIGHT = record("busy finish worth", "used feasible culprit stamp marked")
JOURNAL = record("", "link slot vehicle")
CANDIDATE = record("score waiting", "after")
# `rest` is the least that the layers after it can cost; `live` counts the ways that are followed.
LAYER = record("rest", "link stop way kept_way block ways live")
CACHE_SLOT = record("", "key block")


class Search(NamedTuple):
    rules: Table
    run: Table

    jobs: Table
    windows: Table
    knots: Table
    sites: Table
    ways: Table
    profiles: Table
    vehicles: Table
    slots: Table
    neighbours: Table

    links: Table
    marks: Table
    routes: Table  # by slot
    flights: Table  # by vehicle
    unserved: Table  # as of the last commit
    best_links: Table

    journal: Table  # what the rows of the three tables below were saved from
    saved_links: Table
    saved_routes: Table
    saved_flights: Table

    cache_index: Table
    cache: Table

    pending: Table  # jobs to insert
    gaps: Table  # links after which jobs were removed
    keys: Table
    shortlist: Table
    layers: Table
    labels: Table  # by layer and way: the cost from the first layer
    live_ways: Table  # by layer


@inlined
def uniform(search: Search) -> float:
    """In [0, 1), by a 64-bit linear congruential step (Knuth's constants)."""
    run = search.run[0]
    state = np.uint64(run.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    run.random = np.int64(state)
    return float(np.int64(state >> np.uint64(11))) * 2.0**-53


@inlined
def below(search: Search, count: int) -> int:
    return int(uniform(search) * count)


@inlined
def exponential(search: Search) -> float:
    return -math.log(1 - uniform(search))


@inlined
def head_of(search: Search, slot: int) -> int:
    """The slot's first link. Its last is the one after."""
    return int(search.rules[0].jobs + 2 * slot)


@inlined
def add_pending(search: Search, job: int) -> None:
    run = search.run[0]
    search.pending[run.pending] = job
    run.pending += 1


@inlined
def touch_link(search: Search, link: int) -> None:
    run = search.run[0]
    if search.links[link].stamp != run.stamp:
        search.saved_links[run.touched_links] = search.links[link]
        search.journal[run.touched_links].link = link
        run.touched_links += 1
        search.links[link].stamp = run.stamp


@inlined
def touch_slot(search: Search, slot: int) -> None:
    run = search.run[0]
    if search.routes[slot].stamp != run.stamp:
        search.saved_routes[run.touched_slots] = search.routes[slot]
        search.journal[run.touched_slots].slot = slot
        run.touched_slots += 1
        search.routes[slot].stamp = run.stamp
        vehicle = search.slots[slot].vehicle
        if search.flights[vehicle].stamp != run.stamp:
            search.saved_flights[run.touched_vehicles] = search.flights[vehicle]
            search.journal[run.touched_vehicles].vehicle = vehicle
            run.touched_vehicles += 1
            search.flights[vehicle].stamp = run.stamp


@inlined
def _begin_change(search: Search) -> None:
    run = search.run[0]
    run.stamp += 1
    run.touched_links = run.touched_slots = run.touched_vehicles = run.pending = run.gaps = 0


@inner
def commit(search: Search) -> None:
    run = search.run[0]
    for entry in range(run.touched_links):
        link = search.journal[entry].link
        was, now = search.saved_links[entry].slot == UNSERVED, search.links[link].slot == UNSERVED
        if now and not was:
            search.unserved[run.unserved], search.marks[link].unserved_at = link, run.unserved
            run.unserved += 1
        elif was and not now:
            run.unserved -= 1
            moved, place = search.unserved[run.unserved], search.marks[link].unserved_at
            search.unserved[place], search.marks[moved].unserved_at = moved, place
    _begin_change(search)


@inner
def roll_back(search: Search) -> None:
    run = search.run[0]
    for entry in range(run.touched_links):
        search.links[search.journal[entry].link] = search.saved_links[entry]
    for entry in range(run.touched_slots):
        search.routes[search.journal[entry].slot] = search.saved_routes[entry]
    for entry in range(run.touched_vehicles):
        search.saved_flights[entry].marked = False
        search.flights[search.journal[entry].vehicle] = search.saved_flights[entry]
    _begin_change(search)
