"""The settings of the search, by kind and size of problem. Times are in units of `scale`, a typical leg."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.search.problem import MAKESPAN, PROFIT, Problem
from uav_mission_planner.search.state import MAX_SHORTLIST
from uav_mission_planner.search.workspace import Workspace

NEIGHBOURS = 48
TINY = 12  # jobs; up to here every position is priced and courses are ten degrees apart
FEW_DISCS = 40  # jobs; up to here the cache has room for many ways through each disc
BEAM = 3.0  # radians of turn
CLOSE, TIGHT = 2.5, 1.75  # turn radii in a typical leg
MOST_TIGHT = 300  # jobs; more have too few iterations each to do without straight lines
QUENCH = 0.96  # of a cycle; after it routes are only shortened, even where the choice of jobs needed heat
UNSCALED = (
    *("most_detour_weight", "reach_pull", "mean_removed", "longest_string", "near_positions", "shortlist"),
    *("exchange_rate", "scatter_rate", "blink_rate", "shake_rate", "appeal_rate", "offer_rate"),
)


@dataclass(frozen=True)
class Tuning:
    hot: float = 1.5  # the temperature at the start of a cycle
    warm: float = 0.6  # in place of `hot` when the plan is already good
    cold: float = 0.04  # at the end
    cycle: float = 0.7  # iterations in a cycle, for each job squared; more go to further cycles
    shortest_cycle: int = 1000
    fresh_share: float = 0.6  # of the budget, in which cycles start from nothing
    kept: int = 4  # plans from which later cycles start
    straight_share: float = 0.25  # of the budget, spent on straight lines before the real legs
    courses: int = 16
    later_courses: int = 0  # after the first cycle, if more
    beam: float = math.inf  # seconds; see `Workspace.use_passes`

    smoothing: float = 1.0  # of the soft makespan, as a multiple of the temperature
    total_share: float = 0.2  # of the total time in the energy of a makespan, at the start of a cycle
    last_total_share: float = 0.04
    share_power: float = 1.0  # above 1, the share falls early
    most_detour_weight: float = 0.3  # of a detour, against the time by which it would pass `reach`
    reach_noise: float = 2.0  # `reach` is the makespan, give or take half this
    reach_pull: float = 0.7  # and up to this share of the way to the mean route
    worth: float = 10.0  # the energy of a job of mean worth, where profit is the objective
    polish_margin: float = 0.5  # a plan this near acceptance has its ways chosen anew

    mean_removed: float = 8.0
    longest_string: float = 10.0
    exchange_rate: float = 0.4
    exchange_margin: float = 0.5  # the mean lengthening that an exchange may cause
    imbalance: float = 3.0  # the most that trading tails may add to the longer route
    scatter_rate: float = 0.0  # of ruining a second place, so that work can move between far parts of a route
    blink_rate: float = 0.01  # of overlooking a position
    shake_rate: float = 0.05  # of putting the first job anywhere
    appeal_rate: float = 0.5  # of inserting in the order of appeal
    offer_rate: float = 4.0  # an unserved job is offered if it appeals about this many times less than those removed
    near_positions: int = 10  # served neighbours beside which a job may go; 0 tries every position
    shortlist: int = 4  # positions that are priced on real legs


def tuning_for(problem: Problem, scale: float) -> Tuning:
    tuning = Tuning(hot=0.8, warm=0.3, cold=0.06)
    if problem.straight:  # a high share finds the plans in which a short route takes the near jobs off the long ones
        tuning = Tuning(total_share=0.5, last_total_share=0.0, share_power=1.5)
        tuning = replace(tuning, cycle=0.2, warm=0.8)  # many short cycles seldom all end in the same poor layout
    if problem.profiles["estimable"].any() and problem.targets == len(problem.jobs) > TINY:
        tuning = _estimating(tuning, problem, scale)
    if len(problem.jobs) <= TINY:
        tuning = replace(tuning, hot=2.0, shake_rate=0.4, blink_rate=0.1, polish_margin=1e3, straight_share=0.0)
        tuning = replace(tuning, courses=36, shortlist=12, near_positions=0)
    if problem.has_discs:
        tuning = replace(tuning, courses=96 if len(problem.jobs) <= FEW_DISCS else 32, shortest_cycle=400)
    return tuning


def _estimating(tuning: Tuning, problem: Problem, scale: float) -> Tuning:
    """Among close targets, straight lines say little, and a few degrees decide whether a leg needs a loop."""
    profiles = problem.profiles[problem.profiles["estimable"] > 0]
    turn = float((profiles["tightest"] / profiles["airspeed"]).max())
    across = 2 * float(problem.jobs["radius"].max() / problem.profiles["airspeed"].min())  # a far side is no loss
    tuning = replace(tuning, beam=BEAM * turn + across)
    if scale > CLOSE * turn or problem.has_discs:
        return tuning
    tuning = replace(tuning, courses=24, warm=0.4, smoothing=2.0, longest_string=7.0, near_positions=14)
    if scale > TIGHT * turn or len(problem.jobs) > MOST_TIGHT:
        return tuning
    tuning = replace(tuning, later_courses=32, straight_share=0.0, hot=1.3, warm=0.9, cold=0.12, cycle=3.0)
    return replace(tuning, shortlist=6, exchange_margin=1.5, imbalance=6.0)


def crowded(tuning: Tuning, problem: Problem) -> Tuning:
    """For when the fleet cannot serve every job."""
    if problem.objective != PROFIT:
        return tuning
    tuning = replace(tuning, hot=6.0, warm=3.5, cold=1.0, shake_rate=0.4, exchange_rate=0.15)
    tuning = replace(tuning, offer_rate=6.0, appeal_rate=0.7, blink_rate=0.04, cycle=0.3, fresh_share=0.4)
    return replace(tuning, scatter_rate=0.5, mean_removed=6.0)


def typical_leg(problem: Problem, neighbours: NDArray[np.int64]) -> float:
    """Seconds between near jobs, or in a turn of one radian where that is longer."""
    jobs, speed = problem.jobs, problem.profiles["airspeed"].mean()
    near = neighbours[:, 1:4]
    gaps = np.hypot(jobs["x"][near] - jobs["x"][:, None], jobs["y"][near] - jobs["y"][:, None])
    return float(max(gaps.mean() if gaps.size else 0.0, problem.profiles["tightest"].mean(), 1e-3) / speed)


def cool(tuning: Tuning, space: Workspace, scale: float, heat: float, progress: float) -> None:
    """Set what changes as a cycle goes from 0 to 1."""
    problem, run = space.problem, space.run
    cooled = heat * (tuning.cold / heat) ** progress if progress < QUENCH else min(tuning.cold, Tuning.cold)
    run["temperature"] = temperature = scale * cooled
    run["smoothing"] = temperature * tuning.smoothing
    left = (1 - progress) ** tuning.share_power
    run["total_share"] = tuning.last_total_share + (tuning.total_share - tuning.last_total_share) * left
    worth = tuning.worth if problem.objective == PROFIT else 1e7
    if len(problem.knots) and not space.rules["straight"]:
        # Efficacy differs between plans by far less than a job is worth, so late in a cycle it is all that counts.
        worth *= 1e4 ** max(2 * progress - 1, 0)
        run["rewire_rate"] = 0.6 if progress > 0.6 else 0.0
    space.rules["worth_weight"] = scale * worth / problem.mean_worth


def apply(tuning: Tuning, space: Workspace, scale: float) -> None:
    problem, run = space.problem, space.run
    run["scale"] = scale
    cool(tuning, space, scale, tuning.cold, 0.0)
    for name in UNSCALED:
        run[name] = getattr(tuning, name)
    for name in ("reach_noise", "polish_margin", "exchange_margin"):
        run[name] = scale * getattr(tuning, name)
    run["imbalance"] = scale * tuning.imbalance if problem.objective == MAKESPAN else np.inf
    run["thorough"] = False


def apply_thorough(tuning: Tuning, space: Workspace, scale: float) -> None:
    """For placing jobs once and for all: a job is left out only after every position was looked at."""
    apply(tuning, space, scale)
    space.run["thorough"], space.run["detour_weight"] = True, tuning.most_detour_weight
    space.run["shortlist"] = min(2 * tuning.shortlist, MAX_SHORTLIST)
