"""Where aircraft may not fly, what it costs to fly elsewhere, and how they fly together."""

import math
from dataclasses import dataclass, field

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.checks import (
    MAX_EXTENT,
    check_count,
    check_id,
    check_position,
    check_positive,
    check_range,
    check_unique,
)
from uav_mission_planner.model.geometry import Point, Ring
from uav_mission_planner.model.threats import Threat
from uav_mission_planner.model.weights import Weights

MAX_ZONES = 1_000
MAX_ZONE_VERTICES = 100_000  # of all zones together
MAX_THREATS = 200
MAX_MARGIN = 10_000.0
MAX_SEPARATION = 10_000.0


@dataclass(frozen=True)
class Zone:
    """A polygon (`boundary`) or a circle (`center` and `radius`), from `floor` up to `ceiling`.

    Aircraft stay `margin` metres, measured level, outside a keep-out and inside a fence.
    """

    id: str
    boundary: Ring = ()
    center: Point | None = None
    radius: float | None = None
    floor: float | None = None
    ceiling: float | None = None
    margin: float = 0.0

    def __post_init__(self) -> None:
        name = check_id("zone", self.id)
        check_position(name, floor=self.floor, ceiling=self.ceiling)
        check_range(name, 0, MAX_MARGIN, margin=self.margin)
        if self.bottom >= self.top:
            raise InputError(f"{name}: ceiling {self.top:g} must be above the floor {self.bottom:g}")
        if self.center is None and self.radius is None:
            object.__setattr__(self, "boundary", _simple_ring(name, self.boundary))
        elif self.center is None or self.radius is None or len(self.boundary):
            raise InputError(f"{name}: give either a boundary, or a center and a radius")
        else:
            check_position(name, x=self.center[0], y=self.center[1])
            check_positive(name, MAX_EXTENT, radius=self.radius)
            object.__setattr__(self, "boundary", ())
            object.__setattr__(self, "center", (float(self.center[0]), float(self.center[1])))

    @property
    def bottom(self) -> float:
        return -math.inf if self.floor is None else self.floor

    @property
    def top(self) -> float:
        return math.inf if self.ceiling is None else self.ceiling

    def outline(self, sides: int = 64) -> Ring:
        """The boundary, anticlockwise and without the margin. For a circle, a polygon with its vertices on it."""
        if self.center is None or self.radius is None:
            return self.boundary
        (x, y), step = self.center, math.tau / sides
        return tuple(
            (x + self.radius * math.cos(side * step), y + self.radius * math.sin(side * step)) for side in range(sides)
        )


def _simple_ring(name: str, boundary: Ring) -> Ring:
    """The boundary anticlockwise, with no vertex repeated."""
    import shapely  # slow to import, and missions with no zones never need it

    check_count(f"vertices of {name}", len(boundary), MAX_ZONE_VERTICES)
    points = [(float(x), float(y)) for x, y in boundary]
    for x, y in points:
        check_position(name, x=x, y=y)
    ring = tuple(point for point, following in zip(points, points[1:] + points[:1], strict=True) if point != following)
    if len(ring) < 3:
        raise InputError(f"{name}: boundary needs at least 3 different vertices, not {len(set(points))}")
    polygon = shapely.Polygon(ring)
    if polygon.convex_hull.area == 0:
        raise InputError(f"{name}: boundary has no area")
    if not polygon.is_valid:
        raise InputError(f"{name}: boundary crosses itself ({shapely.is_valid_reason(polygon)})")
    return ring if polygon.exterior.is_ccw else ring[::-1]


@dataclass(frozen=True)
class Airspace:
    keep_out: tuple[Zone, ...] = ()
    fence: Zone | None = None
    threats: tuple[Threat, ...] = ()
    weights: Weights = field(default_factory=Weights)  # of the legs that lead to a task
    recovery_weights: Weights | None = None  # of the last leg of a sortie; by default `weights`
    separation: float | None = None  # the least distance, in three dimensions, between two aircraft in flight

    def __post_init__(self) -> None:
        for name in ("keep_out", "threats"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        check_count("keep-out zones", len(self.keep_out), MAX_ZONES)
        check_count("zone vertices", sum(len(zone.boundary) for zone in self.zones), MAX_ZONE_VERTICES)
        check_count("threats", len(self.threats), MAX_THREATS)
        check_unique("zone", (zone.id for zone in self.zones))
        check_unique("threat", (threat.id for threat in self.threats))
        check_positive("mission", MAX_SEPARATION, separation=self.separation)

    @property
    def zones(self) -> tuple[Zone, ...]:
        """The keep-outs, then the fence."""
        return self.keep_out if self.fence is None else (*self.keep_out, self.fence)

    @property
    def is_open(self) -> bool:
        """Whether every leg is the direct one, and costs its time."""
        weighs_distance = self.weights_for(final=False).distance or self.weights_for(final=True).distance
        return not (self.zones or self.threats or weighs_distance)

    def weights_for(self, final: bool) -> Weights:
        return self.recovery_weights if final and self.recovery_weights else self.weights


@dataclass(frozen=True)
class Rescue:
    """Asks for the vehicles to fly in groups, by `Vehicle.role`, for the most revenue less cost (Liu et al. 2022)."""

    success: float = 0.5  # the chance that one delivery aircraft succeeds at a point: the paper's alpha
    imaging_gain: float = 0.2  # the share of each one's failures that an imaging aircraft prevents: beta
    relay_relief: float = 0.3  # the share of every threat that a relay removes: gamma
    hourly_cost: float = 0.1  # of an hour of one aircraft's weighted flight, in the unit of `Target.value`
    max_groups: int | None = None

    def __post_init__(self) -> None:
        check_positive("rescue", 1, success=self.success)
        check_range("rescue", 0, 1, imaging_gain=self.imaging_gain, relay_relief=self.relay_relief)
        check_range("rescue", 0, 1e12, hourly_cost=self.hourly_cost)
        check_range("rescue", 1, math.inf, max_groups=self.max_groups)

    def chance(self, delivery: int, imaging: int) -> float:
        """That at least one of a group's deliveries to a point succeeds."""
        return 1 - ((1 - self.success) * (1 - self.imaging_gain) ** imaging) ** delivery

    def threat_share(self, relays: int) -> float:
        """What a group's relays leave of every threat."""
        return (1 - self.relay_relief) ** relays
