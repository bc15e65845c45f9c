"""ZIP archives and XML, checked before a library parses them."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.limits import MAX_FILES, MAX_UNZIPPED_SIZE, check_size
from uav_mission_planner.formats.text import read_bytes
from uav_mission_planner.model.checks import check_count


class Archive(NamedTuple):
    data: bytes
    members: dict[str, bytes]


def open_archive(path: Path) -> Archive:
    """`zipfile` never yields more than a member's stated size, so the stated sizes bound the memory."""
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            check_count("files in the archive", len(entries), MAX_FILES)
            check_size("unzipped size", sum(entry.file_size for entry in entries), MAX_UNZIPPED_SIZE)
            if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
                raise InputError("the archive uses an unusual compression: zip it again with the default one")
            members = {entry.filename: archive.open(entry).read(entry.file_size) for entry in entries}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"this is not a readable ZIP archive: {error}") from None
    for name, content in members.items():
        if name.lower().endswith((".xml", ".rels")):
            refuse_entities(content.replace(b"\0", b"").decode("latin-1"))
    return Archive(data, members)


def refuse_entities(xml: str) -> None:
    if "<!ENTITY" in xml:
        raise InputError("XML entities are not accepted, since they can expand without limit or name other files")
