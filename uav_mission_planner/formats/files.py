"""Writing files so that a failure leaves the earlier ones whole."""

import contextlib
import hashlib
import os
import re
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from uav_mission_planner.errors import PlannerError

Content = str | bytes | Iterable[str]

_SAFE_STEM = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
_DEVICE_NAMES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


class OutputError(PlannerError):
    """A file could not be written."""


def file_stem(name: str) -> str:
    """An id as part of a file name. It stays in its folder, and differs from any other even where case is ignored."""
    if _SAFE_STEM.fullmatch(name) and not _DEVICE_NAMES.fullmatch(name):
        return name
    readable = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40] or "id"
    return f"{readable}+{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def check_writable(folder: Path) -> None:
    """Find out early, and without making the folder."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise OutputError(f"cannot write to {folder}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise OutputError(f"cannot write to {folder}: {nearest} is read-only")


def write_atomic(path: Path, content: Content) -> None:
    """After a crash, the file is either all old or all new."""
    write_files(path.parent, {path.name: content})


def write_files(folder: Path, contents: Mapping[str, Content]) -> list[Path]:
    """No file is replaced until all are on the disk. They are then replaced in order."""
    staged = {folder / name: folder / f".{uuid.uuid4().hex}.partial" for name in contents}
    path = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for (path, partial), content in zip(staged.items(), contents.values(), strict=True):
            if path.parent != folder or path.is_dir():
                raise OutputError(f"cannot write {path}: it is a folder, or outside {folder}")
            _write(partial, content)
        for path, partial in staged.items():
            partial.replace(path)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for partial in staged.values():
            with contextlib.suppress(OSError):
                partial.unlink()
    return list(staged)


def _write(path: Path, content: Content) -> None:
    with path.open("xb") as file:
        for chunk in [content] if isinstance(content, str | bytes) else content:
            file.write(chunk if isinstance(chunk, bytes) else chunk.encode(errors="backslashreplace"))
        file.flush()
        os.fsync(file.fileno())
