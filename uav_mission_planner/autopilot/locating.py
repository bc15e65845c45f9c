"""Finds an aircraft on a line of waypoints."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.model.geometry import Pose

HEIGHT_WEIGHT = 0.5  # autopilots hold their height less closely than their track
WIDEST_COURSE_ERROR = math.radians(75)
SHORTEST_DIRECTED_LEG = 2.0  # m
BETTER_BY = 1.0  # m by which a later leg must be nearer to win


class Place(NamedTuple):
    leg: int  # the index of the point at which the leg begins
    share: float

    def point(self, points: Sequence[Waypoint]) -> Waypoint:
        return points[self.leg].towards(points[self.leg + 1], self.share)


def share_along(start: Waypoint, end: Waypoint, pose: Pose) -> float:
    """The share of a leg at which it is nearest to a pose."""
    east, north, up = end.x - start.x, end.y - start.y, HEIGHT_WEIGHT * (end.z - start.z)
    along = east * (pose.x - start.x) + north * (pose.y - start.y) + up * HEIGHT_WEIGHT * (pose.z - start.z)
    return min(1.0, max(0.0, along / (east**2 + north**2 + up**2 or 1.0)))


def locate(points: Sequence[Waypoint], legs: range, pose: Pose, tolerance: float) -> Place | None:
    """The nearest place on the legs that is within the tolerance and runs the aircraft's way."""
    best, least = None, tolerance
    for leg in range(max(legs.start, 0), min(legs.stop, len(points) - 1)):
        start, end = points[leg], points[leg + 1]
        share = share_along(start, end, pose)
        near = start.towards(end, share)
        distance = math.hypot(near.x - pose.x, near.y - pose.y, HEIGHT_WEIGHT * (near.z - pose.z))
        directed = pose.course is not None and math.dist(start[:2], end[:2]) > SHORTEST_DIRECTED_LEG
        if directed and abs(math.remainder(near.course - (pose.course or 0.0), math.tau)) > WIDEST_COURSE_ERROR:
            continue
        if distance < least:
            follows = best is None or best.leg == leg - 1
            if follows or distance < least - BETTER_BY:
                best, least = Place(leg, share), distance
    return best


def advance(points: Sequence[Waypoint], place: Place, distance: float) -> Place:
    """The place a distance further on. It stops at a hold, and at the end."""
    leg, share = place
    while True:
        length = math.dist(points[leg].position, points[leg + 1].position)
        if distance < (1 - share) * length:
            return Place(leg, share + distance / length)
        if points[leg + 1].hold or leg + 2 == len(points):
            return Place(leg, 1.0)
        distance -= (1 - share) * length
        leg, share = leg + 1, 0.0
