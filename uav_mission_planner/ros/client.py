"""Talks to a running planner, for the command line."""

import contextlib
import json
import os
import time
from collections.abc import Callable, Iterator
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.executors import SingleThreadedExecutor

from uav_mission_planner import msg
from uav_mission_planner.errors import InfeasibleError, InputError, PlannerError
from uav_mission_planner.formats.document import parse_json
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.formats.plan import plan_from_dict
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.ros.frames import header, stamp_text
from uav_mission_planner.ros.topics import LATCHED, NEWEST, REPORTS

Wait = Callable[[Callable[[], object], str], None]


class NoAnswerError(PlannerError):
    """No planner answered in time."""


def publish_mission(mission: Mission, namespace: str = "", timeout: float = 30.0) -> str:
    """Give a planner a mission, wait for its plan, and return what it says of it."""
    with _connection(namespace, timeout) as (node, wait):
        findings: dict[str, DiagnosticStatus] = {}

        def hear(message: DiagnosticArray) -> None:
            findings.update({status.name.partition(": ")[2]: status for status in message.status})

        def value(finding: str, key: str) -> str | None:
            pairs = findings[finding].values if finding in findings else ()
            return next((pair.value for pair in pairs if pair.key == key), None)

        node.create_subscription(DiagnosticArray, "diagnostics", hear, REPORTS)
        publisher = node.create_publisher(msg.Mission, "mission", NEWEST)
        wait(lambda: publisher.get_subscription_count() and "planning" in findings, "no planner was found")
        message = msg.Mission(header=header(time.time()), json=json.dumps(mission_to_dict(mission)))
        publisher.publish(message)
        stamp = stamp_text(message.header.stamp)
        wait(lambda: value("input mission", "stamp") == stamp, "the planner did not take the mission")
        if findings["input mission"].level != DiagnosticStatus.OK:
            raise InputError(f"the planner {findings['input mission'].message}")

        def has_failed() -> bool:
            return bool(findings["planning"].level == DiagnosticStatus.ERROR)

        wait(
            lambda: not mission.task_ids or value("planning", "revision") != "0" or has_failed(),
            "the planner took the mission, but gave no plan",
        )
        if has_failed():
            raise InfeasibleError(findings["planning"].message)
        return str(findings["planning"].message)


def fetch_plan(namespace: str = "", timeout: float = 10.0) -> Plan:
    """A planner's current plan. Its mission is what was left to do."""
    with _connection(namespace, timeout) as (node, wait):
        plans: list[msg.Plan] = []
        node.create_subscription(msg.Plan, "plan", plans.append, LATCHED)
        wait(lambda: plans, "no planner has published a plan")
        return plan_from_dict(parse_json(plans[-1].plan_json))


@contextlib.contextmanager
def _connection(namespace: str, timeout: float) -> Iterator[tuple[Any, Wait]]:
    deadline, context = time.monotonic() + timeout, rclpy.Context()
    with contextlib.ExitStack() as cleanup:
        context.init(args=[])
        cleanup.callback(context.try_shutdown)
        try:
            node = rclpy.create_node(f"uav_plan_{os.getpid()}", namespace=namespace, context=context)
        except rclpy.exceptions.InvalidNamespaceException:
            raise InputError(f"{namespace!r} is not a ROS namespace") from None
        cleanup.callback(node.destroy_node)
        executor = SingleThreadedExecutor(context=context)
        cleanup.callback(executor.shutdown)
        executor.add_node(node)

        def wait(condition: Callable[[], object], complaint: str) -> None:
            while not condition():
                if time.monotonic() > deadline:
                    place = f"namespace {node.get_namespace()} of ROS domain {context.get_domain_id()}"
                    raise NoAnswerError(f"{complaint} in {place} within {timeout:g} s")
                executor.spin_once(timeout_sec=0.05)

        yield node, wait
