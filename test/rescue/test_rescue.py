import math
from dataclasses import replace
from itertools import pairwise, permutations, product
from pathlib import Path

import numpy as np
import pytest

from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.model.airspace import Airspace, Rescue, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Tower, Weather
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.model.weights import Weights
from uav_mission_planner.planner import plan
from uav_mission_planner.rescue.groups import fly_groups
from uav_mission_planner.rescue.score import Group

EXAMPLE = Path(__file__).parents[2] / "examples" / "rescue.yaml"
BASE, RECOVERY = Pose(0, 0, 100), Pose(3600, 0, 100)
POINT = Target("p", 1800, 0, value=10)


def fleet(*roles, **options):
    return [Vehicle(f"{role}{index}", 10, BASE, end=RECOVERY, role=role, **options) for index, role in enumerate(roles)]


def planned(mission, iterations=3000, **options):
    return plan(mission, Stop(iterations=iterations), **{"threads": 1} | options)


def score(result):
    return result.reports["rescue"]["revenue"] - result.reports["rescue"]["cost"]


def test_revenue_and_cost_can_be_checked_by_hand():
    rain = Weather("rain", 900, 0, 100, rain=True)
    airspace = Airspace(threats=(rain,), weights=Weights(weather=0.01))
    mission = Mission(fleet("delivery", "delivery", "imaging", "relay"), (POINT,), airspace=airspace, rescue=Rescue())
    result = fly_groups(mission, [Group(tuple(mission.vehicle_by_id), ("p",))])
    assert result.profit == pytest.approx(result.reports["rescue"]["revenue"]) == 8.4
    assert result.reports["rescue"]["cost"] == pytest.approx(4 * 0.1 * (360 + 0.7 * 0.01 * 20) / 3600)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_case_equals_enumeration(seed):
    rng, rules = np.random.default_rng(seed), Rescue(success=0.6, hourly_cost=4)
    points = [Target(f"p{index}", *rng.uniform(-1500, 3500, 2), value=rng.uniform(0.5, 5)) for index in range(5)]
    vehicles = fleet("delivery", "delivery", "delivery", "imaging", endurance=1000)

    def best_value(tasks, delivery, imaging):
        paths = ([(one.x, one.y) for one in (BASE, *order, RECOVERY)] for order in permutations(tasks))
        time = min(sum(math.dist(*leg) for leg in pairwise(path)) for path in paths) / 10
        revenue = rules.chance(delivery, imaging) * sum(task.value for task in tasks)
        return revenue - (delivery + imaging) * 4 * time / 3600 if time <= 1000 and delivery else -math.inf

    crews = [crew for crew in product(range(4), repeat=3) if sum(crew) <= 3]
    subsets = {tuple(p for p, kept in zip(points, mask, strict=True) if kept) for mask in product((0, 1), repeat=5)}
    values = {key: best_value(*key) if key[0] else 0.0 for key in product(subsets, range(4), range(2))}
    best = -math.inf
    for owners in product(range(4), repeat=5):
        parts = [tuple(p for p, owner in zip(points, owners, strict=True) if owner == group) for group in range(3)]
        for crew, seeing in product(crews, range(4)):
            best = max(best, sum(values[parts[group], crew[group], group == seeing] for group in range(3)))
    assert score(planned(Mission(vehicles, points, rescue=rules))) == pytest.approx(best)


@pytest.mark.parametrize(("threats", "relays"), [((), 0), ((Weather("storm", 1800, 0, 1500, rain=True),), 1)])
def test_a_relay_flies_only_where_it_saves_more_than_it_costs(threats, relays):
    vehicles = fleet(*["delivery"] * 5, "relay")
    mission = Mission(vehicles, (replace(POINT, value=1000),), airspace=Airspace(threats=threats), rescue=Rescue())
    (group,) = planned(mission).reports["rescue"]["groups"]
    assert (group["delivery"], group["relay"]) == (5, relays)


def test_points_that_are_not_flown_have_their_reasons():
    targets = POINT, Target("cheap", 1800, 2000, value=1e-4), Target("far", 0, 9000), Target("shut", 900, 500)
    airspace = Airspace((Zone("fire", center=(900, 500), radius=100),))
    result = planned(Mission(fleet("delivery", endurance=800), targets, airspace=airspace, rescue=Rescue()))
    reasons = {task.id: task.reason for task in result.unassigned}
    assert "cost more than it earns" in reasons.pop("cheap")
    assert reasons == {"far": "beyond the endurance of every vehicle", "shut": "cannot be reached because of fire"}


def test_a_faster_member_waits_so_that_the_group_serves_together():
    slow, fast = fleet("delivery", "imaging")
    targets = replace(POINT, x=1000), Target("q", 2600, 300, value=10)
    one, other = planned(Mission((slow, replace(fast, airspeed=20)), targets, rescue=Rescue())).routes
    assert [visit.start for visit in one.visits] == pytest.approx([visit.start for visit in other.visits])


def test_max_groups_is_kept():
    targets = Target("n", 1800, 2000, value=9), Target("s", 1800, -2000, value=9)
    for most, served in ((None, 2), (1, 1)):
        mission = Mission(fleet("delivery", "delivery", endurance=600), targets, rescue=Rescue(max_groups=most))
        assert len(planned(mission).reports["rescue"]["groups"]) == served


def test_a_leg_is_bent_through_a_soft_threat_to_beat_the_routers():
    airspace = Airspace(threats=(Tower("mast", 900, 20, (100, 200)),), weights=Weights(tower=0.5))
    mission = Mission(fleet("delivery"), (POINT,), airspace=airspace, rescue=Rescue())
    gated = fly_groups(mission, [Group(("delivery0",), ("p",))])
    assert planned(mission, 10).reports["rescue"]["cost"] < 0.9995 * gated.reports["rescue"]["cost"]


@pytest.mark.parametrize("seed", range(8))
def test_mixed_fleets_with_windows_wind_and_zones_give_verified_plans(seed):
    rng = np.random.default_rng(seed)
    vehicles = [
        replace(one, airspeed=rng.choice([14, 18]), turn_radius=rng.choice([0, 50]), endurance=rng.choice([500, 900]))
        for one in fleet("delivery", "delivery", None, "imaging", "relay")
    ]
    vehicles[seed % 5] = replace(vehicles[seed % 5], start=Pose(500, -900, 90, 1.0), airborne=True)
    targets = [
        Target(f"p{index}", *rng.uniform(200, 3000, 2), None, 0, rng.choice([0, 15]), 5, (opens, opens + 300))
        for index, opens in enumerate(rng.uniform(0, 400, 8))
    ]
    threats = Weather("rain", 1500, 800, 400, rain=True), Tower("mast", 2500, 1500, (80, 160))
    airspace = Airspace(
        (Zone("fire", center=(900, 1500), radius=250),), threats=threats, separation=20.0 * (seed % 2) or None
    )
    result = planned(Mission(vehicles, targets, wind=Wind(3, -2), airspace=airspace, rescue=Rescue()), 500)
    assert len(result.unassigned) <= 4
    assert result.profit == pytest.approx(result.reports["rescue"]["revenue"])


def test_the_papers_scene_is_served_by_two_groups_and_every_member_has_a_route():
    mission = load_mission(EXAMPLE)
    assert (len(mission.airspace.threats), len(mission.targets), len(mission.vehicles)) == (12, 6, 20)
    result = planned(mission, threads=2)
    groups = result.reports["rescue"]["groups"]
    assert (len(groups), result.unassigned) == (2, ())
    assert {route.vehicle: list(route.tasks) for route in result.routes} == {
        name: group["tasks"] for group in groups for name in group["vehicles"]
    }
    assert result.reports["separation"]["least"] >= 30
    assert planned(mission, threads=2).routes == result.routes


def test_every_seed_finds_the_same_crews_for_the_papers_scene():
    mission = load_mission(EXAMPLE)
    reports = [planned(mission, 20_000, seed=seed).reports["rescue"] for seed in range(4)]
    assert {sum(group["delivery"] + group["imaging"] for group in one["groups"]) for one in reports} == {18}
    assert np.ptp([one["revenue"] - one["cost"] for one in reports]) < 0.01


def test_with_no_delivery_aircraft_left_those_in_the_air_fly_home():
    result = planned(Mission(fleet("imaging", airborne=True), (POINT,), rescue=Rescue()))
    assert ([route.duration for route in result.routes], [task.id for task in result.unassigned]) == ([360], ["p"])


def test_a_fleet_that_cannot_deliver_is_refused():
    with pytest.raises(InfeasibleError, match="role delivery"):
        planned(Mission(fleet("imaging", "relay"), (POINT,), rescue=Rescue()))
