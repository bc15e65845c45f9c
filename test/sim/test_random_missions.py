import runpy

import pytest

from benchmarks.random_missions import try_mission


@pytest.mark.parametrize("seed", range(20))
def test_a_mission_that_mixes_features_gives_a_verified_plan_or_a_named_refusal(seed):
    kind, text = try_mission(seed)
    assert kind == "plan" or (kind == "refusal" and "'u0'" in text), text


def test_the_independent_judge_accepts_such_plans(shared):
    judge = runpy.run_path(shared / "check_plan.py")
    verdicts = [try_mission(seed, judge) for seed in range(20, 35)]
    assert [verdict.text for verdict in verdicts if verdict.kind == "fault"] == []
    assert sum(verdict.kind == "judged plan" for verdict in verdicts) >= 10
