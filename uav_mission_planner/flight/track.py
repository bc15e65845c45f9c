"""Routes as sampled tracks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uav_mission_planner.flight.motion import State, end_state, states
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.plan import Route
from uav_mission_planner.model.segment import STEADY, Segment
from uav_mission_planner.model.vehicle import Vehicle

MAX_TURN_PER_ROW = 0.5  # radians; a coarser track no longer shows that the turn limit is kept


class Track(NamedTuple):
    """Columns of equal length. `spraying` and `segment` hold from their row to the next."""

    t: NDArray[np.float64]
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    z: NDArray[np.float64]
    course: NDArray[np.float64]
    ground_speed: NDArray[np.float64]
    spraying: NDArray[np.bool_]
    segment: NDArray[np.int64]


def sample(route: Route, wind: Wind, step: float, straight_step: float | None = None) -> Track:
    """A row at every boundary between segments and at least every `step` seconds.

    Straights and hovers use `straight_step` where it is given; infinity leaves only their ends.
    """
    table = np.array(route.segments, dtype=np.float64)
    durations = table[:, 1]
    steps = np.where(table[:, 6] == 0, step if straight_step is None else straight_step, step)
    counts = np.maximum(np.ceil(durations / steps), 1).astype(np.int64)
    indices = np.repeat(np.arange(len(table)), counts)
    into = (np.arange(len(indices)) - (np.cumsum(counts) - counts)[indices]) * (durations / counts)[indices]
    track = _track(route, table, wind, np.append(indices, len(table) - 1), np.append(into, durations[-1]))
    track.spraying[-1] = False
    return track


def sample_at(route: Route, wind: Wind, times: ArrayLike) -> Track:
    """The route at mission times, which are clamped to its start and end."""
    table = np.array(route.segments, dtype=np.float64)
    ends = np.cumsum(table[:, 1])
    elapsed = np.clip(np.atleast_1d(np.asarray(times, dtype=np.float64)) - route.start_time, 0, ends[-1])
    indices = np.minimum(np.searchsorted(ends, elapsed, side="right"), len(table) - 1)
    return _track(route, table, wind, indices, elapsed - (ends - table[:, 1])[indices])


def _track(
    route: Route, table: NDArray[np.float64], wind: Wind, indices: NDArray[np.int64], into: NDArray[np.float64]
) -> Track:
    starts = route.start_time + np.concatenate(([0.0], np.cumsum(table[:-1, 1])))
    x, y, z, course, speed = states(table, (float(wind.east), float(wind.north)), indices, into).T
    return Track(starts[indices] + into, x, y, z, course, speed, table[indices, 9] != 0, indices)


def track_step(vehicle: Vehicle, wind: Wind, step: float) -> float:
    """`step`, or less where the vehicle turns so tightly that a written track would hide its turns."""
    if vehicle.hovers:
        return step
    return min(step, MAX_TURN_PER_ROW * vehicle.turn_radius / (vehicle.airspeed + wind.speed))


def state_in(segment: Segment, wind: Wind, time: float) -> State:
    """The state some time into a segment."""
    fields = (float(segment.frame), float(time), *map(float, segment[2:9]))
    return State(*end_state(fields, float(wind.east), float(wind.north)))


def end_pose(segments: Sequence[Segment], wind: Wind) -> Pose:
    return Pose(*state_in(segments[-1], wind, segments[-1].duration)[:4])


def distance(route: Route, wind: Wind) -> float:
    """The length of the track over the ground, climbs included."""
    track = sample(route, wind, _fine_step(route), math.inf)
    return float(np.linalg.norm(np.diff([track.x, track.y, track.z]), axis=0).sum())


def duration_in(route: Route, wind: Wind, other: Wind, airspeed: float) -> float:
    """The time to fly the track planned for `wind` in the `other` wind; infinite if that is too strong.

    Stretches that were flown below the airspeed, such as hovers, take no less than they did.
    """
    if other.speed >= airspeed:
        return math.inf
    track = sample(route, wind, _fine_step(route), math.inf)
    east, north, up, planned = np.diff([track.x, track.y, track.z, track.t])
    steady = np.array([segment.frame == STEADY for segment in route.segments])[track.segment[:-1]]

    def least_time(air: Wind) -> NDArray[np.float64]:
        along, spare = east * air.east + north * air.north, airspeed**2 - air.speed**2
        square = east**2 + north**2 + np.where(steady, up**2, 0.0)
        return np.asarray((np.sqrt(along**2 + spare * square) - along) / spare)

    before, after = least_time(wind), least_time(other)
    unhurried = steady & (planned > before + 1e-6)
    return float(np.where(unhurried, np.maximum(planned, after), planned + after - before).sum())


def _fine_step(route: Route) -> float:
    fastest_turn = max(abs(segment.curvature) * segment.speed for segment in route.segments)
    return 0.05 / fastest_turn if fastest_turn else math.inf
