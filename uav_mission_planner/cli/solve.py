"""`uav-plan solve`."""

import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from uav_mission_planner.cli.console import say
from uav_mission_planner.cli.exports import check_outputs, write_outputs
from uav_mission_planner.cli.inputs import mission_of
from uav_mission_planner.formats.plan import load_plan
from uav_mission_planner.model.stop import Progress, Stop


def solve(arguments: Namespace) -> None:
    mission = mission_of(arguments)
    warm_start = load_plan(arguments.warm_start) if arguments.warm_start else None
    check_outputs(mission, arguments)

    from uav_mission_planner import planner  # slow to import, so bad input is refused first

    planner.warm_up()
    with _interrupt_as_request() as interrupted:
        with _progress_bar("profit" if mission.objective == "profit" else mission.objective.replace("_", " ")) as show:
            plan = planner.plan(
                mission,
                Stop(arguments.time_limit, arguments.iterations, interrupted.is_set),
                seed=arguments.seed,
                threads=arguments.threads,
                solver=arguments.solver,
                options=dict(arguments.option) or None,
                warm_start=warm_start,
                progress=show,
            )
        if interrupted.is_set():
            say("interrupted: writing the best plan so far", sys.stderr)
        write_outputs(plan, arguments)


@contextmanager
def _interrupt_as_request() -> Iterator[threading.Event]:
    """The first Ctrl-C asks for the best plan so far. A second one ends the program."""
    requested = threading.Event()

    def request(*_: object) -> None:
        requested.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = {number: signal.signal(number, request) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield requested
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def _progress_bar(objective: str) -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=1.0, leave=False, miniters=0, bar_format="Planning {percentage:3.0f}%|{bar:30}| {desc}") as bar:

        def show(progress: Progress) -> None:
            left = f", {progress.unassigned} unassigned" if progress.unassigned else ""
            bar.set_description_str(f"{objective} {progress.best:.1f}{left}", refresh=False)
            bar.update(progress.fraction - bar.n)

        yield show
