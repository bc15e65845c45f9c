"""Mission items as an autopilot stores them, and the rules by which it refuses them."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Literal, NamedTuple

import shapely
from pymavlink.dialects.v20 import ardupilotmega as mavlink

Autopilot = Literal["px4", "ardupilot"]

WAYPOINT, LOITER_FOREVER, LOITER_TURNS, LOITER_TIME, RETURN, LAND, TAKEOFF = range(16, 23)
LOITER_TO_ALT, DELAY, CHANGE_SPEED, SET_SERVO, SET_ACTUATOR, LAND_START, SPRAYER = 31, 93, 178, 183, 187, 189, 216
GATE = 4501
KEEP_IN_VERTEX, KEEP_OUT_VERTEX, KEEP_IN_CIRCLE, KEEP_OUT_CIRCLE = FENCE_COMMANDS = range(5001, 5005)

LOITERS = {LOITER_FOREVER, LOITER_TURNS, LOITER_TIME, LOITER_TO_ALT}
PLACES = {WAYPOINT, LAND, TAKEOFF, *LOITERS}
_COMMON = {*PLACES, RETURN, DELAY, CHANGE_SPEED, LAND_START, *FENCE_COMMANDS}
SUPPORTED = {"px4": _COMMON - {LOITER_TURNS} | {SET_ACTUATOR, GATE}, "ardupilot": _COMMON | {SET_SERVO, SPRAYER}}
ABOVE_SEA, ABOVE_HOME, NO_POSITION = (0, 5), (3, 6), 2
STEEPEST_GLIDE = math.tan(math.radians(5.1))


class Item(NamedTuple):
    command: int
    params: tuple[float, float, float, float]
    position: complex  # local
    z: float


def refusal(autopilot: Autopilot, command: int, frame: int, params: Sequence[float]) -> int:
    """The MAV_MISSION_RESULT with which one item is turned down during an upload; 0 accepts it."""
    if command not in SUPPORTED[autopilot]:
        return int(mavlink.MAV_MISSION_UNSUPPORTED)
    if frame not in (*ABOVE_SEA, *ABOVE_HOME, NO_POSITION):
        return int(mavlink.MAV_MISSION_UNSUPPORTED_FRAME)
    if autopilot == "ardupilot":
        numbers = params[:3] if command in (WAYPOINT, TAKEOFF, LAND, LOITER_FOREVER) else params
        unset = [index for index, value in enumerate(numbers) if math.isnan(value)]
        return int(mavlink.MAV_MISSION_INVALID_PARAM1 + unset[0]) if unset else 0
    if (frame == NO_POSITION) == (command in PLACES or command in FENCE_COMMANDS or command == GATE):
        return int(mavlink.MAV_MISSION_UNSUPPORTED)
    if command == WAYPOINT and abs(params[2]) > 0:
        return int(mavlink.MAV_MISSION_INVALID_PARAM3)
    return 0


class Fence:
    def __init__(self, items: Sequence[Item] = ()) -> None:
        self._areas: list[tuple[bool, shapely.Polygon]] = []  # (keeps in, area)
        for (command, size), run in groupby(items, lambda item: (item.command, item.params[0])):
            points = [(item.position.real, item.position.imag) for item in run]
            if command in (KEEP_IN_CIRCLE, KEEP_OUT_CIRCLE):
                areas = [shapely.Point(point).buffer(size, quad_segs=32) for point in points]
            else:
                count = max(3, int(size))
                areas = [shapely.Polygon(points[i : i + count]) for i in range(0, len(points) - count + 1, count)]
            self._areas += [(command in (KEEP_IN_VERTEX, KEEP_IN_CIRCLE), area) for area in areas]

    def allows(self, place: complex) -> bool:
        return all(shapely.contains_xy(area, place.real, place.imag) == keeps_in for keeps_in, area in self._areas)


def px4_objection(items: Sequence[Item], fence: Fence, ground: float, fixed_wing: bool) -> str | None:
    """Why PX4 would not fly a mission that it has accepted."""
    places = [item for item in items if item.command in PLACES]
    commands = [item.command for item in items]
    if not places:
        return "the mission is empty"
    if any(item.command == TAKEOFF for item in places) and places[0].command != TAKEOFF:
        return "take-off is not the first waypoint"
    if places[0].command == TAKEOFF and places[0].z <= ground:
        return "take-off is not above home"
    if places[0].command == LAND and commands[0] == LAND:
        return "the mission starts with a landing"
    if not all(fence.allows(item.position) for item in places):
        return "a waypoint breaks the fence"
    if commands.count(LAND_START) > 1:
        return "there is more than one start of a landing"
    if LAND_START in commands and RETURN in commands[commands.index(LAND_START) :]:
        return "a return follows the start of the landing"
    return _landing_objection(items) if fixed_wing else None


def _landing_objection(items: Sequence[Item]) -> str | None:
    index = next((index for index, item in enumerate(items) if item.command == LAND), None)
    if index is None:
        return "a landing is required"
    approach, landing = items[index - 1], items[index]
    if approach.command not in (WAYPOINT, LOITER_TO_ALT):
        return "the landing has no approach"
    distance = abs(landing.position - approach.position)
    radius = abs(approach.params[1]) if approach.command == LOITER_TO_ALT else 0.0
    if distance <= radius:
        return "the landing is inside its orbit"
    if approach.z <= landing.z:
        return "the approach is not above the landing"
    if approach.z - landing.z > STEEPEST_GLIDE * math.sqrt(distance**2 - radius**2):
        return "the glide slope is too steep"
    return None
