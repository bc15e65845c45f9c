import math
from pathlib import Path

import numpy as np
import pytest

from uav_mission_planner.flight.craft import Craft, course_for, ground_speed, heading_for
from uav_mission_planner.flight.legs import leg_time, orbit_period
from uav_mission_planner.flight.segments import hold_segments, leg_segments, raw_pose
from uav_mission_planner.flight.track import end_pose
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.segment import AIR, GROUND, Segment

REFERENCE = np.genfromtxt(Path(__file__).parents[1] / "data" / "legs.csv", delimiter=",", names=True)
both_models = pytest.mark.parametrize("frame", [AIR, GROUND], ids=["air", "ground"])


def wind_of(craft):
    return Wind(craft.wind_east, craft.wind_north)


def angle_between(first, second):
    return abs(math.remainder(first - second, math.tau))


def time_of(craft, start, goal):
    return leg_time(craft, raw_pose(start), raw_pose(goal))


def random_legs(frame, count):
    rng = np.random.default_rng(count)
    for _ in range(count):
        wind, towards = 10 * rng.choice([0, 0.05, 0.3, 0.6, 0.9]), rng.uniform(0, math.tau)
        craft = Craft(10.0, 50.0, wind * math.cos(towards), wind * math.sin(towards), 2.0, frame)
        x, y = rng.normal(0, rng.choice([5, 60, 200, 2000]), 2)
        yield craft, Pose(0, 0, 0, rng.uniform(-7, 7)), Pose(x, y, 0, rng.uniform(-7, 7))


def fly_controls(craft, segments, steps=400):
    """The slow twin: integrates turn rate and wind by the midpoint rule, from the first segment's pose alone."""
    x, y, direction = segments[0].x, segments[0].y, segments[0].direction
    for segment in segments:
        step = segment.duration / steps
        for _ in range(steps):
            speed = craft.airspeed if craft.frame == AIR else ground_speed(craft, direction)
            half = direction + segment.curvature * speed * step / 2
            speed = craft.airspeed if craft.frame == AIR else ground_speed(craft, half)
            x += step * (speed * math.cos(half) + (craft.wind_east if craft.frame == AIR else 0))
            y += step * (speed * math.sin(half) + (craft.wind_north if craft.frame == AIR else 0))
            direction += segment.curvature * speed * step
    return x, y, course_for(craft, direction) if craft.frame == AIR else direction


@pytest.mark.parametrize(("frame", "column"), [(AIR, "air_s"), (GROUND, "ground_s")])
def test_every_reference_leg_is_within_a_hundredth_of_a_percent(frame, column):
    times = [
        leg_time(Craft(airspeed, radius, east, north, math.inf, frame), (x0, y0, 0.0, start), (x1, y1, 0.0, goal))
        for x0, y0, start, x1, y1, goal, radius, airspeed, east, north, _, _ in REFERENCE.tolist()
    ]
    np.testing.assert_allclose(times, REFERENCE[column], rtol=1e-4)


@both_models
def test_flying_the_controls_arrives_at_the_goal(frame):
    for craft, start, goal in random_legs(frame, 40):
        if wind_of(craft).speed < 7:
            x, y, course = fly_controls(craft, leg_segments(craft, start, goal))
            assert math.dist((x, y), (goal.x, goal.y)) < 0.02 + 1e-3 * math.hypot(goal.x, goal.y)
            assert angle_between(course, goal.course) < 1e-3


@both_models
@pytest.mark.parametrize("free", ["neither", "start", "goal", "both"])
def test_segments_end_at_the_goal_in_the_stated_time(frame, free):
    for craft, start, goal in random_legs(frame, 1500):
        start = Pose(start.x, start.y) if free in ("start", "both") else start
        goal = Pose(goal.x, goal.y) if free in ("goal", "both") else goal
        segments = leg_segments(craft, start, goal)
        end = end_pose(segments, wind_of(craft))
        assert math.dist((end.x, end.y), (goal.x, goal.y)) < 1e-3
        assert goal.course is None or angle_between(end.course, goal.course) < 1e-5
        assert sum(segment.duration for segment in segments) == pytest.approx(time_of(craft, start, goal), rel=1e-7)


@both_models
def test_a_free_course_is_no_slower_than_any_fixed_one(frame):
    courses = np.linspace(0, math.tau, 90).tolist()
    for craft, start, goal in random_legs(frame, 300):
        fixed_goal = min(time_of(craft, start, Pose(goal.x, goal.y, 0, course)) for course in courses)
        fixed_start = min(time_of(craft, Pose(0, 0, 0, course), goal) for course in courses)
        assert time_of(craft, start, Pose(goal.x, goal.y)) <= fixed_goal * (1 + 1e-6)
        assert time_of(craft, Pose(0, 0), goal) <= fixed_start * (1 + 1e-6)


@both_models
@pytest.mark.parametrize(
    "curvatures", [[0], [1], [-1], [1, -1], [-1, 1], [1, 0], [0, -1], [1, 0, -1], [-1, 0, -1], [1, -1, 1]], ids=str
)
def test_no_leg_is_slower_than_a_path_that_was_flown(frame, curvatures):
    """Single arcs and touching circles are where rounding would add a stray loop."""
    rng = np.random.default_rng(1)
    for craft, start, _ in random_legs(frame, 300):
        pose, durations = start, rng.uniform(0, 25, len(curvatures))
        for curvature, duration in zip(curvatures, durations, strict=True):
            direction = heading_for(craft, pose.course) if frame == AIR else pose.course
            duration = duration if frame == AIR else min(duration, 15)
            segment = Segment(frame, duration, pose.x, pose.y, 0, direction, curvature / craft.radius, craft.airspeed)
            pose = end_pose([segment], wind_of(craft))
        assert time_of(craft, start, pose) <= durations.sum() + 1e-4
        assert time_of(craft, start, Pose(pose.x, pose.y)) <= durations.sum() + 1e-4


@both_models
def test_the_same_pose_takes_no_time(frame):
    for craft, start, _ in random_legs(frame, 50):
        assert time_of(craft, start, start) == pytest.approx(0, abs=1e-6)
        assert time_of(craft, start, Pose(0, 0)) == pytest.approx(0, abs=1e-6)
        assert leg_segments(craft, start, start) == []


def test_an_aircraft_that_hovers_flies_the_slant_within_its_climb_limit():
    assert time_of(Craft(10.0, 0.0), Pose(0, 0), Pose(30, 0, 40)) == pytest.approx(5)
    assert time_of(Craft(10.0, 0.0, climb_limit=2.0), Pose(0, 0), Pose(30, 0, 40)) == pytest.approx(20)
    assert time_of(Craft(10.0, 0.0, 0.0, -5.0), Pose(0, 0), Pose(0, 300)) == pytest.approx(60)


@both_models
def test_a_fixed_wing_circles_to_gain_height(frame):
    craft = Craft(15.0, 40.0, 3.0, 4.0, 1.5, frame)
    segments = leg_segments(craft, Pose(0, 0, 20, 0.0), Pose(200, 0, 170, 0.0))
    end = end_pose(segments, wind_of(craft))
    assert (end.x, end.y, end.z) == pytest.approx((200, 0, 170), abs=1e-4)
    assert sum(segment.duration for segment in segments) == pytest.approx(100)


@both_models
@pytest.mark.parametrize("duration", [1, 45, 300])
def test_an_orbit_returns_to_its_pose_after_at_least_one_circle(frame, duration):
    craft = Craft(15.0, 40.0, 3.0, 4.0, 1.5, frame)
    (orbit,) = hold_segments(craft, Pose(5, 6, 7, 1.0), duration)
    end = end_pose([orbit], wind_of(craft))
    assert (end.x, end.y, end.course) == pytest.approx((5, 6, 1), abs=1e-6)
    assert orbit.duration == max(duration, orbit_period(craft))
