import math

import pytest
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.aircraft import SimulatedAircraft
from uav_mission_planner.sim.items import FENCE_COMMANDS, PLACES

ORIGIN = Origin(47.3977, 8.5456)


class Station:
    """The least ground station that can drive one aircraft. Items are (command, x, y, z, *params)."""

    def __init__(self, hovers=False, vehicle=None, **options):
        kind = {"airspeed": 8} if hovers else {"airspeed": 15, "turn_radius": 80}
        self.craft = SimulatedAircraft(
            Vehicle("u1", start=Pose(0, 0, 0, 0), **kind, **vehicle or {}), ORIGIN, **options
        )
        self.controller = self.craft.controller
        self.mav = mavlink.MAVLink(self, 245, 190)
        self.now = 0.0
        self.last = {}
        self.run(0)

    def write(self, packet):
        self.craft.receive(packet)

    def run(self, seconds):
        self.now += seconds
        messages = self.mav.parse_buffer(b"".join(self.craft.step(self.now))) or []
        self.last.update((message.get_type(), message) for message in messages)
        return messages

    def send_item(self, seq, item, current=None, kind=0):
        command, x, y, z, *params = item
        lat, lon = ORIGIN.to_geodetic(x, y)
        frame = 3 if command in PLACES or command in FENCE_COMMANDS else 2
        params = [*params, 0, 0, 0, 0][:4]
        self.mav.mission_item_int_send(
            0, 0, seq, frame, command, seq == current, 1, *params, round(lat * 1e7), round(lon * 1e7), z, kind
        )

    def upload(self, items, current=0, kind=0):
        """Return the MAV_MISSION_RESULT."""
        self.mav.mission_count_send(0, 0, len(items), kind)
        while (reply := self.run(0)[-1]).get_type() != "MISSION_ACK":
            self.send_item(reply.seq, items[reply.seq], current, kind)
        return reply.type

    def command(self, command, *params):
        self.mav.command_long_send(0, 0, command, 0, *[*params, *[0] * 7][:7])
        return self.run(0)[-1].result

    def launch(self, items):
        home = [(16, 0, 0, 0)] if self.craft.autopilot == "ardupilot" else []
        assert self.upload(home + items) == 0
        assert self.command(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1) == 0
        assert self.command(mavlink.MAV_CMD_MISSION_START) == 0

    def fly(self, items, limit=900):
        """Fly a mission to its end and return the track."""
        self.launch(items)
        while self.controller.armed and self.now < limit:
            self.run(5)
        assert not self.controller.armed
        return self.craft.track


@pytest.fixture
def station():
    return Station


@pytest.fixture
def circuit():
    """A fixed wing's take-off eastwards, a half circle of 80 m radius in 20 m chords, and its landing westwards."""
    arc = [(16, 700 + 80 * math.sin(i * math.pi / 12), 80 - 80 * math.cos(i * math.pi / 12), 30) for i in range(13)]
    return [(22, 200, 0, 30), (16, 300, 0, 30), *arc, (189, 0, 0, 0), (16, 400, 160, 30), (21, 0, 160, 0)]
