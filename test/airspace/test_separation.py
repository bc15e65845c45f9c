import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from uav_mission_planner.airspace.delays import with_spare_time
from uav_mission_planner.airspace.faults import airspace_faults
from uav_mission_planner.airspace.report import airspace_reports
from uav_mission_planner.airspace.separation import separate
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.track import sample, sample_at
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.spraying import Field, Patch
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.planner import plan
from uav_mission_planner.routing.assemble import TargetStop, assemble_route
from uav_mission_planner.verify import faults

SEPARATION = 30.0
APART = Airspace(separation=SEPARATION)
LOW_LID = replace(APART, fence=Zone("fence", center=(0, 0), radius=9000, ceiling=60))
both_kinds = pytest.mark.parametrize("radius", [0, 50])


def least_distance(result, since=0.0):
    """The slow and obvious way."""
    least = math.inf
    for one, other in combinations(result.routes, 2):
        first, last = max(one.start_time, other.start_time, since), min(one.end_time, other.end_time)
        if one.vehicle != other.vehicle and first <= last:
            times = np.append(np.arange(first, last, 0.05), last)
            here, there = (np.array(sample_at(route, result.mission.wind, times)[1:4]) for route in (one, other))
            least = min(least, np.linalg.norm(here - there, axis=0).min())
    return least


def crossing(radius, airspace=APART, z=None, **options):
    """Two routes that meet over the origin after 100 s, and go on to a target each."""
    vehicles = (
        Vehicle("a", 10, Pose(-1000, 0, 50, 0.0), radius, end=Pose(1500, 0, 50), **options),
        Vehicle("b", 10, Pose(0, -1000, 50, math.pi / 2), radius, end=Pose(0, 1500, 50), **options),
    )
    targets = Target("east", 1000, 0, z), Target("north", 0, 1000, z)
    mission = Mission(vehicles, targets, airspace=airspace)
    stops = [TargetStop(target, vehicle.start.course) for vehicle, target in zip(vehicles, targets, strict=True)]
    return Plan(mission, tuple(assemble_route(mission, one, [stop]) for one, stop in zip(vehicles, stops, strict=True)))


def assert_separated(result):
    assert faults(result) == []
    assert least_distance(result) >= result.mission.airspace.separation


def test_a_conflict_is_reported_and_is_a_fault_only_under_the_setting():
    report = airspace_reports(crossing(0, Airspace()))["separation"]
    assert (report["least"], report["time"]) == pytest.approx((0, 100), abs=1e-3)
    assert report["vehicles"] == ["a", "b"]
    assert airspace_faults(crossing(0, Airspace())) == []
    assert airspace_faults(crossing(0)) == ["'a' and 'b' are 0.0 m apart at 100.0 s, under the separation of 30 m"]


@both_kinds
def test_a_layer_parts_aircraft_that_cannot_wait_and_a_stated_altitude_is_kept(radius):
    result = separate(crossing(radius, z=50, airborne=True))
    assert_separated(result)
    assert result.makespan < 252
    assert sorted(sample(route, Wind(), 1).z.max() for route in result.routes) == pytest.approx([50, 83.55])


@both_kinds
def test_under_a_low_ceiling_a_launch_is_put_off(radius):
    result = separate(crossing(radius, LOW_LID))
    assert_separated(result)
    assert sorted(route.start_time for route in result.routes) == pytest.approx([0, 5], abs=1)


@both_kinds
def test_under_a_low_ceiling_an_aircraft_in_the_air_holds(radius):
    result = separate(crossing(radius, LOW_LID, airborne=True))
    assert_separated(result)
    assert result.makespan < 290


def test_a_layer_does_not_enter_a_zone_overhead():
    lid = Zone("lid", center=(0, 0), radius=300, floor=60, ceiling=100)
    result = separate(crossing(50, replace(APART, keep_out=(lid,)), airborne=True))
    assert_separated(result)


@pytest.mark.parametrize("limit", [{"window": (0, 251)}, {"endurance": 251, "airborne": True}])
def test_with_no_way_out_the_pair_and_the_time_are_named(limit):
    with pytest.raises(InfeasibleError, match=r"'[ab]' and '[ab]' are 0\.0 m apart at 100\.0 s"):
        separate(crossing(0, LOW_LID, **limit))


def test_spare_time_brings_deadlines_forward_but_never_closes_a_window():
    mission = crossing(0, window=(0, 300)).mission
    spared = with_spare_time(replace(mission, targets=(Target("t", 0, 0, window=(10, 14)), Target("free", 0, 0))))
    assert [one.window for one in (spared.vehicles[0], *spared.targets)] == [(0, 294), (10, 12), (0, math.inf)]


def test_routes_with_no_time_to_give_way_shed_work_and_say_so():
    bare = crossing(0, LOW_LID, window=(0, 281)).mission
    # Each serves a target on its line, and one whose detour takes all but a second of its window.
    aside = math.sqrt(400**2 - 250**2)
    detours = Target("far east", 1250, aside), Target("far north", aside, 1250)
    mission = replace(bare, targets=(*bare.targets, *detours))
    assert not plan(replace(mission, airspace=Airspace()), Stop(iterations=300)).unassigned
    result = plan(mission, Stop(iterations=300))
    assert_separated(result)
    assert result.mission == mission
    assert {one.id for one in result.unassigned} == {"far east", "far north"}
    assert result.warnings == ("work was shed to leave the aircraft time to keep their separation",)


def test_a_plan_that_is_already_separated_is_left_as_it_is():
    result = separate(crossing(50))
    assert separate(result).routes == result.routes


@both_kinds
def test_aircraft_found_too_close_in_the_air_are_parted_with_a_warning(radius):
    vehicles = [
        Vehicle(name, 15, Pose(0, y, 50, 0.0), radius, Pose(2000, y, 50), airborne=True)
        for name, y in (("a", 0), ("b", 10))
    ]
    result = plan(Mission(vehicles, airspace=APART), Stop(iterations=1), threads=1)
    assert least_distance(result, since=30) >= SEPARATION
    assert result.warnings == ("'a' and 'b' are already 10.0 m apart in the air; the plan parts them",)


@pytest.mark.parametrize("seed", range(16))
def test_random_fleets_from_one_base_are_separated_and_the_report_is_true(seed):
    rng, airborne = np.random.default_rng(seed), seed % 4 == 3
    base = Pose(0, 0, rng.choice([0, 50]), 1.0)
    vehicles = [
        Vehicle(
            f"u{index}",
            rng.choice([14, 18]),
            Pose(200 * index, -300, 50, rng.uniform(0, 7)) if airborne else base,
            rng.choice([0, 45]),
            end="open" if seed % 8 == 5 else base,
            altitude=50,
            endurance=500,
            turnaround=None if seed % 2 else 20,
            airborne=airborne,
        )
        for index in range(5)
    ]
    targets = [
        Target(f"t{index}", *rng.uniform(-900, 900, 2), rng.choice([None, None, 50, 70]), 0, rng.choice([0, 0, 20]))
        for index in range(35)
    ]
    mission = Mission(vehicles, targets, wind=Wind(3, 2), turn_model=("air", "ground")[seed // 8], airspace=APART)
    result = plan(mission, Stop(iterations=100), seed=seed, threads=1)
    assert_separated(result)
    assert result.reports["separation"]["least"] == pytest.approx(least_distance(result), abs=0.2)


def test_sprayers_that_share_a_field_keep_their_spraying_height():
    plot = Field("plot", (Patch(((50, 0), (350, 0), (350, 200), (50, 200))),))
    sprayers = [Vehicle(f"s{index}", 6, Pose(0, 0, 3), 3, swath=10, endurance=600) for index in range(3)]
    result = plan(Mission(sprayers, fields=(plot,), airspace=Airspace(separation=15)), Stop(iterations=100), threads=1)
    assert_separated(result)
    assert len(result.routes) == 3
    assert {segment.z for route in result.routes for segment in route.segments if segment.spraying} == {3}
