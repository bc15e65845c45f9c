from dataclasses import replace

import pytest

from benchmarks.zone_scenes import must_be_served, random_scene
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.formats.output import save_plan
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.planner import plan


def planned(mission):
    return plan(mission, Stop(iterations=100), threads=1)


@pytest.mark.parametrize("seed", range(12))
def test_every_target_with_room_is_served_and_the_rest_name_a_zone(seed):
    mission = random_scene(seed)
    dropped = planned(mission).unassigned
    assert not must_be_served(mission) & {task.id for task in dropped}
    assert all(task.reason.startswith("cannot be reached because of z") for task in dropped)


@pytest.mark.parametrize("seed", range(4))
def test_the_independent_judge_accepts_the_plan(seed, judge, tmp_path):
    mission = random_scene(seed)
    save_plan(planned(mission), tmp_path / "out")
    judge(mission_to_dict(mission), tmp_path / "out")


def test_allocation_knows_what_a_detour_costs():
    near, far = Vehicle("near", 10, Pose(0, 0)), Vehicle("far", 10, Pose(700, 0))
    mission = Mission((near, far), (Target("t", 200, 0),))
    walled = replace(mission, airspace=Airspace((Zone("wall", ((90, -900), (110, -900), (110, 900), (90, 900))),)))
    assert [planned(one).routes[0].vehicle for one in (mission, walled)] == ["near", "far"]
