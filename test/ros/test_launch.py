"""The launch file, under launch_testing. It needs the package to be installed, as scripts/setup does."""

import unittest

import pytest

pytest.importorskip("launch_testing", reason="launch_testing is in no registry: source a ROS installation to run this")

import launch_testing.actions
import launch_testing.asserts
from launch.actions import IncludeLaunchDescription

from benchmarks.rig import ROOT, Rig
from launch import LaunchDescription
from uav_mission_planner import msg
from uav_mission_planner.formats.mission import load_mission

SURVEY = ROOT / "examples" / "survey.yaml"


@pytest.mark.launch_test
def generate_test_description():
    rig = Rig()
    arguments = {"mission_file": str(SURVEY), "namespace": rig.namespace}
    planner = IncludeLaunchDescription(str(ROOT / "launch" / "planner.launch.py"), launch_arguments=arguments.items())
    return LaunchDescription([planner, launch_testing.actions.ReadyToTest()]), {"rig": rig}


class TestRunning(unittest.TestCase):
    def test_the_mission_file_is_planned_in_the_namespace(self, rig):
        mission = load_mission(SURVEY)
        with rig:
            routes = rig.next_plan().routes
            assert sorted(task for route in routes for task in route.tasks) == sorted(mission.task_ids)
            heard = rig.listen(f"{routes[0].vehicle}/waypoints", msg.Waypoints)
            assert rig.wait(heard.copy)[0].revision == 1


@launch_testing.post_shutdown_test()
class TestEnded(unittest.TestCase):
    def test_the_node_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
