import hashlib
import os
import socket
import time
from contextlib import closing

import pytest

from uav_mission_planner.autopilot.channel import open_channel
from uav_mission_planner.autopilot.dialect import mavlink
from uav_mission_planner.autopilot.link import Link, read_signing_key
from uav_mission_planner.autopilot.telemetry import Telemetry
from uav_mission_planner.errors import InputError
from uav_mission_planner.sim.udp import free_ports

KEY = bytes(range(32))


class Pipe(list):
    write = list.append

    def read(self):
        return bytes(self.pop(0)) if self else b""


def heartbeat(kind=mavlink.MAV_TYPE_FIXED_WING, autopilot=mavlink.MAV_AUTOPILOT_PX4):
    return mavlink.MAVLink_heartbeat_message(kind, autopilot, 0, 0, 0, 3)


def soon(read):
    deadline = time.monotonic() + 10
    while not (data := read()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return data


def test_udp_answers_whoever_spoke():
    (port,) = free_ports(1)
    with (
        closing(open_channel(f"udpin:127.0.0.1:{port}")) as near,
        closing(open_channel(f"udpout:127.0.0.1:{port}")) as far,
    ):
        far.write(b"ping")
        assert soon(near.read) == b"ping"
        near.write(b"pong")
        assert soon(far.read) == b"pong"
        with pytest.raises(InputError, match="in use"):
            open_channel(f"udpin:127.0.0.1:{port}")


def test_tcp_connects_again_after_a_break(monkeypatch):
    monkeypatch.setattr("uav_mission_planner.autopilot.channel.REOPEN_INTERVAL", 0.0)
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(10)
        with closing(open_channel(f"tcp:127.0.0.1:{server.getsockname()[1]}")) as channel:
            for word in (b"one", b"two"):
                for _ in range(3):
                    channel.read()
                with server.accept()[0] as peer:
                    peer.sendall(word)
                    assert soon(channel.read) == word


def test_a_serial_port_carries_bytes_both_ways():
    master, slave = os.openpty()
    with closing(open_channel(f"{os.ttyname(slave)},57600")) as channel:
        channel.write(b"\xfd\x00\n")
        assert os.read(master, 10) == b"\xfd\x00\n"
        os.write(master, b"\xfe\r")
        assert soon(channel.read) == b"\xfe\r"
    os.close(master)
    os.close(slave)


@pytest.mark.parametrize(
    "connection", ["", "udp:14540", "udpin:127.0.0.1:0", "tcp::5760", "/dev/ttyS0,fast", "log.tlog"]
)
def test_a_bad_connection_shows_the_forms(connection):
    with pytest.raises(InputError, match="udpin:HOST:PORT"):
        open_channel(connection)


def test_noise_and_messages_for_others_are_dropped():
    pipe = Pipe([b"\x00\x01noise"])
    Link(pipe, 1, 1).send(mavlink.MAVLink_mission_ack_message(255, 190, 0, 0))
    Link(pipe, 1, 1).send(heartbeat())
    assert [message.get_type() for message in Link(pipe).receive()] == ["HEARTBEAT"]


def test_a_signed_link_drops_unsigned_wrongly_signed_and_repeated_packets_and_carries_on():
    pipe = Pipe()
    genuine, near = Link(pipe, 1, 1, KEY), Link(pipe, signing_key=KEY)
    genuine.send(heartbeat())
    pipe.append(pipe[0])
    Link(pipe, 1, 1).send(heartbeat())
    stranger = Link(pipe, 1, 1, bytes(32))
    stranger._codec.signing.timestamp = 2**47
    stranger.send(heartbeat())
    assert (len(near.receive()), near.bad_signatures) == (1, 3)
    genuine.send(heartbeat())
    assert len(near.receive()) == 1


def test_a_key_file_holds_hexadecimal_digits_or_a_passphrase(tmp_path):
    path = tmp_path / "key"
    with pytest.raises(InputError, match="No such file"):
        read_signing_key(path)
    for text, key in ((KEY.hex() + "\n", KEY), ("open sesame\n", hashlib.sha256(b"open sesame").digest())):
        path.write_text(text)
        assert read_signing_key(path) == key
    path.write_text("\n")
    with pytest.raises(InputError, match="passphrase"):
        read_signing_key(path)


def heard(*messages, system=0):
    pipe, telemetry = Pipe(), Telemetry(system)
    for message in messages:
        Link(pipe, 1, 1).send(message)
    for message in Link(pipe).receive():
        telemetry.hear(message, 0.0)
    return telemetry


@pytest.mark.parametrize(
    "westerly",
    [mavlink.MAVLink_wind_message(-90, 10, 0), mavlink.MAVLink_wind_cov_message(0, 0, 10, 0, 0.2, 0, 0, 0, 0)],
    ids=["WIND", "WIND_COV"],
)
def test_a_westerly_moves_the_air_east_and_only_counts_in_flight(westerly):
    unknown = mavlink.MAVLink_wind_cov_message(0, *[float("nan")] * 8)
    assert heard(heartbeat(), westerly).wind is None
    wind = heard(heartbeat(), mavlink.MAVLink_extended_sys_state_message(0, 2), westerly, unknown).wind.wind
    assert (wind.east, wind.north) == pytest.approx((10, 0), abs=1e-6)


def test_only_the_chosen_and_supported_autopilot_is_followed():
    assert heard(heartbeat(), system=2).address is None
    assert heard(heartbeat(mavlink.MAV_TYPE_GCS, mavlink.MAV_AUTOPILOT_INVALID)).address is None
    assert "supported" in heard(heartbeat(mavlink.MAV_TYPE_GROUND_ROVER)).unsupported
    assert heard(heartbeat(mavlink.MAV_TYPE_HEXAROTOR)).airframe == ("px4", True)
