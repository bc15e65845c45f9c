"""Runs a method by its name. Its kernels are imported only then."""

import importlib
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from uav_mission_planner.errors import InputError
from uav_mission_planner.methods.catalogue import METHODS, PATHS
from uav_mission_planner.methods.loop import Request
from uav_mission_planner.methods.parameters import read_options
from uav_mission_planner.methods.rehearsals import rehearsal_for
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.stop import Budget, Progress, Stop

DEFAULT = "default"


def check_solver(name: str, options: Mapping[str, Any], mission: Mission | None = None) -> dict[str, Any]:
    """The value of each of a solver's parameters.

    Raises InputError for an unknown name, a bad option, or a feature of the mission that the method cannot model.
    """
    owner = f"solver {name!r}"
    if name == DEFAULT:
        return read_options(owner, (), options)
    if name in PATHS:
        raise InputError(f"{name!r} only finds paths: choose the solver aga or rescue-ga, with the option paths={name}")
    if name not in METHODS:
        raise InputError(f"there is no {owner}; there are {', '.join((DEFAULT, *METHODS))}")
    values = read_options(owner, METHODS[name].parameters, options)
    if mission and (found := [feature for check in METHODS[name].obstacles if (feature := check(mission))]):
        raise InputError(f"{owner} cannot model {'; '.join(found)}")
    return values


@cache
def load_method(name: str) -> None:
    """Load, or the first time compile, a solver's own kernels, so that its time limit is spent on the search."""
    check_solver(name, {})
    if name != DEFAULT:
        mission, variants = rehearsal_for(METHODS[name])
        for options in variants:
            run_method(name, mission, Budget(Stop(iterations=1)), 0, options)


def run_method(
    name: str,
    mission: Mission,
    budget: Budget,
    seed: int,
    options: Mapping[str, Any],
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """A plan that is yet to be separated and verified. Every vehicle of the mission must be able to fly."""
    values = check_solver(name, options, mission)
    module = importlib.import_module(f"{__package__}.{METHODS[name].module}")
    solve: Callable[[Request], Plan] = getattr(module, name.replace("-", "_"))
    return solve(Request(name, mission, values, budget, np.random.default_rng(seed % 2**64), progress))
