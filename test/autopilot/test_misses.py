"""An aircraft is pushed off its track just before a target, so that its autopilot passes the waypoint wide."""

from dataclasses import replace

import pytest

from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.sim.closed_loop import ClosedLoop
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.outcome import services


def push_aside(craft, target, metres, step):
    airframe, place = craft.controller.airframe, complex(target.x, target.y)
    while not airframe.airborne or abs(place - airframe.position) > 15:
        step()
    airframe.position += metres * 1j * (place - airframe.position) / abs(place - airframe.position)


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
@pytest.mark.parametrize(
    ("most_miss", "done"), [(5.0, ("t0", "t2")), (15.0, ("t0", "t1", "t2")), (0.0, ("t0", "t1", "t2"))]
)
def test_a_target_that_is_passed_wide_is_never_reported(fly, make_plan, plane, autopilot, most_miss, done):
    flight = fly(make_plan(plane), autopilot)
    flight.settings = replace(flight.settings, most_miss=most_miss)
    flight.start_bridge()
    push_aside(flight.craft, flight.mission.targets[1], 10, lambda: flight.run(0.05))
    reported = set()
    while not flight.landed:
        flight.run(0.05)
        reported.update(flight.done)
    assert 5 < flight.miss("t1") < 15
    assert sorted(reported) == list(done)


def test_a_target_passed_while_no_positions_came_is_believed(fly, make_plan, plane):
    flight = fly(make_plan(plane))
    push_aside(flight.craft, flight.mission.targets[1], 10, lambda: flight.run(0.05))
    flight.radio.cut(10)
    flight.finish()
    assert flight.done == ("t0", "t1", "t2")


def test_a_target_that_is_missed_during_a_replan_is_not_forgotten(plane):
    targets = (Target("near", 500, 0), Target("far", 1500, 300))
    mission = Mission((replace(plane, end=Pose(2500, 0, 40)),), targets, origin=Origin(47.4, 8.5))
    loop = ClosedLoop(mission, Fleet(mission))
    craft = loop.fleet.aircraft["u1"]
    while abs(craft.controller.airframe.position - 400) > 50:
        assert not loop.run(loop.now + 1)
    push_aside(craft, targets[0], 10, lambda: loop.run(loop.now + 0.05))
    loop.run(loop.now + 3)
    loop.live.set_targets([*targets, Target("new", 2000, 0)])
    assert loop.run(1000)
    assert [revision.reason for _, revision in loop.revisions][1:] == ["targets changed", "target 'near' was missed"]
    assert loop.live.done == {"near", "far", "new"}


@pytest.mark.parametrize("misses", [1, 2])
def test_a_missed_target_is_flown_once_more(plane, misses):
    targets = (Target("near", 500, 0), Target("far", 1000, 300), Target("back", 300, 600))
    mission = Mission((plane,), targets, origin=Origin(47.4, 8.5))
    loop = ClosedLoop(mission, Fleet(mission))
    craft = loop.fleet.aircraft["u1"]

    def step():
        assert not loop.run(loop.now + 0.05)

    for _ in range(misses):
        push_aside(craft, targets[1], 10, step)
        loop.run(loop.now + 5)
    assert loop.run(1000)
    assert [each.miss > 5 for each in services(targets[1], [craft])] == [True, misses == 2]
    assert loop.live.done == {"near", "far", "back"}
    assert [revision.reason for _, revision in loop.revisions][1:] == ["u1 missed target 'far'"]
    assert ("'far' was missed again" in loop.bridges["u1"].problem) == (misses == 2)
