import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import uav_mission_planner
from benchmarks.instances import windy
from uav_mission_planner import InputError, Pose, Stop, Target, Wind, plan, save_plan
from uav_mission_planner.formats.mission import mission_to_dict

MISSION = windy(40, 3, seed=1)


def orders(result):
    return [route.tasks for route in result.routes]


@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_iterations_and_threads_give_the_same_plan(threads):
    first, again, other = (plan(MISSION, Stop(iterations=300), seed=seed, threads=threads) for seed in (5, 5, 6))
    assert first.routes == again.routes != other.routes
    assert first.iterations == 300 * threads


def test_a_warm_start_with_no_iterations_keeps_the_order_in_a_new_wind():
    first = plan(MISSION, Stop(iterations=1000), threads=1)
    again = plan(replace(MISSION, wind=Wind(-4, 2)), Stop(iterations=0), threads=1, warm_start=first)
    assert orders(again) == orders(first)


def test_a_warm_start_is_never_made_worse():
    first = plan(MISSION, Stop(iterations=2000), threads=1)
    assert plan(MISSION, Stop(iterations=20), warm_start=first).makespan <= first.makespan * (1 + 1e-6)


def test_a_warm_start_survives_lost_vehicles_and_changed_targets():
    first = plan(MISSION, Stop(iterations=300), threads=1)
    changed = replace(MISSION, vehicles=MISSION.vehicles[1:], targets=(*MISSION.targets[5:], Target("new", 10, 900)))
    again = plan(changed, Stop(iterations=0), threads=1, warm_start=first)
    assert sorted(task for order in orders(again) for task in order) == sorted(changed.task_ids)


def test_a_cancelled_search_returns_its_best_plan_so_far():
    seen = []
    result = plan(MISSION, Stop(time_limit=3600, cancelled=lambda: len(seen) >= 2), threads=2, progress=seen.append)
    assert not result.unassigned
    assert seen[0].iterations < seen[1].iterations <= result.iterations


def test_an_error_in_one_thread_ends_the_others():
    def fail(_):
        raise RuntimeError("from the caller")

    with pytest.raises(RuntimeError, match="from the caller"):
        plan(MISSION, Stop(time_limit=3600), threads=2, progress=fail)


def test_no_threads_is_refused():
    with pytest.raises(InputError, match="threads must be at least 1"):
        plan(MISSION, threads=0)


def mixed_fleet(seed):
    rng, mission = np.random.default_rng(seed), windy(15, 3, seed, spacing=200)
    vehicles = [
        replace(
            vehicle,
            airspeed=rng.uniform(8, 25),
            turn_radius=rng.choice([0, 15, 90]),
            start=Pose(*rng.uniform(-300, 300, 2), 50, rng.choice([None, 1.0])),
            end=rng.choice(["start", "open", Pose(100, 0, 50, 2.0)]),
            endurance=rng.uniform(150, 600),
        )
        for vehicle in mission.vehicles
    ]
    targets = [
        replace(target, radius=rng.choice([0, 0, 40]), service_time=rng.choice([0, 0, 20]), z=rng.choice([None, 80]))
        for target in mission.targets
    ]
    objective = ("makespan", "total_time", "profit")[seed % 3]
    return replace(
        mission, vehicles=vehicles, targets=targets, objective=objective, turn_model=("air", "ground")[seed % 2]
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_lower_bound_holds_for_mixed_fleets(seed):
    result = plan(mixed_fleet(seed), Stop(iterations=100), threads=1)
    assert 0 < result.lower_bound <= result.makespan


@pytest.mark.parametrize("seed", range(6))
def test_the_independent_checker_accepts_plans_for_mixed_fleets(seed, judge, tmp_path):
    mission = mixed_fleet(seed)
    save_plan(plan(mission, Stop(iterations=200), threads=1), tmp_path / "out")
    judge(mission_to_dict(mission), tmp_path / "out")


def test_every_public_name_exists_and_importing_the_package_loads_no_compiler():
    assert all(hasattr(uav_mission_planner, name) for name in uav_mission_planner.__all__)
    code = "import sys; from uav_mission_planner import Mission, load_mission; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
