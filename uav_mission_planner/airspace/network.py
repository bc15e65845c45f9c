"""All that the price function needs for one kind of aircraft in one airspace: built once and shared."""

import copy
import ctypes
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.clearance import clearance
from uav_mission_planner.airspace.detours import RAMP_SHAPE, SIGHT_SHAPE
from uav_mission_planner.airspace.escape import escape_segments
from uav_mission_planner.airspace.exposure import threat_table
from uav_mission_planner.airspace.gates import place_gates
from uav_mission_planner.airspace.hops import Heights, Rates, Sky
from uav_mission_planner.airspace.pricing import (
    CHOICE,
    ESCAPE,
    LAYER,
    NETWORK,
    NETWORK_AT,
    ROW_COUNT,
    ROWS_AT,
    SEGMENT_COLUMNS,
    ZONE,
    price_function,
)
from uav_mission_planner.airspace.roadmap import build_roadmap
from uav_mission_planner.airspace.walls import CLEAR, build_walls
from uav_mission_planner.flight.craft import Craft
from uav_mission_planner.flight.pricing import FINAL, HOLD, Pricer
from uav_mission_planner.flight.segments import NEGLIGIBLE_TIME, raw_pose
from uav_mission_planner.flight.track import end_pose
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.segment import GROUND, Segment
from uav_mission_planner.model.threats import Upland
from uav_mission_planner.model.weights import Weights

KEPT = 12  # networks, and roadmaps, that stay ready for the next plan
USUAL_ROWS = 64

_PRICE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, *[ctypes.c_double] * 8, ctypes.c_int64)


def rates_for(weights: Weights, craft: Craft) -> Rates:
    """Scaled so that the cheapest second, straight upwind and clear of threats, costs 1."""
    slowest = 1 - math.hypot(craft.wind_east, craft.wind_north) / craft.airspeed
    unit = weights.fuel + weights.distance * slowest
    shares = (weights.fuel, weights.distance / craft.airspeed, weights.weather, weights.tower, weights.upland)
    return Rates(*(share / unit for share in shares))


def sky_for(airspace: Airspace, craft: Craft, weights: Weights) -> Sky:
    craft = craft if craft.radius else craft._replace(frame=GROUND)
    walls, penalised = _walls(airspace, clearance(craft.radius)), bool(airspace.threats or weights.distance)
    return Sky(craft, walls, threat_table(airspace.threats), rates_for(weights, craft), penalised)


_walls = lru_cache(KEPT)(build_walls)


@lru_cache(KEPT)
def _layer_tables(airspace: Airspace, craft: Craft, weights: Weights, slab: Heights) -> dict[str, NDArray[Any]]:
    sky = sky_for(airspace, craft, weights)
    zones = [zone for zone in airspace.keep_out if zone.bottom <= slab.high and zone.top >= slab.low]
    threats = [threat for threat in airspace.threats if getattr(weights, threat.kind)]
    roadmap = build_roadmap(sky, place_gates(zones, airspace.fence, threats, craft.radius, slab.z), slab)
    return {**roadmap._asdict(), "sights": np.zeros(SIGHT_SHAPE, np.int64), "ramps": np.zeros(RAMP_SHAPE, np.int64)}


def _slabs(airspace: Airspace, levels: tuple[float, ...], span: tuple[float, float]) -> Iterator[Heights]:
    """For work at each level, for all of the mission's altitudes, and for any; each as deep as its zones allow."""
    floor, ceiling = (airspace.fence.bottom, airspace.fence.top) if airspace.fence else (-math.inf, math.inf)
    hilly = any(isinstance(threat, Upland) for threat in airspace.threats)
    for low, high, z in (*((z, z, z) for z in levels), (*span, levels[0]), (floor, ceiling, levels[0])):
        below = [math.nextafter(zone.top, math.inf) for zone in airspace.keep_out if zone.top < low]
        above = [math.nextafter(zone.bottom, -math.inf) for zone in airspace.keep_out if zone.bottom > high]
        yield Heights(float(max([floor, *below])), float(min([ceiling, *above])), float(z) if hilly else 0.0, 0.0)


class Network:
    """`levels` are the usual altitudes of work, `span` bounds all, and `flying` are the starts that may be led out."""

    def __init__(
        self,
        airspace: Airspace,
        craft: Craft,
        levels: tuple[float, ...],
        span: tuple[float, float],
        flying: tuple[Pose, ...],
    ) -> None:
        self._airspace, self._arrays = airspace, list[NDArray[Any]]()
        sky = sky_for(airspace, craft, airspace.weights)
        slabs = list(dict.fromkeys(_slabs(airspace, levels, span)))
        layers = np.zeros((2, len(slabs)), LAYER)
        for final in (False, True):
            weights = airspace.weights_for(final)
            *_, rates, penalised = sky_for(airspace, craft, weights)
            for layer, slab in zip(layers[int(final)], slabs, strict=True):
                layer["low"], layer["high"], layer["z"], _ = slab
                layer["final"], layer["rates"], layer["penalised"] = final, rates, penalised
                self._point(layer, _layer_tables(airspace, craft, weights, slab))

        ways_out = {start: escape_segments(sky, airspace.fence, start) for start in flying}
        self._escapes = [segments for segments in ways_out.values() if segments]
        wind = Wind(craft.wind_east, craft.wind_north)
        escapes = [
            (raw_pose(start), raw_pose(end_pose(segments, wind)), sum(segment.duration for segment in segments))
            for start, segments in ways_out.items()
            if segments
        ]
        record = np.zeros(1, NETWORK)
        record["craft"] = sky.craft
        tables = {"threats": sky.threats, "layers": layers.ravel(), "escapes": np.array(escapes, ESCAPE)}
        self._point(record[0], {**sky.walls._asdict(), **tables})
        data = np.array([record.ctypes.data, math.nan, 0, 0])
        penalised = bool(layers["penalised"].any())
        self.pricer = Pricer(price_function(), data, penalised=penalised, keep_alive=(record, self._arrays))
        self._price, self._data = _PRICE(self.pricer.function.address), data.ctypes.data

    def _point(self, record: Any, arrays: dict[str, NDArray[Any]]) -> None:
        for name, array in arrays.items():
            record[name] = array.ctypes.data, len(array)
            self._arrays.append(array)

    def direct(self, threat_share: float) -> "Network":
        twin, data = copy.copy(self), np.array([self.pricer.data[NETWORK_AT], threat_share, 0, 0])
        twin.pricer, twin._data = replace(self.pricer, data=data), data.ctypes.data
        return twin

    def price(self, start: Pose, goal: Pose, flags: int) -> float:
        return float(self._price(self._data, *raw_pose(start), *raw_pose(goal), flags))

    def leg(self, start: Pose, goal: Pose, final: bool) -> list[Segment] | None:
        traced = self._trace((*raw_pose(start), *raw_pose(goal), FINAL if final else 0), USUAL_ROWS)
        if traced is None:
            return None
        rows, escape = traced
        segments = [Segment(int(row[0]), *row[1:]) for row in rows if row[1] > NEGLIGIBLE_TIME]
        return self._escapes[escape - 1] + segments if escape else segments

    def hold_side(self, pose: Pose, duration: float, rise: float) -> int | None:
        traced = self._trace((*raw_pose(pose), duration, 0.0, pose.z + rise, 0.0, HOLD), 1)
        return None if traced is None else traced[1]

    def zone_at(self, x: float, y: float, z: float) -> str | None:
        index = int(self._price(self._data, x, y, z, *[0.0] * 5, ZONE))
        return None if index == CLEAR else self._airspace.zones[index].id

    def _trace(self, arguments: tuple[float, ...], room: int) -> tuple[list[Any], int] | None:
        rows = np.empty((room, SEGMENT_COLUMNS))
        data = np.array([*self.pricer.data[:ROWS_AT], rows.ctypes.data, room, 0, 0])
        if math.isinf(self._price(data.ctypes.data, *arguments)):
            return None
        count = int(data[ROW_COUNT])
        return self._trace(arguments, count) if count > room else (rows[:count].tolist(), int(data[CHOICE]))


shared_network = lru_cache(KEPT)(Network)
