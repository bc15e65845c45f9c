"""What each feature of a mission does to its plan, on cases that can be worked by hand."""

import math
from dataclasses import replace

import pytest

from uav_mission_planner import InfeasibleError, Mission, Pose, Stop, Target, Vehicle, Wind, plan
from uav_mission_planner.flight.track import duration_in

HOME = Pose(0, 0)
COPTER = Vehicle("u1", 10, HOME)
WING = Vehicle("w1", 15, Pose(0, 0, 50, 0), 40)
EAST, WEST = Target("east", 1000, 0), Target("west", -1000, 0)


def solve(vehicles, targets, **more):
    return plan(Mission(vehicles, targets, **more), Stop(iterations=300), threads=1)


def tasks(result):
    return {(route.vehicle, route.sortie): route.tasks for route in result.routes}


def test_makespan_uses_both_aircraft_and_total_time_only_one():
    fleet, targets = [COPTER, replace(COPTER, id="u2")], [Target("a", 1000, 100), Target("b", 1000, -100)]
    assert len(solve(fleet, targets).routes) == 2
    assert len(solve(fleet, targets, objective="total_time").routes) == 1


def test_one_remote_target_sets_the_makespan_however_many_aircraft_there_are():
    targets = [EAST, *(Target(f"t{index}", -50, 10 * index) for index in range(4))]
    for count in (2, 3, 8):
        assert solve([replace(COPTER, id=f"u{n}") for n in range(count)], targets).makespan == pytest.approx(200)


def test_the_faster_aircraft_takes_the_farther_target():
    result = solve([COPTER, Vehicle("fast", 30, HOME)], [EAST, Target("far", -3000, 0)])
    assert tasks(result) == {("u1", 0): ("east",), ("fast", 0): ("far",)}


def test_a_round_trip_takes_longer_in_wind():
    assert solve([COPTER], [EAST], wind=Wind(5, 0)).makespan == pytest.approx(1000 / 15 + 1000 / 5)


@pytest.mark.parametrize(("end", "makespan"), [("open", 100), ("start", 200), (Pose(1000, 500), 150)])
def test_a_route_ends_where_the_vehicle_says(end, makespan):
    assert solve([replace(COPTER, end=end)], [EAST]).makespan == pytest.approx(makespan)


def test_a_fixed_wing_with_free_courses_flies_straight():
    assert solve([replace(WING, start=HOME, end="open")], [Target("t", 900, 1200)]).makespan == pytest.approx(100, 1e-5)


def test_a_climb_limit_slows_the_leg():
    assert solve([replace(COPTER, climb_rate=2)], [Target("high", 100, 0, z=100)]).makespan == pytest.approx(100)


def test_service_is_a_hover_or_at_least_one_orbit():
    for vehicle, least in ((COPTER, 5), (WING, math.tau * 40 / 15)):
        (visit,) = solve([vehicle], [replace(EAST, service_time=5)]).routes[0].visits
        assert visit.end - visit.start == pytest.approx(least)


def test_an_aircraft_waits_for_a_window_on_the_ground():
    (route,) = solve([replace(COPTER, endurance=210)], [replace(EAST, window=(500, 600))]).routes
    assert (route.start_time, route.duration) == pytest.approx((400, 200))


def test_an_aircraft_in_the_air_orbits_until_a_window_opens():
    (route,) = solve([replace(WING, airborne=True)], [replace(EAST, window=(300, 400))], wind=Wind(3, 4)).routes
    assert (route.start_time, route.visits[0].start) == pytest.approx((0, 300))


def test_a_long_gap_between_windows_is_spent_on_the_ground():
    targets = [replace(EAST, window=(0, 200)), Target("later", 1000, 10, window=(5000, 5100))]
    assert solve([replace(COPTER, turnaround=60)], targets).total_time == pytest.approx(400, abs=0.1)


def test_a_turnaround_allows_a_second_sortie():
    result = solve([replace(COPTER, endurance=300, reserve=50, turnaround=60, landing_time=20)], [EAST, WEST])
    assert [route.start_time for route in result.routes] == pytest.approx([0, 280])


def test_a_spent_battery_is_changed_before_the_first_flight():
    (route,) = solve([replace(COPTER, endurance=300, remaining_endurance=50, turnaround=60)], [EAST]).routes
    assert (route.sortie, route.start_time) == (1, pytest.approx(60))


def test_profit_keeps_the_more_valuable_target():
    result = solve([replace(COPTER, endurance=250)], [EAST, replace(WEST, value=3)], objective="profit")
    assert (result.profit, [task.id for task in result.unassigned]) == (3, ["east"])


@pytest.mark.parametrize(
    ("vehicle", "target", "reason"),
    [
        (replace(COPTER, endurance=250, reserve=60), EAST, "beyond the endurance of every vehicle"),
        (replace(WING, endurance=10), Target("behind", -20, 0), "beyond the endurance of every vehicle"),
        (COPTER, replace(EAST, window=(0, 50)), "inside its window"),
        (replace(COPTER, window=(0, 150)), EAST, "land in time"),
    ],
)
def test_a_task_that_cannot_be_flown_has_its_reason(vehicle, target, reason):
    result = solve([vehicle], [target])
    assert result.routes == ()
    assert reason in result.unassigned[0].reason


def test_a_task_that_only_lacks_room_says_so():
    (left,) = solve([replace(COPTER, endurance=250)], [EAST, WEST]).unassigned
    assert "beside the other tasks" in left.reason


def test_wind_at_the_airspeed_grounds_an_aircraft_and_with_no_other_the_mission_is_refused():
    result = solve([COPTER, WING], [EAST], wind=Wind(10, 0))
    assert [(one.id, "at or above its airspeed" in one.reason) for one in result.grounded] == [("u1", True)]
    assert tasks(result) == {("w1", 0): ("east",)}
    with pytest.raises(InfeasibleError, match="'u1': the wind of 10 m/s"):
        solve([COPTER], [EAST], wind=Wind(10, 0))


def test_the_reserve_holds_in_every_wind_within_the_uncertainty():
    targets = [Target(f"t{step}", 300 * step, 100) for step in range(1, 12)]
    (route,) = solve([replace(WING, endurance=400)], targets, wind=Wind(6, 0), wind_uncertainty=3).routes
    for bearing in range(12):
        other = Wind(6 + 3 * math.cos(bearing / 2), 3 * math.sin(bearing / 2))
        assert duration_in(route, Wind(6, 0), other, WING.airspeed) <= 400


@pytest.mark.parametrize(("left", "routes", "warnings", "grounded"), [(200, 1, 0, 0), (120, 1, 1, 0), (80, 0, 0, 1)])
def test_an_aircraft_in_the_air_is_sent_home_while_it_can_get_there(left, routes, warnings, grounded):
    flying = Vehicle("up", 10, Pose(1000, 0), end=HOME, airborne=True, remaining_endurance=left, reserve=50)
    result = solve([flying, COPTER], [])
    assert (len(result.routes), len(result.warnings), len(result.grounded)) == (routes, warnings, grounded)


@pytest.mark.parametrize("vehicle", [COPTER, WING], ids=["copter", "wing"])
def test_targets_on_the_start_and_on_each_other_cost_nothing(vehicle):
    result = solve([vehicle], [Target(f"t{index}", 0, 0) for index in range(3)], wind=Wind(2, 1))
    assert (len(result.routes[0].tasks), result.makespan) == (3, pytest.approx(0, abs=1e-6))
