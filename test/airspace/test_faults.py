import pytest

from uav_mission_planner.airspace.faults import airspace_faults, line_faults
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route
from uav_mission_planner.model.segment import AIR, STEADY, Segment
from uav_mission_planner.model.vehicle import Vehicle

SQUARE = ((0, 0), (100, 0), (100, 100), (0, 100))
NOTCHED = ((0, 0), (100, 0), (100, 100), (50, 10), (0, 100))


def alone(airspace, segment, **options):
    vehicle = Vehicle("u", 10, Pose(segment.x, segment.y, segment.z, segment.direction), end="open", **options)
    return Plan(Mission((vehicle,), airspace=airspace), (Route("u", 0, 0.0, (segment,)),))


@pytest.mark.parametrize(
    ("zone", "line", "broken"),
    [
        (Zone("z", SQUARE), [(-9, 50, 0), (200, 50, 0)], True),
        (Zone("z", SQUARE), [(50, 50, 0)], True),
        (Zone("z", SQUARE), [(-9, 0, 0), (200, 0, 0)], False),
        (Zone("z", SQUARE, margin=5), [(-9, -4.9, 0), (200, -4.9, 0)], True),
        (Zone("z", SQUARE, margin=5), [(-9, -5.1, 0), (200, -5.1, 0)], False),
        (Zone("z", center=(0, 0), radius=10), [(-50, 9.9, 0), (50, 9.9, 0)], True),
        (Zone("z", SQUARE, ceiling=40), [(-100, 50, 0), (100, 50, 82)], False),
        (Zone("z", SQUARE, ceiling=40), [(-100, 50, 0), (100, 50, 78)], True),
        (Zone("z", SQUARE, floor=20, ceiling=40), [(50, 50, 0), (50, 50, 90)], True),
    ],
)
def test_a_line_against_a_keep_out(zone, line, broken):
    assert line_faults(Airspace((zone,)), line) == ["enters the keep-out 'z'"] * broken


@pytest.mark.parametrize(
    ("fence", "line", "broken"),
    [
        (Zone("f", SQUARE), [(1, 1, 0), (99, 99, 500)], False),
        (Zone("f", SQUARE, ceiling=120), [(1, 1, 0), (99, 99, 121)], True),
        (Zone("f", SQUARE, margin=2), [(1, 1, 0), (50, 50, 0)], True),
        (Zone("f", NOTCHED), [(5, 50, 0), (95, 50, 0)], True),
        (Zone("f", center=(0, 0), radius=10, margin=1), [(0, 0, 0), (9.1, 0, 0)], True),
    ],
)
def test_a_line_against_a_fence(fence, line, broken):
    assert line_faults(Airspace(fence=fence), line) == ["leaves the fence 'f'"] * broken


def test_slack_eats_the_margin_but_never_the_zone():
    airspace = Airspace((Zone("z", SQUARE, margin=1),))
    assert not line_faults(airspace, [(-9, -0.6, 0), (200, -0.6, 0)], slack=0.5)
    assert line_faults(airspace, [(-9, 0.1, 0), (200, 0.1, 0)], slack=5)


def test_a_turn_that_bulges_into_a_zone_is_a_fault():
    half_circle = Segment(AIR, 15.7, -49.5, 0, 0, 0.0, 1 / 50, 10)
    (fault,) = airspace_faults(alone(Airspace((Zone("z", SQUARE),)), half_circle, turn_radius=50))
    assert fault.startswith("vehicle 'u' sortie 0 enters the keep-out 'z' after 6.7 s")


@pytest.mark.parametrize(
    ("x", "direction", "airborne", "faulty"),
    [(10, 3.14, True, False), (10, 3.14, False, True), (10, 0.0, True, True), (-5, 0.0, True, True)],
)
def test_only_a_short_way_out_in_the_air_is_excused(x, direction, airborne, faulty):
    line = Segment(STEADY, 30, x, 50, 0, direction, 0.0, 10)
    assert bool(airspace_faults(alone(Airspace((Zone("z", SQUARE),)), line, airborne=airborne))) == faulty
