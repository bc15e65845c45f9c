import itertools
import math
from dataclasses import replace

import pytest

from benchmarks.luo2017 import enumerate_profit, luo_mission
from uav_mission_planner.coverage.efficacy import efficacy_table
from uav_mission_planner.coverage.jobs import field_jobs
from uav_mission_planner.coverage.windows import spray_windows
from uav_mission_planner.errors import InputError
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.spraying import (
    NormalEfficacy,
    PolynomialEfficacy,
    Product,
    Spraying,
    TableEfficacy,
    Weather,
)
from uav_mission_planner.model.stop import Budget, Stop
from uav_mission_planner.planner import plan

HOUR = 3600
DAY = Weather(temperature=((0, 10), (12 * HOUR, 34), (24 * HOUR, 10)))  # two degrees an hour


@pytest.fixture
def mission_for(farm):
    def build(product, /, weather=DAY, wind=0, **keys):
        parcel = farm.field(farm.box(0, 0, 200, 100), **keys)
        return farm.mission(farm.copter(), parcel, spraying=Spraying((product,), weather), wind=Wind(wind, 0))

    return build


def hours(mission):
    return [time / HOUR for window in spray_windows(mission, mission.fields[0]) for time in window]


@pytest.mark.parametrize(
    ("temperature", "expected"), [((30, 35), [10, 14]), ((20, 30), [5, 10, 14, 19]), ((0, 40), [0, 24])]
)
def test_windows_are_where_the_temperature_is_in_range(mission_for, temperature, expected):
    assert hours(mission_for(Product("p", temperature=temperature))) == pytest.approx(expected)


def test_forecast_wind_and_the_fields_own_windows_narrow_them(mission_for):
    weather = replace(DAY, wind_speed=((0, 0), (16 * HOUR, 8), (24 * HOUR, 0)))
    mission = mission_for(Product("p", temperature=(20, 30), max_wind=6), weather, windows=((6 * HOUR, 23 * HOUR),))
    assert hours(mission) == pytest.approx([6, 10, 18, 19])


def test_a_present_wind_over_the_limit_overrules_a_calm_forecast_for_an_hour(mission_for):
    assert hours(mission_for(Product("p", max_wind=3), Weather(wind_speed=((0, 1),)), wind=4)) == [1, math.inf]


@pytest.mark.parametrize(
    ("product", "keys", "cause"),
    [
        (Product("p", temperature=(36, 40)), {}, "from 36 to 40 °C, as p needs (the forecast has 10 to 34)"),
        (Product("p", temperature=(20, 30)), {"weather": Weather()}, "no forecast"),
        (Product("p", max_wind=3), {"wind": 4}, "wind is at most 3 m/s"),
        (Product("p", temperature=(30, 35)), {"windows": ((0, HOUR),)}, "own windows are open and the temperature"),
    ],
)
def test_a_day_with_no_window_names_the_field_and_the_cause(farm, mission_for, product, keys, cause):
    (left,) = farm.fly(mission_for(product, **keys)).plan.unassigned
    assert left.id == "f1"
    assert cause in left.reason


def test_a_field_too_big_for_one_window_is_finished_in_the_next(farm, mission_for):
    windows = ((1000, 1250), (5000, 5250))
    mission = replace(mission_for(Product("p"), windows=windows), vehicles=(farm.copter(turnaround=60),))
    sprayed = farm.fly(mission)
    visits = [visit for route in sprayed.plan.routes for visit in route.visits]
    assert all(any(opens - 1e-3 <= v.start and v.end <= closes + 1e-3 for opens, closes in windows) for v in visits)
    assert sprayed.plan.total_time < 600
    assert sprayed.covered > 0.9999


@pytest.mark.parametrize(
    ("curves", "start", "end", "mean"),
    [
        ([PolynomialEfficacy((-0.1, 2, -9.05))], 9, 11, 0.95 - 0.1 / 3),
        ([PolynomialEfficacy((-0.1, 2, -9.05))], 15, 16, 0),
        ([NormalEfficacy(10, 1, 0.8)], 9, 11, 0.8 * math.sqrt(math.tau) * math.erf(0.5**0.5) / 2),
        ([TableEfficacy(((8, 0.2), (10, 1.0)))], 7, 11, (0.2 + 1.2 + 1) / 4),
        ([TableEfficacy(((8, 0.2), (10, 1.0)))], 32, 34, 0.6),
        ([PolynomialEfficacy((1,), (8, 9)), PolynomialEfficacy((0.5,), (0, 10))], 7, 11, 0.5),
    ],
)
def test_mean_efficacy_follows_the_hour_of_the_day(curves, start, end, mean):
    job = Job("f1", 0, {}, efficacy=efficacy_table(curves, 6.0, (0.0, 48.0 * HOUR)))
    assert job.profit((start - 6) * HOUR, (end - 6) * HOUR) == pytest.approx(mean, abs=1e-4)


def test_the_sortie_is_timed_for_the_peak_and_earns_hectares_times_efficacy(farm, mission_for):
    mission = replace(
        mission_for(Product("p", efficacy=(NormalEfficacy(9, 2, 0.9),)), windows=((0, 20 * HOUR),)), objective="profit"
    )
    ((visit,),) = (route.visits for route in farm.fly(mission).plan.routes)
    assert (visit.start + visit.end) / 2 == pytest.approx(9 * HOUR, abs=60)
    assert visit.profit == pytest.approx(2 * 0.9, rel=1e-3)


def test_each_field_goes_to_a_vehicle_that_carries_its_product(farm):
    fields = [farm.field(farm.box(0, 50 * n, 90, 50 * n + 40), name=name, product=name) for n, name in enumerate("abc")]
    result = farm.spray(
        [farm.copter("u1", product="b"), farm.copter("u2", product="a"), farm.copter("u3")], fields
    ).plan
    assert {route.vehicle: route.tasks for route in result.routes} == {"u1": ("b",), "u2": ("a",)}
    assert [(left.id, left.reason) for left in result.unassigned] == [
        ("c", "no vehicle with a swath carries its product, 'c'")
    ]


def test_a_misspelt_product_is_refused(farm, mission_for):
    with pytest.raises(InputError, match="field 'f1': product 'fungicid' is not one of"):
        farm.fly(mission_for(Product("fungicide"), product="fungicid"))


def test_a_rectangle_has_the_papers_eight_entries():
    mission = luo_mission(2)
    west, south, east, north = mission.fields[0].shape.bounds
    ways = field_jobs(mission, Budget(Stop(iterations=1)))[0][0].ways["u1"]
    expected = [(x, y) for x in (west, east) for y in (south + 5, north - 5)]
    expected += [(x, y) for x in (west + 5, east - 5) for y in (south, north)]
    assert sorted((round(way.entry.x, 3), round(way.entry.y, 3)) for way in ways) == sorted(expected)


def test_the_fourth_product_has_the_papers_two_windows():
    printed = [7 + 42.15 / 60, 10 + 53.3 / 60, 15 + 25.18 / 60, 18 + 36.33 / 60]
    assert hours(luo_mission(2, "d")) == pytest.approx(printed, abs=1e-3)


@pytest.mark.parametrize(("fields", "product", "seed"), [(2, "b", 0), (4, "c", 1), (6, "a", 0), (6, "b", 0)])
def test_profit_equals_enumerations(farm, fields, product, seed):
    mission = luo_mission(fields, product, seed=seed)
    assert farm.fly(mission, iterations=1000).plan.profit == pytest.approx(enumerate_profit(mission), rel=2e-5)


def test_once_cancelled_the_first_fields_are_still_laid_and_the_rest_are_named():
    ticks = itertools.count()
    jobs, left = field_jobs(
        luo_mission(6), Budget(Stop(iterations=1, cancelled=lambda: True), clock=lambda: next(ticks) / 10)
    )
    assert jobs[0].task == "f1"
    assert (left[-1].id, left[-1].reason) == ("f6", "planning was cancelled before its lanes were laid")


@pytest.mark.parametrize("seed", range(3))
def test_where_efficacy_varies_even_a_short_search_ends_on_the_best_order_and_entries(seed):
    mission = luo_mission(2, "a", seed=seed)
    mission = replace(mission, vehicles=mission.vehicles[:1])
    short, long = (plan(mission, Stop(iterations=count), threads=1).profit for count in (10, 3000))
    assert short == pytest.approx(long, rel=1e-7)
    assert short == pytest.approx(enumerate_profit(mission), rel=1e-5)  # the planner's efficacy is a table
