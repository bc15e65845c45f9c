import math

import numpy as np
import pytest

from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.segments import hold_segments, leg_segments
from uav_mission_planner.flight.track import sample
from uav_mission_planner.flight.waypoints import route_waypoints
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Visit
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

WIND = Wind(5.0, -3.0)


@pytest.mark.parametrize("turn_model", ["air", "ground"])
@pytest.mark.parametrize("deviation", [0.1, 0.5, 2.0])
def test_the_polyline_keeps_within_the_deviation_at_every_moment(turn_model, deviation):
    random = np.random.default_rng(1)
    for _ in range(10):
        start, goal = (Pose(*random.uniform(0, 200, 2), random.uniform(30, 60), random.uniform(0, 7)) for _ in "ab")
        vehicle = Vehicle("u", 15.0, start, turn_radius=random.uniform(3, 80))
        route = Route("u", 0, 7.0, tuple(leg_segments(craft_of(vehicle, WIND, turn_model), start, goal)))
        points = route_waypoints(Plan(Mission((vehicle,), wind=WIND), (route,)), route, deviation)
        track, etas = sample(route, WIND, 0.05), [point.eta for point in points]
        errors = [np.interp(track.t, etas, [point[axis] for point in points]) - track[1 + axis] for axis in range(3)]
        assert np.linalg.norm(errors, axis=0).max() <= 1.1 * deviation


@pytest.mark.parametrize("radius", [0.0, 40.0])
def test_a_hold_is_one_waypoint_and_targets_in_one_place_get_one_each(radius):
    start, pose = Pose(0, 0, 30, 0.0), Pose(300, 0, 30, 0.0)
    vehicle = Vehicle("u", 15.0, start, turn_radius=radius)
    craft = craft_of(vehicle, Wind(), "air")
    segments = (*leg_segments(craft, start, pose), *hold_segments(craft, pose, 60.0, side=-1))
    route = Route("u", 2, 0.0, segments, (Visit("a", pose, 20.0, 20.0, 80.0), Visit("b", pose, 80.0, 80.0, 80.0)))
    mission = Mission((vehicle,), (Target("a", 300, 0), Target("b", 300, 0)))
    _, first, second = route_waypoints(Plan(mission, (route,)), route)
    assert (first.task, first.eta, first.hold, first.sortie) == ("a", pytest.approx(20), pytest.approx(60), 2)
    assert first.orbit == pytest.approx(-60 * 15 / (3 * math.tau) if radius else 0)
    assert (second.task, second.eta, second.hold) == ("b", pytest.approx(80), 0)
