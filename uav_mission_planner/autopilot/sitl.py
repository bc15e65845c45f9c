"""Runs an existing PX4 SITL build as one of a mission's vehicles."""

import ctypes
import math
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from uav_mission_planner.autopilot.channel import UdpChannel
from uav_mission_planner.autopilot.circuits import ground_level
from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.autopilot.items import is_multicopter
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.autopilot.upload import DEGREES_SCALE
from uav_mission_planner.errors import InputError, PlannerError
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.vehicle import Vehicle

Simulator = Literal["sih", "gazebo"]

LOOPBACK = "127.0.0.1"
MEMORY_DISK = Path("/dev/shm")
MODELS = {"sih": ("sihsim_airplane", "sihsim_quadx"), "gazebo": ("gz_advanced_plane", "gz_x500")}
PLANE_THRUST = 12  # N; with the stock 6, SIH's plane cannot hold 15 m/s
WIND_NOISE = 0.3  # SIH's wind changes in a step, which PX4's estimate trails by half a minute with the stock 0.05
PUMP_FUNCTION = 301  # "Peripheral via Actuator Set 1", on output 8
PUMP_MIDPOINT = 1600  # microseconds; before any command the output rests at 1500
WINDY_HEIGHT = 1.0  # m; SIH has no friction, so a parked aircraft would slide away
RESEND_INTERVAL = 0.2
STOP_TIMEOUT = 0.2
PR_SET_PDEATHSIG, PR_CAPBSET_DROP, CAP_SYS_NICE = 1, 24, 23

# PX4 reads this in place of its own, which opens five links and sends hundreds of messages a second.
LINKS = """\
mavlink start -x -u {bridge_local} -o {bridge} -t {host} -r 400000 -m custom
mavlink start -x -u {watch_local} -o {watch} -t {host} -r 400000 -m custom
mavlink stream -u {watch_local} -s SERVO_OUTPUT_RAW_0 -r 20
mavlink stream -u {watch_local} -s HIL_STATE_QUATERNION -r 10
"""
PORTS_PER_ROLE = 100


def find_build(folder: str | None = None) -> Path:
    """The build in a PX4 checkout or build folder; by default the one that PX4_DIR names."""
    folder = folder or os.environ.get("PX4_DIR")
    if not folder:
        raise InputError("PX4_DIR is not set: name a PX4 checkout in which SITL has been built")
    for build in (Path(folder) / "build" / "px4_sitl_default", Path(folder)):
        if (build / "bin" / "px4").is_file():
            return build.resolve()
    raise InputError(f"PX4_DIR {folder}: there is no build/px4_sitl_default/bin/px4")


@dataclass(frozen=True)
class Options:
    simulator: Simulator = "sih"
    speed: float = 1.0  # times real time
    first_port: int = 14540  # instance i sends to this + i, and uses the ports 100, 200 and 300 above that


class Instance:
    """One aircraft. `step` records its true track and, in SIH, blows `wind` at it while it is off the ground."""

    def __init__(self, build: Path, index: int, vehicle: Vehicle, origin: Origin, log: Path, options: Options) -> None:
        self.wind = Wind()
        self.stopped = False
        self.track: list[tuple[float, float, float, float, float]] = []  # its own time, x, y, z and spraying
        self.log = log
        self._origin, self._ground, self._system = origin, ground_level(vehicle), index + 1
        self._blows = options.simulator == "sih"
        self._parameters: dict[str, float] = {}
        self._sent = self._uptime = 0.0
        self._spraying = False
        bridge, bridge_local, watch, watch_local = (
            options.first_port + index + role * PORTS_PER_ROLE for role in range(4)
        )
        self._channel = UdpChannel((LOOPBACK, watch), listen=True)
        self.link = Link(self._channel, system=246)

        # PX4 syncs its file for each item, and a disk that stalls for 5 s of simulated time ends the upload.
        self._folder = TemporaryDirectory(prefix="px4_", dir=MEMORY_DISK if MEMORY_DISK.is_dir() else None)
        folder = Path(self._folder.name)
        links = LINKS.format(
            bridge=bridge, bridge_local=bridge_local, watch=watch, watch_local=watch_local, host=LOOPBACK
        )
        (folder / "px4-rc.mavlink").write_text(links)
        command = [str(build / "bin" / "px4"), "-d", "-i", str(index), str(build / "etc")]
        if options.simulator == "gazebo":
            command = ["bash", "-c", '. "$0" && exec "$@"', str(build / "rootfs" / "gz_env.sh"), *command]
        environment = {**os.environ, **px4_environment(index, vehicle, origin, options)}
        environment["PATH"] = f"{folder}{os.pathsep}{environment.get('PATH', '')}"
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                preexec_fn=_restrain,
            )

    def step(self) -> None:
        if self.stopped:
            return
        if self._process.poll() is not None:
            raise PlannerError(f"PX4 has stopped: see {self.log}")
        for message in self.link.receive():
            self._hear(message)
        wind = self.wind if self.track and self.track[-1][3] - self._ground > WINDY_HEIGHT else Wind()
        if self._blows and self.track and time.monotonic() - self._sent > RESEND_INTERVAL:
            # SIH's parameters are where the wind comes from.
            for name, value in (("SIH_WIND_E", -wind.east), ("SIH_WIND_N", -wind.north)):
                if abs(self._parameters.get(name, 0.0) - value) > 1e-3:
                    self._sent = time.monotonic()
                    kind = mavlink.MAV_PARAM_TYPE_REAL32
                    self.link.send(mavlink.MAVLink_param_set_message(self._system, 1, name.encode(), value, kind))

    def stop(self) -> None:
        """Ends PX4 and whatever it has started."""
        if self.stopped:
            return
        self.stopped = True
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(self._process.pid, signal.SIGINT)
            self._process.wait(STOP_TIMEOUT)
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._channel.close()
        self._folder.cleanup()

    def _hear(self, message: Message) -> None:
        name = message.get_type()
        if name == "HIL_STATE_QUATERNION":
            x, y = self._origin.to_local(message.lat / DEGREES_SCALE, message.lon / DEGREES_SCALE)
            self.track.append((self._uptime, x, y, self._ground + message.alt / 1000, self._spraying))
        elif name == "SERVO_OUTPUT_RAW":
            self._uptime, self._spraying = message.time_usec / 1e6, message.servo8_raw > PUMP_MIDPOINT
        elif name == "PARAM_VALUE":
            self._parameters[message.param_id] = message.param_value


def _restrain() -> None:
    """Gives PX4 a process group that can be ended as one, and ends it if its parent is killed.

    Under root it would also take real-time priority, and starve the bridges.
    """
    os.setpgrp()
    if sys.platform == "linux":
        prctl = ctypes.CDLL(None).prctl
        prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        prctl(PR_CAPBSET_DROP, CAP_SYS_NICE)


def px4_environment(index: int, vehicle: Vehicle, origin: Origin, options: Options) -> dict[str, str]:
    """Home is put at sea level, because SIH's plane often dives after taking off from higher ground."""
    place = vehicle.runway or vehicle.start
    variables: dict[str, object] = {
        "PX4_SIM_MODEL": MODELS[options.simulator][is_multicopter(vehicle)],
        "PX4_SIM_SPEED_FACTOR": options.speed,
        "PX4_HOME_ALT": 0,
        "PX4_PARAM_SDLOG_BACKEND": 0,
        # These two reset their timers on arming, which in SITL often stops other sensors and sets off the failsafe.
        "PX4_PARAM_MBE_ENABLE": 0,
        "PX4_PARAM_IMU_GYRO_CAL_EN": 0,
    }
    if math.isfinite(vehicle.endurance):  # by default it drains to a half in a minute
        variables |= {"PX4_PARAM_SIM_BAT_DRAIN": vehicle.endurance, "PX4_PARAM_SIM_BAT_MIN_PCT": 0}
    if options.simulator == "gazebo":
        lat, lon = origin.lat, origin.lon
        variables["PX4_GZ_MODEL_POSE"] = f"{place.x},{place.y},0,0,0,{place.course or 0.0}"
        variables["PX4_GZ_WORLD"] = os.environ.get("PX4_GZ_WORLD", "windy")
        variables |= {"PX4_GZ_STANDALONE": 1} if index else {}
    else:
        lat, lon = origin.to_geodetic(place.x, place.y)
        variables |= {"PX4_SIMULATOR": "sihsim", "PX4_PARAM_PWM_MAIN_FUNC8": PUMP_FUNCTION}
        if not is_multicopter(vehicle):
            variables |= {"PX4_PARAM_SIH_T_MAX": PLANE_THRUST, "PX4_PARAM_EKF2_WIND_NSD": WIND_NOISE}
    return {name: str(value) for name, value in {**variables, "PX4_HOME_LAT": lat, "PX4_HOME_LON": lon}.items()}
