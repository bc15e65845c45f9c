"""The air that a simulated fleet flies in."""

import math
import random
from dataclasses import dataclass, field

from uav_mission_planner.model.geometry import Wind

GUST_TIME = 4.0  # s over which a gust dies away


@dataclass
class Air:
    """Shared by the aircraft of a fleet. It may be changed in flight."""

    wind: Wind = field(default_factory=Wind)
    gust: float = 0.0  # m/s, the standard deviation of each component


class LocalWind:
    """What one aircraft feels: the mean wind, and gusts of its own as a Gauss-Markov process."""

    def __init__(self, air: Air, seed: int) -> None:
        self._air = air
        self._random = random.Random(seed)
        self._gust = 0j

    def sample(self, elapsed: float) -> complex:
        """The velocity of the air as east + north j, `elapsed` seconds after the last sample."""
        kept = math.exp(-elapsed / GUST_TIME)
        spread = self._air.gust * math.sqrt(1 - kept * kept)
        self._gust = kept * self._gust + complex(self._random.gauss(0, spread), self._random.gauss(0, spread))
        return complex(self._air.wind.east, self._air.wind.north) + self._gust
