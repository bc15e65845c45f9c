"""The one place where a file becomes text."""

import codecs
import logging
import stat
from pathlib import Path

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.limits import MAX_FILE_SIZE, check_size
from uav_mission_planner.formats.place import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_END_OF_DOS_FILE = "\x1a"

log = logging.getLogger(__name__)


def read_bytes(path: Path, limit: int = MAX_FILE_SIZE) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError("this is not a regular file")  # a pipe or a device could block for ever
        with path.open("rb") as file:
            check_size("file size", path.stat().st_size, limit)
            return file.read(limit)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("this is not a valid file name") from None


def read_text(path: Path, encoding: str | None = None, limit: int = MAX_FILE_SIZE) -> str:
    return decode(read_bytes(path, limit), path.name, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with plain line ends. Bytes that are not Unicode are taken as Windows-1252, with a warning."""
    known = _marked_encoding(data) or encoding
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {shown(known)}") from None
    except ValueError as error:
        if known:
            raise InputError(f"this is not {known} text: {error}") from None
        text = _decode_loosely(data, name)
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.lstrip("\ufeff").rstrip(_END_OF_DOS_FILE).replace("\r\n", "\n").replace("\r", "\n")


def _decode_loosely(data: bytes, name: str) -> str:
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * damaged:
        log.warning("%s is UTF-8 with %d stray bytes, which are read as \ufffd.", name, damaged)
        return text
    log.warning("%s is not Unicode, so it is read as Windows-1252. If names look wrong, give its encoding.", name)
    return data.decode("cp1252", errors="replace")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every Latin letter.
    for half, encoding in ((data[1:64:2], "utf-16-le"), (data[0:64:2], "utf-16-be")):
        if half.count(0) > 0.8 * len(half) > 0:
            return encoding
    return None
