"""The best ways for a fixed order: a shortest path through layers, one layer a stop.

The path is found on the cache's bounds; its unpriced legs are priced, and it is found again until it has none.
"""

import math

import numpy as np

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.blocks import fill_row, least_cost
from uav_mission_planner.search.lanes import LANES, min_plus
from uav_mission_planner.search.leg_cache import block_of, make_room, priced_cell
from uav_mission_planner.search.links import connect, is_job
from uav_mission_planner.search.sites import site_of
from uav_mission_planner.search.state import MAX_WINDOW, Search, below, touch_link, uniform

GAIN_TOLERANCE = 1e-6  # relative; below it float32 cannot tell two paths apart


@inlined
def add_layer(search: Search, count: int, link: int) -> int:
    layer = search.layers[count]
    layer.link, layer.stop, layer.way = link, search.links[link].stop, search.links[link].way
    return count + 1


@inlined
def _cheapest_way(search: Search, index: int) -> float:
    """Choose the way of a layer, given that of the next. Returns the cost from the first layer to the next."""
    layer, width = search.layers[index], search.rules[0].width
    column, least, best = layer.block + search.layers[index + 1].way, np.float32(math.inf), layer.way
    for entry in range(layer.live):
        way = search.live_ways[index * width + entry]
        cost = search.labels[index * width + way] + abs(search.cache[column + way * width])
        if cost < least:
            least, best = cost, way
    layer.way = best
    return float(least)


@inlined
def _list_live_ways(search: Search, index: int, cutoff: float) -> None:
    """Those of a layer that may yet be on a path below the cutoff, and that are within the beam."""
    layer, first, least = search.layers[index], index * search.rules[0].width, np.float32(math.inf)
    for way in range(layer.ways):
        least = min(least, search.labels[first + way])
    limit, live = min(cutoff - layer.rest, least + search.rules[0].beam), 0
    for way in range(layer.ways):
        search.live_ways[first + live] = way
        live += search.labels[first + way] <= limit
    layer.live = live


@inner
def choose_ways(search: Search, profile: int, count: int, cutoff: float) -> float:
    """Set the ways of all layers but the first and last, and return the cost; infinite if not below `cutoff`."""
    layers, width, rest = search.layers, search.rules[0].width, 0.0
    make_room(search)
    for index in range(count - 2, -1, -1):
        layer = layers[index]
        layer.ways = site_of(search, profile, layer.stop).ways
        layer.block = block_of(search, profile, layer.stop, layers[index + 1].stop)
        layer.rest = rest = rest + least_cost(search, layer.block)
    layers[0].live, search.live_ways[0], search.labels[layers[0].way] = rest < cutoff, layers[0].way, 0.0
    stale = 0
    while stale < count:
        for index in range(stale, count - 1):
            layer, first = layers[index], index * width
            if index:
                _list_live_ways(search, index, cutoff)
            if layer.live == 0:
                return math.inf
            for entry in range(first, first + layer.live):
                fill_row(search, layer.block, profile, (layer.stop, layers[index + 1].stop), search.live_ways[entry])
            for lane in range(0, layers[index + 1].ways if index < count - 2 else 0, LANES):
                min_plus(search.labels, search.live_ways, first, layer.live, search.cache, layer.block, width, lane)
        cost = _cheapest_way(search, count - 2)
        if cost >= cutoff:
            return math.inf
        for index in range(count - 3, 0, -1):
            _cheapest_way(search, index)
        stale = count
        for index in range(count - 2, -1, -1):
            layer, following = layers[index], layers[index + 1]
            if search.cache[layer.block + layer.way * width + following.way] < 0:
                priced_cell(search, layer.block, profile, (layer.stop, following.stop), (layer.way, following.way))
                stale = index
    return cost


@inner
def adopt_ways(search: Search, count: int) -> None:
    """Link the layers' stops in order, on the ways chosen."""
    for index in range(1, count):
        link = search.layers[index].link
        touch_link(search, link)
        search.links[link].way = search.layers[index].way
        connect(search, search.layers[index - 1].link, link)


@inner
def improve_ways(search: Search, first: int, jobs: int) -> int:
    """Choose anew the ways of up to so many jobs after a link. Returns the link after them."""
    links = search.links
    count, link, cost = add_layer(search, 0, first), links[first].next, links[first].cost
    while is_job(search, link) and count <= min(jobs, MAX_WINDOW - 2):
        count, cost, link = add_layer(search, count, link), cost + links[link].cost, links[link].next
    count = add_layer(search, count, link)
    profile = search.routes[links[first].slot].profile
    if count > 2 and choose_ways(search, profile, count, cost * (1 - GAIN_TOLERANCE)) < math.inf:
        adopt_ways(search, count)
    return int(link)


@inner
def step_back(search: Search, link: int, steps: int) -> int:
    """The link so many before, or the head of the route."""
    for _ in range(steps):
        if is_job(search, link):
            link = search.links[link].previous
    return link


@inner
def improve_touched_ways(search: Search) -> None:
    """Choose anew the ways of every stretch that the present change has touched."""
    run, links = search.run[0], search.links
    for entry in range(run.touched_links):
        link = search.journal[entry].link
        if not is_job(search, link) or links[link].slot < 0 or search.marks[link].polished == run.stamp:
            continue
        while is_job(search, link) and links[link].stamp == run.stamp and search.marks[link].polished != run.stamp:
            link = links[link].previous
        first, jobs, link = link, 0, links[link].next
        while is_job(search, link) and links[link].stamp == run.stamp and jobs < MAX_WINDOW - 2:
            search.marks[link].polished = run.stamp
            jobs, link = jobs + 1, links[link].next
        improve_ways(search, first, jobs)


@inner
def draw_ways(search: Search, job: int) -> None:
    """Give a job a way at random, and at times the next one too. Where efficacy varies, a slower way may earn more."""
    links = search.links
    count, link = add_layer(search, 0 * job, links[job].previous), job
    while is_job(search, link) and (link == job or uniform(search) < 0.5) and count < MAX_WINDOW - 1:
        count = add_layer(search, count, link)
        search.layers[count - 1].way = below(search, site_of(search, search.routes[links[job].slot].profile, link).ways)
        link = links[link].next
    adopt_ways(search, add_layer(search, count, link))
