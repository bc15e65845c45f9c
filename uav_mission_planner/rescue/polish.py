"""Legs bent freely through the threats, where the router's gates only approximate the cheapest way."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.compiled import inlined, kernel
from uav_mission_planner.flight.legs import RawPose
from uav_mission_planner.flight.pricing import COST, FINAL, call_price
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.flight.track import sample_at
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Route
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.rescue.groups import Leg, routed
from uav_mission_planner.rescue.score import leg_seconds

HOPS = 16  # at most, in a polished leg
SHORTEST_HOP = 2.0  # turn radii
HALVINGS = 9
MAX_SWEEPS = 12  # at each size of step
WORTHWHILE = 1e-4  # of the cost: less is not worth more waypoints


class Polisher:
    """A pathfinder. It bends legs only while `has_time` says so."""

    def __init__(self, mission: Mission, has_time: Callable[[], bool]) -> None:
        self._mission, self._has_time = mission, has_time

    def __call__(self, leg: Leg) -> list[Segment] | None:
        drafts = [routed(leg)]
        if not self._mission.airspace.threats or not drafts[0]:
            return drafts[0]
        drafts.append(leg.router.direct().leg(leg.start, leg.goal, leg.final))
        found = list(dict.fromkeys(tuple(draft) for draft in drafts if draft))
        best = min(found, key=lambda segments: self._cost(leg, segments))
        for draft in found:
            bent = self._bent(leg, draft) if self._has_time() else None
            if bent and self._cost(leg, bent) < (1 - WORTHWHILE) * self._cost(leg, best):
                best = bent
        return list(best)

    def _cost(self, leg: Leg, segments: tuple[Segment, ...]) -> float:
        return leg_seconds(self._mission, leg.router.craft.airspeed, segments, leg.final, leg.threat_share)

    def _bent(self, leg: Leg, draft: tuple[Segment, ...]) -> tuple[Segment, ...] | None:
        craft, route = leg.router.craft, Route("", 0, 0.0, draft)
        length = route.duration * craft.airspeed
        hops = min(HOPS, int(length / (SHORTEST_HOP * craft.radius))) if craft.radius else HOPS
        if hops < 2:
            return None
        track = sample_at(route, self._mission.wind, np.linspace(0, route.duration, hops + 1))
        chain = np.column_stack([track.x, track.y, track.z, track.course])
        chain[0], chain[-1] = raw_pose(leg.start), raw_pose(leg.goal)
        router = leg.router.direct(leg.threat_share)
        pricer, flags = router.pricer(), COST | (FINAL if leg.final else 0)
        _bend(pricer.function.address, pricer.data.ctypes.data, flags, chain, craft.radius > 0)
        poses = (leg.start, *(Pose(*row) for row in chain[1:-1].tolist()), leg.goal)
        return tuple(router.through(poses, leg.final) or ())


@inlined
def _pose(chain: NDArray[np.float64], row: int) -> RawPose:
    return chain[row, 0], chain[row, 1], chain[row, 2], chain[row, 3]


@kernel
def _bend(function: int, data: int, flags: int, chain: NDArray[np.float64], turns: bool) -> None:
    """Shift each inner pose sideways, along or round, in ever smaller steps, while that lowers the cost."""
    for halving in range(HALVINGS):
        step = 0.5 ** (halving + 1)
        for _ in range(MAX_SWEEPS):
            moved = False
            for row in range(1, len(chain) - 1):
                before, (x, y, z, course), after = _pose(chain, row - 1), _pose(chain, row), _pose(chain, row + 1)
                east, north, least = step * (after[0] - before[0]) / 2, step * (after[1] - before[1]) / 2, math.inf
                for trial in range(7 if turns else 5):
                    aside, along = (0, 1, -1, 0, 0, 0, 0)[trial], (0, 0, 0, 1, -1, 0, 0)[trial]
                    turn = (0, 0, 0, 0, 0, 1, -1)[trial] * step
                    pose = (x + along * east - aside * north, y + along * north + aside * east, z, course + turn)
                    cost = call_price(function, data, before, pose, flags)
                    cost += call_price(function, data, pose, after, flags) if cost < least else 0.0
                    if cost < least * (1 - 1e-6):
                        least, moved = cost, moved or trial > 0
                        chain[row, 0], chain[row, 1], chain[row, 3] = pose[0], pose[1], pose[3]
            if not moved:
                break
