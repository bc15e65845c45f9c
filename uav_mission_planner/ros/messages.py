"""The messages that pass between the planner and the aircraft, to and from plain data."""

import json
import math
from collections.abc import Sequence

from geometry_msgs.msg import TwistWithCovarianceStamped

from uav_mission_planner import msg
from uav_mission_planner.errors import InputError
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.formats.document import parse_json
from uav_mission_planner.formats.mission import mission_from_dict, mission_to_dict
from uav_mission_planner.live.orders import Orders
from uav_mission_planner.live.status import Fix, Lane, Status
from uav_mission_planner.model.checks import check_id
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.ros.frames import Frame, header, locations, to_seconds, to_time
from uav_mission_planner.ros.topics import GEODETIC_FRAME, MAP_FRAME

UNKNOWN = -1.0

_FLAGS = ("airborne", "taking_off", "landing", "available", "revision", "failed_revision", "sortie")


def wind_message(wind: Wind, variance: float | None, stamp: float) -> TwistWithCovarianceStamped:
    message = TwistWithCovarianceStamped(header=header(stamp))
    message.twist.twist.linear.x, message.twist.twist.linear.y = float(wind.east), float(wind.north)
    message.twist.covariance[0] = UNKNOWN if variance is None else variance
    return message


def wind_from_message(message: TwistWithCovarianceStamped) -> tuple[Wind, float]:
    """The wind and its variance. MAVROS leaves the frame empty."""
    if message.header.frame_id not in ("", MAP_FRAME):
        raise InputError(f"unknown frame {message.header.frame_id[:50]!r}: use {MAP_FRAME!r}")
    velocity = message.twist.twist.linear
    return Wind(velocity.x, velocity.y), float(message.twist.covariance[0])


def orders_to_message(orders: Orders, stamp: float = 0.0) -> msg.Waypoints:
    places = locations([point.position for point in orders.waypoints], orders.mission.origin)
    return msg.Waypoints(
        header=header(stamp),
        revision=orders.revision,
        first_revision=orders.first_revision,
        mission_start=to_time(orders.mission_start),
        vehicle_id=orders.mission.vehicles[0].id,
        airborne=orders.airborne,
        waypoints=[_waypoint_message(point, place) for point, place in zip(orders.waypoints, places, strict=True)],
        mission_json=json.dumps(mission_to_dict(orders.mission)),
    )


def orders_from_message(message: msg.Waypoints) -> Orders:
    """Raises `InputError`."""
    waypoints = tuple(
        Waypoint(
            *(point.location.x, point.location.y, point.location.z),
            *(getattr(point, name) for name in Waypoint._fields[3:]),
        )
        for point in message.waypoints
    )
    for index, point in enumerate(waypoints):
        if not all(math.isfinite(value) for value in point if isinstance(value, float)):
            raise InputError(f"waypoint {index} has a value that is not a finite number")
    mission = mission_from_dict(parse_json(message.mission_json))
    start = to_seconds(message.mission_start)
    return Orders(message.revision, start, mission, message.airborne, waypoints, message.first_revision)


def _waypoint_message(point: Waypoint, location: msg.Location) -> msg.Waypoint:
    return msg.Waypoint(
        location=location,
        course=float(point.course),
        speed=float(point.speed),
        eta=float(point.eta),
        task=point.task,
        hold=float(point.hold),
        orbit=float(point.orbit),
        spraying=bool(point.spraying),
        load=float(point.load),
        sortie=point.sortie,
    )


def fleet_status_message(statuses: Sequence[Status], stamp: float) -> msg.FleetStatus:
    """The positions must all be of one kind, and the vehicles known to the planner."""
    frame = GEODETIC_FRAME if any(isinstance(status.position, Fix) for status in statuses) else MAP_FRAME
    return msg.FleetStatus(header=header(stamp, frame), vehicles=[_status_message(status) for status in statuses])


def _status_message(status: Status) -> msg.VehicleStatus:
    position = status.position
    location = msg.Location(z=float(position.z))
    if isinstance(position, Fix):
        location.latitude, location.longitude = float(position.lat), float(position.lon)
    else:
        location.x, location.y = float(position.x), float(position.y)
    return msg.VehicleStatus(
        id=status.id,
        location=location,
        course=math.nan if position.course is None else float(position.course),
        remaining_endurance=UNKNOWN if status.remaining_endurance is None else float(status.remaining_endurance),
        tank_level=UNKNOWN if status.tank_level is None else float(status.tank_level),
        tasks_done=list(status.tasks_done),
        lanes_done=[
            msg.Lane(field=lane.field, start=list(map(float, lane.start)), end=list(map(float, lane.end)))
            for lane in status.lanes_done
        ],
        **{name: getattr(status, name) for name in _FLAGS},
    )


def status_from_message(message: msg.VehicleStatus, frame: Frame, stamp: float | None) -> Status:
    name = check_id("vehicle", message.id)
    course = None if math.isnan(message.course) else message.course
    x, y = frame.point(name, message.location)
    try:
        pose = Pose(x, y, message.location.z, course)
    except InputError as error:
        raise InputError(f"{name}, {error}") from None
    return Status(
        message.id,
        pose,
        stamp,
        remaining_endurance=None if message.remaining_endurance < 0 else message.remaining_endurance,
        tank_level=None if message.tank_level < 0 else message.tank_level,
        tasks_done=tuple(message.tasks_done),
        lanes_done=tuple(
            Lane(lane.field, tuple(lane.start.tolist()), tuple(lane.end.tolist())) for lane in message.lanes_done
        ),
        vehicle=_vehicle(message, pose, frame) if message.vehicle else None,
        **{name: getattr(message, name) for name in _FLAGS},
    )


def _vehicle(status: msg.VehicleStatus, pose: Pose, frame: Frame) -> Vehicle:
    vehicle = status.vehicle[0]
    altitude = vehicle.altitude or pose.z
    homes = [Pose(*frame.point(f"vehicle {status.id!r}", home), home.z or altitude) for home in vehicle.home]
    return Vehicle(
        status.id,
        vehicle.airspeed,
        Pose(pose.x, pose.y, altitude, pose.course),
        vehicle.turn_radius,
        end="open" if vehicle.open_end else homes[0] if homes else Pose(pose.x, pose.y, altitude),
        endurance=vehicle.endurance or math.inf,
        reserve=vehicle.reserve,
        climb_rate=vehicle.climb_rate or None,
        turnaround=vehicle.turnaround or None,
        swath=vehicle.swath or None,
        tank=vehicle.tank or None,
        product=vehicle.product or None,
    )
