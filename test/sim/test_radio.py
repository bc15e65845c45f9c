import socket

import pytest
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_mission_planner.sim.radio import Radio
from uav_mission_planner.sim.udp import LOOPBACK, UdpFleet


def boot_times(radio, seconds):
    parser, times = mavlink.MAVLink(None), []
    for tick in range(seconds * 10):
        radio.step(tick / 10)
        messages = parser.parse_buffer(radio.read()) or []
        times += [each.time_boot_ms for each in messages if each.get_type() == "GLOBAL_POSITION_INT"]
    return times


def test_a_lossy_radio_drops_repeats_and_reorders_its_share(station):
    sent = boot_times(Radio(station().craft), 200)
    heard = boot_times(Radio(station().craft, drop=0.2, repeat=0.2, reorder=0.2), 200)
    assert sent == sorted(set(sent))
    assert len(set(heard)) / len(sent) == pytest.approx(0.8, abs=0.04)
    assert len(heard) / len(set(heard)) == pytest.approx(1.2, abs=0.04)
    assert list(dict.fromkeys(heard)) != sorted(set(heard))


def test_a_cut_link_is_silent_until_it_returns(station):
    radio = Radio(station().craft)
    radio.cut(60)
    assert boot_times(radio, 70)[0] == 60_000


def test_an_aircraft_answers_over_udp(station):
    craft = station().craft
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as ground:
        ground.bind((LOOPBACK, 0))
        ground.settimeout(5)
        fleet = UdpFleet([Radio(craft, latency=0)], [ground.getsockname()[1]])
        fleet.step(1.0)
        data, address = ground.recvfrom(65_535)
        mav = mavlink.MAVLink(None, 245, 190)
        assert "HEARTBEAT" in [message.get_type() for message in mav.parse_buffer(data)]
        ground.sendto(mav.command_long_encode(1, 1, 400, 0, 1, 0, 0, 0, 0, 0, 0).pack(mav), address)
        fleet.wait(5)
        fleet.step(1.0)
        fleet.close()
    assert craft.controller.armed
