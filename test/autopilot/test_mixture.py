"""Which targets count as flown when ArduPilot is left with parts of two missions."""

import pytest

from uav_mission_planner.autopilot.mixture import Stored, spared, stored_targets, written_ahead
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.model.geometry import Wind


def stored(**items):
    return [Stored(range(seq, seq + 1), Waypoint(0.0, 0.0, 0.0, task=name)) for name, seq in items.items()]


def names(targets):
    return [each.point.target for each in targets]


def test_an_old_target_outlasts_the_upload_if_it_is_being_flown_is_rewritten_in_place_or_lies_beyond():
    old, new = stored(a=4, b=5, c=6, d=7), stored(x=3, a=5, c=6, d=8)
    assert names(spared(old, new, offered=7, seq=4)) == ["a", "c", "d"]


@pytest.mark.parametrize(("metres", "expected"), [(200, ["near", "far"]), (12, ["far"])])
def test_a_new_target_just_ahead_counts_only_if_it_cannot_have_been_passed(fly, make_plan, copter, metres, expected):
    flight = fly(make_plan(copter, [(100, 0), (100, 400), (300, 400)], wind=Wind()), "ardupilot")
    flight.until(lambda: "t0" in flight.done)
    flight.until(lambda: flight.miss("t1") < metres)
    flying = flight.bridge._onboard.flying
    seq = stored_targets(flying)[0].items.start
    new = stored(near=seq + 1, far=seq + 4, unwritten=seq + 5)
    assert names(written_ahead(new, seq + 5, seq, flying)) == expected


def test_the_old_mission_is_credited_after_a_pilot_and_a_link_lost_in_the_upload(fly, make_plan, plane):
    flight = fly(make_plan(plane), "ardupilot", latency=0.05)
    flight.until(lambda: "t0" in flight.done)
    flight.craft.take_over()
    flight.run(3)
    flight.craft.hand_back()
    flight.until(lambda: flight.craft.store.busy, limit=5)
    flight.radio.cut(70)
    flight.run(70)
    flight.until(lambda: flight.status)
    flight.run(2)
    assert max(flight.miss("t1"), flight.miss("t2")) < 5
    assert flight.done == ("t0", "t1", "t2")
