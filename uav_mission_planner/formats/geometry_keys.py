"""Positions, outlines and wind in a file."""

from collections.abc import Sequence
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.kinds import Key, Many, Record, Schema, Values
from uav_mission_planner.formats.place import shown
from uav_mission_planner.formats.reading import Reading, check_degrees
from uav_mission_planner.formats.scalars import COMPASS, LATITUDE, LONGITUDE, NUMBER
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Point, Pose, Ring, Wind
from uav_mission_planner.model.spraying import MAX_FIELD_VERTICES

DEGREES = {
    "lat": Key(LATITUDE, "Latitude in WGS84 degrees"),
    "lon": Key(LONGITUDE, "Longitude in WGS84 degrees"),
}
POSITION = {"x": Key(NUMBER, "Metres east of the origin"), "y": Key(NUMBER, "Metres north of the origin"), **DEGREES}
HEIGHT = Key(NUMBER, "Metres above the origin")


def located(model: type, keys: dict[str, Key]) -> Record:
    """A record whose x and y may be given as lat and lon."""
    return Record(model, keys, lambda values, reading: model(**localised(values, reading)))


def localised(values: Values, reading: Reading) -> Values:
    values["x"], values["y"] = reading.point(values)
    return values


class _Vertex:
    _mapping = Record(tuple, {**POSITION, "z": HEIGHT}, lambda values, reading: reading.point(values))

    def read(self, value: Any, reading: Reading) -> Any:
        if isinstance(value, dict):
            return self._mapping.read(value, reading)
        if not isinstance(value, list | tuple) or len(value) not in (2, 3):
            raise InputError(f"expected [x, y] or {{lat, lon}}, not {shown(value)}")
        return reading.metres(NUMBER.read(value[0], reading), NUMBER.read(value[1], reading))

    def write(self, value: Point) -> list[float]:
        return [float(value[0]), float(value[1])]

    def schema(self) -> Schema:
        return {"allOf": [{"$ref": "#/definitions/vertex"}]}

    def definition(self) -> Schema:
        pair = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 3}
        return {"anyOf": [pair, self._mapping.schema()]}


class _Outline(Many):
    def read(self, value: Any, reading: Reading) -> Ring:
        ring = super().read(value, reading)
        if len(ring) > 2 and reading.folder and not isinstance(value[0], dict) and looks_like_degrees(ring):
            raise InputError("pairs are metres, but these look like degrees: write each as {lat: ..., lon: ...}")
        return ring


def looks_like_degrees(points: Sequence[Point]) -> bool:
    """As metres they would all lie within a step, or within a few steps and be given to less than a millimetre."""
    xs, ys = zip(*points, strict=True)
    if max(map(abs, xs + ys)) > 180:
        return False
    span = max(max(xs) - min(xs), max(ys) - min(ys))
    return bool(0 < span < 0.5 or (span < 5 and any(round(number, 3) != number for number in xs + ys)))


def _origin(values: Values, reading: Reading) -> Origin:
    reading.origin = Origin(**values | {"lon": check_degrees(values["lat"], values["lon"])})
    return reading.origin


def _wind(values: Values, reading: Reading) -> Wind:
    if values.keys() <= {"east", "north"}:
        return Wind(**values)
    if values == {"speed": 0}:
        return Wind()
    if values.keys() != {"speed", "from_deg"}:
        raise InputError(f"give east and north, or speed and from_deg; this has {' and '.join(values)}")
    return Wind.blowing_from(**values)


VERTEX = _Vertex()
OUTLINE = _Outline(VERTEX, "vertices", MAX_FIELD_VERTICES)
POSE_KEYS = {
    **POSITION,
    "z": HEIGHT,
    "course_deg": Key(COMPASS, "Course over the ground; left out, it is free", attribute="course"),
}
POSE = located(Pose, POSE_KEYS)
ORIGIN = Record(
    Origin,
    {
        **{name: key._replace(required=True) for name, key in DEGREES.items()},
        "alt": Key(NUMBER, "Metres above mean sea level; default 0"),
    },
    _origin,
)
WIND = Record(
    Wind,
    {
        "east": Key(NUMBER, "The air's speed towards the east"),
        "north": Key(NUMBER, "The air's speed towards the north"),
        "speed": Key(NUMBER, "With from_deg, in place of east and north"),
        "from_deg": Key(NUMBER, "Where the wind comes from, as a forecast gives it"),
    },
    _wind,
    lambda wind, values: values.update(east=wind.east, north=wind.north),
)
