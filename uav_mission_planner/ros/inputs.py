"""The planner's subscriptions. A bad message is rejected whole, and changes nothing."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from geometry_msgs.msg import TwistWithCovarianceStamped

from uav_mission_planner import msg
from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.document import parse_json
from uav_mission_planner.formats.limits import MAX_FILE_SIZE, check_size
from uav_mission_planner.formats.mission import mission_from_dict
from uav_mission_planner.live.health import Finding, Level
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.worker import Worker
from uav_mission_planner.model import threats
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.checks import check_choice, check_id, check_unique
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch, Weather
from uav_mission_planner.model.target import Target
from uav_mission_planner.ros.frames import Frame, stamp_text, to_seconds
from uav_mission_planner.ros.messages import status_from_message, wind_from_message
from uav_mission_planner.ros.running import wall_timer
from uav_mission_planner.ros.topics import LATCHED, NEWEST, REPORTS, SENSOR

Change = Callable[[LiveMission], None]

LATCH_POLL = 0.5  # wall seconds
REJECTION_SHOWN = 5.0  # wall seconds, however many good messages follow
LONGEST_DELAY = 60.0  # seconds; a message older still than the last comes from a clock that has jumped

log = logging.getLogger(__name__)


def mission_from_json(text: str) -> Mission:
    check_size("mission", len(text), MAX_FILE_SIZE)
    return mission_from_dict(parse_json(text))


def _wind(message: TwistWithCovarianceStamped, frame: Frame) -> Change:
    wind, variance = wind_from_message(message)
    return lambda live: live.hear_wind(wind, variance)


def _fleet_status(message: msg.FleetStatus, frame: Frame) -> Change:
    stamp = to_seconds(message.header.stamp) or None
    statuses = [status_from_message(vehicle, frame, stamp) for vehicle in message.vehicles]
    check_unique("vehicle", (status.id for status in statuses))

    def hear(live: LiveMission) -> None:
        # One stranger in a message must not make the rest of the fleet seem silent.
        for status in sorted(statuses, key=lambda status: status.id not in live.fleet):
            live.hear_status(status)

    return hear


def _targets(message: msg.Targets, frame: Frame) -> Change:
    targets = [
        Target(
            target.id,
            *frame.point(check_id("target", target.id), target.location),
            z=target.location.z or None,
            radius=target.radius,
            service_time=target.service_time,
            value=target.value,
            window=(target.window_open, target.window_close or math.inf),
        )
        for target in message.targets
    ]
    return lambda live: live.set_targets(targets)


def _fields(message: msg.Fields, frame: Frame) -> Change:
    parts: dict[str, list[msg.Field]] = {}
    for part in message.fields:
        parts.setdefault(part.id, []).append(part)
    fields = [_field(group, frame) for group in parts.values()]
    return lambda live: live.set_fields(fields)


def _field(parts: list[msg.Field], frame: Frame) -> Field:
    first = parts[0]
    ring = partial(frame.ring, name := check_id("field", first.id))
    patches = tuple(Patch(ring(p.boundary.vertices), tuple(ring(hole.vertices) for hole in p.holes)) for p in parts)
    field = Field(first.id, patches, first.product or None, first.rate or None, z=first.z or None)
    if len({(part.product, part.rate, part.z) for part in parts}) > 1:
        raise InputError(f"{name}: its parts differ in product, rate or z")
    return field


def _zones(message: msg.Zones, frame: Frame) -> Change:
    keep_out = [_zone(zone, frame) for zone in message.zones if not zone.fence]
    fences = [_zone(zone, frame) for zone in message.zones if zone.fence]
    if len(fences) > 1:
        raise InputError(f"there are {len(fences)} fences, and a mission has only one")
    dangers = [_threat(threat, frame) for threat in message.threats]
    return lambda live: live.set_zones(keep_out, fences[0] if fences else None, dangers)


def _zone(zone: msg.Zone, frame: Frame) -> Zone:
    name, is_circle = check_id("zone", zone.id), not zone.boundary.vertices
    return Zone(
        zone.id,
        frame.ring(name, zone.boundary.vertices),
        center=frame.point(name, zone.center) if is_circle else None,
        radius=zone.radius if is_circle else zone.radius or None,
        floor=zone.floor or None,
        ceiling=zone.ceiling or None,
        margin=zone.margin,
    )


def _threat(threat: msg.Threat, frame: Frame) -> threats.Threat:
    name = check_id("threat", threat.id)
    check_choice(name, "kind", threat.kind, threats.THREAT_KINDS)
    x, y = frame.point(name, threat.center)
    if threat.kind == threats.Weather.kind:
        return threats.Weather(threat.id, x, y, threat.radius, threat.rain, threat.wind_grade)
    if threat.kind == threats.Tower.kind:
        return threats.Tower(threat.id, x, y, threat.sigmas.tolist(), threat.means.tolist(), threat.shares.tolist())
    return threats.Upland(threat.id, x, y, threat.radius, threat.peak, threat.base)


def _forecast(message: msg.Forecast, frame: Frame) -> Change:
    series = []
    for name in ("temperatures", "wind_speeds"):
        values = getattr(message, name)
        if len(values) not in (0, len(message.times)):
            raise InputError(f"there are {len(values)} {name} for {len(message.times)} times")
        series.append(tuple(zip(message.times, values, strict=False)))
    weather = Weather(*series)
    return lambda live: live.set_weather(weather)


def _mission(message: msg.Mission, frame: Frame) -> Change:
    mission = mission_from_json(message.json)
    return lambda live: live.load(mission)


@dataclass
class _Topic:
    name: str
    type: Any
    read: Callable[[Any, Frame], Change]
    quality: Any
    is_whole_set: bool = True
    last: Any = None  # the last whole set that was accepted
    stamp: str = ""  # of the last message, so that its sender can find the verdict
    rejected: int = 0
    rejection: str = ""
    rejected_at: float = -math.inf


class Inputs:
    def __init__(self, node: Any, worker: Worker) -> None:
        self._node, self._worker = node, worker
        self._topics = (
            _Topic("wind", TwistWithCovarianceStamped, _wind, SENSOR, is_whole_set=False),
            _Topic("fleet_status", msg.FleetStatus, _fleet_status, REPORTS, is_whole_set=False),
            _Topic("targets", msg.Targets, _targets, NEWEST),
            _Topic("fields", msg.Fields, _fields, NEWEST),
            _Topic("zones", msg.Zones, _zones, NEWEST),
            _Topic("forecast", msg.Forecast, _forecast, NEWEST),
            _Topic("mission", msg.Mission, _mission, NEWEST),
        )
        self._subscriptions: list[Any] = []
        for topic in self._topics:
            self._subscribe(topic, topic.quality)
        # An old latched mission must not replace the one that a restarted node has restored.
        self._unlatched = [topic for topic in self._topics if topic.is_whole_set and topic.type is not msg.Mission]
        self._timer = wall_timer(node, LATCH_POLL, self._fetch_latched)

    def destroy(self) -> None:
        self._node.destroy_timer(self._timer)
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)

    def findings(self) -> list[Finding]:
        return [
            Finding(
                f"input {topic.name}",
                Level.WARN if topic.rejection else Level.OK,
                f"rejected: {topic.rejection}" if topic.rejection else "accepted",
                (("stamp", topic.stamp), ("rejected", topic.rejected)),
            )
            for topic in self._topics
            if topic.stamp
        ]

    def _subscribe(self, topic: _Topic, quality: Any) -> None:
        hear = partial(self._hear, topic)
        self._subscriptions.append(self._node.create_subscription(topic.type, topic.name, hear, quality))

    def _fetch_latched(self) -> None:
        """Only a latched subscription is sent an earlier set, but it refuses plain publishers, with a warning."""
        for topic in list(self._unlatched):
            publishers = self._node.get_publishers_info_by_topic(self._node.resolve_topic_name(topic.name))
            if any(each.qos_profile.durability == LATCHED.durability for each in publishers):
                self._unlatched.remove(topic)
                self._subscribe(topic, LATCHED)

    def _hear(self, topic: _Topic, message: Any) -> None:
        topic.stamp = stamp_text(message.header.stamp)
        try:
            if not (topic.is_whole_set and _is_old(message, topic.last)):
                self._apply(topic, message)
        except InputError as error:
            topic.rejection = str(error)
        except Exception as error:  # aircraft depend on this node outliving any message
            log.exception("A message on %s could not be read.", topic.name)
            topic.rejection = repr(error)
        else:
            if topic.is_whole_set or time.monotonic() > topic.rejected_at + REJECTION_SHOWN:
                topic.rejection = ""
            return
        topic.rejected, topic.rejected_at = topic.rejected + 1, time.monotonic()

    def _apply(self, topic: _Topic, message: Any) -> None:
        with self._worker.live() as live:
            mission = live.mission
            is_blank = not (live.fleet or mission.targets or mission.fields or not mission.airspace.is_open)
        frame = Frame(message.header.frame_id, mission.origin, may_adopt=is_blank)
        change = topic.read(message, frame)
        with self._worker.live() as live:
            change(live)
            if frame.origin and not mission.origin:
                live.set_origin(frame.origin)
        if topic.type is msg.Mission:
            for other in self._topics:
                other.last = None
        topic.last = message if topic.is_whole_set else None


def _is_old(message: Any, last: Any) -> bool:
    if last is None:
        return False
    stamp, last_stamp = to_seconds(message.header.stamp), to_seconds(last.header.stamp)
    return bool(stamp and 0 < last_stamp - stamp < LONGEST_DELAY) or bool(message == last)
