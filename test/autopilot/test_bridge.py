from dataclasses import replace

import numpy as np
import pytest
import shapely

from uav_mission_planner.autopilot.dialect import mavlink
from uav_mission_planner.autopilot.items import Command
from uav_mission_planner.autopilot.link import Link
from uav_mission_planner.errors import InputError
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.target import Target
from uav_mission_planner.sim.modes import Mode

ALL = ("t0", "t1", "t2")
LOSSY = {"drop": 0.2, "repeat": 0.2, "reorder": 0.2}
both_autopilots = pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])


def held(flight, kind=0):
    return flight.craft.store.items[kind]


@both_autopilots
@pytest.mark.parametrize("kind", ["plane", "copter"])
def test_flies_from_take_off_to_landing(request, fly, make_plan, kind, autopilot):
    flight = fly(make_plan(request.getfixturevalue(kind)), autopilot)
    flight.finish()
    assert flight.done == ALL
    assert max(map(flight.miss, ALL)) < 5
    assert np.hypot(*flight.craft.track[-1, 1:3]) < 30
    assert (flight.status.revision, flight.status.available, flight.bridge.problem) == (1, True, "")
    assert flight.bridge.wind.wind.east == pytest.approx(3, abs=0.5)
    assert flight.bridge.wind.wind.north == pytest.approx(-2, abs=0.5)


def test_never_arms_unless_told_to(fly, make_plan, plane):
    flight = fly(make_plan(plane), launch=False)
    flight.run(30)
    assert flight.status.revision == 1
    assert (flight.craft.controller.armed, flight.craft.mode) == (False, Mode.HOLD)


@both_autopilots
@pytest.mark.parametrize("radio", [{}, LOSSY], ids=["clean", "lossy"])
def test_a_replan_in_flight_uploads_the_remainder_and_serves_each_target_once(fly, make_plan, plane, autopilot, radio):
    flight = fly(make_plan(plane), autopilot, **radio)
    flight.until(lambda: "t0" in flight.done)
    flight.replan(["new", "t2", "t1"], targets=(*flight.mission.targets, Target("new", 800, 300)))
    flight.until(lambda: flight.status and flight.status.revision == 2)
    commands = [item.command for item in held(flight)]
    assert Command.TAKEOFF not in commands
    assert commands[-1] == Command.LAND
    flight.finish()
    assert flight.done == ("t0", "new", "t2", "t1")
    assert [flight.passes(task, within=5) for task in flight.done] == [1, 1, 1, 1]


@pytest.mark.parametrize("metres", [15, 25, 35, 45])
def test_a_replan_just_before_a_target_does_not_turn_back_for_it(fly, make_plan, plane, metres):
    flight = fly(make_plan(plane), latency=0.02)
    target = flight.mission.target_by_id["t1"]
    flight.until(lambda: "t0" in flight.done)
    flight.until(lambda: np.hypot(*(flight.craft.track[-1, 1:3] - (target.x, target.y))) < metres)
    flight.order((*flight.orders.waypoints[:-1], flight.orders.waypoints[-1]._replace(y=10.0)))
    flight.until(lambda: flight.status.revision == 2 or "t1" in flight.done)
    assert (flight.done, flight.craft.store.uploads) == (("t0", "t1"), 1)
    flight.finish()
    assert flight.craft.store.uploads == 2
    assert [flight.passes(task, within=5) for task in ALL] == [1, 1, 1]


def test_a_replan_during_the_take_off_keeps_its_circuit(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: flight.status and flight.status.taking_off)
    flight.order(flight.orders.waypoints[:-3], airborne=False)
    flight.until(lambda: flight.status.revision == 2)
    assert flight.status.taking_off
    flight.until(lambda: not flight.status.taking_off)
    assert np.hypot(*flight.craft.track[-1, 1:3]) < 15


def test_a_state_file_from_an_earlier_mission_credits_nothing(fly, make_plan, copter, tmp_path):
    flight = fly(make_plan(copter, [(100, 0)]), state_file=tmp_path / "u1.json")
    flight.finish()
    flight.orders = replace(flight.orders, mission_start=flight.now)
    flight.start_bridge()
    flight.run(3)
    assert flight.done == ()


def test_a_revision_that_changes_nothing_for_this_aircraft_is_not_uploaded(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: "t0" in flight.done)
    flight.order(flight.orders.waypoints)
    flight.run(1)
    assert (flight.status.revision, flight.craft.store.uploads, flight.bridge.is_uploading) == (2, 1, False)


def test_an_upload_that_outlasts_the_handover_joins_the_new_route_further_on(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: "t0" in flight.done)
    flight.radio._latency = 0.15
    flight.replan(["t2", "t1"], handover=1.0)
    flight.finish()
    assert (sorted(flight.done), flight.status.revision) == (list(ALL), 2)
    assert max(map(flight.miss, ALL)) < 5


def test_ardupilot_is_not_believed_until_it_acknowledges_its_new_item(fly, make_plan, copter):
    flight = fly(make_plan(copter), "ardupilot")
    flight.until(lambda: "t0" in flight.done)
    flight.replan(["t2", "t1"])
    while flight.craft.store.uploads < 2:
        flight.run(0.05)
    flight.radio.write = lambda packet: None
    flight.run(3)
    assert flight.status.revision == 1
    del flight.radio.write
    flight.until(lambda: flight.status.revision == 2, limit=5)


def test_the_same_orders_again_and_new_ones_after_landing_are_flown(fly, make_plan, copter):
    flight = fly(make_plan(copter, [(100, 0)]), launch=False)
    flight.run(5)
    flight.order(flight.orders.waypoints, airborne=False)
    flight.run(5)
    assert flight.status.revision == 2
    flight.settings = replace(flight.settings, launch=True)
    flight.start_bridge()
    flight.finish()
    flight.order(tuple(point._replace(task=point.task and "again") for point in flight.orders.waypoints), False)
    flight.until(lambda: flight.done == ("t0", "again"))
    assert flight.passes("t0") == 2


def test_older_orders_are_ignored_and_a_new_mission_forgets_what_is_done(fly, make_plan, copter):
    flight = fly(make_plan(copter, [(100, 0)]))
    flight.finish()
    flight.bridge.follow(replace(flight.orders, first_revision=0))
    assert flight.done == ("t0",)
    flight.bridge.follow(replace(flight.orders, revision=7, first_revision=7))
    assert flight.done == ()
    flight.until(lambda: flight.done == ("t0",))


def test_a_new_mission_in_flight_is_not_credited_with_the_old_ones_targets(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: "t0" in flight.done)
    other = fly(make_plan(plane, [(900, 900), (1200, 900)]))
    flight.bridge.follow(replace(other.orders, revision=2, first_revision=2, airborne=True))
    flight.mission = other.mission
    flight.finish()
    assert flight.done == ("t0", "t1")
    assert max(map(flight.miss, flight.done)) < 5


def test_a_link_lost_as_it_arms_does_not_end_the_flight(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: flight.craft.controller.armed)
    flight.radio.cut(120)
    flight.finish()
    assert (flight.done, flight.status.available) == (ALL, True)


@pytest.mark.parametrize("kind", ["plane", "copter"])
def test_a_service_time_is_held(request, fly, make_plan, kind):
    plan = make_plan(request.getfixturevalue(kind), [(400, 100, {"service_time": 70.0}), (500, 500)])
    flight = fly(plan)
    flight.finish()
    track = flight.craft.track
    near = track[np.hypot(*(track[:, 1:3] - (400, 100)).T) < 5, 0]
    assert near[-1] - near[0] == pytest.approx(70, abs=6)
    assert flight.miss("t1") < 5


@pytest.mark.parametrize("limit", [60, 45])
def test_a_long_route_is_handed_over_in_parts(fly, make_plan, plane, limit):
    places = [(200 + 150 * i, 250 * (i % 2)) for i in range(10)]
    flight = fly(make_plan(replace(plane, item_limit=limit), places))
    flight.until(lambda: flight.status and flight.status.airborne)
    assert max(item.position.real for item in held(flight)) < places[-1][0]
    flight.finish()
    assert flight.done == tuple(f"t{i}" for i in range(10))
    assert max(map(flight.miss, flight.done)) < 6


def test_the_planner_learns_which_revision_is_flown_when_an_upload_is_refused(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: "t0" in flight.done)
    flight.craft.store._limits[0] = 5
    flight.replan(["t2", "t1"])
    flight.run(3)
    assert (flight.status.revision, flight.status.failed_revision) == (1, 2)
    assert "NO_SPACE" in flight.bridge.problem
    flight.finish()
    assert flight.done == ALL


def test_a_mission_that_the_autopilot_calls_invalid_is_reported_and_not_launched(fly, make_plan, plane, monkeypatch):
    monkeypatch.setattr("uav_mission_planner.autopilot.circuits.GLIDE_SLOPE", 0.2)
    flight = fly(make_plan(plane))
    flight.run(20)
    assert (flight.status.revision, flight.status.failed_revision) == (0, 1)
    assert "invalid" in flight.bridge.problem
    assert not flight.craft.controller.armed


@both_autopilots
def test_a_pilot_keeps_control_until_they_hand_it_back(fly, make_plan, plane, autopilot):
    flight = fly(make_plan(plane), autopilot)
    flight.until(lambda: "t0" in flight.done)
    flight.craft.take_over()
    flight.run(3)
    before = list(held(flight))
    flight.order(flight.orders.waypoints)
    flight.run(30)
    assert (flight.craft.mode, flight.status.available, held(flight)) == (Mode.PILOT, False, before)
    flight.craft.hand_back()
    flight.finish()
    assert flight.done == ALL
    assert max(map(flight.miss, ALL)) < 5


def test_after_a_failsafe_landing_it_is_not_launched_again(fly, make_plan, copter):
    flight = fly(make_plan(copter))
    flight.until(lambda: "t0" in flight.done)
    flight.craft.controller.set_mode(Mode.RETURN)
    flight.finish()
    flight.order(flight.orders.waypoints, airborne=False)
    flight.run(30)
    assert (flight.craft.controller.armed, flight.status.available, flight.done) == (False, False, ("t0",))


def test_items_that_an_operator_skips_are_not_counted_as_served(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: "t0" in flight.done)
    Link(flight.radio, 255).send(mavlink.MAVLink_mission_set_current_message(1, 1, len(held(flight)) - 3))
    flight.run(8)
    assert not flight.status.available
    flight.order(flight.orders.waypoints)
    flight.finish()
    assert flight.done == ("t0",)


def test_withdrawn_orders_send_it_home_or_clear_its_mission(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    flight.until(lambda: "t0" in flight.done)
    flight.order(())
    flight.finish()
    assert (flight.done, flight.status.revision) == (("t0",), 2)

    parked = fly(make_plan(plane), launch=False)
    parked.run(10)
    parked.order((), airborne=False)
    parked.run(3)
    assert (len(held(parked)), parked.status.revision) == (0, 2)


@both_autopilots
def test_a_zone_raised_on_the_route_and_then_lifted_changes_the_fence_in_flight(fly, make_plan, plane, autopilot):
    flight = fly(make_plan(plane, [(400, 100), (1400, 100), (1400, 700)]), autopilot)
    flight.until(lambda: "t0" in flight.done)
    blocked = Zone("z", ((800, 0), (900, 0), (900, 200), (800, 200)), margin=10.0)
    flight.replan(["t1", "t2"], airspace=Airspace((blocked, Zone("far", center=(600, 1200), radius=50.0))))
    flight.until(lambda: "t1" in flight.done)
    assert len(held(flight, 1)) == 5
    flight.replan(
        ["t2", "in"], airspace=Airspace((blocked,)), targets=(*flight.mission.targets, Target("in", 600, 1200))
    )
    flight.finish()
    assert (flight.done, len(held(flight, 1))) == ((*ALL, "in"), 4)
    assert not shapely.LineString(flight.craft.track[:, 1:3]).intersects(shapely.Polygon(blocked.boundary))


@both_autopilots
@pytest.mark.parametrize("into_upload", [0.3, 1.2])
def test_a_link_that_drops_for_a_minute_in_an_upload_loses_nothing(fly, make_plan, plane, autopilot, into_upload):
    flight = fly(make_plan(plane, [(400, 100), (900, 200), (2400, 450), (2000, 900)]), autopilot)
    flight.until(lambda: "t0" in flight.done)
    flight.run(5)
    flight.replan(["t1", "t2", "t3"])
    flight.run(into_upload)
    flight.radio.cut(60)
    flight.run(10)
    assert flight.status is None
    flight.finish()
    assert flight.done == (*ALL, "t3")
    assert [flight.passes(task) for task in flight.done] == [1, 1, 1, 1]


@pytest.mark.parametrize("into_upload", [None, 0.5, 1.5, 2.5])
def test_a_restarted_bridge_credits_what_was_flown_meanwhile(fly, make_plan, plane, tmp_path, into_upload):
    flight = fly(make_plan(plane), state_file=tmp_path / "u1.json")
    flight.until(lambda: "t0" in flight.done)
    if into_upload:
        flight.replan(["t1", "t2"])
        flight.run(into_upload)
    flight.bridge = None
    flight.run(45)
    flight.start_bridge()
    flight.finish()
    assert flight.done == ALL
    assert [flight.passes(task) for task in ALL] == [1, 1, 1]


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize("silence", [45.0, 45.3, 45.6, 45.9])
def test_the_first_status_after_a_silence_has_the_work_done_in_it(fly, make_plan, plane, tmp_path, silence, restarts):
    flight = fly(make_plan(plane), state_file=tmp_path / "u1.json")
    flight.until(lambda: "t0" in flight.done)
    flight.radio.cut(silence)
    flight.run(10)
    if restarts:
        flight.start_bridge()
    while flight.status is None:
        flight.run(0.05)
    assert flight.done == ("t0", "t1")


def test_a_restart_between_arming_and_starting_still_launches(fly, make_plan, copter, tmp_path):
    flight = fly(make_plan(copter), "ardupilot", state_file=tmp_path / "u1.json")
    flight.until(lambda: flight.craft.controller.armed)
    flight.bridge = None
    flight.run(3)
    assert flight.craft.mode is Mode.HOLD
    flight.start_bridge()
    flight.finish()
    assert flight.done == ALL


def test_a_damaged_state_file_is_set_aside_and_reported(fly, make_plan, plane, tmp_path):
    (tmp_path / "u1.json").write_text('{"version": 1, "vehicle": "u1", "led')
    flight = fly(make_plan(plane), state_file=tmp_path / "u1.json")
    flight.until(lambda: "t0" in flight.done)
    assert "u1.json.damaged" in flight.bridge.problem
    assert (tmp_path / "u1.json.damaged").exists()


@both_autopilots
@pytest.mark.parametrize("in_flight", [False, True])
def test_an_autopilot_that_reboots_is_given_its_mission_again(fly, make_plan, copter, autopilot, in_flight):
    flight = fly(make_plan(copter), autopilot, launch=in_flight)
    flight.until(lambda: "t0" in flight.done if in_flight else flight.now > 30)
    flight.craft.reboot()
    held(flight).clear()
    flight.run(15)
    if in_flight:
        assert not flight.status.available
        flight.craft.controller.mode = Mode.MISSION
    flight.run(10)
    assert held(flight)[-1].command == Command.LAND
    assert flight.status.revision == 1


def test_signed_links_need_the_same_key(fly, make_plan, copter):
    flight = fly(make_plan(copter), key=bytes(range(32)))
    flight.until(lambda: "t0" in flight.done)
    flight.key = bytes(32)
    flight.start_bridge()
    flight.run(10)
    assert flight.status is None


def test_orders_that_cannot_be_flown_are_refused_by_name(fly, make_plan, copter, plane):
    flight = fly(make_plan(replace(copter, start=Pose(0, 0, 0))))
    flight.run(10)
    assert "give the vehicle an altitude" in flight.bridge.problem
    assert (flight.status.failed_revision, flight.craft.controller.armed) == (1, False)
    with pytest.raises(InputError, match="origin"):
        flight.bridge.follow(replace(flight.orders, revision=2, mission=replace(flight.mission, origin=None)))
