import math

import numpy as np
import pytest
import shapely

from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.vehicle import GRAVITY
from uav_mission_planner.sim.air import Air, LocalWind
from uav_mission_planner.sim.modes import Mode

AUTOPILOTS = ["px4", "ardupilot"]


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
@pytest.mark.parametrize("wind", [Wind(), Wind(3, -4)])
def test_a_plane_follows_arcs_about_as_well_as_px4_and_lands(station, circuit, autopilot, wind):
    track = station(air=Air(wind), autopilot=autopilot).fly(circuit)
    line = shapely.LineString([item[1:3] for item in circuit[1:-3]] + [(400, 160)])
    error = shapely.distance(shapely.points(track[track[:, 1] > 500, 1:3]), line)
    assert np.sqrt(np.mean(error**2)) < 1.2
    assert error.max() < 3
    assert math.dist(track[-1, 1:3], (0, 160)) < 15


def test_a_plane_keeps_its_airspeed_and_bank_limit_at_a_corner_that_it_cannot_fly(station):
    items = [(22, 200, 0, 30), (16, 600, 0, 30), (16, 400, 5, 30), (21, 0, 5, 0)]
    track = station(air=Air(Wind(0, 5))).fly(items)
    through_air = np.diff(track[:, 1] + 1j * track[:, 2]) / 0.1 - 5j
    bank = np.degrees(np.arctan(np.angle(through_air[1:] / through_air[:-1]) / 0.1 * 15 / GRAVITY))
    assert np.abs(through_air) == pytest.approx(15)
    assert np.abs(bank).max() == pytest.approx(50, abs=0.5)


@pytest.mark.parametrize(("autopilot", "on", "off"), [("px4", (187, 1), (187, -1)), ("ardupilot", (216, 1), (216, 0))])
def test_the_sprayer_switches_as_early_as_the_waypoints(station, autopilot, on, off):
    lane = [(16, 400, 0, 30, 0, 10), (on[0], 0, 0, 0, on[1]), (16, 600, 0, 30, 0, 10), (off[0], 0, 0, 0, off[1])]
    track = station(autopilot=autopilot).fly([(22, 200, 0, 30), *lane, (16, 700, 0, 30), (21, 1100, 0, 0)])
    wet = track[track[:, 4] == 1, 1]
    assert (wet.min(), wet.max()) == pytest.approx((390, 590), abs=1.6)


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
def test_a_copter_holds_at_a_waypoint_and_keeps_the_ground_speed_asked(station, autopilot):
    items = [(22, 0, 0, 10), (178, 0, 0, 0, 1, 5), (16, 100, 0, 10, 12), (16, 100, 100, 10), (21, 100, 100, 0)]
    track = station(hovers=True, air=Air(Wind(3, 0)), autopilot=autopilot).fly(items)
    at_waypoint = np.hypot(track[:, 1] - 100, track[:, 2]) < 2
    assert at_waypoint.sum() * 0.1 == pytest.approx(13, abs=1)
    assert np.hypot(*np.diff(track[:, 1:3], axis=0).T).max() == pytest.approx(0.5, abs=0.02)
    assert math.dist(track[-1, 1:3], (100, 100)) < 0.5


def test_a_plane_orbits_clockwise_for_its_time(station):
    items = [(22, 200, 0, 30), (16, 500, 0, 30), (19, 500, -60, 30, 50, 1, 60), (16, 900, 0, 30), (21, 1300, 0, 0)]
    track = station().fly(items)
    around = track[:, 1] + 1j * track[:, 2] - (500 - 60j)
    on_circle = np.abs(np.abs(around) - 60) < 3
    assert on_circle.sum() * 0.1 == pytest.approx(52, abs=4)
    assert np.diff(np.unwrap(np.angle(around[on_circle]))).max() < 0


def test_px4_circles_at_a_waypoint_that_it_is_too_low_for(station):
    items = [(22, 200, 0, 30), (16, 400, 0, 30), (16, 450, 0, 70), (16, 1500, 0, 30), (21, 1900, 0, 0)]
    assert np.abs(station().fly(items)[:, 2]).max() > 40


def test_both_wind_messages_carry_the_same_wind(station, circuit):
    px4, ardupilot = (station(air=Air(Wind(10, 0)), autopilot=name) for name in AUTOPILOTS)
    for each in (px4, ardupilot):
        each.launch(circuit)
        each.run(3)
    assert (px4.last["WIND_COV"].wind_x, px4.last["WIND_COV"].wind_y) == (0, 10)
    assert (ardupilot.last["WIND"].direction % 360, ardupilot.last["WIND"].speed) == (270, 10)


def test_gusts_have_the_stated_spread_about_the_wind():
    local = LocalWind(Air(Wind(4, 0), gust=1.5), seed=1)
    samples = np.array([local.sample(1.0) for _ in range(10_000)])
    assert samples.mean() == pytest.approx(4, abs=0.15)
    assert samples.imag.std() == pytest.approx(1.5, rel=0.05)


def test_an_empty_battery_ends_the_flight(station, circuit):
    ground = station(vehicle={"endurance": 40})
    ground.launch(circuit)
    ground.run(20.5)
    assert ground.last["SYS_STATUS"].battery_remaining == 50
    ground.run(20)
    assert ground.controller.crashed
    assert ground.run(5) == []


def test_an_aircraft_left_circling_comes_home_on_a_low_battery(station, circuit):
    ground = station(vehicle={"endurance": 300})
    ground.launch(circuit)
    ground.run(40)
    ground.craft.take_over()
    ground.run(300)
    assert ground.craft.mode is Mode.RETURN
    assert not ground.controller.crashed
    assert math.hypot(*ground.craft.track[-1, 1:3]) < 15


def test_a_leg_through_a_fence_is_accepted_and_then_stops_the_mission(station, circuit):
    ground = station()
    assert ground.upload([(5004, 500, 0, 0, 30)], kind=1) == 0
    ground.launch(circuit)
    ground.run(60)
    assert ground.craft.mode is Mode.HOLD
    assert ground.last["STATUSTEXT"].text == "Fence breached"


def test_a_reboot_is_silent_then_holds_with_a_new_boot_time(station, circuit):
    ground = station()
    ground.launch(circuit)
    ground.run(30)
    ground.craft.reboot()
    assert ground.run(3) == []
    ground.run(3)
    assert ground.last["GLOBAL_POSITION_INT"].time_boot_ms < 3000
    assert ground.craft.mode is Mode.HOLD
    assert ground.last["MISSION_CURRENT"].total == len(circuit)
