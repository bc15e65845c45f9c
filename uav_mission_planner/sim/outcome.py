"""What flown tracks achieved, judged without the planner's or the bridge's own account.

A track has rows of t, x, y, z and spraying, as `SimulatedAircraft.track` gives them.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Unassigned
from uav_mission_planner.model.segment import STEADY, Segment
from uav_mission_planner.model.spraying import Field
from uav_mission_planner.model.target import Target
from uav_mission_planner.sim.aircraft import SimulatedAircraft
from uav_mission_planner.sim.airframes import TICK
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.items import LOITERS

Track = NDArray[np.float64]

MOST_MISS = 5.0  # m past its radius from which a target still counts as served
ITEM_TOLERANCE = 0.1  # m between a target and the waypoint that is meant for it
PASSING_TIME = 5.0  # s around reaching that waypoint in which the aircraft is nearest
ORBIT_EXIT_TIME = 30.0  # s from the end of an orbit back to its waypoint
HOLD_TOLERANCE = 1e-3  # s; items are in single precision
DRAWN_TICKS = 5


class Service(NamedTuple):
    time: float
    vehicle: str
    miss: float  # m past the target's radius
    held: bool = False  # it hovered or orbited there to the end


class Coverage(NamedTuple):
    """Shares of the field's area."""

    covered: float
    doubled: float  # sprayed more than once
    outside: float


def services(target: Target, fleet: Iterable[SimulatedAircraft]) -> list[Service]:
    """Each time that an autopilot reached a waypoint at the target, and held there if it has a service time.

    Flying over it on the way elsewhere is not one.
    """
    found = []
    for craft in fleet:
        for time, end, held in _times_served(target, craft):
            track = craft.track
            near = track[(track[:, 0] >= time - PASSING_TIME) & (track[:, 0] <= end)]
            found.append(Service(time, craft.vehicle.id, miss_of(target, near), held))
    return sorted(found)


def miss_of(target: Target, track: Track) -> float:
    return max(0.0, shapely.LineString(track[:, 1:3]).distance(shapely.Point(target.x, target.y)) - target.radius)


def _times_served(target: Target, craft: SimulatedAircraft) -> Iterator[tuple[float, float, bool]]:
    """When each service began and was surely over, and if it held. An orbit has a waypoint on each side."""
    place, reached, last = complex(target.x, target.y), craft.reached, -math.inf
    passes = [i for i, (_, item) in enumerate(reached) if abs(item.position - place) <= target.radius + ITEM_TOLERANCE]
    for index in passes:
        (time, item), after = reached[index], reached[index + 1 : index + 2]
        orbits = bool(after) and after[0][1].command in LOITERS
        if orbits:
            is_served = index != passes[-1] or not craft.controller.crashed
        else:
            is_served = item.params[0] >= target.service_time - HOLD_TOLERANCE or _has_hovered(target, craft, time)
        if is_served and time > last:
            last = after[0][0] + ORBIT_EXIT_TIME if orbits else time + PASSING_TIME
            yield time, last, orbits or item.params[0] > 0


def _has_hovered(target: Target, craft: SimulatedAircraft, until: float) -> bool:
    """A hover that an upload broke into is finished by an item with only the rest of its time."""
    track = craft.track
    rows = track[(track[:, 0] >= until - target.service_time) & (track[:, 0] <= until)]
    return bool(np.hypot(rows[:, 1] - target.x, rows[:, 2] - target.y).max() <= target.radius + MOST_MISS)


def coverage(parcel: Field, tracks: Sequence[tuple[Track, float]]) -> Coverage:
    """Of tracks with their swaths. Spray that touches the field nowhere is not counted."""
    strips = [
        strip
        for track, swath in tracks
        for on, off in np.flatnonzero(np.diff(np.r_[0, track[:, 4], 0])).reshape(-1, 2)
        if len(run := track[on : off + 1, 1:3]) > 1
        and (strip := shapely.LineString(run).simplify(0.02).buffer(swath / 2, cap_style="flat")).intersects(
            parcel.shape
        )
    ]
    wet, area = shapely.union_all(strips), parcel.shape.area
    covered = wet.intersection(parcel.shape).area
    dosed = sum(strip.intersection(parcel.shape).area for strip in strips)
    return Coverage(covered / area, (dosed - covered) / area, (wet.area - covered) / area)


def clearance(zone: Zone, track: Track) -> float:
    """The least level distance from a keep-out while within its heights; negative inside it."""
    points = shapely.points(track[(track[:, 3] >= zone.bottom) & (track[:, 3] <= zone.top), 1:3])
    outline = shapely.Polygon(zone.outline(256))
    distances = shapely.distance(outline.exterior, points)
    return float(np.where(shapely.contains(outline, points), -distances, distances).min(initial=math.inf))


def flown_plan(mission: Mission, fleet: Fleet) -> Plan:
    """The tracks in the form of a plan, so that they can be drawn like one."""
    routes = [
        Route(
            name, sortie, float(rows[0, 0]), tuple(_segment(*pair) for pair in pairwise(rows[::DRAWN_TICKS].tolist()))
        )
        for name, craft in fleet.aircraft.items()
        for track in [craft.track]
        for sortie, rows in enumerate(np.split(track, np.flatnonzero(np.diff(track[:, 0]) > 2 * TICK) + 1))
        if len(rows) > DRAWN_TICKS
    ]
    missed = [
        Unassigned(each.id, "not served") for each in mission.targets if not services(each, fleet.aircraft.values())
    ]
    return Plan(replace(mission, wind=fleet.air.wind), tuple(routes), tuple(missed))


def _segment(start: list[float], end: list[float]) -> Segment:
    time, x, y, z, spraying = start
    duration, east, north = end[0] - time, end[1] - x, end[2] - y
    course, speed = math.atan2(north, east), math.hypot(east, north) / duration
    return Segment(STEADY, duration, x, y, z, course, 0.0, speed, (end[3] - z) / duration, bool(spraying))
