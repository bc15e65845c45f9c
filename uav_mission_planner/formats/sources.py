"""Lists in a mission whose entries may come from other files."""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.attributes import read_attributes, read_points
from uav_mission_planner.formats.document import parse_json
from uav_mission_planner.formats.features import Contents, Feature, Source, Use
from uav_mission_planner.formats.geojson import read_geojson
from uav_mission_planner.formats.gis import GIS_SUFFIXES, read_gis
from uav_mission_planner.formats.ground_station import WPL_HEADER, read_qgc_plan, read_wpl
from uav_mission_planner.formats.kinds import Key, Many, Named, Record, Schema, Values
from uav_mission_planner.formats.limits import MAX_FEATURES
from uav_mission_planner.formats.place import PlacedError, in_file, listed, placed, shown, spot_of
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.scalars import TEXT
from uav_mission_planner.formats.table import TABLE_SUFFIXES
from uav_mission_planner.formats.text import read_bytes, read_text
from uav_mission_planner.model.checks import check_count

READABLE = "CSV, XLSX, GeoJSON, KML, KMZ, shapefile (zipped too), GeoPackage, GML, QGroundControl .plan and WPL 110"

_ZONE_ATTRIBUTES = ("id", "radius", "floor", "ceiling", "margin")
ATTRIBUTES: dict[Use, tuple[str, ...]] = {
    "targets": ("id", "z", "radius", "service_time", "value", "open", "close"),
    "fields": ("id", "product", "rate", "value", "direction_deg", "open", "close"),
    "keep_out": _ZONE_ATTRIBUTES,
    "fence": _ZONE_ATTRIBUTES,
}
TABLE_KEYS = {
    "file": Key(TEXT, "A path from the mission file's folder"),
    "layer": Key(TEXT, "The one layer or sheet to read"),
    "encoding": Key(TEXT, "Of text that is not Unicode, such as cp1251; default cp1252"),
    "columns": Key(Named(TEXT), "The heading or attribute for a key, where it is not a usual one; '' reads none"),
}
SOURCE_KEYS = {
    **TABLE_KEYS,
    "crs": Key(TEXT, "The coordinate system, such as EPSG:28992, or local for the mission's metres"),
    "only": Key(Many(TEXT), "The ids to take; default all"),
}
_GEOMETRY_KEYS = ("x", "y", "lat", "lon", "boundary", "holes", "parts", "center")

log = logging.getLogger(__name__)


def is_source(path: Path) -> bool:
    """Whether the name is not that of a mission. JSON may be either."""
    return path.suffix.lower() not in (".yaml", ".yml", ".json", "")


def read_source(source: Source, keys: Collection[str]) -> Contents:
    """Everything in a file, where a table has columns for `keys`."""
    suffix, name = source.path.suffix.lower(), source.path.name
    if suffix in GIS_SUFFIXES:
        return read_gis(source)
    if suffix in (".geojson", ".json", ".plan"):
        document = parse_json(read_text(source.path, source.encoding))
        if isinstance(document, dict) and (suffix == ".plan" or document.get("fileType") == "Plan"):
            return read_qgc_plan(document, name)
        return read_geojson(document, source.crs)
    if suffix == ".waypoints" or (
        suffix == ".txt" and WPL_HEADER.encode() in read_bytes(source.path)[:64].replace(b"\0", b"")
    ):
        return read_wpl(read_text(source.path, source.encoding), name)
    if suffix in TABLE_SUFFIXES:
        return read_points(source, keys)
    raise InputError(f"{suffix or 'a name with no suffix'} is not a format that can be read; these are: {READABLE}")


def natural_use(feature: Feature) -> Use | None:
    """What a feature is for, where only its own file says."""
    return feature.use or ("fields" if feature.polygons else "targets" if feature.points else None)


def _pick(features: list[Feature], use: Use, unused: Collection[int]) -> list[int]:
    """Those marked for the use, and unmarked ones that fit it. A task from the same file is not also a zone."""
    is_zone = use in ("keep_out", "fence")
    fitting = [
        index
        for index, feature in enumerate(features)
        if (feature.points and use != "fields") or (feature.polygons and use != "targets")
    ]
    free = [index for index in fitting if features[index].use is None and (index in unused or not is_zone)]
    marked = [index for index in fitting if features[index].use == use]
    return marked if marked and use == "fence" else sorted(marked + free)


class FileName:
    """A record with a `file` key, for which the file's name alone will do."""

    def __init__(self, record: Record) -> None:
        self.item = record

    def read(self, value: Any, reading: Reading) -> Any:
        return self.item.read({"file": value} if isinstance(value, str) else value, reading)

    def write(self, value: Any) -> Any:
        return self.item.write(value)

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "string"}, self.item.schema()]}


class Sourced(Many):
    """Each entry is one object, or a file of them. Keys beside `file` hold where the file gives no value."""

    def __init__(self, record: Record, use: Use, most: int = 1) -> None:
        super().__init__(record, "zones" if use == "keep_out" else use, most)
        self._use = use
        shared = {name: key._replace(required=False) for name, key in record.keys.items() if name not in _GEOMETRY_KEYS}
        self._entry = Record(dict, SOURCE_KEYS | {"file": SOURCE_KEYS["file"]._replace(required=True)} | shared)

    def read(self, value: Any, reading: Reading) -> Any:
        return tuple(self.expand(value, reading)) if _names_file(value) else super().read(value, reading)

    def expand(self, value: Any, reading: Reading) -> list[Any]:
        if not _names_file(value):
            return super().expand(value, reading)
        entry = {"file": value} if isinstance(value, str) else value
        options = {key: item for key, item in self._entry.read(entry, reading).items() if key in SOURCE_KEYS}
        shared = {key: item for key, item in entry.items() if key not in SOURCE_KEYS}
        name, only = options.pop("file"), options.pop("only", None)
        try:
            with in_file(name):
                source = Source(reading.path(name), **options)
                return [
                    self._read(spot, values, reading) for spot, values in self._entries(source, shared, only, reading)
                ]
        except InputError as error:
            raise placed(error, spot_of(value)) from None

    def schema(self) -> Schema:
        files = [{"type": "string"}, self._entry.schema()]
        return {"anyOf": [{"type": "array", "items": {"anyOf": [self.item.schema(), *files]}}, *files]}

    def _read(self, spot: str, values: Values, reading: Reading) -> Any:
        try:
            return self.item.read(values, reading)
        except InputError as error:
            raise placed(error, spot) from None

    def _entries(
        self, source: Source, shared: Values, only: Collection[str] | None, reading: Reading
    ) -> list[tuple[str, Values]]:
        keys = ATTRIBUTES[self._use]
        features = read_source(source, keys).features
        unused = reading.unused.setdefault((source.path, source.layer), dict(enumerate(f.spot for f in features)))
        picked = _pick(features, self._use, unused)
        if not picked:
            raise InputError(f"it holds no {'points' if self._use == 'targets' else 'areas'} to use as {self._use}")
        stem, entries, missing = shared.get("id") or source.path.stem, [], set(only or ())
        attributes = read_attributes(source, keys, [features[index] for index in picked])
        for index, stated in zip(picked, attributes, strict=True):
            feature = features[index]
            unused.pop(index, None)
            values = shared | {"id": stem if len(features) == 1 else f"{stem}-{index + 1}"} | feature.values | stated
            if only is None or str(values["id"]) in only:
                entries += [(feature.spot, entry) for entry in self._with_geometry(feature, values, source)]
                missing.discard(str(values["id"]))
        _check_distinct(entries)
        if missing:
            raise InputError(f"only: there is no {listed(sorted(missing))}; ids are like {shown(values['id'])}")
        reading.entries_read += len(entries)
        check_count("entries from files", reading.entries_read, MAX_FEATURES)
        return entries

    def _with_geometry(self, feature: Feature, values: Values, source: Source) -> list[Values]:
        if self._use == "fields":
            return [values | {"parts": [{"boundary": rings[0], "holes": rings[1:]} for rings in feature.polygons]}]
        if self._use == "targets":
            shapes = feature.points
        elif feature.polygons:
            values.pop("radius", None)
            if any(len(rings) > 1 for rings in feature.polygons):
                if self._use == "fence":
                    raise PlacedError("a fence cannot have holes: list them under keep_out", feature.spot)
                log.warning("%s: %s: the holes in a keep-out zone are kept out of too", source.path.name, feature.spot)
            shapes = [{"boundary": rings[0]} for rings in feature.polygons]
        elif "radius" in values:
            shapes = [{"center": point} for point in feature.points]
        else:
            raise PlacedError("a point needs a radius to be a zone", feature.spot)
        if len(shapes) == 1:
            return [values | shapes[0]]
        return [values | shape | {"id": f"{values['id']}-{number}"} for number, shape in enumerate(shapes, 1)]


class SourcedOne(Sourced):
    """One object, or a file that holds just one."""

    def read(self, value: Any, reading: Reading) -> Any:
        found = self.expand(value, reading)
        if len(found) != 1:
            raise InputError(
                f"there can be one {self._use}, not {listed(item.id for item in found)}: pick it with only"
            )
        return found[0]

    def write(self, value: Any) -> Any:
        return self.item.write(value)

    def schema(self) -> Schema:
        return {"anyOf": [self.item.schema(), {"type": "string"}, self._entry.schema()]}


def _check_distinct(entries: list[tuple[str, Values]]) -> None:
    spots: dict[str, str] = {}
    for spot, values in entries:
        if (first := spots.setdefault(str(values["id"]), spot)) != spot:
            remedy = "rename one, or number them all with columns: {id: ''} (or --column id=)"
            raise PlacedError(f"the id {shown(values['id'])} is also that of {first}: {remedy}", spot)


def _names_file(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, dict) and "file" in value)
