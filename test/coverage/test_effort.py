import math

from uav_mission_planner.coverage.effort import share_of
from uav_mission_planner.model.stop import Budget, Stop


def test_shares_of_shares_of_an_untimed_budget_never_run_out():
    stage = share_of(share_of(Budget(Stop(iterations=0)), 0.5), 0.5)
    assert (stage.remaining, stage.fraction()) == (math.inf, 0)


def test_a_share_runs_on_its_parents_clock():
    now = [0.0]
    stage = share_of(Budget(Stop(8), clock=lambda: now[0]), 0.25)
    now[0] = 1.0
    assert stage.fraction() == 0.5
