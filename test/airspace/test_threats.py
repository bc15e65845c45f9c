import math
from dataclasses import replace

import numpy as np
import pytest

from uav_mission_planner.airspace.exposure import degrees_at, threat_table, track_exposure
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Tower, Upland, Weather
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.model.weights import Weights
from uav_mission_planner.planner import plan

RAIN = Weather("rain", 1000, 0, 300, rain=True)
HOME, AWAY = Pose(0, 0, 100), Pose(2000, 0, 100)


def degree(threat, x, z=0.0):
    return sum(degrees_at(threat_table([threat]), float(x), 0.0, float(z)))


def planned(airspace, radius=0, altitude=100):
    vehicle = Vehicle("u", 10, replace(HOME, z=altitude), radius)
    return plan(Mission((vehicle,), (Target("t", 2000, 0),), airspace=airspace), Stop(iterations=50), threads=1)


def test_weather_is_a_full_threat_in_rain_and_otherwise_a_fifth_of_its_grade():
    assert [degree(RAIN, x) for x in (699, 701, 1000)] == [0, 1, 1]
    assert degree(Weather("gale", 0, 0, 10, wind_grade=4), 5) == 0.8


def test_a_tower_is_a_mixture_of_two_gaussians():
    tower = Tower("t", 0, 0, sigmas=(10, 20), means=(0, 30), shares=(0.25, 0.75))
    assert degree(tower, 10) == pytest.approx(math.exp(-0.5))
    assert degree(tower, 30) == pytest.approx(0.25 * math.exp(-4.5) + 0.75)
    assert degree(tower, 91) == 0


def test_an_upland_narrows_with_altitude():
    hill = Upland("h", 0, 0, radius=100, peak=300, base=100)
    assert [degree(hill, 75, z) for z in (0, 100, 150, 200, 300)] == pytest.approx([1, 1, 1, 0.5, 0])


def test_exposure_along_a_line_matches_a_fine_sum_of_degrees():
    table = threat_table([RAIN, Tower("t", 500, 40, (50, 90)), Upland("h", 1500, -50, 400, 250)])
    ends = np.array([[0.0, 0, -100, 50], [200, 2000, 100, 200]])
    fine = [degrees_at(table, *row[1:]) for row in np.linspace(*ends, 4000)]
    assert track_exposure(table, ends) == pytest.approx(200 * np.mean(fine, axis=0), rel=0.01)


@pytest.mark.parametrize("radius", [0, 50])
def test_a_heavy_threat_is_gone_round_and_a_light_one_crossed(radius):
    around, across = (planned(Airspace(threats=(RAIN,), weights=Weights(weather=w)), radius) for w in (10, 0.01))
    assert around.reports["exposure"]["weather"] < 0.5
    assert across.reports["exposure"] == pytest.approx({"weather": 120, "tower": 0, "upland": 0}, rel=0.03)
    assert 1.03 < around.makespan / across.makespan < 1.06


def test_the_recovery_leg_has_its_own_weights():
    result = planned(Airspace(threats=(RAIN,), recovery_weights=Weights(weather=0)))
    assert result.reports["exposure"]["weather"] == pytest.approx(60, abs=0.1)


def test_an_upland_is_gone_round_below_its_peak_and_crossed_above():
    airspace = Airspace(threats=(Upland("hill", 1000, 0, 300, 150),))
    assert planned(airspace, altitude=100).makespan > 410
    assert planned(airspace, altitude=160).makespan == pytest.approx(400)


def test_a_legs_cost_is_its_time_and_weighted_exposure():
    vehicle = Vehicle("u", 10, HOME)
    airspace = Airspace(threats=(RAIN,), weights=Weights(fuel=2, weather=0.1))
    assert Router(Mission((vehicle,), airspace=airspace), vehicle).leg_cost(HOME, AWAY) == pytest.approx(200 + 3)


def test_weighing_distance_alone_costs_the_same_upwind_and_downwind():
    vehicle = Vehicle("u", 10, HOME)
    router = Router(Mission((vehicle,), wind=Wind(5, 0), airspace=Airspace(weights=Weights(1, 0))), vehicle)
    assert router.leg_cost(HOME, AWAY) == pytest.approx(router.leg_cost(AWAY, HOME)) == router.leg_time(AWAY, HOME)


def test_allocation_knows_what_a_threat_costs():
    near, far = Vehicle("near", 10, Pose(1000, 0)), Vehicle("far", 10, Pose(2200, 0))
    mission = Mission((near, far), (Target("t", 1500, 0),), objective="total_time")
    stormy = replace(mission, airspace=Airspace(threats=(RAIN,)))
    assert [plan(one, Stop(iterations=50), threads=1).routes[0].vehicle for one in (mission, stormy)] == ["near", "far"]
