"""report.html. The tables are plain HTML; a script draws the map and moves the aircraft."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib import resources
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from uav_mission_planner.flight.track import Track
from uav_mission_planner.formats import scene
from uav_mission_planner.formats.figures import field_table, headlines, sortie_table
from uav_mission_planner.formats.other_wind import SHORT, forecast_errors, wind_table
from uav_mission_planner.formats.report.timeline import time_span, timeline_html
from uav_mission_planner.formats.wording import wind_text
from uav_mission_planner.model.plan import Plan, Route


def report_html(plan: Plan) -> str:
    assets = resources.files(__package__)
    page, style, script = ((assets / f"report.{kind}").read_text(encoding="utf-8") for kind in ("html", "css", "js"))
    figures = headlines(plan)
    figures.setdefault("Least separation", "no two aircraft are up together")
    return Template(page).substitute(
        style=style,
        script=script,
        data=json.dumps(_map_data(plan), separators=(",", ":")).replace("<", "\\u003c"),
        headlines="".join(f"<div><dt>{name}</dt><dd>{escape(text)}</dd></div>" for name, text in figures.items()),
        alerts=_alerts(plan),
        timeline=timeline_html(plan),
        tables="".join(_tables(plan)),
    )


def _alerts(plan: Plan) -> str:
    lines = [*plan.warnings, *(f"{vehicle.id} is grounded: {vehicle.reason}" for vehicle in plan.grounded)]
    if plan.unassigned:
        lines.insert(
            0, f"{len(plan.unassigned)} of {len(plan.mission.task_ids)} tasks are not flown: see Unassigned tasks."
        )
    return "".join(f"<li>{escape(line)}</li>" for line in lines)


def _tables(plan: Plan) -> Iterable[str]:
    yield _section("aircraft", "Aircraft", sortie_table(plan), "No aircraft flies.")
    if len(fields := field_table(plan)) > 1:
        yield _section("fields", "Fields", fields, "")
    wind = plan.mission.wind
    about = (
        "The time of each sortie on the same ground track, and what is spare beyond its reserve. Turns are not checked."
    )
    rows = wind_table(plan, forecast_errors(wind)) if wind.speed else []
    yield _section("wind", "If the wind is wrong", rows, "The plan is for calm air, or nothing flies.", about)
    rows = [["Task", "Reason"], *([task.id, task.reason] for task in plan.unassigned)]
    yield _section("unassigned", "Unassigned tasks", rows, "None: every task is flown.")


def _section(name: str, title: str, rows: Sequence[Sequence[str]], if_empty: str, about: str = "") -> str:
    body = f"<p>{if_empty}</p>"
    if len(rows) > 1:
        head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in rows[0])
        lines = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows[1:])
        table = f"<table><thead><tr>{head}</tr></thead><tbody>{lines}</tbody></table>"
        body = f'<p>{about}</p><div class="scroll">{table}</div>'
    return f'<section id="{name}"><h2>{title}</h2>{body}</section>'


def _cell(text: str) -> str:
    opening = '<td class="alarm">' if SHORT in text else "<td>"
    return f"{opening}{escape(text)}</td>"


def _map_data(plan: Plan) -> dict[str, Any]:
    mission, dropped = plan.mission, {task.id for task in plan.unassigned}
    areas, tracks = scene.areas(mission), [scene.outline(plan, route) for route in plan.routes]
    served = {visit.task: visit.end for route in plan.routes for visit in route.visits}
    return {
        "bounds": _rounded(scene.bounds(mission, areas, tracks)),
        "span": time_span(plan),
        "wind": {"east": mission.wind.east, "north": mission.wind.north, "text": wind_text(mission.wind)},
        "vehicles": [
            {"id": vehicle.id, "colour": colour, "x": vehicle.start.x, "y": vehicle.start.y}
            for vehicle, colour in zip(mission.vehicles, scene.colours(mission).values(), strict=True)
        ],
        "areas": [
            {
                "id": area.id,
                "kind": area.kind,
                "colour": scene.AREA_COLOURS[area.kind],
                "rings": [_rounded(ring) for ring in area.rings],
                "dropped": area.kind == "field" and area.id in dropped,
            }
            for area in areas
        ],
        "targets": [
            {"id": t.id, "x": t.x, "y": t.y, "radius": t.radius, "served": served.get(t.id)} for t in mission.targets
        ],
        "routes": [_route_data(plan, route, rows) for route, rows in zip(plan.routes, tracks, strict=True)],
    }


def _route_data(plan: Plan, route: Route, rows: Track) -> dict[str, Any]:
    columns = {name: _rounded(getattr(rows, name)) for name in ("t", "x", "y", "z", "course")}
    return {"vehicle": route.vehicle, "strips": _rounded(scene.sprayed_strips(plan, route, rows)), **columns}


def _rounded(numbers: ArrayLike) -> Any:
    return np.round(np.asarray(numbers, dtype=float), 2).tolist()
