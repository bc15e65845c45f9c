"""One thread's arrays, and the operations that Python runs on them."""

import math
import weakref
from collections import deque
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.search import load, state
from uav_mission_planner.search.anneal import anneal
from uav_mission_planner.search.blocks import HEADER
from uav_mission_planner.search.lanes import LANES
from uav_mission_planner.search.pairs import rearrange_pair
from uav_mission_planner.search.passes import Passes
from uav_mission_planner.search.problem import WAY, Problem, Solution
from uav_mission_planner.search.state import Search
from uav_mission_planner.search.table import Table

CACHE_CELLS = 2**24  # 64 MB a thread, touched only as it fills
MAX_CACHE_SLOTS = 2**19

_entry_points: dict[Any, Any] = {}
_spare_cells: deque[NDArray[np.float32]] = deque(maxlen=8)


class Workspace:
    def __init__(self, problem: Problem, neighbours: NDArray[np.int64], most_passes: int, seed: int) -> None:
        self.problem = problem
        jobs, targets = len(problem.jobs), problem.targets
        links = jobs + 2 * len(problem.slots)
        self._job_ways = int(problem.sites["ways"].max())
        widest = _whole_lanes(max(most_passes, self._job_ways))
        self._sites = problem.sites.copy()
        self._sites["first_way"][:, :targets] = np.arange(targets) * most_passes
        self._sites["first_way"][:, targets:] += targets * most_passes
        ways = np.zeros(targets * most_passes + len(problem.ways), WAY)
        ways[targets * most_passes :] = problem.ways
        self._target_ways = ways[: targets * most_passes].reshape(targets, most_passes)
        self._passes: Passes = np.zeros((targets, 1, 3))
        self._has_choice = (problem.profiles["tightest"][:, None] > 0) | (problem.jobs["radius"][:targets] > 0)

        self.search = Search(
            rules=Table.zeros(1, state.RULES),
            run=Table.zeros(1, state.RUN),
            jobs=Table(problem.jobs),
            windows=Table(problem.windows),
            knots=Table(problem.knots),
            sites=Table(self._sites.reshape(-1)),
            ways=Table(ways),
            profiles=Table(problem.profiles),
            vehicles=Table(problem.vehicles),
            slots=Table(problem.slots),
            neighbours=Table(neighbours.reshape(-1)),
            links=Table.zeros(links, state.LINK),
            marks=Table.zeros(links, state.MARK),
            routes=Table.zeros(len(problem.slots), state.ROUTE),
            flights=Table.zeros(len(problem.vehicles), state.FLIGHT),
            unserved=Table.zeros(jobs, np.int64),
            best_links=Table.zeros(links, state.LINK),
            journal=Table.zeros(links, state.JOURNAL),
            saved_links=Table.zeros(links, state.LINK),
            saved_routes=Table.zeros(len(problem.slots), state.ROUTE),
            saved_flights=Table.zeros(len(problem.vehicles), state.FLIGHT),
            cache_index=Table.zeros(MAX_CACHE_SLOTS, state.CACHE_SLOT),
            cache=Table(_borrow_cells(self)),
            pending=Table.zeros(2 * jobs, np.int64),
            gaps=Table.zeros(jobs, np.int64),
            keys=Table.zeros(2 * max(jobs, widest), np.float64),
            shortlist=Table.zeros(state.MAX_SHORTLIST, state.CANDIDATE),
            layers=Table.zeros(state.MAX_WINDOW, state.LAYER),
            labels=Table.zeros(state.MAX_WINDOW * widest, np.float32),
            live_ways=Table.zeros(state.MAX_WINDOW * widest, np.int64),
        )
        self.rules, self.run = self.search.rules[0], self.search.run[0]
        self.run["random"], self.run["stamp"], self.run["only"] = seed, 1, -1
        self._set_rules(links, neighbours.shape[1])

    def _set_rules(self, links: int, neighbours: int) -> None:
        problem, rules = self.problem, self.rules
        rules["objective"], rules["jobs"], rules["links"] = problem.objective, len(problem.jobs), links
        rules["stops"], rules["vehicles"] = problem.sites.shape[1], len(problem.vehicles)
        rules["neighbours"], rules["targets"] = neighbours, problem.targets
        rules["varying"] = len(problem.knots) > 0
        windowed = problem.windows["opens"].any() or np.isfinite(problem.windows["closes"]).any()
        rules["timed"] = windowed or rules["varying"]
        rules["horizon"] = problem.knots["time"].max(initial=0.0)
        rules["penalised"] = any(pricer.penalised for pricer in problem.pricers)
        rules["grouped"] = (problem.jobs["parts"] > 1).any()

    def use_passes(
        self, passes: Passes, *, straight: bool = False, one_order: bool = False, beam: float = math.inf
    ) -> None:
        """Replace the ways of the targets. `straight` plans on straight lines; `one_order` needs only a small cache.

        A finite `beam`, in seconds, trades exactness for speed: legs are estimated, and unlikely ways are not followed.
        """
        self._passes, count, targets = passes, passes.shape[1], self.problem.targets
        ways = self._target_ways[:, :count]
        for index, name in enumerate(("x", "y", "course")):
            ways[f"entry_{name}"] = ways[f"exit_{name}"] = passes[..., index]
        able = self.problem.sites["ways"][:, :targets]
        self._sites["ways"][:, :targets] = able * np.where(self._has_choice, count, 1)

        rules, width = self.rules, _whole_lanes(max(count, self._job_ways))
        rules["straight"], rules["width"] = straight, width
        rules["beam"], rules["estimated"] = beam, beam < math.inf
        rules["block_size"] = width * (HEADER + width * (2 if rules["penalised"] else 1))
        pairs = 0 if straight else rules["links"] * (2 if one_order else 200)
        blocks = min(pairs + 4 * state.MAX_WINDOW, CACHE_CELLS // rules["block_size"])
        self.run["cache_slots"] = slots = min(2 ** int(math.log2(2 * blocks)), MAX_CACHE_SLOTS)
        self.run["cached_blocks"] = 0
        self.search.cache_index.array["key"][:slots] = -1

    def load(self, solution: Solution) -> None:
        """Continue from a solution, whose passes must be way 0 of those in use."""
        self._call(load.load, solution.jobs, solution.slots, solution.ways)

    def fill(self, jobs: NDArray[np.int64], vehicles: NDArray[np.int64]) -> None:
        self._call(load.fill, jobs, vehicles)

    def anneal(self, iterations: int) -> None:
        self._call(anneal, iterations)

    def rearrange_pair(self, job: int) -> bool:
        return bool(self._call(rearrange_pair, job))

    def _call(self, kernel: Any, *arguments: Any) -> Any:
        """The types never change, and numba takes longer to work them out than a slice of the search takes."""
        if kernel not in _entry_points:
            _entry_points[kernel] = kernel.compile(tuple(map(numba.typeof, (self.search, *arguments))))
        return _entry_points[kernel](self.search, *arguments)

    def best(self) -> Solution:
        jobs, slots, ways = self._call(load.best_visits)
        is_target = jobs < self.problem.targets
        passes = self._passes[:, 0].copy()
        passes[jobs[is_target]] = self._passes[jobs[is_target], ways[is_target]]
        score = float(self.run["best_loss"]), float(self.run["best_value"]), float(self.run["best_total"])
        return Solution(jobs.copy(), slots.copy(), np.where(is_target, 0, ways), passes, score)


def _borrow_cells(owner: object) -> NDArray[np.float32]:
    """Memory for a leg cache, aligned to the processor's lines. It is reused: touching it first can halve a replan."""
    try:
        cells = _spare_cells.pop()
    except IndexError:
        cells = np.zeros(CACHE_CELLS + 2 * LANES, np.float32)
    weakref.finalize(owner, _spare_cells.append, cells)
    return cells[-cells.ctypes.data // cells.itemsize % (2 * LANES) :]


def _whole_lanes(count: int) -> int:
    return LANES * math.ceil(count / LANES)
