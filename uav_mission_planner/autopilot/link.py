"""MAVLink messages over a channel, signed if there is a key."""

import hashlib
import time
from pathlib import Path
from typing import Protocol

from uav_mission_planner.autopilot.channel import Channel
from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.errors import InputError

MAX_READS = 500  # in one call, so that a flood cannot starve the caller
KEY_BYTES = 32
MAX_KEY_FILE_BYTES = 4096
SIGNING_EPOCH = 1_420_070_400  # 2015-01-01
SIGNING_TICKS_PER_SECOND = 100_000


class Messenger(Protocol):
    def send(self, message: Message) -> None: ...

    def receive(self) -> list[Message]: ...


class _Codec(mavlink.MAVLink):
    def check_signature(self, packet: bytearray, system: int, component: int) -> bool:
        # pymavlink keeps the timestamp of a badly signed packet, and then refuses good ones as old.
        timestamps = dict(self.signing.stream_timestamps)
        genuine = bool(super().check_signature(packet, system, component))
        if not genuine:
            self.signing.stream_timestamps = timestamps
        return genuine


class Link:
    """With a key, everything sent is signed, and whatever arrives unsigned, badly signed or replayed is dropped."""

    def __init__(
        self, channel: Channel, system: int = 245, component: int = 190, signing_key: bytes | None = None
    ) -> None:
        self.bad_signatures = 0
        self._channel = channel
        self._address = (system, component)
        self._codec = _Codec(channel, system, component)
        self._codec.robust_parsing = True
        self._codec.signing.secret_key = signing_key
        self._codec.signing.sign_outgoing = signing_key is not None

    def send(self, message: Message) -> None:
        signing = self._codec.signing
        if signing.sign_outgoing:
            signing.timestamp = max(signing.timestamp, int((time.time() - SIGNING_EPOCH) * SIGNING_TICKS_PER_SECOND))
        self._codec.send(message)

    def receive(self) -> list[Message]:
        """The messages that have arrived for this end, or for all."""
        messages: list[Message] = []
        for _ in range(MAX_READS):
            data = self._channel.read()
            if not data:
                break
            parsed = self._codec.parse_buffer(data) or ()
            self.bad_signatures += sum(getattr(message, "reason", "") == "Invalid signature" for message in parsed)
            messages += filter(self._is_for_us, parsed)
        return messages

    def _is_for_us(self, message: Message) -> bool:
        system, component = self._address
        return (
            message.get_msgId() >= 0
            and getattr(message, "target_system", 0) in (0, system)
            and getattr(message, "target_component", 0) in (0, component)
        )


def read_signing_key(path: Path) -> bytes:
    """The file holds 64 hexadecimal digits, or else a passphrase whose SHA-256 is the key."""
    try:
        with path.open("rb") as file:
            secret = file.read(MAX_KEY_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"signing key {path}: {error.strerror}") from error
    if len(secret) > MAX_KEY_FILE_BYTES or not secret.strip():
        raise InputError(f"signing key {path}: expected 64 hexadecimal digits or a passphrase")
    secret = secret.strip()
    if len(secret) == 2 * KEY_BYTES and not secret.strip(b"0123456789abcdefABCDEF"):
        return bytes.fromhex(secret.decode())
    return hashlib.sha256(secret).digest()
