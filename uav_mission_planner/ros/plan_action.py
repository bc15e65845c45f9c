"""The `plan_mission` action."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any, TypeAlias

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future as RosFuture

from uav_mission_planner.action import PlanMission
from uav_mission_planner.errors import InfeasibleError, InputError, PlannerError
from uav_mission_planner.live.replan import run_solver
from uav_mission_planner.live.worker import Worker, in_background
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.stop import Progress, Stop
from uav_mission_planner.ros.frames import seconds_now
from uav_mission_planner.ros.inputs import mission_from_json
from uav_mission_planner.ros.outputs import plan_message

Result: TypeAlias = PlanMission.Result

MOST_GOALS = 2  # at once; they share the cores with live replanning
FEEDBACK_INTERVAL = 0.1  # wall seconds


class NoMissionError(PlannerError):
    """The goal has no mission, and neither has the node."""


_ERROR_CODES = (
    (NoMissionError, Result.NO_MISSION),
    (InputError, Result.INVALID_MISSION),
    (InfeasibleError, Result.NO_FLYABLE_PLAN),
)


class PlanAction:
    """`active_worker` gives None unless the node is active. Then goals are rejected, and those running end."""

    def __init__(self, node: Any, active_worker: Callable[[], Worker | None]) -> None:
        self._node, self._active_worker = node, active_worker
        self._goals = 0
        self._server = ActionServer(
            node,
            PlanMission,
            "plan_mission",
            self._execute,
            goal_callback=self._admit,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
            result_timeout=60,
        )

    def _admit(self, goal: PlanMission.Goal) -> Any:
        if self._active_worker() is None or self._goals >= MOST_GOALS:
            return GoalResponse.REJECT
        self._goals += 1
        return GoalResponse.ACCEPT

    async def _execute(self, handle: Any) -> Result:
        executor = self._node.executor
        finished = RosFuture(executor=executor)

        def finish(search: "Future[Result]") -> None:
            finished.set_result(search.result())
            executor.wake()

        in_background(lambda: self._answer(handle)).add_done_callback(finish)
        result = await finished
        self._goals -= 1
        if handle.is_cancel_requested or self._active_worker() is None:
            result.error_code, result.error_message = Result.CANCELLED, "cancelled; any plan is the best found so far"
        if handle.is_cancel_requested:
            handle.canceled()
        elif result.error_code == Result.NONE:
            handle.succeed()
        else:
            handle.abort()
        return result

    def _answer(self, handle: Any) -> Result:
        try:
            return Result(plan=self._plan(handle))
        except Exception as error:
            code = next((code for kind, code in _ERROR_CODES if isinstance(error, kind)), Result.SEARCH_FAILED)
            return Result(error_code=code, error_message=str(error) or repr(error))

    def _plan(self, handle: Any) -> Any:
        goal, worker = handle.request, self._active_worker()
        if worker is None:
            raise NoMissionError("the node is no longer active")
        worker.warmed_up.exception()  # waits; a fault in it shows again in the search
        with worker.live() as live:
            settings = replace(live.settings, seed=goal.seed)
        mission = mission_from_json(goal.mission_json) if goal.mission_json else _rest_of_mission(worker)
        started = reported = time.monotonic()

        def report(progress: Progress) -> None:
            nonlocal reported
            if time.monotonic() >= reported and self._active_worker():
                elapsed, reported = time.monotonic() - started, time.monotonic() + FEEDBACK_INTERVAL
                fraction, best = float(progress.fraction), float(progress.best)
                handle.publish_feedback(PlanMission.Feedback(elapsed=elapsed, progress=fraction, objective=best))

        stop = Stop(
            goal.time_limit or settings.first_time_limit,
            cancelled=lambda: handle.is_cancel_requested or self._active_worker() is None,
        )
        plan = run_solver(mission, stop, settings, goal.solver or settings.solver, progress=report)
        return plan_message(plan, seconds_now(self._node))


def _rest_of_mission(worker: Worker) -> Mission:
    with worker.live() as live:
        if not live.fleet:
            raise NoMissionError("the goal has no mission, and the node has none")
        replan = live.snapshot()
    if not any(outlook.vehicle for outlook in replan.outlooks.values()):
        reasons = "; ".join(f"{name}: {outlook.reason}" for name, outlook in replan.outlooks.items())
        raise InfeasibleError(f"no aircraft can fly ({reasons})")
    return replan.mission
