"""The planner and the bridges as processes, over real DDS and MAVLink."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from geometry_msgs.msg import Vector3
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String

from benchmarks.rig import Rig
from uav_mission_planner.autopilot.channel import open_channel
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.ros.processes import NodeProcesses
from uav_mission_planner.ros.simulated_flight import PLANNER, SimulatedFlight
from uav_mission_planner.ros.topics import SENSOR
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.outcome import MOST_MISS, services
from uav_mission_planner.sim.udp import free_ports

ROOT = Path(__file__).parents[2]
DEMO = [sys.executable, "-m", "uav_mission_planner.ros.demo", "--out"]
SPEED = 40.0


@pytest.fixture
def mission_file(tmp_path):
    wing = {"airspeed": 15, "turn_radius": 50, "endurance": 1500, "reserve": 120}
    document = {
        "version": 1,
        "origin": {"lat": 47.3977, "lon": 8.5456},
        "wind": {"east": 3, "north": 0},
        "vehicles": [{"id": f"u{i}", "start": {"x": 0, "y": 80 * i, "z": 40 + 20 * i}, **wing} for i in range(2)],
        "targets": [{"id": f"t{x}_{y}", "x": x, "y": y} for x in (-600, -300, 300, 600) for y in (-400, 0, 400)],
    }
    path = tmp_path / "mission.json"
    path.write_text(json.dumps(document))
    return path


def test_no_task_is_lost_or_repeated_when_the_planner_a_bridge_and_an_autopilot_restart(mission_file, tmp_path):
    mission = load_mission(mission_file)
    fleet = Fleet(mission, ["px4", "ardupilot"], gust=0.3, latency=0)
    with SimulatedFlight(mission_file, fleet, tmp_path) as flight:

        def fly_for(seconds):
            end = flight.now + seconds
            flight.fly(lambda: flight.now > end, SPEED)

        flight.start()
        flight.fly(lambda: flight.plans and len(flight.statuses) == 2, 1.0)
        flight.fly(lambda: flight.statuses["u0"].tasks_done, SPEED)

        flight.processes.kill(PLANNER)
        flight.processes.kill(flight.bridge_name("u0"))
        fly_for(25)
        before = flight.plans[-1].revision
        flight.start_bridge("u0")
        flight.start_planner()
        fleet.aircraft["u1"].reboot()
        flight.fly(lambda: flight.plans[-1].revision > before, 2.0)
        fly_for(10)
        fleet.aircraft["u1"].hand_back()
        flight.fly(lambda: fleet.is_parked, SPEED)

    served = {target.id: services(target, fleet.aircraft.values()) for target in mission.targets}
    story = [(plan.revision, plan.reason) for plan in flight.plans]
    assert {name: len(each) for name, each in served.items()} == dict.fromkeys(served, 1), story
    assert max(each[0].miss for each in served.values()) < MOST_MISS
    assert [number for number, _ in story] == sorted(number for number, _ in story)
    for craft in fleet.aircraft.values():
        assert abs(craft.controller.airframe.position - complex(craft.vehicle.start.x, craft.vehicle.start.y)) < 50


def test_the_demo_replans_twice_and_serves_every_target(tmp_path):
    result = subprocess.run([*DEMO, tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    for text in ("wind shifted", "u2 went silent", "each of the 32 targets once"):
        assert text in result.stdout
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert {route["vehicle"] for route in plan["routes"]} <= {"u1", "u3"}
    assert (tmp_path / "flown.png").read_bytes().startswith(b"\x89PNG")


def test_ctrl_c_ends_the_demo_and_leaves_no_process(mission_file, tmp_path):
    command = [*DEMO, tmp_path, "--mission", mission_file]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, start_new_session=True) as demo:
        assert any("Revision 1" in line for line in demo.stdout)
        demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 128 + signal.SIGINT
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.pid, 0)


def test_the_simulator_node_keeps_time_speaks_mavlink_and_loses_an_aircraft_when_told(mission_file, tmp_path):
    port = free_ports(1)[0]
    document = json.loads(mission_file.read_text())
    mission_file.write_text(json.dumps(document | {"vehicles": document["vehicles"][:1]}))
    channel = open_channel(f"udpin:127.0.0.1:{port}")
    link = Link(channel)
    with Rig() as rig:
        nodes = NodeProcesses(tmp_path, rig.namespace)
        try:
            parameters = {
                "mission_file": str(mission_file),
                "first_port": port,
                "speed": 20.0,
                "autopilot": "ardupilot",
            }
            nodes.start("simulator", "simulator_node", parameters)
            readings = rig.listen("/clock", Clock, SENSOR)
            beat = rig.wait(lambda: next((each for each in link.receive() if each.get_type() == "HEARTBEAT"), None))
            assert beat.autopilot == 3

            rig.send("simulator/wind", Vector3(x=float("nan")))
            rig.wait(lambda: "wind: east" in (tmp_path / "simulator.log").read_text())

            def silent_for_five_seconds():
                if link.receive():
                    readings.clear()
                return readings and readings[-1].clock.sec > readings[0].clock.sec + 5

            rig.send("simulator/lose", String(data="u0"))
            rig.wait(silent_for_five_seconds)
        finally:
            nodes.stop()
            channel.close()
