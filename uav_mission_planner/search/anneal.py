"""The annealing loop.

Plans are accepted on a smooth energy: for the makespan, a soft maximum of the vehicles' finishing times, so that
shortening any long route counts. The best plan is kept on the true objective.
"""

import math

from uav_mission_planner.compiled import inner, kernel
from uav_mission_planner.search.exchange import exchange
from uav_mission_planner.search.problem import MAKESPAN
from uav_mission_planner.search.recreate import recreate, schedule_touched
from uav_mission_planner.search.ruin import ruin
from uav_mission_planner.search.schedule import time_for_worth
from uav_mission_planner.search.state import UNSERVED, Search, below, commit, exponential, roll_back, uniform
from uav_mission_planner.search.ways import draw_ways, improve_touched_ways

TIMING_SAMPLES = 12
SCORE_TOLERANCE = 1e-9  # relative


@inner
def measure(search: Search) -> tuple[float, float, float, float]:
    """The worth, makespan and total time of the present plan, and its energy but for the worth."""
    rules, smoothing = search.rules[0], search.run[0].smoothing
    worth = makespan = total = spread = 0.0
    for index in range(rules.vehicles):
        flight = search.flights[index]
        worth, makespan, total = worth + flight.worth, max(makespan, flight.finish), total + flight.busy
    if rules.objective != MAKESPAN:
        return worth, makespan, total, total
    for index in range(rules.vehicles):
        spread += math.exp(max((search.flights[index].finish - makespan) / smoothing, -30.0))
    share = search.run[0].total_share
    return (
        worth,
        makespan,
        total,
        (1 - share) * rules.vehicles * (makespan + smoothing * math.log(spread)) + share * total,
    )


@inner
def _mean_finish(search: Search) -> float:
    total = 0.0
    for index in range(search.rules[0].vehicles):
        total += max(search.flights[index].finish, search.vehicles[index].ready)
    return float(total / search.rules[0].vehicles)


@inner
def _beats_best(search: Search, worth: float, makespan: float, total: float) -> bool:
    run = search.run[0]
    value = makespan if search.rules[0].objective == MAKESPAN else total
    for mine, best in ((-worth, run.best_loss), (value, run.best_value), (total, run.best_total)):
        if abs(mine - best) > SCORE_TOLERANCE * (abs(mine) + run.scale * 1e-3):
            if mine < best:
                run.best_loss, run.best_value, run.best_total = -worth, value, total
            return bool(mine < best)
    return False


@inner
def save_best(search: Search) -> None:
    """Copy the last committed plan if it is the best. This is put off until that plan is about to be lost."""
    run = search.run[0]
    if run.at_best:
        for link in range(search.rules[0].links):
            search.best_links[link] = search.links[link]
        for entry in range(run.touched_links):
            search.best_links[search.journal[entry].link] = search.saved_links[entry]
        run.at_best = False


@inner
def settle(search: Search) -> bool:
    """Schedule what the present change has touched. False if it breaks a limit."""
    if not schedule_touched(search):
        return False
    for entry in range(search.run[0].touched_vehicles if search.rules[0].varying else 0):
        time_for_worth(search, search.journal[entry].vehicle, TIMING_SAMPLES * (1 + 30 * search.rules[0].exact))
    return True


@inner
def accept(search: Search) -> None:
    worth, makespan, total, _ = measure(search)
    if _beats_best(search, worth, makespan, total):
        search.run[0].at_best = True
    else:
        save_best(search)
    commit(search)


@inner
def _change(search: Search) -> bool:
    """Make a candidate plan. False if nothing came of it."""
    rules, run = search.rules[0], search.run[0]
    seed = below(search, rules.jobs)
    if run.rewire_rate and search.links[seed].slot != UNSERVED and uniform(search) < run.rewire_rate:
        draw_ways(search, seed)
        return True
    if uniform(search) < run.exchange_rate:
        seed = exchange(search)
        if seed < 0 or uniform(search) < 0.3:
            return seed >= 0
    if uniform(search) < run.scatter_rate:
        ruin(search, below(search, rules.jobs))
    ruin(search, seed)
    recreate(search, seed)
    return True


@kernel
def anneal(search: Search, iterations: int) -> None:
    rules, run = search.rules[0], search.run[0]
    worth, makespan, _, energy = measure(search)
    for _ in range(iterations):
        lead = makespan - _mean_finish(search)
        run.reach = makespan - lead * run.reach_pull * uniform(search) + run.reach_noise * (uniform(search) - 0.5)
        run.detour_weight = run.most_detour_weight * max(uniform(search) ** 2, 0.02)
        allowed = energy + run.temperature * exponential(search)
        feasible = _change(search) and settle(search)
        for polished in range(2 if feasible else 0):
            new_worth, new_makespan, _, new_energy = measure(search)
            gained = new_worth - worth if abs(new_worth - worth) > SCORE_TOLERANCE * abs(worth) else 0.0
            excess = new_energy - rules.worth_weight * gained - allowed
            if gained > 0 and -new_worth < run.best_loss * (1 + SCORE_TOLERANCE):
                excess = min(excess, 0.0)  # worth comes first, whatever the energy makes of it
            if polished or rules.straight or excess > run.polish_margin or (run.rewire_rate and excess <= 0):
                break
            improve_touched_ways(search)
            if not settle(search):
                feasible = False
                break
        if feasible and excess <= 0:
            accept(search)
            worth, makespan, energy = new_worth, new_makespan, new_energy
        else:
            roll_back(search)
    save_best(search)
