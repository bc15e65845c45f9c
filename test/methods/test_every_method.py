import json
import math
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from benchmarks.luo2017 import luo_mission
from benchmarks.papers.instances import huo_scenario, liu_scene, three_targets, zhang_tour
from uav_mission_planner.cli import main
from uav_mission_planner.errors import InfeasibleError, InputError, VerificationError
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.methods.catalogue import METHODS, PATHS, STRATEGIES
from uav_mission_planner.methods.registry import run_method
from uav_mission_planner.model.airspace import Airspace, Rescue, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch, Spraying
from uav_mission_planner.model.stop import Budget, Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Weather
from uav_mission_planner.model.vehicle import ROLES, Vehicle
from uav_mission_planner.planner import plan

SCENE = liu_scene()
MISSIONS = {
    "Luo et al. 2018": three_targets(Wind(-5, 0), "air"),
    "Zhang, Chen and Xin 2014": zhang_tour(6, Wind(1.2, -1.2)),
    "Huo et al. 2020": huo_scenario(3, 9),
    "Luo et al. 2017": luo_mission(2),
    "Liu et al. 2022": replace(SCENE, vehicles=SCENE.vehicles[13:19], targets=SCENE.targets[:3]),
}
VARIANTS = {"dide": ("strategy", STRATEGIES), "aga": ("paths", PATHS), "rescue-ga": ("paths", PATHS)}
EVERY = [
    pytest.param(name, [f"--option={key}={choice}"] if key else [], id=f"{name} {choice}".strip())
    for name in METHODS
    for key, choices in [VARIANTS.get(name, ("", [""]))]
    for choice in choices
]
RESTARTING = [name for name, method in METHODS.items() if any(one.name == "runs" for one in method.parameters)]


def mission_for(name):
    return MISSIONS[METHODS[name].paper]


@pytest.mark.parametrize(("name", "flags"), EVERY)
def test_it_runs_from_the_command_line(tmp_path, name, flags):
    path = tmp_path / "mission.json"
    path.write_text(json.dumps(mission_to_dict(mission_for(name))))
    assert main(["solve", str(path), "--out", str(tmp_path), "--solver", name, "--iterations", "20", *flags]) == 0
    written = json.loads((tmp_path / "plan.json").read_text())
    assert (written["solver"], written["unassigned"]) == (name, [])


@pytest.mark.parametrize("name", ["wind-ga", "wind-blind", "random-key-de", "sjsa", "haa-ga"])
def test_the_independent_checker_accepts_its_plan(tmp_path, judge, name):
    path, mission = tmp_path / "mission.json", mission_to_dict(mission_for(name))
    path.write_text(json.dumps(mission))
    main(["solve", str(path), "--out", str(tmp_path), "--solver", name, "--iterations", "5"])
    judge(mission, tmp_path)


@pytest.mark.parametrize("name", METHODS)
def test_the_seed_fixes_the_plan_however_fast_the_clock_runs(name):
    clocks = (lambda: 0.0, count().__next__)  # the second is so fast that every slice is one step
    options = {"population": 8, "runs": 2, "generations": 6, "cycles": 3, "time_step": 600}
    options = {one.name: options[one.name] for one in METHODS[name].parameters if one.name in options}
    one, other = (run_method(name, mission_for(name), Budget(Stop(iterations=10), c), 7, options) for c in clocks)
    assert one.routes == other.routes
    assert one.iterations == other.iterations == (10 if "runs" in options else options.get("generations", 0))


@pytest.mark.parametrize("name", RESTARTING)
def test_it_stops_at_the_time_limit(name):
    ticks = count()
    budget = Budget(Stop(time_limit=0.05), lambda: next(ticks) / 1000)
    run_method(name, mission_for(name), budget, 0, {"generations": 10**9, "runs": 10**9})
    assert budget.elapsed < 0.5


@pytest.mark.parametrize("name", METHODS)
def test_a_cancelled_search_still_returns_a_verified_plan(name):
    assert plan(mission_for(name), Stop(cancelled=lambda: True), solver=name).iterations == 0


@pytest.mark.parametrize("name", ["wind-ga", "random-key-pso", "sjsa", "disa", "mga", "dide", "spray-ga"])
def test_progress_improves_and_ends_at_the_plans_own_figure(name):
    reports = []
    result = plan(mission_for(name), Stop(iterations=30), solver=name, progress=reports.append)
    best = [report.best for report in reports]
    assert best == sorted(best, reverse=name != "spray-ga")
    assert best[-1] == pytest.approx(result.profit if name == "spray-ga" else result.makespan)


def test_more_runs_keep_the_best(solve):
    mission = huo_scenario(3, 15)
    assert solve(mission, "sjsa", runs=20, generations=500).makespan < solve(mission, "sjsa", generations=500).makespan


@pytest.mark.parametrize("name", ["wind-ga", "random-key-de", "euclidean-order", "sjsa"])
def test_a_target_beyond_reach_is_listed_and_too_many_are_refused(solve, name):
    vehicle = Vehicle("u", 10, Pose(0, 0), endurance=100)
    near, far = Target("near", 400, 0), Target("far", 5000, 0)
    result = solve(Mission([vehicle], [near, far]), name, generations=3)
    assert [(one.id, one.reason) for one in result.unassigned] == [("far", "beyond the endurance of every vehicle")]
    with pytest.raises(InfeasibleError, match="needs 160 s of vehicle 'u', whose endurance and window allow 100 s"):
        solve(Mission([vehicle], [near, Target("opposite", -400, 0)]), name, generations=3)


def random_mission(rng, paper):
    """Small, and with any of the features that some method of the paper accepts."""
    sprays, rescues = paper.endswith("2017"), paper.endswith("2022")

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def place():
        return rng.uniform(-500, 500, 2).tolist()

    def vehicle(number):
        end = pick("start", "open", Pose(*place(), 50, pick(None, 1.0)))
        return Vehicle(
            f"v{number}",
            pick(12, 20),
            Pose(*place(), 50, pick(None, rng.uniform(0, math.tau))),
            0 if "Huo" in paper else pick(0, 10, 60),
            end,
            endurance=pick(math.inf, 2000, 300),
            window=pick((0, math.inf), (40, 3000)),
            airborne=not (sprays or rescues) and pick(False, True),
            swath=pick(20, 20, 30, None),
            turnaround=pick(None, 60),
            role=pick(*ROLES) if number else ROLES[0],
        )

    vehicles = [vehicle(number) for number in range(1 if "Zhang" in paper else pick(1, 2, 3))]
    wind, model, tasks = pick(Wind(), Wind(*rng.uniform(-6, 6, 2))), pick("air", "ground"), range(pick(0, 1, 2, 4, 4))
    if sprays:
        corners, windows = (
            ((0, 0), (120, 10), (100, 190), (-10, 150)),
            pick(((0, math.inf),), ((100, 300), (900, 1200))),
        )
        rings = [tuple((x + 200 * index, y + 70 * index) for x, y in corners) for index in tasks[:3]]
        fields = [Field(f"f{index}", (Patch(ring),), windows=windows) for index, ring in enumerate(rings)]
        return Mission(vehicles, (), fields, wind, "profit", model, spraying=Spraying(split_fields=pick(True, False)))
    targets = [Target(f"t{index}", *place(), pick(None, None, 50, 70), service_time=pick(0, 0, 8)) for index in tasks]
    airspace = pick(Airspace(), Airspace(), Airspace((Zone("mast", center=tuple(place()), radius=80),)))
    if rescues:
        airspace = Airspace(threats=pick((), (Weather("storm", *place(), 200, rain=True),)))
    return Mission(
        vehicles, targets, (), wind, "makespan", model, airspace=airspace, rescue=Rescue() if rescues else None
    )


@pytest.mark.parametrize("name", METHODS)
def test_a_random_mission_gets_a_verified_plan_or_a_reasoned_refusal(name):
    rng, planned = np.random.default_rng(list(name.encode())), 0
    for seed in range(12):
        options = {"paths": PATHS[seed % 4], "cycles": 5} if name in ("aga", "rescue-ga") else {}
        try:
            plan(random_mission(rng, METHODS[name].paper), Stop(iterations=3), seed=seed, solver=name, options=options)
            planned += 1
        except VerificationError:
            raise
        except (InputError, InfeasibleError):
            continue
    assert planned >= 3
