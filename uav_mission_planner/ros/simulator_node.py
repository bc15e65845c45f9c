"""The `simulator` node: a mission's aircraft on loopback UDP ports, and the clock that they fly by."""

import time
from collections.abc import Sequence
from typing import Any, get_args

from geometry_msgs.msg import Vector3
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMessage
from std_msgs.msg import String

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.model.checks import check_choice
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.ros.frames import to_time
from uav_mission_planner.ros.parameters import Declaration, declare
from uav_mission_planner.ros.running import run_node, wall_timer
from uav_mission_planner.ros.topics import NEWEST, REPORTS
from uav_mission_planner.sim.fleet import MOST_SYSTEMS, Fleet
from uav_mission_planner.sim.items import Autopilot
from uav_mission_planner.sim.udp import UdpFleet

POLL = 0.02  # wall seconds between readings of the clock that are published
LONGEST_POLL = 0.03  # after a stall it does not race to catch up
UPLOAD_SPEED = 5.0  # each item waits for a bridge, which runs in wall time
SETTLING_TIME = 2.0  # simulated seconds after an upload, in which the bridge must still set the current item

PARAMETERS: dict[str, Declaration] = {
    "mission_file": ("", "The mission whose vehicles, origin and wind are simulated.", None),
    "speed": (1.0, "Simulated seconds for each wall second.", (0.01, 100)),
    "first_port": (14540, "Aircraft i sends to this UDP port + i on loopback.", (1024, 65_535 - MOST_SYSTEMS)),
    "autopilot": ("px4", "Whose manners the aircraft have: px4 or ardupilot.", None),
    "gust": (0.0, "The standard deviation of gusts, in m/s.", (0, 20)),
    "loss": (0.0, "Each packet's chance of a drop, of a repeat and of a delay.", (0, 1)),
    "seed": (0, "The seed of the gusts and the losses.", (0, 2**31 - 1)),
}


class Simulation:
    """Flies a fleet in scaled real time, and publishes that time on `/clock`."""

    def __init__(self, node: Any, fleet: Fleet, ports: Sequence[int]) -> None:
        self.now = 0.0
        self._slow_until = 0.0
        self._fleet = fleet
        self._udp = UdpFleet(list(fleet.radios.values()), ports)
        self._clock = node.create_publisher(ClockMessage, "/clock", NEWEST)

    @property
    def is_slowed(self) -> bool:
        return self.now < self._slow_until

    def advance(self, speed: float) -> None:
        """Fly for one poll of wall time, answering each packet as it comes."""
        began, start = time.monotonic(), self.now
        speed = min(speed, UPLOAD_SPEED) if self.is_slowed else speed
        while (elapsed := time.monotonic() - began) < POLL:
            self._udp.wait(POLL - elapsed)
            self.now = start + speed * min(time.monotonic() - began, LONGEST_POLL)
            self._udp.step(self.now)
            if self._fleet.is_uploading:
                self.expect_upload()
        self._clock.publish(ClockMessage(clock=to_time(self.now)))

    def expect_upload(self) -> None:
        self._slow_until = self.now + SETTLING_TIME

    def close(self) -> None:
        self._udp.close()


class Simulator(Node):
    def __init__(self) -> None:
        super().__init__("simulator")
        declare(self, PARAMETERS)
        values = {name: self.get_parameter(name).value for name in PARAMETERS}
        if not values["mission_file"]:
            raise InputError("simulator: mission_file must name a mission")
        check_choice("simulator", "autopilot", values["autopilot"], get_args(Autopilot))
        mission = load_mission(values["mission_file"])
        self._fleet = Fleet(mission, [values["autopilot"]], values["gust"], values["loss"], values["seed"], latency=0)
        ports = range(values["first_port"], values["first_port"] + len(mission.vehicles))
        self._simulation = Simulation(self, self._fleet, ports)
        self.create_subscription(Vector3, "~/wind", self._set_wind, REPORTS)
        self.create_subscription(String, "~/lose", self._lose, REPORTS)
        wall_timer(self, POLL, self._advance)

    def destroy_node(self) -> None:
        self._simulation.close()
        super().destroy_node()

    def _advance(self) -> None:
        self._simulation.advance(self.get_parameter("speed").value)

    def _set_wind(self, message: Vector3) -> None:
        try:
            self._fleet.air.wind = Wind(message.x, message.y)
        except InputError as error:
            self.get_logger().error(str(error))

    def _lose(self, message: String) -> None:
        if message.data in self._fleet.aircraft:
            self._fleet.aircraft[message.data].fail()
        else:
            self.get_logger().error(f"there is no aircraft {message.data!r} to lose")


def main() -> None:
    run_node(Simulator)


if __name__ == "__main__":
    main()
