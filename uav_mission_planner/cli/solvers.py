"""`uav-plan solvers`."""

from argparse import Namespace

from uav_mission_planner.cli.console import say, table
from uav_mission_planner.methods.catalogue import METHODS


def solvers(arguments: Namespace) -> None:
    say("default: ruin and recreate with annealing, for every kind of mission")
    for method in METHODS.values():
        say(f"\n{method.name} ({method.paper}): {method.about}")
        rows = []
        for parameter in method.parameters:
            default = "" if parameter.default is None else f"={parameter.default}"
            choices = f" ({', '.join(parameter.choices)})" if parameter.choices else ""
            rows.append((f"  {parameter.name}{default}", parameter.about + choices))
        if rows:
            say(table(rows, left=2))
    say("\nChoose one with: uav-plan solve MISSION --solver NAME --option KEY=VALUE")
