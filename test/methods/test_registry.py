import subprocess
import sys
from dataclasses import replace

import pytest

from benchmarks.luo2017 import luo_mission
from benchmarks.papers.instances import huo_scenario, liu_tour, three_targets, zhang_tour
from uav_mission_planner.errors import InputError
from uav_mission_planner.methods.catalogue import METHODS
from uav_mission_planner.methods.registry import check_solver
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.spraying import Patch
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Weather

WINGS, TOUR, ROTORS, FARM = three_targets(Wind()), zhang_tour(4, Wind()), huo_scenario(2, 4), luo_mission(2)
MAST = Airspace((Zone("mast", center=(900.0, 900.0), radius=5.0),))
POND = Patch(((0, 0), (90, 0), (90, 90), (0, 90)), (((40, 40), (50, 40), (50, 50)),))
SPLIT = replace(FARM, spraying=replace(FARM.spraying, split_fields=True))


def with_vehicle(mission, **changes):
    return replace(mission, vehicles=(replace(mission.vehicles[0], **changes),))


def test_solvers_are_listed_and_checked_without_numba():
    code = (
        "import sys, uav_mission_planner.methods.registry as r; r.check_solver('aga', {}); exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("wind-ga", {"population": 400, "generations": 200, "crossover": 0.9, "mutation": 0.5, "courses": 36}),
        ("random-key-de", {"scale": 0.9, "crossover": 0.5}),
        ("sjsa", {"temperature": 1000, "cooling": 0.99, "control": 100, "generations": 500 * 50}),
        ("mga", {"population": 50, "generations": 500, "mutation": 0.55}),
        ("dide", {"population": 50, "generations": 500, "scale": 0.75, "crossover": 0.45}),
        ("spray-ga", {"generations": 100, "crossover": 0.9, "mutation": 0.5, "time_step": 3.6}),
    ],
)
def test_the_defaults_are_the_papers(name, printed):
    assert printed.items() <= check_solver(name, {}).items()


def test_options_may_be_text_and_take_the_type_of_their_default():
    values = check_solver("dide", {"population": "1e2", "scale": "1", "strategy": "best/2"})
    assert [repr(values[key]) for key in ("population", "scale", "strategy")] == ["100", "1.0", "'best/2'"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("wind_ga", {}, "there is no solver 'wind_ga'; there are default, wind-ga"),
        ("iabc", {}, "aga or rescue-ga, with the option paths=iabc"),
        ("default", {"population": 5}, "solver 'default' has no parameter 'population'; it has none"),
        ("sjsa", {"population": 50}, "no parameter 'population'; it has generations, runs"),
        ("mga", {"population": "many"}, "population must be a whole number, not 'many'"),
        ("mga", {"population": 7.5}, "population must be a whole number"),
        ("mga", {"population": "inf"}, "population must be a whole number"),
        ("mga", {"population": True}, "population must be a whole number"),
        ("dide", {"population": 5}, "population must be at least 6"),
        ("mga", {"mutation": "nan"}, "mutation must be a number"),
        ("mga", {"mutation": 1.5}, "mutation must be at most 1"),
        ("dide", {"strategy": "rand/3"}, "strategy must be one of rand/1, best/1, rand/2, best/2"),
    ],
)
def test_a_bad_name_or_option_is_explained(name, options, message):
    with pytest.raises(InputError, match=message):
        check_solver(name, options)


@pytest.mark.parametrize(
    ("name", "mission", "feature"),
    [
        ("wind-ga", FARM, "fields to spray (field 'f1'); the objective profit"),
        ("wind-ga", replace(WINGS, objective="total_time"), "the objective total_time"),
        ("wind-ga", replace(WINGS, targets=[Target("late", 0, 0, window=(5, 9))]), "time windows (target 'late')"),
        ("wind-ga", replace(WINGS, airspace=Airspace(threats=[Weather("storm", 0, 0, 9)])), "threats (threat 'storm')"),
        ("wind-blind", replace(WINGS, airspace=MAST), "keep-outs or a fence (zone 'mast')"),
        ("wind-blind", with_vehicle(WINGS, altitude=90), "a fixed wing's change of height (vehicle 'U1')"),
        ("random-key-de", WINGS, "more than one vehicle"),
        ("euclidean-order", replace(TOUR, airspace=MAST), "keep-outs"),
        ("sjsa", WINGS, "a turn radius (vehicle 'U1')"),
        ("mga", liu_tour(3), "rescue groups"),
        ("dide", huo_scenario(2, 2001), "more than 2000 tasks"),
        ("spray-ga", ROTORS, "point targets (target 'x1'); the objective makespan (only profit)"),
        ("spray-ga", with_vehicle(FARM, tank=10), "a tank limit (vehicle 'u1')"),
        ("fcfs", with_vehicle(FARM, airborne=True), "a start in flight"),
        (
            "fcfs",
            replace(FARM, fields=[FARM.fields[0], replace(FARM.fields[1], windows=((0, 9),))]),
            "fields that differ in product or windows (field 'f2')",
        ),
        ("haa", replace(SPLIT, fields=[replace(FARM.fields[0], patches=(POND,))]), "holes"),
        ("vaa-ga", replace(SPLIT, spraying=replace(SPLIT.spraying, buffer=2)), "keep_inside or a buffer"),
        ("aga", ROTORS, "a mission without rescue groups"),
    ],
)
def test_the_feature_that_a_method_cannot_model_is_named(solve, name, mission, feature):
    with pytest.raises(InputError) as refusal:
        solve(mission, name)
    assert str(refusal.value).startswith(f"solver {name!r} cannot model {feature}")


def test_a_population_that_would_not_fit_in_memory_is_refused(solve):
    with pytest.raises(InputError, match="a population of 100000 with 300 genes each is over the limit"):
        solve(huo_scenario(2, 300), "dide", population=100_000)


def test_the_manual_has_every_name_and_parameter(pytestconfig):
    page = (pytestconfig.rootpath / "docs" / "methods.md").read_text()
    names = {word for method in METHODS.values() for word in (method.name, *(one.name for one in method.parameters))}
    assert {name for name in names if f"`{name}`" not in page} == set()
