"""The commands and their flags."""

import math
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path

from uav_mission_planner.model.stop import MAX_THREADS

EXPORTS = ("px4", "ardupilot", "geojson", "kml", "report")
STARTERS = ("targets", "profit", "spraying", "airspace", "rescue")


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="uav-plan",
        description="Plan flyable routes for a fleet of drones in wind. Begin with: uav-plan init",
        epilog="Exit status: 0 done, 2 bad input or output that cannot be written, 3 not flyable.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, module: str, about: str) -> ArgumentParser:
        added = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        added.set_defaults(run=(module, name))
        return added

    init = command("init", "starter", "write a commented mission to start from")
    init.add_argument("kind", nargs="?", choices=STARTERS, default=STARTERS[0], help="default: %(default)s")
    init.add_argument("--out", type=Path, default=Path("mission.yaml"), metavar="FILE", help="default: %(default)s")

    check = command("check", "check", "validate a mission without planning, or a saved plan in a mission and a wind")
    _add_inputs(check, "a mission, files of targets or fields, a saved plan.json or its folder")
    check.add_argument("--json", action="store_true", help="print the mission as it was read, in local metres")

    solve = command("solve", "solve", "plan a mission")
    _add_inputs(solve, "a mission, files of targets or fields, or both")
    _add_outputs(solve)
    _add_search(solve)

    export = command("export", "exports", "convert a saved plan without planning again")
    export.add_argument("plan", type=Path, metavar="PLAN", help="a plan.json or its folder")
    export.add_argument("--out", type=Path, metavar="DIR", help="default: the plan's folder")
    _add_export(export, required=True)

    command("solvers", "solvers", "list the solvers and their parameters")
    command("schema", "starter", "print the JSON Schema of a mission file")

    publish = command("publish", "node", "send a mission to a running planner node")
    _add_inputs(publish, "a mission, files of targets or fields, or both")
    _add_node(publish)

    save = command("save", "node", "save a running planner node's plan, as solve would")
    _add_outputs(save)
    _add_node(save)
    return parser


def _add_inputs(parser: ArgumentParser, about: str) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=about)
    mission = parser.add_argument_group("changes to the mission")
    mission.add_argument("--wind", nargs=2, metavar=("SPEED", "FROM_DEG"), help="in m/s, as a forecast gives it")
    mission.add_argument("--objective", metavar="NAME", help="makespan, total_time or profit")
    mission.add_argument("--separation", metavar="M", help="the least distance between two aircraft")
    mission.add_argument("--keep-out", action="append", type=Path, default=[], metavar="FILE", help="may repeat")
    mission.add_argument("--fence", type=Path, metavar="FILE", help="an area that no track may leave")
    files = parser.add_argument_group("how to read each FILE of targets or fields")
    files.add_argument("--crs", help="its coordinate system, such as EPSG:28992")
    files.add_argument("--layer", metavar="NAME", help="the one layer or sheet to read")
    files.add_argument("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1251")
    files.add_argument(
        "--column", action="append", type=_setting, metavar="KEY=HEADING", help="for an unusual heading; may repeat"
    )
    files.add_argument("--only", action="append", metavar="ID", help="take just this one; may repeat")
    fleet = parser.add_argument_group("the fleet, where no FILE is a mission")
    fleet.add_argument("--fleet", type=Path, metavar="FILE", help="a mission file that need only list vehicles")
    fleet.add_argument("--vehicles", type=_whole(1, 10_000), metavar="N", help="how many alike; default: 1")
    fleet.add_argument("--start", nargs=2, metavar=("LAT", "LON"), help="or X Y, where the files are in local metres")
    fleet.add_argument("--airspeed", metavar="M/S")
    fleet.add_argument("--turn-radius", metavar="M", help="default: 0, which can hover")
    fleet.add_argument("--bank-deg", metavar="DEG", help="in place of --turn-radius")
    fleet.add_argument("--altitude", metavar="M", help="default: 50")
    fleet.add_argument("--endurance", metavar="S", help="default: unlimited")
    fleet.add_argument("--swath", metavar="M", help="spray width")


def _add_outputs(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="default: %(default)s")
    parser.add_argument("--track-step", type=_positive, metavar="S", help="between rows of tracks.csv; default: 0.5")
    _add_export(parser, required=False)


def _add_export(parser: ArgumentParser, required: bool) -> None:
    parser.add_argument("--export", action="append", choices=EXPORTS, default=[], required=required, help="may repeat")


def _add_search(parser: ArgumentParser) -> None:
    search = parser.add_argument_group("the search")
    stop = search.add_mutually_exclusive_group()
    stop.add_argument("--time-limit", type=_positive, metavar="S", help="of all planning; default: 2")
    stop.add_argument("--iterations", type=_whole(0, 10**15), metavar="N", help="gives the same plan every time")
    search.add_argument("--seed", type=_whole(0, 2**63 - 1), default=0, metavar="N", help="default: 0")
    search.add_argument("--threads", type=_whole(1, MAX_THREADS), metavar="N", help="default: every core")
    search.add_argument("--solver", default="default", metavar="NAME", help="see: uav-plan solvers")
    search.add_argument(
        "--option", action="append", type=_setting, default=[], metavar="KEY=VALUE", help="for the solver; may repeat"
    )
    search.add_argument("--warm-start", type=Path, metavar="PLAN", help="a saved plan to begin from")


def _add_node(parser: ArgumentParser) -> None:
    parser.add_argument("--namespace", default="", metavar="NAME", help="of the node")
    parser.add_argument("--timeout", type=_positive, default=30.0, metavar="S", help="default: 30")


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a number above 0, not {text!r}")


def _whole(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and low <= int(text) <= high:
            return int(text)
        raise ArgumentTypeError(f"expected a whole number from {low} to {high}, not {text!r}")

    return parse


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected KEY=VALUE, not {text!r}")
    return key.strip(), value.strip()
