"""How well a product works at each time (Luo et al. 2017, section 3.5)."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.model.checks import Window
from uav_mission_planner.model.spraying import WHOLE_DAY, Efficacy, Series, TableEfficacy

HOUR = 3600.0
DAY = 24 * HOUR
HORIZON = 7 * DAY  # a table must end, so spraying ends this long after it first may begin
SAMPLE_HOURS = 1 / 60
JUMP_HOURS = 1e-7  # where one curve gives way to another


def efficacy_table(curves: Sequence[Efficacy], start_hour: float, span: Window) -> Series:
    """The curves over a finite span of the mission's clock. They repeat every day, and are never below 0."""
    hours, values = _one_day(curves)
    first, last = (math.floor((time + start_hour * HOUR) / DAY) for time in span)
    days = np.arange(first, last + 1)
    times = (days[:, None] * DAY + (hours - start_hour) * HOUR).ravel()
    kept = np.concatenate(([span[0]], times[(times > span[0]) & (times < span[1])], [span[1]]))
    return tuple(zip(kept.tolist(), np.interp(kept, times, np.tile(values, len(days))).tolist(), strict=True))


def _one_day(curves: Sequence[Efficacy]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    hours, values = [], []
    knots: NDArray[np.floating[Any]]
    levels: NDArray[np.floating[Any]]
    for begins, ends in pairwise(sorted({*WHOLE_DAY, *(hour for curve in curves for hour in curve.hours)})):
        curve = next((curve for curve in curves if curve.hours[0] <= begins and ends <= curve.hours[1]), None)
        ends = max(ends - JUMP_HOURS, (begins + ends) / 2)
        if curve is None:
            knots, levels = np.array([begins, ends]), np.zeros(2)
        elif isinstance(curve, TableEfficacy):
            knots = np.array([begins, *(hour for hour, _ in curve.points if begins < hour < ends), ends])
            levels = np.interp(knots, *np.array(curve.points, dtype=np.float64).T)
        else:
            knots = np.linspace(begins, ends, math.ceil((ends - begins) / SAMPLE_HOURS) + 1)
            levels = np.array([curve.at(hour) for hour in knots.tolist()])
        hours.append(knots)
        values.append(levels)
    return np.concatenate(hours), np.maximum(np.concatenate(values), 0.0)
