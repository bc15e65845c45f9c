"""The figures that an operator checks, for the terminal and the report."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from uav_mission_planner.errors import InputError
from uav_mission_planner.flight import track
from uav_mission_planner.formats.wording import clock, length, moment, time_of_day, wind_text
from uav_mission_planner.model.plan import Plan, Route

Rows = list[list[str]]  # the first holds the headings


def endurance_left(plan: Plan, route: Route, duration: float) -> float:
    """On landing after a route that took `duration`, the reserve included."""
    vehicle = plan.mission.vehicle_by_id[route.vehicle]
    return vehicle.usable_endurance(route.sortie) + vehicle.reserve - duration if duration < math.inf else -math.inf


def sortie_table(plan: Plan) -> Rows:
    spraying = plan.mission.spraying
    knows_the_hour = spraying.start_hour or spraying.weather.temperature or any(p.efficacy for p in spraying.products)
    rows = [
        [
            "Vehicle",
            "Sortie",
            "Launch",
            "Local time",
            "Duration",
            "Distance",
            "Tasks",
            "Endurance left",
            "Reserve",
            "Tank used",
        ]
    ]
    for route in plan.routes:
        vehicle, litres = plan.mission.vehicle_by_id[route.vehicle], sum(visit.load for visit in route.visits)
        tank = "" if vehicle.tank is None else f" of {vehicle.usable_tank(route.sortie):g}"
        rows.append(
            [
                route.vehicle,
                str(route.sortie),
                moment(route.start_time),
                time_of_day(spraying.start_hour, route.start_time) if knows_the_hour else "-",
                clock(route.duration),
                length(track.distance(route, plan.mission.wind)),
                str(len(route.tasks)),
                clock(endurance_left(plan, route, route.duration)),
                clock(vehicle.reserve) if vehicle.reserve else "-",
                f"{litres:.1f}{tank} l" if litres else "-",
            ]
        )
    return _without_empty_columns(rows)


def field_table(plan: Plan) -> Rows:
    rows = [["Field", "Area", "Covered", "Sprayed outside", "Lanes", "Litres"]]
    with _reading_reports():
        for name, field in plan.reports.get("coverage", {}).items():
            areas = f"{field['hectares']:.2f} ha", f"{field['covered']:.1%}", f"{field['outside_m2']:.0f} m²"
            rows.append([name, *areas, str(field["lanes"]), f"{field['litres']:.1f}" if field["litres"] else "-"])
    return _without_empty_columns(rows)


def _without_empty_columns(rows: Rows) -> Rows:
    kept = [column for column in zip(*rows, strict=True) if set(column[1:]) != {"-"}]
    return [list(row) for row in zip(*kept, strict=True)]


def headlines(plan: Plan) -> dict[str, str]:
    """The figures of the whole plan, by name."""
    mission, reports = plan.mission, plan.reports
    lines = {"Makespan": f"{clock(plan.makespan)} ({plan.makespan:.1f} s)"}
    if plan.lower_bound and plan.makespan:
        gain = max(0.0, 1 - plan.lower_bound / plan.makespan)
        lines["Lower bound"] = (
            f"{clock(plan.lower_bound)} ({plan.lower_bound:.1f} s): at most {gain:.1%} could be gained"
        )
    lines["Total time"] = f"{clock(plan.total_time)} ({plan.total_time:.1f} s)"
    lines["Tasks"] = f"{len({task for route in plan.routes for task in route.tasks})} of {len(mission.task_ids)}"
    if mission.objective == "profit" or mission.rescue:
        lines["Profit"] = f"{plan.profit:.6g}"
    lines["Wind"] = wind_text(mission.wind)
    with _reading_reports():
        if closest := reports.get("separation"):
            pair = " and ".join(closest["vehicles"])
            lines["Least separation"] = f"{closest['least']:.1f} m, between {pair} at {moment(closest['time'])}"
        if exposure := reports.get("exposure"):
            lines["Exposure"] = ", ".join(f"{kind} {seconds:.1f} s" for kind, seconds in exposure.items())
        if rescue := reports.get("rescue"):
            lines["Rescue"] = (
                f"{len(rescue['groups'])} groups, revenue {rescue['revenue']:.4g}, cost {rescue['cost']:.4g}"
            )
    return lines


@contextmanager
def _reading_reports() -> Iterator[None]:
    """Reports are free-form, and a saved plan may have been edited."""
    try:
        yield
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"the plan's reports are damaged ({error!r}): plan it again") from None
