import json
import math
from collections import Counter
from dataclasses import replace

import pytest

from uav_mission_planner.errors import InputError
from uav_mission_planner.live import progress
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.state_file import DamagedStateError, StateFile
from uav_mission_planner.live.wind import WindFilter
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.target import Target


def test_a_late_status_counts_only_for_its_work(world, survey):
    flight = world(survey)
    flight.run(20)
    target = flight.targets_of("u1")[0]
    flight.live.hear_status(replace(flight.flyers["u1"].status(flight.time - 3), available=False, tasks_done=(target,)))
    assert flight.run(2) == []
    assert target in flight.live.done


def test_work_is_not_forgotten_with_a_restarted_sender(world, survey):
    flight = world(survey)
    flight.run(90)
    for flyer in flight.flyers.values():
        assert flyer.served
        flyer.overrides = {"tasks_done": ()}
    flight.live.hear_wind(Wind(0, 5))
    (revision,) = flight.run(1)
    assert revision.tasks_done
    assert set(revision.tasks_done).isdisjoint(flight.targets_of("u1") + flight.targets_of("u2"))


@pytest.mark.parametrize("jump", [-500, 1.7e9])
def test_a_jump_of_the_clock_takes_no_mission_time(world, survey, jump):
    flight = world(survey)
    flight.run(40)
    flight.skew = jump
    flight.live.now()
    (revision,) = flight.run(2)
    assert revision.reason == "the clock jumped"
    assert revision.mission_start == pytest.approx(flight.revisions[0].mission_start + jump, abs=1e-3)
    assert flight.finish() == Counter(survey.task_ids)


def test_a_leap_of_time_loses_no_aircraft(world, survey, stop):
    flight = world(survey)
    flight.run(10)
    flight.time += 60
    assert flight.live.step(stop) is None
    assert flight.finish() == Counter(survey.task_ids)
    assert len(flight.revisions) == 1


def test_newer_input_supersedes_a_search_but_a_flood_cannot_starve_planning(world, survey, stop):
    flight, results = world(survey, replan_interval=0), []
    flight.live.set_targets([*survey.targets, Target("moving", 0, 500)])
    for step in range(1, 7):
        replan = flight.live.due()
        flight.live.set_targets([*survey.targets, Target("moving", step, 500)])
        results.append(flight.live.accept(replan, replan.search(stop)) is not None)
    assert results == [False, False, True] * 2


def test_not_even_a_flood_lets_a_route_through_a_zone_that_came_during_its_search(world, survey, stop):
    flight = world(survey, replan_interval=0)
    for count in (11, 10, 9):
        flight.live.set_targets(survey.targets[:count])
        replan = flight.live.due()
        flight.live.set_zones(
            [Zone("crane", center=(survey.targets[count - 3].x, survey.targets[count - 3].y), radius=30)]
        )
        assert flight.live.accept(replan, replan.search(stop)) is None
    assert [each.id for each in flight.run(1)[0].plan.unassigned] == ["t6"]


def test_a_result_that_comes_after_its_handover_is_planned_again_further_ahead(world, survey, stop):
    flight = world(survey, handover_time=2)
    flight.run(20)
    flight.live.hear_wind(Wind(0, 5))
    replan = flight.live.due()
    flight.run(5, plan=False)
    assert flight.live.accept(replan, replan.search(stop)) is None
    moment = flight.live.due().moment
    assert moment.handover - moment.now == pytest.approx(7)


def test_a_failed_search_is_tried_again(world, survey):
    flight = world(survey)
    flight.live.hear_wind(Wind(0, 5))
    flight.run(1, plan=False)
    flight.live.fail(flight.live.due(), ZeroDivisionError("oops"))
    assert "oops" in flight.live.failure
    assert flight.live.latest.number == 1
    assert [revision.reason for revision in flight.run(3)] == ["wind shifted"]
    assert not flight.live.failure


@pytest.mark.parametrize("killed_at", [0, 33, 95])
def test_a_restarted_planner_carries_on(world, survey, tmp_path, killed_at):
    flight, state = world(survey), StateFile(tmp_path / "state", survey)
    flight.run(killed_at)
    flight.live.set_targets([*survey.targets, Target("added", 500, 500)])
    (before,) = flight.run(1)
    state.save(flight.live)
    flight.run(30, plan=False)
    flight.live = flight.new_planner()
    assert state.restore(flight.live)
    for name, orders in flight.live.latest.orders.items():
        assert (orders.revision, orders.waypoints) == (2, before.orders[name].waypoints)
    flight.run(1, plan=False)  # only a report can tell what was served while the planner was down
    flight.crash("u2")
    assert flight.finish() == Counter([*survey.task_ids, "added"])
    assert [revision.number for revision in flight.revisions] == [1, 2, 3]


def test_work_that_no_planner_heard_of_is_flown_again_rather_than_lost(world, survey, tmp_path):
    flight, state = world(survey), StateFile(tmp_path / "state", survey)
    state.save(flight.live)
    flight.run(90, plan=False)
    unheard = flight.flyers["u2"].served
    flight.crash("u2")
    flight.live = flight.new_planner()
    assert state.restore(flight.live)
    assert unheard
    assert flight.finish() == Counter([*survey.task_ids, *unheard])


def test_a_planner_with_no_state_learns_the_revision_and_the_work_from_the_fleet(world, survey):
    flight = world(survey)
    flight.live.hear_wind(Wind(0, 5))
    flight.run(90)
    flight.live = flight.new_planner()
    flight.live.load(survey)
    for flyer in flight.flyers.values():
        flight.live.hear_status(flyer.status(flight.time))
    assert flight.finish() == Counter(survey.task_ids)
    assert [revision.number for revision in flight.revisions] == [1, 2, 3]


def test_another_mission_file_keeps_only_the_count_of_revisions(world, survey, tmp_path):
    flight = world(survey)
    StateFile(tmp_path / "state", survey).save(flight.live)
    live = flight.new_planner()
    assert not StateFile(tmp_path / "state", replace(survey, targets=survey.targets[1:])).restore(live)
    assert (live.revision, live.fleet) == (1, {})


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "checksum"),
        (lambda text: text.replace("18", "19", 1), "checksum"),
        (lambda text: "", "Expecting value"),
        (lambda text: "[" * 100_000, "recursion"),
        (lambda text: json.dumps({"version": 2}), "version is 2"),
    ],
)
def test_a_damaged_state_file_is_set_aside(world, survey, tmp_path, damage, cause):
    flight, state = world(survey), StateFile(tmp_path / "state")
    state.save(flight.live)
    state.path.write_text(text := damage(state.path.read_text()))
    with pytest.raises(DamagedStateError, match=cause):
        state.restore(flight.new_planner())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("state.damaged1", text)]


def test_after_damage_the_fleet_is_heard_before_anything_is_planned(world, survey, tmp_path, stop):
    flight = world(survey)
    flight.run(90)
    (tmp_path / "state").write_text("?")
    flight.live = flight.new_planner()
    with pytest.raises(DamagedStateError):
        StateFile(tmp_path / "state").restore(flight.live)
    flight.live.load(survey)
    assert flight.live.step(stop) is None
    assert flight.finish() == Counter(survey.task_ids)


def test_wind_estimates_are_weighed_by_their_variance_and_age():
    wind_filter = WindFilter()
    for east, variance, time, mean in ((4, 1.0, 0, 4), (8, 3.0, 0, 5), (0, 1.5, 2 * math.log(2), 2.5)):
        wind_filter.add(Wind(east, 0), variance, time, time_constant=2)
        assert wind_filter.wind.east == pytest.approx(mean)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"time_limit": 0}, "time_limit"), ({"solver": "best"}, "best"), ({"solver_options": "size=3"}, "size")],
)
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        Settings(**settings)


def test_the_chosen_solver_plans_with_its_options(world, survey):
    flight = world(survey, solver="wind-ga", solver_options="population=10")
    assert flight.live.latest.plan.solver == "wind-ga"


def test_a_target_in_two_lead_ins_stays_with_the_aircraft_that_cannot_be_given_another_route(world, survey):
    flight = world(survey, handover_time=60.0)
    flight.run(5)
    first, second = flight.live.fleet.values()
    second.sent, second.reported_at = dict(first.sent), first.reported_at
    second.status = replace(first.status, id="u2", failed_revision=2)
    lead_ins = [progress.targets(each.lead_in) for each in flight.live.snapshot().outlooks.values()]
    assert lead_ins == [[], flight.targets_of("u1")]
