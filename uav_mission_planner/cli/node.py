"""`uav-plan publish` and `uav-plan save`, which talk to a running node."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from uav_mission_planner.cli.console import say
from uav_mission_planner.cli.exports import check_outputs, write_outputs
from uav_mission_planner.cli.inputs import mission_of
from uav_mission_planner.errors import PlannerError


def publish(arguments: Namespace) -> None:
    mission = mission_of(arguments)
    with _needing_ros():
        from uav_mission_planner.ros.client import publish_mission
    say(publish_mission(mission, arguments.namespace, arguments.timeout))


def save(arguments: Namespace) -> None:
    with _needing_ros():
        from uav_mission_planner.ros.client import fetch_plan
    plan = fetch_plan(arguments.namespace, arguments.timeout)
    check_outputs(plan.mission, arguments)
    write_outputs(plan, arguments)


@contextmanager
def _needing_ros() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        remedy = "source the workspace, or run scripts/setup and use .venv/bin/uav-plan"
        raise PlannerError(f"this command needs ROS 2 and this package's messages ({error}): {remedy}") from None
