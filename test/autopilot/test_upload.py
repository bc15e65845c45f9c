import pytest

from uav_mission_planner.autopilot.dialect import mavlink
from uav_mission_planner.autopilot.items import Command, Frame, Item
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.autopilot.upload import Upload
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.sim.aircraft import SimulatedAircraft
from uav_mission_planner.sim.radio import Radio

ORIGIN = Origin(47.4, 8.5)


def items_north(count):
    places = [ORIGIN.to_geodetic(0.0, 10.0 * index) for index in range(count)]
    return [Item(Command.WAYPOINT, frame=Frame.ABOVE_HOME, lat=lat, lon=lon, alt=30.0) for lat, lon in places]


def transfer(radio, items, now=0.0, until=lambda: False):
    link = Link(radio)
    radio.step(now)
    upload = Upload(link, (1, 1), items, now)
    while not (upload.finished or until()):
        now += 0.02
        radio.step(now)
        for message in link.receive():
            upload.handle(message, now)
        upload.step(now)
    return upload, now


def northings(radio):
    return [round(item.position.imag) for item in radio.aircraft.store.items[0]]


class Outbox(list):
    send = list.append


@pytest.mark.parametrize("seed", range(3))
def test_every_item_arrives_over_a_link_that_drops_repeats_and_reorders(plane, seed):
    radio = Radio(SimulatedAircraft(plane, ORIGIN), drop=0.2, repeat=0.2, reorder=0.2, seed=seed)
    upload, _ = transfer(radio, items_north(152))
    assert upload.accepted
    assert northings(radio) == list(range(0, 1520, 10))


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_500_items_fit_and_501_are_refused_by_name(plane, autopilot):
    radio = Radio(SimulatedAircraft(plane, ORIGIN, autopilot=autopilot), latency=0.0)
    upload, now = transfer(radio, items_north(500))
    assert upload.accepted
    upload, _ = transfer(radio, items_north(501), now)
    assert (upload.accepted, upload.refused) == (False, True)
    assert "NO_SPACE" in upload.error
    assert len(northings(radio)) == 500


def test_silence_ends_the_upload(plane):
    radio = Radio(SimulatedAircraft(plane, ORIGIN), drop=1.0)
    upload, now = transfer(radio, items_north(5))
    assert "stopped answering after 0 of 5" in upload.error
    assert now < 7


def test_an_unfinished_transfer_is_not_spliced_into_the_next(plane):
    radio = Radio(SimulatedAircraft(plane, ORIGIN))
    ticks = iter(range(1000))
    _, now = transfer(radio, items_north(40), until=lambda: next(ticks) > 30)
    upload, _ = transfer(radio, items_north(50)[::-1], now)
    assert upload.accepted
    assert northings(radio) == list(range(490, -10, -10))


def test_exactly_one_item_is_current_and_an_early_acceptance_is_not_success():
    sent = Outbox()
    upload = Upload(sent, (1, 1), items_north(3), 0.0, current=1)
    for seq in range(3):
        upload.handle(mavlink.MAVLink_mission_ack_message(245, 190, mavlink.MAV_MISSION_ACCEPTED, 0), 0.0)
        assert not upload.accepted
        upload.handle(mavlink.MAVLink_mission_request_message(245, 190, seq, 0), 0.0)
    assert [(message.get_type(), message.current) for message in sent[1:]] == [
        ("MISSION_ITEM_INT", c) for c in (0, 1, 0)
    ]
