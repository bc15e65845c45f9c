"""Errors that say where in which file they arose."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from uav_mission_planner.errors import InputError

SHOWN_LENGTH = 60


class PlacedError(InputError):
    """Gathers its place on the way out, so that reading a good file spends nothing on places."""

    def __init__(self, cause: str, spot: str = "", path: str = "") -> None:
        super().__init__(cause)
        self.cause, self.spot, self.path = cause, spot, path

    def __str__(self) -> str:
        return ": ".join(part for part in (self.spot, self.path.lstrip("."), self.cause) if part)


class Entry(dict[str, Any]):
    """A mapping that knows where it and its keys stand, such as "line 3"."""

    def __init__(self, spot: str = "", values: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__(values)
        self.spot = spot
        self.key_spots: dict[str, str] = {}


def spot_of(container: object, key: str = "") -> str:
    return container.key_spots.get(key, container.spot) if isinstance(container, Entry) else ""


def placed(error: InputError, spot: str = "", step: str = "") -> PlacedError:
    """The error as seen from one level further out. The innermost spot stands."""
    if isinstance(error, PlacedError):
        return PlacedError(error.cause, error.spot or spot, step + error.path)
    return PlacedError(str(error), spot, step)


@contextmanager
def in_file(name: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else f"a list of {len(value)}"
    text = "nothing" if value is None else repr(value)
    return text if len(text) <= SHOWN_LENGTH else text[:SHOWN_LENGTH] + "..."


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    rest = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(map(shown, every[:most])) + rest


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    return next(iter(difflib.get_close_matches(word[:SHOWN_LENGTH].lower(), list(choices), 1, cutoff)), None)


def suggestion(word: str, choices: Iterable[str]) -> str:
    every = list(choices)
    match = nearest(word, every)
    return f"did you mean {match!r}?" if match else f"choose from {listed(every, 40)}"
