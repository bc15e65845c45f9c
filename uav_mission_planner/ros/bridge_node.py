"""The `mavlink_bridge` node: one for each aircraft."""

import math
import os
import time
from pathlib import Path

from geometry_msgs.msg import TwistWithCovarianceStamped
from rcl_interfaces.msg import SetParametersResult
from rclpy.node import Node

from uav_mission_planner import msg
from uav_mission_planner.autopilot.bridge import Bridge, Settings
from uav_mission_planner.autopilot.channel import FORMS, open_channel
from uav_mission_planner.autopilot.circuits import warm_up
from uav_mission_planner.autopilot.link import Link, read_signing_key
from uav_mission_planner.autopilot.umpire import MOST_MISS
from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.files import file_stem
from uav_mission_planner.live.health import Finding, Level
from uav_mission_planner.model.checks import check_id
from uav_mission_planner.ros import messages
from uav_mission_planner.ros.diagnostics import Diagnostics
from uav_mission_planner.ros.frames import seconds_now
from uav_mission_planner.ros.parameters import Declaration, declare
from uav_mission_planner.ros.running import run_node, wall_timer
from uav_mission_planner.ros.topics import LATCHED, REPORTS, vehicle_topic

POLL = 0.02  # wall seconds
UPLOAD_POLL = 0.0005  # each item of an upload waits for our answer
STATUS_INTERVAL = 0.05  # wall seconds, at least

PARAMETERS: dict[str, Declaration] = {
    "vehicle_id": ("", "The vehicle's id in the mission.", None),
    "connection": ("udpin:127.0.0.1:14540", f"{FORMS}.", None),
    "system_id": (0, "The autopilot's MAVLink id; 0 takes the first that is heard.", (0, 255)),
    "own_system_id": (245, "The bridge's MAVLink id.", (1, 255)),
    "launch": (False, "Arm the aircraft and start each sortie when it is due.", None),
    "most_miss": (MOST_MISS, "Metres by which a target may be missed and still count; 0 is any.", (0, 10_000)),
    "state_file": ("", "Where to keep what a restart needs; by default under ROS_HOME.", None),
    "signing_key_file": ("", "The key or passphrase for MAVLink signing; empty does not sign.", None),
}


class MavlinkBridge(Node):
    def __init__(self) -> None:
        super().__init__("mavlink_bridge")
        declare(self, PARAMETERS)
        refusal = SetParametersResult(successful=False, reason="the bridge reads its parameters when it starts")
        self.add_on_set_parameters_callback(lambda _: refusal)
        values = {name: self.get_parameter(name).value for name in PARAMETERS}
        vehicle_id = values["vehicle_id"]
        check_id("vehicle", vehicle_id)
        key = read_signing_key(Path(values["signing_key_file"])) if values["signing_key_file"] else None
        warm_up()
        self._channel = open_channel(values["connection"])
        self._link = Link(self._channel, values["own_system_id"], signing_key=key)
        state_file = Path(values["state_file"]) if values["state_file"] else self._default_state_file(vehicle_id)
        settings = Settings(vehicle_id, values["system_id"], values["launch"], state_file, values["most_miss"])
        self._bridge = Bridge(self._link, settings, lambda: seconds_now(self))
        self._vehicle_id, self._rejection = vehicle_id, ""
        self._status_stamp: float | None = None
        self._status_sent = self._wind_stamp = -math.inf

        self._statuses = self.create_publisher(msg.FleetStatus, "fleet_status", REPORTS)
        self._winds = self.create_publisher(TwistWithCovarianceStamped, "wind", REPORTS)
        self.create_subscription(msg.Waypoints, vehicle_topic(vehicle_id, "waypoints"), self._follow, LATCHED)
        wall_timer(self, POLL, self._poll)
        self._diagnostics = Diagnostics(self, self._findings)

    def destroy_node(self) -> None:
        """The aircraft flies on: its mission always ends in a landing."""
        self._bridge.close()
        self._channel.close()
        super().destroy_node()

    def _default_state_file(self, vehicle_id: str) -> Path | None:
        """None on a simulated clock, whose missions all start at the same time and so cannot be told apart."""
        if self.get_parameter("use_sim_time").value:
            return None
        home = Path(os.environ.get("ROS_HOME") or Path.home() / ".ros")
        place = f"{self.context.get_domain_id()}{self.get_namespace().rstrip('/')}/{vehicle_id}"
        return home / "uav_mission_planner" / f"bridge_{file_stem(place)}.json"

    def _follow(self, message: msg.Waypoints) -> None:
        try:
            self._bridge.follow(messages.orders_from_message(message))
            self._rejection = ""
        except InputError as error:
            self._rejection = f"rejected waypoints: {error}"

    def _poll(self) -> None:
        bridge, until = self._bridge, time.monotonic() + POLL
        bridge.step()
        while bridge.is_uploading and time.monotonic() < until:
            time.sleep(UPLOAD_POLL)
            bridge.step()
        if time.monotonic() - self._status_sent < STATUS_INTERVAL:
            return
        status, wind = bridge.status(), bridge.wind
        if status and status.stamp is not None and status.stamp != self._status_stamp:
            self._status_stamp, self._status_sent = status.stamp, time.monotonic()
            self._statuses.publish(messages.fleet_status_message([status], status.stamp))
        if wind and wind.heard != self._wind_stamp:
            self._wind_stamp = wind.heard
            self._winds.publish(messages.wind_message(wind.wind, wind.variance or None, wind.heard))

    def _findings(self) -> list[Finding]:
        problem = "; ".join(filter(None, (self._rejection, self._bridge.problem)))
        values = (("bad signatures", self._link.bad_signatures),)
        return [Finding(self._vehicle_id, Level.WARN if problem else Level.OK, problem or "in touch", values)]


def main() -> None:
    run_node(MavlinkBridge)


if __name__ == "__main__":
    main()
