"""One mission from the files and flags of a command line."""

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.document import read_document
from uav_mission_planner.formats.features import Position, Source, Use
from uav_mission_planner.formats.geometry_keys import WIND
from uav_mission_planner.formats.mission import new_mission
from uav_mission_planner.formats.place import in_file
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.sources import ATTRIBUTES, is_source, natural_use, read_source
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission

_VEHICLE_FLAGS = ("airspeed", "turn_radius", "bank_deg", "altitude", "endurance", "swath")
_SOURCE_FLAGS = ("crs", "layer", "encoding")


def mission_of(arguments: Namespace) -> Mission:
    documents, sources = _sort_files([*arguments.files, *filter(None, [arguments.fleet])])
    if len(documents) > 1:
        raise InputError(f"{' and '.join(map(str, documents))} are both missions: give one")
    if not sources and (given := _given(arguments, (*_SOURCE_FLAGS, "column", "only"))):
        raise InputError(f"{_flag(given)} is for files of targets or fields; in a mission, put it beside `file`")
    if not documents:
        document: dict[str, Any] = {}
        home, example = _add_files(document, sources, arguments, Path())
        return new_mission(document | {"vehicles": _fleet(arguments, home, example)}, Path())
    ((path, document),) = documents.items()
    if given := _given(arguments, ("vehicles", "start", *_VEHICLE_FLAGS)):
        raise InputError(f"{_flag(given)} cannot be used with {path}, which describes the fleet itself")
    if isinstance(document, dict):
        _add_files(document, sources, arguments, path.parent)
    with in_file(path):
        return new_mission(document, path.parent)


def wind_of(arguments: Namespace) -> Wind | None:
    with in_file("--wind"):
        wind: Wind | None = arguments.wind and WIND.read(_wind_keys(arguments), Reading())
    return wind


def _wind_keys(arguments: Namespace) -> dict[str, str]:
    return dict(zip(("speed", "from_deg"), arguments.wind, strict=True))


def _sort_files(paths: list[Path]) -> tuple[dict[Path, Any], list[Path]]:
    """Missions with their content, and files of targets or fields. JSON may be either."""
    documents, sources = {}, []
    for path in paths:
        with in_file(path):
            if is_source(path):
                sources.append(path)
                continue
            document = read_document(path)
            keys = document.keys() if isinstance(document, dict) else set()
            if {"routes", "mission"} <= keys:
                raise InputError("this is a saved plan, not a mission; see uav-plan export, check and --warm-start")
            if "hourly" in keys:
                raise InputError("this is a forecast: name it in a mission, as spraying: {weather: FILE}")
            if path.suffix.lower() == ".json" and keys & {"type", "fileType"} and "vehicles" not in keys:
                sources.append(path)
            else:
                documents[path] = document
    return documents, sources


def _add_files(
    document: dict[str, Any], paths: list[Path], arguments: Namespace, folder: Path
) -> tuple[Position | None, Position]:
    """Returns the first home that a file states, and some position in the files."""
    options, home = _given(arguments, _SOURCE_FLAGS), None
    options["columns"] = dict(arguments.column or ())
    example: Position = {}
    for path in paths:
        with in_file(path):
            contents = read_source(Source(path, **options), ATTRIBUTES["targets"])
            uses = {natural_use(feature) for feature in contents.features}
            if not uses - {None}:
                raise InputError("it holds no points or areas")
        for use in (use for use in ATTRIBUTES if use in uses):
            only = _given(arguments, ("only",)) if use in ("targets", "fields") else {}
            _add(document, use, {"file": _relative(path, folder)} | options | only)
        places = (place for f in contents.features for place in (*f.points, *(f.polygons[0][0] if f.polygons else ())))
        home, example = home or contents.home, example or next(places, {})
    for path in arguments.keep_out:
        _add(document, "keep_out", _relative(path, folder))
    if arguments.fence:
        _add(document, "fence", _relative(arguments.fence, folder))
    if wind_of(arguments):
        document["wind"] = _wind_keys(arguments)
    document.update(_given(arguments, ("objective", "separation")))
    return home, example


def _add(document: dict[str, Any], use: Use, entry: object) -> None:
    present = document.get(use) or []
    if use == "fence" and present:
        raise InputError("more than one fence is given")
    document[use] = entry if use == "fence" else [*(present if isinstance(present, list) else [present]), entry]


def _fleet(arguments: Namespace, home: Position | None, example: Position) -> list[dict[str, Any]]:
    keys = ("x", "y") if "x" in example else ("lat", "lon")
    start = dict(zip(keys, arguments.start, strict=True)) if arguments.start else home
    if start is None or arguments.airspeed is None:
        near = " ".join(str(example.get(key, 0))[:11] for key in keys)
        flags = "--airspeed 15 --turn-radius 40" + ("" if home else f" --start {near}")
        raise InputError(f"the fleet is not described: give --fleet FILE, or flags such as {flags}")
    vehicle = _given(arguments, _VEHICLE_FLAGS) | {"start": start}
    return [{"id": f"u{number + 1}"} | vehicle for number in range(arguments.vehicles or 1)]


def _given(arguments: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}


def _flag(given: dict[str, Any]) -> str:
    return "--" + next(iter(given)).replace("_", "-")


def _relative(path: Path, folder: Path) -> str:
    return str(path) if path.is_absolute() or folder == Path() else os.path.abspath(path)
