"""Tiny missions that run every kernel of a feature, so that none is loaded or compiled against the clock."""

from dataclasses import replace

from uav_mission_planner.model.airspace import Airspace, Rescue, Zone
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch, PolynomialEfficacy, Product, Spraying
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.threats import Upland
from uav_mission_planner.model.vehicle import Vehicle

FEATURES = ("targets", "separation", "airspace", "fields", "efficacy", "rescue")


def features_of(mission: Mission) -> list[str]:
    airspace, fields = mission.airspace, mission.fields
    varies = fields and mission.objective == "profit" and any(each.efficacy for each in mission.spraying.products)
    used = (True, airspace.separation, not airspace.is_open, fields, varies, mission.rescue)
    return [feature for feature, needed in zip(FEATURES, used, strict=True) if needed]


def rehearsal(feature: str) -> Mission:
    wing = Vehicle("wing", 15.0, Pose(0.0, 0.0, 50.0, 0.0), 30.0, swath=20.0, role="delivery")
    targets = (Target("east", 600.0, 0.0, service_time=1.0), Target("west", -600.0, 0.0))
    mission = Mission((wing, replace(wing, id="other")), targets, wind=Wind(2.0, 1.0))
    hill = Upland("hill", -300.0, 0.0, 80.0, 100.0)
    if feature == "separation":
        return replace(mission, airspace=Airspace(separation=10.0))
    if feature == "airspace":
        mast = Zone("mast", center=(300.0, 0.0), radius=50.0)
        caught = replace(wing, id="caught", start=Pose(300.0, 0.0, 50.0, 0.0), end=wing.start, airborne=True)
        return replace(mission, vehicles=(wing, caught), airspace=Airspace((mast,), threats=(hill,)))
    if feature == "fields":
        boundary = ((0.0, 100.0), (200.0, 100.0), (200.0, 160.0), (60.0, 160.0), (60.0, 260.0), (0.0, 260.0))
        return replace(mission, targets=(), fields=(Field("plot", (Patch(boundary),)),))
    if feature == "efficacy":
        product = Product("spray", efficacy=(PolynomialEfficacy((0.01, 0.5)),))
        strip = Field("strip", (Patch(((0.0, 100.0), (200.0, 100.0), (200.0, 120.0), (0.0, 120.0))),))
        return replace(mission, targets=(), fields=(strip,), objective="profit", spraying=Spraying((product,)))
    return replace(mission, rescue=Rescue(), airspace=Airspace(threats=(hill,))) if feature == "rescue" else mission
