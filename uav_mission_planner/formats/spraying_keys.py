"""Fields, products and weather in a file."""

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.forecast import SPEED_UNITS, TEMPERATURE_UNITS, Forecast, parse_start, read_forecast
from uav_mission_planner.formats.geometry_keys import OUTLINE, VERTEX
from uav_mission_planner.formats.kinds import Either, Key, Many, Record, Row, Tagged, Values, changed_values, one_of
from uav_mission_planner.formats.place import in_file
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.scalars import COMPASS, FLAG, NUMBER, TEXT, WINDOW, Scalar, choice
from uav_mission_planner.formats.sources import TABLE_KEYS, FileName
from uav_mission_planner.model.spraying import (
    Field,
    NormalEfficacy,
    Patch,
    PolynomialEfficacy,
    Product,
    Spraying,
    Strip,
    TableEfficacy,
    Weather,
)

_BOUNDARY = Key(OUTLINE, "The outline")
_HOLES = Key(Many(OUTLINE), "Outlines that are left unsprayed, but may be overflown")
_PATCH = Record(Patch, {"boundary": _BOUNDARY._replace(required=True), "holes": _HOLES})
_STRIP = Record(
    Strip,
    {
        "start": Key(VERTEX, "Where the pass began", required=True),
        "end": Key(VERTEX, "Where it ended", required=True),
        "width": Key(NUMBER, "Its swath", required=True),
    },
)


def _field(values: Values, reading: Reading) -> Field:
    for alternatives in (("boundary", "parts"), ("holes", "parts"), ("window", "windows")):
        one_of(values, *alternatives)
    if "window" in values:
        values["windows"] = (values.pop("window"),)
    if "parts" in values:
        return Field(patches=values.pop("parts"), **values)
    return Field(patches=(Patch(values.pop("boundary", ()), values.pop("holes", ())),), **values)


def _unbuild_field(field: Field, values: Values) -> None:
    values.update(changed_values(field.patches[0]) if len(field.patches) == 1 else {"parts": field.patches})


FIELD = Record(
    Field,
    {
        "id": Key(TEXT, "A name that no other field or target has", required=True),
        "boundary": _BOUNDARY,
        "holes": _HOLES,
        "parts": Key(Many(_PATCH), "In place of boundary and holes, for a field in several pieces"),
        "product": Key(TEXT, "By default the mission's product, if it has just one"),
        "rate": Key(NUMBER, "Litres a hectare; by default the product's"),
        "value": Key(NUMBER, "Its profit at an efficacy of 1; by default its hectares"),
        "window": Key(WINDOW, "When it may be sprayed; the weather narrows this"),
        "windows": Key(Many(WINDOW), "In place of window, where there are several"),
        "z": Key(NUMBER, "The height of spraying; by default the vehicle's altitude"),
        "direction_deg": Key(COMPASS, "Of the lanes; by default the planner chooses", attribute="direction"),
        "sprayed": Key(Many(_STRIP), "Passes that are done already: only the rest is planned"),
    },
    _field,
    _unbuild_field,
)

_HOURS = Key(Row(first=NUMBER, last=NUMBER), "The hours of the day in which this curve holds; default all")
_CURVE = Tagged(
    "kind",
    polynomial=Record(
        PolynomialEfficacy,
        {"coefficients": Key(Many(NUMBER), "In the hour of the day, highest power first", True), "hours": _HOURS},
    ),
    normal=Record(
        NormalEfficacy,
        {
            "mean": Key(NUMBER, "The hour of the peak", required=True),
            "deviation": Key(NUMBER, "In hours", required=True),
            "peak": Key(NUMBER, "Default 1"),
            "hours": _HOURS,
        },
    ),
    table=Record(
        TableEfficacy,
        {"points": Key(Many(Row(hour=NUMBER, efficacy=NUMBER)), "Linear between the points", True), "hours": _HOURS},
    ),
)


def _product(values: Values, reading: Reading) -> Product:
    curves = values.pop("efficacy", ())
    return Product(efficacy=curves if isinstance(curves, tuple) else (curves,), **values)


_PRODUCT = Record(
    Product,
    {
        "id": Key(TEXT, "A unique name", required=True),
        "rate": Key(NUMBER, "Litres a hectare"),
        "temperature": Key(Row(low=NUMBER, high=NUMBER), "It is sprayed only within this range, in °C"),
        "max_wind": Key(NUMBER, "It is not sprayed in a stronger wind"),
        "efficacy": Key(
            Either(Many(_CURVE), _CURVE, lambda value: isinstance(value, list | tuple)),
            "A curve, or a list of which the first that holds is used; default 1",
        ),
    },
    _product,
)


def _weather(values: Values, reading: Reading) -> Weather | Forecast:
    series = {name: values.pop(name) for name in ("temperature", "wind_speed") if name in values}
    if not values:
        return Weather(**series)
    if series or "file" not in values:
        raise InputError("give either a file with its options, or temperature and wind_speed")
    name = values.pop("file")
    with in_file(name):
        return read_forecast(reading.path(name), **values)


def _spraying(values: Values, reading: Reading) -> Spraying:
    start = values.pop("start_hour", None)
    if isinstance(forecast := values.get("weather"), Forecast):
        values["weather"], values["start_hour"] = forecast.from_start(start)
    elif start is not None:
        values["start_hour"] = start.hour
    return Spraying(**values)


_SERIES = Many(Row(time=NUMBER, value=NUMBER))
_WEATHER = Record(
    Weather,
    {
        **TABLE_KEYS,
        "temperature_unit": Key(choice(*TEMPERATURE_UNITS), "Where the file does not say; default c"),
        "wind_unit": Key(choice(*SPEED_UNITS), "Where the file does not say; default m/s"),
        "temperature": Key(_SERIES, "In place of a file: pairs of mission time and °C"),
        "wind_speed": Key(_SERIES, "In place of a file: pairs of mission time and m/s"),
    },
    _weather,
)
SPRAYING = Record(
    Spraying,
    {
        "products": Key(Many(_PRODUCT), "What is sprayed"),
        "weather": Key(FileName(_WEATHER), "An hourly table or a saved Open-Meteo reply"),
        "start": Key(
            Scalar({"type": ["number", "string"]}, parse_start, float),
            "The local time at which the mission's clock reads 0: an hour, 06:30 or 2026-05-04T06:30; "
            "by default the forecast's first time, or midnight",
            attribute="start_hour",
        ),
        "max_wind": Key(NUMBER, "Nothing is sprayed in a stronger wind"),
        "coverage": Key(NUMBER, "The least share of each field to spray; default 0.995"),
        "keep_inside": Key(FLAG, "No spray falls outside a field or in its holes, even if less is covered"),
        "buffer": Key(NUMBER, "Spray stays this far inside every edge; default 0"),
        "run_in": Key(NUMBER, "The straight flight before each lane; default 0"),
        "split_fields": Key(FLAG, "Whether sorties may share a field; default true"),
    },
    _spraying,
)
