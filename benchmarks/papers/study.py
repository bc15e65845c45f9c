"""Runs one comparison: each method as its paper ran it, then all of them and the default search at equal time.

Time is the process's CPU time, so that other work on the machine favours no one. Every solver gets one thread.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple
from unittest.mock import patch

from uav_mission_planner.methods.registry import check_solver, load_method
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.stop import Budget, Progress, Stop
from uav_mission_planner.planner import plan, warm_up

LEAST_TIME = 0.25  # seconds, of the comparison at equal time
TIE = 1e-6  # relative
ENDLESS = 10**9


class Instance(NamedTuple):
    label: str
    mission: Mission
    options: Mapping[str, Any] = {}  # for each method that has them
    optimum: Callable[[Mission], float] | None = None


@dataclass(frozen=True)
class Study:
    title: str
    instances: Sequence[Instance]
    entrants: Mapping[str, tuple[str, Mapping[str, Any]]]  # by label: solver and options; the paper's own is first
    figure: Callable[[Plan], float]
    seeds: int
    maximises: bool = False
    plotted: tuple[str, ...] = ()  # the label of an instance, then those of entrants


@dataclass
class Result:
    instance: Instance
    optimum: float | None
    means: dict[str, float] = field(default_factory=dict)  # with the paper's parameters
    traces: dict[str, list[list[Progress]]] = field(default_factory=dict)  # by entrant and seed
    seconds: float = LEAST_TIME  # or the longest that a method took
    rival: tuple[str, float] = ("", 0.0)  # the best method in that time
    default: float = 0.0


def gain(study: Study, figure: float, other: float) -> float:
    """The share by which a figure is better than another."""
    return (figure - other if study.maximises else other - figure) / abs(other)


@patch("uav_mission_planner.planner.Budget", partial(Budget, clock=time.process_time))
def measure(study: Study, instance: Instance, seeds: int) -> Result:
    mission = instance.mission
    result, settings = Result(instance, instance.optimum(mission) if instance.optimum else None), {}
    warm_up(mission)
    for label, (solver, own) in study.entrants.items():
        known = check_solver(solver, {})
        options = {key: value for key, value in {**instance.options, **own}.items() if key in known}
        settings[label] = solver, options | ({"runs": ENDLESS} if "runs" in known else {})
        load_method(solver)
        result.traces[label] = [[] for _ in range(seeds if "runs" in known else 1)]
        plans = [
            plan(mission, Stop(iterations=ENDLESS), seed=seed, solver=solver, options=options, progress=trace.append)
            for seed, trace in enumerate(result.traces[label])
        ]
        result.means[label] = fmean(map(study.figure, plans))
        result.seconds = max(result.seconds, min(one.solve_time for one in plans))

    def at_equal_time(solver: str, options: Mapping[str, Any]) -> float:
        return study.figure(plan(mission, Stop(result.seconds), threads=1, solver=solver, options=options))

    rivals = [(label, at_equal_time(*setting)) for label, setting in settings.items()]
    result.rival = (max if study.maximises else min)(rivals, key=lambda rival: rival[1])
    result.default = at_equal_time("default", {})
    return result
