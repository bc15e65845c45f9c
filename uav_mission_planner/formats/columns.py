"""Which key each column of a table, or attribute of a feature, stands for."""

import logging
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.place import listed, nearest, suggestion

MISSPELLING_LIKENESS = 0.84

# Where several columns match, the earlier spelling wins, but only for the id.
SYNONYMS = {
    "id": "id name targetid fieldid zoneid pointid targetname fieldname zonename pointname target field zone point "
    "waypoint wp label title identifier ident site station no nr number objectid fid",
    "lat": "lat latitude latdd latdeg gpslat gpslatitude decimallatitude breite breitengrad latitud",
    "lon": "lon longitude long lng londd londeg gpslon gpslongitude decimallongitude lange langengrad longitud",
    "x": "x east easting e xcoord pointx localx rechtswert",
    "y": "y north northing n ycoord pointy localy hochwert",
    "z": "z alt altitude height agl",
    "radius": "radius reach",
    "service_time": "servicetime service dwell dwelltime hold holdtime loiter loitertime hover hovertime duration",
    "value": "value profit score reward",
    "open": "open opens windowopen windowstart earliest",
    "close": "close closes windowclose windowend latest deadline",
    "product": "product",
    "rate": "rate applicationrate",
    "direction_deg": "directiondeg",
    "floor": "floor",
    "ceiling": "ceiling",
    "margin": "margin",
    "time": "time datetime timestamp localtime hour hours",
    "date": "date day",
    "temperature": "temperature temperature2m temp airtemperature airtemp t",
    "wind_speed": "windspeed windspeed10m wind",
}
_LENGTHS = {"": 1.0, "m": 1.0, "metres": 1.0, "meters": 1.0, "km": 1000.0, "ft": 0.3048, "feet": 0.3048}
_TIMES = {"": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "min": 60.0, "minutes": 60.0, "h": 3600.0}
_DEGREES = dict.fromkeys(("", "deg", "degrees", "dd", "dms", "wgs84", "decimal", "decimaldegrees"), 1.0)
SCALES: dict[str, dict[str, float]] = {
    **dict.fromkeys(("x", "y", "z", "radius", "floor", "ceiling", "margin"), _LENGTHS),
    **dict.fromkeys(("service_time", "open", "close"), _TIMES),
    "lat": _DEGREES | {"n": 1.0, "y": 1.0},
    "lon": _DEGREES | {"e": 1.0, "x": 1.0},
    "rate": {"": 1.0, "lha": 1.0},
}
_UNITS = {
    *_LENGTHS,
    *_TIMES,
    *_DEGREES,
    "lha",
    "c",
    "f",
    "k",
    "degc",
    "degf",
    "ms",
    "mps",
    "kmh",
    "kph",
    "mph",
    "kn",
    "kt",
}
_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_SPELLINGS = {spelling: key for key, spellings in SYNONYMS.items() for spelling in spellings.split()}

log = logging.getLogger(__name__)


class Column(NamedTuple):
    position: int
    heading: str
    unit: str

    def scale(self, key: str) -> float:
        """What turns its numbers into metres or seconds."""
        if key in SCALES and self.unit not in SCALES[key]:
            raise InputError(f"column {self.heading!r}: the unit must be one of {listed(filter(None, SCALES[key]))}")
        return SCALES[key][self.unit] if key in SCALES else 1.0


def match_columns(header: Sequence[str], keys: Collection[str], chosen: Mapping[str, str]) -> dict[str, Column]:
    """`chosen` gives the heading for a key, where the user has said; an empty heading leaves the key out."""
    found: dict[str, list[Column]] = {}
    for position, heading in enumerate(header):
        word, unit = split_heading(heading)
        named = [key for key, wanted in chosen.items() if wanted and wanted.casefold() == heading.casefold()]
        usual = [_SPELLINGS[word]] if word in _SPELLINGS and _SPELLINGS[word] not in chosen else []
        for key in named or usual:
            if key in keys:
                found.setdefault(key, []).append(Column(position, heading, unit))
    if "id" in found and "id" not in chosen:
        order = SYNONYMS["id"].split()
        found["id"] = [min(found["id"], key=lambda column: order.index(split_heading(column.heading)[0]))]
    for key, columns in found.items():
        if len(columns) > 1:
            rivals = listed(column.heading for column in columns)
            raise InputError(f"the columns {rivals} could each be {key}: choose with columns: {{{key}: ...}}")
    return {key: columns[0] for key, columns in found.items()}


def check_columns(
    name: str, header: Sequence[str], keys: Collection[str], chosen: Mapping[str, str], used: Mapping[str, Column]
) -> None:
    """Refuse what looks like a slip, and tell of every other column that is not used."""
    for key, heading in chosen.items():
        if key not in keys:
            raise InputError(f"columns: unknown key {key!r}; {suggestion(key, keys)}")
        if heading and key not in used:
            raise InputError(f"columns: there is no column {heading!r} among {listed(header, 40)}")
    taken = {column.position for column in used.values()}
    unused = [heading for position, heading in enumerate(header) if position not in taken and heading]
    free = {key.replace("_", ""): key for key in keys if key not in used and key not in chosen and len(key) > 4}
    for heading in unused:
        if match := nearest(split_heading(heading)[0], free, MISSPELLING_LIKENESS):
            key = free[match]
            raise InputError(f"unknown column {heading!r}; did you mean {key!r}? If not, add columns: {{{key}: ''}}")
    if unused:
        log.warning("%s: these columns are not used: %s", name, listed(unused))


def split_heading(heading: str) -> tuple[str, str]:
    """The word and the unit in a heading such as "Service time (min)" or "alt_ft"."""
    heading = heading[:200]
    if bracketed := _BRACKETED.fullmatch(heading):
        return _letters(bracketed[1]), _letters(bracketed[2])
    if _letters(heading) not in _SPELLINGS:
        for gap in re.finditer(r"[\s_]+", heading):
            if (unit := _letters(heading[gap.end() :])) in _UNITS:
                return _letters(heading[: gap.start()]), unit
    return _letters(heading), ""


def _letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.replace("º", "")).lower())
