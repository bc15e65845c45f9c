"""The settings of the search, by kind and size of problem. Times are in units of `scale`, a typical leg."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.search.problem import MAKESPAN, PROFIT, Problem
from uav_mission_planner.search.state import MAX_SHORTLIST
from uav_mission_planner.search.workspace import Workspace

NEIGHBOURS = 48
TINY = 12  # jobs; up to here every position is priced and courses are ten degrees apart


@dataclass(frozen=True)
class Tuning:
    hot: float = 0.8  # the temperature at the start of a cycle
    cold: float = 0.04
    warm: float = 0.25  # in place of `hot` when the plan is already good
    cycle: float = 30.0  # iterations in a cycle, for each job squared; more go to further cycles
    straight_share: float = 0.15  # of the budget, spent on straight lines before the real legs
    courses: int = 16

    smoothing: float = 1.0  # of the soft makespan, as a multiple of the temperature
    total_share: float = 0.12  # of the total time in the energy of a makespan
    most_detour_weight: float = 0.3  # of a detour, against the time by which it would pass the makespan
    reach_noise: float = 2.0  # in the makespan that insertions keep under
    reach_pull: float = 0.7  # of that makespan towards the mean route, at most
    offer_rate: float = 3.0
    wait_weight: float = 0.3
    random_offers: float = 6
    greed: float = 0.0
    fresh: float = 0.0
    worth: float = 4.0  # the energy of a job of mean worth, where profit is the objective
    polish_margin: float = 0.5  # a plan this near acceptance has its ways chosen anew

    mean_removed: float = 8.0
    longest_string: float = 10.0
    exchange_rate: float = 0.4
    exchange_margin: float = 0.5  # the mean lengthening that an exchange may cause
    imbalance: float = 3.0  # the most that trading tails may add to the longer route
    blink_rate: float = 0.01  # of overlooking a position
    shake_rate: float = 0.05
    near_positions: int = 10  # served neighbours beside which a job may go; 0 tries every position
    shortlist: int = 4


def tuning_for(problem: Problem) -> Tuning:
    jobs = len(problem.jobs)
    if jobs <= TINY:
        return Tuning(
            hot=2.0,
            shake_rate=0.4,
            blink_rate=0.1,
            courses=36,
            shortlist=12,
            near_positions=0,
            polish_margin=1e3,
            straight_share=0.0,
        )
    return Tuning(courses=48 if problem.has_discs else 16)


def typical_leg(problem: Problem, neighbours: NDArray[np.int64]) -> float:
    """Seconds between near jobs, or in a turn of one radian where that is longer."""
    jobs, speed = problem.jobs, problem.profiles["airspeed"].mean()
    near = neighbours[:, 1:4]
    gaps = np.hypot(jobs["x"][near] - jobs["x"][:, None], jobs["y"][near] - jobs["y"][:, None])
    return float(max(gaps.mean() if gaps.size else 0.0, problem.profiles["tightest"].mean(), 1e-3) / speed)


def cool(tuning: Tuning, space: Workspace, scale: float, heat: float, progress: float) -> None:
    """Set what changes as a cycle goes from 0 to 1."""
    problem, run = space.problem, space.run
    run["temperature"] = temperature = scale * heat * (tuning.cold / heat) ** progress
    run["smoothing"] = temperature * tuning.smoothing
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
    for name in (
        "total_share",
        "most_detour_weight",
        "mean_removed",
        "longest_string",
        "exchange_rate",
        "reach_pull",
        "offer_rate",
        "wait_weight",
        "random_offers",
        "greed",
        "blink_rate",
    ):
        run[name] = getattr(tuning, name)
    for name in ("reach_noise", "polish_margin", "exchange_margin"):
        run[name] = scale * getattr(tuning, name)
    run["imbalance"] = scale * tuning.imbalance if problem.objective == MAKESPAN else np.inf
    run["shake_rate"], run["near_positions"] = tuning.shake_rate, tuning.near_positions
    run["shortlist"], run["thorough"] = tuning.shortlist, False


def apply_thorough(tuning: Tuning, space: Workspace, scale: float) -> None:
    """For placing jobs once and for all: a job is left out only after every position was looked at."""
    apply(tuning, space, scale)
    space.run["thorough"], space.run["detour_weight"] = True, tuning.most_detour_weight
    space.run["shortlist"] = min(2 * tuning.shortlist, MAX_SHORTLIST)
