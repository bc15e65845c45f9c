"""The ways from the ground to a route and back, and from anywhere in the air onto one. All clear the zones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from uav_mission_planner.airspace.faults import line_faults
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.craft import craft_of, ground_speed
from uav_mission_planner.flight.legs import leg_time
from uav_mission_planner.flight.segments import leg_segments, raw_pose
from uav_mission_planner.flight.waypoints import Waypoint, segment_waypoints
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import Vehicle

if TYPE_CHECKING:
    from uav_mission_planner.airspace.router import Router

PLANE_HEIGHT = 25.0  # m at which a fixed wing ends its climb-out and begins its final approach
COPTER_HEIGHT = 5.0
GLIDE_SLOPE = math.radians(4.8)  # PX4 refuses more than FW_LND_ANG, by default 5 degrees
COPTER_VERTICAL_SPEED = 1.5  # m/s, for estimates only
CIRCUIT_DEVIATION = 1.0
CALM = 1.0  # m/s below which the wind does not choose the runway
STRONGEST_WIND = 0.8  # of the airspeed: in more, a way home is still needed
RUNWAY_STEP = math.radians(15)


def ground_level(vehicle: Vehicle) -> float:
    """The z of the autopilot's home, from which it counts heights."""
    return vehicle.runway.z if vehicle.runway else 0.0


class Circuits:
    """For one vehicle. Each method returns waypoints that include both of its ends, or raises InfeasibleError."""

    def __init__(self, mission: Mission, vehicle: Vehicle, multicopter: bool) -> None:
        share = min(1.0, STRONGEST_WIND * vehicle.airspeed / (mission.wind.speed or 1.0))
        self.wind = Wind(share * mission.wind.east, share * mission.wind.north)
        self.vehicle = vehicle
        self.ground = ground_level(vehicle)
        self.airspace = Airspace(mission.airspace.keep_out, mission.airspace.fence)
        self.multicopter = multicopter
        self._turn_model = mission.turn_model
        self._flier = replace(vehicle, turn_radius=0.0) if multicopter else vehicle
        self._craft = craft_of(self._flier, self.wind, mission.turn_model)

    def faults(self, points: Sequence[Waypoint]) -> list[str]:
        """The zones that the straight lines between the points break."""
        if not self.airspace.zones:
            return []
        return line_faults(self.airspace, np.array([point.position for point in points]))

    def above_ground(self, route: Sequence[Waypoint]) -> list[Waypoint]:
        """Raises the ends of a route that was planned from the ground, but never above the height of its work."""
        heights = [point.z - self.ground for point in route if point.task]
        if heights and min(heights) <= 0:
            raise InfeasibleError(f"{self._name}: a task is at or below the ground; give the vehicle an altitude")
        cruise = self.vehicle.cruise_altitude - self.ground
        safe = COPTER_HEIGHT if self.multicopter else PLANE_HEIGHT
        lowest = self.ground + min(safe, cruise if cruise > 0 else safe, *heights)
        return [point._replace(z=max(point.z, lowest)) for point in route]

    def take_off(self, place: Pose, first: Waypoint) -> list[Waypoint]:
        """From the ground at a place, by the end of the climb-out, to the first point of a route."""
        fault = ""
        for course, height in self._runways(first, place.course):
            reach, duration = self._slope(course, height, self._craft.climb_limit)
            parked = Waypoint(place.x, place.y, self.ground, course, self.vehicle.airspeed)
            top = _ahead(parked, reach)._replace(z=self.ground + height)
            faults = self.faults([parked, top])
            way = None if faults else self._way(top, first.pose)
            if way:
                return _ending_at([parked._replace(eta=-duration), *way], first.eta)
            fault = fault or (faults[0] if faults else "no way from the climb-out to the route clears the zones")
        raise InfeasibleError(f"{self._name} cannot take off: {fault}")

    def land(self, last: Waypoint) -> list[Waypoint]:
        """From the last point of a route, by the start of the final approach, to the touchdown."""
        place = self.vehicle.runway or self.vehicle.end_pose or (last.pose if self.multicopter else self.vehicle.start)
        fault = ""
        for course, height in self._runways(last, None):
            sink = ground_speed(self._craft, course) * math.tan(GLIDE_SLOPE)
            reach, duration = self._slope(course, height, sink)
            touchdown = Waypoint(place.x, place.y, self.ground, course)
            approach = _ahead(touchdown, -reach)._replace(z=self.ground + height)
            faults = self.faults([approach, touchdown])
            way = None if faults else self._way(last, approach.pose)
            if way:
                return [*way, touchdown._replace(eta=way[-1].eta + duration)]
            fault = fault or (faults[0] if faults else "no way from the route to the approach clears the zones")
        raise InfeasibleError(f"{self._name} cannot land: {fault}")

    def join(self, start: Waypoint, entries: Sequence[Waypoint]) -> tuple[list[Waypoint], int]:
        """The way onto a route, and the index of the entry by which it gets to the route's end soonest."""
        delays = [leg_time(self._craft, raw_pose(start.pose), raw_pose(entry.pose)) - entry.eta for entry in entries]
        for index in np.argsort(delays).tolist():
            if way := self._way(start, entries[index].pose):
                return _ending_at(way, entries[index].eta), index
        raise InfeasibleError(f"{self._name}: no way from where it is to its route clears the zones")

    @property
    def _name(self) -> str:
        return f"vehicle {self.vehicle.id!r}"

    def _runways(self, route_point: Waypoint, preferred: float | None) -> Iterator[tuple[float, float]]:
        """The courses and heights to try: the declared runway, or else the nearest to the preferred or a headwind."""
        route_height = route_point.z - self.ground
        if self.multicopter:
            yield from ((route_point.course, height) for height in (route_height, min(route_height, COPTER_HEIGHT)))
            return
        if self.vehicle.runway and self.vehicle.runway.course is not None:
            courses = [self.vehicle.runway.course]
        else:
            best = math.atan2(-self.wind.north, -self.wind.east) if self.wind.speed > CALM else route_point.course
            best = best if preferred is None else preferred
            half_turn = round(math.pi / RUNWAY_STEP)
            courses = [best + step * RUNWAY_STEP for step in sorted(range(-half_turn, half_turn), key=abs)]
        heights = (PLANE_HEIGHT, route_height) if route_height < PLANE_HEIGHT else (PLANE_HEIGHT,)
        yield from ((course, height) for height in heights for course in courses)

    def _slope(self, course: float, height: float, vertical_speed: float) -> tuple[float, float]:
        """The distance and the time in which the aircraft gains or loses a height."""
        if self.multicopter:
            return 0.0, height / COPTER_VERTICAL_SPEED
        return ground_speed(self._craft, course) * height / vertical_speed, height / vertical_speed

    def _way(self, start: Waypoint, goal: Pose) -> list[Waypoint] | None:
        segments = leg_segments(self._craft, start.pose, goal)
        if not segments:
            return [start.without_work()._replace(eta=start.departure)]
        points = segment_waypoints(segments, self.wind, start.departure, CIRCUIT_DEVIATION)
        if self.faults(points):
            detour = self._router.leg(start.pose, goal)
            points = segment_waypoints(detour or (), self.wind, start.departure, CIRCUIT_DEVIATION)
        return points or None

    @cached_property
    def _router(self) -> "Router":
        from uav_mission_planner.airspace.router import Router  # slow to load, and seldom needed

        mission = Mission((self._flier,), wind=self.wind, turn_model=self._turn_model, airspace=self.airspace)
        return Router(mission, self._flier)


def warm_up() -> None:
    """Loads the kernels that circuits in open sky need, so that the first orders do not stall the bridge."""
    vehicle = Vehicle("warm-up", 15.0, Pose(0.0, 0.0), turn_radius=50.0)
    Circuits(Mission((vehicle,)), vehicle, multicopter=False).join(Waypoint(0.0, 0.0, 0.0), [Waypoint(9.0, 9.0, 0.0)])


def _ahead(point: Waypoint, distance: float) -> Waypoint:
    return point._replace(x=point.x + distance * math.cos(point.course), y=point.y + distance * math.sin(point.course))


def _ending_at(points: Sequence[Waypoint], eta: float) -> list[Waypoint]:
    return [point._replace(eta=point.eta + eta - points[-1].eta) for point in points]
