"""How far an aircraft has flown an itinerary, from the item that its autopilot names.

The item only ever rises, so one report makes up for any number of lost ones. A report that the aircraft cannot have
flown to is not believed: it is a late packet, or someone has skipped items whose tasks were not served.
"""

import cmath
import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from uav_mission_planner.autopilot.itinerary import Itinerary
from uav_mission_planner.autopilot.ledger import Ledger
from uav_mission_planner.autopilot.locating import Place, advance, locate, share_along
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.model.geometry import Pose

SPEED_ALLOWANCE = 1.5  # over the top ground speed, for corners cut and gusts
REACH_SLACK = 30.0  # m, for early switching and the age of the last position
LOOK_AHEAD = 0.7  # s: the item that is set must still be ahead when the message arrives
LONGEST_GAP = 8.0  # s
SAME_TRACK = 1.0  # m
NEAR_MISS = 4.0  # m to the side of its course; the umpire would take back a wider pass
LEGS_BEHIND = 8  # that the aircraft may be on, when they are shorter than the switch distance
PLANE_TOLERANCE, COPTER_TOLERANCE = 15.0, 3.0  # m from a track within which an aircraft is on it


class Sighting(NamedTuple):
    pose: Pose
    speed: float
    uptime: float


def track_tolerance(multicopter: bool) -> float:
    return COPTER_TOLERANCE if multicopter else PLANE_TOLERANCE


def _work(points: Sequence[Waypoint]) -> list[tuple[object, ...]]:
    """Each target and hold, and the end of each lane, in order."""
    return [
        (point.target, round(point.hold), *map(round, point.position))
        for before, point in pairwise(points)
        if point.target or point.hold or (before.spraying and not point.spraying)
    ]


@dataclass
class Progress:
    itinerary: Itinerary
    after: list[int]  # see Encoded
    revision: int
    sortie: int
    top_speed: float
    anchor: Sighting  # the last at which `goal` was known to be right
    goal: int = 1  # the index of the point that it flies to
    confirmed: bool = False  # the autopilot holds it, calls it valid and is on the right item
    outdated: bool = False  # after a pilot, a failsafe or a reboot its sprayer and its speed are unknown

    @property
    def item_count(self) -> int:
        return self.after[-1]

    @property
    def departs(self) -> bool:
        return self.itinerary.takes_off or self.itinerary.ends_take_off

    @property
    def taking_off(self) -> bool:
        return self.departs and self.goal <= self.itinerary.route[0]

    @property
    def landing(self) -> bool:
        return self.goal > self.itinerary.route[1]

    @property
    def has_worked(self) -> bool:
        return any(point.task for point in self.itinerary.points[: self.goal])

    @property
    def is_holding(self) -> bool:
        point, pose = self.itinerary.points[self.goal], self.anchor.pose
        reach = 2 * abs(point.orbit) + track_tolerance(self.itinerary.airframe.multicopter)
        return point.hold > 0 and math.dist(point[:2], (pose.x, pose.y)) <= reach

    def goal_at(self, seq: int) -> int:
        return min(max(bisect_right(self.after, seq), 1), self.itinerary.touchdown)

    def can_be_at(self, goal: int, now: Sighting) -> bool:
        """Skipping ahead is believed where it skips no work, as an autopilot may after a take-off or a wide turn."""
        skips_work = any(point.task for point in self.itinerary.points[self.goal : goal])
        return self.goal <= goal and (not skips_work or goal <= self._furthest_goal(now))

    def move_to(self, goal: int, now: Sighting, ledger: Ledger) -> None:
        points = self.itinerary.points
        for index in range(self.goal, goal):
            ledger.serve(points[index], (self.anchor.uptime, now.uptime))
            if index > 1 and not self.outdated:
                ledger.credit(points[index - 2], points[index - 1])
        self.goal, self.anchor = goal, now
        self.credit_spraying(now.pose, ledger)

    def catch_up(self, now: Sighting, ledger: Ledger) -> None:
        """Credits what its position shows it has passed, when there will be no report of that.

        It must have been followed all the way: after a gap, it may have come to a later leg by any other path.
        """
        place = self.place(now) if 0 <= now.uptime - self.anchor.uptime <= LONGEST_GAP else None
        if place is not None and place.leg >= self.goal:
            self.move_to(place.leg + 1, now, ledger)
        elif place is not None:
            self.anchor = now

    def claim_reached(self, now: Sighting, ledger: Ledger) -> None:
        """As it is replaced: the autopilot has reached a target this near, but may never get to say so."""
        pose, reach = now.pose, self.itinerary.airframe.switch_distance
        for point in self.itinerary.points[self.goal : self.goal + LEGS_BEHIND]:
            offset = complex(point.x - pose.x, point.y - pose.y) * cmath.rect(1, -(pose.course or 0.0))
            if abs(offset) <= reach and abs(offset.imag) <= NEAR_MISS and not point.hold:
                ledger.serve(point, (self.anchor.uptime, now.uptime))

    def drop_served(self, ledger: Ledger, now: Sighting) -> bool:
        """Forgets the targets that were served during its upload. True if one of them is still some way ahead."""
        points, place = list(self.itinerary.points), self.place(now)
        served = [index for index, point in enumerate(points) if point.target and point.target in ledger.targets]
        for index in served:
            points[index] = points[index]._replace(task="")
        self.itinerary = replace(self.itinerary, points=tuple(points))
        here = self.itinerary.distances[place.leg + 1 if place else 0]
        return any(self.itinerary.distances[index] > here + REACH_SLACK for index in served)

    def credit_spraying(self, pose: Pose, ledger: Ledger) -> None:
        """By the position, because the autopilot leaves a leg before the aircraft does."""
        points = self.itinerary.points
        for end in range(max(self.goal - 1, 1), self.goal + 1):
            if points[end - 1].spraying and not self.outdated:
                passed = end < self.goal and not self.itinerary.sprayer[end]
                share = 1.0 if passed else share_along(points[end - 1], points[end], pose)
                if end < self.goal or self.itinerary.sprayer[end - 1]:
                    ledger.credit(points[end - 1], points[end], share)

    def continues_as(self, other: Itinerary, ledger: Ledger) -> bool:
        """Whether what is left of it is the same work, on the same track, as an itinerary that starts from here."""
        import shapely  # slow to import, and not needed before the first replan

        if self.itinerary.continues or other.continues:
            return False
        ours, theirs = self.itinerary.points[self.goal - 1 :], other.points
        if _work(ledger.remainder(ours)[0]) != _work(ledger.remainder(theirs)[0]):
            return False
        line = shapely.LineString([point[:2] for point in self.itinerary.points[max(self.goal - LEGS_BEHIND, 0) :]])
        other_line = shapely.LineString([point[:2] for point in theirs])
        strays = (
            shapely.distance(line, shapely.points([point[:2] for point in theirs])).max(),
            shapely.distance(other_line, shapely.points([point[:2] for point in ours[1:]])).max(),
            abs(max(point.z for point in ours[1:]) - max(point.z for point in theirs[1:])),
        )
        return bool(max(strays) < SAME_TRACK)

    def sprayer_state(self, now: Sighting) -> bool | None:
        """What the sprayer should be doing. None while a command could arrive after the next switch, and undo it."""
        itinerary, state = self.itinerary, self.itinerary.sprayer[self.goal - 1]
        reach = itinerary.airframe.switch_distance + LOOK_AHEAD * now.speed
        for index in range(self.goal, itinerary.touchdown):
            if math.dist(itinerary.points[index][:2], (now.pose.x, now.pose.y)) > reach:
                break
            if itinerary.sprayer[index] != state:
                return None
        return state

    def place(self, now: Sighting) -> Place | None:
        """Where it is, going by its position alone: no further than it can have flown, nor past a hold."""
        points, last = self.itinerary.points, self._furthest_goal(now)
        last = next((index for index in range(self.goal, last) if points[index].hold), last)
        return self._locate(range(self.goal - LEGS_BEHIND, last), now)

    def is_on_way_to(self, goal: int, now: Sighting) -> bool:
        """Whether that is the next point, or as good as. A fixed wing would turn back for one that is just behind."""
        place, itinerary = self._locate(range(goal - LEGS_BEHIND, goal), now), self.itinerary
        if place == (goal - 1, 1.0) and not (itinerary.airframe.multicopter or itinerary.points[goal].hold):
            return False
        return place is not None and goal <= self.goal_from(place, now, 2 * LOOK_AHEAD) + 1

    def goal_from(self, place: Place, now: Sighting, seconds: float = LOOK_AHEAD) -> int:
        """The point to fly to from a place. It never skips a target or a sprayer switch that is still ahead."""
        points, sprayer = self.itinerary.points, self.itinerary.sprayer
        ahead = advance(points, place, seconds * now.speed + self.itinerary.airframe.switch_distance).leg + 1
        return next((i for i in range(place.leg + 1, ahead) if points[i].target or sprayer[i] != sprayer[i - 1]), ahead)

    def goal_off_track(self, now: Sighting, ledger: Ledger) -> int:
        """For an aircraft that is not on the itinerary: the nearest point in front of it that skips no work."""
        points, pose, served = self.itinerary.points, now.pose, set(ledger.targets)
        reach = self._furthest_goal(now)
        work = (i for i in range(self.goal, reach) if points[i].task not in ("", *served) or points[i].hold)
        last = next(work, min(reach, self.itinerary.touchdown - 1))

        def rank(index: int) -> tuple[bool, float]:
            east, north, course = points[index].x - pose.x, points[index].y - pose.y, pose.course or 0.0
            in_front = east * math.cos(course) + north * math.sin(course) > math.hypot(east, north) / 2
            return not in_front, math.hypot(east, north) if in_front else -index

        return min(range(self.goal, last + 1), key=rank, default=self.goal)

    def _locate(self, legs: range, now: Sighting) -> Place | None:
        return locate(self.itinerary.points, legs, now.pose, track_tolerance(self.itinerary.airframe.multicopter))

    def _furthest_goal(self, now: Sighting) -> int:
        itinerary, start = self.itinerary, self.anchor.pose
        elapsed = now.uptime - self.anchor.uptime if now.uptime >= self.anchor.uptime else math.inf
        reach = SPEED_ALLOWANCE * self.top_speed * elapsed + REACH_SLACK
        point = itinerary.points[self.goal]
        to_goal = 0.0 if point.orbit else math.dist((start.x, start.y), point[:2])
        passed = bisect_right(itinerary.distances, itinerary.distances[self.goal] + reach - to_goal)
        return min(max(passed, self.goal), itinerary.touchdown)
