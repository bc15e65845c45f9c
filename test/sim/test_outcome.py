import numpy as np
import pytest

from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.spraying import Field, Patch
from uav_mission_planner.model.target import Target
from uav_mission_planner.sim.outcome import clearance, coverage, services


def rows(*points):
    return np.array([(time, x, y, 30.0, on) for time, (x, y, on) in enumerate(points)], dtype=float)


def test_coverage_counts_gaps_double_doses_and_overrun():
    parcel = Field("f", (Patch(((0, 0), (100, 0), (100, 20), (0, 20))),))
    track = rows((0, 5, 1), (110, 5, 0), (100, 13, 1), (0, 13, 0))
    assert coverage(parcel, [(track, 10.0)]) == pytest.approx((0.9, 0.1, 0.05))


def test_clearance_is_negative_inside_a_zone_and_ignores_flight_above_it():
    track = rows((0, 0, 0), (90, 0, 0))
    assert clearance(Zone("z", center=(100, 0), radius=30), track) == pytest.approx(-20, abs=0.01)
    assert clearance(Zone("z", center=(200, 0), radius=30), track) == pytest.approx(80, abs=0.01)
    assert clearance(Zone("z", center=(100, 0), radius=30, ceiling=20), track) == np.inf


def test_a_service_is_a_waypoint_at_the_target_and_not_a_pass_over_it(station):
    ground = station(hovers=True)
    ground.fly([(22, 0, 0, 10), (16, 100, 0, 10), (16, 200, 0, 10), (16, 100, 0, 10), (21, 0, 0, 0)])
    assert [len(services(Target("t", x, 0), [ground.craft])) for x in (50, 100, 200)] == [0, 2, 1]


@pytest.mark.parametrize(("service_time", "count"), [(10, 1), (30, 0)])
def test_a_hover_in_two_items_is_one_service_if_the_track_shows_all_of_it(station, service_time, count):
    ground = station(hovers=True)
    ground.fly([(22, 0, 0, 10), (16, 100, 0, 10, 6), (16, 100, 0, 10, 6), (21, 0, 0, 0)])
    assert len(services(Target("t", 100, 0, service_time=service_time), [ground.craft])) == count
