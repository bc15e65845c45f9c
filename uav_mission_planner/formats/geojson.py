"""Features from GeoJSON. GDAL is not used here: it starts slowly, and turns a faulty geometry into an empty one."""

from collections.abc import Collection, Iterator
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.attributes import read_attributes
from uav_mission_planner.formats.crs import NO_CRS, WGS84, positions
from uav_mission_planner.formats.features import Contents, Feature, Polygon, Position, Source
from uav_mission_planner.formats.limits import MAX_FEATURES, MAX_NESTING, too_deep
from uav_mission_planner.formats.place import placed, shown
from uav_mission_planner.model.checks import check_count

Shape = tuple[str, dict[str, Any], Any]  # where it stands, its attributes, and its geometry as GeoJSON has it


def read_geojson(document: Any, source: Source, keys: Collection[str]) -> Contents:
    if not isinstance(document, dict) or "type" not in document:
        raise InputError("this is JSON, but not GeoJSON: it has no type")
    items = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError("features must be a list of GeoJSON features")
    check_count("features", len(items), MAX_FEATURES)
    shapes = []
    for number, item in enumerate(items, 1):
        properties = item["properties"] if isinstance(item.get("properties"), dict) else {}
        geometry = item.get("geometry") if item.get("type") == "Feature" else item
        shapes.append((f"feature {number}", properties, geometry))
    features = to_features(shapes, source.crs or _declared_crs(document), source, keys)
    for item, feature in zip(items, features, strict=True):
        if item.get("id") is not None:
            feature.values.setdefault("id", item["id"])
    return Contents(features)


def to_features(shapes: list[Shape], crs: str | None, source: Source, keys: Collection[str]) -> list[Feature]:
    rows = read_attributes(source, keys, [(spot, attributes) for spot, attributes, _ in shapes])
    features = []
    for (spot, _, geometry), values in zip(shapes, rows, strict=True):
        points: list[Position] = []
        polygons: list[Polygon] = []
        try:
            for kind, coordinates in _simple_parts(geometry):
                if kind == "Point":
                    points += _ring([coordinates], crs)
                elif kind == "Polygon":
                    polygons.append([_ring(ring, crs) for ring in _listed(coordinates)] or [[]])
                elif len(line := _ring(coordinates, crs)) > 3 and line[0] == line[-1]:
                    polygons.append([line])
        except InputError as error:
            raise placed(error, spot) from None
        features.append(Feature(spot, values, points, polygons))
    return features


def _declared_crs(document: dict[str, Any]) -> str | None:
    if not document.get("crs"):
        return None
    try:
        properties = document["crs"]["properties"]
        name = str(properties["name"] if "name" in properties else f"EPSG:{properties['code']}")
    except (KeyError, TypeError):
        raise InputError(f"its coordinate system has no name, and links are not followed: {NO_CRS}") from None
    return WGS84 if name.endswith("CRS84") else name


def _simple_parts(geometry: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    if depth > MAX_NESTING:
        raise too_deep()
    if not isinstance(geometry, dict):
        raise InputError("it has no geometry")
    kind = geometry.get("type")
    if kind == "GeometryCollection":
        for part in _listed(geometry.get("geometries")):
            yield from _simple_parts(part, depth + 1)
    elif kind in ("MultiPoint", "MultiLineString", "MultiPolygon"):
        yield from ((kind.removeprefix("Multi"), part) for part in _listed(geometry.get("coordinates")))
    elif kind in ("Point", "LineString", "Polygon"):
        yield kind, geometry.get("coordinates")
    else:
        raise InputError(f"{shown(kind)} is not a type of geometry")


def _listed(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list of coordinates, not {shown(value)}")
    return value


def _ring(coordinates: Any, crs: str | None) -> list[Position]:
    try:
        pairs = [(float(_listed(vertex)[0]), float(vertex[1])) for vertex in _listed(coordinates)]
    except (ValueError, TypeError, IndexError, OverflowError):
        raise InputError("each position must be a list of two or three numbers") from None
    return positions(pairs, crs) if pairs else []
