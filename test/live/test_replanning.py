import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from uav_mission_planner.errors import InputError
from uav_mission_planner.live.health import Level, health
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.status import Fix, Status
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle


def finding(live, name):
    return next(each for each in health(live) if each.name == name)


def test_a_quiet_flight_needs_one_revision(world, survey):
    flight = world(survey)
    assert flight.finish() == Counter(survey.task_ids)
    assert [revision.number for revision in flight.revisions] == [1]
    assert flight.live.done == set(survey.task_ids)


def test_a_replan_starts_where_the_aircraft_will_be(world, survey):
    flight = world(survey, handover_time=5)
    flight.run(40)
    before = flight.live.latest.orders["u1"].waypoints
    flight.live.hear_wind(Wind(0, 6))
    (revision,) = flight.run(1)
    vehicle = revision.plan.mission.vehicle_by_id["u1"]
    start, time = vehicle.start, vehicle.window[0]
    last, following = next((a, b) for a, b in pairwise(before) if b.eta >= time - 1e-6)
    expected = last.towards(following, (time - last.eta) / (following.eta - last.eta))
    assert revision.reason == "wind shifted"
    assert revision.plan.mission.wind == Wind(0, 6)
    assert time >= 41 + 5
    assert math.dist((start.x, start.y), (expected.x, expected.y)) < 0.01


@pytest.mark.parametrize("service_time", [0, 25])
def test_no_target_is_lost_or_repeated_whenever_replans_come(world, survey, service_time):
    mission = replace(survey, targets=[replace(target, service_time=service_time) for target in survey.targets])
    flight = world(mission, wind_time_constant=0)
    for turn in range(16):
        flight.run(11)
        flight.live.hear_wind(Wind(3, 2 * (turn % 2 == 0)))
    assert flight.finish() == Counter(survey.task_ids)
    assert len(flight.revisions) > 14


def test_replans_do_not_restart_a_hold(world):
    mission = Mission((Vehicle("u1", 10, Pose(0, 0, 30)),), (Target("t", 100, 0, service_time=30),))
    flight = world(mission, wind_time_constant=0)
    for turn in range(9):
        flight.run(4)
        flight.live.hear_wind(Wind(0, 2 * (turn % 2 == 0)))
    assert not flight.flyers["u1"].served
    flight.run(6)
    assert flight.flyers["u1"].served == ["t"]


@pytest.mark.parametrize(("min_improvement", "is_kept"), [(0.02, False), (0.6, True)])
def test_a_second_aircraft_gets_work_only_if_that_clearly_beats_the_plan(world, survey, min_improvement, is_kept):
    flight = world(replace(survey, vehicles=survey.vehicles[:1]), min_improvement=min_improvement)
    before = flight.targets_of("u1")
    flight.live.hear_status(Status("u2", survey.vehicles[1].start, vehicle=survey.vehicles[1]))
    assert flight.run(1)[0].reason == "u2 joined"
    assert (flight.targets_of("u1") == before) == is_kept
    assert (flight.targets_of("u2") == []) == is_kept


def test_noisy_wind_does_not_make_routes_flap(world, survey):
    flight, chance = world(survey), random.Random(0)
    for _ in range(60):
        for _ in range(50):
            flight.time += 0.001
            flight.live.hear_wind(Wind(chance.gauss(3, 2), chance.gauss(0, 2)), 4.0)
        assert flight.run(1) == []


def test_a_step_in_a_stream_of_wind_is_one_replan(world, survey):
    flight = world(survey)
    for second in range(50):
        flight.live.hear_wind(Wind(3, 0 if second < 20 else 6))
        flight.run(1)
    assert len(flight.revisions) == 2
    assert flight.live.mission.wind.north == pytest.approx(6, abs=0.3)


def test_wind_is_no_news_once_the_work_is_done(world, survey):
    flight = world(survey)
    flight.finish()
    flight.live.hear_wind(Wind(-9, 0))
    assert flight.run(3) == []


def test_targets_are_added_and_cancelled_in_flight(world, survey):
    flight = world(survey)
    flight.run(60)
    cancelled = flight.targets_of("u1")[-1]
    wanted = [*(target for target in survey.targets if target.id != cancelled), Target("new", 300, -700)]
    flight.live.set_targets(wanted)
    assert flight.finish() == Counter(target.id for target in wanted)


def test_dropping_finished_targets_is_no_news(world, survey):
    flight = world(survey)
    flight.run(80)
    assert flight.live.done
    flight.live.set_targets(target for target in reversed(survey.targets) if target.id not in flight.live.done)
    assert flight.run(5) == []


def test_a_target_that_comes_after_landing_is_flown(world, survey):
    flight = world(survey)
    flight.finish()
    flight.live.set_targets([*survey.targets, Target("late", 400, 400)])
    assert flight.finish() == Counter([*survey.task_ids, "late"])


def test_a_failed_aircraft_gives_up_its_tasks_at_once(world, survey):
    flight = world(survey)
    flight.run(30)
    flight.flyers["u2"].orders, flight.flyers["u2"].overrides = None, {"available": False}
    (revision,) = flight.run(1)
    assert revision.orders["u2"].waypoints == ()
    assert flight.finish() == Counter(survey.task_ids)


def test_a_silent_aircraft_gives_up_its_tasks_after_the_timeout(world, survey):
    flight = world(survey, silence_timeout=8)
    flight.run(30)
    flight.crash("u2")
    assert flight.run(8) == []
    assert flight.run(1)[0].reason == "u2 went silent"
    assert finding(flight.live, "vehicle u2").level is Level.ERROR
    assert flight.finish() == Counter(survey.task_ids)


def test_an_aircraft_that_never_reports_is_lost_once_another_flies(world, survey, stop):
    clock = [5.0]
    live = LiveMission(lambda: clock[0])
    live.load(survey)
    live.step(stop)
    reasons = []
    for airborne in (False, True):
        for _ in range(15):
            clock[0] += 1
            live.hear_status(Status("u1", survey.vehicles[0].start, airborne=airborne))
            reasons += [(airborne, revision.reason) for revision in [live.step(stop)] if revision]
    assert reasons == [(True, "u2 went silent")]


def test_an_aircraft_thought_lost_comes_back_with_work_done(world, survey):
    flight = world(survey)
    flight.run(10)
    flight.flyers["u2"].talks = False
    while not flight.flyers["u2"].served:
        flight.run(1)
    assert set(flight.flyers["u2"].served) & set(flight.targets_of("u1"))
    flight.flyers["u2"].talks = True
    assert flight.finish() == Counter(survey.task_ids)


@pytest.mark.parametrize("cut_at", [20, 70, 120])
def test_a_minute_without_a_link_repeats_no_target(world, survey, cut_at):
    twins = [replace(target, id=f"{target.id}b", x=target.x + 200) for target in survey.targets]
    mission = replace(survey, targets=(*survey.targets, *twins))
    flight = world(mission)
    flight.run(cut_at)
    flight.flyers["u2"].talks, before = False, len(flight.flyers["u2"].served)
    (revision,) = flight.run(60)
    unheard = flight.flyers["u2"].served[before:]
    assert unheard
    assert all(revision.plan.mission.target_by_id[target].window[0] >= cut_at + 60 for target in unheard)
    flight.flyers["u2"].talks = True
    assert flight.finish() == Counter(mission.task_ids)


def test_a_failed_upload_leaves_its_tasks_with_the_aircraft(world, survey):
    flight = world(survey)
    flight.run(20)
    held = [target for target in flight.targets_of("u2") if target not in flight.live.done]
    flight.flyers["u2"].takes_uploads = False
    near_u2 = survey.target_by_id[held[-1]]
    flight.live.set_targets([*survey.targets, Target("new", near_u2.x + 150, near_u2.y)])
    assert [revision.reason for revision in flight.run(3)] == ["targets changed", "the upload to u2 failed"]
    assert flight.targets_of("u2") == [target for target in held if target not in flight.live.done]
    assert finding(flight.live, "vehicle u2").level is Level.ERROR
    assert flight.finish() == Counter([*survey.task_ids, "new"])


def test_a_target_passed_without_a_report_is_flown_again(world, survey):
    flight = world(survey)
    while not flight.flyers["u1"].served:
        flight.flyers["u1"].overrides = {"tasks_done": ()}
        flight.run(1)
    missed = flight.flyers["u1"].served.pop()
    flight.flyers["u1"].overrides = {}
    assert flight.run(15)[0].reason == f"u1 missed target {missed!r}"
    assert flight.finish() == Counter(survey.task_ids)


@pytest.mark.parametrize("course", [0, math.pi, None])
def test_a_hovering_aircraft_has_not_missed_the_target_of_a_route_that_retraces_itself(world, course):
    flight = world(Mission((Vehicle("u1", 10, Pose(0, 0, 30)),), (Target("t", 400, 0),)))
    flight.flyers["u1"].overrides = {"position": Pose(1, 0, 30, course)}
    assert flight.run(5) == []


def test_a_target_served_out_of_turn_is_not_flown_over_again(world, survey):
    flight = world(survey)
    flight.run(3)
    flight.flyers["u1"].served.append(early := flight.targets_of("u1")[2])
    (revision,) = flight.run(1)
    assert revision.reason == "u1 did a task out of turn"
    assert early not in revision.plan.mission.task_ids


def test_work_is_shed_to_get_home_with_the_reserve(world, survey):
    flight = world(replace(survey, vehicles=[replace(survey.vehicles[0], endurance=900, reserve=60)]))
    flight.run(30)
    flight.flyers["u1"].overrides = {"remaining_endurance": 200.0}
    (revision,) = flight.run(1)
    assert revision.reason == "u1 is short of endurance"
    assert revision.plan.unassigned
    assert revision.orders["u1"].waypoints[-1].eta <= 31 + 200 - 60


def test_rising_wind_sheds_work_even_with_no_battery_reports(world, survey):
    flight = world(replace(survey, vehicles=[replace(survey.vehicles[0], endurance=500, reserve=60)]))
    assert not flight.live.latest.plan.unassigned
    flight.run(30)
    flight.live.hear_wind(Wind(13, 0))
    (revision,) = flight.run(1)
    assert revision.plan.unassigned
    assert revision.orders["u1"].waypoints[-1].eta <= 500 - 60 + 1


def test_wind_above_airspeed_grounds_a_parked_aircraft(world, survey):
    slow = replace(survey.vehicles[1], airspeed=8)
    flight = world(replace(survey, vehicles=[survey.vehicles[0], slow], wind=Wind(8, 0)))
    assert [(each.id, "at or above its airspeed" in each.reason) for each in flight.live.latest.plan.grounded] == [
        ("u2", True)
    ]
    assert finding(flight.live, "vehicle u2").level is Level.WARN


def test_wind_above_airspeed_in_the_air_is_an_error_and_withdraws_the_work(world, survey):
    flight = world(replace(survey, wind=Wind(17.5, 0)), wind_threshold=5)
    flight.run(5)
    flight.live.hear_wind(Wind(18, 0))
    (revision,) = flight.run(1)
    assert revision.plan.routes == ()
    assert finding(flight.live, "vehicle u1").level is Level.ERROR


def test_a_mission_is_put_together_from_news(survey, stop):
    live = LiveMission(lambda: 7.0)
    live.set_targets(survey.targets)
    assert live.step(stop) is None
    live.hear_status(Status("u1", survey.vehicles[0].start, vehicle=survey.vehicles[0]))
    revision = live.step(stop)
    assert list(revision.orders) == ["u1"]
    assert sorted(revision.plan.routes[0].tasks) == sorted(survey.task_ids)


def test_an_aircraft_off_its_route_is_planned_from_its_pose(world, survey):
    flight = world(replace(survey, wind=Wind()), handover_time=2)
    flight.live.hear_status(Status("u1", Pose(3000, 0, 80, math.pi / 2), airborne=True))
    vehicle = flight.live.snapshot().mission.vehicle_by_id["u1"]
    assert (vehicle.start.x, vehicle.start.y, vehicle.start.z) == pytest.approx((3000, 36, 80))
    assert (vehicle.end_pose, vehicle.cruise_altitude) == (survey.vehicles[0].start, 50)


def test_an_aircraft_taking_off_is_planned_along_its_route(world, survey):
    flight = world(survey)
    flight.live.hear_status(Status("u1", Pose(-200, 0, 5, math.pi), airborne=True, taking_off=True, revision=1))
    lead_in = flight.live.snapshot().outlooks["u1"].lead_in
    assert lead_in[0].position == flight.live.latest.orders["u1"].waypoints[0].position


def test_a_zone_across_the_active_leg_is_avoided(world, survey):
    flight = world(survey, replan_interval=100)
    flight.run(3)
    points = flight.live.latest.orders["u1"].waypoints
    last, following = next((a, b) for a, b in pairwise(points) if b.eta - a.eta > 12 and b.eta > 30)
    flight.run(max(0, (last.eta + following.eta) / 2 - 18))
    centre = last.towards(following, 0.5).position[:2]
    flight.live.set_zones([Zone("crane", center=centre, radius=40)])
    assert flight.run(1)[0].reason == "zones changed"
    assert flight.finish() == Counter(survey.task_ids)
    assert min(math.dist(centre, point[:2]) for flyer in flight.flyers.values() for point in flyer.track) >= 40


def test_an_aircraft_inside_a_new_zone_is_led_out(world, survey):
    flight = world(survey)
    flight.run(20)
    centre = flight.flyers["u1"].point.position[:2]
    flight.live.set_zones([Zone("fire", center=centre, radius=120)])
    flight.run(25)
    assert not flight.live.failure
    assert max(math.dist(centre, point[:2]) for point in flight.flyers["u1"].track[-15:]) > 120


def test_a_second_mission_owes_nothing_to_the_first(world, survey):
    other = replace(survey, targets=[replace(target, x=-target.x) for target in survey.targets])
    flight = world(survey)
    flight.finish()
    flight.live.load(other)
    (revision,) = flight.run(1)
    assert (revision.number, revision.orders["u1"].first_revision) == (2, 2)
    assert revision.plan.makespan == pytest.approx(world(other).live.latest.plan.makespan)


def test_the_same_mission_again_does_not_repeat_its_tasks(world, survey):
    flight = world(survey)
    flight.run(80)
    flight.live.load(survey)
    assert flight.finish() == Counter(survey.task_ids)


@pytest.mark.parametrize(
    ("news", "cause"),
    [
        (lambda live: live.set_targets([Target("a", 0, 0), Target("a", 1, 1)]), "'a' is used 2 times"),
        (lambda live: live.hear_status(Status("stranger", Pose(0, 0))), "'stranger' is not in the mission"),
        (lambda live: live.hear_status(Status("u1", Fix(47, 8))), "need an origin"),
        (lambda live: live.hear_wind(Wind(9, 9), math.nan), "variance"),
    ],
)
def test_bad_news_changes_nothing(world, survey, news, cause):
    flight = world(survey)
    with pytest.raises(InputError, match=cause):
        news(flight.live)
    assert flight.run(3) == []
    assert flight.live.mission == survey
