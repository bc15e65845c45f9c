"""The value checks that the model's classes share. Each error names the owner, the key and the cause."""

import math
from collections import Counter
from collections.abc import Iterable

from uav_mission_planner.errors import InputError

MAX_EXTENT = 1e6  # metres from the origin
MAX_TIME = 1e8  # seconds
MAX_ID_LENGTH = 200

Window = tuple[float, float]
ALWAYS: Window = (0.0, math.inf)


def check_id(kind: str, name: str) -> str:
    """Return the label that messages use for the object."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"{kind} {name!r}: id must be text and not empty")
    if len(name) > MAX_ID_LENGTH:
        raise InputError(f"{kind} {name[:20]!r}...: id is longer than the limit of {MAX_ID_LENGTH} characters")
    if not name.isprintable():
        raise InputError(f"{kind} {name!r}: id has a control character")
    return f"{kind} {name!r}"


def check_range(owner: str, low: float, high: float, /, **values: float | None) -> None:
    """Every value that is not None lies in [low, high]."""
    for key, value in values.items():
        if value is not None and not low <= value <= high:
            bound = f"at least {low:g}" if value < low else f"at most {high:g}" if value > high else "a number"
            raise InputError(f"{owner}: {key} must be {bound}, not {value:g}")


def check_positive(owner: str, high: float, /, **values: float | None) -> None:
    """Every value that is not None lies in (0, high]."""
    for key, value in values.items():
        if value is not None and value <= 0:
            raise InputError(f"{owner}: {key} must be above 0, not {value:g}")
    check_range(owner, 0, high, **values)


def check_position(owner: str, **values: float | None) -> None:
    for key, value in values.items():
        if value is not None and not math.isfinite(value):
            raise InputError(f"{owner}: {key} must be a finite number, not {value}")
        if value is not None and abs(value) > MAX_EXTENT:
            raise InputError(f"{owner}: {key} is {value:g} m, past the mission extent limit of {MAX_EXTENT:g} m")


def check_window(owner: str, window: Window) -> None:
    opens, closes = window
    check_range(owner, 0, MAX_TIME, **{"window opening": opens})
    check_range(owner, opens, math.inf, **{"window closing": closes})


def check_choice(owner: str, key: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{owner}: {key} must be one of {', '.join(choices)}, not {value!r}")


def check_count(kind: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"{count} {kind} are more than the limit of {limit}")


def check_unique(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{kind} id {name!r} is used {count} times")
