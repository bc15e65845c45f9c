"""Arms an aircraft and starts its mission, once for each sortie, and only on the ground."""

import math

from uav_mission_planner.autopilot.commands import Commands
from uav_mission_planner.autopilot.journal import Record
from uav_mission_planner.autopilot.telemetry import Telemetry

SETTLING_TIME = 1.0  # s after a command by which a heartbeat shows its effect
RESTART_TIME = 60.0  # s within which an aircraft that a restarted bridge finds armed is taken to be its own work


class Launcher:
    def __init__(self, commands: Commands, telemetry: Telemetry) -> None:
        self.launched = False
        self._commands = commands
        self._telemetry = telemetry
        self._asked = -math.inf

    @property
    def is_awaiting_effect(self) -> bool:
        return self._telemetry.heard["HEARTBEAT"] - self._asked < SETTLING_TIME and not self.launched

    def reset(self) -> None:
        self.launched, self._asked = False, -math.inf

    def watch(self) -> None:
        """From the moment it is armed in mission mode, by anyone, every change of mode is someone's decision."""
        self.launched = self.launched or (self._telemetry.armed and self._telemetry.in_mission_mode)

    def launch(self, now: float, record: Record) -> None:
        telemetry = self._telemetry
        was_begun = record.launch_began is not None and abs(now - record.launch_began) < RESTART_TIME
        armed_by_another = telemetry.armed and self._asked == -math.inf and not was_begun
        if telemetry.airframe and not (self.launched or telemetry.airborne or armed_by_another):
            self._commands.launch(telemetry.airframe, now)
            self._asked, record.launch_began = now, record.launch_began if was_begun else now
