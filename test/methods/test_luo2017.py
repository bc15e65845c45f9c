from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.luo2017 import HOUR, enumerate_profit, luo_mission
from uav_mission_planner.methods import genetic
from uav_mission_planner.methods.luo2017 import bands, ga
from uav_mission_planner.methods.luo2017 import solve as spraying
from uav_mission_planner.methods.luo2017.day import FLOWN, profit
from uav_mission_planner.methods.stops import Stops, job_rows
from uav_mission_planner.model.spraying import Field, Patch, Spraying
from uav_mission_planner.model.stop import Budget, Stop

STARTS = [8.574, 9.071, 9.878, 9.926, 15.53, 15.57]  # hours
WINDOWS = SimpleNamespace(windows=np.array([0, 0, 0, 0, 1, 1]))


def chromosome(fields, vehicles, entries, starts):
    return np.array([np.array(fields) - 1, vehicles, np.array(entries) - 1, [STARTS.index(one) for one in starts]])


def table_1():
    starts = [9.071, 9.878, 9.926, 9.071, 9.926, 15.57, 15.53]
    return chromosome([3, 1, 5, 4, 2, 7, 6], [2, 0, 1, 2, 1, 2, 1], [7, 1, 5, 8, 6, 4, 3], starts)


def plot(name, west, south, width=100, height=100):
    east, north = west + width, south + height
    return Field(name, (Patch(((west, south), (east, south), (east, north), (west, north))),))


def farm(fields, endurance, **spraying):
    vehicles = [replace(vehicle, endurance=endurance) for vehicle in luo_mission(1).vehicles]
    return replace(luo_mission(1), vehicles=vehicles, fields=fields, spraying=Spraying(**spraying))


def flown(plan):
    return [(route.vehicle, *route.tasks) for route in plan.routes]


def test_the_chromosome_of_table_1_is_flown_as_the_text_says():
    windows = ((9 * HOUR, 12 * HOUR), (14 * HOUR, 17 * HOUR))
    mission = farm([replace(plot(f"A{k}", 150 * k, 0), windows=windows) for k in range(1, 8)], 2600)
    mission = replace(mission, vehicles=[replace(vehicle, max_sorties=2) for vehicle in mission.vehicles])
    jobs, owners, _ = bands.jobs_of(mission, None, Budget(Stop(iterations=1)))
    assert {len(ways) for job in jobs for ways in job.ways.values()} == {8}
    stops = Stops(mission, partial(job_rows, jobs, 8))
    day = spraying.day_of(jobs, owners, stops.legs, 3.6)._replace(
        starts=HOUR * np.array(STARTS), windows=WINDOWS.windows
    )
    assert profit(day, table_1()) == pytest.approx(6)
    assert day.states[0] != FLOWN
    routes = spraying.routes_of(mission, jobs, day, table_1())
    assert [(route.vehicle, route.tasks, round(route.visits[0].start / HOUR, 3)) for route in routes] == [
        ("u1", ("A5", "A2"), 9.926),
        ("u1", ("A6",), 15.53),
        ("u2", ("A3", "A4"), 9.071),
        ("u2", ("A7",), 15.57),
    ]


def test_a_crossed_gene_gives_its_start_to_its_route(uncompiled):
    """Figure 5: B's second column replaces A's fifth, and U1's first route then starts at 8.574."""
    child, mate = table_1(), chromosome([1, 2, 3, 4, 5, 6, 7], [1] * 7, [2] * 7, [8.574] * 7)
    genetic.take_gene(child, 4, mate)
    ga.impose_start(WINDOWS, child, 4)
    starts = [9.071, 9.878, 8.574, 9.071, 8.574, 15.57, 15.53]
    expected = chromosome([3, 1, 5, 4, 2, 7, 6], [2, 0, 1, 2, 1, 2, 1], [7, 1, 5, 8, 2, 4, 3], starts)
    assert child.tolist() == expected.tolist()


def test_a_mutated_gene_takes_the_start_of_the_route_it_joins(uncompiled, draws):
    """Figure 6: A1 goes to U2 and so starts at 9.071, and A5's entry goes from 5 to 7."""
    day = SimpleNamespace(windows=WINDOWS.windows, owners=np.zeros(7, int), legs=SimpleNamespace(fleet="uv", ways=8))
    mutant = table_1()
    ga.mutate(draws(0.9, 0.1, (1, 7), (1, 2), 0.1, (2, 7), (1, 7), 0.9), day, mutant, 0.5)
    starts = [9.071, 9.071, 9.926, 9.071, 9.926, 15.57, 15.53]
    expected = chromosome([3, 1, 5, 4, 2, 7, 6], [2, 2, 1, 2, 1, 2, 1], [7, 1, 7, 8, 6, 4, 3], starts)
    assert mutant.tolist() == expected.tolist()


def test_fcfs_fills_one_vehicle_after_another(solve):
    """As in section 5.2: U1 sprays fields 1 to 3, U2 sprays 4 and 5, and 6 is left."""
    fields = [plot(str(k), 0, 110 * k - 330, 100 if k < 4 else 160) for k in range(1, 7)]
    result = solve(farm(fields, 1150), "fcfs")
    assert flown(result) == [("u1", "1", "2", "3"), ("u2", "4", "5")]
    assert [one.id for one in result.unassigned] == ["6"]


CROSS = [plot("middle", -50, -50), plot("south-west", -200, -200), plot("north-west", -200, 100), plot("east", 100, 60)]


@pytest.mark.parametrize(
    ("names", "first", "second"),
    [
        (("haa", "haa-ga"), ["middle", "south-west"], ["middle", "north-west", "east"]),
        (("vaa", "vaa-ga"), ["middle", "south-west", "north-west"], ["middle", "east"]),
    ],
)
def test_each_vehicle_keeps_to_its_band_and_a_field_on_the_line_is_cut(solve, names, first, second):
    manual, bred = (solve(farm(CROSS, 2600), name) for name in names)
    assert flown(manual) == [("u1", *first), ("u2", *second)]
    assert [set(route.tasks) for route in bred.routes] == [set(first), set(second)]
    assert [route.visits[0].profit for route in manual.routes] == pytest.approx([0.5, 0.5])


def test_a_field_that_may_not_be_split_goes_whole_to_one_band(solve):
    result = solve(farm(CROSS, 2600, split_fields=False), "vaa")
    assert sorted(task for route in result.routes for task in route.tasks) == sorted(one.id for one in CROSS)


@pytest.mark.parametrize("name", ["haa", "haa-ga"])
def test_half_a_field_is_not_sprayed(solve, name):
    mission = farm(CROSS[:3], 2600)
    mission = replace(mission, vehicles=[mission.vehicles[0], replace(mission.vehicles[1], endurance=60)])
    assert flown(solve(mission, name)) == [("u1", "south-west")]


@pytest.mark.parametrize(("fields", "product"), [(2, "b"), (4, "a")])
def test_spray_ga_finds_the_enumerated_optimum(solve, fields, product):
    mission = luo_mission(fields, product)
    assert solve(mission, "spray-ga", runs=3).profit == pytest.approx(enumerate_profit(mission), rel=1e-4)


@pytest.mark.parametrize("name", ["fcfs", "haa", "vaa", "haa-ga", "vaa-ga"])
def test_with_one_vehicle_and_one_field_every_strategy_finds_the_optimum(solve, name):
    mission = luo_mission(1)
    mission = replace(mission, vehicles=mission.vehicles[:1])
    assert solve(mission, name).profit == pytest.approx(enumerate_profit(mission), rel=1e-4)
