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
    turn_steps = [track.track_step(mission.vehicle_by_id[route.vehicle], mission.wind, step) for route in plan.routes]
    # Tight turns need close rows. Straights get the same, unless the file would then be too long.
    straight_step = None if _rows(plan, turn_steps, None) <= MAX_TRACK_ROWS else step
    if _rows(plan, turn_steps, straight_step) > MAX_TRACK_ROWS:
        raise InputError(f"tracks.csv would pass the limit of {MAX_TRACK_ROWS} rows: raise the track step")
    yield "vehicle,sortie,t,x,y,z,spraying\n"
    for route, turn_step in zip(plan.routes, turn_steps, strict=True):
        rows = track.sample(route, mission.wind, turn_step, straight_step)
        line = f"{_text_cell(route.vehicle).replace('%', '%%')},{route.sortie},%.5f,%.4f,%.4f,%.4f,%d\n"
        for first in range(0, len(rows.t), _ROWS_AT_ONCE):
            columns = (column[first : first + _ROWS_AT_ONCE].tolist() for column in (*rows[:4], rows.spraying))
            yield "".join([line % row for row in zip(*columns, strict=True)])


def _rows(plan: Plan, turn_steps: list[float], straight_step: float | None) -> float:
    return sum(
        segment.duration / (turn_step if segment.curvature else straight_step or turn_step)
        for route, turn_step in zip(plan.routes, turn_steps, strict=True)
        for segment in route.segments
    )


def _text_cell(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    text = "'" + text if text.lstrip()[0] in "=+-@" else text
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"') else text
