"""How the planning time is divided among fields and stages."""

from uav_mission_planner.model.stop import Budget


def share_of(budget: Budget, share: float) -> Budget:
    """A budget that starts now and has a share of the time left. It ignores iterations, which count the search's."""
    stage = budget.keep_back(0)
    stage.time_limit, stage.iterations = stage.time_limit * share, 1  # with neither limit, it would last 2 s
    return stage
