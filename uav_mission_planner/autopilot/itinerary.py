"""Everything that one upload has an aircraft fly."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from uav_mission_planner.autopilot.items import Airframe
from uav_mission_planner.flight.waypoints import Waypoint

# PX4 only waits to be on course before leaving a circle if the next waypoint is over 1.05 radii from the centre.
ORBIT_EXIT_RADII = 1.06
ORBIT_EXIT_ARC = math.radians(60)
ORBIT_EXIT_CHORDS = 4
SWITCH_TOLERANCE = 0.05  # of the switch distance, within which a waypoint that is there already will do


@dataclass(frozen=True)
class Itinerary:
    """The first point is where the aircraft is, and is no item. The last two are the approach and touchdown."""

    airframe: Airframe
    points: tuple[Waypoint, ...]
    sprayer: tuple[bool, ...]  # what the sprayer is told once the autopilot has accepted each point
    takes_off: bool  # then the second point ends the climb-out
    route: tuple[int, int]  # the indices of the route's first and last points
    continues: bool = False  # the route was cut short, and goes on in another part
    ends_take_off: bool = False  # it takes over in the circuit between a take-off and the route
    keeps_sprayer: bool = False  # it takes over in flight, from a mission that leaves the sprayer as it should be

    @cached_property
    def distances(self) -> list[float]:
        """How far along each point is."""
        return list(accumulate((math.dist(a.position, b.position) for a, b in pairwise(self.points)), initial=0.0))

    @property
    def touchdown(self) -> int:
        return len(self.points) - 1


def orbit_point(hold: Waypoint, turn: float, radii: float = 1.0) -> Waypoint:
    """The point some radians further round the circle of a hold, and some radii from its centre."""
    course = hold.course + math.copysign(1.0, hold.orbit) * turn
    x = hold.x + hold.orbit * (radii * math.sin(course) - math.sin(hold.course))
    y = hold.y - hold.orbit * (radii * math.cos(course) - math.cos(hold.course))
    return hold.without_work()._replace(x=x, y=y, course=course, eta=hold.departure)


def orbit_exit(hold: Waypoint, radii: float = ORBIT_EXIT_RADII) -> list[Waypoint]:
    """The end of the last circle, as waypoints, so that the aircraft leaves where and how the route goes on."""
    turns = [-ORBIT_EXIT_ARC * step / ORBIT_EXIT_CHORDS for step in reversed(range(ORBIT_EXIT_CHORDS))]
    return [orbit_point(hold, -ORBIT_EXIT_ARC, radii), *(orbit_point(hold, turn) for turn in turns)]


def assemble(
    airframe: Airframe, points: Sequence[Waypoint], route: tuple[int, int], takes_off: bool, continues: bool = False
) -> Itinerary:
    """Adds the points at which the sprayer switches.

    An autopilot runs the command after a waypoint `switch_distance` before it gets there, so each lies that far on.
    """
    lead = airframe.switch_distance
    result, sprayer, indices = [points[0]], [points[0].spraying], [0]
    due: deque[tuple[float, bool]] = deque()  # how far past the last of `points` a switch belongs, and to what
    for index, (before, point) in enumerate(pairwise(points), start=1):
        length = math.dist(before.position, point.position)
        while due and due[0][0] < length - SWITCH_TOLERANCE * lead:
            distance, state = due.popleft()
            switch = before.towards(point, distance / length)
            result[-1] = result[-1]._replace(load=result[-1].load - switch.load)
            result.append(switch)
            sprayer.append(state)
        due = deque((distance - length, state) for distance, state in due)
        if point.spraying != before.spraying:
            due.append((lead, point.spraying))
        state = sprayer[-1]
        stops = point.hold > 0 or index == len(points) - 2
        while due and (stops or due[0][0] <= SWITCH_TOLERANCE * lead):
            state = due.popleft()[1]
        if point.hold > 0 and state != sprayer[-1]:
            result.append(point.without_work())
            sprayer.append(state)
        indices.append(len(result))
        result.append(point)
        sprayer.append(state)
    return Itinerary(
        airframe, tuple(result), tuple(sprayer), takes_off, (indices[route[0]], indices[route[1]]), continues
    )
