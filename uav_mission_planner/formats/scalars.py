"""The single values that a file's description is built from."""

import math
from collections.abc import Callable
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.kinds import Row, Schema, chosen
from uav_mission_planner.formats.numerals import parse_degrees, parse_number
from uav_mission_planner.formats.place import shown
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.model.geometry import from_compass, to_compass

_FLAGS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


class Scalar:
    def __init__(self, schema: Schema, read: Callable[[Any], Any], write: Callable[[Any], Any]) -> None:
        self._schema, self._read, self._write = schema, read, write

    def read(self, value: Any, reading: Reading) -> Any:
        return self._read(value)

    def write(self, value: Any) -> Any:
        return self._write(value)

    def schema(self) -> Schema:
        return self._schema


def _finite(value: object) -> float:
    number = parse_number(value)
    if not math.isfinite(number):
        raise InputError(f"expected a finite number, not {shown(value)}")
    return number


def _whole(value: object) -> int:
    number = _finite(value)
    if not number.is_integer():
        raise InputError(f"expected a whole number, not {shown(value)}")
    return int(number)


def _text(value: object) -> str:
    if not isinstance(value, str | int | float) or isinstance(value, bool):
        raise InputError(f"expected text, not {shown(value)}")
    return str(value)


def _flag(value: object) -> bool:
    flag = _FLAGS.get(str(value).strip().lower()) if isinstance(value, str | int) else None
    if flag is None:
        raise InputError(f"expected true or false, not {shown(value)}")
    return flag


def _version(value: object) -> int:
    if _whole(value) != 1:
        raise InputError(f"this release reads version 1, not {shown(value)}")
    return 1


def choice(*names: str) -> Scalar:
    return Scalar({"enum": list(names)}, lambda value: chosen(value, names), str)


NUMBER = Scalar({"type": "number"}, _finite, float)
LIMIT = Scalar(
    {"type": ["number", "null"]},
    lambda value: math.inf if value is None else parse_number(value),
    lambda value: None if value == math.inf else float(value),
)
WHOLE = Scalar({"type": "integer"}, _whole, int)
TEXT = Scalar({"type": ["string", "number"]}, _text, str)
FLAG = Scalar({"type": "boolean"}, _flag, bool)
VERSION = Scalar({"const": 1}, _version, int)
LATITUDE = Scalar({"type": ["number", "string"]}, lambda value: parse_degrees(value, "NS"), float)
LONGITUDE = Scalar({"type": ["number", "string"]}, lambda value: parse_degrees(value, "EW"), float)
# Rounding makes 170 come back as 170.
COMPASS = Scalar({"type": "number"}, lambda value: from_compass(_finite(value)), lambda a: round(to_compass(a), 11))
WINDOW = Row(open=NUMBER, close=LIMIT)
