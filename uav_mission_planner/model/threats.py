"""Places that may be overflown at a cost (Liu et al. 2022, section 3.2). Each has a degree from 0 to 1."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import ClassVar

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.checks import MAX_EXTENT, check_id, check_position, check_positive, check_range
from uav_mission_planner.model.geometry import MAX_SPEED

THREAT_KINDS = ("weather", "tower", "upland")
WIND_GRADE_LIMITS = (0.2, 7.9, 13.8, 24.4)  # m/s at the top of grades 1 to 4
TOP_WIND_GRADE = 5
TOWER_REACH_SIGMAS = 3.0


def wind_grade(speed: float) -> int:
    """The paper's grade, from 1 to 5, of a wind speed in m/s."""
    check_range("weather", 0, MAX_SPEED, wind_speed=speed)
    return 1 + bisect_left(WIND_GRADE_LIMITS, speed)


@dataclass(frozen=True)
class Weather:
    """A disc of severe weather. Its degree is 1 in rain, and otherwise a fifth of the wind grade."""

    kind: ClassVar[str] = "weather"

    id: str
    x: float
    y: float
    radius: float
    rain: bool = False
    wind_grade: int = 1

    def __post_init__(self) -> None:
        name = check_id("threat", self.id)
        check_position(name, x=self.x, y=self.y)
        check_positive(name, MAX_EXTENT, radius=self.radius)
        check_range(name, 1, TOP_WIND_GRADE, wind_grade=self.wind_grade)

    @property
    def degree(self) -> float:
        return 1.0 if self.rain else self.wind_grade / TOP_WIND_GRADE


@dataclass(frozen=True)
class Tower:
    """A transmission tower. Its degree is a mixture of two Gaussians, each 1 at its peak, in the distance from it."""

    kind: ClassVar[str] = "tower"

    id: str
    x: float
    y: float
    sigmas: tuple[float, float]  # metres
    means: tuple[float, float] = (0.0, 0.0)  # the distances at which they peak
    shares: tuple[float, float] = (0.5, 0.5)

    def __post_init__(self) -> None:
        name = check_id("threat", self.id)
        check_position(name, x=self.x, y=self.y)
        for key in ("sigmas", "means", "shares"):
            object.__setattr__(self, key, tuple(getattr(self, key)))
            if len(getattr(self, key)) != 2:
                raise InputError(f"{name}: {key} must be two numbers, one for each Gaussian")
        for sigma, mean, share in zip(self.sigmas, self.means, self.shares, strict=True):
            check_range(name, 0.01, MAX_EXTENT, sigmas=sigma)
            check_range(name, 0, MAX_EXTENT, means=mean)
            check_range(name, 0, 1, shares=share)
        if abs(sum(self.shares) - 1) > 1e-6:
            raise InputError(f"{name}: shares must add up to 1, not {sum(self.shares):g}")

    @property
    def radius(self) -> float:
        """The degree, about 0.01 here, counts as 0 further out."""
        return max(mean + TOWER_REACH_SIGMAS * sigma for mean, sigma in zip(self.means, self.sigmas, strict=True))


@dataclass(frozen=True)
class Upland:
    """A cone with `radius` at the altitude `base` and its tip at `peak`.

    Below the peak its degree is 1 inside the cone, and falls from there to 0 at `radius`. Above the peak it is 0.
    """

    kind: ClassVar[str] = "upland"

    id: str
    x: float
    y: float
    radius: float
    peak: float
    base: float = 0.0

    def __post_init__(self) -> None:
        name = check_id("threat", self.id)
        check_position(name, x=self.x, y=self.y, peak=self.peak, base=self.base)
        check_positive(name, MAX_EXTENT, radius=self.radius)
        if self.peak <= self.base:
            raise InputError(f"{name}: peak {self.peak:g} must be above the base {self.base:g}")


Threat = Weather | Tower | Upland
