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
    options = dict(arguments.option)
    check_outputs(mission, arguments)
    if uses_method := arguments.solver != "default" or bool(options):
        from uav_mission_planner.methods import registry

        registry.check_solver(arguments.solver, options, mission)

    with _on_interrupt(signal.SIG_DFL):  # Python would not see Ctrl-C until the compiler returns
        from uav_mission_planner import planner  # slow to import, so bad input is refused first

        planner.warm_up(mission)
        if uses_method:
            registry.load_method(arguments.solver)
    interrupted = threading.Event()

    def finish_early(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a second Ctrl-C does not wait

    with _on_interrupt(finish_early):
        with _progress_bar("profit" if mission.objective == "profit" else mission.objective.replace("_", " ")) as show:
            plan = planner.plan(
                mission,
                Stop(arguments.time_limit, arguments.iterations, interrupted.is_set),
                seed=arguments.seed,
                threads=arguments.threads,
                solver=arguments.solver,
                options=options,
                warm_start=warm_start,
                progress=show,
            )
        if interrupted.is_set():
            say("interrupted: writing the best plan so far", sys.stderr)
        write_outputs(plan, arguments)


@contextmanager
def _on_interrupt(handler: Callable[..., None] | signal.Handlers) -> Iterator[None]:
    previous = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)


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
