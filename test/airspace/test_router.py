import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
import shapely

from benchmarks.zone_scenes import SIDE, clear_point, open_ground, random_zones, shortest_lengths
from uav_mission_planner.airspace import network
from uav_mission_planner.airspace.ground import forbidden
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.segments import hold_segments, leg_segments
from uav_mission_planner.flight.track import sample
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.verify import faults

WIND = Wind(3.0, -4.0)
WEST, EAST = Pose(0, 0, 50, 0.0), Pose(1000, 0, 50, 0.0)
both_kinds = pytest.mark.parametrize("radius", [0, 50])


def box(name, west, south, east, north, **options):
    return Zone(name, ((west, south), (east, south), (east, north), (west, north)), **options)


def router_for(*zones, radius=50, fence=None, start=WEST):
    vehicle = Vehicle("u", 15, start, radius)
    return Router(Mission((vehicle,), wind=WIND, airspace=Airspace(zones, fence)), vehicle)


def fly(airspace, start, goal, radius, turn_model="air", wind=WIND, **options):
    """The track of a leg that has passed the verifier and takes the time it is priced at; None if there is no leg."""
    vehicle = Vehicle("u", 15, start, radius, end=goal, **options)
    mission = Mission((vehicle,), wind=wind, turn_model=turn_model, airspace=airspace)
    router = Router(mission, vehicle)
    segments = router.leg(start, goal)
    if segments is None:
        assert router.leg_time(start, goal) == math.inf
        return None
    route = Route("u", 0, 0.0, tuple(segments))
    assert faults(Plan(mission, (route,))) == []
    assert router.leg_time(start, goal) == pytest.approx(route.duration, abs=1e-6)
    return sample(route, wind, 0.1)


def line_of(track):
    return shapely.LineString(np.column_stack([track.x, track.y]))


@pytest.mark.parametrize("seed", range(12))
def test_random_legs_among_tiered_zones_inside_a_fence_are_flyable_and_clear(seed):
    rng = np.random.default_rng(seed)
    levels = ({}, {}, {"ceiling": 70.0}, {"floor": 90.0}, {"floor": 60.0, "ceiling": 110.0})
    zones = tuple(replace(zone, **levels[rng.integers(5)]) for zone in random_zones(rng, 14, rounded=True))
    fence = Zone("fence", center=(SIDE / 2, SIDE / 2), radius=0.7 * SIDE, ceiling=400, margin=10)
    airspace, radius, model = Airspace(zones, fence), (0, 25, 70)[seed % 3], ("air", "ground")[seed % 2]
    vehicle = Vehicle("u", 15, Pose(0, 0, 20), radius, end=Pose(0, 0, 400), altitude=80, climb_rate=2)
    mission = Mission((vehicle,), wind=WIND, turn_model=model, airspace=airspace)
    router, found = Router(mission, vehicle), 0
    poses = [
        Pose(*rng.uniform(0, SIDE, 2), rng.choice([20, 80, 80, 120, 400]), rng.choice([None, rng.uniform(0, 7)]))
        for _ in range(60)
    ]
    for start, goal in pairwise(poses):
        if segments := router.leg(start, goal):
            route, found = Route("u", 0, 0.0, tuple(segments)), found + 1
            alone = replace(mission, vehicles=(replace(vehicle, start=start, end=goal),))
            assert faults(Plan(alone, (route,))) == []
            assert router.leg_time(start, goal) == pytest.approx(route.duration, abs=1e-6)
    assert found >= 30


@pytest.mark.parametrize(("seed", "count", "rounded"), [(0, 20, False), (1, 20, False), (2, 6, True)])
def test_a_multicopters_detours_are_within_half_a_percent_of_the_shortest(seed, count, rounded):
    rng = np.random.default_rng(seed)
    zones = random_zones(rng, count, rounded)
    ground = open_ground(zones)
    points = [clear_point(rng, ground, 0.5) for _ in range(15)]
    vehicle, shortest = Vehicle("u", 1, Pose(0, 0)), shortest_lengths(zones, points)
    router = Router(Mission((vehicle,), airspace=Airspace(zones)), vehicle)
    for one, other in permutations(range(len(points)), 2):
        assert 1 - 1e-9 <= router.leg_time(Pose(*points[one]), Pose(*points[other])) / shortest[one, other] <= 1.005


def test_half_way_round_a_circle_from_beside_its_rim_is_within_half_a_percent():
    airspace = Airspace((Zone("disc", center=(0, 0), radius=100),))
    for angle in np.linspace(0, 0.2, 7):
        x, y = 100.41 * math.cos(angle), 100.41 * math.sin(angle)
        assert line_of(fly(airspace, Pose(x, y), Pose(-x, -y), 0, wind=Wind())).length <= 1.005 * 100 * math.pi


@both_kinds
def test_a_leg_that_no_zone_touches_is_the_open_sky_one(radius):
    router, goal = router_for(box("far", 400, 500, 600, 700), radius=radius), Pose(900, 100, 80, 2.0)
    assert np.allclose(router.leg(WEST, goal), leg_segments(router.craft, WEST, goal))


@pytest.mark.parametrize("turn_model", ["air", "ground"])
def test_a_fixed_wing_keeps_the_margin_and_room_for_chords_but_little_more(turn_model):
    track = fly(Airspace((box("a", 400, -100, 600, 100, margin=20),)), WEST, EAST, 50, turn_model)
    assert 21.19 < line_of(track).distance(shapely.box(400, -100, 600, 100)) < 23
    assert line_of(track).length < 1050


@both_kinds
def test_zones_are_passed_over_and_under_where_their_levels_allow(radius):
    zones = box("low", 200, -300, 300, 300, ceiling=40), box("high", 600, -300, 700, 300, floor=60)
    assert np.abs(fly(Airspace(zones), WEST, EAST, radius).y).max() < 1e-6
    assert np.abs(fly(Airspace(zones), replace(WEST, z=70), replace(EAST, z=70), radius).y).max() > 300


@both_kinds
def test_an_aircraft_over_a_zone_leaves_it_before_descending(radius):
    track = fly(Airspace((box("town", -900, -900, 900, 900, ceiling=45),)), WEST, replace(EAST, z=0), radius)
    assert track.z[np.maximum(np.abs(track.x), np.abs(track.y)) < 900].min() > 45


def test_a_multicopter_does_not_climb_straight_through_a_zone():
    track = fly(Airspace((box("lid", -50, -50, 50, 50, floor=20, ceiling=30),)), Pose(0, 0, 0), Pose(0, 0, 50), 0)
    assert np.abs(track.x).max() > 50


def test_a_fixed_wing_flies_straight_through_a_slot_far_narrower_than_its_turn():
    walls = (box("south", 300, -900, 700, 195), box("north", 300, 205, 700, 900))
    track = fly(Airspace(walls, box("fence", -400, -800, 1400, 800)), WEST, EAST, 50)
    assert np.abs(track.y[(track.x > 300) & (track.x < 700)] - 200).max() < 5


@both_kinds
def test_a_concave_fence_is_followed_round_its_corner(radius):
    fence = Zone("fence", ((-200, -200), (1200, -200), (1200, 1200), (800, 1200), (800, 200), (-200, 200)))
    track = fly(Airspace(fence=fence), WEST, Pose(1000, 1000, 50), radius)
    assert line_of(track).length < 1.03 * 2 * math.hypot(800, 200)


def test_a_fixed_wing_turns_the_long_way_where_the_fence_blocks_the_short_one():
    track = fly(Airspace(fence=box("fence", -500, -500, 500, 40)), WEST, Pose(-300, 10, 50, math.pi), 50)
    assert track.y.min() < -50


@both_kinds
def test_the_zone_to_blame_is_named(radius):
    yard = box("w", 400, -200, 420, 200), box("e", 800, -200, 820, 200), box("n", 400, 190, 820, 210)
    router = router_for(*yard, box("s", 400, -210, 820, -190), radius=radius, fence=box("f", -900, -900, 2000, 900))
    assert router.leg(WEST, Pose(750, 0, 50)) is None
    assert [router.obstacle(x, 0, 50) for x in (410, 750, 2100, 1200)] == ["w", "e", "f", None]


def test_a_hold_goes_to_the_clear_side_and_lasts_as_in_open_sky():
    north, south = box("n", -200, 20, 200, 60), box("s", -200, -60, 200, -20)
    router = router_for(north)
    assert router.hold(WEST, 100) == hold_segments(router.craft, WEST, 100, side=-1)
    assert router_for(north, south).hold(WEST, 100) is None
    assert router_for(north, south, radius=0).hold(WEST, 100)[0].duration == 100
    assert router_for(box("lid", -500, -500, 500, 500, floor=100)).hold(WEST, 100, climb=1) is None


@both_kinds
@pytest.mark.parametrize("course", [0.0, 2.0, 4.0])
def test_an_aircraft_in_a_zone_is_led_out_by_the_near_side(radius, course):
    zone, start = box("pop-up", -2000, -60, 500, 2000), replace(WEST, course=course)
    track = fly(Airspace((zone,)), start, Pose(1000, 1000, 50), radius, airborne=True)
    inside = line_of(track).intersection(shapely.Polygon(zone.boundary))
    assert inside.length < 62 + 4 * radius
    assert fly(Airspace((zone,)), start, Pose(1000, 1000, 50), radius) is None


def test_an_aircraft_that_cannot_turn_in_time_still_gets_a_leg_that_barely_enters():
    track = fly(Airspace((box("wall", 20, -500, 600, 500),)), WEST, EAST, 50, airborne=True)
    assert track.x[np.abs(track.y) < 490][:200].max() < 90


@both_kinds
def test_an_aircraft_outside_the_fence_and_above_it_is_brought_back(radius):
    fence = box("fence", 100, -500, 2000, 500, ceiling=40)
    track = fly(Airspace(fence=fence), WEST, replace(EAST, z=30), radius, airborne=True)
    assert track.t[(track.z > 40) | (track.x < 100)].max() < 15


def test_thousands_of_vertices_are_coarsened_and_still_avoided():
    angles = np.linspace(0, math.tau, 20_000, endpoint=False)
    ring = (200 + 3 * np.sin(2000 * angles)) * np.exp(1j * angles) + 500
    track = fly(Airspace((Zone("lake", np.column_stack([ring.real, ring.imag])),)), WEST, EAST, 0, wind=Wind())
    assert line_of(track).length < 1110


def test_a_leg_can_start_anywhere_outside_the_forbidden_ground():
    zones, vehicle = random_zones(np.random.default_rng(1), 10, rounded=True), Vehicle("u", 15, WEST, 50)
    airspace = Airspace(zones, Zone("fence", center=(1500, 1500), radius=1700, margin=5))
    closed = shapely.union_all([shape for _, shape in forbidden(airspace, vehicle, 50, 50)])
    router = Router(Mission((vehicle,), airspace=airspace), vehicle)
    for x, y in shapely.get_coordinates(closed.boundary.segmentize(1e6).intersection(shapely.box(0, 0, SIDE, SIDE))):
        assert router.leg(Pose(x, y, 50), Pose(x, y, 50)) == []


def test_prices_do_not_depend_on_what_other_threads_asked_before():
    rng = np.random.default_rng(5)
    zones = random_zones(rng, 20)
    poses = [Pose(*rng.uniform(0, SIDE, 2), 50, rng.uniform(0, 7)) for _ in range(40)]
    pairs, router = list(permutations(poses, 2)), router_for(*zones)
    alone = [router.leg_time(*pair) for pair in pairs]
    network.shared_network.cache_clear()
    network._layer_tables.cache_clear()
    router = router_for(*zones)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda pair: router.leg_time(*pair), pairs[::-1])) == alone[::-1]


def test_alike_vehicles_share_one_pricer():
    one, other = Vehicle("a", 15, WEST, 50), Vehicle("b", 15, EAST, 50)
    mission = Mission((one, other), airspace=Airspace((box("a", 400, -100, 600, 100),)))
    assert Router(mission, one).pricer() is Router(mission, other).pricer()


def test_a_mission_with_no_zones_loads_neither_the_routers_kernels_nor_shapely():
    code = (
        "import sys\n"
        "from uav_mission_planner.planner import plan, rehearsal, Stop\n"
        "plan(rehearsal('separation'), Stop(iterations=1))\n"
        "print([name for name in sys.modules if name.endswith(('shapely', 'airspace.network'))])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
