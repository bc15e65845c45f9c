"""One wind from the noisy estimates of several aircraft."""

import math
from dataclasses import dataclass, field, replace

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.geometry import Wind

UNKNOWN_VARIANCE = 1.0  # (m/s)^2
VARIANCE_LIMITS = (0.01, 1e6)  # so that no estimator, however sure of itself, shuts the others out
QUICK_SHARE = 0.2  # of the time constant: that of the mean which shows where the wind is going
SETTLING_SHARE = 0.5  # of the time constant: the longest that a shift is left to settle
LARGE_SHIFT = 3.0  # thresholds; this is not left to settle


def difference(one: Wind, other: Wind) -> float:
    return math.hypot(one.east - other.east, one.north - other.north)


@dataclass(frozen=True)
class _Mean:
    wind: Wind = field(default_factory=Wind)
    weight: float = 0.0

    def with_estimate(self, wind: Wind, weight: float, age: float, time_constant: float) -> "_Mean":
        total = weight + (self.weight * math.exp(-age / time_constant) if time_constant else 0.0)
        east, north, share = self.wind.east, self.wind.north, weight / total
        return _Mean(Wind(east + share * (wind.east - east), north + share * (wind.north - north)), total)


class WindFilter:
    """A mean in which each estimate weighs the inverse of its variance, and fades with age."""

    def __init__(self) -> None:
        self._slow = self._quick = _Mean()
        self._time = -math.inf
        self._shifted_at = math.inf

    @property
    def wind(self) -> Wind | None:
        """None until an estimate has come."""
        return self._slow.wind if self._slow.weight else None

    def add(self, wind: Wind, variance: float | None, now: float, time_constant: float) -> None:
        """A variance of None, 0 or less is unknown."""
        if variance is not None and math.isnan(variance):
            raise InputError("wind: variance must be a number, not nan")
        least, most = VARIANCE_LIMITS
        weight = 1 / (min(max(variance, least), most) if variance and variance > 0 else UNKNOWN_VARIANCE)
        age, self._time = now - self._time, now
        self._slow = self._slow.with_estimate(wind, weight, age, time_constant)
        self._quick = self._quick.with_estimate(wind, weight, age, QUICK_SHARE * time_constant)

    def has_shifted(self, planned: Wind, threshold: float, now: float, time_constant: float) -> bool:
        """Whether the mean has left the planned wind, and settled.

        While it crept after a step, it would call for one replan after another. So it is given a moment, and then
        jumps to the quick mean.
        """
        shift = difference(self._slow.wind, planned) if self.wind else 0.0
        self._shifted_at = min(self._shifted_at, now) if shift > threshold else math.inf
        if shift <= threshold or difference(self._slow.wind, self._quick.wind) <= threshold / 2:
            return shift > threshold
        if shift < LARGE_SHIFT * threshold and now < self._shifted_at + SETTLING_SHARE * time_constant:
            return False
        self._slow = replace(self._slow, wind=self._quick.wind)
        return difference(self._slow.wind, planned) > threshold
