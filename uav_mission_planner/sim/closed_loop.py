"""The planner, a bridge for each aircraft and the fleet, in one process and on one simulated clock.

All that the nodes add is left out: topics are queues, and the search counts iterations. The same seed flies the same.
"""

import heapq
import math
import random
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from uav_mission_planner.autopilot.bridge import Bridge
from uav_mission_planner.autopilot.bridge import Settings as BridgeSettings
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.autopilot.telemetry import WindEstimate
from uav_mission_planner.errors import PlannerError
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.orders import Orders, Revision
from uav_mission_planner.live.replan import Proposal, Replan
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.state_file import StateFile
from uav_mission_planner.live.status import Status
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.sim.airframes import TICK
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.radio import LATENCY

EPOCH = 1000.0  # what the nodes' clock reads at the start
REPORT_INTERVAL = 0.5
SEARCH_TIME = 0.2  # simulated seconds that a search takes
ITERATIONS = 300
QUIET_TIME = 30.0  # s on the ground, past any launch that is planned, after which a flight is over


class ClosedLoop:
    """With a `folder`, the planner and the bridges keep state files there, and can be restarted."""

    def __init__(
        self,
        mission: Mission,
        fleet: Fleet,
        settings: Settings | None = None,
        folder: Path | None = None,
        seed: int = 0,
    ) -> None:
        self.mission, self.fleet = mission, fleet
        self.now = 0.0
        self.clock_offset = EPOCH  # of the planner's and the bridges' clock; changing it makes that clock jump
        self.message_delay = 0.0  # above 0, messages come up to that late, out of order, and some of them twice
        self.revisions: list[tuple[float, Revision]] = []
        self.flown: dict[str, list[tuple[float, int]]] = {name: [] for name in fleet.aircraft}  # 0 where none is known
        self.live: LiveMission | None = None
        self.bridges: dict[str, Bridge] = {}
        self._settings = settings or Settings(threads=1)
        self._folder = folder
        self._state = StateFile(folder / "planner", mission) if folder else None
        self._saved_work = 0
        self._random = random.Random(seed)
        self._events: list[tuple[float, int, Callable[[], object]]] = []
        self._order = count()
        self._latched: dict[str, Orders] = {}
        self._winds: dict[str, WindEstimate | None] = {}
        self._reported = self._last_busy = 0.0
        self.start_planner()
        for name in fleet.aircraft:
            self.start_bridge(name)

    def at(self, time: float, action: Callable[[], object]) -> None:
        heapq.heappush(self._events, (time, next(self._order), action))

    def stop_planner(self) -> None:
        self.live = None

    def start_planner(self) -> None:
        live = self.live = LiveMission(self._clock, self._settings)
        if not (self._state and self._state.restore(live)):
            live.load(self.mission)
        elif live.latest:
            self._publish(live.latest)

    def stop_bridge(self, name: str) -> None:
        self.bridges.pop(name, None)

    def start_bridge(self, name: str) -> None:
        radio = self.fleet.radios[name]
        radio.read()  # what came while nobody listened is lost
        state_file = self._folder / f"bridge{list(self.fleet.radios).index(name)}" if self._folder else None
        self.bridges[name] = Bridge(Link(radio), BridgeSettings(name, launch=True, state_file=state_file), self._clock)
        if name in self._latched:
            self.bridges[name].follow(self._latched[name])

    def run(self, until: float = math.inf) -> bool:
        """Fly until then, or until nothing more happens. Return whether the flight is over."""
        while self.now < until:
            self._step()
            if not self.fleet.is_parked or self.live is None or len(self.bridges) < len(self.fleet.aircraft):
                self._last_busy = self.now
            elif self.now > self._last_busy + QUIET_TIME and self.now > self._last_launch() + QUIET_TIME:
                return True
        return False

    def _clock(self) -> float:
        return self.now + self.clock_offset

    def _last_launch(self) -> float:
        """No sortie that is planned begins after this."""
        if not self.revisions:
            return 0.0
        time, revision = self.revisions[-1]
        starts = [revision.mission_start - self.clock_offset + route.start_time for route in revision.plan.routes]
        turnaround = max(vehicle.turnaround or 0.0 for vehicle in self.mission.vehicles)
        return max(time, self._last_busy + turnaround, *starts)

    def _step(self) -> None:
        self.now = round(self.now + (LATENCY if self.fleet.is_uploading else TICK), 6)
        while self._events and self._events[0][0] <= self.now:
            heapq.heappop(self._events)[2]()
        for radio in self.fleet.radios.values():
            radio.step(self.now)
        for bridge in self.bridges.values():
            bridge.step()
        if self.now >= self._reported + REPORT_INTERVAL:
            self._reported = self.now
            self._report()
        if self.live and (replan := self.live.due()):
            try:
                proposal = replan.search(Stop(iterations=ITERATIONS))
            except PlannerError as error:
                self.live.fail(replan, error)
            else:
                self.at(self.now + SEARCH_TIME, partial(self._accept, replan, proposal))

    def _report(self) -> None:
        for name in self.flown.keys() - self.bridges.keys():
            self.flown[name].append((self.now, 0))
        for name, bridge in self.bridges.items():
            status = bridge.status()
            self.flown[name].append((self.now, status.revision if status else 0))
            if status:
                self._send(partial(self._hear_status, status))
            if (wind := bridge.wind) and wind is not self._winds.get(name):
                self._winds[name] = wind
                self._send(partial(self._hear_wind, wind))
        if self.live:
            work = len(self.live.done) + sum(len(each.lanes_done) + each.sorties for each in self.live.fleet.values())
            if work != self._saved_work:
                self._saved_work = work
                self._save()

    def _send(self, deliver: Callable[[], object]) -> None:
        for _ in range(2 if self.message_delay and self._random.random() < 0.2 else 1):
            self.at(self.now + self._random.uniform(0, self.message_delay), deliver)

    def _hear_status(self, status: Status) -> None:
        if self.live:
            self.live.hear_status(status)

    def _hear_wind(self, estimate: WindEstimate) -> None:
        if self.live:
            self.live.hear_wind(estimate.wind, estimate.variance)

    def _hear_orders(self, name: str, orders: Orders) -> None:
        if name in self.bridges:
            self.bridges[name].follow(orders)

    def _accept(self, replan: Replan, proposal: Proposal) -> None:
        if self.live and (revision := self.live.accept(replan, proposal)):
            self._save()
            self.revisions.append((self.now, revision))
            self._publish(revision)

    def _publish(self, revision: Revision) -> None:
        self._latched.update(revision.orders)
        for name, orders in revision.orders.items():
            self._send(partial(self._hear_orders, name, orders))

    def _save(self) -> None:
        if self._state and self.live:
            self._state.save(self.live)
