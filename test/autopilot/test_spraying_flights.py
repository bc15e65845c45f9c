from dataclasses import replace

import numpy as np
import pytest

from uav_mission_planner.autopilot.items import Command
from uav_mission_planner.model.plan import Plan

LANES = [(100, 100, 400, 100), (400, 200, 100, 200), (100, 112, 400, 112)]
both_autopilots = pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])


@both_autopilots
@pytest.mark.parametrize("kind", ["plane", "copter"])
def test_sprays_the_lanes_and_nothing_else_through_a_replan(request, fly, make_plan, kind, autopilot):
    flight = fly(make_plan(replace(request.getfixturevalue(kind), swath=12.0, tank=20.0), [], LANES), autopilot)
    flight.until(lambda: flight.status and flight.status.tank_level and flight.status.tank_level < 19)
    flight.order((*flight.orders.waypoints[:-1], flight.orders.waypoints[-1]._replace(y=10.0)))
    flight.until(lambda: flight.status.landing)
    assert flight.craft.store.uploads == 2
    assert flight.status.revision == 2
    assert flight.sprayed() == pytest.approx(np.array(LANES), abs=4)
    assert np.array([(*lane.start, *lane.end) for lane in flight.status.lanes_done]) == pytest.approx(np.array(LANES))
    assert flight.status.tank_level == pytest.approx(11)


@both_autopilots
def test_an_upload_at_any_item_restores_the_speed_and_the_sprayer(fly, make_plan, copter, autopilot):
    plan = make_plan(replace(copter, swath=12.0, tank=20.0), [], LANES)
    last = fly(plan, autopilot)
    last.until(lambda: last.status and last.status.landing)
    for goal in range(2, last.bridge._onboard.flying.goal):
        flight = fly(plan, autopilot)
        onboard = flight.bridge._onboard
        flight.until(lambda onboard=onboard, goal=goal: onboard.flying and onboard.flying.goal >= goal)
        flight.order((*flight.orders.waypoints[:-1], flight.orders.waypoints[-1]._replace(y=10.0)))
        flight.until(lambda flight=flight: flight.status and flight.status.landing)
        assert flight.craft.store.uploads == 2
        assert Command.DO_CHANGE_SPEED in [item.command for item in flight.craft.store.items[0]]
        assert flight.sprayed() == pytest.approx(np.array(LANES), abs=4)


def test_the_sprayer_stops_when_a_pilot_takes_over_and_the_lane_is_resumed(fly, make_plan, copter):
    flight = fly(make_plan(replace(copter, swath=5.0), [], LANES[:1]))
    flight.until(lambda: flight.status and flight.status.lanes_done and flight.status.lanes_done[0].end[0] > 200)
    flight.craft.take_over()
    flight.run(10)
    assert not flight.craft.controller.navigator.spraying
    flight.craft.hand_back()
    flight.finish()
    stretches = flight.sprayed()
    assert (stretches[0, 0], stretches[-1, 2]) == pytest.approx((100, 400), abs=3)
    assert stretches[-1, 0] == pytest.approx(stretches[0, 2], abs=10)


def test_sorties_follow_each_other_with_the_turnaround_between(fly, make_plan, route_through, copter):
    mission = make_plan(replace(copter, turnaround=40.0, swath=5.0, tank=4.0), []).mission
    first = route_through(mission, LANES[:1])
    flight = fly(Plan(mission, (first, route_through(mission, LANES[1:2], None, first.end_time + 40, sortie=1))))
    flight.finish()
    landed = flight.craft.track[-1, 0]
    flight.until(lambda: flight.status.airborne)
    assert flight.now - landed > 40
    assert (flight.status.sortie, flight.status.tank_level) == (1, 4.0)
    flight.finish()
    assert len(flight.status.lanes_done) == 2
