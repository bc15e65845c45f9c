"""How much of a field a vehicle can spray in one sortie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uav_mission_planner.coverage.lanes import Floats, lengths_of
from uav_mission_planner.coverage.sprayer import Passes, Sprayer
from uav_mission_planner.coverage.windows import overlap
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.checks import Window
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.job import Way
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import Vehicle

TIME_SPARE = 1e-3  # seconds


@dataclass(frozen=True)
class Sortie:
    """The limits of a vehicle's fullest sortie over one field."""

    vehicle: Vehicle
    sprayer: Sprayer
    start: Pose
    flight: float  # seconds from its start to its end
    window: float  # seconds of spraying
    tank_metres: float  # of lane
    transit: float = 0.0  # seconds to the far side of the field and back
    pace: float = 1.0  # seconds for a metre of lane, turns included

    @property
    def metres(self) -> float:
        """About how much lane it sprays."""
        return min(self.tank_metres, min(self.flight - self.transit, self.window) / self.pace)

    def transits(self, passes: Passes) -> tuple[Floats, Floats]:
        """The times out to each pass, and back from it."""
        return self._transits(passes.entries, passes.exits)

    def fits(self, way: Way) -> bool:
        out, back = self._transits(np.array([raw_pose(way.entry)]), np.array([raw_pose(way.exit)]))
        in_time = way.duration <= min(self.window, self.flight - out[0] - back[0]) and math.isfinite(out[0] + back[0])
        return bool(in_time and (not way.load or way.load <= self.tank_metres * self.sprayer.litres_per_metre))

    def area_by(self, time: float) -> float:
        """About how many square metres it has sprayed by a mission time, in as many sorties as it may fly."""
        flying = max(time - self.vehicle.window[0] - self.transit, 0.0) / self.pace
        if flying > self.metres:
            cycle = self.metres * self.pace + self.transit + self.vehicle.ground_time
            flying = self.metres * min(1 + (flying - self.metres) * self.pace / cycle, self.vehicle.sortie_limit)
        return flying * self.sprayer.swath

    def _transits(self, entries: Floats, exits: Floats) -> tuple[Floats, Floats]:
        out, end = self.sprayer.leg_times(np.array(raw_pose(self.start)), entries), self.vehicle.end_pose
        return out, np.zeros(len(exits)) if end is None else self.sprayer.leg_times(exits, np.array(raw_pose(end)))


def sortie_of(
    mission: Mission, vehicle: Vehicle, sprayer: Sprayer, windows: Sequence[Window], lanes: Floats, time: float
) -> Sortie:
    """Over a tour of `lanes` that takes about `time`."""
    number = min(vehicle.sortie_limit - 1, 1)  # the first may start with less in the tank and the battery
    flight = min(mission.route_limit(vehicle, number), vehicle.window[1] - vehicle.window[0]) - TIME_SPARE
    tank_metres = vehicle.usable_tank(number) / sprayer.litres_per_metre if sprayer.rate else math.inf
    sortie = Sortie(vehicle, sprayer, vehicle.start_of(number), flight, math.inf, tank_metres)

    outermost = np.unique([0, len(lanes) - 1, *lanes.argmin(axis=0), *lanes.argmax(axis=0)])
    out, back = (_farthest(times) for times in sortie.transits(sprayer.passes(lanes[outermost])))
    launch = vehicle.window[0] + (0.0 if vehicle.airborne else vehicle.takeoff_time)
    on_site = (launch + out, vehicle.window[1] - vehicle.landing_time - back)
    window = max((closes - opens for opens, closes in overlap(windows, [on_site])), default=0.0) - TIME_SPARE
    return replace(sortie, window=window, transit=out + back, pace=time / float(lengths_of(lanes).sum()))


def _farthest(times: Floats) -> float:
    """A lane that cannot be reached directly may still be reached from another."""
    return max((time for time in times.tolist() if math.isfinite(time)), default=math.inf)
