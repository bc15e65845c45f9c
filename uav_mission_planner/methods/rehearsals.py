"""For each method, a tiny mission on which it runs all its kernels."""

from dataclasses import replace
from typing import Any

from uav_mission_planner.methods import obstacles
from uav_mission_planner.methods.catalogue import PATHS, Method
from uav_mission_planner.model.airspace import Airspace, Rescue
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Weather
from uav_mission_planner.model.vehicle import Vehicle


def rehearsal_for(method: Method) -> tuple[Mission, list[dict[str, Any]]]:
    """The mission, and each set of options to run it with."""
    radius = 0.0 if obstacles.turn_radius in method.obstacles else 5.0
    vehicle = Vehicle("only", 15.0, Pose(0.0, 0.0, 50.0, 0.0), radius, swath=20.0, role="delivery")
    targets = (Target("east", 600.0, 0.0, service_time=1.0), Target("west", -600.0, 0.0))
    mission = Mission((vehicle,), targets, wind=Wind(2.0, 1.0))
    if obstacles.targets in method.obstacles:
        plot = Field("plot", (Patch(((0.0, 100.0), (80.0, 100.0), (80.0, 140.0), (0.0, 140.0))),))
        return replace(mission, targets=(), fields=(plot,), objective="profit"), [{}]
    if obstacles.not_rescue in method.obstacles:
        storm = Airspace(threats=(Weather("storm", 300.0, 10.0, 50.0),))
        return replace(mission, airspace=storm, rescue=Rescue()), [{"paths": name, "cycles": 1} for name in PATHS[1:]]
    return mission, [{}]
