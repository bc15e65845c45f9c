"""Whether an aircraft can fly a route: unbroken, from its start to its end, within its speed, turn and climb."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.flight.motion import states
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Route
from uav_mission_planner.model.segment import AIR, GROUND, STEADY
from uav_mission_planner.model.vehicle import Vehicle

POSITION_TOLERANCE = 0.02  # metres
COURSE_TOLERANCE = 1e-3  # radians
LIMIT_TOLERANCE = 1e-6  # relative


def label(route: Route) -> str:
    return f"vehicle {route.vehicle!r} sortie {route.sortie}"


def motion_faults(mission: Mission, route: Route) -> Iterator[str]:
    vehicle, table = mission.vehicle_by_id[route.vehicle], np.array(route.segments, dtype=np.float64)
    if mission.wind.speed >= vehicle.airspeed:
        yield f"{label(route)} flies in a wind at or above its airspeed"
    elif not (len(table) and np.isfinite(table).all() and math.isfinite(route.start_time) and table[:, 1].min() >= 0):
        yield f"{label(route)} has no segments, a negative duration or a value that is not finite"
    else:
        starts = route.start_time + np.cumsum(table[:, 1]) - table[:, 1]
        for fault, where in (*_limit_faults(mission, vehicle, table), *_joint_faults(mission, route, table)):
            if where.any():
                yield f"{label(route)} {fault} at {starts[where.argmax()]:.1f} s"


def _limit_faults(
    mission: Mission, vehicle: Vehicle, table: NDArray[np.float64]
) -> Iterator[tuple[str, NDArray[np.bool_]]]:
    frame, duration, _, _, _, direction, curvature, speed, climb, _ = table.T
    wind, slack, moving = mission.wind, 1 + LIMIT_TOLERANCE, duration > 0
    level = np.hypot(speed * np.cos(direction) - wind.east, speed * np.sin(direction) - wind.north)
    airspeed = np.where(frame == STEADY, np.hypot(level, climb if vehicle.hovers else 0), speed)
    yield (
        "has a segment of no known kind",
        ~np.isin(frame, (AIR, GROUND, STEADY)) | ((frame == STEADY) & (curvature != 0)),
    )
    yield "flies faster than its airspeed", moving & (airspeed > vehicle.airspeed * slack)
    yield "climbs or descends too fast", moving & (np.abs(climb) > vehicle.climb_limit * slack)
    if not vehicle.hovers:
        yield "flies slower than its airspeed", moving & (airspeed * slack < vehicle.airspeed)
        # A circle in the other frame than the turn model's is at its tightest, in the model's frame, at one point.
        ratio = wind.speed / vehicle.airspeed
        other, tighter = (GROUND, (1 + ratio) ** 2) if mission.turn_model == "air" else (AIR, (1 - ratio) ** -2)
        turn = np.abs(curvature) * vehicle.turn_radius * np.where(frame == other, tighter, 1)
        yield "turns tighter than its radius", moving & (turn > slack)


def _joint_faults(
    mission: Mission, route: Route, table: NDArray[np.float64]
) -> Iterator[tuple[str, NDArray[np.bool_]]]:
    vehicle, index = mission.vehicle_by_id[route.vehicle], np.arange(len(table))
    wind = float(mission.wind.east), float(mission.wind.north)
    first, last = states(table, wind, index, np.zeros(len(table))), states(table, wind, index, table[:, 1].copy())

    def apart(one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.bool_]:
        """A course of NaN is free."""
        turn = np.abs((one[..., 3] - other[..., 3] + math.pi) % math.tau - math.pi)
        gap = np.linalg.norm(one[..., :3] - other[..., :3], axis=-1)
        return np.asarray(~(gap <= POSITION_TOLERANCE) | ((turn > COURSE_TOLERANCE) & (not vehicle.hovers)))

    yield "jumps in position or course", np.append(False, apart(last[:-1], first[1:]))
    for name, pose, row, states_at in (
        ("start", vehicle.start_of(route.sortie), 0, first),
        ("end", vehicle.end_pose, index[-1], last),
    ):
        if pose is not None:
            wanted = np.array([pose.x, pose.y, pose.z, pose.course], dtype=np.float64)
            yield f"misses its {name}", (index == row) & apart(states_at[row], wanted)
