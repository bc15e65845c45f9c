"""The C function that prices legs through an airspace, and the records from which it finds its tables."""

import math
from functools import cache
from typing import Any

import numpy as np

from uav_mission_planner.airspace.detours import RAMP_SHAPE, SIGHT_SHAPE, Memo
from uav_mission_planner.airspace.exposure import THREAT
from uav_mission_planner.airspace.hops import Heights, Rates, Sky, best_orbit
from uav_mission_planner.airspace.legs import best_leg
from uav_mission_planner.airspace.memory import view
from uav_mission_planner.airspace.roadmap import GATE, Roadmap
from uav_mission_planner.airspace.walls import AREA, BOX, WALL, Walls, zone_at
from uav_mission_planner.compiled import callback, inlined
from uav_mission_planner.flight.craft import Craft
from uav_mission_planner.flight.pricing import COST, FINAL, HOLD, SIGNATURE
from uav_mission_planner.flight.segments import hold_radius

# The function's data are floats. A caller that wants the segments, or a hold's side, passes a copy of its own.
# DIRECT_SHARE: if not NaN, there are no detours and this share of each threat counts.
# CHOICE: the escape taken, counted from 1, or the side to hold.
NETWORK_AT, DIRECT_SHARE, ROWS_AT, ROW_ROOM, ROW_COUNT, CHOICE = range(6)
SEGMENT_COLUMNS = 9
ZONE = 1 << 16  # flag: return the index of the zone that forbids the first pose


def _spans(*names: str) -> list[tuple[str, str, int]]:
    return [(name, "i8", 2) for name in names]  # the address and the length of an array


NETWORK = np.dtype([("craft", "f8", 6), *_spans("areas", "walls", "boxes", "threats", "layers", "escapes")])
LAYER = np.dtype(
    [
        *((name, "f8") for name in ("low", "high", "z")),
        *((name, "i8") for name in ("final", "penalised")),
        ("rates", "f8", 5),
        *_spans("gates", "cost", "time", "following", "sights", "ramps"),
    ]
)
ESCAPE = np.dtype([("start", "f8", 4), ("end", "f8", 4), ("time", "f8")])


@cache
def price_function() -> Any:
    return callback(_price, SIGNATURE)


@inlined
def _layer_index(layers: Any, final: bool, low: float, high: float) -> int:
    """The first of those that hold the altitudes and were costed nearest them."""
    best, least = 0, math.inf
    for index in range(len(layers)):
        layer = layers[index]
        if layer.final == final and layer.low <= low and high <= layer.high and abs(layer.z - high) < least:
            best, least = index, abs(layer.z - high)
    return best


@inlined
def _sky(network: Any, layer: Any, share: float) -> Sky:
    craft, rates = network.craft, layer.rates
    return Sky(
        Craft(craft[0], craft[1], craft[2], craft[3], craft[4], int(craft[5])),
        Walls(
            view(network.areas[0], (network.areas[1],), AREA),
            view(network.walls[0], (network.walls[1],), WALL),
            view(network.boxes[0], (network.boxes[1],), BOX),
        ),
        view(network.threats[0], (network.threats[1],), THREAT),
        Rates(rates[0], rates[1], share * rates[2], share * rates[3], share * rates[4]),
        layer.penalised != 0,
    )


@inlined
def _tables(layer: Any) -> tuple[Roadmap, Memo]:
    size = (layer.gates[1], layer.gates[1])
    roadmap = Roadmap(
        view(layer.gates[0], (layer.gates[1],), GATE),
        view(layer.cost[0], size, np.float64),
        view(layer.time[0], size, np.float64),
        view(layer.following[0], size, np.int16),
    )
    sights, ramps = view(layer.sights[0], SIGHT_SHAPE, np.int64), layer.ramps[0]
    return roadmap, Memo(sights, view(ramps, RAMP_SHAPE, np.int64), view(ramps, RAMP_SHAPE, np.float64))


def _price(
    data: Any,
    x0: float,
    y0: float,
    z0: float,
    course0: float,
    x1: float,
    y1: float,
    z1: float,
    course1: float,
    flags: int,
) -> float:
    network = view(int(data[NETWORK_AT]), (1,), NETWORK)[0]
    layers = view(network.layers[0], (network.layers[1],), LAYER)
    rows = view(int(data[ROWS_AT]), (int(data[ROW_ROOM]), SEGMENT_COLUMNS), np.float64)
    start, goal, final = (x0, y0, z0, course0), (x1, y1, z1, course1), flags & FINAL != 0
    direct_only = not math.isnan(data[DIRECT_SHARE])
    share = data[DIRECT_SHARE] if direct_only else 1.0
    if flags & ZONE:
        return float(zone_at(_sky(network, layers[0], share).walls, x0, y0, z0, z0))
    if flags & HOLD:
        sky, end_z = _sky(network, layers[0], share), z1 if len(rows) else z0
        radius = hold_radius(sky.craft, x1) if sky.craft.radius and x1 > 0 else 0.0
        pose = (x0, y0, z0, 0.0 if math.isnan(course0) else course0)
        side = best_orbit(sky, radius, pose, max(x1, 1.0), Heights(min(z0, end_z), max(z0, end_z), z0, 0.0))[1]
        if len(rows):
            data[CHOICE] = side
        return 0.0 if side else math.inf

    escapes, taken, delay = view(network.escapes[0], (network.escapes[1],), ESCAPE), 0, 0.0
    while True:
        layer = layers[_layer_index(layers, final, min(start[2], z1), max(start[2], z1))]
        roadmap, memo = _tables(layer)
        slab = Heights(layer.low, layer.high, layer.z, 0.0)
        flown = best_leg(_sky(network, layer, share), roadmap, memo, slab, start, goal, rows, direct_only)
        if flown.time < math.inf or taken:
            break
        for index in range(len(escapes)):
            trapped, free = escapes[index].start, escapes[index].end
            any_course = network.craft[1] == 0 or math.isnan(trapped[3])
            if (trapped[0], trapped[1], trapped[2]) == (x0, y0, z0) and (any_course or trapped[3] == course0):
                start, taken, delay = (free[0], free[1], free[2], free[3]), index + 1, escapes[index].time
        if not taken:
            break
    if len(rows):
        data[ROW_COUNT], data[CHOICE] = flown.segments, taken
    return delay + (flown.cost if flags & COST else flown.time)
