import math
from dataclasses import replace

import pytest
import shapely

from uav_mission_planner.coverage.progress import is_finished, sprayed_strips
from uav_mission_planner.errors import InputError
from uav_mission_planner.flight.track import sample_at
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.spraying import Spraying, Strip

SKEWED = ((0, 0), (300, 20), (260, 170), (30, 130))


def litres(route):
    return sum(visit.load for visit in route.visits)


def test_five_tanks_of_product_take_five_sorties_though_each_empties_in_mid_lane(farm, judged):
    sprayed = farm.spray(
        farm.copter(tank=8.4, turnaround=90), farm.field(farm.box(0, 0, 300, 70), rate=20, direction=0)
    )
    routes = sprayed.plan.routes
    assert [litres(route) for route in routes] == pytest.approx([8.4] * 5)
    assert [routes[index + 1].start_time - routes[index].end_time for index in range(4)] == pytest.approx([90] * 4)
    assert sprayed.covered > 0.99999
    assert sprayed.twice < 0.01
    judged(sprayed.plan)


@pytest.mark.parametrize("kind", ["copter", "wing"])
def test_one_lane_that_needs_more_than_a_tank_is_resumed_where_it_stopped(farm, kind):
    sprayed = farm.spray(getattr(farm, kind)(swath=10, tank=8), farm.field(farm.box(0, 0, 1000, 10), rate=20))
    assert len(sprayed.plan.routes) == 3
    assert sprayed.covered > 0.99999
    assert sprayed.twice < 0.01


def test_with_very_unequal_lanes_and_a_headwind_home_every_sortie_keeps_its_reserve(farm):
    wing = farm.wing(endurance=600, reserve=150, turnaround=60)
    sprayed = farm.spray(wing, farm.field(((0, 0), (1200, 0), (0, 300)), direction=0), wind=Wind(7, 0))
    durations = [route.duration for route in sprayed.plan.routes]
    assert max(durations) <= 450
    assert len(durations) == math.ceil(sum(durations) / 450)
    assert sprayed.covered >= 0.995
    assert sprayed.twice < 1


def test_a_cruise_below_the_stall_is_refused(farm):
    with pytest.raises(InputError, match="stall"):
        farm.wing(airspeed=5, stall_speed=11)


@pytest.mark.parametrize("count", [2, 3])
def test_alike_aircraft_share_one_field_evenly(farm, count):
    parcel = farm.field(SKEWED)
    fleet = [farm.copter(f"u{n}", swath=5) for n in range(count)]
    alone, shared = farm.spray(fleet[0], parcel), farm.fly(farm.mission(fleet, parcel), iterations=3000)
    assert shared.plan.makespan < 1.2 * alone.plan.makespan / count
    assert shared.covered >= 0.995
    assert shared.twice < 1


def test_aircraft_of_different_swaths_share_a_field_that_neither_can_finish(farm):
    fleet = [farm.copter("narrow", swath=5, endurance=800), farm.wing("wide", endurance=260)]
    sprayed = farm.spray(fleet, farm.field(farm.box(0, 0, 300, 130)))
    assert {route.vehicle for route in sprayed.plan.routes} == {"narrow", "wide"}
    assert sprayed.covered >= 0.995
    assert sprayed.twice < 1


def test_unequal_tanks_and_a_part_used_one_are_respected(farm):
    fleet = [farm.copter("small", tank=10, tank_level=4), farm.copter("large", tank=25, airspeed=8)]
    sprayed = farm.spray(fleet, farm.field(SKEWED, rate=20))
    for route in sprayed.plan.routes:
        assert litres(route) <= sprayed.plan.mission.vehicle_by_id[route.vehicle].usable_tank(route.sortie) + 1e-6
    assert {route.vehicle for route in sprayed.plan.routes} == {"small", "large"}
    assert sprayed.covered >= 0.995


def test_small_fields_are_cut_to_fill_the_tanks(farm):
    fields = [farm.field(farm.box(110 * n, 0, 110 * n + 100, 60), name=f"f{n}", rate=10) for n in range(5)]
    assert len(farm.spray(farm.copter(tank=10, turnaround=600), fields).plan.routes) <= 4


def test_a_field_that_may_not_be_split_is_left_when_no_tank_holds_it(farm):
    reason = farm.refusal(farm.copter(tank=10), farm.field(SKEWED, rate=20), spraying=Spraying(split_fields=False))
    assert "tank" in reason


def interrupted(result, time):
    """The mission as it stands at a time of the only route, with the aircraft in the air."""
    mission, route = result.mission, result.routes[0]
    now = sample_at(route, mission.wind, time)
    pose = Pose(now.x[0], now.y[0], now.z[0], now.course[0])
    vehicle = replace(
        mission.vehicles[0], start=pose, end=mission.vehicles[0].start, airborne=True, window=(time, math.inf)
    )
    parcel = replace(mission.fields[0], sprayed=tuple(sprayed_strips(result, route, time).get("f1", ())))
    return replace(mission, vehicles=(vehicle,), fields=(parcel,))


def strips_of(parcel):
    lines = (shapely.LineString((strip.start, strip.end)) for strip in parcel.sprayed)
    return [line.buffer(strip.width / 2, cap_style="flat") for line, strip in zip(lines, parcel.sprayed, strict=True)]


@pytest.mark.parametrize("share", [0.1, 0.35, 0.6, 0.85])
@pytest.mark.parametrize(
    ("kind", "outline", "inside"), [("wing", SKEWED, False), ("wing", None, False), ("copter", SKEWED, True)]
)
def test_a_half_sprayed_field_is_resumed_with_no_gap_and_no_double_dose(farm, kind, outline, inside, share):
    keys = {"wind": Wind(2, 1), "spraying": Spraying(keep_inside=inside)}
    first = farm.spray(getattr(farm, kind)(), farm.field(outline or farm.L), **keys)
    rest = farm.fly(interrupted(first.plan, share * first.plan.makespan))
    rest.strips += strips_of(rest.plan.mission.fields[0])
    assert rest.covered >= min(0.995, first.covered - 1e-3)
    assert rest.twice <= first.twice + 0.002 * first.wet.area
    assert rest.plan.makespan <= 1.1 * first.plan.makespan


def test_an_aircraft_in_mid_lane_sprays_straight_on_after_a_replan(farm):
    first = farm.spray(farm.wing(), farm.field(SKEWED), wind=Wind(2, 1)).plan
    segments = first.routes[0].segments
    third = [index for index, segment in enumerate(segments) if segment.spraying][2]
    time = sum(segment.duration for segment in segments[:third]) + segments[third].duration / 3
    assert farm.fly(interrupted(first, time)).plan.routes[0].visits[0].start == pytest.approx(time, abs=0.01)


@pytest.mark.parametrize("inside", [False, True])
@pytest.mark.parametrize("zones", [(), (Zone("mast", center=(150, 80), radius=15),)])
def test_a_finished_field_is_neither_flown_nor_unassigned(farm, inside, zones):
    keys = {"spraying": Spraying(keep_inside=inside), "airspace": Airspace(zones)}
    first = farm.spray(farm.copter(turn_radius=8), farm.field(SKEWED), **keys).plan
    nearly, done = (interrupted(first, first.routes[0].visits[0].end - early) for early in (40, 0))
    assert not is_finished(nearly, nearly.fields[0])
    assert is_finished(done, done.fields[0])
    rest = farm.fly(done).plan
    assert (rest.routes[0].visits, rest.unassigned) == ((), ())


def test_slivers_between_strips_that_were_flown_a_little_off_are_not_sprayed_again(farm):
    flown = tuple(Strip((0, 5 + 10 * line + 0.3 * (-1) ** line), (200, 5 + 10 * line), 10) for line in range(6))
    sprayed = farm.spray(farm.copter(), farm.field(farm.box(0, 0, 200, 100), sprayed=flown))
    assert min(lane.centroid.y for lane in sprayed.lanes) > 60
    assert len(sprayed.lanes) <= 5


def test_another_swath_carries_on_flush_with_what_is_sprayed(farm):
    flown = tuple(Strip((0, 5 + 10 * line), (200, 5 + 10 * line), 10) for line in range(3))
    sprayed = farm.spray(farm.copter(swath=7), farm.field(farm.box(0, 0, 200, 100), sprayed=flown))
    assert sprayed.wet.bounds == pytest.approx((0, 30, 200, 100), abs=0.01)


def test_gaps_between_narrow_lanes_are_not_given_to_a_wide_swath(farm):
    flown = tuple(Strip((0, 2.5 + 10 * line), (200, 2.5 + 10 * line), 5) for line in range(10))
    sprayed = farm.spray(
        [farm.wing("wide"), farm.copter("narrow", swath=5)], farm.field(farm.box(0, 0, 200, 100), sprayed=flown)
    )
    assert sprayed.plan.reports["coverage"]["f1"]["double_dose_m2"] < 1


def test_two_swaths_each_fill_the_gaps_between_their_own_lanes(farm):
    narrow = [Strip((0, y), (200, y), 5) for y in (2.5, 12.5, 22.5, 32.5)]
    wide = [Strip((0, y), (200, y), 12) for y in (66, 90, 114)]
    parcel = farm.field(farm.box(0, 0, 200, 120), sprayed=(*narrow, *wide))
    report = farm.spray([farm.wing("wide"), farm.copter("narrow", swath=5)], parcel).plan.reports["coverage"]["f1"]
    assert report["covered"] >= 0.995
    assert report["double_dose_m2"] <= 200 * 5  # at most the one seam where the two grids meet
