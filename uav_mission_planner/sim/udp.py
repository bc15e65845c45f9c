"""Simulated aircraft on loopback UDP ports."""

import contextlib
import select
import socket
from collections.abc import Sequence

from uav_mission_planner.sim.radio import Radio

LOOPBACK = "127.0.0.1"
LARGEST_DATAGRAM = 65_535


class UdpFleet:
    """Each aircraft sends to its port, where a ground station listens, and takes the replies, as PX4's SITL does."""

    def __init__(self, radios: Sequence[Radio], ports: Sequence[int]) -> None:
        self._radios: dict[socket.socket, Radio] = {}
        for radio, port in zip(radios, ports, strict=True):
            end = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            end.setblocking(False)
            end.bind((LOOPBACK, 0))
            end.connect((LOOPBACK, port))
            self._radios[end] = radio

    def wait(self, seconds: float) -> None:
        """Sleep until a packet comes, or for that long."""
        select.select(list(self._radios), [], [], max(0.0, seconds))

    def step(self, now: float) -> None:
        for end, radio in self._radios.items():
            # Reading ends when nothing waits, and either call fails while nobody listens.
            with contextlib.suppress(BlockingIOError, ConnectionRefusedError):
                while True:
                    radio.write(end.recv(LARGEST_DATAGRAM))
            radio.step(now)
            if data := radio.read():
                with contextlib.suppress(BlockingIOError, ConnectionRefusedError):
                    end.send(data)

    def close(self) -> None:
        for end in self._radios:
            end.close()


def free_ports(count: int) -> list[int]:
    """Loopback ports that nothing uses just now."""
    with contextlib.ExitStack() as stack:
        ends = [stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) for _ in range(count)]
        for end in ends:
            end.bind((LOOPBACK, 0))
        return [end.getsockname()[1] for end in ends]
