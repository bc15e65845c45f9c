from types import SimpleNamespace

import pytest

from uav_mission_planner.cli import main


@pytest.fixture
def uav_plan(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, and asserts its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        try:
            code = main(line.split() if isinstance(line, str) else line)
        except SystemExit as refusal:
            code = refusal.code
        out, err = capsys.readouterr()
        assert code == status, f"{line}\n{out}{err}"
        return SimpleNamespace(out=out, err=err)

    return run
