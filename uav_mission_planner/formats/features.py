"""What every reader of points and areas returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

Use = Literal["targets", "fields", "keep_out", "fence"]
Position = dict[str, Any]  # lat and lon, or x and y
Polygon = list[list[Position]]  # the boundary, then the holes


@dataclass(frozen=True)
class Source:
    """A file, and how to read it."""

    path: Path
    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)


class Feature(NamedTuple):
    """Points, or polygons, with the values of keys. A circle is a point with a radius."""

    spot: str
    values: dict[str, Any]
    points: list[Position]
    polygons: list[Polygon]
    use: Use | None = None  # where the file says what it is for


class Contents(NamedTuple):
    features: list[Feature]
    home: Position | None = None
