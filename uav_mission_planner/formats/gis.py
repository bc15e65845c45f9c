"""Features from KML, KMZ, shapefiles, GeoPackage and GML, read by GDAL.

GDAL picks its driver by content, and some drivers open whatever address a file names. So it only ever sees private
copies whose content has been checked to be of the expected format.
"""

import logging
import re
import tempfile
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.archive import open_archive
from uav_mission_planner.formats.features import Contents, Feature, Source
from uav_mission_planner.formats.geojson import Shape, to_features
from uav_mission_planner.formats.gis_copies import copy_geopackage, copy_shapefile, copy_xml
from uav_mission_planner.formats.limits import MAX_FEATURES
from uav_mission_planner.formats.place import PlacedError, listed, suggestion
from uav_mission_planner.formats.text import read_bytes
from uav_mission_planner.model.checks import check_count

GIS_SUFFIXES = (".kml", ".kmz", ".shp", ".zip", ".gpkg", ".gml", ".xml")

_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GML_OPTIONS = {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO", "CONSIDER_EPSG_AS_URN": "AUTO"}
_KML_DISPLAY_FIELDS = ("id", "tessellate", "extrude", "visibility", "drawOrder", "icon", "altitudeMode", "snippet")

log = logging.getLogger(__name__)


def read_gis(source: Source, keys: Collection[str]) -> Contents:
    import pyogrio  # slow to import

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            layers = [
                (name or str(layer), copy, str(layer))
                for name, copy in _copies(source, Path(folder))
                for layer, geometry in pyogrio.list_layers(copy)
                if geometry is not None
            ]
            if source.layer is not None and source.layer not in (names := [name for name, _, _ in layers]):
                raise InputError(f"there is no layer {source.layer!r}; {suggestion(source.layer, names)}")
            layers = [layer for layer in layers if source.layer in (None, layer[0])]
            found = {name: _read_layer(name, copy, layer, source, keys) for name, copy, layer in _distinct(layers)}
        except InputError:
            raise
        except (RuntimeError, ValueError, OSError) as error:
            raise InputError(f"cannot be read: {str(error).replace(folder, '')}") from None
    for text in dict.fromkeys(str(c.message) for c in complaints if issubclass(c.category, RuntimeWarning)):
        log.warning("%s: %s", source.path.name, text.replace(folder, ""))
    if sum(map(bool, found.values())) > 1:
        log.warning(
            "%s: the layers %s are all read; name one as layer to leave the rest", source.path.name, listed(found)
        )
    return Contents([feature for features in found.values() for feature in features])


def _distinct(layers: list[tuple[str, Path, str]]) -> Iterator[tuple[str, Path, Any]]:
    """KML folders may share a name, so layers are opened by their place in the file."""
    seen: set[str] = set()
    for name, copy, layer in layers:
        while name in seen:
            name += "'"
        seen.add(name)
        yield name, copy, layer


def _copies(source: Source, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each data set in the source, with its name if it has no layers of its own."""
    path = source.path
    if path.suffix.lower() in (".zip", ".kmz"):
        members = open_archive(path).members
        files = {PurePosixPath(name): data for name, data in members.items() if "__MACOSX" not in name}
        mains = [name for name in files if name.suffix.lower() in (".shp", ".kml", ".gpkg", ".gml")]
        if not mains:
            raise InputError("the archive holds no shapefile, KML, GeoPackage or GML")
    else:
        mains = [PurePosixPath(path.name)]
        files = {mains[0]: read_bytes(path)}
        if path.suffix.lower() == ".shp":
            others = (path.with_suffix(case(suffix)) for suffix in _SIDECARS[1:] for case in (str.lower, str.upper))
            files |= {PurePosixPath(other.name): read_bytes(other) for other in others if other.is_file()}
    for number, main in enumerate(mains):
        stem = folder / f"layer{number}"
        if main.suffix.lower() == ".shp":
            family = {name: data for name, data in files.items() if name.with_suffix("") == main.with_suffix("")}
            parts = {name.suffix.lower(): data for name, data in family.items() if name.suffix.lower() in _SIDECARS}
            yield main.stem, copy_shapefile(parts, stem)
        elif main.suffix.lower() == ".gpkg":
            yield "", copy_geopackage(files[main], stem)
        else:
            yield "", copy_xml(files[main], main.name, source.encoding, stem)


def _read_layer(name: str, copy: Path, layer: str, source: Source, keys: Collection[str]) -> list[Feature]:
    import pyogrio
    import shapely

    options = _GML_OPTIONS if copy.suffix == ".gml" else {"encoding": source.encoding} if copy.suffix == ".shp" else {}
    about, _, geometries, columns = pyogrio.raw.read(
        copy, layer=layer, force_2d=True, max_features=MAX_FEATURES + 1, datetime_as_string=True, **options
    )
    check_count("features", len(geometries), MAX_FEATURES)
    hidden = _KML_DISPLAY_FIELDS if copy.suffix == ".kml" else ()
    table = {
        str(key): column.tolist() for key, column in zip(about["fields"], columns, strict=True) if key not in hidden
    }
    shapes: list[Shape] = []
    for row, geometry in enumerate(geometries):
        spot = f"layer {re.sub(r'^layer[0-9]+$', source.path.stem, name)!r}, feature {row + 1}"
        try:
            shape = shapely.from_wkb(geometry, on_invalid="fix")
        except (shapely.errors.ShapelyError, NotImplementedError) as error:
            raise PlacedError(f"the geometry cannot be read: {error}", spot) from None
        attributes = {key: column[row] for key, column in table.items()}
        shapes.append((spot, attributes, None if shape is None else shapely.geometry.mapping(shape)))
    return to_features(shapes, source.crs or about["crs"], source, keys)
