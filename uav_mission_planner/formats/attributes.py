"""Features from the rows of a table, and the values in a GIS file's attributes."""

import math
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.columns import SCALES, Column, check_columns, match_columns
from uav_mission_planner.formats.crs import LOCAL, WGS84, positions
from uav_mission_planner.formats.features import Contents, Feature, Position, Source
from uav_mission_planner.formats.geometry_keys import looks_like_degrees
from uav_mission_planner.formats.limits import MAX_VALUES
from uav_mission_planner.formats.numerals import parse_number
from uav_mission_planner.formats.place import PlacedError, placed
from uav_mission_planner.formats.table import Table, decimal_mark, read_table
from uav_mission_planner.model.checks import MAX_EXTENT, MAX_ID_LENGTH, check_count

_POSITION_KEYS = ("lat", "lon", "x", "y")
_NOT_NUMBERS = ("id", "product", "lat", "lon")


def read_points(source: Source, keys: Collection[str]) -> Contents:
    """A table with a point in each row."""
    keys = (*keys, *_POSITION_KEYS)

    def is_header(header: list[str]) -> bool:
        found = match_columns(header, keys, source.columns).keys()
        return found >= {"lat", "lon"} or found >= {"x", "y"}

    table = read_table(source.path, is_header, "lat and lon, or x and y", source.layer, source.encoding)
    columns = match_columns(table.header, keys, source.columns)
    in_degrees = columns.keys() >= {"lat", "lon"} and not (source.crs and columns.keys() >= {"x", "y"})
    east, north = ("lon", "lat") if in_degrees else ("x", "y")
    columns = {key: column for key, column in columns.items() if key not in _POSITION_KEYS or key in (east, north)}
    check_columns(source.path.name, table.header, keys, source.columns, columns)
    rows = values_by_row(table, columns)
    for (spot, _), values in zip(table.rows, rows, strict=True):
        for key in {east, north} - values.keys():
            raise PlacedError("the cell is empty", spot, columns[key].heading)
    points = [{east: values.pop(east), north: values.pop(north)} for values in rows]
    if points and not in_degrees:
        points = _located([(point["x"], point["y"]) for point in points], source.crs)
    elif source.crs not in (None, WGS84):
        raise InputError("lat and lon are read as WGS84: for another crs, name the columns as x and y")
    return Contents(
        [Feature(row[0], values, [point], []) for row, values, point in zip(table.rows, rows, points, strict=True)]
    )


def read_attributes(source: Source, keys: Collection[str], features: list[Feature]) -> list[dict[str, Any]]:
    """The values of keys in each feature's attributes."""
    filled = (name for feature in features for name, cell in feature.attributes.items() if _cell(cell) is not None)
    header = list(dict.fromkeys(filled))
    if not header:
        return [{} for _ in features]
    check_count("attribute values", len(header) * len(features), MAX_VALUES)
    table = Table(header, [(f.spot, [_cell(f.attributes.get(name)) for name in header]) for f in features])
    columns = match_columns(header, keys, source.columns)
    check_columns(source.path.name, header, keys, source.columns, columns)
    return values_by_row(table, columns)


def values_by_row(table: Table, columns: Mapping[str, Column]) -> list[dict[str, Any]]:
    scales = {key: column.scale(key) for key, column in columns.items()}
    mark = decimal_mark(table, (column.position for key, column in columns.items() if key in SCALES or key == "value"))
    rows = []
    for spot, cells in table.rows:
        values: dict[str, Any] = {}
        for key, column in columns.items():
            try:
                if (cell := cells[column.position]) is not None:
                    values[key] = _as_written(cell) if key in _NOT_NUMBERS else parse_number(cell, mark) * scales[key]
            except InputError as error:
                raise placed(error, spot, column.heading) from None
        if "open" in values or "close" in values:
            values["window"] = [values.pop("open", 0.0), values.pop("close", None)]
        rows.append(values)
    return rows


def _cell(value: Any) -> Any:
    is_empty = (isinstance(value, float) and math.isnan(value)) or (isinstance(value, str) and not value.strip())
    return None if is_empty else value


def _as_written(cell: Any) -> Any:
    """GIS files hold the id 12 as 12.0. A cell may hold line breaks and marks that cannot be seen."""
    if isinstance(cell, str):
        visible = "".join(letter for letter in cell[: 2 * MAX_ID_LENGTH] if unicodedata.category(letter) != "Cf")
        return unicodedata.normalize("NFC", " ".join(visible.split()))
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _located(pairs: list[tuple[float, float]], crs: str | None) -> list[Position]:
    if crs is None and looks_like_degrees(pairs):
        raise InputError(
            f"x and y look like degrees: head them lon and lat, or give crs: {WGS84} (or {LOCAL} for metres)"
        )
    is_projected = max(abs(number) for pair in pairs for number in pair) > MAX_EXTENT
    return positions(pairs, crs or (None if is_projected else LOCAL))
