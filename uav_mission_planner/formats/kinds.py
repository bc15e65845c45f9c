"""A small language that describes a file once, for its reader, its writer and its JSON Schema."""

import dataclasses
import logging
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, NamedTuple, Protocol

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.limits import MAX_VALUES
from uav_mission_planner.formats.place import PlacedError, placed, shown, spot_of, suggestion
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.model.checks import check_count

Values = dict[str, Any]
Schema = dict[str, Any]


log = logging.getLogger(__name__)


class Kind(Protocol):
    def read(self, value: Any, reading: Reading) -> Any: ...

    def write(self, value: Any) -> Any: ...

    def schema(self) -> Schema: ...


class Many:
    """A list of one kind, read as a tuple. One that is longer than `most` is refused before it is read."""

    def __init__(self, item: Kind, what: str = "entries", most: int = MAX_VALUES) -> None:
        self.item, self._what, self._most = item, what, most

    def read(self, value: Any, reading: Reading) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise InputError(f"expected a list, not {shown(value)}")
        check_count(self._what, len(value), self._most)
        items: list[Any] = []
        for index, item in enumerate(value):
            try:
                items += self.expand(item, reading)
            except InputError as error:
                raise placed(error, spot_of(item), f"[{index}]") from None
        return tuple(items)

    def expand(self, value: Any, reading: Reading) -> list[Any]:
        return [self.item.read(value, reading)]

    def write(self, value: Any) -> list[Any]:
        return [self.item.write(item) for item in value]

    def schema(self) -> Schema:
        return {"type": "array", "items": self.item.schema()}


class Row:
    """A list with a fixed meaning for each place, such as [open, close]."""

    def __init__(self, **places: Kind) -> None:
        self._places = places

    def read(self, value: Any, reading: Reading) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or len(value) != len(self._places):
            raise InputError(f"expected [{', '.join(self._places)}], not {shown(value)}")
        return tuple(kind.read(item, reading) for kind, item in zip(self._places.values(), value, strict=True))

    def write(self, value: Any) -> list[Any]:
        return [kind.write(item) for kind, item in zip(self._places.values(), value, strict=True)]

    def schema(self) -> Schema:
        items = [kind.schema() | {"title": name} for name, kind in self._places.items()]
        return {"type": "array", "items": items, "minItems": len(items), "maxItems": len(items)}


class Either:
    """One of two kinds. `is_first` tells them apart, both in a file and in the model."""

    def __init__(self, first: Kind, second: Kind, is_first: Callable[[Any], bool]) -> None:
        self._first, self._second, self._is_first = first, second, is_first

    def read(self, value: Any, reading: Reading) -> Any:
        return (self._first if self._is_first(value) else self._second).read(value, reading)

    def write(self, value: Any) -> Any:
        return (self._first if self._is_first(value) else self._second).write(value)

    def schema(self) -> Schema:
        return {"anyOf": [self._first.schema(), self._second.schema()]}


class Named:
    """A mapping from any names to one kind."""

    def __init__(self, item: Kind) -> None:
        self._item = item

    def read(self, value: Any, reading: Reading) -> Values:
        return {name: self._item.read(item, reading) for name, item in _mapping(value, ()).items()}

    def write(self, value: Any) -> Values:
        return {name: self._item.write(item) for name, item in value.items()}

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self._item.schema()}


class Key(NamedTuple):
    kind: Kind
    about: str
    required: bool = False
    attribute: str = ""  # in the model, where that is not the key's own name


class Record:
    """A mapping that stands for an object of the model. Keys are read in the order given here.

    Values are held by attribute. `build` makes the object from them, where calling `model` is not enough;
    `unbuild` is its inverse, and edits the object's values before they are written. Defaults are not written.
    """

    def __init__(
        self,
        model: type,
        keys: Mapping[str, Key],
        build: Callable[[Values, Reading], Any] | None = None,
        unbuild: Callable[[Any, Values], None] | None = None,
    ) -> None:
        self.model, self.keys, self._build, self._unbuild = model, keys, build, unbuild
        self._order = {name: index for index, name in enumerate(keys)}
        self._required = [name for name, key in keys.items() if key.required]

    def read(self, value: Any, reading: Reading) -> Any:
        values = self.values(value, reading)
        missing = [name for name in self._required if (self.keys[name].attribute or name) not in values]
        try:
            if missing:
                raise InputError(f"{' and '.join(missing)} must be given")
            return self._build(values, reading) if self._build else self.model(**values)
        except InputError as error:
            raise placed(error, spot_of(value)) from None

    def values(self, value: Any, reading: Reading) -> Values:
        for name in _mapping(value, self.keys):
            if name not in self.keys:
                raise PlacedError(f"unknown key {shown(name)}; {self._hint(str(name))}", spot_of(value, name))
        values = {}
        for name in sorted(value, key=self._order.__getitem__):
            key = self.keys[name]
            try:
                if value[name] is not None:
                    values[key.attribute or name] = key.kind.read(value[name], reading)
                elif "number" in key.kind.schema().get("type", ()):
                    log.warning("%s has no value, so it counts as left out", name)
            except InputError as error:
                raise placed(error, spot_of(value, name), f".{name}") from None
        return values

    def write(self, value: Any) -> Values:
        values = changed_values(value)
        if self._unbuild:
            self._unbuild(value, values)
        found = ((name, key.kind, values.get(key.attribute or name)) for name, key in self.keys.items())
        return {name: kind.write(item) for name, kind, item in found if item is not None}

    def schema(self) -> Schema:
        properties = {name: key.kind.schema() | {"description": key.about} for name, key in self.keys.items()}
        required = {"required": self._required} if self._required else {}
        return {"type": "object", "properties": properties, **required, "additionalProperties": False}

    def _hint(self, name: str) -> str:
        if name.isdigit():
            return "inside braces a comma ends a value, so write decimals with a point"
        if ":" in name:
            return "put a space after the colon"
        longer = [key for key in self.keys if name.lower().startswith(key) and len(key) > 2]
        return f"did you mean {max(longer, key=len)!r}?" if longer else suggestion(name, self.keys)


class Tagged:
    """One of several records, named by the value of one key."""

    def __init__(self, tag: str, **records: Record) -> None:
        self._tag, self._records = tag, records

    def read(self, value: Any, reading: Reading) -> Any:
        if _mapping(value, [self._tag]).get(self._tag) is None:
            raise InputError(f"{self._tag} must be given, as one of {', '.join(self._records)}")
        record = self._records[chosen(value[self._tag], self._records)]
        return record.read({name: item for name, item in value.items() if name != self._tag}, reading)

    def write(self, value: Any) -> Values:
        name = next(name for name, record in self._records.items() if isinstance(value, record.model))
        return {self._tag: name} | self._records[name].write(value)

    def schema(self) -> Schema:
        options = {name: record.schema() for name, record in self._records.items()}
        for name, option in options.items():
            option["properties"] = {self._tag: {"const": name}} | option["properties"]
            option["required"] = [self._tag, *option.get("required", ())]
        return {"anyOf": list(options.values())}


def chosen(value: object, names: Collection[str]) -> str:
    word = value.strip().lower() if isinstance(value, str) else ""
    if word not in names:
        raise InputError(f"{shown(value)} is not known; {suggestion(word, names)}")
    return word


def _mapping(value: Any, keys: Iterable[str]) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        example = f" with keys such as {', '.join(list(keys)[:3])}" if keys else ""
        raise InputError(f"expected a mapping{example}, not {shown(value)}")
    return value


def changed_values(value: Any) -> Values:
    """The attributes of a dataclass that differ from their defaults, or all those of a named tuple."""
    if not dataclasses.is_dataclass(value):
        return dict(value._asdict())
    values = {}
    for field in dataclasses.fields(value):
        default = field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
        if (item := getattr(value, field.name)) != default:
            values[field.name] = item
    return values


def one_of(values: Values, *names: str) -> None:
    """Refuse two ways of saying one thing."""
    given = [name for name in names if name in values]
    if len(given) > 1:
        raise InputError(f"give {' or '.join(given)}, not both")
