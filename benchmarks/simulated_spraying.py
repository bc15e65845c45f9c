"""Sprays a concave field with a hole in closed loop, in gusty wind, and measures the ground under the flown tracks.

python -m benchmarks.simulated_spraying
"""

from dataclasses import replace
from typing import NamedTuple

from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field, Patch, Spraying
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.closed_loop import ClosedLoop
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.items import Autopilot
from uav_mission_planner.sim.outcome import Coverage, coverage

BOUNDARY = ((40, 0), (160, 0), (160, 40), (110, 40), (110, 70), (40, 70))
POND = ((65, 25), (85, 25), (85, 42), (65, 42))
GUST = 0.3
LONGEST_FLIGHT = 3000.0

COPTER = Vehicle("a", 6.0, Pose(0, 0, 5), swath=5.0)
PLANE = Vehicle("a", 15.0, Pose(0, -100, 25), 40.0, swath=12.0)


class Case(NamedTuple):
    vehicles: tuple[Vehicle, ...]
    autopilot: Autopilot = "px4"
    scale: float = 1.0  # of the field
    loss_time: float | None = None  # when the first aircraft falls


CASES = {
    "multicopter, PX4": Case((COPTER,)),
    "multicopter, ArduPilot": Case((COPTER,), "ardupilot"),
    "fixed wing, PX4": Case((PLANE,), scale=2.5),
    "fixed wing, ArduPilot": Case((PLANE,), "ardupilot", 2.5),
    "multicopter, refilling": Case((replace(COPTER, tank=5.0, turnaround=20.0),)),
    "two multicopters, one lost": Case((COPTER, replace(COPTER, id="b", start=Pose(0, 30, 5))), loss_time=70.0),
}


def spray(case: Case) -> tuple[Coverage, ClosedLoop]:
    boundary, pond = (tuple((x * case.scale, y * case.scale) for x, y in ring) for ring in (BOUNDARY, POND))
    parcel = Field("field", (Patch(boundary, (pond,)),), rate=20.0)
    spraying = Spraying(run_in=0.0 if case.vehicles[0].hovers else 30.0)
    mission = Mission(case.vehicles, fields=(parcel,), wind=Wind(2, -1), origin=Origin(52.0, 5.6), spraying=spraying)
    loop = ClosedLoop(mission, Fleet(mission, [case.autopilot], GUST))
    if case.loss_time is not None:
        loop.at(case.loss_time, loop.fleet.aircraft["a"].fail)
    loop.run(LONGEST_FLIGHT)
    tracks = [(craft.track, craft.vehicle.swath or 0.0) for craft in loop.fleet.aircraft.values()]
    return coverage(parcel, tracks), loop


def main() -> None:
    print("| Flight | Covered | Sprayed twice | Outside |\n|---|---|---|---|")
    for name, case in CASES.items():
        print(f"| {name} |", " | ".join(f"{share:.1%}" for share in spray(case)[0]), "|", flush=True)


if __name__ == "__main__":
    main()
