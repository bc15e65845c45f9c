"""A mission's aircraft, each with its radio, in the same air."""

from collections.abc import Sequence
from itertools import cycle

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.sim.air import Air
from uav_mission_planner.sim.aircraft import SimulatedAircraft
from uav_mission_planner.sim.items import Autopilot
from uav_mission_planner.sim.radio import LATENCY, Radio

MOST_SYSTEMS = 200  # MAVLink has 255 ids, and ground stations take the highest


class Fleet:
    """The vehicles take the autopilots in turn. `loss` is each packet's chance of a drop, a repeat and a delay."""

    def __init__(
        self,
        mission: Mission,
        autopilots: Sequence[Autopilot] = ("px4",),
        gust: float = 0.0,
        loss: float = 0.0,
        seed: int = 0,
        latency: float = LATENCY,
    ) -> None:
        if mission.origin is None:
            raise InputError("mission: simulated aircraft report latitude and longitude, so it needs an origin")
        if len(mission.vehicles) > MOST_SYSTEMS:
            raise InputError(f"mission: at most {MOST_SYSTEMS} aircraft can be simulated")
        self.air = Air(mission.wind, gust)
        self.aircraft: dict[str, SimulatedAircraft] = {}
        self.radios: dict[str, Radio] = {}
        for system, (vehicle, autopilot) in enumerate(zip(mission.vehicles, cycle(autopilots)), 1):
            craft = self.aircraft[vehicle.id] = SimulatedAircraft(
                vehicle, mission.origin, self.air, autopilot, system, seed
            )
            self.radios[vehicle.id] = Radio(craft, loss, loss, loss, seed * 256 + system, latency)

    @property
    def is_parked(self) -> bool:
        """Whether every aircraft is down and disarmed."""
        return not any(craft.controller.armed for craft in self.aircraft.values())

    @property
    def is_uploading(self) -> bool:
        return any(craft.store.busy and not craft.controller.crashed for craft in self.aircraft.values())
