"""The planner, the bridges and the aircraft together, judged by the tracks that were flown."""

from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks import flight_faults as faults
from benchmarks.faulty_flights import findings, flight_mission, fly
from benchmarks.mixed_missions import Dice
from benchmarks.simulated_spraying import CASES, spray
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.closed_loop import ClosedLoop
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.outcome import clearance, services

PLANE = Vehicle("u1", 15.0, Pose(0, 0, 40, 0.0), 50.0)
ORIGIN = Origin(47.3977, 8.5456)


def reasons(loop):
    return "; ".join(revision.reason for _, revision in loop.revisions)


@pytest.mark.parametrize("loss", [0.0, 0.2])
def test_a_fleet_serves_each_target_once_through_a_wind_shift_a_new_target_and_a_loss(loss):
    dice = Dice(0)
    mission = flight_mission(dice)
    loop = ClosedLoop(mission, Fleet(mission, ["px4", "ardupilot"], gust=0.3, loss=loss))
    trial = faults.Trial(loop, dice, mission)
    loop.run(70)
    loop.fleet.air.wind = Wind.blowing_from(mission.wind.from_deg + 180, 4)
    loop.run(100)
    faults.target_added(trial)
    loop.run(130)
    faults.aircraft_lost(trial)
    assert loop.run(2000)
    assert list(findings(trial)) == []
    for cause in ("wind shifted", "targets changed", "went silent"):
        assert cause in reasons(loop)


# A leap of the clock uses up the grace of a silent aircraft, so those two fly apart.
FAULT_GROUPS = [
    (faults.planner_killed, faults.link_cut_in_upload, faults.messages_disordered),
    (faults.bridge_restarted, faults.thought_lost, faults.wind_shifted),
    (faults.autopilot_rebooted, faults.aircraft_lost, faults.target_added),
    (faults.pilot_took_over, faults.clock_jumped, faults.zone_raised),
]


def test_the_groups_hold_every_kind_of_fault():
    assert {fault for group in FAULT_GROUPS for fault in group} == set(faults.FAULTS)


@pytest.mark.parametrize(("seed", "group"), list(enumerate(FAULT_GROUPS)))
def test_faults_lose_and_repeat_nothing(seed, group, tmp_path):
    trial, story = fly(seed, tmp_path, group)
    assert list(findings(trial)) == [], "\n".join(story)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(3199, id="a slow ArduPilot upload beside a new zone"),
        pytest.param(4011, id="a short mission replaces a half-written one"),
        pytest.param(4172, id="a mission is replaced as it reaches a target"),
    ],
)
def test_uploads_at_awkward_moments_do_no_harm(seed, tmp_path):
    trial, story = fly(seed, tmp_path)
    assert list(findings(trial)) == [], "\n".join(story)


def test_a_zone_raised_across_the_take_off_circuit_is_flown_round():
    mission = Mission((replace(PLANE, runway=Pose(600, 0, 0, 0.0)),), (Target("far", 200, -900),), origin=ORIGIN)
    loop = ClosedLoop(mission, Fleet(mission))
    craft = loop.fleet.aircraft["u1"]
    while not craft.controller.airframe.airborne:
        loop.run(loop.now + 1)
    circuit = loop.bridges["u1"]._onboard.flying.itinerary.points
    start, end = max(pairwise(circuit[: len(circuit) // 3]), key=lambda leg: leg[0].x - leg[1].x)
    zone = Zone("crane", center=start.towards(end, 0.6)[:2], radius=40.0, margin=10)
    loop.live.set_zones([zone])
    assert loop.run(1000)
    assert clearance(zone, craft.track) > 0
    assert len(services(mission.targets[0], [craft])) == 1


@pytest.mark.parametrize("radius", [50.0, 0.0])
def test_an_aircraft_that_is_heard_again_in_a_hold_finishes_it(radius):
    vehicles = (replace(PLANE, turn_radius=radius), replace(PLANE, id="u2", start=Pose(0, -100, 60, 0.0)))
    targets = (Target("first", 500, 300), Target("held", 800, 500, service_time=60), Target("other", 900, -900))
    mission = Mission(vehicles, targets, origin=ORIGIN)
    loop = ClosedLoop(mission, Fleet(mission))
    loop.run(1)
    (name,) = (route.vehicle for route in loop.live.latest.plan.routes if "held" in route.tasks)
    while abs(loop.fleet.aircraft[name].controller.airframe.position - (800 + 500j)) > 400:
        assert not loop.run(loop.now + 1)
    loop.fleet.radios[name].cut(45)
    assert loop.run(2000)
    assert f"{name} is back" in reasons(loop)
    (back,) = (revision for _, revision in loop.revisions if "is back" in revision.reason)
    assert "held" not in back.plan.mission.task_ids
    assert list(findings(faults.Trial(loop, Dice(0), mission))) == []


def test_the_judge_sees_a_flight_that_fails():
    dice = Dice(0)
    mission = flight_mission(dice)
    loop = ClosedLoop(mission, Fleet(mission))
    loop.run(30)
    kinds = {finding.kind for finding in findings(faults.Trial(loop, dice, mission))}
    assert kinds == {"unserved", "not home"}


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_a_zone_raised_across_the_active_leg_is_flown_round(autopilot):
    mission = Mission((PLANE,), (Target("far", 1200, 0),), wind=Wind(0, 3), origin=ORIGIN)
    loop = ClosedLoop(mission, Fleet(mission, [autopilot], gust=0.3))
    craft = loop.fleet.aircraft["u1"]
    while craft.controller.airframe.position.real < 400:
        assert not loop.run(loop.now + 1)
    ahead = craft.controller.airframe.position + 280
    zone = Zone("fire", center=(ahead.real, ahead.imag), radius=80, margin=5)
    loop.live.set_zones([zone])
    assert loop.run(1000)
    assert 0 < clearance(zone, craft.track) < 30
    assert len(services(mission.targets[0], [craft])) == 1
    assert craft.texts == []


def test_work_is_shed_when_the_wind_rises_and_the_aircraft_lands_with_its_reserve():
    plane = replace(PLANE, endurance=520, reserve=60, takeoff_time=60, landing_time=80)
    targets = tuple(Target(f"t{x}", x, 0) for x in range(500, 2001, 500))
    mission = Mission((plane,), targets, origin=ORIGIN)
    loop = ClosedLoop(mission, Fleet(mission))
    loop.run(70)
    assert loop.revisions[-1][1].plan.unassigned == ()
    loop.fleet.air.wind = Wind(8, 0)
    assert loop.run(1000)
    craft = loop.fleet.aircraft["u1"]
    assert [len(services(target, [craft])) for target in (targets[0], targets[-1])] == [1, 0]
    assert craft.controller.battery >= plane.reserve
    assert abs(craft.controller.airframe.position) < 50


@pytest.mark.parametrize("name", ["fixed wing, PX4", "multicopter, ArduPilot", "multicopter, refilling"])
def test_the_flown_track_covers_the_field(name):
    covered, loop = spray(CASES[name])
    assert covered.covered > 0.95
    assert covered.doubled < 0.03
    assert loop.fleet.is_parked


def test_a_half_sprayed_field_is_finished_by_another_aircraft():
    covered, loop = spray(CASES["two multicopters, one lost"])
    assert loop.fleet.aircraft["a"].track[:, 4].sum() > 100
    assert covered.covered > 0.95
    assert covered.doubled < 0.03
