"""Bytes to and from an autopilot, over UDP, TCP or a serial port. Reading never waits."""

import socket
import time
from contextlib import suppress
from typing import Any, Protocol

from uav_mission_planner.errors import InputError

READ_SIZE = 65_535
DEFAULT_BAUD = 57_600
REOPEN_INTERVAL = 1.0
WRITE_TIMEOUT = 0.5
FORMS = "udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT or /dev/NAME,BAUD"


class Channel(Protocol):
    def read(self) -> bytes:
        """What has arrived, or nothing."""

    def write(self, data: bytes, /) -> object: ...


class UdpChannel:
    """When it listens, it answers whoever spoke last."""

    def __init__(self, address: tuple[str, int], listen: bool) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._peer = None if listen else address
        try:
            (self._socket.bind if listen else self._socket.connect)(address)
        except OSError:
            self._socket.close()
            raise

    def read(self) -> bytes:
        try:
            data, self._peer = self._socket.recvfrom(READ_SIZE)
        except OSError:
            return b""
        return data

    def write(self, data: bytes, /) -> None:
        if self._peer is not None:
            with suppress(OSError):  # a lost packet, which the protocols allow for
                self._socket.sendto(data, self._peer)

    def close(self) -> None:
        self._socket.close()


class StreamChannel:
    """A serial port or a TCP connection, opened again whenever it breaks."""

    def __init__(self, url: str, baud: int = DEFAULT_BAUD) -> None:
        self._url = url
        self._baud = baud
        self._port: Any = None
        self._next_attempt = 0.0

    def read(self) -> bytes:
        try:
            return bytes(self._port.read(READ_SIZE)) if self._open() else b""
        except OSError:
            self.close()
            return b""

    def write(self, data: bytes, /) -> None:
        try:
            if self._open():
                self._port.write(data)
        except OSError:
            self.close()

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            with suppress(OSError):
                port.close()

    def _open(self) -> bool:
        if self._port is None and time.monotonic() >= self._next_attempt:
            from serial import serial_for_url

            self._next_attempt = time.monotonic() + REOPEN_INTERVAL
            self._port = serial_for_url(self._url, self._baud, timeout=0, write_timeout=WRITE_TIMEOUT)
        return self._port is not None


def open_channel(connection: str) -> UdpChannel | StreamChannel:
    """Opens a connection written in one of the FORMS."""
    if connection.startswith("/"):
        device, _, baud = connection.partition(",")
        if not baud or (baud.isdecimal() and int(baud) > 0):
            return StreamChannel(device, int(baud or DEFAULT_BAUD))
    scheme, _, address = connection.partition(":")
    host, _, port = address.rpartition(":")
    if scheme not in ("udpin", "udpout", "tcp") or not host or not port.isdecimal() or not 0 < int(port) < 65_536:
        raise InputError(f"connection {connection!r}: expected {FORMS}")
    if scheme == "tcp":
        return StreamChannel(f"socket://{host}:{port}")
    try:
        return UdpChannel((host, int(port)), listen=scheme == "udpin")
    except OSError as error:
        raise InputError(f"connection {connection!r}: {error.strerror}") from error
