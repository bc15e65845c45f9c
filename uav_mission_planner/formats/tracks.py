"""tracks.csv."""

from collections.abc import Iterator

from uav_mission_planner.errors import InputError
from uav_mission_planner.flight import track
from uav_mission_planner.formats.limits import MAX_TRACK_ROWS
from uav_mission_planner.model.plan import Plan

DEFAULT_TRACK_STEP = 0.5

_ROWS_AT_ONCE = 50_000


def tracks_csv(plan: Plan, step: float = DEFAULT_TRACK_STEP) -> Iterator[str]:
    """The text, in pieces."""
    mission = plan.mission
    if not step > 0:
        raise InputError(f"the track step must be above 0, not {step:g}")
    steps = [track.track_step(mission.vehicle_by_id[route.vehicle], mission.wind, step) for route in plan.routes]
    if sum(route.duration / each for route, each in zip(plan.routes, steps, strict=True)) > MAX_TRACK_ROWS:
        raise InputError(f"tracks.csv would pass the limit of {MAX_TRACK_ROWS} rows: raise the track step")
    yield "vehicle,sortie,t,x,y,z,spraying\n"
    for route, each in zip(plan.routes, steps, strict=True):
        rows = track.sample(route, mission.wind, each)
        line = f"{_text_cell(route.vehicle).replace('%', '%%')},{route.sortie},%.5f,%.4f,%.4f,%.4f,%d\n"
        for first in range(0, len(rows.t), _ROWS_AT_ONCE):
            columns = (column[first : first + _ROWS_AT_ONCE].tolist() for column in (*rows[:4], rows.spraying))
            yield "".join([line % row for row in zip(*columns, strict=True)])


def _text_cell(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    text = "'" + text if text.lstrip()[0] in "=+-@" else text
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"') else text
