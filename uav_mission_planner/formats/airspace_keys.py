"""Zones, threats, weights and rescue groups in a file."""

from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.geometry_keys import OUTLINE, POSITION, VERTEX, localised, located
from uav_mission_planner.formats.kinds import Key, Many, Record, Row, Tagged, Values, one_of
from uav_mission_planner.formats.numerals import parse_fraction
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.scalars import FLAG, NUMBER, TEXT, WHOLE, Scalar
from uav_mission_planner.formats.sources import Sourced, SourcedOne
from uav_mission_planner.model.airspace import MAX_ZONES, Rescue, Zone
from uav_mission_planner.model.threats import Tower, Upland, Weather, wind_grade
from uav_mission_planner.model.weights import Weights

_ID = Key(TEXT, "A unique name", required=True)
_ZONE_KEYS = {
    "id": _ID,
    "boundary": Key(OUTLINE, "The outline of a polygon"),
    "center": Key(VERTEX, "With radius, in place of boundary"),
    "radius": Key(NUMBER, "Of a circle"),
    "floor": Key(NUMBER, "The height at which it begins; default none"),
    "ceiling": Key(NUMBER, "The height at which it ends; default none"),
    "margin": Key(NUMBER, "The least level distance from its edge; default 0"),
}
ZONE = Record(Zone, _ZONE_KEYS)
FENCE = Record(
    Zone, _ZONE_KEYS | {"id": Key(TEXT, "Default fence")}, lambda values, _: Zone(values.pop("id", "fence"), **values)
)


def _weather(values: Values, reading: Reading) -> Weather:
    one_of(values, "wind_grade", "wind_speed")
    if "wind_speed" in values:
        values["wind_grade"] = wind_grade(values.pop("wind_speed"))
    return Weather(**localised(values, reading))


_PAIR = Row(first=NUMBER, second=NUMBER)
THREAT = Tagged(
    "kind",
    weather=Record(
        Weather,
        {
            "id": _ID,
            **POSITION,
            "radius": Key(NUMBER, "Of the disc", required=True),
            "rain": Key(FLAG, "Rain makes it a full threat"),
            "wind_grade": Key(WHOLE, "From 1, the default, to 5"),
            "wind_speed": Key(NUMBER, "In place of wind_grade"),
        },
        _weather,
    ),
    tower=located(
        Tower,
        {
            "id": _ID,
            **POSITION,
            "sigmas": Key(_PAIR, "The widths of the two Gaussians", required=True),
            "means": Key(_PAIR, "The distances at which they peak; default [0, 0]"),
            "shares": Key(_PAIR, "Their weights; default [0.5, 0.5]"),
        },
    ),
    upland=located(
        Upland,
        {
            "id": _ID,
            **POSITION,
            "radius": Key(NUMBER, "Of the cone at its base", required=True),
            "peak": Key(NUMBER, "The height of its tip", required=True),
            "base": Key(NUMBER, "The height of its base; default 0"),
        },
    ),
)


def _weights(values: Values, reading: Reading) -> Any:
    if "ahp" in values and len(values) > 1:
        raise InputError("give either ahp or the weights themselves, not both")
    return values.get("ahp") or Weights(**values)


_MATRIX = Many(Many(Scalar({"type": ["number", "string"]}, parse_fraction, float)))
_AHP = Record(
    Weights,
    {
        "criteria": Key(_MATRIX, "Compares threats with performance", required=True),
        "performance": Key(_MATRIX, "Compares fuel with distance", required=True),
        "threats": Key(_MATRIX, "Compares weather, towers and uplands", required=True),
    },
    lambda values, _: Weights.from_ahp(**values),
)
WEIGHTS = Record(
    Weights,
    {
        "distance": Key(NUMBER, "Default 0"),
        "fuel": Key(NUMBER, "Default 1"),
        "weather": Key(NUMBER, "Default 10"),
        "tower": Key(NUMBER, "Default 10"),
        "upland": Key(NUMBER, "Default 10"),
        "ahp": Key(_AHP, "Comparison matrices, in place of the weights; an entry may be a fraction such as 1/7"),
    },
    _weights,
)
RESCUE = Record(
    Rescue,
    {
        "success": Key(NUMBER, "The chance that one delivery aircraft succeeds at a point; default 0.5"),
        "imaging_gain": Key(NUMBER, "The share of failures that an imaging aircraft prevents; default 0.2"),
        "relay_relief": Key(NUMBER, "The share of every threat that a relay removes; default 0.3"),
        "hourly_cost": Key(NUMBER, "Of one aircraft's weighted flight, in the unit of a target's value; default 0.1"),
        "max_groups": Key(WHOLE, "The most groups; default unlimited"),
    },
)

AIRSPACE_KEYS = {
    "keep_out": Key(Sourced(ZONE, "keep_out", MAX_ZONES), "Zones that no track may enter"),
    "fence": Key(SourcedOne(FENCE, "fence"), "A zone that no track may leave"),
    "separation": Key(NUMBER, "The least distance between two aircraft in flight; default none"),
    "threats": Key(Many(THREAT), "Places that may be overflown at a cost"),
    "weights": Key(WEIGHTS, "What distance, fuel and each threat cost"),
    "recovery_weights": Key(WEIGHTS, "The same for the last leg of a sortie; by default weights"),
}
