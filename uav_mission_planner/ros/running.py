"""The life of a node's process."""

import contextlib
import gc
import signal
from collections.abc import Callable
from typing import Any

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from uav_mission_planner.errors import PlannerError

_SIGNAL_POLL = 0.1  # seconds


def wall_timer(node: Any, period: float, callback: Callable[[], None]) -> Any:
    """A timer that runs on when simulated time stands still."""
    return node.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


def run_node(make_node: Callable[[], Any]) -> None:
    """Spin a node until SIGINT or SIGTERM, then call its `destroy_node` while ROS still works."""
    signals: list[int] = []
    with contextlib.ExitStack() as cleanup:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda received, _frame: signals.append(received))
            cleanup.callback(signal.signal, number, signal.SIG_IGN)  # `ros2 launch` repeats a terminal's Ctrl-C
        cleanup.callback(gc.freeze)  # the last collection of all that numba has loaded would delay the exit
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(rclpy.try_shutdown)
        try:
            node = make_node()
        except (PlannerError, rclpy.exceptions.ParameterException) as error:
            raise SystemExit(f"error: {error}") from None
        cleanup.callback(node.destroy_node)
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        while not signals and rclpy.ok():
            executor.spin_once(timeout_sec=_SIGNAL_POLL)
