"""When a field may be sprayed (Luo et al. 2017, section 3.3, with a wind limit added)."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.model.checks import ALWAYS, Window
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Series

PRESENT_WIND_HOLDS = 3600.0  # seconds for which the mission's own wind overrules a calmer forecast


def spray_windows(mission: Mission, parcel: Field) -> tuple[Window, ...]:
    """Sorted, disjoint windows. Where there is none, InfeasibleError gives the cause."""
    now = min(vehicle.window[0] for vehicle in mission.vehicles)
    conditions = {"its own windows are open": _merged(parcel.windows)}
    product = mission.spraying.product_of(parcel)
    if product and product.temperature:
        low, high = product.temperature
        needed = f"the temperature is from {low:g} to {high:g} °C, as {product.id} needs"
        forecast = mission.spraying.weather.temperature
        if not forecast:
            raise InfeasibleError(f"no spray window: there is no forecast to tell when {needed}")
        values = [value for _, value in forecast]
        conditions[f"{needed} (the forecast has {min(values):g} to {max(values):g})"] = _within(forecast, low, high)
    limits = [
        limit for limit in (mission.spraying.max_wind, product.max_wind if product else None) if limit is not None
    ]
    if limits:
        conditions[f"the wind is at most {min(limits):g} m/s"] = _calm_spells(mission, min(limits), now)

    windows: tuple[Window, ...] = ((now, math.inf),)
    for condition, spells in conditions.items():
        if not overlap(spells, ((now, math.inf),)):
            raise InfeasibleError(f"no spray window: there is no time left at which {condition}")
        windows = overlap(windows, spells)
    if not windows:
        raise InfeasibleError(f"no spray window: there is no time at which {' and '.join(conditions)}")
    return windows


def overlap(first: Sequence[Window], second: Sequence[Window]) -> tuple[Window, ...]:
    """What two sorted, disjoint lists of windows have in common."""
    common, one, other = [], 0, 0
    while one < len(first) and other < len(second):
        opens, closes = max(first[one][0], second[other][0]), min(first[one][1], second[other][1])
        if opens < closes:
            common.append((opens, closes))
        one, other = (one + 1, other) if first[one][1] < second[other][1] else (one, other + 1)
    return tuple(common)


def _calm_spells(mission: Mission, limit: float, now: float) -> tuple[Window, ...]:
    forecast, too_windy = mission.spraying.weather.wind_speed, mission.wind.speed > limit + 1e-9
    if not forecast:
        return () if too_windy else (ALWAYS,)
    return overlap(_within(forecast, 0.0, limit), ((now + PRESENT_WIND_HOLDS * too_windy, math.inf),))


def _within(series: Series, low: float, high: float) -> tuple[Window, ...]:
    if len(series) == 1:
        return (ALWAYS,) if low <= series[0][1] <= high else ()
    return _spells_within(tuple(map(tuple, series)), low, high)


@lru_cache(maxsize=16)
def _spells_within(series: Series, low: float, high: float) -> tuple[Window, ...]:
    spells = []
    for (begins, first), (ends, last) in pairwise(series):
        if low <= min(first, last) and max(first, last) <= high:
            spells.append((begins, ends))
        elif first != last:
            crossings = sorted(begins + (ends - begins) * (level - first) / (last - first) for level in (low, high))
            spells.append((max(begins, crossings[0]), min(ends, crossings[1])))
    return _merged(spells)


def _merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    merged: list[Window] = []
    for opens, closes in sorted(windows):
        if opens >= closes:
            continue
        if merged and opens <= merged[-1][1] + 1e-6:
            merged[-1] = (merged[-1][0], max(closes, merged[-1][1]))
        else:
            merged.append((opens, closes))
    return tuple(merged)
