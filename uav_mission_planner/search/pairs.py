"""Where efficacy varies, the quickest ways and order are not always worth most. So these are tried one by one."""

from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.search.anneal import accept, measure, save_best, settle
from uav_mission_planner.search.links import connect, is_job
from uav_mission_planner.search.sites import site_of
from uav_mission_planner.search.state import UNSERVED, Search, roll_back, touch_link

LEAST_GAIN = 1e-8  # relative


@inner
def _fly_pair(search: Search, ends: tuple[int, int], jobs: tuple[int, int], ways: tuple[int, int]) -> bool:
    """Put two jobs, or one given twice, between two links. False if that breaks a limit."""
    before = ends[0]
    for index in range(1 + (jobs[0] != jobs[1])):
        touch_link(search, jobs[index])
        search.links[jobs[index]].way = ways[index]
        connect(search, before, jobs[index])
        before = jobs[index]
    connect(search, before, ends[1])
    return settle(search)


@kernel
def rearrange_pair(search: Search, job: int) -> bool:
    """Fly a served job and the next in the order and the ways that earn most. False if they already are."""
    links = search.links
    if links[job].slot == UNSERVED:
        return False
    profile = search.routes[links[job].slot].profile
    other = links[job].next if is_job(search, links[job].next) else job
    ends, most = (links[job].previous, links[other].next), measure(search)[0] * (1 + LEAST_GAIN)
    best_jobs, best_ways = (job, other), (-1, -1)
    for swapped in range(1 + (other != job)):
        jobs = (other, job) if swapped else (job, other)
        for first in range(site_of(search, profile, jobs[0]).ways):
            for second in range(site_of(search, profile, jobs[1]).ways if other != job else 1):
                if _fly_pair(search, ends, jobs, (first, second)) and measure(search)[0] > most:
                    most, best_jobs, best_ways = measure(search)[0], jobs, (first, second)
                roll_back(search)
    if best_ways[0] < 0:
        return False
    _fly_pair(search, ends, best_jobs, best_ways)
    accept(search)
    save_best(search)
    return True
