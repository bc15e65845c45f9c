"""The output folder."""

import contextlib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from uav_mission_planner.formats.document import format_json
from uav_mission_planner.formats.files import Content, write_files
from uav_mission_planner.formats.picture import picture_png
from uav_mission_planner.formats.plan import PLAN_FILE, plan_to_dict
from uav_mission_planner.formats.tracks import DEFAULT_TRACK_STEP, tracks_csv
from uav_mission_planner.model.plan import Plan

EXPORT_LIST = ".exports"


def save_plan(
    plan: Plan,
    folder: str | PathLike[str],
    track_step: float = DEFAULT_TRACK_STEP,
    exports: Mapping[str, Content] | None = None,
) -> list[Path]:
    """Write plan.json, tracks.csv, plan.png and the `exports`, by file name: all of them, or none.

    What was exported there from an earlier plan is removed, so that nobody flies it by mistake. Raises `OutputError`.
    """
    folder, exports = Path(folder), exports or {}
    stale = _exported(folder) - exports.keys()
    contents: dict[str, Content] = {
        "tracks.csv": tracks_csv(plan, track_step),
        "plan.png": picture_png(plan),
        **exports,
    }
    if exports:
        contents[EXPORT_LIST] = "\n".join(sorted(exports))
    else:
        stale.add(EXPORT_LIST)
    written = write_files(folder, contents | {PLAN_FILE: format_json(plan_to_dict(plan))})
    for path in {folder / name for name in stale}.difference(written):
        with contextlib.suppress(OSError):
            path.unlink()
    return [path for path in written if path.name != EXPORT_LIST]


def save_exports(exports: Mapping[str, Content], folder: Path) -> list[Path]:
    """Add exports to a folder, and leave the rest of it."""
    return write_files(folder, {**exports, EXPORT_LIST: "\n".join(sorted(_exported(folder) | exports.keys()))})[:-1]


def _exported(folder: Path) -> set[str]:
    try:
        names = (folder / EXPORT_LIST).read_text(encoding="utf-8").split("\n")
        return set(names) & {path.name for path in folder.iterdir()}
    except (OSError, ValueError):
        return set()
