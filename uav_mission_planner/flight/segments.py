"""Legs, holds and lanes as the segments that a plan is made of."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import kernel
from uav_mission_planner.flight.craft import Craft, course_for, ground_speed, straight_time, turning_clock
from uav_mission_planner.flight.legs import RawPose, climbing_hold, level_shape, orbit_period, orbit_radius
from uav_mission_planner.flight.motion import state_after
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.segment import AIR, GROUND, STEADY, Segment

NEGLIGIBLE_TIME = 1e-10


def raw_pose(pose: Pose) -> RawPose:
    return float(pose.x), float(pose.y), float(pose.z), math.nan if pose.course is None else float(pose.course)


def leg_segments(craft: Craft, start: Pose, goal: Pose) -> list[Segment]:
    """The leg that `leg_time` times. It is empty where the aircraft is already at the goal."""
    rows = _leg_rows(tuple(craft), raw_pose(start), raw_pose(goal)).tolist()
    return [Segment(int(row[0]), *row[1:]) for row in rows if row[1] > NEGLIGIBLE_TIME]


def hold_segments(craft: Craft, pose: Pose, duration: float, climb: float = 0.0, side: int = 1) -> list[Segment]:
    """Hover, or circle to the left (1) or right (-1), and leave as at `pose`. It lasts at least `orbit_period`."""
    if duration <= 0:
        return []
    course = pose.course or 0.0
    if craft.radius == 0:
        return [Segment(STEADY, duration, pose.x, pose.y, pose.z, course, 0.0, 0.0, climb)]
    duration = max(duration, orbit_period(craft))
    curvature = side / hold_radius(craft, duration)
    return [Segment(GROUND, duration, pose.x, pose.y, pose.z, course, curvature, craft.airspeed, climb)]


@kernel
def hold_radius(craft: Craft, duration: float) -> float:
    """The tightest flyable circle of which a whole number takes exactly this long: under twice `orbit_radius`."""
    circles = max(duration / orbit_period(craft), 1.0)
    return orbit_radius(craft) * circles / math.floor(circles + 1e-9)


@kernel
def _leg_rows(fields: tuple[float, ...], start: RawPose, goal: RawPose) -> NDArray[np.float64]:
    craft = Craft(fields[0], fields[1], fields[2], fields[3], fields[4], int(fields[5]))
    x, y, z, course = start
    east, north, rise = goal[0] - x, goal[1] - y, goal[2] - z
    rows = np.zeros((5, 9))
    if craft.radius == 0:
        time = straight_time(craft, east, north, rise)
        course, speed = math.atan2(north, east), math.hypot(east, north) / time
        for column, value in enumerate((float(STEADY), time, x, y, z, course, 0.0, speed, rise / time)):
            rows[0, column] = value
        return rows

    shape = level_shape(craft, east, north, course, goal[3])
    hold = climbing_hold(craft, shape.time, rise)
    climb, direction = rise / (shape.time + hold) if rise else 0.0, shape.direction
    for index, turn in enumerate((0.0, shape.first, 0.0, shape.middle, shape.last)):
        frame, leaving, curvature = craft.frame, direction, np.sign(turn) / craft.radius
        if index == 0:
            frame, time, curvature = GROUND, hold, 1 / hold_radius(craft, hold)
            leaving = course_for(craft, direction) if craft.frame == AIR else direction
        elif frame == AIR:
            time = (shape.straight if index == 2 else abs(turn) * craft.radius) / craft.airspeed
        elif index == 2:
            time = shape.straight / ground_speed(craft, direction)
        else:
            time = craft.radius * abs(turning_clock(craft, direction + turn) - turning_clock(craft, direction))
        for column, value in enumerate((float(frame), time, x, y, z, leaving, curvature, craft.airspeed, climb)):
            rows[index, column] = value
        segment = Segment(frame, time, x, y, z, leaving, curvature, craft.airspeed, climb, False)
        x, y, z, _, _ = state_after(segment, craft.wind_east, craft.wind_north, time)
        direction += turn
    return rows
