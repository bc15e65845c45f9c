"""Files that a release wrote must open, whole, in every later one. Those in data/version_* are never written anew."""

import json
import shutil
from pathlib import Path

import pytest

from uav_mission_planner import faults, load_mission, load_plan
from uav_mission_planner.autopilot.journal import Journal
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.state_file import StateFile


@pytest.fixture
def folder(tmp_path):
    """A copy, since a state file that does not open is set aside."""
    return shutil.copytree(Path(__file__).parent / "data" / "version_1", tmp_path / "files")


def test_a_mission_and_its_plan(folder):
    mission, plan = load_mission(folder / "mission.json"), load_plan(folder / "plan.json")
    assert faults(plan) == []
    assert mission_to_dict(mission) | {"version": 1} == json.loads((folder / "mission.json").read_text())
    assert [route.tasks for route in plan.routes] == [("a", "b", "c")]


def test_the_planners_state(folder):
    live = LiveMission(lambda: 1100.0)
    assert StateFile(folder / "planner_state.jsonl", load_mission(folder / "mission.json")).restore(live)
    assert (live.done, live.latest.number, live.mission.task_ids) == ({"a"}, 1, ["a", "b", "c"])


def test_a_bridges_state(folder):
    journal = Journal(folder / "bridge_state.json", "u1")
    onboard = journal.load().onboard
    assert not any(journal.problems)
    assert (onboard.ledger.confirmed_targets, onboard.flying.revision, onboard.is_sound) == (("a",), 1, True)
