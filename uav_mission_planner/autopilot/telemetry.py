"""What an autopilot has said about itself."""

import math
from typing import NamedTuple

from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.autopilot.items import Airframe, Autopilot
from uav_mission_planner.autopilot.upload import DEGREES_SCALE, Address
from uav_mission_planner.model.geometry import MAX_SPEED, Wind

AUTOPILOTS: dict[int, Autopilot] = {mavlink.MAV_AUTOPILOT_PX4: "px4", mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA: "ardupilot"}
MULTICOPTERS = (
    mavlink.MAV_TYPE_QUADROTOR,
    mavlink.MAV_TYPE_COAXIAL,
    mavlink.MAV_TYPE_HELICOPTER,
    mavlink.MAV_TYPE_HEXAROTOR,
    mavlink.MAV_TYPE_OCTOROTOR,
    mavlink.MAV_TYPE_TRICOPTER,
    mavlink.MAV_TYPE_DODECAROTOR,
    mavlink.MAV_TYPE_DECAROTOR,
)
PX4_AUTO, PX4_MISSION = 4, 4
ARDUCOPTER_AUTO, ARDUPLANE_AUTO = 3, 10
SILENCE = 3.0  # s without a position
STALE = 6.0  # s without one of the messages that come once a second
SLOW_STATE = ("HEARTBEAT", "MISSION_CURRENT", "EXTENDED_SYS_STATE")
NO_ITEMS = 65_535
REBOOT_EVIDENCE = 2.0  # s for which only older positions arrive; a late packet is followed by newer ones
SLOWEST_COURSE = 1.0  # m/s below which the course is noise
AIRBORNE_HEIGHT = 2.0  # m, for an autopilot that does not say whether it has landed


class Position(NamedTuple):
    lat: float
    lon: float
    height: float  # above home
    course: float | None
    speed: float  # over the ground
    uptime: float  # the autopilot's own clock, which keeps pace with the flight even in a simulation
    heard: float


class MissionReport(NamedTuple):
    seq: int
    items: int | None  # how many, with ArduPilot's home row; None if it does not say
    valid: bool
    complete: bool
    heard: float


class WindEstimate(NamedTuple):
    wind: Wind
    variance: float  # 0 is unknown
    heard: float


def mission_mode(airframe: Airframe) -> int:
    """HEARTBEAT.custom_mode while it flies its mission."""
    if airframe.autopilot == "px4":
        return PX4_AUTO << 16 | PX4_MISSION << 24
    return ARDUCOPTER_AUTO if airframe.multicopter else ARDUPLANE_AUTO


class Telemetry:
    """Listens to one autopilot: the given system, or with 0 the first that is heard."""

    def __init__(self, system: int = 0) -> None:
        self.address: Address | None = None
        self.airframe: Airframe | None = None
        self.unsupported = ""
        self.armed = False
        self.in_mission_mode = False
        self.is_overridden = False  # by a heartbeat in flight: one from before the launch says nothing
        self.position: Position | None = None
        self.mission: MissionReport | None = None
        self.battery: float | None = None  # the share that is left
        self.wind: WindEstimate | None = None
        self.reboots = 0
        self.heard: dict[str, float] = {}  # when each type of message last came
        self._system = system
        self._landed: bool | None = None

    @property
    def airborne(self) -> bool:
        if self._landed is not None:
            return not self._landed
        return self.armed and self.position is not None and self.position.height > AIRBORNE_HEIGHT

    def is_fresh(self, now: float) -> bool:
        """After a silence, nothing is concluded until every part of its state has been heard again."""
        if self.position is None or abs(now - self.position.heard) >= SILENCE:
            return False
        return all(abs(now - self.heard.get(name, now)) < STALE for name in SLOW_STATE)

    def hear(self, message: Message, now: float) -> bool:
        """Returns whether it came from this autopilot."""
        name, source = message.get_type(), (message.get_srcSystem(), message.get_srcComponent())
        if self.address is None and name == "HEARTBEAT" and self._system in (0, source[0]):
            self._meet(message, source)
        if source != self.address or self.airframe is None:
            return False
        self.heard[name] = now
        if name == "HEARTBEAT":
            self.armed = bool(message.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)
            self.in_mission_mode = message.custom_mode == mission_mode(self.airframe)
            self.is_overridden = self.airborne and not self.in_mission_mode
        elif name == "GLOBAL_POSITION_INT":
            self._hear_position(message, now)
        elif name == "MISSION_CURRENT":
            self.mission = _mission_report(message, self.airframe, now)
        elif name == "EXTENDED_SYS_STATE" and message.landed_state != mavlink.MAV_LANDED_STATE_UNDEFINED:
            self._landed = message.landed_state == mavlink.MAV_LANDED_STATE_ON_GROUND
        elif name == "SYS_STATUS":
            self.battery = message.battery_remaining / 100 if 0 <= message.battery_remaining <= 100 else None
        elif name in ("WIND_COV", "WIND") and self.airborne:  # on the ground it is only a first guess
            self.wind = _wind_estimate(message, now) or self.wind
        return True

    def _meet(self, heartbeat: Message, source: Address) -> None:
        if heartbeat.autopilot == mavlink.MAV_AUTOPILOT_INVALID:  # a ground station, camera or radio
            return
        if heartbeat.autopilot in AUTOPILOTS and heartbeat.type in (mavlink.MAV_TYPE_FIXED_WING, *MULTICOPTERS):
            self.address, self.unsupported = source, ""
            self.airframe = Airframe(AUTOPILOTS[heartbeat.autopilot], heartbeat.type in MULTICOPTERS)
        else:
            self.unsupported = (
                f"system {source[0]} has MAV_AUTOPILOT {heartbeat.autopilot} and MAV_TYPE {heartbeat.type}: "
                "only fixed wings and multicopters on PX4 or ArduPilot are supported"
            )

    def _hear_position(self, message: Message, now: float) -> None:
        lat, lon, uptime = message.lat / DEGREES_SCALE, message.lon / DEGREES_SCALE, message.time_boot_ms / 1000
        if abs(lat) > 90 or abs(lon) > 180 or lat == lon == 0:  # ArduPilot sends zeros until it has a fix
            return
        if self.position and uptime <= self.position.uptime:
            if abs(now - self.position.heard) < REBOOT_EVIDENCE or self.position.uptime - uptime < REBOOT_EVIDENCE:
                return
            self.reboots += 1
        north, east = message.vx / 100, message.vy / 100
        speed = math.hypot(east, north)
        course = math.atan2(north, east) if speed >= SLOWEST_COURSE else None
        self.position = Position(lat, lon, message.relative_alt / 1000, course, speed, uptime, now)


def _mission_report(message: Message, airframe: Airframe, now: float) -> MissionReport:
    count = {0: None, NO_ITEMS: 0}.get(message.total, message.total + airframe.first_item)
    state = message.mission_state
    valid, complete = state != mavlink.MISSION_STATE_NO_MISSION, state == mavlink.MISSION_STATE_COMPLETE
    return MissionReport(message.seq, count, valid, complete, now)


def _wind_estimate(message: Message, now: float) -> WindEstimate | None:
    """WIND_COV is north and east, where the air goes to. ArduPilot's WIND is where it comes from."""
    if message.get_type() == "WIND":
        known = 0 <= message.speed < MAX_SPEED and abs(message.direction) <= 360
        return WindEstimate(Wind.blowing_from(message.direction, message.speed), 0.0, now) if known else None
    if not math.hypot(message.wind_x, message.wind_y) < MAX_SPEED:
        return None
    variance = message.var_horiz if 0 < message.var_horiz < math.inf else 0.0
    return WindEstimate(Wind(message.wind_y, message.wind_x), variance, now)
