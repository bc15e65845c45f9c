"""The sending side of the MAVLink mission protocol, with no clock of its own."""

import math
from collections.abc import Sequence

from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.autopilot.items import Item
from uav_mission_planner.autopilot.link import Messenger

COUNT_RETRY = 0.75
ITEM_RETRY = 0.25  # until a round trip has been timed
QUICKEST_RETRY = 0.05
ROUND_TRIPS_TO_RETRY = 2.0
TIMEOUT = 6.0  # without progress; PX4 has given up by then
ERROR_TIMEOUT = 2.0  # the same, while it answers with errors
MOST_FRESH_STARTS = 2
DEGREES_SCALE = 10_000_000

# Autopilots answer a repeated or late packet with these, and carry on with the transfer.
PASSING_ERRORS = (mavlink.MAV_MISSION_ERROR, mavlink.MAV_MISSION_INVALID_SEQUENCE)
REQUESTS = ("MISSION_REQUEST_INT", "MISSION_REQUEST")

Address = tuple[int, int]  # system and component


def cancellation(target: Address, kind: int) -> Message:
    return mavlink.MAVLink_mission_ack_message(*target, mavlink.MAV_MISSION_OPERATION_CANCELLED, kind)


class Upload:
    """One transfer of a mission or a fence. Give it each message and call `step`, until `accepted` or `error`."""

    def __init__(
        self,
        link: Messenger,
        target: Address,
        items: Sequence[Item],
        now: float,
        kind: int = mavlink.MAV_MISSION_TYPE_MISSION,
        current: int = 0,
    ) -> None:
        self.kind = kind
        self.accepted = False
        self.error = ""
        self.refused = False  # the autopilot said why, so the same items would fail again
        self._link = link
        self._target = target
        self._items = items
        self._current = current
        self._sent = 0  # how many items have been asked for
        self._offered = 0  # and how many have gone out
        self._fresh_starts = 0
        self._progress_time = now
        self._round_trip = math.inf  # the shortest so far
        self._send_latest(now)

    @property
    def finished(self) -> bool:
        return self.accepted or bool(self.error)

    @property
    def all_sent(self) -> bool:
        return self._sent == len(self._items)

    @property
    def is_half_done(self) -> bool:
        return 2 * self._sent >= len(self._items)

    @property
    def written(self) -> tuple[int, int]:
        """How many items the autopilot surely has, and how many it may have."""
        return max(self._sent - 1, 0), self._offered

    def shows_end(self, message: Message) -> bool:
        """If its acceptance is lost, ArduPilot answers the repeated last item with an error: it expects no more."""
        is_answer = message.get_type() == "MISSION_ACK" and message.mission_type == self.kind and self.all_sent
        return is_answer and message.type in (mavlink.MAV_MISSION_ACCEPTED, mavlink.MAV_MISSION_ERROR)

    def completes(self, message: Message) -> bool:
        """Whether answering this message would hand over the last item, after which there is no going back."""
        return self._is_request(message) and self._sent <= message.seq == len(self._items) - 1 <= self._offered

    def handle(self, message: Message, now: float) -> None:
        if self.finished:
            return
        if self._is_request(message):
            self._answer(message.seq, now)
        elif message.get_type() == "MISSION_ACK" and message.mission_type == self.kind:
            if message.type == mavlink.MAV_MISSION_ACCEPTED:
                self.accepted = self.all_sent
            elif message.type in PASSING_ERRORS:
                if self._sent == 1 and not self.all_sent and abs(now - self._progress_time) > COUNT_RETRY:
                    self._begin_again(now)
                elif self._sent and abs(now - self._progress_time) > ERROR_TIMEOUT:
                    self.cancel(f"the autopilot gave up after {self._sent} of {len(self._items)} items")
            elif message.type != mavlink.MAV_MISSION_OPERATION_CANCELLED:
                result = mavlink.enums["MAV_MISSION_RESULT"].get(message.type)
                self.refused = True
                self.error = f"the autopilot refused it: {result.name if result else message.type}"

    def step(self, now: float) -> None:
        if self.finished:
            return
        if abs(now - self._progress_time) > TIMEOUT:
            self.cancel(f"the autopilot stopped answering after {self._sent} of {len(self._items)} items")
        elif abs(now - self._send_time) >= self._patience:
            self._send_latest(now)
            # It may be the request for the next item that was lost. The last is only ever sent on request.
            if 0 < self._sent < len(self._items) - 1:
                self._link.send(self._item_message(self._sent))
                self._offered = self._sent + 1

    def cancel(self, reason: str) -> None:
        self.error = reason
        self._link.send(cancellation(self._target, self.kind))

    @property
    def _patience(self) -> float:
        if math.isinf(self._round_trip):
            return ITEM_RETRY if self._sent else COUNT_RETRY
        return min(max(ROUND_TRIPS_TO_RETRY * self._round_trip, QUICKEST_RETRY), COUNT_RETRY)

    def _begin_again(self, now: float) -> None:
        """The cancellation of the transfer before has come late, and ended this one."""
        self._fresh_starts += 1
        if self._fresh_starts > MOST_FRESH_STARTS:
            self.cancel("the autopilot does not take the first item")
        else:
            self._sent = self._offered = 0
            self._send_latest(now)

    def _is_request(self, message: Message) -> bool:
        return message.get_type() in REQUESTS and message.mission_type == self.kind

    def _answer(self, seq: int, now: float) -> None:
        if seq < self._sent:
            self._link.send(self._item_message(seq))
        elif seq <= self._offered and seq < len(self._items):
            if 0 < self._sent == self._offered:
                self._round_trip = min(self._round_trip, abs(now - self._progress_time))
            self._sent = self._offered = seq + 1
            self._progress_time = now
            self._send_latest(now)
        elif not self._sent:
            # It is still in an earlier transfer. Serving that would splice two missions together.
            self._link.send(cancellation(self._target, self.kind))

    def _send_latest(self, now: float) -> None:
        self._send_time = now
        if self._sent:
            self._link.send(self._item_message(self._sent - 1))
        else:
            self._link.send(mavlink.MAVLink_mission_count_message(*self._target, len(self._items), self.kind))

    def _item_message(self, seq: int) -> Message:
        item = self._items[seq]
        is_current = self.kind == mavlink.MAV_MISSION_TYPE_MISSION and seq == self._current
        position = (round(item.lat * DEGREES_SCALE), round(item.lon * DEGREES_SCALE), item.alt)
        return mavlink.MAVLink_mission_item_int_message(
            *self._target, seq, item.frame, item.command, is_current, 1, *item.params, *position, self.kind
        )
