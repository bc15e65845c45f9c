"""A radio link that drops, repeats and reorders packets."""

import heapq
import math
import random
from itertools import count

from uav_mission_planner.sim.aircraft import SimulatedAircraft

LATENCY = 0.02  # s, each way
LONGEST_DELAY = 0.4  # s by which a repeated or reordered packet comes late


class Radio:
    """The ground end of a link to one aircraft, which it also steps. Each chance applies to every packet, both ways."""

    def __init__(
        self,
        aircraft: SimulatedAircraft,
        drop: float = 0.0,
        repeat: float = 0.0,
        reorder: float = 0.0,
        seed: int = 0,
        latency: float = LATENCY,
    ) -> None:
        self.aircraft = aircraft
        self.drop, self.repeat, self.reorder = drop, repeat, reorder
        self._latency = latency
        self._random = random.Random(seed)
        self._up: list[tuple[float, int, bytes]] = []  # heaps, by time of arrival
        self._down: list[tuple[float, int, bytes]] = []
        self._order = count()
        self._now = 0.0
        self._cut_until = -math.inf

    def cut(self, seconds: float) -> None:
        """Nothing sent from now until then arrives."""
        self._cut_until = self._now + seconds

    def write(self, packet: bytes) -> None:
        self._transmit(self._up, bytes(packet))

    def read(self) -> bytes:
        """All that has arrived, which may be nothing."""
        return b"".join(self._arrived(self._down))

    def step(self, now: float) -> None:
        self._now = now
        for packet in self._arrived(self._up):
            self.aircraft.receive(packet)
        for packet in self.aircraft.step(now):
            self._transmit(self._down, packet)

    def _transmit(self, queue: list[tuple[float, int, bytes]], packet: bytes) -> None:
        chance = self._random.random
        if self._now < self._cut_until or chance() < self.drop:
            return
        delays = [chance() * LONGEST_DELAY if chance() < self.reorder else 0.0]
        if chance() < self.repeat:
            delays.append(chance() * LONGEST_DELAY)
        for delay in delays:
            heapq.heappush(queue, (self._now + self._latency + delay, next(self._order), packet))

    def _arrived(self, queue: list[tuple[float, int, bytes]]) -> list[bytes]:
        packets = []
        while queue and queue[0][0] <= self._now + 1e-9:
            packets.append(heapq.heappop(queue)[2])
        return packets
