"""Which vehicles can spray a field, in crews that can fly the same lanes."""

from collections import defaultdict
from dataclasses import dataclass

from uav_mission_planner.airspace.ground import forbidden
from uav_mission_planner.airspace.router import Router
from uav_mission_planner.coverage.crop import spray_height
from uav_mission_planner.coverage.lanes import Ground
from uav_mission_planner.coverage.room import Room
from uav_mission_planner.coverage.sprayer import Legs, Sprayer
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.flight.craft import Craft, craft_of
from uav_mission_planner.flight.legs import orbit_radius
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field
from uav_mission_planner.model.vehicle import Vehicle


@dataclass(frozen=True)
class Crew:
    """Vehicles of one swath, all fixed wings or all able to hover."""

    members: list[tuple[Vehicle, Sprayer]]  # alike vehicles share a sprayer
    lead: Sprayer  # the one that turns widest: lanes are laid for it

    @property
    def sprayers(self) -> list[Sprayer]:
        return list(dict.fromkeys(sprayer for _, sprayer in self.members))


class Fleet:
    """Forms crews, keeping what does not change from field to field."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self._legs: dict[Craft, Legs] = {}
        self._closed: dict[tuple[float, float, float], list[tuple[str, Ground]]] = {}
        products = (mission.spraying.product_of(parcel) for parcel in mission.fields)
        self._products = {product.id for product in products if product}

    def crews(self, parcel: Field) -> list[Crew]:
        """InfeasibleError says why where there is none."""
        groups = defaultdict(list)
        for vehicle in self._able(parcel):
            groups[vehicle.swath, vehicle.hovers].append(vehicle)
        return [self._crew(parcel, vehicles) for vehicles in groups.values()]

    def _able(self, parcel: Field) -> list[Vehicle]:
        mission = self._mission
        able = [vehicle for vehicle in mission.vehicles if vehicle.swath]
        if not able:
            raise InfeasibleError("no vehicle has a swath, so none can spray it")
        if product := mission.spraying.product_of(parcel):
            unlabelled = product.id if len(self._products) == 1 else None
            if not (able := [vehicle for vehicle in able if (vehicle.product or unlabelled) == product.id]):
                raise InfeasibleError(f"no vehicle with a swath carries its product, {product.id!r}")
        if mission.spraying.rate_of(parcel) is None and not (able := [one for one in able if one.tank is None]):
            raise InfeasibleError("it has no application rate, so there is no telling how far a tank goes")
        if not (able := [vehicle for vehicle in able if vehicle.airspeed > mission.wind.speed]):
            raise InfeasibleError("the wind is at or above the airspeed of every vehicle that could spray it")
        return able

    def _crew(self, parcel: Field, vehicles: list[Vehicle]) -> Crew:
        mission, options = self._mission, self._mission.spraying
        kinds = [(self._legs_of(vehicle), spray_height(parcel, vehicle)) for vehicle in vehicles]
        widest = max(range(len(kinds)), key=lambda index: orbit_radius(kinds[index][0].craft))
        heights = min(z for _, z in kinds), max(z for _, z in kinds)
        cautious = max(vehicles, key=lambda vehicle: vehicle.turn_radius)
        key = (cautious.turn_radius, *heights)
        if key not in self._closed:
            self._closed[key] = forbidden(mission.airspace, cautious, *heights)
        room = Room(self._closed[key], parcel.shape, orbit_radius(kinds[widest][0].craft), options.run_in)
        swath, rate = float(cautious.swath or 0), options.rate_of(parcel) or 0.0
        sprayers = {(legs.craft, z): Sprayer(legs, room, swath, z, float(options.run_in), rate) for legs, z in kinds}
        members = [(vehicle, sprayers[legs.craft, z]) for vehicle, (legs, z) in zip(vehicles, kinds, strict=True)]
        return Crew(members, members[widest][1])

    def _legs_of(self, vehicle: Vehicle) -> Legs:
        craft = craft_of(vehicle, self._mission.wind, self._mission.turn_model)
        if craft not in self._legs:
            router = Router(self._mission, vehicle)
            self._legs[craft] = Legs(craft, router.pricer(), router.leg)
        return self._legs[craft]
