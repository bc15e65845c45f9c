"""Routes as GeoJSON and KML."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats import scene
from uav_mission_planner.formats.document import format_json
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route

STRAIGHT_STEP = 20.0  # seconds; a long straight is a curve in longitude and latitude

Vertex = tuple[float, float, float]  # longitude, latitude and altitude


def origin_of(mission: Mission) -> Origin:
    if mission.origin is None:
        raise InputError("this export needs latitude and longitude: give the mission an origin: {lat: ..., lon: ...}")
    return mission.origin


def routes_geojson(plan: Plan) -> str:
    """A line for each sortie."""
    origin, colours, features = origin_of(plan.mission), scene.colours(plan.mission), []
    for route in plan.routes:
        lines = list(_cut_at_antimeridian(_vertices(plan, route, origin)))
        geometry: dict[str, Any] = {"type": "LineString", "coordinates": lines[0]}
        if len(lines) > 1:
            geometry = {"type": "MultiLineString", "coordinates": lines}
        properties = _properties(route) | {"tasks": route.tasks, "stroke": colours[route.vehicle]}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return format_json({"type": "FeatureCollection", "features": features})


def routes_kml(plan: Plan) -> str:
    """A line for each sortie. Where the origin has no altitude, heights are drawn above the ground."""
    origin, colours = origin_of(plan.mission), scene.colours(plan.mission)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = "Routes"
    for route in plan.routes:
        placemark, colour = SubElement(document, "Placemark"), colours[route.vehicle]
        SubElement(placemark, "name").text = f"{route.vehicle}, sortie {route.sortie}"
        style = SubElement(SubElement(placemark, "Style"), "LineStyle")
        SubElement(style, "color").text = f"ff{colour[5:7]}{colour[3:5]}{colour[1:3]}"
        SubElement(style, "width").text = "3"
        data = SubElement(placemark, "ExtendedData")
        for name, value in (_properties(route) | {"tasks": ", ".join(route.tasks)}).items():
            SubElement(SubElement(data, "Data", name=name), "value").text = str(value)
        line = SubElement(placemark, "LineString")
        SubElement(line, "altitudeMode").text = "absolute" if origin.alt else "relativeToGround"
        vertices = _vertices(plan, route, origin)
        SubElement(line, "coordinates").text = " ".join(f"{lon:.8f},{lat:.8f},{alt:.2f}" for lon, lat, alt in vertices)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _properties(route: Route) -> dict[str, Any]:
    times = {"start_time": round(route.start_time, 3), "duration": round(route.duration, 3)}
    return {"vehicle": route.vehicle, "sortie": route.sortie, **times}


def _vertices(plan: Plan, route: Route, origin: Origin) -> list[Vertex]:
    rows = scene.outline(plan, route, STRAIGHT_STEP)
    lat, lon = origin.to_geodetic(rows.x, rows.y)
    return list(zip(lon.round(8).tolist(), lat.round(8).tolist(), (rows.z + origin.alt).round(2).tolist(), strict=True))


def _cut_at_antimeridian(vertices: list[Vertex]) -> Iterator[list[Vertex]]:
    """As RFC 7946 asks, or a map draws the line round the world."""
    line = vertices[:1]
    for before, after in pairwise(vertices):
        if abs(after[0] - before[0]) > 180:
            edge = math.copysign(180, before[0])
            share = (edge - before[0]) / (after[0] + 2 * edge - before[0] or 1.0)
            lat, alt = (a + share * (b - a) for a, b in zip(before[1:], after[1:], strict=True))
            yield [*line, (edge, lat, alt)]
            line = [(-edge, lat, alt)]
        line.append(after)
    yield line
