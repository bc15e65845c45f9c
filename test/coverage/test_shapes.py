"""Coverage of awkward outlines. Most are what users of other planners have reported."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.adjacent_lanes import adjacent_lanes_time
from benchmarks.parcels import parcel_mission
from uav_mission_planner.errors import InputError
from uav_mission_planner.flight.track import sample, state_in
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.spraying import Field, Patch, Spraying
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.vehicle import radius_for_bank
from uav_mission_planner.planner import plan


@pytest.mark.parametrize(("swaths", "lanes"), [(8, 8), (8.01, 8), (8.5, 9), (8.99, 9)])
def test_a_width_of_no_whole_number_of_swaths_leaves_no_strip_and_is_centred(farm, swaths, lanes):
    sprayed = farm.spray(farm.copter(swath=20), farm.field(farm.box(0, 0, 600, 20 * swaths), direction=0))
    assert len(sprayed.lanes) == lanes
    assert sprayed.covered >= 0.998
    assert sprayed.wet.centroid.y == pytest.approx(10 * swaths)


def test_the_sprayer_is_off_over_small_holes_and_a_thin_strip(farm):
    holes = [farm.box(x, y, x + 7, y + 7) for x, y in ((31, 22), (90, 66), (140, 31))] + [farm.box(5, 52, 195, 55)]
    sprayed = farm.spray(farm.copter(), farm.field(farm.box(0, 0, 200, 100), *holes))
    assert sprayed.covered >= 0.995
    assert (
        not shapely.MultiPolygon(map(shapely.Polygon, holes)).buffer(-1e-3).intersects(shapely.union_all(sprayed.lanes))
    )


@pytest.mark.parametrize("buffer", [0, 3])
def test_keep_inside_sprays_nothing_outside_or_in_a_hole(farm, buffer):
    parcel = farm.field(
        ((0, 0), (260, 10), (240, 170), (20, 150)), farm.box(100, 60, 120, 75), farm.box(30, 110, 220, 112)
    )
    sprayed = farm.spray(farm.copter(swath=5), parcel, spraying=Spraying(keep_inside=True, buffer=buffer))
    assert parcel.shape.buffer(0.01 - buffer).contains(sprayed.wet)
    assert sprayed.wet.area > 0.9 * parcel.shape.buffer(-buffer).area


@pytest.mark.parametrize("direction", [0, math.pi / 2, math.pi, 0.7])
def test_on_a_concave_field_the_sprayer_is_on_only_along_lanes_over_the_crop(farm, direction):
    sprayed = farm.spray(farm.wing(), farm.field(farm.U, direction=direction), wind=Wind(3, 2))
    assert sprayed.directions == {round(math.degrees(direction)) % 180}
    assert all(len(lane.simplify(1e-6).coords) == 2 for lane in sprayed.lanes)
    assert shapely.Polygon(farm.U).buffer(6).contains(shapely.union_all(sprayed.lanes))
    assert sprayed.covered >= 0.995


def test_an_l_is_cut_into_two_cells_because_that_is_quicker(farm):
    mission = farm.mission(farm.wing(), farm.field(farm.L))
    sprayed = farm.fly(mission)
    assert sprayed.directions == {0, 90}
    assert sprayed.twice < 1
    assert sprayed.plan.makespan < 0.7 * adjacent_lanes_time(mission)


def test_a_field_in_two_pieces_is_not_sprayed_between_them(farm):
    parcel = Field("f1", (Patch(farm.box(0, 0, 100, 60)), Patch(farm.box(104, 0, 230, 60))))
    sprayed = farm.spray(farm.copter(), parcel)
    assert sprayed.covered >= 0.995
    assert sprayed.wet.intersection(shapely.box(100, 0, 104, 60)).area < 1


def test_a_field_narrower_and_shorter_than_the_swath_gets_one_lane(farm):
    sprayed = farm.spray(farm.wing(), farm.field(farm.box(0, 0, 8, 2)))
    assert len(sprayed.lanes) == 1
    assert sprayed.covered >= 0.995


@pytest.mark.parametrize("swath", [30, 50])
def test_lanes_closer_than_a_turn_are_skipped(farm, swath):
    mission = farm.mission(farm.wing(turn_radius=75, swath=swath), farm.field(farm.box(0, 0, 700, 600)))
    assert farm.fly(mission).plan.makespan < 0.87 * adjacent_lanes_time(mission)


@pytest.mark.parametrize("from_deg", [0, 30, 45, 90])
@pytest.mark.parametrize("kind", ["copter", "wing"])
def test_the_sweep_is_no_slower_than_the_rule_of_thumb_of_crosswind_lanes(farm, kind, from_deg):
    vehicle = getattr(farm, kind)()
    wind = Wind.blowing_from(from_deg, vehicle.airspeed / 2)
    mission = farm.mission(vehicle, farm.field(farm.box(0, 0, 240, 240)), wind=wind)
    assert farm.fly(mission).plan.makespan <= adjacent_lanes_time(mission, -math.radians(from_deg)) + 1e-3


def test_turns_between_lanes_use_the_radius_of_the_stated_bank(farm):
    radius = radius_for_bank(50, math.radians(45))
    sprayed = farm.spray(farm.wing(airspeed=50, turn_radius=radius, swath=100), farm.field(farm.box(0, 0, 900, 800)))
    assert 1 / max(abs(segment.curvature) for segment in sprayed.plan.routes[0].segments) == pytest.approx(255, abs=0.1)


def test_a_run_in_is_flown_straight_and_dry_before_every_lane(farm):
    sprayed = farm.spray(
        farm.wing(), farm.field(farm.box(0, 0, 300, 96)), spraying=Spraying(run_in=30), wind=Wind(4, 1)
    )
    segments = sprayed.plan.routes[0].segments
    for before, lane in ((segments[index - 1], lane) for index, lane in enumerate(segments) if lane.spraying):
        assert (before.spraying, before.curvature, before.direction) == (False, 0, lane.direction)
        assert math.dist((before.x, before.y), state_in(before, Wind(4, 1), before.duration)[:2]) == pytest.approx(30)


def test_a_field_is_sprayed_at_its_own_height(farm):
    sprayed = farm.spray(farm.copter(start=Pose(0, 0, 30)), farm.field(farm.box(0, 0, 90, 40), z=4))
    track = sample(sprayed.plan.routes[0], Wind(), 1.0)
    assert set(track.z[track.spraying]) == {4}


def test_one_request_leaves_nothing_behind_for_the_next(farm):
    first = farm.spray(farm.wing(), farm.field(farm.U))
    farm.spray(farm.wing(), farm.field(farm.L, farm.box(10, 10, 30, 30)))
    assert farm.spray(farm.wing(), farm.field(farm.U)).plan.routes == first.plan.routes


def test_the_way_that_a_ring_is_written_does_not_change_the_plan(farm):
    rewritten = (*farm.U[3::-1], farm.U[0], *farm.U[:3:-1], farm.U[3])
    one, other = (farm.spray(farm.wing(), farm.field(ring)).plan for ring in (farm.U, rewritten))
    assert one.routes == other.routes


def test_with_no_time_at_all_the_field_is_still_covered(farm):
    result = plan(farm.mission(farm.wing(), farm.field(farm.U, farm.box(10, 60, 45, 120))), Stop(1e-6), threads=1)
    assert result.reports["coverage"]["f1"]["covered"] >= 0.995


def test_a_lower_coverage_sprays_less_outside(farm):
    mission = farm.mission(farm.wing(), farm.field(((0, 0), (200, 30), (120, 170))))
    full, less = (farm.fly(replace(mission, spraying=Spraying(coverage=share))) for share in (1.0, 0.95))
    assert full.covered > 0.9999
    assert less.covered >= 0.95
    assert less.plan.reports["coverage"]["f1"]["outside_m2"] < 0.6 * full.plan.reports["coverage"]["f1"]["outside_m2"]


@pytest.mark.parametrize("kind", ["sprayer", "wing"])
@pytest.mark.parametrize("name", ["nl_084", "dk_005", "de_sh_003"])
def test_real_parcels_pass_the_independent_check_and_beat_adjacent_lanes(farm, shared, judged, name, kind):
    mission = parcel_mission(shared / "data" / "fields" / "geojson" / f"{name}.geojson", kind)
    sprayed = farm.fly(mission)
    assert sprayed.covered >= 0.995
    assert sprayed.plan.makespan < adjacent_lanes_time(mission)
    judged(sprayed.plan)


@pytest.mark.parametrize(
    ("boundary", "holes", "cause"),
    [
        (((0, 0), (9, 9), (9, 0), (0, 9)), (), "the boundary crosses or touches itself"),
        (((0, 0), (9, 0), (5, 5), (9, 9), (0, 9), (5, 5)), (), "the boundary crosses or touches itself"),
        (((0, 0), (5, 5), (9, 9)), (), "the boundary is empty"),
        (((0, 0), (5, 5), (5, 5), (0, 0)), (), "the boundary is empty"),
        ((), (), "the boundary is empty"),
        (((0, 0), (9, 0), (np.nan, 9)), (), "x must be a finite number"),
        (((0, 0), (9, 0), (9, 9)), (((20, 20), (22, 20), (22, 22)),), "holes must lie inside"),
    ],
)
def test_a_bad_outline_is_refused_with_the_field_and_the_cause(farm, boundary, holes, cause):
    with pytest.raises(InputError, match=f"field 'f1'.*{cause}"):
        farm.field(boundary, *holes)


def test_a_swath_far_too_narrow_for_the_field_is_refused_by_the_limit(farm):
    with pytest.raises(InputError, match=r"field 'f1'.*too many lanes"):
        farm.spray(farm.copter(swath=0.01), farm.field(farm.L))


def test_a_field_that_no_vehicle_can_spray_says_why(farm):
    parcel = farm.field(farm.box(0, 0, 9, 8))
    assert "no vehicle has a swath" in farm.refusal(farm.copter(swath=None), parcel)
    assert "does not fit inside" in farm.refusal(farm.copter(), parcel, spraying=Spraying(keep_inside=True))
    assert "buffer of 5 m leaves nothing" in farm.refusal(farm.copter(), parcel, spraying=Spraying(buffer=5))
    assert "no application rate" in farm.refusal(farm.copter(tank=10), parcel)
    assert "endurance" in farm.refusal(farm.copter(start=Pose(-900, 0), endurance=200), parcel)
