"""The messages that a simulated autopilot streams."""

import math
from collections.abc import Callable
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Wind, to_compass
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.controller import Controller
from uav_mission_planner.sim.items import Autopilot
from uav_mission_planner.sim.modes import Mode, custom_modes

UNKNOWN = 65535
WIND_VARIANCE = 0.25
WIND_LAG = 5.0  # s


class Telemetry:
    def __init__(self, mav: Any, controller: Controller, vehicle: Vehicle, origin: Origin, autopilot: Autopilot):
        self._mav, self._controller, self._vehicle, self._origin = mav, controller, vehicle, origin
        self._px4 = autopilot == "px4"
        self._modes = custom_modes(autopilot, vehicle.hovers)
        self._streams: dict[int, tuple[Callable[[], None], float]] = {
            mavlink.MAVLINK_MSG_ID_HEARTBEAT: (self.heartbeat, 1.0),
            mavlink.MAVLINK_MSG_ID_HOME_POSITION: (self._home, 5.0),
            mavlink.MAVLINK_MSG_ID_EXTENDED_SYS_STATE: (self._landed_state, 1.0),
            mavlink.MAVLINK_MSG_ID_SYS_STATUS: (self._battery, 1.0),
            mavlink.MAVLINK_MSG_ID_GLOBAL_POSITION_INT: (self._position, 0.2),
            mavlink.MAVLINK_MSG_ID_MISSION_CURRENT: (self.mission_current, 1.0),
            mavlink.MAVLINK_MSG_ID_WIND_COV if self._px4 else mavlink.MAVLINK_MSG_ID_WIND: (self._wind, 1.0),
        }
        self.restart()

    def restart(self) -> None:
        self._uptime = 0.0
        self._wind_estimate = (0j, -math.inf)  # and when it was made
        self._intervals = {message_id: interval for message_id, (_, interval) in self._streams.items()}
        self._due = dict.fromkeys(self._streams, 0.0)

    def set_interval(self, message_id: int, microseconds: float) -> bool:
        """0 restores the default and a negative value stops the stream. Return whether there is such a stream."""
        if message_id not in self._streams:
            return False
        asked = math.inf if microseconds < 0 else microseconds * 1e-6
        self._intervals[message_id] = asked or self._streams[message_id][1]
        self._due[message_id] = self._uptime if microseconds >= 0 else math.inf
        return True

    def send(self, message_id: int) -> bool:
        if message_id in self._streams:
            self._streams[message_id][0]()
        return message_id in self._streams

    def step(self, uptime: float) -> None:
        self._uptime = uptime
        for message_id, due in self._due.items():
            if uptime >= due:
                self._due[message_id] = uptime + self._intervals[message_id] - 1e-6
                self._streams[message_id][0]()

    def heartbeat(self) -> None:
        controller = self._controller
        self._mav.heartbeat_send(
            mavlink.MAV_TYPE_QUADROTOR if self._vehicle.hovers else mavlink.MAV_TYPE_FIXED_WING,
            mavlink.MAV_AUTOPILOT_PX4 if self._px4 else mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA,
            mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED | (mavlink.MAV_MODE_FLAG_SAFETY_ARMED * controller.armed),
            self._modes[controller.mode],
            mavlink.MAV_STATE_ACTIVE if controller.armed else mavlink.MAV_STATE_STANDBY,
        )

    def mission_current(self) -> None:
        controller, navigator = self._controller, self._controller.navigator
        active = controller.mode is Mode.MISSION
        if controller.objection is not None:
            state = mavlink.MISSION_STATE_NO_MISSION
        elif navigator.finished:
            state = mavlink.MISSION_STATE_COMPLETE
        elif active:
            state = mavlink.MISSION_STATE_ACTIVE
        else:
            begun = navigator.seq > controller.first_seq
            state = mavlink.MISSION_STATE_PAUSED if begun else mavlink.MISSION_STATE_NOT_STARTED
        total = len(navigator.items) - controller.first_seq
        self._mav.mission_current_send(navigator.seq, total if total > 0 else UNKNOWN, state, 1 if active else 2)

    def _position(self) -> None:
        airframe = self._controller.airframe
        self._mav.global_position_int_send(
            round(self._uptime * 1000) % 2**32,
            *self._geodetic(airframe.position, airframe.z),
            round((airframe.z - airframe.ground) * 1000),
            *(_centimetres(speed) for speed in (airframe.velocity.imag, airframe.velocity.real, -airframe.climb)),
            int(to_compass(airframe.heading) * 100) % 36000,
        )

    def _home(self) -> None:
        home = self._controller.home
        self._mav.home_position_send(*self._geodetic(complex(home.x, home.y), home.z), 0, 0, 0, (1, 0, 0, 0), 0, 0, 0)

    def _landed_state(self) -> None:
        airborne = self._controller.airframe.airborne
        state = mavlink.MAV_LANDED_STATE_IN_AIR if airborne else mavlink.MAV_LANDED_STATE_ON_GROUND
        self._mav.extended_sys_state_send(mavlink.MAV_VTOL_STATE_UNDEFINED, state)

    def _battery(self) -> None:
        endurance = self._vehicle.endurance
        percent = 100 if math.isinf(endurance) else min(100, round(100 * self._controller.battery / endurance))
        self._mav.sys_status_send(0, 0, 0, 0, UNKNOWN, -1, percent, 0, 0, 0, 0, 0, 0)

    def _wind(self) -> None:
        """Autopilots estimate the wind only in flight, and with a lag."""
        airframe = self._controller.airframe
        if not airframe.airborne:
            return
        estimate, estimated_at = self._wind_estimate
        estimate += (airframe.wind - estimate) * -math.expm1((estimated_at - self._uptime) / WIND_LAG)
        self._wind_estimate = (estimate, self._uptime)
        wind = Wind(estimate.real, estimate.imag)
        if self._px4:
            self._mav.wind_cov_send(
                round(self._uptime * 1e6), wind.north, wind.east, 0, WIND_VARIANCE, 0, airframe.z, 0, 0
            )
        else:
            self._mav.wind_send(math.remainder(wind.from_deg, 360), wind.speed, 0)

    def _geodetic(self, position: complex, z: float) -> tuple[int, int, int]:
        lat, lon = self._origin.to_geodetic(position.real, position.imag)
        return round(lat * 1e7), round(lon * 1e7), round((z + self._origin.alt) * 1000)


def _centimetres(speed: float) -> int:
    return max(-32767, min(32767, round(speed * 100)))
