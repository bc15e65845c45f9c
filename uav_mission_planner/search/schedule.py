"""When a vehicle's sorties start and end, whether they keep every limit, and what they are worth."""

import math
from typing import Any

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.search.leg_cache import can_hold
from uav_mission_planner.search.links import is_job
from uav_mission_planner.search.problem import AIRBORNE, FERRIED, REQUIRED
from uav_mission_planner.search.sites import site_of
from uav_mission_planner.search.state import Search, head_of

TIME_TOLERANCE = 1e-7
LOAD_TOLERANCE = 1e-9
GOLDEN = (math.sqrt(5) - 1) / 2


@inlined
def duration_of(search: Search, profile: int, link: int) -> float:
    site = site_of(search, profile, search.links[link].stop)
    if search.rules[0].straight:
        return float(site.duration + site.least_way)
    return float(site.duration + search.ways[site.first_way + search.links[link].way].duration)


@inlined
def earliest_start(search: Search, job: Any, arrival: float, duration: float, least_wait: float) -> float:
    """Infinite if every window is missed. A fixed wing that waits at all waits a whole orbit."""
    for index in range(job.first_window, job.first_window + job.windows):
        window = search.windows[index]
        start = arrival if arrival >= window.opens - TIME_TOLERANCE else max(window.opens, arrival + least_wait)
        if start + job.contained * duration <= window.closes + TIME_TOLERANCE:
            return float(start)
    return math.inf


@inlined
def latest_start(search: Search, job: Any, end_by: float, duration: float) -> float:
    for index in range(job.first_window + job.windows - 1, job.first_window - 1, -1):
        window = search.windows[index]
        start = min(end_by - duration, window.closes - job.contained * duration)
        if start >= window.opens - 2 * TIME_TOLERANCE:
            return float(start)
    return -math.inf


@inner
def _efficacy_integral(search: Search, job_index: int, time: float) -> float:
    job = search.jobs[job_index]
    low, high = job.first_knot, job.first_knot + job.knots
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if search.knots[middle].time <= time else (low, middle)
    knot, slope = search.knots[low], 0.0
    if knot.time < time and high < job.first_knot + job.knots:
        slope = (search.knots[high].efficacy - knot.efficacy) / (search.knots[high].time - knot.time)
    return float(knot.integral + (time - knot.time) * (knot.efficacy + slope * (time - knot.time) / 2))


@inlined
def is_flown(search: Search, vehicle: Any, slot: int, used: int) -> bool:
    if search.routes[slot].jobs > 0:
        return True
    return bool(slot == vehicle.first_slot and vehicle.first_kind >= (FERRIED if used else AIRBORNE))


@inlined
def open_slots(search: Search, index: int) -> int:
    """How many of a vehicle's slots may take a job: those in use and one more. The first may be flown with none."""
    vehicle = search.vehicles[index]
    return int(min(max(search.flights[index].used, vehicle.first_kind >= FERRIED) + 1, vehicle.slots))


@inner
def _fly(search: Search, slot: int, start: float, may_delay: bool) -> tuple[float, float, int]:
    """Fly a route from a time, noting when each stop is left. Returns its end, its worth and a job that was missed."""
    links, route, link = search.links, search.routes[slot], head_of(search, slot)
    orbit = search.profiles[route.profile].orbit_period
    route.start = search.marks[link].leaves = time = start
    worth = 0.0
    while is_job(search, links[link].next):
        on_ground = may_delay and not is_job(search, link)
        time, link = time + links[link].time, links[link].next
        job, duration = search.jobs[link], duration_of(search, route.profile, link)
        arrival = time - duration
        begins = earliest_start(search, job, arrival, duration, 0.0 if on_ground else orbit)
        if begins == math.inf:
            return math.inf, 0.0, link
        if on_ground:
            route.start += begins - arrival
        elif begins > arrival and not can_hold(search, route.profile, link, links[link].way, begins - arrival):
            return math.inf, 0.0, link
        time = search.marks[link].leaves = begins + duration
        if job.knots and search.rules[0].varying:
            span = max(duration, 1e-3)
            gathered = _efficacy_integral(search, link, begins + span) - _efficacy_integral(search, link, begins)
            worth += job.worth * gathered / span
        else:
            worth += job.worth
    return float(time + links[link].time), worth, -1


@inner
def _latest_launch(search: Search, slot: int, end_by: float) -> float:
    """The latest start that ends a route in time, noting the latest arrival at each stop."""
    links, profile, link = search.links, search.routes[slot].profile, head_of(search, slot) + 1
    time = search.marks[link].latest = end_by
    duration = 0.0
    while True:
        link = links[link].previous
        time -= links[link].time - duration
        if not is_job(search, link):
            return float(time)
        duration = duration_of(search, profile, link)
        time = search.marks[link].latest = latest_start(search, search.jobs[link], time, duration)


@inner
def _fly_sorties(search: Search, index: int, ready: float) -> float:
    """Fly a vehicle's sorties as early as they end, each starting as late as that allows. Returns their worth."""
    vehicle, flight = search.vehicles[index], search.flights[index]
    flight.busy = flight.finish = flight.worth = 0.0
    flight.feasible, time, penalty = True, ready, 0.0
    for slot in range(vehicle.first_slot, vehicle.first_slot + max(flight.used, 1)):
        route, limits = search.routes[slot], search.slots[slot]
        if not is_flown(search, vehicle, slot, flight.used):
            continue
        end, worth, missed = time + route.time, route.worth, -1
        route.start, airborne = time, slot == vehicle.first_slot and vehicle.first_kind == AIRBORNE
        if search.rules[0].timed:
            end, worth, missed = _fly(search, slot, vehicle.ready if airborne else time, not airborne)
            if missed < 0 and not airborne and end - route.start > route.time + TIME_TOLERANCE:
                later = _fly(search, slot, max(time, _latest_launch(search, slot, end)), not airborne)
                end, worth, missed = later if later[0] <= end + 1e-6 else _fly(search, slot, time, not airborne)
        too_long = end - route.start > limits.endurance + TIME_TOLERANCE or end > vehicle.deadline + TIME_TOLERANCE
        too_long = too_long and (route.jobs > 0 or not airborne)  # the way home is flown whatever it takes
        if missed >= 0 or too_long or route.load > limits.tank + LOAD_TOLERANCE:
            blamed = head_of(search, slot if route.jobs else vehicle.first_slot + flight.used - 1)
            flight.feasible, flight.culprit = False, missed if missed >= 0 else blamed
            return -math.inf
        penalty += route.cost - route.time
        flight.busy += end - route.start + route.cost - route.time
        flight.finish, flight.worth, time = end + penalty, flight.worth + worth, max(end + vehicle.ground_time, ready)
    return float(flight.worth)


@inner
def schedule(search: Search, index: int) -> bool:
    """Bring a vehicle's flight up to date with its routes. False if they break a limit."""
    vehicle, flight = search.vehicles[index], search.flights[index]
    flight.used, flight.marked = open_slots(search, index), False
    while flight.used > 0 and search.routes[vehicle.first_slot + flight.used - 1].jobs == 0:
        flight.used -= 1
    _fly_sorties(search, index, vehicle.ready)
    if vehicle.first_kind == REQUIRED and flight.used > 0 and search.routes[vehicle.first_slot].jobs == 0:
        flight.feasible, flight.culprit = False, head_of(search, vehicle.first_slot + flight.used - 1)
    return bool(flight.feasible)


@inner
def mark_slack(search: Search, index: int) -> float:
    """Note the earliest leaving and latest arrival at each of a vehicle's stops. Returns its latest launch."""
    vehicle, flight = search.vehicles[index], search.flights[index]
    slots = range(vehicle.first_slot, vehicle.first_slot + open_slots(search, index))
    time = vehicle.ready
    for slot in slots:
        start = search.routes[slot].start
        end = _fly(search, slot, time, slot != vehicle.first_slot or vehicle.first_kind != AIRBORNE)[0]
        search.routes[slot].start = start
        time = end + vehicle.ground_time if is_flown(search, vehicle, slot, flight.used) else time
    time = vehicle.deadline
    for slot in range(slots.stop - 1, slots.start - 1, -1):
        launch = _latest_launch(search, slot, time)
        time = launch - vehicle.ground_time if is_flown(search, vehicle, slot, flight.used) else time
    flight.marked = True
    return float(time + vehicle.ground_time)


@inner
def time_for_worth(search: Search, index: int, samples: int) -> None:
    """Delay a feasible flight to when its efficacy is highest: a scan, then golden sections round the best."""
    vehicle = search.vehicles[index]
    if search.flights[index].used == 0:
        return
    latest = vehicle.deadline if vehicle.first_kind == AIRBORNE else mark_slack(search, index)
    step = (min(latest, search.rules[0].horizon) - vehicle.ready) / samples
    best_time, best = vehicle.ready, -math.inf
    for sample in range(samples + 1 if step > 0 else 0):
        worth = _fly_sorties(search, index, vehicle.ready + sample * step)
        if worth > best + 1e-12:
            best_time, best = vehicle.ready + sample * step, worth
    low, high = max(best_time - step, vehicle.ready), best_time + step
    for _ in range(min(samples, 40) if step > 0 else 0):
        rightwards = high - best_time > best_time - low
        probe = best_time + (1 - GOLDEN) * ((high if rightwards else low) - best_time)
        worth = _fly_sorties(search, index, probe)
        if worth > best + 1e-12:
            low, high = (best_time, high) if rightwards else (low, best_time)
            best_time, best = probe, worth
        else:
            low, high = (low, probe) if rightwards else (probe, high)
    _fly_sorties(search, index, best_time)
    search.flights[index].marked = False
