"""Features from KML, KMZ, shapefiles, GeoPackage and GML, read by GDAL.

GDAL picks its driver by content, and some drivers open whatever address a file names. So it only ever sees private
copies whose content has been checked to be of the expected format.
"""

import logging
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.archive import open_archive
from uav_mission_planner.formats.features import Contents, Feature, Source
from uav_mission_planner.formats.geojson import to_feature
from uav_mission_planner.formats.gis_copies import copy_geopackage, copy_shapefile, copy_xml
from uav_mission_planner.formats.limits import MAX_FEATURES, MAX_LAYERS
from uav_mission_planner.formats.place import PlacedError, suggestion
from uav_mission_planner.formats.text import read_bytes
from uav_mission_planner.model.checks import check_count

GIS_SUFFIXES = (".kml", ".kmz", ".shp", ".zip", ".gpkg", ".gml", ".xml")

_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GML_OPTIONS = {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO", "CONSIDER_EPSG_AS_URN": "AUTO"}
_KML_DISPLAY_FIELDS = ("tessellate", "extrude", "visibility", "drawOrder", "icon", "altitudeMode", "snippet")

log = logging.getLogger(__name__)


def read_gis(source: Source) -> Contents:
    import pyogrio  # slow to import

    with (
        tempfile.TemporaryDirectory() as folder,
        _gml_values_as_text(),
        warnings.catch_warnings(record=True) as complaints,
    ):
        warnings.simplefilter("always")
        try:
            layers = [
                (source.path.stem if layer == copy.stem and not name else name or layer, copy, index)
                for name, copy in _copies(source, Path(folder))
                for index, (layer, geometry) in enumerate(pyogrio.list_layers(copy))
                if geometry is not None
            ]
            check_count("layers", len(layers), MAX_LAYERS)
            names = [name for name, _, _ in layers]
            if source.layer not in (None, *names):
                raise InputError(f"there is no layer {source.layer!r}; {suggestion(str(source.layer), names)}")
            found: list[Feature] = []
            for name, copy, index in layers:
                if source.layer in (None, name):
                    found += _read_layer(name if len(layers) > 1 else "", copy, index, source)
                    check_count("features", len(found), MAX_FEATURES)
        except InputError:
            raise
        except Exception as error:  # on damaged text, pyogrio fails in ways of its own
            raise InputError(f"cannot be read: {str(error).replace(folder, '')}") from None
    for text in dict.fromkeys(str(c.message) for c in complaints if issubclass(c.category, RuntimeWarning)):
        log.warning("%s: %s", source.path.name, text.replace(folder, ""))
    return Contents(found)


@contextmanager
def _gml_values_as_text() -> Iterator[None]:
    """Or GDAL reads the id 007 as 7."""
    import pyogrio

    before = pyogrio.get_gdal_config_option("GML_FIELDTYPES")
    pyogrio.set_gdal_config_options({"GML_FIELDTYPES": "ALWAYS_STRING"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({"GML_FIELDTYPES": before})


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


def _read_layer(name: str, copy: Path, index: int, source: Source) -> Iterator[Feature]:
    import pyogrio
    import shapely

    options: Any = {".gml": _GML_OPTIONS, ".shp": {"encoding": source.encoding}}.get(copy.suffix, {})
    about, _, geometries, columns = pyogrio.raw.read(
        copy, layer=index, force_2d=True, max_features=MAX_FEATURES + 1, datetime_as_string=True, **options
    )
    hidden = _KML_DISPLAY_FIELDS if copy.suffix == ".kml" else ()
    table = {str(key): column.tolist() for key, column in zip(about["fields"], columns, strict=True)}
    for row, geometry in enumerate(geometries):
        spot = f"layer {name!r}, feature {row + 1}" if name else f"feature {row + 1}"
        try:
            shape = shapely.from_wkb(geometry, on_invalid="fix")
        except (shapely.errors.ShapelyError, NotImplementedError) as error:
            raise PlacedError(f"the geometry cannot be read: {error}", spot) from None
        attributes = {key: column[row] for key, column in table.items() if key not in hidden}
        yield to_feature(spot, attributes, getattr(shape, "__geo_interface__", None), source.crs or about["crs"], name)
