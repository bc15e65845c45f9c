"""The `mission_planner` lifecycle node."""

import contextlib
import gc
import sys
from dataclasses import replace
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn

from uav_mission_planner.errors import InputError, PlannerError
from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.live.health import Finding, Level, health
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.orders import Revision
from uav_mission_planner.live.state_file import DamagedStateError, StateFile
from uav_mission_planner.live.worker import Worker
from uav_mission_planner.ros import parameters
from uav_mission_planner.ros.diagnostics import Diagnostics
from uav_mission_planner.ros.frames import seconds_now
from uav_mission_planner.ros.inputs import Inputs
from uav_mission_planner.ros.outputs import Outputs
from uav_mission_planner.ros.plan_action import PlanAction
from uav_mission_planner.ros.running import run_node

# A callback takes the GIL several times, and by default waits 5 ms for it each time that a search runs Python.
SWITCH_INTERVAL = 0.0005


class MissionPlanner(LifecycleNode):
    """Once configured it listens. Only while active does it plan and publish."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._is_active = False
        self._configured = contextlib.ExitStack()
        super().__init__("mission_planner")
        parameters.declare(self, parameters.ON_CONFIGURE | parameters.SETTINGS)
        self.add_on_set_parameters_callback(self._set_parameters)
        self._refusal = PlannerError("the node could not be configured")
        self._action = PlanAction(self, lambda: self._worker if self._is_active else None)
        if self.get_parameter("autostart").value:
            if self.trigger_configure() != TransitionCallbackReturn.SUCCESS:
                raise self._refusal
            self.trigger_activate()

    def on_configure(self, state: Any) -> Any:
        try:
            self._configure()
        except PlannerError as error:
            self.get_logger().error(str(error))
            self._refusal = error
            return TransitionCallbackReturn.FAILURE
        return TransitionCallbackReturn.SUCCESS

    def on_activate(self, state: Any) -> Any:
        return self._set_active(True)

    def on_deactivate(self, state: Any) -> Any:
        return self._set_active(False)

    def on_cleanup(self, state: Any) -> Any:
        self._is_active, self._worker = False, None
        self._configured.close()
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_error = on_cleanup

    def destroy_node(self) -> None:
        self.on_cleanup(None)
        super().destroy_node()

    def _configure(self) -> None:
        mission_file, state_file = (self.get_parameter(name).value for name in ("mission_file", "state_file"))
        settings, blank = parameters.read_settings(self), parameters.read_blank_mission(self)
        live = LiveMission(lambda: seconds_now(self), settings, blank)
        mission = load_mission(mission_file) if mission_file else None
        state = StateFile(state_file, mission) if state_file else None
        damage, is_restored = "", False
        try:
            is_restored = state is not None and state.restore(live)
        except DamagedStateError as error:
            damage = str(error)
        if mission and not is_restored:
            live.load(mission)

        outputs = Outputs(self)
        self._configured.callback(outputs.destroy)

        def publish(revision: Revision) -> None:
            outputs.publish(revision)
            self.get_logger().info(_summary(revision))

        self._worker = worker = Worker(live, publish, state)
        self._configured.callback(worker.close)
        # A full collection of all that numba has loaded would stop every thread for over 100 ms.
        worker.warmed_up.add_done_callback(lambda _: gc.freeze())
        inputs = Inputs(self, worker)
        self._configured.callback(inputs.destroy)

        def findings() -> list[Finding]:
            with worker.live():
                found = [*health(live), *inputs.findings()]
            return [*found, _state_finding(worker.save_failure, damage)] if state else found

        self._configured.callback(Diagnostics(self, findings).destroy)

    def _set_active(self, active: bool) -> Any:
        assert self._worker is not None
        self._is_active = active
        self._worker.set_active(active)
        return TransitionCallbackReturn.SUCCESS

    def _set_parameters(self, changed: list[Any]) -> SetParametersResult:
        values = {parameter.name: parameter.value for parameter in changed}
        try:
            if self._worker and (fixed := values.keys() & parameters.ON_CONFIGURE.keys()):
                raise InputError(f"{min(fixed)} is read when the node is configured: clean it up first")
            chosen = {name: value for name, value in values.items() if name in parameters.SETTINGS}
            settings = replace(parameters.read_settings(self), **chosen)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        if self._worker:
            with self._worker.live() as live:
                live.change_settings(settings)
        return SetParametersResult(successful=True)


def _state_finding(save_failure: str, damage: str) -> Finding:
    level = Level.ERROR if save_failure else Level.WARN if damage else Level.OK
    return Finding("state file", level, save_failure or damage or "in use")


def _summary(revision: Revision) -> str:
    plan = revision.plan
    return (
        f"revision {revision.number} ({revision.reason}): {len(plan.routes)} routes end at {plan.makespan:.0f} s, "
        f"{len(plan.unassigned)} unassigned, planned in {plan.solve_time:.2f} s"
    )


def main() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL)
    run_node(MissionPlanner)


if __name__ == "__main__":
    main()
