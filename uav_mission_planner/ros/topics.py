"""The names and qualities of service that the nodes share."""

import hashlib
import re

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
NEWEST = QoSProfile(depth=1)  # of whole sets, where each message makes the ones before it void
REPORTS = QoSProfile(depth=100)
SENSOR = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)  # also hears reliable publishers

MAP_FRAME = "map"
GEODETIC_FRAME = "wgs84"

_PLAIN_NAME = re.compile(r"(?!id_)[A-Za-z](_?[A-Za-z0-9])*")
_LONGEST_NAME = 100


def vehicle_topic(vehicle_id: str, name: str) -> str:
    """`<id>/<name>`. An id that ROS would refuse is escaped, and no two ids share a topic: `a-1` is `id_aX2d1`."""
    token = vehicle_id
    if not _PLAIN_NAME.fullmatch(token):
        token = "id_" + re.sub(rb"[^A-WYZa-z0-9]", lambda match: b"X%02x" % match[0][0], token.encode()).decode()
    if len(token) > _LONGEST_NAME:
        token = "id_hash_" + hashlib.sha256(vehicle_id.encode()).hexdigest()[:32]
    return f"{token}/{name}"
