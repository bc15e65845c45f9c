import math

import numpy as np
import pytest

from uav_mission_planner.flight.craft import Craft
from uav_mission_planner.flight.segments import hold_segments, leg_segments
from uav_mission_planner.flight.track import distance, duration_in, sample, sample_at
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.plan import Route
from uav_mission_planner.model.segment import GROUND

WIND = Wind(3.0, 0.0)


def route_of(craft, start, goal):
    return Route("u1", 0, 100.0, tuple(leg_segments(craft, start, goal)))


def test_a_track_has_a_row_at_every_joint_and_within_every_step():
    route = route_of(Craft(15.0, 40.0, 3.0, 0.0), Pose(0, 0, 0, 2.0), Pose(500, 0, 0, 2.0))
    track = sample(route, WIND, 0.5)
    joints = 100 + np.cumsum([0] + [segment.duration for segment in route.segments])
    assert np.abs(track.t[:, None] - joints).min(axis=0).max() < 1e-9
    assert np.diff(track.t).max() <= 0.5
    assert (track.x[-1], track.y[-1], track.course[-1]) == pytest.approx((500, 0, 2))


def test_times_outside_a_route_give_its_ends():
    route = route_of(Craft(7.0, 0.0, 3.0, 0.0), Pose(0, 0), Pose(100, 0))
    assert sample_at(route, WIND, [0, 105, 1000]).x == pytest.approx([0, 50, 100])


def test_half_a_circle_on_the_ground_is_as_long_in_any_wind():
    route = route_of(Craft(15.0, 40.0, 3.0, 0.0, math.inf, GROUND), Pose(0, 0, 0, 0.0), Pose(0, 80, 0, math.pi))
    assert distance(route, WIND) == pytest.approx(40 * math.pi, rel=1e-3)


def test_a_track_is_timed_in_another_wind_and_a_hover_stays_as_long():
    craft = Craft(7.0, 0.0, 3.0, 0.0)
    segments = (*leg_segments(craft, Pose(0, 0), Pose(100, 0)), *hold_segments(craft, Pose(100, 0), 30))
    route = Route("u1", 0, 0.0, segments)
    assert duration_in(route, WIND, Wind(-3, 0), 7) == pytest.approx(25 + 30)
    assert duration_in(route, WIND, Wind(0, 7), 7) == math.inf


@pytest.mark.parametrize("wind", [6.8, 8.5, 9.5])
def test_an_orbit_in_a_strong_wind_never_jumps(wind):
    route = Route("u1", 0, 0.0, tuple(hold_segments(Craft(10.0, 40.0, wind, 0.0), Pose(0, 0, 0, 1.0), 900)))
    track = sample(route, Wind(wind, 0), route.duration / 200_000)
    assert (np.hypot(np.diff(track.x), np.diff(track.y)) <= np.diff(track.t) * (10 + wind) + 1e-6).all()
