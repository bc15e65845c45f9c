"""Fields as the jobs that the search allocates."""

import math

from uav_mission_planner.coverage.crews import Fleet
from uav_mission_planner.coverage.crop import Crop, crop_of
from uav_mission_planner.coverage.efficacy import HORIZON, efficacy_table
from uav_mission_planner.coverage.effort import share_of
from uav_mission_planner.coverage.progress import is_done
from uav_mission_planner.coverage.sharing import FieldWork
from uav_mission_planner.coverage.windows import overlap, spray_windows
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.model.checks import Window
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Unassigned
from uav_mission_planner.model.spraying import Field, Series
from uav_mission_planner.model.stop import Budget

TIME_SHARE = 0.45  # of the planning time
LONE_TIME_SHARE = 0.8  # where one vehicle has one field, and there is little to allocate
CANCEL_GRACE = 0.5  # seconds for which fields still get their quickest layout
MAX_LINES = 10_000  # swaths across one field
MAX_CROSSINGS = 200_000  # swaths along all its edges


def field_jobs(mission: Mission, budget: Budget) -> tuple[list[Job], list[Unassigned]]:
    """The parts of every field, and the fields that cannot be sprayed. A finished field is in neither list."""
    for parcel in mission.fields:
        _check_size(mission, parcel)
    lone = len(mission.task_ids) == len(mission.vehicles) == 1
    allowed, fleet = share_of(budget, LONE_TIME_SHARE if lone else TIME_SHARE), Fleet(mission)
    crops = [crop_of(mission, parcel) for parcel in mission.fields]
    total = sum(crop.left.area for crop in crops)
    tables: dict[tuple[str, Window], Series] = {}
    jobs, unassigned, give_up = [], [], math.inf
    for index, (parcel, crop) in enumerate(zip(mission.fields, crops, strict=True)):
        if is_done(fleet, parcel, crop):
            continue
        if budget.cancelled():
            give_up = min(give_up, budget.elapsed + CANCEL_GRACE)
        try:
            if budget.elapsed > give_up:
                raise InfeasibleError("planning was cancelled before its lanes were laid")
            _check_open(mission, crop)
            crews = fleet.crews(parcel)
            windows, efficacy = _timing(mission, parcel, tables)
            work = FieldWork(mission, parcel, windows, crop.left.area / total)
            parts = work.parts(crop, crews, share_of(allowed, 1 / (len(crops) - index)))
        except InfeasibleError as error:
            unassigned.append(Unassigned(parcel.id, str(error)))
            continue
        worth = (parcel.hectares if parcel.value is None else parcel.value) * crop.left.area / crop.field.area
        sprayed = sum(part.area for part in parts)
        for number, part in enumerate(parts):
            ways = {vehicle: options for vehicle, options in part.ways.items() if options}
            jobs.append(Job(parcel.id, number, ways, worth * part.area / sprayed, windows, efficacy))
    return jobs, unassigned


def _timing(
    mission: Mission, parcel: Field, tables: dict[tuple[str, Window], Series]
) -> tuple[tuple[Window, ...], Series]:
    windows, product = spray_windows(mission, parcel), mission.spraying.product_of(parcel)
    if not product or not product.efficacy:
        return windows, ()
    windows = overlap(windows, [(0.0, windows[0][0] + HORIZON)])
    span = windows[0][0], windows[-1][1]
    if (product.id, span) not in tables:
        tables[product.id, span] = efficacy_table(product.efficacy, mission.spraying.start_hour, span)
    return windows, tables[product.id, span]


def _check_open(mission: Mission, crop: Crop) -> None:
    if crop.whole.is_empty:
        buffer = mission.spraying.buffer
        if buffer and crop.field.buffer(-buffer).is_empty:
            raise InfeasibleError(f"the buffer of {buffer:g} m leaves nothing of it")
        raise InfeasibleError(f"all of it is in closed airspace: {', '.join(map(repr, crop.closed_by))}")


def _check_size(mission: Mission, parcel: Field) -> None:
    if swath := min((vehicle.swath for vehicle in mission.vehicles if vehicle.swath), default=0):
        west, south, east, north = parcel.shape.bounds
        if max(east - west, north - south) > MAX_LINES * swath or parcel.shape.length > MAX_CROSSINGS * swath:
            raise InputError(
                f"field {parcel.id!r}: a swath of {swath:g} m needs too many lanes; "
                f"the limit is {MAX_LINES} swaths across a field and {MAX_CROSSINGS} round its edges"
            )
