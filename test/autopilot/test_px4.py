"""Flights on a real PX4 SITL build. They take about twenty minutes, and need PX4_DIR."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from uav_mission_planner.autopilot.sitl import Options, find_build, px4_environment
from uav_mission_planner.errors import InputError
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.ros.processes import isolate

SPEED = 1.5  # PX4 flies and estimates the wind worse when the machine cannot keep up
SURVEY = Path(__file__).parents[2] / "examples" / "survey.yaml"
needs_px4 = pytest.mark.skipif(not os.environ.get("PX4_DIR"), reason="PX4_DIR does not name a PX4 SITL build")


@pytest.fixture
def flights():
    pytest.importorskip("rclpy", reason="the flights run the nodes, which need ROS")
    from benchmarks import px4_flights

    return px4_flights


def test_a_missing_build_is_named(tmp_path):
    with pytest.raises(InputError, match="px4_sitl_default"):
        find_build(str(tmp_path))


def test_gazebo_is_started_by_the_first_instance_only(plane, copter):
    first, second = (
        px4_environment(index, vehicle, Origin(47, 8), Options("gazebo"))
        for index, vehicle in enumerate((plane, copter))
    )
    assert (first["PX4_SIM_MODEL"], second["PX4_SIM_MODEL"]) == ("gz_advanced_plane", "gz_x500")
    assert ("PX4_GZ_STANDALONE" in first, "PX4_GZ_STANDALONE" in second) == (False, True)


@needs_px4
def test_three_fixed_wings_fly_the_plan_in_wind(flights, tmp_path):
    figures = flights.survey(tmp_path, SPEED)
    assert figures["served once"] == figures["targets"] >= 20
    assert figures["worst miss, m"] <= 5
    assert figures["cross-track RMS, m"] <= 2
    assert figures["worst time error, %"] <= 3
    assert figures["least height on a route, m"] >= 50


@needs_px4
def test_a_wind_shift_a_new_target_and_a_lost_aircraft_are_replanned_and_flown(flights, tmp_path):
    figures = flights.replans(tmp_path, SPEED)
    assert figures["served once"] == figures["targets passed on exactly one order"] == figures["targets"]
    assert figures["worst miss, m"] <= 5


@needs_px4
def test_a_multicopter_flies_its_targets(flights, tmp_path):
    figures = flights.multicopter(tmp_path, SPEED)
    assert figures["served once"] == figures["targets"]
    assert figures["worst miss, m"] <= 5
    assert figures["least height on a route, m"] >= 15


@needs_px4
def test_a_fixed_wing_sprays_a_field(flights, tmp_path):
    figures = flights.spraying(tmp_path, SPEED)
    assert figures["flown cover, %"] >= 90
    assert figures["least height on a route, m"] >= 15


@needs_px4
def test_ctrl_c_ends_the_script_and_all_that_it_started(flights, tmp_path):
    command = [sys.executable, "-m", "uav_mission_planner.ros.px4_flight", SURVEY, "--out", tmp_path]
    isolate()
    with subprocess.Popen([*command, "--first-port=25540"]) as script:
        try:
            log, deadline = tmp_path / "px4_0.log", time.monotonic() + 300
            while not (log.exists() and "Takeoff detected" in log.read_text()):
                assert script.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.2)
            children = Path(f"/proc/{script.pid}/task/{script.pid}/children").read_text().split()
        finally:
            script.send_signal(signal.SIGINT)
    assert (script.returncode, len(children)) == (0, 7)
    assert not any(Path("/proc", child).exists() for child in children)
