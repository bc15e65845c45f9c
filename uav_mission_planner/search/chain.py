"""One thread's search, from a first plan to its best: straight lines, then real legs, then finer courses."""

import math
import time
from collections.abc import Callable
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.model.stop import Budget
from uav_mission_planner.search import passes, tuning
from uav_mission_planner.search.problem import MAKESPAN, PROFIT, Problem, Solution
from uav_mission_planner.search.sweep import sectors
from uav_mission_planner.search.tuning import Tuning
from uav_mission_planner.search.workspace import Workspace

SLICE = 0.003  # seconds between looks at the clock and the cancel check
FIXED_SLICE = 200  # iterations between them where the result must not depend on the clock
FILL_SLICE = 200  # jobs
REFINE_SECONDS = 1.2e-4  # a job; a first guess, replaced by measurement
OUTLINE_SHARE = 0.08  # of the jobs
FINEST_STEP = 0.004  # radians


class Chain:
    def __init__(
        self,
        problem: Problem,
        neighbours: NDArray[np.int64],
        budget: Budget,
        seed: tuple[int, int],
        report: Callable[[], None],
    ) -> None:
        self._problem, self._budget, self._report = problem, budget, report
        self._scale = tuning.typical_leg(problem, neighbours)
        self._tuning = tuning.tuning_for(problem, scale=self._scale)
        self._rng = np.random.default_rng(seed)
        self._courses = self._tuning.courses if problem.continuous else 1
        most_courses = max(self._courses, self._tuning.later_courses)
        self.space = Workspace(problem, neighbours, most_courses, int(self._rng.integers(2**62)))
        self._refine_time = REFINE_SECONDS * len(problem.jobs) * (problem.continuous or len(problem.knots) > 0)
        self._cycle_share = 0.0
        self.iterations = 0

    def run(self, warm: Solution | None) -> Solution:
        """Given time for many cycles, the early ones start afresh and the later ones go on from the best few."""
        problem, nothing = self._problem, np.zeros(0, np.int64)
        blank = Solution(nothing, nothing, nothing, passes.centres(problem))
        start, found = warm or blank, list[Solution]()
        if not problem.straight and self._tuning.straight_share and self._needs_outline(warm):
            settings = self._begin(start, straight=True)
            self._anneal(settings, settings.hot, settings.straight_share)
            start = self.space.best()
        while True:
            settings = self._begin(start, straight=problem.straight)
            until = 1 - min(self._refine_time / self._budget.time_limit, 0.25)
            searched = self._anneal(settings, settings.hot if start is blank else settings.warm, until)
            started = time.perf_counter()
            latest = self._refine(self.space.best())
            latest = self._rearrange(latest) if searched else latest
            self._refine_time = time.perf_counter() - started
            if not found or latest.beats(start):
                found = [one for one in found if one is not start]
                found.insert(sum(not latest.beats(one) for one in found), latest)
                del found[settings.kept :]
            spent, self._courses = self._spent(), max(self._courses, settings.later_courses)
            if not searched or spent + 1.5 * self._refine_time / self._budget.time_limit >= 1:
                return found[0]
            if spent + self._cycle_share < settings.fresh_share:
                start = blank
            else:
                choice = math.ceil(len(found) * (1 - spent) / (1 - settings.fresh_share))
                start = found[self._rng.integers(min(choice, len(found)))]

    def finish(self, solution: Solution) -> tuple[Solution, NDArray[np.float64]]:
        """The solution on exact legs, and the start time of each slot."""
        self.space.rules["exact"] = True
        self.space.use_passes(solution.passes[:, None], straight=self._problem.straight, one_order=True)
        self.space.load(solution)
        return self.space.best(), self.space.search.routes.array["start"].copy()

    def _needs_outline(self, warm: Solution | None) -> bool:
        """Sharing out many jobs anew, as when an aircraft is lost, takes more iterations than real legs allow."""
        if warm is None:
            return True
        missing = len(warm.jobs) < (1 - OUTLINE_SHARE) * len(self._problem.jobs)
        return missing and self._budget.iterations != 0 and self._problem.objective == MAKESPAN

    def _spent(self) -> float:
        return self._budget.fraction(self.iterations)

    def _begin(self, solution: Solution, *, straight: bool) -> Tuning:
        """Load a solution and add what it lacks, even past the time limit. Returns the settings to anneal it with."""
        problem, space = self._problem, self.space
        ways = (
            solution.passes[:, None]
            if straight
            else passes.all_round(problem, solution.passes, self._courses, self._rng)
        )
        space.use_passes(ways, straight=straight, beam=self._tuning.beam)
        tuning.apply_thorough(self._tuning, space, self._scale)
        space.load(solution)
        missing = self._rng.permutation(space.search.unserved.array[: space.run["unserved"]])
        if problem.objective == PROFIT:
            missing = missing[np.argsort(-problem.jobs["worth"][missing], kind="stable")]
        if problem.objective == MAKESPAN and not len(solution.jobs):
            space.fill(missing, sectors(problem, self._rng)[missing])
        for first in range(0, len(missing), FILL_SLICE):
            jobs = missing[first : first + FILL_SLICE]
            space.fill(jobs, np.full(len(jobs), -1))
            if self._spent() >= 1 and space.run["unserved"] > len(missing) - first - FILL_SLICE // 2:
                break  # the fleet is full, and looking further is slow
        return tuning.crowded(self._tuning, problem) if space.run["unserved"] else self._tuning

    def _anneal(self, settings: Tuning, heat: float, until: float) -> bool:
        """One cycle of cooling, over an even share of the budget up to a fraction. False if none was left."""
        counted = self._budget.iterations
        begun, before, size = self._spent(), self.iterations, 8
        length = max(settings.cycle * len(self._problem.jobs) ** 2, settings.shortest_cycle)
        tuning.apply(settings, self.space, self._scale)
        while (spent := self._spent()) < until:
            done = self.iterations - before
            expected = done * (until - begun) / (spent - begun) if done and spent > begun else 0.0
            progress = (spent - begun) / (until - begun) * max(1, int(expected / length))
            if progress >= 1:
                break
            tuning.cool(settings, self.space, self._scale, heat, progress)
            size = size if counted is None else min(FIXED_SLICE, max(counted // 50, 1), counted - self.iterations)
            started = time.perf_counter()
            self.space.anneal(size)
            self.iterations += size
            size = max(1, min(2 * size, math.ceil(size * SLICE / (time.perf_counter() - started))))
            self._report()
        self._cycle_share = spent - begun
        return self.iterations > before

    def _refine(self, solution: Solution) -> Solution:
        """Choose again, and again, among poses ever closer to those in use."""
        if not self._problem.continuous:
            return solution
        discs = self._problem.has_discs
        step = 0.4 if discs else 0.5 * math.tau / self._courses
        is_exact = not self.space.rules["estimated"]
        while step > FINEST_STEP and not self._budget.is_out_of_time:
            self.space.use_passes(passes.close_by(self._problem, solution.passes, step, self._rng), one_order=True)
            self.space.load(solution)
            refined = self.space.best()
            solution, is_exact = solution if is_exact and solution.beats(refined) else refined, True
            step *= 0.9 if discs else 0.6
        return solution

    def _rearrange(self, solution: Solution) -> Solution:
        """Where efficacy varies, try each pair of successive jobs in both orders and on all their ways."""
        if not self.space.rules["varying"]:
            return solution
        self.space.use_passes(solution.passes[:, None])
        self.space.load(solution)
        unchanged = 0
        for job in cycle(solution.jobs.tolist()):
            if unchanged == len(solution.jobs) or self._budget.is_out_of_time:
                break
            unchanged = 0 if self.space.rearrange_pair(job) else unchanged + 1
        rearranged = self.space.best()
        return rearranged if rearranged.beats(solution) else solution
