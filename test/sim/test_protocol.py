import math

import pytest
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_mission_planner.sim.mission_store import MISSION
from uav_mission_planner.sim.modes import Mode

TAKEOFF, APPROACH, LAND = (22, 200, 0, 30), (16, 600, 0, 30), (21, 1000, 0, 0)


@pytest.mark.parametrize(
    "items",
    [
        pytest.param([TAKEOFF, APPROACH], id="no landing"),
        pytest.param([TAKEOFF, APPROACH, (20, 0, 0, 0)], id="ends in a return"),
        pytest.param([TAKEOFF, APPROACH, (21, 600 + 30 / math.tan(math.radians(5.3)), 0, 0)], id="steep glide"),
        pytest.param([APPROACH, TAKEOFF, APPROACH, LAND], id="take-off not first"),
        pytest.param([TAKEOFF, APPROACH, (178, 0, 0, 0, 0, 15), LAND], id="command on the approach"),
        pytest.param([TAKEOFF, (16, 400, 300, 30), APPROACH, LAND], id="waypoint in a keep-out"),
    ],
)
def test_px4_accepts_the_upload_of_a_mission_that_it_will_not_fly(station, items):
    ground = station()
    ground.upload([(5002, x, y, 0, 3) for x, y in [(300, 200), (500, 200), (400, 400)]], kind=1)
    assert ground.upload(items) == mavlink.MAV_MISSION_ACCEPTED
    ground.run(1)
    assert ground.last["MISSION_CURRENT"].mission_state == mavlink.MISSION_STATE_NO_MISSION
    assert ground.command(mavlink.MAV_CMD_MISSION_START) == mavlink.MAV_RESULT_DENIED


@pytest.mark.parametrize(
    ("autopilot", "item", "result"),
    [
        ("px4", (216, 0, 0, 0, 1), mavlink.MAV_MISSION_UNSUPPORTED),
        ("px4", (16, 0, 0, 30, 0, 0, 5), mavlink.MAV_MISSION_INVALID_PARAM3),
        ("ardupilot", (187, 0, 0, 0, 1), mavlink.MAV_MISSION_UNSUPPORTED),
        ("ardupilot", (16, 0, 0, 30, 0, math.nan), mavlink.MAV_MISSION_INVALID_PARAM2),
    ],
)
def test_each_autopilot_refuses_what_it_does_not_take(station, autopilot, item, result):
    assert station(autopilot=autopilot).upload([TAKEOFF, item]) == result


def test_one_item_past_the_limit_finds_no_space(station):
    assert station().upload([APPROACH] * 500) == mavlink.MAV_MISSION_ACCEPTED
    assert station().upload([APPROACH] * 501) == mavlink.MAV_MISSION_NO_SPACE


@pytest.mark.parametrize(("autopilot", "first_x"), [("px4", 200), ("ardupilot", 50)])
def test_a_broken_upload_leaves_px4_whole_and_ardupilot_mixed(station, autopilot, first_x):
    ground = station(autopilot=autopilot)
    ground.upload([TAKEOFF, APPROACH, LAND])
    ground.mav.mission_count_send(0, 0, 3)
    ground.send_item(0, (22, 50, 0, 30))
    asked = [message.seq for message in ground.run(10) if "REQUEST" in message.get_type()]
    assert asked[0] == 0
    assert set(asked[1:]) == {1}
    assert len(asked) > 10
    assert not ground.craft.store.busy
    assert [round(item.position.real) for item in ground.craft.store.items[MISSION]] == [first_x, 600, 1000]


def test_px4_keeps_its_index_unless_an_item_is_flagged_in_a_changed_list(station, circuit):
    ground = station()
    ground.launch(circuit)
    ground.run(50)
    flown = ground.controller.navigator.seq
    assert flown > 2
    ground.upload(circuit, current=0)
    assert ground.controller.navigator.seq == flown
    ground.upload(circuit[1:], current=None)
    assert ground.controller.navigator.seq == flown
    ground.upload(circuit[2:], current=0)
    assert ground.last["MISSION_CURRENT"].seq == 0


@pytest.mark.parametrize(("set_current", "furthest"), [(False, 590), (True, 320)])
def test_ardupilot_flies_on_to_the_old_waypoint_unless_the_index_is_set(station, set_current, furthest):
    ground = station(autopilot="ardupilot")
    ground.launch([TAKEOFF, (16, 600, 0, 30, 0, 10), LAND])
    ground.run(20)
    ground.upload([(16, 0, 0, 0), (16, 300, 200, 30), (16, 300, 400, 30), (16, 300, 600, 30), (21, 300, 1000, 0)])
    if set_current:
        ground.mav.mission_set_current_send(0, 0, 1)
    ground.run(60)
    assert ground.craft.track[:, 1].max() == pytest.approx(furthest, abs=30)


def test_an_upload_without_a_landing_drops_px4_to_hold_and_a_good_one_does_not_resume(station, circuit):
    ground = station()
    ground.launch(circuit)
    ground.run(20)
    ground.upload([APPROACH])
    ground.upload([APPROACH, LAND])
    assert ground.craft.mode is Mode.HOLD
    assert ground.command(mavlink.MAV_CMD_DO_SET_MODE, 1, 4, 4) == mavlink.MAV_RESULT_ACCEPTED
    assert ground.craft.mode is Mode.MISSION


def test_a_mission_reads_back_as_it_was_sent(station):
    ground = station()
    ground.upload([TAKEOFF, APPROACH, LAND])
    ground.mav.mission_request_list_send(0, 0)
    ground.mav.mission_request_int_send(0, 0, 2)
    count, item = ground.run(0)
    assert (count.count, item.seq, item.command) == (3, 2, 21)


def test_with_a_key_only_signed_commands_are_obeyed(station):
    key = bytes(range(32))
    ground = station(signing_key=key)
    ground.mav.command_long_send(0, 0, mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 0, 1, 0, 0, 0, 0, 0, 0)
    assert not ground.controller.armed
    ground.mav.signing.secret_key, ground.mav.signing.sign_outgoing = key, True
    assert ground.command(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1) == mavlink.MAV_RESULT_ACCEPTED
