import queue
import threading
import time

import pytest

from uav_mission_planner import planner
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.settings import Settings
from uav_mission_planner.live.state_file import StateFile
from uav_mission_planner.live.worker import Worker

PATIENCE = 60


@pytest.fixture
def start(survey):
    workers = []

    def run(state=None, publish=None, **settings):
        settings = Settings(threads=1, first_time_limit=0.05, time_limit=0.05, replan_interval=0, **settings)
        live, published = LiveMission(time.monotonic, settings), queue.Queue()
        live.load(survey)
        workers.append(Worker(live, publish or published.put, state))
        workers[-1].set_active(True)
        return workers[-1], live, published

    yield run
    for worker in workers:
        worker.close()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(("fault", "report"), [("raises", "ZeroDivisionError"), ("hangs", "overran")])
def test_the_last_plan_outlives_a_broken_search(start, survey, monkeypatch, fault, report):
    worker, live, published = start()
    assert published.get(timeout=PATIENCE).number == 1
    release = threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(planner, "plan", lambda *_, **__: 1 / 0 if fault == "raises" else release.wait())
        with worker.live():
            live.change_settings(Settings(time_limit=0.01, overrun_timeout=0.2, replan_interval=0))
            live.set_targets(survey.targets[1:])
        wait_for(lambda: live.failure)
    assert report in live.failure
    assert live.latest.number == 1
    with worker.live():
        live.change_settings(Settings(time_limit=0.05, replan_interval=0))
        live.set_targets(survey.targets[2:])
    assert published.get(timeout=PATIENCE).number == 2
    release.set()


def test_a_revision_is_on_the_disk_before_it_is_published(start, tmp_path):
    state, found = StateFile(tmp_path / "state"), queue.Queue()

    def publish(revision):
        state.restore(restored := LiveMission(time.monotonic))
        found.put((revision.number, restored.revision))

    start(state, publish)
    assert found.get(timeout=PATIENCE) == (1, 1)


def test_an_unwritable_state_file_is_reported_and_planning_goes_on(start, tmp_path):
    (tmp_path / "file").touch()
    worker, _, published = start(StateFile(tmp_path / "file" / "state"))
    assert published.get(timeout=PATIENCE).number == 1
    assert "cannot write" in worker.save_failure
