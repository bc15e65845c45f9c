import sys
from types import SimpleNamespace

import pytest

from uav_mission_planner.model.stop import Stop
from uav_mission_planner.planner import plan


@pytest.fixture
def uncompiled(monkeypatch):
    """Runs the methods' operators as plain Python, since most have no entry from Python once compiled."""
    for name, module in list(sys.modules.items()):
        if name.startswith("uav_mission_planner.methods."):
            for key, value in list(vars(module).items()):
                if hasattr(value, "py_func"):
                    monkeypatch.setattr(module, key, value.py_func)


@pytest.fixture
def draws():
    """A generator that yields chosen numbers, to retrace a paper's example. (k, n) draws k of 0 to n - 1."""

    def scripted(*numbers):
        shares = ((one[0] + 0.5) / one[1] if isinstance(one, tuple) else one for one in numbers)
        return SimpleNamespace(random=lambda: next(shares))

    return scripted


@pytest.fixture
def solve():
    """The verified plan of a method that runs its full length, however slow the machine."""

    def run(mission, solver, seed=0, **options):
        return plan(mission, Stop(iterations=10**9), seed=seed, threads=1, solver=solver, options=options)

    return run
