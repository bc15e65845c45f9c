"""What a plan reports about its airspace."""

from typing import Any

import numpy as np

from uav_mission_planner.airspace.traffic import closest_encounter, path_of
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.threats import THREAT_KINDS


def airspace_reports(plan: Plan) -> dict[str, Any]:
    """`separation` if two aircraft are ever up together, and with threats `exposure`, in seconds at full degree."""
    reports: dict[str, Any] = {}
    if closest := closest_encounter(plan):
        reports["separation"] = {"least": closest.distance, "vehicles": list(closest.vehicles), "time": closest.time}
    if plan.mission.airspace.threats:
        from uav_mission_planner.airspace.exposure import threat_table, track_exposure

        threats, total = threat_table(plan.mission.airspace.threats), np.zeros(len(THREAT_KINDS))
        for route in plan.routes:
            if route.segments:
                total += track_exposure(threats, path_of(route.segments, route.start_time, plan.mission.wind))
        reports["exposure"] = dict(zip(THREAT_KINDS, total.tolist(), strict=True))
    return reports
