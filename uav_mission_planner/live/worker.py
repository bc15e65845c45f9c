"""The threads that replan a live mission, so that whoever brings news never waits for a search."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TypeVar

from uav_mission_planner import planner
from uav_mission_planner.errors import InfeasibleError, PlannerError
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.orders import Revision
from uav_mission_planner.live.replan import Proposal, Replan
from uav_mission_planner.live.state_file import Snapshot, StateFile
from uav_mission_planner.methods.registry import load_method

Result = TypeVar("Result")

TICK = 0.05  # wall seconds between looks at the clock when there is no news
SAVE_INTERVAL = 0.25  # least wall seconds between saves of news; a revision is saved at once

log = logging.getLogger(__name__)


def in_background(work: Callable[[], Result]) -> "Future[Result]":
    """In a daemon thread of its own. A pool's thread that hung would block later work, and the process's exit."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _warm_up(solver: str) -> None:
    planner.warm_up()
    load_method(solver)


class Worker:
    """Calls `publish` from its own thread, after the revision is on the disk: a restart must never reuse a number."""

    def __init__(self, live: LiveMission, publish: Callable[[Revision], None], state: StateFile | None = None) -> None:
        self.save_failure = ""
        self.warmed_up = in_background(lambda: _warm_up(live.settings.solver))
        self._live, self._publish, self._state = live, publish, state
        self._lock = threading.Lock()
        self._wake = threading.Event()
        self._active = self._closed = False
        self._search: tuple[Replan, Future[Proposal], float] | None = None
        self._published: Revision | None = None
        self._saved: object = None
        self._saved_at = 0.0
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @contextlib.contextmanager
    def live(self) -> Iterator[LiveMission]:
        """The only way in for other threads."""
        with self._lock:
            yield self._live
        self._wake.set()

    def set_active(self, active: bool) -> None:
        """While it is not, news is taken in, but nothing is planned or published."""
        with self.live() as live:
            self._active = active
            if not active and live.schedule.running:
                live.schedule.discard()

    def close(self, timeout: float = 1.0) -> None:
        self.set_active(False)
        self._closed = True
        self._wake.set()
        self._thread.join(timeout)

    def _run(self) -> None:
        while not self._closed:
            self._wake.wait(TICK)
            self._wake.clear()
            try:
                self._turn()
            except Exception as error:
                self._report(error)
        self._save(at_once=True)

    def _turn(self) -> None:
        with self._lock:
            live = self._live
            live.now()
            self._collect(live)
            fresh = live.latest if self._active and live.latest is not self._published else None
        self._save(at_once=fresh is not None)
        if fresh:
            self._publish(fresh)
            self._published = fresh
        with self._lock:
            if self._active and self.warmed_up.done() and (replan := live.due()):
                search = in_background(replan.search)
                search.add_done_callback(lambda _: self._wake.set())
                self._search = replan, search, time.monotonic() + replan.time_limit + live.settings.overrun_timeout

    def _collect(self, live: LiveMission) -> None:
        if self._search is None:
            return
        replan, search, deadline = self._search
        if not search.done() and time.monotonic() < deadline:
            return
        self._search = None
        if not search.done():
            live.fail(replan, InfeasibleError(f"the search overran its limit of {replan.time_limit:g} s"))
        elif error := search.exception():
            if not isinstance(error, PlannerError):
                log.error("The search failed.", exc_info=error)
            live.fail(replan, error)
        else:
            live.accept(replan, search.result())

    def _save(self, at_once: bool) -> None:
        if self._state is None or not (at_once or time.monotonic() > self._saved_at + SAVE_INTERVAL):
            return
        with self._lock:
            live = self._live
            work = [(len(each.tasks_done), len(each.lanes_done), each.airborne) for each in live.fleet.values()]
            version = (live.mission, live.revision, work)
            if version == self._saved:
                return
            snapshot = Snapshot(live)
        try:
            self._state.write(snapshot)
            self._saved, self.save_failure = version, ""
        except PlannerError as error:
            self.save_failure = str(error)
        self._saved_at = time.monotonic()

    def _report(self, error: Exception) -> None:
        """This thread must outlive any fault."""
        with self._lock:
            if running := self._live.schedule.running:
                self._live.fail(running, error)
            failure = str(error) if isinstance(error, PlannerError) else f"replanning failed: {error!r}"
            is_new, self._live.failure = failure != self._live.failure, failure
        if is_new:
            log.error("Replanning failed.", exc_info=error)
        time.sleep(TICK)
