"""Ruin by removing strings of jobs near a seed (Christiaens and Vanden Berghe 2020)."""

from uav_mission_planner.compiled import inner
from uav_mission_planner.search.links import connect, delist, is_job, remove
from uav_mission_planner.search.state import UNSERVED, Search, add_pending, below, uniform
from uav_mission_planner.search.ways import improve_ways, step_back

SPLIT_RATE = 0.5
SAME_ROUTE_RATE = 0.3  # of taking another string from a route that has lost one
WHOLE_TASK_RATE = 0.1


@inner
def _remove_run(search: Search, link: int, length: int) -> int:
    """Remove up to so many jobs from a link on, and return the link after them."""
    before = search.links[link].previous
    while length > 0 and is_job(search, link):
        delist(search, link)
        add_pending(search, link)
        link, length = search.links[link].next, length - 1
    connect(search, before, link)
    search.gaps[search.run[0].gaps] = before
    search.run[0].gaps += 1
    if not search.rules[0].straight:
        improve_ways(search, step_back(search, before, 1), 2 if is_job(search, before) else 1)
    return link


@inner
def _remove_string(search: Search, job: int, length: int) -> None:
    """Remove a string through a job, at times leaving a stretch in its middle."""
    links, spare = search.links, search.routes[search.links[job].slot].jobs - length
    kept = 0
    if length > 1 and spare > 0 and uniform(search) < SPLIT_RATE:
        kept = 1 + int(min(spare, 3 * length) * uniform(search) ** 2)
    first = last = job
    forwards = below(search, length + kept)
    for step in range(length + kept - 1):
        if is_job(search, links[last].next) and (step < forwards or not is_job(search, links[first].previous)):
            last = links[last].next
        else:
            first = links[first].previous
    leading = 1 + below(search, length - 1) if kept else length
    link = _remove_run(search, first, leading)
    if kept:
        for _ in range(kept):
            link = links[link].next
        _remove_run(search, link, length - leading)


@inner
def withdraw(search: Search, job: int) -> None:
    """Remove every part of a task, and make it pending."""
    for part in range(search.jobs[job].first_part, search.jobs[job].first_part + search.jobs[job].parts):
        if search.links[part].slot != UNSERVED:
            remove(search, part)
            add_pending(search, part)


@inner
def ruin(search: Search, seed: int) -> None:
    """Move strings of jobs to `pending`, noting the gaps that they leave."""
    rules, run, links = search.rules[0], search.run[0], search.links
    longest = max(1.0, min(run.longest_string, (rules.jobs - run.unserved) / rules.vehicles))
    strings = 1 + int(uniform(search) * max(4 * run.mean_removed / (1 + longest) - 1, 1.0))
    if rules.grouped and uniform(search) < WHOLE_TASK_RATE and search.jobs[seed].parts <= 4 * run.mean_removed:
        withdraw(search, seed)
    for rank in range(rules.neighbours):
        job = search.neighbours[seed * rules.neighbours + rank]
        if links[job].slot == UNSERVED:
            continue
        route = search.routes[links[job].slot]
        if route.ruined != run.stamp or uniform(search) < SAME_ROUTE_RATE:
            _remove_string(search, job, 1 + below(search, int(min(route.jobs, longest))))
            route.ruined, strings = run.stamp, strings - 1
            if strings == 0:
                break
