"""Flights on the PX4 SITL build that PX4_DIR names, in SIH, with the planner and the bridges as their own processes.

python -m benchmarks.px4_flights [FLIGHT ...] [--speed 3.5] [--out out/px4]
"""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from benchmarks.px4_rig import Rig, flying
from uav_mission_planner.formats.mission import mission_from_dict
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.sim.outcome import coverage

ONE_PLAN = {"wind_threshold": 100.0}  # so that the whole flight can be held against the first plan
SHIFTED_WIND = Wind.blowing_from(180, 5)
NEW_TARGET = Target("new", -350.0, 500.0)
SILENCE_TIMEOUT = 3.0

Figures = dict[str, float]


def survey(folder: Path, speed: float) -> Figures:
    """Three fixed wings pass 21 targets in a wind of 5 m/s."""
    with flying(_survey(), folder, speed, ONE_PLAN) as rig:
        rig.until_landed()
    draw(rig, folder / "flown.png")
    return _against_the_plan(rig)


def wind_blind(folder: Path, speed: float) -> Figures:
    """The same, planned for calm air."""
    mission = _survey()
    with flying(replace(mission, wind=Wind()), folder, speed, ONE_PLAN) as rig:
        for instance in rig.flight.instances.values():
            instance.wind = mission.wind
        rig.until_landed()
    return _against_the_plan(rig)


def replans(folder: Path, speed: float) -> Figures:
    """The survey again, through a wind shift, a new target and the loss of an aircraft."""
    mission = _survey()
    targets, lost = [*mission.targets, NEW_TARGET], mission.vehicles[-1].id
    with flying(mission, folder, speed, {"silence_timeout": SILENCE_TIMEOUT}) as rig:
        rig.until(lambda: len(rig.done) >= 2)
        for instance in rig.flight.instances.values():
            instance.wind = SHIFTED_WIND
        after_wind = rig.until_flown("wind")
        rig.until(lambda: len(rig.done) >= 5)
        rig.set_targets(targets)
        after_target = rig.until_flown("target")
        rig.until(lambda: len(rig.done) >= 9)
        rig.flight.instances[lost].stop()
        after_loss = rig.until_flown(lost)
        rig.until_landed()
    draw(rig, folder / "flown.png", planned=False)
    return {
        "revision flown after the wind shift": after_wind,
        "revision flown after the new target": after_target,
        "revision flown after the loss": after_loss,
        **_service(rig, targets),
        "replans for a missed target": sum("missed" in plan.reason for plan in rig.plans),
        "targets passed more than once": sum(len(rig.passes(target)) > 1 for target in targets),
        "targets passed on exactly one order": sum(rig.services(target) == 1 for target in targets),
    }


def multicopter(folder: Path, speed: float) -> Figures:
    """A quadrotor visits eight targets in a wind of 5 m/s, and hovers at one."""
    targets = [
        {"id": f"t{i}", "x": 150 * math.cos(i * 0.8), "y": 100 * math.sin(i * 1.3) + 120, "service_time": 10 * (i == 3)}
        for i in range(8)
    ]
    with flying(_mission({"airspeed": 7, "altitude": 20}, targets=targets), folder, speed, ONE_PLAN) as rig:
        rig.until_landed()
    return _against_the_plan(rig)


def spraying(folder: Path, speed: float) -> Figures:
    """A fixed wing with a 12 m swath sprays 3 ha in a wind of 5 m/s."""
    parcel = {"id": "field", "boundary": [[100, 200], [480, 190], [500, 260], [300, 285], [110, 270]]}
    mission = _mission({"airspeed": 15, "turn_radius": 60, "altitude": 25, "swath": 12}, fields=[parcel])
    with flying(mission, folder, speed, ONE_PLAN) as rig:
        rig.until_landed()
    draw(rig, folder / "flown.png")
    flown = coverage(mission.fields[0], [(rig.track("u1"), 12.0)])
    planned = rig.first_plan().reports["coverage"]["field"]["covered"]
    shares = {
        "planned cover": planned,
        "flown cover": flown.covered,
        "dosed twice": flown.doubled,
        "outside": flown.outside,
    }
    return {**_against_the_plan(rig), **{f"{name}, %": 100 * share for name, share in shares.items()}}


def _survey() -> Mission:
    places = np.random.default_rng(0).uniform((-600, 100), (600, 800), (21, 2)).round().tolist()
    targets = [{"id": f"t{number}", "x": x, "y": y} for number, (x, y) in enumerate(places)]
    return _mission({"airspeed": 15, "turn_radius": 50, "altitude": 60}, count=3, targets=targets)


def _mission(vehicle: dict[str, float], count: int = 1, **tasks: object) -> Mission:
    return mission_from_dict(
        {
            "version": 1,
            "origin": {"lat": 47.3977, "lon": 8.5456},
            "wind": {"speed": 5, "from_deg": 270},
            "vehicles": [
                {"id": f"u{i + 1}", "start": {"x": 150 * (i - count // 2), "y": 0, "course_deg": 0}, **vehicle}
                for i in range(count)
            ],
            **tasks,
        }
    )


def _service(rig: Rig, targets: list[Target]) -> Figures:
    misses = [rig.miss(target) for target in targets if rig.done.count(target.id) == 1]
    return {
        "targets": len(targets),
        "served once": len(misses),
        "mean miss, m": float(np.mean(misses)),
        "worst miss, m": max(misses),
    }


def _against_the_plan(rig: Rig) -> Figures:
    plan = rig.first_plan()
    results = [rig.judge(plan, route) for route in plan.routes]
    errors = np.concatenate([result.cross_track for result in results])
    return {
        "revisions": len(rig.plans),
        **(_service(rig, list(plan.mission.targets)) if plan.mission.targets else {}),
        "cross-track RMS, m": float(np.sqrt(np.mean(errors**2))),
        "worst cross-track, m": float(errors.max()),
        "longest route planned, s": max(result.planned_time for result in results),
        "longest route flown, s": max(result.flown_time for result in results),
        "all routes flown, s": sum(result.flown_time for result in results),
        "worst time error, %": max(100 * abs(result.flown_time / result.planned_time - 1) for result in results),
        "least height on a route, m": min(result.least_height for result in results),
    }


def draw(rig: Rig, path: Path, planned: bool = True) -> None:
    from matplotlib.figure import Figure

    from uav_mission_planner.flight.track import sample

    plan, figure = rig.first_plan(), Figure(figsize=(9, 7), layout="constrained")
    axes = figure.subplots()
    for route in plan.routes if planned else ():
        track = sample(route, plan.mission.wind, 0.2)
        axes.plot(track.x, track.y, color="0.8", linewidth=5, label="planned" if route is plan.routes[0] else None)
    for name in rig.flight.instances:
        axes.plot(*rig.track(name)[:, 1:3].T, linewidth=1, label=f"{name} flown")
    for parcel in plan.mission.fields:
        axes.fill(*shapely.get_coordinates(parcel.shape).T, color="tab:green", alpha=0.2)
    axes.plot([t.x for t in plan.mission.targets], [t.y for t in plan.mission.targets], "k.", label="targets")
    axes.set(aspect="equal", xlabel="east, m", ylabel="north, m")
    axes.legend()
    figure.savefig(path, dpi=100)


FLIGHTS: dict[str, Callable[[Path, float], Figures]] = {
    flight.__name__: flight for flight in (survey, wind_blind, replans, multicopter, spraying)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", nargs="*", default=list(FLIGHTS), help=", ".join(FLIGHTS))
    parser.add_argument("--speed", type=float, default=3.5, help="times real time")
    parser.add_argument("--out", type=Path, default=Path("out/px4"))
    arguments = parser.parse_args()
    if unknown := set(arguments.flights) - set(FLIGHTS):
        parser.error(f"there is no flight called {min(unknown)}")
    for name in arguments.flights:
        figures = FLIGHTS[name](arguments.out / name, arguments.speed)
        print(f"{name}: {FLIGHTS[name].__doc__}")
        for label, value in figures.items():
            print(f"  {label:38}{round(value, 2):g}", flush=True)


if __name__ == "__main__":
    main()
