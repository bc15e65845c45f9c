import math
import time
from dataclasses import replace

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed: run scripts/setup")

import numpy as np
from geometry_msgs.msg import TwistWithCovarianceStamped
from hypothesis import given, settings
from hypothesis import strategies as st
from rclpy.serialization import deserialize_message, serialize_message
from rclpy.validate_topic_name import validate_topic_name

from benchmarks.rig import Rig
from uav_mission_planner import msg
from uav_mission_planner.errors import InputError
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.orders import Orders
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.status import Lane, Status
from uav_mission_planner.live.worker import Worker
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Weather
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.ros.frames import Frame, header
from uav_mission_planner.ros.inputs import Inputs
from uav_mission_planner.ros.messages import (
    fleet_status_message,
    orders_from_message,
    orders_to_message,
    status_from_message,
)
from uav_mission_planner.ros.topics import vehicle_topic

MISSION = Mission(
    [Vehicle("a", 18, Pose(0, 0, 50), 50, swath=20)], [Target("t", 500, 0), Target("u", 0, 500)], origin=Origin(47, 8)
)
ORDERS = Orders(
    7,
    1234.5,
    replace(MISSION, targets=()),
    True,
    (Waypoint(1, 2, 3, 0.4, 5, 6, "f", 7, -8, True, 9, 1), Waypoint(10, 20, 30, eta=40)),
    first_revision=3,
)

NUMBERS = st.sampled_from([0.0, 1.0, 8.0, 47.0, 300.0]) | st.floats()
TEXTS = st.sampled_from(["", "a", "t", "f", "map", "wgs84", "weather", "tower", "upland", "{}"]) | st.text(max_size=5)


def over_the_wire(message):
    return deserialize_message(serialize_message(message), type(message))


@st.composite
def spoiled(draw, message):
    """A good message with any one or two of its values replaced."""
    message = over_the_wire(message)
    for _ in range(draw(st.integers(1, 2))):
        owner = message
        while True:
            name = draw(st.sampled_from(sorted(owner.get_fields_and_field_types())))
            value = getattr(owner, name)
            if isinstance(value, list) and value and not isinstance(value[0], str) and draw(st.integers(0, 5)):
                value = draw(st.sampled_from(value))
            if not hasattr(value, "get_fields_and_field_types"):
                break
            owner = value
        if isinstance(value, list):
            setattr(owner, name, value[: draw(st.integers(0, len(value)))] * (1 if len(value) < 2 else 2))
        elif isinstance(value, bool | int | float | str):
            choices = {bool: st.booleans(), int: st.integers(0, 255), float: NUMBERS, str: TEXTS}
            setattr(owner, name, draw(choices[type(value)]))
        elif len(value):
            value[draw(st.integers(0, len(value) - 1))] = draw(NUMBERS)
    return message


def place(x, y):
    return msg.Location(x=float(x), y=float(y), z=50.0, latitude=47 + y / 1e5, longitude=8 + x / 1e5)


SQUARE = msg.Ring(vertices=[place(200, 200), place(300, 200), place(300, 300), place(200, 300)])
GOOD = {
    "wind": TwistWithCovarianceStamped(),
    "fleet_status": msg.FleetStatus(
        vehicles=[
            msg.VehicleStatus(id="a", location=place(9, 9), airborne=True, tasks_done=["t"], lanes_done=[msg.Lane()]),
            msg.VehicleStatus(id="b", vehicle=[msg.Vehicle(airspeed=15.0, home=[place(0, 90)])]),
        ]
    ),
    "targets": msg.Targets(targets=[msg.Target(id=name, location=place(90, 300)) for name in "tv"]),
    "fields": msg.Fields(fields=[msg.Field(id="f", boundary=SQUARE)]),
    "zones": msg.Zones(
        zones=[msg.Zone(id="z", boundary=SQUARE), msg.Zone(id="fence", fence=True, radius=5000.0)],
        threats=[
            msg.Threat(id=kind, kind=kind, radius=9.0, peak=9.0, sigmas=[5.0, 9.0]) for kind in ("tower", "upland")
        ],
    ),
    "forecast": msg.Forecast(times=[0.0, 60.0], temperatures=[10.0, 20.0]),
    "mission": msg.Mission(json='{"version": 1, "vehicles": [{"id": "a", "airspeed": 9, "start": {"x": 0, "y": 0}}]}'),
}


@pytest.fixture(scope="module")
def hear():
    """Hands a message to the callback of a topic, on a mission made anew, and returns that and the finding."""
    with Rig() as rig:
        live = LiveMission(time.monotonic)
        worker = Worker(live, print)
        worker.warmed_up.result()
        worker.close()

        def deliver(topic, *messages):
            live.__init__(time.monotonic, Settings(threads=1))
            live.load(MISSION)
            inputs = Inputs(rig.node, worker)
            callback = next(each.callback for each in rig.node.subscriptions if each.topic_name.endswith(f"/{topic}"))
            for message in messages:
                callback(message)
            inputs.destroy()
            return live, *inputs.findings()

        yield deliver


@pytest.mark.parametrize("topic", GOOD)
def test_the_unspoiled_messages_are_accepted(hear, topic):
    assert hear(topic, GOOD[topic])[1].message == "accepted"


@pytest.mark.parametrize("topic", GOOD)
@settings(max_examples=25)
@given(data=st.data())
def test_a_spoiled_message_is_rejected_by_name_or_planned(hear, topic, data):
    """Any error but an InputError is logged with its traceback, and shown as its repr."""
    live, finding = hear(topic, data.draw(spoiled(GOOD[topic])))
    assert "Error(" not in finding.message
    live.step(Stop(iterations=1))
    assert live.latest or live.failure or not live.mission.task_ids


def test_a_set_that_comes_out_of_order_is_dropped(hear):
    newer, older = (msg.Targets(header=header(stamp), targets=[msg.Target(id=f"t{stamp}")]) for stamp in (20, 19))
    assert hear("targets", newer, older)[0].mission.task_ids == ["t20"]


def test_a_forecast_becomes_the_weather(hear):
    assert hear("forecast", GOOD["forecast"])[0].mission.spraying.weather == Weather(((0, 10), (60, 20)))


def test_orders_survive_the_wire():
    assert orders_from_message(over_the_wire(orders_to_message(ORDERS))) == ORDERS


def test_waypoints_with_no_origin_have_no_degrees():
    message = orders_to_message(replace(ORDERS, mission=replace(ORDERS.mission, origin=None)))
    assert np.isnan([point.location.latitude for point in message.waypoints]).all()


def test_waypoints_that_are_not_numbers_are_refused():
    message = orders_to_message(ORDERS)
    message.waypoints[1].location.z = math.nan
    with pytest.raises(InputError, match="waypoint 1"):
        orders_from_message(message)


def test_a_status_survives_the_wire():
    status = Status(
        "a", Pose(1, 2, 3), 9.5, True, True, False, False, 4, 0, ("t",), (Lane("f", (1, 2), (3, 4)),), 5, 6, 7
    )
    (message,) = over_the_wire(fleet_status_message([status], 9.5)).vehicles
    assert status_from_message(message, Frame("map", None), 9.5) == status


@given(st.lists(st.text("aX2d_-/~{ é0i", min_size=1, max_size=6) | st.text(min_size=1, max_size=200), unique=True))
def test_every_id_has_a_valid_topic_of_its_own(ids):
    topics = [vehicle_topic(name, "path") for name in ids]
    assert len(set(topics)) == len(ids)
    assert all(validate_topic_name(topic) and topic.count("/") == 1 for topic in topics)
