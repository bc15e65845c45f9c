"""Legs that are drawn for calm air and flown, over the same ground, in the wind."""

from dataclasses import replace

from uav_mission_planner.airspace.router import Router
from uav_mission_planner.compiled import kernel
from uav_mission_planner.flight.craft import Craft, craft_of, ground_speed, turning_clock
from uav_mission_planner.flight.legs import orbit_radius
from uav_mission_planner.flight.segments import leg_segments
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.segment import GROUND, Segment


def becalmed(mission: Mission) -> Mission:
    """With no wind. Under the `air` turn model the radii grow, so that the track's circles can be flown downwind."""
    vehicles = (
        replace(vehicle, turn_radius=orbit_radius(craft_of(vehicle, mission.wind, mission.turn_model)))
        for vehicle in mission.vehicles
    )
    return replace(mission, vehicles=tuple(vehicles), wind=Wind(), wind_uncertainty=0.0, turn_model="ground")


class BlindRouter(Router):
    def leg(self, start: Pose, goal: Pose, final: bool = False) -> list[Segment] | None:
        craft = self.craft
        if craft.radius == 0:
            return super().leg(start, goal, final)
        calm = craft._replace(radius=orbit_radius(craft), wind_east=0.0, wind_north=0.0, frame=GROUND)
        return [
            one._replace(duration=_time_in_wind(craft, one.direction, one.curvature, one.duration * one.speed))
            for one in leg_segments(calm, start, goal)
        ]


@kernel
def _time_in_wind(craft: Craft, course: float, curvature: float, length: float) -> float:
    """Equation 12, for one line or arc on the ground."""
    if curvature == 0:
        return length / ground_speed(craft, course)
    return (turning_clock(craft, course + curvature * length) - turning_clock(craft, course)) / curvature
