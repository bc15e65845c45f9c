"""Numbers and angles as people write them."""

import math
import re

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.place import shown

_LONGEST = 100
_MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")
_GROUP_MARKS = " '\u00a0\u202f\u2009\u2019"
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(rf"[+-]?[1-9]\d{{0,2}}([.,{_GROUP_MARKS}])\d{{3}}(\1\d{{3}})*(?P<fraction>(?!\1)[.,]\d*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_UNLIMITED = ("inf", ".inf", "+.inf", "infinity", "unlimited")
_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([NSEW])?\s*([+-])?\s*{_PART}"
    rf"(?:(?:\s*(?:[°º˚:d]|deg)\s*|\s+){_PART}(?:(?:\s*['\u2032\u2019\u00b4:m]\s*|\s+){_PART})?)?"
    r"\s*(?:[°º˚'\"\u2032\u2033\u2019\u201d\u00b4]{1,2}|deg)?\s*([NSEW])?",
    re.IGNORECASE,
)


def decimal_mark_of(text: str) -> str | None:
    """The decimal mark that a number proves, if it proves one. 1,500 proves none."""
    text = text.strip().translate(_MINUS_SIGNS)
    if len(text) > _LONGEST or _EITHER_WAY.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped["fraction"][0] if grouped["fraction"] else {",": ".", ".": ","}.get(grouped[1])
    return next((mark for mark in ".," if mark in text and _PLAIN.fullmatch(text.replace(mark, "."))), None)


def parse_number(value: object, decimal: str | None = None) -> float:
    """`decimal` is the mark that the rest of the file uses, which settles 1,500 and 1.500."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError:
            raise InputError("the number is too large") from None
    if not isinstance(value, str) or len(value) > _LONGEST:
        raise InputError(f"expected a number, not {shown(value)}")
    text = value.strip().translate(_MINUS_SIGNS)
    if _EITHER_WAY.fullmatch(text):
        if decimal is None and "," in text:
            plain, decimals = text.replace(",", ""), text.replace(",", ".")
            raise InputError(f"{value!r} can be read in two ways: write {plain} or {decimals}")
        text = text.replace("." if decimal == "," else ",", "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if _PLAIN.fullmatch(text):
        return float(text)
    if text.lower() in _UNLIMITED:
        return math.inf
    raise InputError(f"expected a number, not {shown(value)}")


def parse_fraction(value: object) -> float:
    """A number, or text such as 1/7."""
    if not isinstance(value, str) or "/" not in value:
        return parse_number(value)
    numerator, denominator = map(parse_number, value.split("/", 1))
    if denominator == 0:
        raise InputError(f"{shown(value)} divides by zero")
    return numerator / denominator


def parse_degrees(value: object, hemispheres: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is NS for a latitude and EW for a longitude."""
    if not isinstance(value, str) or len(value) > _LONGEST:
        return parse_number(value)
    text = value.strip().translate(_MINUS_SIGNS)
    if _PLAIN.fullmatch(text.replace(",", ".")):
        return float(text.replace(",", "."))
    match = _SEXAGESIMAL.fullmatch(re.sub(r"(m\s*[\d.,]+)s", r'\1"', text))  # in 47d30m18s, s is not south
    if not match or (match[1] and match[6]):
        raise InputError(f"expected degrees, such as 47.3977 or 47°23'51.7\"{hemispheres[0]}, not {shown(value)}")
    letter = (match[1] or match[6] or "").upper()
    if letter not in hemispheres:
        raise InputError(f"{value!r} is marked {letter}: latitude and longitude are probably swapped")
    if letter and match[2] == "-":
        raise InputError(f"{value!r} has both a minus sign and a hemisphere: keep one")
    parts = [float(part.replace(",", ".")) for part in match.group(3, 4, 5) if part]
    if any(part > 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise InputError(f"{value!r} is not degrees, minutes and seconds")
    degrees = sum(part / 60.0**index for index, part in enumerate(parts))
    return -degrees if match[2] == "-" or letter == hemispheres[1] else degrees
