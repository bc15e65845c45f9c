"""How the planning time is divided among fields and stages."""

from uav_mission_planner.model.stop import Budget


def share_of(budget: Budget, share: float) -> Budget:
    """It ignores iterations, which count the search's."""
    return budget.stage(share, iterations=1)
