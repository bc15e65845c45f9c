"""A revision as RViz draws it."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, Vector3
from nav_msgs.msg import Path
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from uav_mission_planner.formats.scene import AREA_COLOURS, areas, colours
from uav_mission_planner.live.orders import Orders, Revision
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.ros.frames import header

Position = tuple[float, float, float]

LINES_ACROSS = 400  # the scene is this many line widths wide
MOST_LABELS = 200
WIND_ARROW_TIME = 20.0  # the arrow is as long as the air moves in this many seconds
SERVED, UNASSIGNED, WIND = "#ffffff", "#ff1744", "#80deea"


def path_message(orders: Orders, stamp: float) -> Path:
    """Each pose points along the course, and is stamped with the time of arrival."""
    poses = [
        PoseStamped(
            header=header(orders.mission_start + point.eta),
            pose=Pose(
                position=_point(point.position),
                orientation=Quaternion(z=math.sin(point.course / 2), w=math.cos(point.course / 2)),
            ),
        )
        for point in orders.waypoints
    ]
    return Path(header=header(stamp), poses=poses)


def markers(revision: Revision) -> MarkerArray:
    mission = revision.plan.mission
    width = _extent(mission) / LINES_ACROSS
    drawn = [*_areas(mission, width), *_routes(revision, width), *_targets(revision, width), *_wind(mission, width)]
    for number, marker in enumerate(drawn):
        marker.id = number
    return MarkerArray(markers=[Marker(header=header(0.0), action=Marker.DELETEALL), *drawn])


def _areas(mission: Mission, width: float) -> Iterator[Marker]:
    heights = {zone.id: {zone.floor or 0.0, zone.ceiling or 0.0} for zone in mission.airspace.zones}
    for area in areas(mission):
        for z in heights[area.id] if area.kind in ("keep_out", "fence") else (0.0,):
            for ring in area.rings:
                outline = [(x, y, z) for x, y in (*ring, ring[0])]
                yield _marker(area.kind, Marker.LINE_STRIP, AREA_COLOURS[area.kind], width, outline)


def _routes(revision: Revision, width: float) -> Iterator[Marker]:
    fleet = Mission(tuple(orders.mission.vehicles[0] for orders in revision.orders.values()))
    for vehicle, colour in zip(fleet.vehicles, colours(fleet).values(), strict=True):
        points = revision.orders[vehicle.id].waypoints
        if len(points) > 1:
            yield _marker("route", Marker.LINE_STRIP, colour, width, (point.position for point in points))
            yield _label("vehicle", vehicle.id, colour, width, points[0].position)
        if lanes := [end.position for lane in pairwise(points) if lane[0].spraying for end in lane]:
            yield _marker("spray", Marker.LINE_LIST, colour, vehicle.swath or width, lanes, opacity=0.4)


def _targets(revision: Revision, width: float) -> Iterator[Marker]:
    plan = revision.plan
    served = {p.target: p.position for orders in revision.orders.values() for p in orders.waypoints if p.target}
    left = {t.id: (t.x, t.y, t.z or 0.0) for t in plan.mission.targets if t.id not in served}
    for group, colour, places in (("target", SERVED, served), ("unassigned", UNASSIGNED, left)):
        if places:
            yield _marker(group, Marker.SPHERE_LIST, colour, 4 * width, places.values())
        if len(served) + len(left) <= MOST_LABELS:
            yield from (_label("label", name, colour, width, place) for name, place in places.items())


def _wind(mission: Mission, width: float) -> Iterator[Marker]:
    if mission.wind.speed:
        tip = (WIND_ARROW_TIME * mission.wind.east, WIND_ARROW_TIME * mission.wind.north, 0.0)
        arrow = _marker("wind", Marker.ARROW, WIND, 2 * width, [(0.0, 0.0, 0.0), tip])
        arrow.scale.y = arrow.scale.z = 5 * width
        yield arrow


def _extent(mission: Mission) -> float:
    points = [(target.x, target.y) for target in mission.targets]
    points += [(vehicle.start.x, vehicle.start.y) for vehicle in mission.vehicles]
    points += [corner for parcel in mission.fields for patch in parcel.patches for corner in patch.boundary]
    return max(100.0, *(max(axis) - min(axis) for axis in zip(*points, strict=True)))


def _label(group: str, text: str, colour: str, width: float, place: Position) -> Marker:
    marker = _marker(group, Marker.TEXT_VIEW_FACING, colour, 8 * width, ())
    marker.text, marker.pose.position = text, _point((place[0], place[1] + 8 * width, place[2]))
    return marker


def _marker(group: str, kind: int, colour: str, size: float, points: Iterable[Position], opacity: float = 1) -> Marker:
    red, green, blue = (channel / 255 for channel in bytes.fromhex(colour[1:]))
    return Marker(
        header=header(0.0),
        ns=group,
        type=kind,
        scale=Vector3(x=float(size), y=float(size), z=float(size)),
        color=ColorRGBA(r=red, g=green, b=blue, a=float(opacity)),
        points=[_point(point) for point in points],
    )


def _point(position: Position) -> Point:
    return Point(x=float(position[0]), y=float(position[1]), z=float(position[2]))
