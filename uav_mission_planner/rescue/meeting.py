"""How members of a group wait at a point. The search and the routes both follow this rule."""

from uav_mission_planner.compiled import kernel

EARLY_ENOUGH = 1e-5  # seconds


@kernel
def opening_for(arrival: float, meeting: float, opens: float, period: float) -> float:
    """When a member may start. It waits for the last to arrive, unless its shortest orbit would make it the last."""
    return max(opens, meeting) if meeting - arrival >= period else opens


@kernel
def stay_until(arrival: float, opens: float, service: float, period: float) -> tuple[float, float]:
    """The start and end of the service. A fixed wing's wait and its service each last at least one orbit."""
    start = arrival if arrival >= opens - EARLY_ENOUGH else max(opens, arrival + period)
    return start, start + (max(service, period) if service > 0 else 0.0)
