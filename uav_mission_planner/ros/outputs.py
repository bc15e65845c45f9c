"""The planner's latched publishers."""

import json
from collections.abc import Sequence
from typing import Any

from nav_msgs.msg import Path
from visualization_msgs.msg import MarkerArray

from uav_mission_planner import msg
from uav_mission_planner.formats.plan import plan_to_dict
from uav_mission_planner.live.orders import Revision
from uav_mission_planner.model.plan import Plan, Unassigned
from uav_mission_planner.ros.drawing import markers, path_message
from uav_mission_planner.ros.frames import header, seconds_now, to_time
from uav_mission_planner.ros.messages import orders_to_message
from uav_mission_planner.ros.topics import LATCHED, vehicle_topic


def plan_message(plan: Plan, stamp: float) -> msg.Plan:
    return msg.Plan(
        header=header(stamp),
        makespan=float(plan.makespan),
        total_time=float(plan.total_time),
        profit=float(plan.profit),
        solve_time=float(plan.solve_time),
        routes=[
            msg.Route(
                vehicle=route.vehicle,
                sortie=route.sortie,
                start_time=float(route.start_time),
                duration=float(route.duration),
                tasks=list(route.tasks),
            )
            for route in plan.routes
        ],
        unassigned=_reasons(plan.unassigned),
        grounded=_reasons(plan.grounded),
        warnings=list(plan.warnings),
        plan_json=json.dumps(plan_to_dict(plan)),
    )


def _reasons(items: Sequence[Unassigned]) -> list[msg.Unassigned]:
    return [msg.Unassigned(id=item.id, reason=item.reason) for item in items]


class Outputs:
    def __init__(self, node: Any) -> None:
        self._node = node
        self._publishers: dict[str, Any] = {}
        self._waypoints: dict[str, msg.Waypoints] = {}
        self._publisher("plan", msg.Plan)
        self._publisher("markers", MarkerArray)

    def publish(self, revision: Revision) -> None:
        """Waypoints go first, since aircraft wait for them. One that has left the mission has its own withdrawn."""
        stamp = seconds_now(self._node)
        withdrawn = [name for name in self._waypoints if name not in revision.orders]
        for name, orders in revision.orders.items():
            self._waypoints[name] = orders_to_message(orders, stamp)
            self._publisher(vehicle_topic(name, "waypoints"), msg.Waypoints).publish(self._waypoints[name])
        for name in withdrawn:
            message = self._waypoints.pop(name)
            message.header, message.revision, message.waypoints = header(stamp), revision.number, []
            self._publishers[vehicle_topic(name, "waypoints")].publish(message)
            self._publishers[vehicle_topic(name, "path")].publish(Path(header=message.header))

        message = plan_message(revision.plan, stamp)
        message.revision, message.reason = revision.number, revision.reason
        message.mission_start, message.tasks_done = to_time(revision.mission_start), list(revision.tasks_done)
        self._publishers["plan"].publish(message)
        for name, orders in revision.orders.items():
            self._publisher(vehicle_topic(name, "path"), Path).publish(path_message(orders, stamp))
        self._publishers["markers"].publish(markers(revision))

    def destroy(self) -> None:
        for publisher in self._publishers.values():
            self._node.destroy_publisher(publisher)

    def _publisher(self, topic: str, kind: Any) -> Any:
        if topic not in self._publishers:
            self._publishers[topic] = self._node.create_publisher(kind, topic, LATCHED)
        return self._publishers[topic]
