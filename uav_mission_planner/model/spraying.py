"""Farmland and the conditions for spraying it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.checks import (
    ALWAYS,
    MAX_EXTENT,
    MAX_TIME,
    Window,
    check_count,
    check_id,
    check_position,
    check_positive,
    check_range,
    check_unique,
    check_window,
)
from uav_mission_planner.model.geometry import MAX_SPEED, Point, Ring
from uav_mission_planner.model.target import MAX_VALUE

if TYPE_CHECKING:
    from shapely import MultiPolygon

HECTARE = 1e4  # square metres
MIN_RING_AREA = 1e-6  # square metres
MAX_FIELD_VERTICES = 100_000
MAX_STRIPS = 100_000  # of one field
MAX_SAMPLES = 100_000  # of one series or table
MAX_COEFFICIENTS = 12
MAX_RATE = 1e6  # litres a hectare
TEMPERATURES = (-100.0, 100.0)  # degrees Celsius; a reading in kelvin falls outside
WHOLE_DAY = (0.0, 24.0)

Series = tuple[tuple[float, float], ...]  # (time, value) in rising time, linear between samples


@dataclass(frozen=True)
class Patch:
    """One connected piece of a field. Rings may run either way, and may be closed or not."""

    boundary: Ring
    holes: tuple[Ring, ...] = ()


@dataclass(frozen=True)
class Strip:
    """Ground sprayed by one straight pass."""

    start: Point
    end: Point
    width: float


@dataclass(frozen=True)
class Field:
    id: str
    patches: tuple[Patch, ...]
    product: str | None = None  # by default the mission's product, if it has just one
    rate: float | None = None  # litres a hectare; by default the product's
    value: float | None = None  # the profit at an efficacy of 1; by default the hectares
    windows: tuple[Window, ...] = (ALWAYS,)  # the weather narrows these
    z: float | None = None  # the height of spraying; by default the vehicle's altitude
    direction: float | None = None  # of the lanes; by default the planner chooses
    sprayed: tuple[Strip, ...] = ()  # what is done already: only the rest is planned

    def __post_init__(self) -> None:
        name = check_id("field", self.id)
        check_positive(name, MAX_RATE, rate=self.rate)
        check_range(name, 0, MAX_VALUE, value=self.value)
        check_position(name, z=self.z, direction=self.direction)
        check_count(f"windows in {name}", len(self.windows), MAX_SAMPLES)
        for window in self.windows:
            check_window(name, window)
        check_count(f"sprayed strips in {name}", len(self.sprayed), MAX_STRIPS)
        for strip in self.sprayed:
            _check_points(f"{name}, sprayed strip", (strip.start, strip.end))
            check_positive(f"{name}, sprayed strip", MAX_EXTENT, width=strip.width)
        _check_patches(name, self.patches)

    @cached_property
    def shape(self) -> "MultiPolygon":
        """The same shape however the rings were written. Patches that overlap are merged."""
        import shapely

        merged = shapely.union_all([shapely.Polygon(patch.boundary, patch.holes) for patch in self.patches])
        return shapely.normalize(shapely.remove_repeated_points(shapely.MultiPolygon(list(shapely.get_parts(merged)))))

    @property
    def hectares(self) -> float:
        return float(self.shape.area) / HECTARE


@dataclass(frozen=True)
class PolynomialEfficacy:
    """A polynomial in the hour of the day, highest power first, that holds between `hours`."""

    coefficients: tuple[float, ...]
    hours: tuple[float, float] = WHOLE_DAY

    def __post_init__(self) -> None:
        check_range("efficacy", 1, MAX_COEFFICIENTS, **{"the number of coefficients": len(self.coefficients)})
        for coefficient in self.coefficients:
            check_range("efficacy", -MAX_VALUE, MAX_VALUE, coefficient=coefficient)
        _check_interval("efficacy", "hours", self.hours, WHOLE_DAY)

    def at(self, hour: float) -> float:
        return sum(coefficient * hour**power for power, coefficient in enumerate(reversed(self.coefficients)))


@dataclass(frozen=True)
class NormalEfficacy:
    """A bell curve that reaches `peak` at the hour `mean`, and holds between `hours`."""

    mean: float
    deviation: float
    peak: float = 1.0
    hours: tuple[float, float] = WHOLE_DAY

    def __post_init__(self) -> None:
        check_range("efficacy", *WHOLE_DAY, mean=self.mean)
        check_range("efficacy", 0.01, 1000, deviation=self.deviation)
        check_positive("efficacy", MAX_VALUE, peak=self.peak)
        _check_interval("efficacy", "hours", self.hours, WHOLE_DAY)

    def at(self, hour: float) -> float:
        return self.peak * math.exp(-0.5 * ((hour - self.mean) / self.deviation) ** 2)


@dataclass(frozen=True)
class TableEfficacy:
    """Pairs of (hour of the day, efficacy): linear between them, and level before the first and after the last."""

    points: Series
    hours: tuple[float, float] = WHOLE_DAY

    def __post_init__(self) -> None:
        if not self.points:
            raise InputError("efficacy: the table is empty")
        _check_series("efficacy table", self.points, WHOLE_DAY, (0, MAX_VALUE))
        _check_interval("efficacy", "hours", self.hours, WHOLE_DAY)


Efficacy = PolynomialEfficacy | NormalEfficacy | TableEfficacy


@dataclass(frozen=True)
class Product:
    id: str
    rate: float | None = None  # litres a hectare
    temperature: tuple[float, float] | None = None  # it is sprayed only within this range, in degrees Celsius
    max_wind: float | None = None
    efficacy: tuple[Efficacy, ...] = ()  # at each hour the first curve that holds, or 0; with no curves, always 1

    def __post_init__(self) -> None:
        name = check_id("product", self.id)
        check_positive(name, MAX_RATE, rate=self.rate)
        check_range(name, 0, MAX_SPEED, max_wind=self.max_wind)
        check_count(f"efficacy curves of {name}", len(self.efficacy), 24)
        if self.temperature is not None:
            _check_interval(name, "temperature", self.temperature, TEMPERATURES)


@dataclass(frozen=True)
class Weather:
    """A forecast on the mission's clock. One sample holds for ever; otherwise nothing is known beyond the samples."""

    temperature: Series = ()  # degrees Celsius
    wind_speed: Series = ()  # m/s

    def __post_init__(self) -> None:
        _check_series("weather, temperature", self.temperature, (-MAX_TIME, MAX_TIME), TEMPERATURES)
        _check_series("weather, wind speed", self.wind_speed, (-MAX_TIME, MAX_TIME), (0, MAX_SPEED))


@dataclass(frozen=True)
class Spraying:
    """What holds for every field of a mission."""

    products: tuple[Product, ...] = ()
    weather: Weather = field(default_factory=Weather)
    start_hour: float = 0.0  # the local hour of the day at which the mission's clock reads 0
    max_wind: float | None = None  # for every product
    coverage: float = 0.995  # the least share of each field to spray
    keep_inside: bool = False  # no spray outside a field or in its holes, even if less of it is covered
    buffer: float = 0.0  # spray stays this far inside every edge; above 0 it implies `keep_inside`
    run_in: float = 0.0  # metres flown straight before each lane, for the aircraft to settle
    split_fields: bool = True  # if not, one vehicle sprays a field in one go, or it is left

    def __post_init__(self) -> None:
        check_count("products", len(self.products), 1000)
        check_unique("product", (product.id for product in self.products))
        check_range("spraying", *WHOLE_DAY, start_hour=self.start_hour)
        check_range("spraying", 0, MAX_SPEED, max_wind=self.max_wind)
        check_range("spraying", 0.5, 1, coverage=self.coverage)
        check_range("spraying", 0, 10_000, buffer=self.buffer, run_in=self.run_in)

    def product_of(self, parcel: Field) -> Product | None:
        """Where the mission describes no products, a name only pairs fields with vehicles."""
        if parcel.product is None:
            return self.products[0] if len(self.products) == 1 else None
        if not self.products:
            return Product(parcel.product)
        for product in self.products:
            if product.id == parcel.product:
                return product
        known = ", ".join(product.id for product in self.products)
        raise InputError(f"field {parcel.id!r}: product {parcel.product!r} is not one of the mission's ({known})")

    def rate_of(self, parcel: Field) -> float | None:
        product = self.product_of(parcel)
        return parcel.rate or (product.rate if product else None)


def _check_points(owner: str, points: Iterable[Point]) -> None:
    for x, y in points:
        if not (abs(x) <= MAX_EXTENT and abs(y) <= MAX_EXTENT):
            check_position(owner, x=x, y=y)


def _check_patches(name: str, patches: tuple[Patch, ...]) -> None:
    import shapely  # slow to import, and missions without fields never need it here

    if not patches:
        raise InputError(f"{name}: the boundary is empty")
    vertices = sum(len(ring) for patch in patches for ring in (patch.boundary, *patch.holes))
    check_count(f"vertices in {name}", vertices, MAX_FIELD_VERTICES)
    for index, patch in enumerate(patches, 1):
        owner = name if len(patches) == 1 else f"{name}, part {index}"
        for number, ring in enumerate((patch.boundary, *patch.holes)):
            label = f"hole {number}" if number else "the boundary"
            _check_points(f"{owner}, {label}", ring)
            corners = len({(x, y) for x, y in ring})
            if corners < 3:
                raise InputError(f"{owner}: {label} is empty: it needs 3 different corners and has {corners}")
            outline = shapely.Polygon(ring)
            if outline.convex_hull.area < MIN_RING_AREA:
                raise InputError(f"{owner}: {label} is empty: it encloses no area")
            if not outline.is_valid:
                raise InputError(f"{owner}: {label} crosses or touches itself ({shapely.is_valid_reason(outline)})")
        whole = shapely.Polygon(patch.boundary, patch.holes)
        if not whole.is_valid:
            cause = shapely.is_valid_reason(whole)
            raise InputError(f"{owner}: holes must lie inside the boundary and apart from each other ({cause})")


def _check_interval(owner: str, key: str, interval: tuple[float, float], limits: tuple[float, float]) -> None:
    low, high = interval
    check_range(owner, *limits, **{f"the low end of {key}": low})
    check_range(owner, low, limits[1], **{f"the high end of {key}": high})


def _check_series(owner: str, series: Series, times: tuple[float, float], values: tuple[float, float]) -> None:
    check_count(f"samples in {owner}", len(series), MAX_SAMPLES)
    for time, value in series:
        check_range(owner, *times, time=time)
        check_range(f"{owner} at {time:g}", *values, value=value)
    for (earlier, _), (later, _) in pairwise(series):
        if later <= earlier:
            raise InputError(f"{owner}: times must rise, but {later:g} follows {earlier:g}")
