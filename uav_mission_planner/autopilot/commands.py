"""What the bridge tells an autopilot besides its mission. Each is repeated, at a pace, while it is asked for."""

import math

from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.autopilot.encoding import sprayer_item
from uav_mission_planner.autopilot.items import Airframe
from uav_mission_planner.autopilot.link import Messenger
from uav_mission_planner.autopilot.telemetry import PX4_AUTO, PX4_MISSION, Telemetry
from uav_mission_planner.autopilot.upload import ITEM_RETRY, Address, cancellation

HEARTBEAT_INTERVAL = 1.0
LAUNCH_INTERVAL = 0.5
STREAM_SILENCE = 3.0  # s after which a stream is asked for again
STREAM_INTERVALS = {"GLOBAL_POSITION_INT": 0.2, "MISSION_CURRENT": 1.0, "EXTENDED_SYS_STATE": 1.0, "SYS_STATUS": 1.0}
WIND_STREAMS = {"px4": "WIND_COV", "ardupilot": "WIND"}
SPRAYER_TRIES = 40
SPRAYER_RACE = 3.0  # s


class Commands:
    def __init__(self, link: Messenger, telemetry: Telemetry) -> None:
        self._link = link
        self._telemetry = telemetry
        self._sent: dict[str, float] = {}
        self._sprayer_tries = 0
        self._sprayer_command = 0
        self._sprayer_on = False

    def keep_in_touch(self, now: float) -> None:
        """The heartbeat is no ground station's, so that it does not hold off the failsafe for losing one."""
        if self._due("heartbeat", HEARTBEAT_INTERVAL, now):
            kind, state = mavlink.MAV_TYPE_ONBOARD_CONTROLLER, mavlink.MAV_STATE_ACTIVE
            self._link.send(mavlink.MAVLink_heartbeat_message(kind, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, state, 3))
        airframe = self._telemetry.airframe
        first_time = "streams" not in self._sent
        if airframe and self._due("streams", STREAM_SILENCE, now):
            for name, interval in {**STREAM_INTERVALS, WIND_STREAMS[airframe.autopilot]: 1.0}.items():
                if first_time or abs(now - self._telemetry.heard.get(name, -math.inf)) > STREAM_SILENCE:
                    message_id = getattr(mavlink, f"MAVLINK_MSG_ID_{name}")
                    self._command(mavlink.MAV_CMD_SET_MESSAGE_INTERVAL, message_id, interval * 1e6)

    def launch(self, airframe: Airframe, now: float) -> None:
        """The next step towards being armed in mission mode. ArduCopter only arms outside that mode."""
        if not self._due("launch", LAUNCH_INTERVAL, now):
            return
        if airframe.autopilot == "px4" and not self._telemetry.in_mission_mode:
            self._command(mavlink.MAV_CMD_DO_SET_MODE, mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, PX4_AUTO, PX4_MISSION)
        elif not self._telemetry.armed:
            self._command(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1)
        elif airframe.autopilot == "ardupilot":
            self._command(mavlink.MAV_CMD_MISSION_START)

    def set_current(self, airframe: Airframe, seq: int, now: float) -> None:
        """PX4 acts only on the message. ArduPilot gets the command that supersedes it too, which it acknowledges."""
        if self._due("current", ITEM_RETRY, now):
            self._link.send(mavlink.MAVLink_mission_set_current_message(*self._address, seq))
            if airframe.autopilot == "ardupilot":
                self._command(mavlink.MAV_CMD_DO_SET_MISSION_CURRENT, seq)

    def end_stray_transfer(self, request: Message) -> None:
        """A late copy of MISSION_COUNT starts one, and PX4 takes nothing else while it lasts."""
        self._link.send(cancellation(self._address, request.mission_type))

    def resend_sprayer(self) -> None:
        """From now, `set_sprayer` acts until the autopilot acknowledges it."""
        self._sprayer_tries = SPRAYER_TRIES

    def set_sprayer(self, airframe: Airframe, on: bool, now: float) -> None:
        """Our last command may have arrived just after a switch in the mission, and undone it."""
        if on != self._sprayer_on and abs(now - self._sent.get("sprayer", -math.inf)) < SPRAYER_RACE:
            self.resend_sprayer()
        if self._sprayer_tries and self._due("sprayer", ITEM_RETRY, now):
            self._sprayer_tries, self._sprayer_on = self._sprayer_tries - 1, on
            item = sprayer_item(airframe, on)
            self._sprayer_command = item.command
            self._command(item.command, *item.params, *(item.params[-1],) * 2)

    def hear_acknowledgement(self, message: Message) -> None:
        if message.command == self._sprayer_command and self._sprayer_tries < SPRAYER_TRIES:
            self._sprayer_tries = 0

    @property
    def _address(self) -> Address:
        return self._telemetry.address or (0, 0)

    def _command(self, command: int, *params: float) -> None:
        padded = (*params, *(0.0,) * (7 - len(params)))
        self._link.send(mavlink.MAVLink_command_long_message(*self._address, command, 0, *padded))

    def _due(self, name: str, interval: float, now: float) -> bool:
        due = abs(now - self._sent.get(name, -math.inf)) >= interval
        if due:
            self._sent[name] = now
        return due
