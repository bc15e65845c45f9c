from dataclasses import replace

import pytest

from benchmarks.papers import studies, study
from uav_mission_planner.formats.mission import load_mission


def test_it_writes_a_table_a_plot_and_a_mission(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    from benchmarks.papers.__main__ import main

    whole = studies.huo2020()[1]
    small = replace(whole, instances=whole.instances[:1], plotted=("S1: M=3, N=8", "sjsa"))
    monkeypatch.setitem(studies.PAPERS, "huo2020", lambda: [small])
    main(["--paper", "huo2020", "--seeds", "1", "--out", str(tmp_path)])
    assert "| S1: M=3, N=8 | 752.758 | 752.758 |" in (tmp_path / "huo2020.md").read_text()
    assert (tmp_path / "huo2020.png").read_bytes().startswith(b"\x89PNG")
    assert len(load_mission(tmp_path / "huo2020.json").targets) == 8


def test_a_gain_is_less_time_or_more_profit():
    assert study.gain(studies.huo2020()[0], 80, 100) == study.gain(studies.luo2017()[0], 120, 100) == 0.2
