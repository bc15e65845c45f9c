"""Features from GeoJSON. GDAL is not used here: it starts slowly, and turns a faulty geometry into an empty one."""

from collections.abc import Iterator
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.crs import NO_CRS, WGS84, positions
from uav_mission_planner.formats.features import Contents, Feature, Polygon, Position, use_named
from uav_mission_planner.formats.limits import MAX_FEATURES, MAX_NESTING, too_deep
from uav_mission_planner.formats.place import placed, shown
from uav_mission_planner.model.checks import check_count

_MARKS = ("kind", "type", "use", "role", "category")


def read_geojson(document: Any, crs: str | None) -> Contents:
    if not isinstance(document, dict) or "type" not in document:
        raise InputError("this is JSON, but not GeoJSON: it has no type")
    items = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError("features must be a list of GeoJSON features")
    check_count("features", len(items), MAX_FEATURES)
    crs, features = crs or _declared_crs(document), []
    for number, item in enumerate(items, 1):
        properties = item["properties"] if isinstance(item.get("properties"), dict) else {}
        geometry = item.get("geometry") if item.get("type") == "Feature" else item
        feature = to_feature(f"feature {number}", properties, geometry, crs)
        features.append(feature if item.get("id") is None else feature._replace(values={"id": item["id"]}))
    return Contents(features)


def to_feature(spot: str, attributes: dict[str, Any], geometry: Any, crs: str | None, layer: str = "") -> Feature:
    """A closed line counts as a polygon, as drawing tools often save one."""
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
    marks = {name: use for name, value in attributes.items() if name.lower() in _MARKS and (use := use_named(value))}
    rest = {name: value for name, value in attributes.items() if name not in marks}
    return Feature(spot, {}, points, polygons, next(iter(marks.values()), use_named(layer)), rest)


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
