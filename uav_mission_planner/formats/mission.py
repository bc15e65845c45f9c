"""Missions to and from files and plain values."""

import contextlib
import logging
from os import PathLike
from pathlib import Path
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.document import read_document
from uav_mission_planner.formats.geometry_keys import ORIGIN, VERTEX
from uav_mission_planner.formats.mission_keys import MISSION
from uav_mission_planner.formats.place import in_file, listed
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.model.mission import Mission

log = logging.getLogger(__name__)


def load_mission(path: str | PathLike[str]) -> Mission:
    """Read a YAML or JSON mission, with the files that it names. Raises `InputError`."""
    path = Path(path)
    with in_file(path):
        return new_mission(read_document(path), path.parent)


def new_mission(document: Any, folder: Path) -> Mission:
    """Also refuses what is a slip in a new mission, though it can come about in flight."""
    mission = mission_from_dict(document, folder)
    for parcel in mission.fields:
        mission.spraying.product_of(parcel)
        if not any(vehicle.swath for vehicle in mission.vehicles):
            raise InputError(f"field {parcel.id!r}: no vehicle has a swath to spray it with")
    if mission.spraying.weather.wind_speed and document.get("wind") is None:
        log.warning("The mission gives no wind, so routes are for calm air. A forecast only limits when to spray.")
    return mission


def mission_from_dict(document: Any, folder: Path | None = None) -> Mission:
    """A mission from the keys of a mission file. It may name other files only if `folder` says where they are."""
    reading = Reading(folder)
    _imply_origin(document, reading)
    mission: Mission = MISSION.read(document, reading)
    for (path, _), spots in reading.unused.items():
        if spots:
            cause = "they are lines, or of a kind that the mission does not take from this file"
            log.warning("%s: left out %s: %s", path.name, listed(spots.values(), 4), cause)
    return mission


def mission_to_dict(mission: Mission) -> dict[str, Any]:
    """The mission as self-contained JSON values, in local metres."""
    return MISSION.write(mission)


def mission_schema() -> dict[str, Any]:
    """The JSON Schema of a mission file, for editors."""
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "UAV mission"}
    return head | MISSION.schema() | {"definitions": {"vertex": VERTEX.definition()}}


def _imply_origin(document: Any, reading: Reading) -> None:
    with contextlib.suppress(InputError, LookupError, TypeError, AttributeError):  # the full reading reports faults
        if document.get("origin") is None:
            start = document["vehicles"][0]["start"]
            ORIGIN.read({"lat": start["lat"], "lon": start["lon"]}, reading)
            reading.origin_is_implied = True
