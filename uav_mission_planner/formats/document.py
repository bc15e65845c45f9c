"""YAML and JSON as plain values, within limits."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.limits import MAX_JSON_VALUES, MAX_NESTING, MAX_VALUES, too_deep
from uav_mission_planner.formats.place import Entry, PlacedError, placed, shown
from uav_mission_planner.formats.text import read_text
from uav_mission_planner.model.checks import check_count

_NULLS = ("", "~", "null", "Null", "NULL")


def read_document(path: Path) -> Any:
    text = read_text(path)
    return parse_json(text) if path.suffix.lower() == ".json" else parse_yaml(text)


def parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    check_count("values", sum(map(text.count, ",[{")), MAX_JSON_VALUES)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise PlacedError(f"this is not JSON: {error.msg}", f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None


def parse_yaml(text: str) -> Any:
    """Scalars stay text, so that an id such as 007 or no is kept as written. Mappings know their lines."""
    try:
        events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        documents = [value for value in _Composer(events).documents() if value is not None]
    except yaml.MarkedYAMLError as error:
        spot = (
            f"line {error.problem_mark.line + 1}, column {error.problem_mark.column + 1}" if error.problem_mark else ""
        )
        hint = "; indent with spaces, not tabs" if "\n\t" in text else ""
        raise PlacedError(f"this is not YAML: {error.problem}{hint}", spot) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"this is not YAML: {error}") from None
    if len(documents) != 1:
        raise InputError(f"the file holds {len(documents)} documents, not one" if documents else "the file is empty")
    return documents[0]


def format_json(value: Any, depth: int = 2, indent: str = "") -> str:
    """JSON with a line for each item down to `depth`: readable, and far quicker to write than a full indent."""
    if depth == 0 or not value or not isinstance(value, dict | list):
        return json.dumps(value, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict):
        items = [f"{json.dumps(key)}: {format_json(item, depth - 1, inner)}" for key, item in value.items()]
    else:
        items = [format_json(item, depth - 1, inner) for item in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{closing}" + ("" if indent else "\n")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"the key {shown(key)} is given twice")
        mapping[key] = value
    return mapping


class _Composer:
    """Builds values from the parser's events, counting each alias at its full size."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def documents(self) -> Iterator[Any]:
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                yield self._value(event, 0)

    def _value(self, event: Any, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise placed(too_deep(), _line(event))
        before = self._count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise PlacedError(f"the alias {shown(event.anchor)} has no anchor before it", _line(event))
            value, size = self._anchors[event.anchor]
            self._add(size, event)
            return value
        self._add(1, event)
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._items()]
        else:
            value = self._mapping(event, depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _add(self, size: int, event: Any) -> None:
        self._count += size
        if self._count > MAX_VALUES:
            raise PlacedError(f"with its aliases expanded, this is past the limit of {MAX_VALUES} values", _line(event))

    def _items(self) -> Iterator[Any]:
        for event in self._events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield event

    def _mapping(self, start: Any, depth: int) -> Entry:
        entry, bases = Entry(_line(start)), []
        for event in self._items():
            key, value = self._value(event, depth), self._value(next(self._events), depth)
            if not isinstance(key, str):
                raise PlacedError(f"a key must be text, not {shown(key)}", _line(event))
            if key in entry:
                raise PlacedError(f"the key {shown(key)} is given twice", _line(event))
            if key == "<<":
                bases += value if isinstance(value, list) else [value]
                continue
            entry[key] = value
            if event.start_mark.line != start.start_mark.line:
                entry.key_spots[key] = _line(event)
        for base in bases:
            if not isinstance(base, dict):
                raise PlacedError(f"<< merges mappings, not {shown(base)}", entry.spot)
            entry.update({key: value for key, value in base.items() if key not in entry})
        return entry


def _line(event: Any) -> str:
    return f"line {event.start_mark.line + 1}"
