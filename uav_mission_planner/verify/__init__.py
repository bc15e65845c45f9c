"""The check that every plan passes before it leaves. It reads the segments, and trusts nothing that made them."""

from uav_mission_planner.errors import VerificationError
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.verify.duties import duty_faults
from uav_mission_planner.verify.motion import motion_faults

SHOWN_FAULTS = 5


def faults(plan: Plan) -> list[str]:
    """One line for each way in which a plan cannot be flown, or does not do what it says."""
    mission = plan.mission
    found = [
        f"a route is for the unknown vehicle {r.vehicle!r}"
        for r in plan.routes
        if r.vehicle not in mission.vehicle_by_id
    ]
    found = found or [fault for route in plan.routes for fault in motion_faults(mission, route)]
    if found:
        return found  # the other checks sample the tracks, which must be sound first
    found += duty_faults(plan)
    if mission.airspace.zones or mission.airspace.separation:
        from uav_mission_planner.airspace.faults import airspace_faults  # slow to load

        found += airspace_faults(plan)
    if mission.fields:
        from uav_mission_planner.coverage.report import coverage_faults  # slow to load

        found += coverage_faults(plan)
    return found


def verify(plan: Plan) -> None:
    if found := faults(plan):
        more = f"; and {len(found) - SHOWN_FAULTS} more" if len(found) > SHOWN_FAULTS else ""
        raise VerificationError(f"the plan failed its check: {'; '.join(found[:SHOWN_FAULTS])}{more}")
