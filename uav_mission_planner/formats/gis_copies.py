"""Private copies of GIS files, which cannot lead GDAL to another file, a network address or endless work."""

import logging
import re
import sqlite3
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
_GML = "http://www.opengis.net/gml"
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
        stem.with_suffix(suffix).write_bytes(data)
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
        is_index = re.fullmatch(
            r"CREATE VIRTUAL TABLE (\"[^\"]*\"|\w+) USING rtree ?\([\w, ]*\)", str(sql), re.IGNORECASE
        )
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
    if not is_kml and not any(element.tag.startswith("{" + _GML) for element in root.iter()):
        raise InputError("this is XML, but neither KML nor GML")
    _unlink(root, name, 0)
    if is_kml:
        for element in root.iter():
            element.tag = _local(element.tag)
        root.set("xmlns", _KML)
    else:
        ElementTree.register_namespace("gml", _GML)
    clean = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    if _OTHER_DRIVERS.search(clean[:_HEADER_LENGTH].decode("latin-1")):
        raise InputError("this describes data that is kept elsewhere, which is not followed")
    copy = stem.with_suffix(".kml" if is_kml else ".gml")
    copy.write_bytes(clean)
    return copy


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
