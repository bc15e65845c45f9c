"""Legs and holds that keep clear of zones and weigh threats."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from uav_mission_planner.flight.craft import craft_of
from uav_mission_planner.flight.legs import leg_time, orbit_period
from uav_mission_planner.flight.pricing import COST, FINAL, Pricer, open_sky_pricer
from uav_mission_planner.flight.segments import hold_segments, leg_segments, raw_pose
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.segment import Segment
from uav_mission_planner.model.threats import Upland
from uav_mission_planner.model.vehicle import Vehicle

if TYPE_CHECKING:
    from uav_mission_planner.airspace.network import Network

MAX_LEVELS = 3  # altitudes of work that get a roadmap of their own
TRIED_COURSES = 12


class Router:
    """One vehicle's view of a mission's airspace. The wind must be slower than its airspeed."""

    def __init__(self, mission: Mission, vehicle: Vehicle) -> None:
        self._mission, self._vehicle = mission, vehicle
        self.craft = craft_of(vehicle, mission.wind, mission.turn_model)

    def leg(self, start: Pose, goal: Pose, final: bool = False) -> list[Segment] | None:
        """The cheapest way found, or None. From an airborne vehicle's start it may begin by leaving a zone."""
        if self._network is None:
            return leg_segments(self.craft, start, goal)
        return self._network.leg(start, goal, final)

    def leg_time(self, start: Pose, goal: Pose, final: bool = False) -> float:
        """How long `leg` takes; infinite if there is none."""
        return self._price(start, goal, FINAL if final else 0)

    def leg_cost(self, start: Pose, goal: Pose, final: bool = False) -> float:
        """`leg_time` with the weighted distance and threats added, in seconds."""
        return self._price(start, goal, COST | (FINAL if final else 0))

    def pricer(self) -> Pricer:
        """The compiled twin of `leg_time` and `leg_cost`."""
        return open_sky_pricer(self.craft) if self._network is None else self._network.pricer

    def direct(self, threat_share: float = 1.0) -> "Router":
        """A router that takes no detours, so that a zone in the way leaves no leg. It counts a share of each threat."""
        router = Router(self._mission, self._vehicle)
        router._network = self._network and self._network.direct(threat_share)
        return router

    def through(self, poses: Sequence[Pose], final: bool = False) -> list[Segment] | None:
        """The legs from each pose to the next, joined. A fixed wing needs the courses of those between the ends."""
        legs = [self.leg(start, goal, final) for start, goal in pairwise(poses)]
        return None if None in legs else [segment for leg in legs for segment in leg or ()]

    def hold(self, pose: Pose, duration: float, climb: float = 0.0) -> list[Segment] | None:
        """A hover, or an orbit to a side that is clear; None if neither is."""
        if self._network is None or duration <= 0:
            return hold_segments(self.craft, pose, duration, climb)
        duration = max(duration, orbit_period(self.craft))
        side = self._network.hold_side(pose, duration, climb * duration)
        return None if side is None else hold_segments(self.craft, pose, duration, climb, side)

    def obstacle(self, x: float, y: float, z: float) -> str | None:
        """The id of the zone that holds a point, or of the nearest one if the vehicle cannot fly there and back."""
        if self._network is None or not self._mission.airspace.zones:
            return None
        holder = self._network.zone_at(x, y, z)
        if holder is not None:
            return holder
        start, end = self._vehicle.start, self._vehicle.end_pose
        for step in range(1 if self._vehicle.hovers else TRIED_COURSES):
            pose = Pose(x, y, z, math.tau * step / TRIED_COURSES)
            if self.leg_time(start, pose) + (self.leg_time(pose, end, True) if end else 0.0) < math.inf:
                return None
        from uav_mission_planner.airspace.ground import nearest_zone

        return self._network.zone_at(start.x, start.y, start.z) or nearest_zone(self._mission.airspace, x, y, z)

    def _price(self, start: Pose, goal: Pose, flags: int) -> float:
        if self._network is None:
            return leg_time(self.craft, raw_pose(start), raw_pose(goal))
        return self._network.price(start, goal, flags)

    @cached_property
    def _network(self) -> "Network | None":
        mission = self._mission
        if mission.airspace.is_open:
            return None
        from uav_mission_planner.airspace.network import shared_network  # open sky needs none of its kernels

        alike = [one for one in mission.vehicles if craft_of(one, mission.wind, mission.turn_model) == self.craft]
        flying = tuple(dict.fromkeys(one.start for one in alike if one.airborne))
        return shared_network(mission.airspace, self.craft, *_altitudes(mission, alike or [self._vehicle]), flying)


def _altitudes(mission: Mission, vehicles: list[Vehicle]) -> tuple[tuple[float, ...], tuple[float, float]]:
    """The commonest altitudes of work, and the span of all."""
    airspace = mission.airspace
    tiered = any(zone.floor is not None or zone.ceiling is not None for zone in airspace.keep_out)
    if not tiered and not any(isinstance(threat, Upland) for threat in airspace.threats):
        return (0.0,), (0.0, 0.0)
    work = Counter(target.z for target in mission.targets if target.z is not None)
    unstated = len(mission.task_ids) - work.total()
    for altitude in dict.fromkeys(vehicle.cruise_altitude for vehicle in vehicles):
        work[altitude] += unstated
    ends = [pose.z for vehicle in vehicles for pose in (vehicle.start, vehicle.end_pose) if pose]
    return tuple(z for z, _ in work.most_common(MAX_LEVELS)), (min(*work, *ends), max(*work, *ends))
