"""A mission as the search's arrays."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import orbit_period
from uav_mission_planner.flight.pricing import Pricer
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.search import problem as arrays
from uav_mission_planner.search.estimates import STRONGEST_WIND
from uav_mission_planner.search.problem import Problem

OBJECTIVES = {"makespan": arrays.MAKESPAN, "total_time": arrays.TOTAL_TIME, "profit": arrays.PROFIT}


def encode(mission: Mission, routers: Mapping[str, Router], jobs: Sequence[Job]) -> Problem:
    """Vehicles keep the order of `routers`. The targets come first, then `jobs`, whose parts must be consecutive."""
    vehicles = [mission.vehicle_by_id[name] for name in routers]
    keys = [_profile_key(vehicle, jobs) for vehicle in vehicles]
    models = dict(zip(keys, vehicles, strict=True))
    profile_of = {key: index for index, key in enumerate(models)}
    job_count = len(mission.targets) + len(jobs)
    poses = dict.fromkeys(pose for vehicle in vehicles for pose in (vehicle.start, vehicle.end_pose))
    stop_of = {pose: job_count + index for index, pose in enumerate(poses)}

    pricers = tuple(routers[vehicle.id].pricer() for vehicle in models.values())
    profiles = np.array(
        [_profile(mission, *pair) for pair in zip(models.values(), pricers, strict=True)], arrays.PROFILE
    )
    sites, ways = _sites(mission, list(models.values()), profiles["orbit_period"], jobs, list(poses))

    vehicle_rows, slot_rows = [], list[tuple[float, ...]]()
    for index, (vehicle, key) in enumerate(zip(vehicles, keys, strict=True)):
        sorties = min(vehicle.sortie_limit, job_count + 1)
        row = (*vehicle.window, vehicle.ground_time, profile_of[key], len(slot_rows), sorties, _first_kind(vehicle))
        vehicle_rows.append(row)
        for sortie in range(sorties):
            limit = min(mission.route_limit(vehicle, sortie), arrays.LONGEST_ROUTE)
            ends = stop_of[vehicle.start_of(sortie)], stop_of[vehicle.end_pose]
            slot_rows.append((limit, vehicle.usable_tank(sortie), index, *ends))

    job_table, windows, knots = _jobs(mission, jobs)
    flown = np.maximum((sites["ways"][:, :job_count] > 0).sum(axis=0), 1)
    for axis in "xy":
        job_table[axis] = np.where(sites["ways"] > 0, sites[axis], 0)[:, :job_count].sum(axis=0) / flown
        job_table[axis][: len(mission.targets)] = sites[axis][0, : len(mission.targets)]
    return Problem(
        objective=OBJECTIVES[mission.objective],
        targets=len(mission.targets),
        jobs=job_table,
        windows=windows,
        knots=knots,
        sites=sites,
        ways=ways,
        profiles=profiles,
        vehicles=np.array(vehicle_rows, arrays.VEHICLE),
        slots=np.array(slot_rows, arrays.SLOT),
        pricers=pricers,
    )


def _profile_key(vehicle: Vehicle, jobs: Sequence[Job]) -> tuple[float, ...]:
    ways = (id(job.ways.get(vehicle.id)) for job in jobs)
    return vehicle.airspeed, vehicle.turn_radius, vehicle.climb_limit, vehicle.cruise_altitude, *ways


def _profile(mission: Mission, vehicle: Vehicle, pricer: Pricer) -> tuple[float, ...]:
    craft, wind = craft_of(vehicle, mission.wind, mission.turn_model), mission.wind.speed
    spare = craft.airspeed**2 - wind**2
    tightest = craft.radius / (1 if mission.turn_model == "air" else (1 + wind / craft.airspeed) ** 2)
    flight = (craft.airspeed, craft.wind_east, craft.wind_north, spare, 1 / spare, 1 / craft.climb_limit)
    price = (pricer.function.address, pricer.data.ctypes.data, pricer.open_sky)
    in_air_frame = not vehicle.hovers and (mission.turn_model == "air" or wind == 0)
    estimable = pricer.open_sky and in_air_frame and wind <= STRONGEST_WIND * craft.airspeed
    return *flight, vehicle.hovers, tightest, orbit_period(craft), *price, estimable


def _first_kind(vehicle: Vehicle) -> int:
    if vehicle.airborne:
        return arrays.AIRBORNE
    if vehicle.usable_endurance(0) != vehicle.usable_endurance(1) or vehicle.usable_tank(0) != vehicle.usable_tank(1):
        return arrays.FERRIED
    return arrays.SKIPPED if vehicle.start == vehicle.start_of(1) else arrays.REQUIRED


def _sites(
    mission: Mission, models: list[Vehicle], orbits: NDArray[np.float64], jobs: Sequence[Job], ends: list[Pose | None]
) -> tuple[NDArray[Any], NDArray[Any]]:
    count = len(mission.targets)
    sites = np.zeros((len(models), count + len(jobs) + len(ends)), arrays.SITE)
    columns = [(target.x, target.y, target.z, target.service_time) for target in mission.targets]
    x, y, z, service = np.array(columns, dtype=np.float64).reshape(-1, 4).T
    targets = sites[:, :count]
    targets["x"], targets["y"], targets["ways"] = x, y, 1
    targets["z"] = np.where(np.isnan(z), [[vehicle.cruise_altitude] for vehicle in models], z)
    targets["duration"] = np.where(service > 0, np.maximum(service, orbits[:, None]), 0)

    ways: list[tuple[float, ...]] = []
    for profile, vehicle in enumerate(models):
        for stop, job in enumerate(jobs, count):
            if options := job.ways.get(vehicle.id):
                rows = [(*_level(way.entry), *_level(way.exit), way.duration) for way in options]
                mean = np.mean(rows, axis=0)
                centre = (mean[0] + mean[3]) / 2, (mean[1] + mean[4]) / 2, options[0].entry.z
                load, least = max(way.load for way in options), min(way.duration for way in options)
                sites[profile, stop] = (*centre, 0, load, least, len(ways), len(rows), False)
                ways += rows
    for stop, pose in enumerate(ends, count + len(jobs)):
        place = pose or Pose(0, 0)
        sites[:, stop] = (place.x, place.y, place.z, 0, 0, 0, len(ways), 1, pose is None)
        ways.append((*_level(place), *_level(place), 0))
    return sites, np.array(ways, arrays.WAY)


def _level(pose: Pose) -> tuple[float, float, float]:
    x, y, _, course = raw_pose(pose)
    return x, y, course


def _jobs(mission: Mission, jobs: Sequence[Job]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Unless profit is the objective, every task is worth the same, and serving the most comes first."""
    for_profit = mission.objective == "profit"
    rows = [
        (0, 0, target.radius, target.value if for_profit else 1.0, index, 1, 0, 0, index, 1, 0)
        for index, target in enumerate(mission.targets)
    ]
    windows = [target.window for target in mission.targets]
    knots: list[tuple[float, float, float]] = []
    parts, first_part, first_knot = Counter(job.task for job in jobs), dict[str, int](), dict[int, int]()
    for job in jobs:
        curve = job.efficacy if for_profit else ()
        if id(curve) not in first_knot:
            first_knot[id(curve)] = len(knots)
            knots += _knots(curve)
        worth = job.value if for_profit else 1 / parts[job.task]
        spans = (len(windows), len(job.windows), first_knot[id(curve)], len(curve))
        rows.append((0, 0, 0, worth, *spans, first_part.setdefault(job.task, len(rows)), parts[job.task], 1))
        windows += job.windows
    return np.array(rows, arrays.JOB), np.array(windows, arrays.WINDOW), np.array(knots, arrays.KNOT)


def _knots(curve: Sequence[tuple[float, float]]) -> list[tuple[float, float, float]]:
    knots, integral = [], 0.0
    for index, (time, efficacy) in enumerate(curve):
        earlier_time, earlier = curve[max(index - 1, 0)]
        integral += (time - earlier_time) * (efficacy + earlier) / 2
        knots.append((time, efficacy, integral))
    return knots
