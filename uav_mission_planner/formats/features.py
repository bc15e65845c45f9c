"""What every reader of points and areas returns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

Use = Literal["targets", "fields", "keep_out", "fence"]
Position = dict[str, Any]  # lat and lon, or x and y
Polygon = list[list[Position]]  # the boundary, then the holes

_USE_WORDS: dict[Use, str] = {
    "targets": "(target|waypoint)s?",
    "fields": "(field|parcel)s?",
    "keep_out": "(keepout|nofly|nogo|exclusion|restricted|obstacle)(zone|area)?s?|nfz|zones?",
    "fence": "(geo)?fences?",
}


@dataclass(frozen=True)
class Source:
    """A file, and how to read it."""

    path: Path
    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)


class Feature(NamedTuple):
    """Points or polygons. A circle is a point with a radius."""

    spot: str
    values: dict[str, Any]  # by key
    points: list[Position]
    polygons: list[Polygon]
    use: Use | None = None  # where the file says what it is for
    attributes: Mapping[str, Any] = {}  # as a GIS file names them, which give values once the use is known


class Contents(NamedTuple):
    features: list[Feature]
    home: Position | None = None


def use_named(name: object) -> Use | None:
    """What a layer's name, or an attribute such as `type`, says that a feature is for."""
    word = re.sub("[^a-z]", "", name.lower()) if isinstance(name, str) else ""
    return next((use for use, pattern in _USE_WORDS.items() if re.fullmatch(pattern, word)), None)
