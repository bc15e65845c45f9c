import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference material beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("there is no ../shared folder")
    return SHARED


@pytest.fixture
def judge(shared, tmp_path):
    """Asserts that the independent checker accepts an output folder, given the mission as a dict in local metres."""

    def run(mission, folder):
        path = tmp_path / "judged_mission.json"
        path.write_text(json.dumps(mission))
        result = subprocess.run(
            [sys.executable, shared / "check_plan.py", path, folder], capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr

    return run
