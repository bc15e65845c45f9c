"""A simulated aircraft: MAVLink bytes in, MAVLink packets out, on a clock that the caller owns."""

import math
from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.air import Air, LocalWind
from uav_mission_planner.sim.airframes import TICK
from uav_mission_planner.sim.controller import Controller
from uav_mission_planner.sim.items import SET_ACTUATOR, SET_SERVO, SPRAYER, SUPPORTED, Autopilot, Item
from uav_mission_planner.sim.mission_store import FENCE, MISSION, MissionStore
from uav_mission_planner.sim.modes import Mode, custom_modes, px4_mode
from uav_mission_planner.sim.telemetry import Telemetry

COMPONENT = 1
TICKS_BETWEEN_WATCHES = 5
BOOT_TIME = 4.0


class _Outbox(list[bytes]):
    write = list.append


class SimulatedAircraft:
    """It starts parked and disarmed on the vehicle's runway, or else on the ground under its start."""

    def __init__(
        self,
        vehicle: Vehicle,
        origin: Origin,
        air: Air | None = None,
        autopilot: Autopilot = "px4",
        system_id: int = 1,
        seed: int = 0,
        signing_key: bytes | None = None,
    ) -> None:
        self.vehicle, self.autopilot = vehicle, autopilot
        self.texts: list[str] = []  # what it has said in STATUSTEXT
        self.reached: list[tuple[float, Item]] = []  # each waypoint, and when
        self._outbox = _Outbox()
        self._mav = mavlink.MAVLink(self._outbox, system_id, COMPONENT)
        self._mav.robust_parsing = True
        if signing_key is not None:
            self._mav.signing.secret_key, self._mav.signing.sign_outgoing = signing_key, True
        self.controller = Controller(vehicle, autopilot, self._reach, self._say)
        self.store = MissionStore(self._mav, autopilot, origin, self.controller.home.z, vehicle.item_limit, self._load)
        self.controller.navigator.items = self.store.items[MISSION]
        self._telemetry = Telemetry(self._mav, self.controller, vehicle, origin, autopilot)
        self._wind = LocalWind(air or Air(), seed * 256 + system_id)
        self._modes = {number: mode for mode, number in custom_modes(autopilot, vehicle.hovers).items()}
        self._track = array("d")
        self._began: float | None = None
        self._ticks = 0
        self._booted = 0  # the tick at which the autopilot came, or comes, to life

    @property
    def mode(self) -> Mode:
        return self.controller.mode

    @property
    def track(self) -> NDArray[np.float64]:
        """Rows of t, x, y, z and spraying: ten a second while it is in the air."""
        return np.array(self._track).reshape(-1, 5)

    @property
    def _now(self) -> float:
        return (self._began or 0.0) + self._ticks * TICK

    @property
    def is_alive(self) -> bool:
        """Neither crashed nor rebooting."""
        return self._ticks >= self._booted and not self.controller.crashed

    def receive(self, data: bytes) -> None:
        """Replies come out of the next `step`, which need not move the clock."""
        for message in (self._mav.parse_buffer(data) or ()) if self.is_alive else ():
            if getattr(message, "target_system", None) in (0, self._mav.srcSystem):
                self._handle(message)

    def step(self, now: float) -> list[bytes]:
        """Fly on until `now`, and return the packets sent since the last call."""
        if self._began is None:
            self._began = now
        while self._now <= now + 1e-9:
            self._tick()
            self._ticks += 1
        packets = self._outbox[:]
        self._outbox.clear()
        return packets

    def fail(self) -> None:
        """It falls out of the sky and is never heard again."""
        self.controller.crash()

    def take_over(self) -> None:
        """A pilot takes control, and circles."""
        self.controller.set_mode(Mode.PILOT)

    def hand_back(self) -> None:
        """The pilot selects mission mode."""
        self.controller.set_mode(Mode.MISSION)

    def reboot(self) -> None:
        """It is silent and unguided for some seconds, then holds. It keeps its lists; parked, ArduPilot rewinds."""
        controller = self.controller
        self._booted = self._ticks + round(BOOT_TIME / TICK)
        self.store.abandon()
        self._telemetry.restart()
        controller.arm(False)
        controller.set_mode(Mode.HOLD)
        controller.navigator.spraying = False
        controller.airframe.speed = controller.airframe.cruise_speed
        if self.autopilot == "ardupilot" and not controller.airframe.airborne:
            controller.navigator.jump(controller.first_seq)

    def _tick(self) -> None:
        controller, airframe, navigator = self.controller, self.controller.airframe, self.controller.navigator
        before = navigator.seq
        if controller.armed:
            airframe.wind = self._wind.sample(TICK)
        position, z = airframe.position, airframe.z
        controller.fly(self.is_alive)
        if airframe.airborne:
            self._track.extend((self._now, position.real, position.imag, z, navigator.spraying))
        if not self.is_alive:
            return
        if self._ticks % TICKS_BETWEEN_WATCHES == 0:
            controller.watch()
        if navigator.seq != before:
            self._telemetry.mission_current()
        self.store.step(self._now)
        self._telemetry.step((self._ticks - self._booted) * TICK)

    def _handle(self, message: Any) -> None:
        name = message.get_type()
        if name == "COMMAND_LONG":
            params = [getattr(message, f"param{index}") for index in range(1, 5)]
            result = self._command(message.command, params)
            self._mav.command_ack_send(
                message.command, result, 0, 0, message.get_srcSystem(), message.get_srcComponent()
            )
        elif name == "SET_MODE":
            self._set_mode(message.custom_mode)
        elif name == "MISSION_SET_CURRENT":
            self._set_current(message.seq)
        else:
            self.store.handle(message, self._now)

    def _command(self, command: int, params: list[float]) -> int:
        first, second, third = (int(value) if math.isfinite(value) else 0 for value in params[:3])
        px4 = self.autopilot == "px4"
        if command == mavlink.MAV_CMD_COMPONENT_ARM_DISARM:
            done = self.controller.arm(first == 1)
        elif command == mavlink.MAV_CMD_DO_SET_MODE:
            done = self._set_mode(px4_mode(second, third) if px4 else second)
        elif command == mavlink.MAV_CMD_MISSION_START:
            done = self.controller.set_mode(Mode.MISSION) and (not px4 or self.controller.arm(True))
        elif command == mavlink.MAV_CMD_NAV_RETURN_TO_LAUNCH:
            done = self.controller.set_mode(Mode.RETURN)
        elif command == mavlink.MAV_CMD_DO_SET_MISSION_CURRENT and not px4:
            done = self._set_current(first)
        elif command == mavlink.MAV_CMD_SET_MESSAGE_INTERVAL:
            done = self._telemetry.set_interval(first, second)
        elif command == mavlink.MAV_CMD_REQUEST_MESSAGE:
            done = self._telemetry.send(first)
        elif command in (SET_ACTUATOR, SET_SERVO, SPRAYER) and command in SUPPORTED[self.autopilot]:
            self.controller.navigator.obey(command, params)
            done = True
        else:
            return int(mavlink.MAV_RESULT_UNSUPPORTED)
        return int(mavlink.MAV_RESULT_ACCEPTED if done else mavlink.MAV_RESULT_DENIED)

    def _set_mode(self, custom_mode: int) -> bool:
        return custom_mode in self._modes and self.controller.set_mode(self._modes[custom_mode])

    def _set_current(self, seq: int) -> bool:
        if not 0 <= seq < len(self.store.items[MISSION]) or (self.autopilot == "px4" and self.store.busy):
            return False
        self.controller.navigator.jump(max(seq, self.controller.first_seq))
        self._telemetry.mission_current()
        return True

    def _load(self, kind: int, current: int | None) -> None:
        before = self.controller.navigator.seq
        if kind == FENCE:
            self.controller.load_fence(self.store.items[FENCE])
        elif kind == MISSION:
            self.controller.load_mission(current)
        if self.controller.navigator.seq != before:
            self._telemetry.mission_current()

    def _reach(self, seq: int, item: Item) -> None:
        self.reached.append((self._now, item))
        self._mav.mission_item_reached_send(seq)

    def _say(self, text: str) -> None:
        self.texts.append(text)
        self._mav.statustext_send(mavlink.MAV_SEVERITY_WARNING, text.encode())
