"""`uav-plan init` and `uav-plan schema`."""

from argparse import Namespace
from importlib import resources

from uav_mission_planner.cli.console import say
from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.document import format_json
from uav_mission_planner.formats.files import write_atomic


def init(arguments: Namespace) -> None:
    path = arguments.out
    if path.exists() or path.is_symlink():
        raise InputError(f"{path} is there already: name a new file with --out")
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{path}: a starter is YAML, so its name must end in .yaml")
    write_atomic(path, (resources.files(__package__) / "starters" / f"{arguments.kind}.yaml").read_bytes())
    say(f"Wrote {path}. Edit it, then: uav-plan solve {path} --export report")


def schema(arguments: Namespace) -> None:
    from uav_mission_planner.formats.mission import mission_schema

    say(format_json(mission_schema(), depth=4).rstrip())
