"""The `uav-plan` command. Each command imports what it needs when it runs, since start-up time counts."""

import atexit
import gc
import importlib
import logging
import os
import sys
from collections.abc import Sequence

from uav_mission_planner.cli.console import WarningPrinter, say
from uav_mission_planner.cli.parser import build_parser
from uav_mission_planner.errors import InfeasibleError, PlannerError

BAD_INPUT = 2
NOT_FLYABLE = 3
INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        _tune_process()
    arguments = build_parser().parse_args(argv)
    module, function = arguments.run
    log, printer = logging.getLogger("uav_mission_planner"), WarningPrinter()
    log.addHandler(printer)
    try:
        getattr(importlib.import_module(f"{__name__}.{module}"), function)(arguments)
        sys.stdout.flush()
    except PlannerError as error:
        say(f"error: {error}", sys.stderr)
        return NOT_FLYABLE if isinstance(error, InfeasibleError) else BAD_INPUT
    except MemoryError:
        say("error: there is not enough memory for this input", sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        say("interrupted", sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return PIPE_CLOSED
    finally:
        log.removeHandler(printer)
    return 0


def _tune_process() -> None:
    """Collecting among numba's many objects, and starting BLAS threads, would take a quarter of the start-up."""
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
