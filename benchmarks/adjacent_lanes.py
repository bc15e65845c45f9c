"""The customary spraying pattern, as a peer: adjacent lanes along the longest edge. It shares only the turns."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity

from uav_mission_planner.flight.craft import craft_of, ground_speed
from uav_mission_planner.flight.legs import leg_time
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.mission import Mission


def adjacent_lanes_time(mission: Mission, direction: float | None = None) -> float:
    """The first vehicle's time over the first field, out and back, from the best of the four corners.

    Each line is flown once, from the first crop in its band to the last. So it covers the whole field.
    """
    vehicle, shape = mission.vehicles[0], mission.fields[0].shape
    assert vehicle.swath
    assert vehicle.end_pose
    if direction is None:
        edges = (edge for part in shape.geoms for edge in pairwise(part.exterior.coords))
        (x0, y0), (x1, y1) = max(edges, key=lambda edge: math.dist(*edge))
        direction = math.atan2(y1 - y0, x1 - x0)
    level = affinity.rotate(shape, -direction, origin=(0, 0), use_radians=True)
    west, south, east, north = level.bounds
    count = math.ceil((north - south) / vehicle.swath - 1e-6)
    sides = (south + north) / 2 + (np.arange(count + 1) - count / 2) * vehicle.swath
    bands = [level.intersection(shapely.box(west, low, east, high)) for low, high in pairwise(sides)]
    lines = [
        (band.bounds[0], band.bounds[2], y + vehicle.swath / 2)
        for band, y in zip(bands, sides[:-1], strict=True)
        if band.area
    ]

    craft, times = craft_of(vehicle, mission.wind, mission.turn_model), []
    cos, sin = math.cos(direction), math.sin(direction)
    for order in (lines, lines[::-1]):
        for first in (0, 1):
            time, pose = 0.0, raw_pose(vehicle.start)
            for index, (low, high, y) in enumerate(order, first):
                ends, course = ((high, low), direction + math.pi) if index % 2 else ((low, high), direction)
                entry, leaving = ((x * cos - y * sin, x * sin + y * cos, pose[2], course) for x in ends)
                time += leg_time(craft, pose, entry) + (high - low) / ground_speed(craft, course)
                pose = leaving
            times.append(time + leg_time(craft, pose, raw_pose(vehicle.end_pose)))
    return min(times)
