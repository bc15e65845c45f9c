import math

import pytest
import shapely

from uav_mission_planner.flight.track import state_in
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.spraying import Spraying


@pytest.mark.parametrize("outline", ["L", "U"])
def test_a_fence_on_the_outline_keeps_lanes_and_their_links_inside(farm, outline):
    ring = getattr(farm, outline)
    keys = {"airspace": Airspace(fence=Zone("fence", ring)), "spraying": Spraying(keep_inside=True)}
    sprayed = farm.spray(farm.copter(start=Pose(20, 20)), farm.field(ring), **keys)
    assert shapely.Polygon(ring).contains(sprayed.tracks)
    assert shapely.Polygon(ring).buffer(0.01).contains(sprayed.wet)
    assert sprayed.covered > 0.99


@pytest.mark.parametrize("degrees", range(0, 180, 15))
@pytest.mark.parametrize("radius", [0, 3])
def test_links_miss_two_close_keep_outs_at_every_sweep_angle(farm, radius, degrees):
    holes = farm.box(25, 35, 37, 50), farm.box(45, 38, 57, 55)
    parcel = farm.field(farm.box(0, 0, 80, 80), *holes, direction=math.radians(degrees))
    zones = tuple(Zone(f"z{index}", hole) for index, hole in enumerate(holes))
    sprayed = farm.spray(farm.copter(swath=5, turn_radius=radius), parcel, airspace=Airspace(zones))
    assert not sprayed.tracks.intersects(shapely.MultiPolygon(map(shapely.Polygon, holes)))
    assert sprayed.covered >= 0.995


@pytest.mark.parametrize("turn_model", ["air", "ground"])
def test_a_fixed_wing_sprays_round_a_mast_in_wind(farm, judged, turn_model):
    mast = farm.box(190, 140, 210, 160)
    keys = {"airspace": Airspace((Zone("mast", mast),)), "wind": Wind(4, 3), "turn_model": turn_model}
    sprayed = farm.spray(farm.wing(), farm.field(farm.box(0, 0, 400, 300)), **keys)
    assert not sprayed.tracks.intersects(shapely.Polygon(mast))
    assert sprayed.covered >= 0.995
    judged(sprayed.plan)


def test_overlapping_keep_outs_across_the_boundary_keep_their_margin_and_the_rest_is_sprayed(farm):
    zones = Zone("pond", center=(200, 60), radius=30, margin=4), Zone("barn", farm.box(160, 70, 190, 130), margin=4)
    closed = shapely.union_all([shapely.Polygon(zone.outline()).buffer(4) for zone in zones])
    parcel = farm.field(farm.box(0, 0, 200, 120))
    sprayed = farm.spray(farm.copter(swath=5, turn_radius=3), parcel, airspace=Airspace(zones), wind=Wind(1, 1))
    assert not sprayed.tracks.intersects(closed)
    assert (parcel.shape - closed - sprayed.wet).area <= 0.005 * parcel.shape.area


def test_a_keep_out_above_the_spraying_height_is_ignored(farm):
    airspace = Airspace((Zone("airway", farm.box(40, -50, 60, 150), floor=30),))
    assert farm.spray(farm.copter(), farm.field(farm.box(0, 0, 100, 100)), airspace=airspace).covered > 0.9999


def test_a_fence_within_a_turn_of_the_lanes_gives_a_contained_path_or_a_refusal(farm):
    wing, parcel = farm.wing(start=Pose(120, 48)), farm.field(farm.box(0, 0, 240, 96))
    loose, tight = (Zone("hedge", farm.box(-room, -room, 240 + room, 96 + room)) for room in (35, -5))
    sprayed = farm.spray(wing, parcel, airspace=Airspace(fence=loose))
    assert shapely.Polygon(loose.boundary).contains(sprayed.tracks)
    assert sprayed.covered >= 0.995
    assert "turn near 'hedge'" in farm.refusal(wing, parcel, airspace=Airspace(fence=tight))


@pytest.mark.parametrize("from_deg", range(0, 360, 45))
def test_lanes_are_entered_exactly_in_wind_with_an_obstacle_past_one_end(farm, from_deg):
    wind, trees = Wind.blowing_from(from_deg, 5 + from_deg % 4), farm.box(440, 40, 480, 120)
    keys = {"airspace": Airspace((Zone("trees", trees),)), "wind": wind}
    sprayed = farm.spray(farm.wing(airspeed=14, swath=20), farm.field(farm.box(0, 0, 400, 160)), **keys)
    assert not sprayed.tracks.intersects(shapely.Polygon(trees))
    assert sprayed.covered >= 0.995
    segments = sprayed.plan.routes[0].segments
    for before, lane in ((segments[index - 1], lane) for index, lane in enumerate(segments) if lane.spraying):
        arrival = state_in(before, wind, before.duration)
        assert math.dist(arrival[:2], (lane.x, lane.y)) < 1e-3
        assert abs(math.remainder(arrival.course - lane.direction, math.tau)) < 1e-4


def test_a_field_inside_a_keep_out_names_it(farm):
    airspace = Airspace((Zone("range", farm.box(-5, -5, 150, 150)),))
    assert "'range'" in farm.refusal(farm.copter(), farm.field(farm.box(0, 0, 100, 100)), airspace=airspace)


def test_a_field_that_keep_outs_enclose_names_one(farm):
    walls = (-12, -12, 112, -8), (-12, 108, 112, 112), (-12, -12, -8, 112), (108, -12, 112, 112)
    airspace = Airspace(tuple(Zone(f"wall{index}", farm.box(*wall)) for index, wall in enumerate(walls)))
    assert "'wall" in farm.refusal(farm.copter(), farm.field(farm.box(0, 0, 100, 100)), airspace=airspace)
