"""What a plan sprays, measured on its own segments."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from uav_mission_planner.coverage.crop import crop_of, holes_of
from uav_mission_planner.coverage.lanes import Floats, lengths_of, sprayed_ground, strip_rows
from uav_mission_planner.coverage.progress import sprayed_strips
from uav_mission_planner.coverage.windows import spray_windows
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.spraying import HECTARE, Field, Strip

EDGE_SLACK = 0.01  # metres
TIME_SLACK = 1e-3
SHARE_SLACK = 1e-5


def coverage_report(plan: Plan) -> dict[str, Any]:
    """By the id of each field that is flown. Strips that were sprayed before the plan count too."""
    report = {}
    for parcel, strips in _strips_by_field(plan):
        every = np.vstack((strip_rows(parcel.sprayed), strips))
        wet = sprayed_ground(every[:, :4], every[:, 4], seam=1e-7)
        inside = wet.intersection(parcel.shape).area
        report[parcel.id] = {
            "hectares": round(parcel.hectares, 4),
            "covered": round(inside / parcel.shape.area, 5),
            "outside_m2": round(max(wet.area - inside, 0.0), 1),
            "double_dose_m2": round(max(_area(every) - wet.area, 0.0), 1),
            "litres": round(_area(strips) * (plan.mission.spraying.rate_of(parcel) or 0.0) / HECTARE, 2),
            "lanes": len(strips),
        }
    return report


def coverage_faults(plan: Plan) -> list[str]:
    """Each way in which the plan's spraying breaks the mission."""
    faults = [fault for route in plan.routes for fault in _route_faults(plan, route)]
    for parcel, strips in _strips_by_field(plan):
        faults += [f"field {parcel.id!r} {fault}" for fault in _field_faults(plan.mission, parcel, strips)]
    return faults


def _area(strips: Floats) -> float:
    return float(lengths_of(strips) @ strips[:, 4])


def _strips_by_field(plan: Plan) -> list[tuple[Field, Floats]]:
    strips: dict[str, list[Strip]] = defaultdict(list)
    flown = {task for route in plan.routes for task in route.tasks}
    for route in plan.routes:
        for task, sprayed in sprayed_strips(plan, route).items():
            strips[task] += sprayed
    return [(parcel, strip_rows(strips[parcel.id])) for parcel in plan.mission.fields if parcel.id in flown]


def _field_faults(mission: Mission, parcel: Field, strips: Floats) -> Iterator[str]:
    if not len(strips):
        yield "is visited but not sprayed"
        return
    crop, wet = crop_of(mission, parcel), sprayed_ground(strips[:, :4], strips[:, 4])
    if crop.keep_inside:
        if wet.difference(crop.whole.buffer(EDGE_SLACK)).area > EDGE_SLACK:
            yield "is sprayed past its edge or buffer"
    elif (missed := crop.left.difference(wet).area) > crop.tolerance + SHARE_SLACK * crop.whole.area:
        yield f"is only {1 - missed / crop.whole.area:.2%} covered"
    holes = holes_of(parcel.shape).buffer(-EDGE_SLACK)
    if shapely.intersects(holes, shapely.linestrings(strips[:, :4].reshape(-1, 2, 2))).any():
        yield "is sprayed from over a hole"


def _route_faults(plan: Plan, route: Route) -> Iterator[str]:
    mission, name = plan.mission, f"{route.vehicle} sortie {route.sortie}"
    vehicle, fields = mission.vehicle_by_id[route.vehicle], {parcel.id: parcel for parcel in mission.fields}
    visits = [visit for visit in route.visits if visit.task in fields]
    ends = route.start_time + np.cumsum([segment.duration for segment in route.segments])
    for segment, end in zip(route.segments, ends.tolist(), strict=True):
        if segment.spraying and not any(visit.start <= end - segment.duration / 2 <= visit.end for visit in visits):
            yield f"{name} sprays in transit"
        elif segment.spraying and segment.curvature:
            yield f"{name} sprays in a turn"
    litres = 0.0
    for task, strips in sprayed_strips(plan, route).items():
        if parcel := fields.get(task):
            litres += _area(strip_rows(strips)) * (mission.spraying.rate_of(parcel) or 0.0) / HECTARE
            product = mission.spraying.product_of(parcel)
            if product and vehicle.product not in (None, product.id):
                yield f"{name} sprays {task!r} with {vehicle.product!r}, not {product.id!r}"
    if litres > vehicle.usable_tank(route.sortie) * (1 + SHARE_SLACK):
        yield f"{name} sprays {litres:.2f} litres from a tank of {vehicle.usable_tank(route.sortie):.2f}"
    for visit in visits:
        try:
            windows = spray_windows(mission, fields[visit.task])
        except InfeasibleError:
            windows = ()
        if not any(opens - TIME_SLACK <= visit.start and visit.end <= closes + TIME_SLACK for opens, closes in windows):
            yield f"{name} sprays {visit.task!r} outside its windows"
