"""Uploads in flight, in which one chosen packet is lost."""

import math
from itertools import pairwise

import numpy as np
import pytest

from uav_mission_planner.autopilot.dialect import mavlink
from uav_mission_planner.autopilot.items import Command
from uav_mission_planner.model.airspace import Airspace, Zone


def lose_sent(flight, monkeypatch, is_lost):
    link = flight.bridge._link
    monkeypatch.setattr(link, "send", lambda message, send=link.send: is_lost(message) or send(message))


def is_ack(message, result):
    return message.get_type() == "MISSION_ACK" and message.type == result


def commands(flight):
    return [item.command for item in flight.craft.store.items[0]]


@pytest.fixture
def past_first_target(fly, make_plan):
    def start(vehicle, autopilot):
        flight = fly(make_plan(vehicle), autopilot)
        flight.until(lambda: "t0" in flight.done)
        return flight

    return start


def test_ardupilot_is_not_believed_to_hold_a_shorter_mission_until_it_has_the_landing(
    past_first_target, copter, monkeypatch
):
    flight = past_first_target(copter, "ardupilot")
    until = flight.now + 3
    lose_sent(
        flight, monkeypatch, lambda message: getattr(message, "command", 0) == Command.LAND and flight.now < until
    )
    flight.replan(["t2"])
    flight.until(lambda: flight.status.revision == 2)
    assert commands(flight)[-1] == Command.LAND


def test_ardupilots_lost_acceptance_costs_no_second_upload(past_first_target, copter, monkeypatch):
    flight = past_first_target(copter, "ardupilot")
    link = flight.bridge._link
    heard = link.receive
    monkeypatch.setattr(
        link, "receive", lambda: [one for one in heard() if not is_ack(one, mavlink.MAV_MISSION_ACCEPTED)]
    )
    flight.replan(["t2"])
    flight.until(lambda: flight.status.revision == 2)
    assert (flight.craft.store.uploads, flight.status.failed_revision) == (2, 0)


@pytest.mark.parametrize("delay", [0.05, 0.1, 0.2])
def test_a_lost_cancellation_does_not_cut_px4s_next_mission_short(past_first_target, copter, monkeypatch, delay):
    flight = past_first_target(copter, "px4")
    first = iter([True])
    lose_sent(
        flight, monkeypatch, lambda one: is_ack(one, mavlink.MAV_MISSION_OPERATION_CANCELLED) and next(first, False)
    )
    flight.replan(["t2"])
    flight.run(delay)
    flight.replan(["t2", "t1"])
    flight.finish()
    assert (flight.done, flight.bridge.problem) == (("t0", "t2", "t1"), "")


@pytest.mark.parametrize("restarts", [False, True])
def test_what_ardupilot_serves_of_a_half_written_mission_is_credited(fly, make_plan, copter, tmp_path, restarts):
    flight = fly(
        make_plan(copter, [(100, 0), (200, 0, {"service_time": 5}), (200, 600)]),
        "ardupilot",
        state_file=tmp_path / "u1.json",
        latency=0.05,
    )
    flight.until(lambda: "t0" in flight.done)
    points = flight.orders.waypoints
    flight.order((*points[:-1], points[-1]._replace(x=-300.0, y=600.0), points[-1]._replace(eta=points[-1].eta + 90)))
    flight.until(lambda: flight.craft.store.busy, limit=5)
    flight.radio.cut(45)
    flight.run(10)
    if restarts:
        flight.start_bridge()
    flight.until(lambda: flight.status)
    assert flight.miss("t1") < 5
    assert flight.done == ("t0", "t1")


def test_a_place_on_a_later_leg_credits_nothing_after_a_gap(past_first_target, plane):
    flight = past_first_target(plane, "ardupilot")
    flight.replan(["t2", "t1"])
    flight.until(lambda: flight.craft.store.busy, limit=5)
    flight.radio.cut(120)
    flight.craft.take_over()
    flight.run(119.9)
    flight.craft.hand_back()
    flight.craft.controller.navigator.jump(len(flight.craft.store.items[0]) - 1)
    flight.bridge._onboard.survivors.clear()
    airframe, itinerary = flight.craft.controller.airframe, flight.bridge._onboard.flying.itinerary
    start, end = max(pairwise(itinerary.points[itinerary.route[1] - 20 :]), key=lambda leg: leg[1].eta - leg[0].eta)
    start = start.towards(end, 0.1)
    airframe.position, airframe.z = complex(start.x, start.y), start.z
    airframe.heading = math.atan2(end.y - start.y, end.x - start.x)
    flight.run(5)
    assert flight.done == ("t0",)


def test_a_hold_is_reported_when_its_orbit_is_over(fly, make_plan, plane):
    flight = fly(make_plan(plane, [(400, 100, {"service_time": 30}), (500, 500)]))
    flight.until(lambda: flight.passes("t0") if len(flight.craft.track) else False)
    arrived = flight.now
    flight.until(lambda: flight.done)
    assert flight.now - arrived == pytest.approx(30, abs=3)


@pytest.mark.parametrize("metres", [30, 60])
def test_a_slow_upload_does_not_break_into_a_hold(fly, make_plan, plane, metres):
    flight = fly(make_plan(plane, [(400, 100, {"service_time": 30}), (500, 500)]), latency=0.05)
    flight.until(lambda: flight.status and flight.status.airborne and not flight.status.taking_off)
    flight.until(lambda: np.hypot(*(flight.craft.track[-1, 1:3] - (400, 100))) < metres)
    flight.order((*flight.orders.waypoints[:-1], flight.orders.waypoints[-1]._replace(y=10.0)))
    flight.until(lambda: flight.done)
    assert flight.craft.store.uploads == 1
    flight.finish()
    assert (flight.status.revision, flight.status.failed_revision, flight.done) == (2, 0, ("t0", "t1"))


@pytest.mark.parametrize("raised", [False, True])
def test_a_late_upload_is_cancelled_unless_the_mission_held_breaks_a_zone(fly, make_plan, plane, monkeypatch, raised):
    flight = fly(make_plan(plane, [(400, 100), (2000, 100), (400, 700)]))
    flight.until(lambda: "t0" in flight.done)
    flight.run(5)
    until, sent = flight.now + 14, []

    def stalls(message):
        """One item gets through each second, so that PX4 does not give up."""
        if message.get_type() != "MISSION_ITEM_INT" or flight.now > until:
            return False
        if sent and flight.now < sent[-1] + 1:
            return True
        sent.append(flight.now)
        return False

    lose_sent(flight, monkeypatch, stalls)
    zones = (Zone("z", center=(1200, 100), radius=80.0),) if raised else ()
    flight.replan(["t2"], handover=3.0, airspace=Airspace(zones))
    flight.until(lambda: flight.status.revision == 2)
    assert flight.status.failed_revision == (0 if raised else 2)
