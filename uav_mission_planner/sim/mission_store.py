"""The autopilot's end of the MAVLink mission protocol."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.sim.items import ABOVE_SEA, FENCE_COMMANDS, NO_POSITION, Autopilot, Item, refusal

MISSION, FENCE, RALLY = range(3)
FENCE_LIMIT = 64
RETRY_TIME = 0.25
GIVE_UP_TIME = 5.0


@dataclass
class _Upload:
    kind: int
    count: int
    partner: tuple[int, int]
    heard: float
    asked: float = 0.0
    received: list[Any] = field(default_factory=list)


class MissionStore:
    """PX4 swaps a finished upload in whole. ArduPilot overwrites its list item by item, so a failure leaves a mixture.

    `on_change` is told the kind of list that changed and the item flagged as current, if any.
    """

    def __init__(
        self,
        mav: Any,
        autopilot: Autopilot,
        origin: Origin,
        ground: float,
        item_limit: int,
        on_change: Callable[[int, int | None], None],
    ) -> None:
        self.items: dict[int, list[Item]] = {MISSION: [], FENCE: [], RALLY: []}
        self.uploads = 0  # finished uploads of a mission
        self._messages: dict[int, list[Any]] = {MISSION: [], FENCE: [], RALLY: []}
        self._checksums = dict.fromkeys(self.items, 0)
        self._limits = {MISSION: item_limit, FENCE: FENCE_LIMIT, RALLY: 0}
        self._mav, self._autopilot, self._origin, self._ground = mav, autopilot, origin, ground
        self._px4 = autopilot == "px4"
        self._on_change = on_change
        self._upload: _Upload | None = None
        self._last_count = 0

    @property
    def busy(self) -> bool:
        return self._upload is not None

    def abandon(self) -> None:
        self._upload, self._last_count = None, 0

    def step(self, now: float) -> None:
        if self._upload is None:
            return
        if now - self._upload.heard > GIVE_UP_TIME:
            self.abandon()
        elif now - self._upload.asked >= RETRY_TIME:
            self._ask(self._upload, now)

    def handle(self, message: Any, now: float) -> None:
        name, kind = message.get_type(), getattr(message, "mission_type", None)
        partner = (message.get_srcSystem(), message.get_srcComponent())
        if kind not in self.items:
            return
        if name == "MISSION_COUNT":
            self._begin(_Upload(kind, message.count, partner, now), now)
        elif name == "MISSION_CLEAR_ALL":
            self._begin(_Upload(kind, 0, partner, now), now)
        elif name == "MISSION_ITEM_INT":
            self._take(message, partner, now)
        elif name == "MISSION_REQUEST_LIST" and not self.busy:
            self._mav.mission_count_send(*partner, len(self.items[kind]), kind)
        elif name in ("MISSION_REQUEST_INT", "MISSION_REQUEST") and not self.busy:
            self._read_back(kind, message.seq, partner)
        elif name == "MISSION_ACK" and message.type == mavlink.MAV_MISSION_OPERATION_CANCELLED and self._px4:
            self.abandon()

    def _begin(self, upload: _Upload, now: float) -> None:
        if self._px4 and self._upload is not None:
            self._upload.heard = now
            if self._upload.received or upload.partner != self._upload.partner:
                self._acknowledge(upload.partner, self._upload.kind, mavlink.MAV_MISSION_ERROR)
            else:
                self._ask(self._upload, now)  # PX4 takes it for a repeat, and keeps the first count
        elif upload.count > self._limits[upload.kind]:
            self._acknowledge(upload.partner, upload.kind, mavlink.MAV_MISSION_NO_SPACE)
        elif upload.count == 0:
            self._finish(upload)
        else:
            if not self._px4 and upload.kind == MISSION:
                del self.items[MISSION][upload.count :], self._messages[MISSION][upload.count :]
            self._upload = upload
            self._ask(upload, now)

    def _take(self, message: Any, partner: tuple[int, int], now: float) -> None:
        upload = self._upload
        if upload is None or upload.kind != message.mission_type:
            repeat = self._px4 and upload is None and message.seq + 1 == self._last_count
            self._acknowledge(partner, message.mission_type, 0 if repeat else mavlink.MAV_MISSION_ERROR)
            return
        upload.heard = now
        if message.seq != len(upload.received):
            if not self._px4:
                self._acknowledge(partner, upload.kind, mavlink.MAV_MISSION_INVALID_SEQUENCE)
            return
        result = refusal(self._autopilot, message.command, message.frame, _params(message))
        if not result and (message.command in FENCE_COMMANDS) != (upload.kind == FENCE):
            result = mavlink.MAV_MISSION_ERROR
        if result:
            self.abandon()
            self._acknowledge(partner, upload.kind, result)
            return
        upload.received.append(message)
        if not self._px4 and upload.kind == MISSION:
            self._messages[MISSION][message.seq : message.seq + 1] = [message]
            self.items[MISSION][message.seq : message.seq + 1] = [self._decode(message)]
        if len(upload.received) == upload.count:
            self._finish(upload)
        else:
            self._ask(upload, now)

    def _finish(self, upload: _Upload) -> None:
        kind = upload.kind
        content = [(each.command, each.frame, _params(each), each.x, each.y, each.z) for each in upload.received]
        checksum = zlib.crc32(repr(content).encode()) if content else 0
        self._upload, self._last_count = None, upload.count
        self.uploads += kind == MISSION
        if checksum != self._checksums[kind] or not self._px4:  # PX4 ignores a list that it already has, index and all
            self._checksums[kind], self._messages[kind] = checksum, upload.received
            self.items[kind][:] = map(self._decode, upload.received)
            flagged = [each.seq for each in upload.received if each.current]
            self._on_change(kind, flagged[-1] if flagged else None)
        self._acknowledge(upload.partner, kind, mavlink.MAV_MISSION_ACCEPTED)

    def _decode(self, message: Any) -> Item:
        if message.frame == NO_POSITION:
            return Item(message.command, _params(message), 0j, 0.0)
        x, y = self._origin.to_local(message.x * 1e-7, message.y * 1e-7)
        z = message.z + (-self._origin.alt if message.frame in ABOVE_SEA else self._ground)
        return Item(message.command, _params(message), complex(x, y), z)

    def _read_back(self, kind: int, seq: int, partner: tuple[int, int]) -> None:
        if seq >= len(self._messages[kind]):
            self._acknowledge(partner, kind, mavlink.MAV_MISSION_INVALID_SEQUENCE)
            return
        item = self._messages[kind][seq]
        self._mav.mission_item_int_send(
            *partner, seq, item.frame, item.command, 0, item.autocontinue, *_params(item), item.x, item.y, item.z, kind
        )

    def _ask(self, upload: _Upload, now: float) -> None:
        upload.asked = now
        ask = self._mav.mission_request_int_send if self._px4 else self._mav.mission_request_send
        ask(*upload.partner, len(upload.received), upload.kind)

    def _acknowledge(self, partner: tuple[int, int], kind: int, result: int) -> None:
        self._mav.mission_ack_send(*partner, result, kind)


def _params(message: Any) -> tuple[float, float, float, float]:
    return message.param1, message.param2, message.param3, message.param4
