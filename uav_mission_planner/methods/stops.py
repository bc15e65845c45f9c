"""A mission's tasks as the numbered stops that the kernels take."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.methods.legs import CACHE_ROW, COLUMNS, DURATION, ENTRY, EXIT, HOLDS, VEHICLE_ROW, Legs
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

MAX_CACHE_BITS = 21

Rows = NDArray[np.float64]  # by task, way and column


class Stops:
    """Holds the pricers whose addresses `legs` has, so it must outlive every kernel's use of them."""

    def __init__(self, mission: Mission, rows_of: Callable[[Vehicle, Router], Rows]) -> None:
        routers = [Router(mission, vehicle) for vehicle in mission.vehicles]
        self._pricers = [router.pricer() for router in routers]
        poses = list(dict.fromkeys(pose for vehicle in mission.vehicles for pose in (vehicle.start, vehicle.end_pose)))
        # Each pose is there twice, since the leg to an end is priced as the final one.
        bases = np.zeros((2 * len(poses), COLUMNS))
        bases[:, :DURATION] = [raw_pose(pose) * 2 if pose else (math.nan,) * DURATION for pose in poses * 2]

        kinds: dict[object, int] = {}
        tables: list[Rows] = []
        fleet = []
        for vehicle, router, pricer in zip(mission.vehicles, routers, self._pricers, strict=True):
            key = router.craft, vehicle.cruise_altitude, vehicle.swath, vehicle.product
            if key not in kinds:
                kinds[key] = len(tables)
                tables.append(rows_of(vehicle, router))
            tasks, ways, _ = tables[0].shape
            start, end = poses.index(vehicle.start), len(poses) + poses.index(vehicle.end_pose)
            addresses = pricer.function.address, pricer.data.ctypes.data
            whole = (kinds[key], *addresses, tasks * ways + start, tasks * ways + end, vehicle.sortie_limit)
            limits = mission.route_limit(vehicle, 0), mission.route_limit(vehicle, 1)
            fleet.append((*whole, vehicle.airborne, 0, *vehicle.window, vehicle.ground_time, *limits, 0.0))
        stops = np.array([np.vstack((table.reshape(-1, COLUMNS), bases)) for table in tables])
        bits = min((len(stops) * stops.shape[1] ** 2).bit_length(), MAX_CACHE_BITS)
        self.legs = Legs(np.array(fleet, VEHICLE_ROW), stops, np.zeros(1 << bits, CACHE_ROW), ways, tasks * ways)


def target_rows(targets: Sequence[Target], courses: Sequence[float], vehicle: Vehicle, router: Router) -> Rows:
    """A way for each course over each target."""
    rows, orbit = np.zeros((len(targets), len(courses), COLUMNS)), orbit_period(router.craft)
    for ways, target in zip(rows, targets, strict=True):
        ways[:, : ENTRY + 3] = target.x, target.y, vehicle.cruise_altitude if target.z is None else target.z
        if target.service_time:
            ways[:, DURATION], ways[:, HOLDS] = max(target.service_time, orbit), True
    rows[:, :, ENTRY + 3] = courses
    rows[:, :, EXIT:DURATION] = rows[:, :, ENTRY:EXIT]
    return rows


def job_rows(jobs: Sequence[Job], ways: int, vehicle: Vehicle, _router: Router) -> Rows:
    """A job with fewer ways repeats them. One that the vehicle cannot fly takes for ever."""
    rows = np.zeros((len(jobs), ways, COLUMNS))
    rows[:, :, DURATION] = math.inf
    for index, job in enumerate(jobs):
        if own := job.ways.get(vehicle.id):
            table = [(*raw_pose(way.entry), *raw_pose(way.exit), way.duration, False) for way in own]
            rows[index] = np.resize(table, (ways, COLUMNS))
    return rows
