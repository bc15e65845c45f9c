"""MAVSDK as a peer that we did not write: its mission server takes an upload, and its importers read the files."""

import time
from contextlib import closing
from dataclasses import replace

import pytest

from uav_mission_planner.autopilot.channel import open_channel
from uav_mission_planner.autopilot.encoding import encode
from uav_mission_planner.autopilot.export import export_missions, itineraries
from uav_mission_planner.autopilot.items import Airframe
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.autopilot.upload import Upload
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.sim.udp import free_ports

mavsdk = pytest.importorskip("mavsdk")
from mavsdk.plugins.mission_raw import MissionRaw  # noqa: E402
from mavsdk.plugins.mission_raw_server import MissionRawServer  # noqa: E402


@pytest.fixture
def plan(make_plan, plane):
    zones = (Zone("c", center=(-900, 0), radius=30.0), Zone("p", ((0, 900), (50, 900), (0, 950))))
    vehicle = replace(plane, swath=12.0)
    return make_plan(vehicle, [(400, 100, {"service_time": 60.0})], [(100, 300, 400, 300)], airspace=Airspace(zones))


def our_items(plan):
    origin, vehicle = plan.mission.origin, plan.mission.vehicles[0]
    (itinerary,) = itineraries(plan, plan.routes[0], Airframe("px4", False), origin)
    return encode(itinerary, vehicle, origin).items


def assert_same(theirs, ours):
    assert [(item.command, item.frame) for item in theirs] == [(item.command, item.frame) for item in ours]
    for their, our in zip(theirs, ours, strict=True):
        assert (their.x, their.y) == pytest.approx((our.lat * 1e7, our.lon * 1e7), abs=1)
        numbers = (their.param1, their.param2, their.param3, their.param4, their.z)
        assert numbers == pytest.approx((*our.params, our.alt), abs=1e-3, nan_ok=True)


def peer(kind, url):
    sdk = mavsdk.Mavsdk(mavsdk.Configuration.create_with_component_type(kind))
    sdk.add_any_connection(url)
    return sdk


def test_its_mission_server_takes_our_upload(plan):
    (port,), items, received = free_ports(1), our_items(plan), []
    with (
        closing(open_channel(f"udpin:127.0.0.1:{port}")) as channel,
        peer(mavsdk.ComponentType.AUTOPILOT, f"udpout://127.0.0.1:{port}") as sdk,
    ):
        server = MissionRawServer(sdk.server_component())
        server.subscribe_incoming_mission(lambda _result, mission, _data: received.append(mission))
        link, deadline = Link(channel), time.monotonic() + 20
        while not link.receive():
            assert time.monotonic() < deadline
            time.sleep(0.01)
        upload = Upload(link, (1, 1), items, time.monotonic())
        while not (upload.finished and received):
            assert time.monotonic() < deadline, upload.error
            for message in link.receive():
                upload.handle(message, time.monotonic())
            upload.step(time.monotonic())
            time.sleep(0.001)
    assert upload.accepted
    assert_same(received[0].mission_items, items)


def test_its_importers_read_our_files(plan):
    (port,), files = free_ports(1), export_missions(plan, "px4").files
    with (
        peer(mavsdk.ComponentType.GROUND_STATION, f"udpin://127.0.0.1:{port}") as station,
        peer(mavsdk.ComponentType.AUTOPILOT, f"udpout://127.0.0.1:{port}"),
    ):
        importer = MissionRaw(station.first_autopilot(10.0))
        imported = importer.import_qgroundcontrol_mission_from_string(files["u1_sortie0_px4.plan"])
        from_text = importer.import_mission_planner_mission_from_string(files["u1_sortie0_px4.waypoints"])
    assert_same(imported.mission_items, our_items(plan))
    assert sorted(item.command for item in imported.geofence_items) == [5002, 5002, 5002, 5004]
    assert [item.command for item in from_text.mission_items[1:]] == [item.command for item in our_items(plan)]
