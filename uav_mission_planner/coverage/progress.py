"""What a plan has sprayed by some time, for resuming from there."""

import math
from collections import defaultdict

from uav_mission_planner.coverage.crews import Fleet
from uav_mission_planner.coverage.crop import Crop, crop_of
from uav_mission_planner.coverage.sweeps import Sweeper
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.track import state_in
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.spraying import Field, Strip


def sprayed_strips(plan: Plan, route: Route, until: float = math.inf) -> dict[str, list[Strip]]:
    """By task, the strips that a route has sprayed by a mission time. A lane in progress is cut there."""
    strips, time, visit = defaultdict(list), route.start_time, 0
    swath = plan.mission.vehicle_by_id[route.vehicle].swath or 0.0
    for segment in route.segments:
        if segment.spraying and time < until and route.visits:
            while visit < len(route.visits) - 1 and route.visits[visit].end < time + segment.duration / 2:
                visit += 1
            end = state_in(segment, plan.mission.wind, min(segment.duration, until - time))
            strips[route.visits[visit].task].append(Strip((segment.x, segment.y), (end.x, end.y), swath))
        time += segment.duration
    return dict(strips)


def is_finished(mission: Mission, parcel: Field) -> bool:
    """Whether the field's sprayed strips cover enough of it, and leave no stretch of lane unflown."""
    return bool(parcel.sprayed) and is_done(Fleet(mission), parcel, crop_of(mission, parcel))


def is_done(fleet: Fleet, parcel: Field, crop: Crop) -> bool:
    """`is_finished`, for a caller that has the fleet and the crop already."""
    enough = crop.left.area <= crop.tolerance
    if not len(crop.strips) or not (enough or crop.keep_inside):
        return False
    try:
        sprayers = [crew.lead for crew in fleet.crews(parcel)]
    except InfeasibleError:
        return enough
    as_before = [sprayer for sprayer in sprayers if len(crop.strips_of(sprayer.swath))]
    return not any(Sweeper(crop, sprayer, None).has_lane_left() for sprayer in as_before or sprayers)
