import math

import pytest

from uav_mission_planner import InputError, Mission, Origin, Pose, Stop, Target, Vehicle, Wind
from uav_mission_planner.model.stop import Budget
from uav_mission_planner.model.vehicle import radius_for_bank

HOME = Pose(0, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Target("t1", math.nan, 0), "target 't1': x must be a finite number"),
        (lambda: Target("t1", 0, 2e6), "past the mission extent limit"),
        (lambda: Target("t1", 0, 0, window=(50, 40)), "window closing must be at least 50"),
        (lambda: Target("a\nb", 0, 0), "control character"),
        (lambda: Vehicle("u1", 0, HOME), "vehicle 'u1': airspeed must be at least"),
        (lambda: Vehicle("u1", 10, HOME, endurance=math.nan), "endurance must be a number"),
        (lambda: Vehicle("u1", 5, HOME, 40, stall_speed=9), "above the stall speed"),
        (lambda: Vehicle("u1", 10, HOME, end="open", max_sorties=2), "open end"),
        (lambda: Mission(()), "at least one vehicle"),
        (lambda: Mission((Vehicle("u1", 10, HOME),), (Target("t", 0, 0),) * 2), "task id 't' is used 2 times"),
        (lambda: Stop(time_limit=0), "time_limit must be above 0"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_west_wind_moves_east():
    wind = Wind.blowing_from(270, 10)
    assert (wind.east, wind.north, wind.from_deg) == pytest.approx((10, 0, 270))


def test_fifty_metres_a_second_at_45_degrees_of_bank_turns_in_255_metres():
    assert radius_for_bank(50, math.radians(45)) == pytest.approx(255, abs=0.1)


def test_local_metres_cross_the_antimeridian():
    origin = Origin(0, 179.999)
    assert origin.to_local(0.0, -179.999) == pytest.approx((222.64, 0), abs=0.01)
    assert origin.to_geodetic(222.639, 0.0) == pytest.approx((0, -179.999))


def test_reserve_allowances_and_uncertain_wind_shorten_a_route():
    vehicle = Vehicle("u1", 15, HOME, endurance=1000, reserve=100, takeoff_time=30, landing_time=70)
    assert Mission((vehicle,), wind=Wind(5, 0), wind_uncertainty=2).route_limit(vehicle, 0) == pytest.approx(640)


def test_a_battery_never_counts_as_more_than_full():
    assert Vehicle("u1", 15, HOME, endurance=400, remaining_endurance=700).usable_endurance(0) == 400


def test_a_budget_is_spent_by_whichever_limit_is_nearer():
    now = [0.0]
    budget = Budget(Stop(time_limit=10, iterations=100), lambda: now[0])
    now[0] = 4
    assert (budget.fraction(10), budget.fraction(80), budget.keep_back(1).time_limit) == (0.4, 0.8, 5)
