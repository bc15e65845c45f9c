"""Findings on the `diagnostics` topic and in the log."""

import math
import time
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from uav_mission_planner.live.health import Finding, Level
from uav_mission_planner.ros.running import wall_timer
from uav_mission_planner.ros.topics import REPORTS

POLL = 0.1  # wall seconds
PERIOD = 1.0


class Diagnostics:
    """Publishes once a second, and as soon as a finding changes."""

    def __init__(self, node: Any, findings: Callable[[], list[Finding]]) -> None:
        self._node, self._findings = node, findings
        self._publisher = node.create_publisher(DiagnosticArray, "diagnostics", REPORTS)
        self._timer = wall_timer(node, POLL, self._poll)
        self._shown: set[tuple[str, Level, str]] = set()
        self._published_at = -math.inf

    def destroy(self) -> None:
        self._node.destroy_timer(self._timer)
        self._node.destroy_publisher(self._publisher)

    def _poll(self) -> None:
        findings = self._findings()
        shown = {(finding.name, finding.level, finding.message) for finding in findings}
        if shown == self._shown and time.monotonic() < self._published_at + PERIOD:
            return
        for name, level, text in sorted(shown - self._shown):
            if level is Level.ERROR:
                self._node.get_logger().error(f"{name}: {text}")
            elif level is Level.WARN:
                self._node.get_logger().warning(f"{name}: {text}")
        self._shown, self._published_at = shown, time.monotonic()
        message = DiagnosticArray(status=[self._status(finding) for finding in findings])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)

    def _status(self, finding: Finding) -> DiagnosticStatus:
        return DiagnosticStatus(
            level=bytes([finding.level]),
            name=f"{self._node.get_name()}: {finding.name}",
            message=finding.message,
            hardware_id=self._node.get_namespace(),
            values=[KeyValue(key=key, value=str(value)) for key, value in finding.values],
        )
