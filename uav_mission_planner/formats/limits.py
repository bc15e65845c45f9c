"""How large an input may be. The limits on vehicles, targets, vertices and extent are the model's."""

from uav_mission_planner.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_SIZE = 50 * MEGABYTE
MAX_UNZIPPED_SIZE = 200 * MEGABYTE
MAX_NESTING = 32
MAX_VALUES = 2_000_000  # in one YAML document with its aliases expanded, or in one table
MAX_JSON_VALUES = 5_000_000
MAX_FEATURES = 100_000  # rows or features in one file
MAX_FILES = 2_000  # named by one mission, or in one archive
MAX_LAYERS = 200
MAX_TRACK_ROWS = 20_000_000


def check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the {what} is past the limit of {limit // MEGABYTE} MB")


def too_deep() -> InputError:
    return InputError(f"nesting is past the limit of {MAX_NESTING} levels")
