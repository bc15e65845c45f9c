"""Weather from an hourly table or a saved Open-Meteo reply, in its own units and time zone."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone
from pathlib import Path
from typing import Any, NamedTuple

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.columns import Column, check_columns, match_columns
from uav_mission_planner.formats.document import parse_json
from uav_mission_planner.formats.numerals import parse_number
from uav_mission_planner.formats.place import placed, shown
from uav_mission_planner.formats.table import Table, decimal_mark, read_table
from uav_mission_planner.formats.text import read_text
from uav_mission_planner.model.spraying import Series, Weather

# (offset, scale) to °C and to m/s
TEMPERATURE_UNITS = {"c": (0.0, 1.0), "f": (-32.0, 5 / 9), "k": (-273.15, 1.0)}
SPEED_UNITS = {"m/s": (0.0, 1.0), "km/h": (0.0, 1 / 3.6), "mph": (0.0, 0.44704), "kn": (0.0, 1852 / 3600)}

_UNIT_SPELLINGS = {
    "degc": "c",
    "celsius": "c",
    "degf": "f",
    "fahrenheit": "f",
    "kelvin": "k",
    "ms": "m/s",
    "mps": "m/s",
    "kmh": "km/h",
    "kph": "km/h",
    "kt": "kn",
    "kts": "kn",
    "knots": "kn",
}
_KEYS = ("time", "date", "temperature", "wind_speed")
_GAPS = ("nan", "null", "na", "n/a", "#n/a", "-")
_NO_DATE = date(1900, 1, 1)
_EARLIEST_UNIX_TIME = 1e8
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*([ap]m)?\s*(z|utc|[+-]\d\d(?::?\d\d)?)?", re.IGNORECASE)
_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)\.(\d\d?)\.(\d{4})")
_SLASHED_DATE = re.compile(r"(\d\d?)/(\d\d?)/(\d{4})")  # only a day above 12 tells which comes first


class Start(NamedTuple):
    hour: float
    moment: datetime | None = None  # where a date is given too


@dataclass(frozen=True)
class Forecast:
    times: list[datetime]  # all with a zone or all without
    series: dict[str, list[float | None]]

    def from_start(self, start: Start | None) -> tuple[Weather, float]:
        """The weather on the mission's clock, and the local hour at which that reads 0."""
        first, last = self.times[0], self.times[-1]
        zero = first if start is None else self._moment_of(start)
        if len(self.times) > 1 and not first - timedelta(days=1) < zero < last:
            span = " to ".join(f"{t:%Y-%m-%d %H:%M}".removeprefix(f"{_NO_DATE} ") for t in (first, last))
            raise InputError(f"start is outside the forecast, which runs from {span}")
        seconds = [(moment - zero).total_seconds() for moment in self.times]
        series: dict[str, Series] = {
            name: tuple((second, value) for second, value in zip(seconds, values, strict=True) if value is not None)
            for name, values in self.series.items()
        }
        return Weather(**series), _hour_of(zero)

    def _moment_of(self, start: Start) -> datetime:
        first, moment = self.times[0], start.moment
        if moment is None or first.date() == _NO_DATE:
            return datetime.combine(first.date(), time(), first.tzinfo) + timedelta(hours=start.hour)
        if moment.tzinfo is not None and first.tzinfo is None:
            raise InputError("start has a time zone but the forecast has none: give the forecast's local time")
        if moment.tzinfo is not None:
            return moment.astimezone(first.tzinfo)
        # The offset in force at that time, which changes with summer time.
        before = [sample for sample in self.times if sample.replace(tzinfo=None) <= moment]
        return moment.replace(tzinfo=(before[-1] if before else first).tzinfo)


def parse_start(value: object) -> Start:
    if isinstance(value, str) and not re.fullmatch(r"\s*[\d.,]{1,5}\s*", value):
        moment = _moment(value)
        return Start(_hour_of(moment), None if moment.date() == _NO_DATE else moment)
    hour = parse_number(value)
    if not 0 <= hour <= 24:
        raise InputError(f"expected an hour from 0 to 24, or a time such as 2026-05-04T06:30, not {shown(value)}")
    return Start(hour)


def read_forecast(
    path: Path,
    layer: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    temperature_unit: str | None = None,
    wind_unit: str | None = None,
) -> Forecast:
    def is_header(header: list[str]) -> bool:
        found = match_columns(header, _KEYS, columns or {}).keys()
        return bool(found & {"time", "date"} and found & {"temperature", "wind_speed"})

    zone = None
    if path.suffix.lower() == ".json":
        table, zone = _open_meteo(parse_json(read_text(path, encoding)))
        if not is_header(table.header):
            raise InputError("the reply has no hourly temperature_2m or wind_speed_10m")
    else:
        table = read_table(path, is_header, "a time and a temperature or wind speed", layer, encoding)
    found = match_columns(table.header, _KEYS, columns or {})
    if zone is None:  # a reply has many other variables, under fixed names
        check_columns(path.name, table.header, _KEYS, columns or {}, found)
    quantities = {"temperature": (TEMPERATURE_UNITS, temperature_unit), "wind_speed": (SPEED_UNITS, wind_unit)}
    series = {key: _values(table, found[key], *units) for key, units in quantities.items() if key in found}
    times = _times(table, [found[key].position for key in ("date", "time") if key in found], zone)
    if not any(value is not None for values in series.values() for value in values):
        raise InputError("the forecast has no values")
    order = sorted(range(len(times)), key=times.__getitem__)
    return Forecast(
        [times[row] for row in order], {key: [values[row] for row in order] for key, values in series.items()}
    )


def _open_meteo(reply: Any) -> tuple[Table, timezone]:
    if isinstance(reply, list) and len(reply) != 1:
        raise InputError(f"the reply is for {len(reply)} places: ask for one")
    reply = reply[0] if isinstance(reply, list) else reply
    if isinstance(reply, dict) and reply.get("error"):
        raise InputError(f"Open-Meteo replied with an error: {shown(reply.get('reason'))}")
    try:
        hourly, units = reply["hourly"], reply["hourly_units"]
        header = [f"{name} ({units[name]})" for name in hourly]
        rows = [(f"hour {index}", list(row)) for index, row in enumerate(zip(*hourly.values(), strict=True))]
        return Table(header, rows), timezone(timedelta(seconds=reply["utc_offset_seconds"]))
    except (KeyError, TypeError, AttributeError, ValueError, OverflowError):
        needs = "utc_offset_seconds, hourly_units, and hourly with lists of one length"
        raise InputError(f"this is not an Open-Meteo reply, which has {needs}") from None


def _values(
    table: Table, column: Column, units: Mapping[str, tuple[float, float]], stated: str | None
) -> list[float | None]:
    unit = _UNIT_SPELLINGS.get(column.unit, column.unit) or stated or next(iter(units))
    if unit not in units or stated not in (None, unit):
        raise InputError(f"column {column.heading!r}: the unit must be {stated or 'one of ' + ', '.join(units)}")
    (offset, scale), mark = units[unit], decimal_mark(table, [column.position])
    values: list[float | None] = []
    for spot, cells in table.rows:
        cell = cells[column.position]
        try:
            is_gap = cell is None or (isinstance(cell, str) and cell.lower() in _GAPS)
            values.append(None if is_gap else (parse_number(cell, mark) + offset) * scale)
        except InputError as error:
            raise placed(error, spot, column.heading) from None
    return values


def _times(table: Table, columns: list[int], zone: timezone | None) -> list[datetime]:
    spots: dict[datetime, str] = {}
    for spot, cells in table.rows:
        try:
            *day, moment = (_moment(cells[column], zone) for column in columns)
            if day and moment.year == _NO_DATE.year:
                moment += day[0].date() - _NO_DATE
            if spots and (moment.tzinfo is None) != (next(iter(spots)).tzinfo is None):
                raise InputError("some times have a time zone and some have none")
            if moment in spots:
                raise InputError(f"this time is also at {spots[moment]}; give dates, and offsets where clocks change")
        except InputError as error:
            raise placed(error, spot) from None
        spots[moment] = spot
    return list(spots)


def _moment(cell: object, zone: timezone | None = None) -> datetime:
    """A date and time, a time of day, an hour or a Unix time."""
    try:
        moment = _parse_moment(str(cell).strip(), zone)
        if not 1900 <= moment.year < 3000:
            raise ValueError
    except (ValueError, OverflowError, OSError):
        hint = "; day and month could be either way round" if re.match(r"\d\d?/\d\d?/", str(cell)) else ""
        raise InputError(f"expected a time such as 2026-05-04T06:00 or 06:00, not {shown(cell)}{hint}") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _parse_moment(text: str, zone: timezone | None) -> datetime:
    day = _NO_DATE
    if (slashed := _SLASHED_DATE.match(text)) and max(first := int(slashed[1]), second := int(slashed[2])) > 12:
        text = f"{slashed[3]}-{min(first, second)}-{max(first, second)}{text[slashed.end() :]}"
    if dated := _DATE.match(text):
        day = date(*map(int, dated.group(1, 2, 3) if dated[1] else dated.group(6, 5, 4)))
        text = text[dated.end() :].lstrip("Tt, ") or "0:00"
    clock = _CLOCK.fullmatch(text)
    if clock is None:
        number = parse_number(text)
        if number > _EARLIEST_UNIX_TIME:
            return datetime.fromtimestamp(number, zone or timezone.utc)
        if number > 24 * 31:
            raise ValueError
        return datetime.combine(day, time()) + timedelta(hours=number)
    hour, minute, second = (int(part or 0) for part in clock.group(1, 2, 3))
    if clock[4]:
        hour = hour % 12 + (12 if clock[4].lower() == "pm" else 0)
    if hour > 24:
        raise ValueError
    return datetime.combine(day, time(0, minute, second), _zone(clock[5])) + timedelta(hours=hour)


def _zone(text: str | None) -> timezone | None:
    if not text or text[0] not in "+-":
        return timezone.utc if text else None
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)


def _hour_of(moment: datetime) -> float:
    return moment.hour + moment.minute / 60 + moment.second / 3600
