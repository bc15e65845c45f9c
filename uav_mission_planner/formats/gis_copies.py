"""Private copies of GIS files, which cannot lead GDAL to another file, a network address or endless work."""

import logging
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.archive import refuse_entities
from uav_mission_planner.formats.limits import MAX_NESTING, MAX_VALUES, too_deep
from uav_mission_planner.formats.text import decode
from uav_mission_planner.model.checks import check_count

_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
_SQLITE_MARK = b"SQLite format 3\x00"
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE ("[^"]*"|\w+) USING rtree ?\([\w", ]*\)', re.IGNORECASE)
_GML = "http://www.opengis.net/gml"
_GML_GEOMETRY = re.compile(r"(Multi|Composite)?(Point|LineString|Curve|Polygon|Surface|Geometry)")
_KML = "http://www.opengis.net/kml/2.2"
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_LINKING_ELEMENTS = ("NetworkLink", "NetworkLinkControl", "styleUrl", "Link", "Icon", "href")
_LINKING_ATTRIBUTES = ("href", "schemaLocation", "noNamespaceSchemaLocation", "remoteSchema")
_CRS_ADDRESS = re.compile(r"https?://www\.opengis\.net/(def/crs/[\w./]+|gml/srs/epsg\.xml#\d+)")
_OTHER_DRIVERS = re.compile(
    r"OGRVRT|OGRWFS|WFS_Capabilities|GDAL_WMS|VRTDataset|GDALTileIndex|gdal_streamed", re.IGNORECASE
)
_HEADER_LENGTH = 4096  # GDAL looks no further to choose a driver

log = logging.getLogger(__name__)


def copy_shapefile(parts: dict[str, bytes], stem: Path) -> Path:
    if not parts[".shp"].startswith(_SHAPEFILE_MARK):
        raise InputError("this is not a shapefile")
    if ".shx" not in parts:
        raise InputError("a shapefile needs its .shx beside it, and its .dbf and .prj for names and coordinates")
    for suffix, data in parts.items():
        # A system's name may be in any code page. Only UTF-8 can be read, and the name does not matter.
        stem.with_suffix(suffix).write_bytes(data.decode(errors="replace").encode() if suffix == ".prj" else data)
    return stem.with_suffix(".shp")


def copy_geopackage(data: bytes, stem: Path) -> Path:
    if not data.startswith(_SQLITE_MARK):
        raise InputError("this is not a GeoPackage")
    copy = stem.with_suffix(".gpkg")
    copy.write_bytes(data)
    try:
        with closing(sqlite3.connect(copy)) as database:
            schema = database.execute("SELECT type, name, sql FROM sqlite_master").fetchall()
    except sqlite3.Error as error:
        raise InputError(f"this is not a readable GeoPackage: {error}") from None
    for kind, name, sql in schema:
        is_virtual = kind == "table" and not re.match(r"CREATE TABLE", str(sql), re.IGNORECASE)
        is_index = _SPATIAL_INDEX.fullmatch(str(sql))
        if kind == "view" or (is_virtual and not is_index):
            raise InputError(f"{name!r} is a view or a virtual table, which is not run: export the layer on its own")
    if not any(name == "gpkg_contents" for _, name, _ in schema):
        raise InputError("this is an SQLite database, but not a GeoPackage")
    return copy


def copy_xml(data: bytes, name: str, encoding: str | None, stem: Path) -> Path:
    """KML or GML in UTF-8, with no entities and no links."""
    declared = _DECLARED_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = encoding or declared[1].decode()
    text = decode(data, name, encoding).lstrip()
    refuse_entities(text)
    check_count("XML elements", text.count("<") // 2, MAX_VALUES)
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"this is not XML: {error}") from None
    is_kml = _local(root.tag) == "kml"
    _unlink(root, name, 0)
    if is_kml:
        for element in root.iter():
            element.tag = _local(element.tag)
            if element.tag == "Placemark":
                element.attrib.clear()  # its XML id would hide an id in its data
        root.set("xmlns", _KML)
    else:
        root = _gml_collection(root)
    clean = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    if _OTHER_DRIVERS.search(clean[:_HEADER_LENGTH].decode("latin-1")):
        raise InputError("this describes data that is kept elsewhere, which is not followed")
    copy = stem.with_suffix(".kml" if is_kml else ".gml")
    copy.write_bytes(clean)
    return copy


def _gml_collection(root: ElementTree.Element) -> ElementTree.Element:
    """GDAL finds features only in the usual wrappers, so whatever owns a geometry is put in one."""
    collection = ElementTree.Element("gml:FeatureCollection", {"xmlns:gml": _GML})
    usual_crs = next((crs for element in root.iter() if (crs := element.get("srsName"))), None)
    for owner, geometry in list(_gml_owners(root)):
        feature = ElementTree.SubElement(ElementTree.SubElement(collection, "gml:featureMember"), _local(owner.tag))
        values = {key: value for key, value in owner.items() if key == _local(key) and key != "fid"}
        values |= {_local(child.tag): child.text or "" for child in owner if not len(child)}
        for key, value in values.items():
            ElementTree.SubElement(feature, key).text = value
        for element in geometry.iter():
            element.tag = "gml:" + _local(element.tag)
            element.attrib = {key: value for key, value in element.items() if key == _local(key)}
        if usual_crs:
            geometry.attrib.setdefault("srsName", usual_crs)
        ElementTree.SubElement(feature, "geometryProperty").append(geometry)
    if not len(collection):
        raise InputError("this is XML, but neither KML nor GML with geometry")
    return collection


def _gml_owners(element: ElementTree.Element) -> Iterator[tuple[ElementTree.Element, ElementTree.Element]]:
    """Each feature with its geometry. An outline is taken before a label's point."""
    if shapes := [shape for holder in element for shape in holder if _is_geometry(shape)]:
        yield element, min(shapes, key=lambda shape: _local(shape.tag) == "Point")
        return
    for child in element:
        yield from _gml_owners(child)


def _is_geometry(element: ElementTree.Element) -> bool:
    return element.tag.startswith("{" + _GML) and bool(_GML_GEOMETRY.fullmatch(_local(element.tag)))


def _unlink(element: ElementTree.Element, name: str, depth: int) -> None:
    if depth > MAX_NESTING:
        raise too_deep()
    for key, value in list(element.items()):
        if _local(key) in _LINKING_ATTRIBUTES and not value.startswith("#"):
            del element.attrib[key]
        elif _local(key) == "schemaUrl":
            element.set(key, "#" + value.rpartition("#")[2])
        elif _local(key) == "srsName" and "/" in value and not _CRS_ADDRESS.fullmatch(value):
            raise InputError("its coordinate system is a link, which is not followed")
    if any(_local(child.tag) == "NetworkLink" for child in element):
        log.warning("%s: a network link is not followed, so what it points to is left out", name)
    element[:] = [child for child in element if _local(child.tag) not in _LINKING_ELEMENTS]
    for child in element:
        _unlink(child, name, depth + 1)


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]
