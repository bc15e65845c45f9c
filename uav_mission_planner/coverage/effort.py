"""How the planning time is divided among fields and stages."""

import math

from uav_mission_planner.model.stop import Budget, Stop


def share_of(budget: Budget, share: float) -> Budget:
    """A budget that starts now and has a share of the time left. It ignores iterations, which count the search's."""
    seconds = max(budget.remaining * share, 1e-9)
    return Budget(Stop(seconds if math.isfinite(seconds) else None, 1, budget.cancelled))
