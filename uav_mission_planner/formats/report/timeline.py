"""Sorties and windows along the mission's clock."""

import math
from collections.abc import Iterator
from html import escape

from uav_mission_planner.coverage.windows import spray_windows
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.formats import scene
from uav_mission_planner.formats.wording import moment
from uav_mission_planner.model.checks import ALWAYS, Window
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan

MAX_WINDOW_ROWS = 60
MAX_MARKS = 2000
TICKS = 4


def time_span(plan: Plan) -> Window:
    """From the first launch, which may be hours after the clock starts, to the last landing."""
    first = min((route.start_time for route in plan.routes), default=0.0)
    return first, max(plan.makespan, first + 1.0)


def timeline_html(plan: Plan) -> str:
    span, colours = time_span(plan), scene.colours(plan.mission)
    visits = [visit for route in plan.routes for visit in route.visits]
    rows = []
    for vehicle, colour in colours.items():
        bars = []
        for route in (route for route in plan.routes if route.vehicle == vehicle):
            bars.append(_bar("sortie", f"Sortie {route.sortie}", (route.start_time, route.end_time), span, colour))
            bars += [_bar("visit", v.task, (v.start, v.end), span) for v in route.visits if len(visits) <= MAX_MARKS]
        rows.append(_row(vehicle, bars))
    windowed = list(_windows(plan.mission))
    for task, windows in windowed[:MAX_WINDOW_ROWS]:
        bars = [_bar("window", "Window", window, span) for window in windows]
        rows.append(
            _row(task, bars + [_bar("service", task, (v.start, v.end), span) for v in visits if v.task == task])
        )
    ticks = "".join(f"<span>{moment(span[0] + (span[1] - span[0]) * step / TICKS)}</span>" for step in range(TICKS + 1))
    hidden = len(windowed) - MAX_WINDOW_ROWS
    rest = f"<p>The windows of {hidden} more tasks are not shown.</p>" if hidden > 0 else ""
    return f'{"".join(rows)}<div class="row"><span></span><div class="ticks">{ticks}</div></div>{rest}'


def _windows(mission: Mission) -> Iterator[tuple[str, tuple[Window, ...]]]:
    for parcel in mission.fields:
        try:
            windows = spray_windows(mission, parcel)
        except InfeasibleError:
            windows = ()
        if (
            not windows
            or windows[0][0] > min(vehicle.window[0] for vehicle in mission.vehicles)
            or windows[0][1] < math.inf
        ):
            yield parcel.id, windows
    yield from ((target.id, (target.window,)) for target in mission.targets if target.window != ALWAYS)


def _row(name: str, bars: list[str]) -> str:
    label = f'<span title="{escape(name)}">{escape(name)}</span>'
    return f'<div class="row">{label}<div class="lane">{"".join(bars)}</div></div>'


def _bar(kind: str, name: str, times: Window, span: Window, colour: str = "") -> str:
    left, right = (100 * min(max((time - span[0]) / (span[1] - span[0]), 0.0), 1.0) for time in times)
    when = f"{moment(times[0])} to {moment(times[1])}" if times[1] < math.inf else f"from {moment(times[0])}"
    style = f"left:{left:.3f}%;width:{right - left:.3f}%" + (f";background:{colour}" if colour else "")
    return f'<i class="{kind}" style="{style}" title="{escape(name)}: {when}">{when if kind == "window" else ""}</i>'
