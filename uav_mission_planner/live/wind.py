"""One wind from the noisy estimates of several aircraft."""

import math

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.geometry import Wind

UNKNOWN_VARIANCE = 1.0  # (m/s)^2
VARIANCE_LIMITS = (0.01, 1e6)  # so that no estimator, however sure of itself, shuts the others out


class WindFilter:
    """A mean in which each estimate weighs the inverse of its variance, and fades with age."""

    def __init__(self) -> None:
        self._wind = Wind()
        self._weight = 0.0
        self._time = -math.inf

    def add(self, wind: Wind, variance: float | None, now: float, time_constant: float) -> Wind:
        """Take in an estimate and return the mean. A variance of None, 0 or less is unknown."""
        if variance is not None and math.isnan(variance):
            raise InputError("wind: variance must be a number, not nan")
        least, most = VARIANCE_LIMITS
        weight = 1 / (min(max(variance, least), most) if variance and variance > 0 else UNKNOWN_VARIANCE)
        fading = math.exp((self._time - now) / time_constant) if time_constant else 0.0
        self._weight, self._time = self._weight * fading + weight, now
        share = weight / self._weight
        self._wind = Wind(
            self._wind.east + share * (wind.east - self._wind.east),
            self._wind.north + share * (wind.north - self._wind.north),
        )
        return self._wind
