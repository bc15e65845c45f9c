from dataclasses import replace

import pytest
import shapely

from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch, Product, Spraying, Weather
from uav_mission_planner.model.vehicle import Vehicle

SWATH = 5


@pytest.fixture
def farm():
    """0.6 ha that take 18 litres, for two sprayers with 6 litres each."""
    sprayers = [
        Vehicle(name, 6, Pose(-20, y, 5), 3, swath=SWATH, tank=6, turnaround=20) for name, y in (("s1", 0), ("s2", 60))
    ]
    return Mission(sprayers, fields=[Field("f", (Patch(((0, 0), (100, 0), (100, 60), (0, 60))),), rate=30)])


def assert_sprayed_once(flight, parcel):
    lanes = [lane for flyer in flight.flyers.values() for lane in flyer.lanes.values()]
    strips = [shapely.LineString(lane[1:]).buffer(SWATH / 2, cap_style="flat") for lane in lanes]
    covered = shapely.union_all(strips).intersection(parcel.shape).area
    assert covered >= 0.995 * parcel.shape.area
    assert sum(strip.intersection(parcel.shape).area for strip in strips) <= 1.01 * covered


def test_sorties_follow_each_other_with_no_replan(world, farm):
    flight = world(farm)
    flight.finish()
    assert len(flight.revisions) == 1
    assert_sprayed_once(flight, farm.fields[0])


def test_replans_resume_the_field_with_no_gap_and_no_double_dose(world, farm):
    flight = world(farm, wind_time_constant=0)
    for turn in range(7):
        flight.run(19)
        flight.live.hear_wind(Wind(0, 2 * (turn % 2 == 0)))
    flight.finish()
    assert_sprayed_once(flight, farm.fields[0])


def test_another_sprayer_finishes_a_lane_that_a_lost_one_began(world, farm):
    flight = world(farm)
    flight.run(14)
    assert flight.flyers["s2"].point.spraying
    flight.crash("s2")
    flight.finish()
    assert_sprayed_once(flight, farm.fields[0])


def test_a_sprayer_that_flies_on_in_silence_is_not_doubled(world, farm):
    flight = world(replace(farm, vehicles=[replace(vehicle, tank=None) for vehicle in farm.vehicles]))
    flight.run(60)
    flight.flyers["s2"].talks = False
    flight.run(70)
    flight.flyers["s2"].talks = True
    flight.finish()
    assert_sprayed_once(flight, farm.fields[0])


def test_a_tank_that_runs_low_shortens_the_sortie(world, farm):
    flight = world(farm)
    flight.run(10)
    flight.flyers["s1"].overrides = {"tank_level": 2.0}
    (revision,) = flight.run(1)
    assert revision.reason == "s1 is short of product"
    assert sum(point.load for point in revision.orders["s1"].waypoints if point.sortie == 0) <= 2.0 + 1e-6


def test_a_forecast_moves_the_spraying_into_its_window(world, farm):
    spraying = Spraying((Product("p", temperature=(15, 25)),), Weather(temperature=((0, 5),)))
    flight = world(replace(farm, spraying=spraying))
    assert [each.id for each in flight.live.latest.plan.unassigned] == ["f"]
    flight.live.set_weather(Weather(temperature=((0, 10), (200, 20), (9000, 20))))
    (revision,) = flight.run(1)
    assert not revision.plan.unassigned
    assert min(point.eta for each in revision.orders.values() for point in each.waypoints if point.spraying) >= 100
