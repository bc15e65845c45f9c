"""Takes back a target whose waypoint the autopilot has passed while the aircraft went wide of it.

A miss must be shown by the positions. Where too few were heard, the autopilot's word stands.
"""

import math
from collections import deque
from itertools import pairwise

from uav_mission_planner.autopilot.ledger import Claim, Ledger
from uav_mission_planner.autopilot.locating import share_along
from uav_mission_planner.autopilot.progress import PLANE_TOLERANCE, Sighting
from uav_mission_planner.flight.waypoints import Waypoint

MOST_MISS = 4.5  # m; 5 m, less the error of an autopilot's position in a hard turn
MEMORY = 60.0  # s of positions
REPORT_AGE = 2.0  # s by which a report may be older than the position heard with it
LONGEST_APPROACH = 8.0  # s from an autopilot leaving a waypoint until the aircraft is nearest to it
SAME_PASS = 15.0  # s; two missions that overlap both credit one pass
MOST_ACCELERATION = 10.0  # m/s^2, which bounds how far a track can bow between two positions


class Umpire:
    """For one mission. A target's second miss stands, or an aircraft that tracks badly would never finish."""

    def __init__(self, most_miss: float) -> None:
        self.problem = ""
        self._most_miss = most_miss or math.inf
        self._track: deque[Sighting] = deque()
        self._missed_at: dict[str, float] = {}

    def see(self, now: Sighting) -> None:
        track = self._track
        if track and now.uptime < track[-1].uptime:
            track.clear()
        track.append(now)
        while len(track) > 2 and track[1].uptime < now.uptime - MEMORY:
            track.popleft()

    def review(self, ledger: Ledger, now: Sighting) -> None:
        """Settles each of the ledger's claims as soon as that can be done.

        An orbit's timer ends early. It is never missed, but it is not over until the aircraft is back at the target.
        """
        for claim in list(ledger.claims):
            target, miss = claim.point.target, self._least_miss(claim)
            if claim.point.orbit:
                if miss <= PLANE_TOLERANCE or not 0 <= now.uptime - claim.made < claim.point.hold:
                    ledger.claims.remove(claim)
                continue
            is_wide = miss > self._most_miss and now.uptime >= claim.made
            if is_wide and now.uptime < claim.made + LONGEST_APPROACH and _is_nearing(claim.point, now):
                continue
            ledger.claims.remove(claim)
            if is_wide and abs(now.uptime - self._missed_at.setdefault(target, now.uptime)) < SAME_PASS:
                ledger.targets.remove(target)
            elif is_wide:
                self.problem = f"target {target!r} was missed again, by {miss:.0f} m, and counts as served"

    def _least_miss(self, claim: Claim) -> float:
        if len(self._track) < 2 or self._track[0].uptime > claim.since - REPORT_AGE:
            return 0.0
        legs = (leg for leg in pairwise(self._track) if leg[1].uptime >= claim.since - REPORT_AGE)
        return min((_least_distance(claim.point, *leg) for leg in legs), default=0.0)


def _is_nearing(point: Waypoint, now: Sighting) -> bool:
    pose = now.pose
    return pose.course is None or math.cos(math.atan2(point.y - pose.y, point.x - pose.x) - pose.course) > 0


def _least_distance(point: Waypoint, first: Sighting, second: Sighting) -> float:
    start, end = (Waypoint(each.pose.x, each.pose.y, point.z) for each in (first, second))
    nearest = start.towards(end, share_along(start, end, point.pose))
    return math.dist(nearest[:2], point[:2]) - MOST_ACCELERATION * (second.uptime - first.uptime) ** 2 / 8
