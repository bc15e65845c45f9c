"""Flies a mission on simulated aircraft through the real nodes. The wind shifts, and then an aircraft is lost."""

import argparse
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from uav_mission_planner import msg
from uav_mission_planner.errors import PlannerError
from uav_mission_planner.formats.document import format_json, parse_json
from uav_mission_planner.formats.files import OutputError, write_atomic
from uav_mission_planner.formats.mission import load_mission, mission_to_dict
from uav_mission_planner.formats.output import save_plan
from uav_mission_planner.formats.picture import picture_png
from uav_mission_planner.formats.plan import plan_from_dict
from uav_mission_planner.formats.wording import clock, wind_text
from uav_mission_planner.model.checks import check_range
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.ros.simulated_flight import SimulatedFlight
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.outcome import MOST_MISS, flown_plan, services

SPEED = 40.0
REPLANNING_SPEED = 10.0
PLANNER = {"time_limit": 0.3, "silence_grace": 0.0}  # its links never drop, so silence is a loss
GUST = 0.3
WIND_SHIFT_TIME, LOSS_TIME = 90.0, 175.0  # s after the first take-off
VEER = 100.0  # degrees
NEW_WIND_SPEED = 6.0


class Demo:
    def __init__(self, mission: Mission, flight: SimulatedFlight, speed: float) -> None:
        self._mission, self._flight, self._speed = mission, flight, speed
        self._shown = 0

    def fly(self) -> None:
        flight, fleet = self._flight, self._flight.fleet
        flight.start()
        self._fly(lambda: flight.plans and len(flight.statuses) == len(fleet.aircraft), 1.0)
        self._fly(lambda: not fleet.is_parked, REPLANNING_SPEED)
        took_off = flight.now
        self._say("Taking off.")

        self._fly(lambda: flight.now > took_off + WIND_SHIFT_TIME)
        fleet.air.wind = Wind.blowing_from(fleet.air.wind.from_deg + VEER, NEW_WIND_SPEED)
        self._await_replan(f"The wind shifts to {wind_text(fleet.air.wind)}.", "wind")

        self._fly(lambda: flight.now > took_off + LOSS_TIME)
        lost = self._mission.vehicles[1].id
        # It falls just after a report, since a target that it served and never reported would be served again.
        reported = len(flight.statuses[lost].tasks_done)
        self._fly(lambda: len(flight.statuses[lost].tasks_done) > reported or not fleet.aircraft[lost].controller.armed)
        fleet.aircraft[lost].fail()
        self._await_replan(f"{lost} is lost.", lost)

        self._fly(lambda: fleet.is_parked)
        self._say("The others have landed.")

    def _await_replan(self, event: str, reason: str) -> None:
        self._say(event)
        plans, before = self._flight.plans, len(self._flight.plans)
        self._fly(lambda: any(reason in plan.reason for plan in plans[before:]), REPLANNING_SPEED)

    def _fly(self, until: Callable[[], object], speed: float = float("inf")) -> None:
        def show_then_ask() -> object:
            for plan in self._flight.plans[self._shown :]:
                self._show(plan)
                self._shown += 1
            return until()

        self._flight.fly(show_then_ask, min(speed, self._speed))

    def _show(self, plan: msg.Plan) -> None:
        self._say(
            f"Revision {plan.revision} ({plan.reason}), planned in {plan.solve_time:.2f} s: "
            f"{len(plan.tasks_done)} done, {len(plan.unassigned)} unassigned, ends at {clock(plan.makespan)}"
        )
        for route in plan.routes:
            print(f"{'':10}{route.vehicle}: {' '.join(route.tasks) or 'home'}", flush=True)

    def _say(self, text: str) -> None:
        print(f"{clock(self._flight.now):>6}  {text}", flush=True)


def run(mission_file: Path, folder: Path, speed: float) -> None:
    check_range("demo", 0.1, 100, speed=speed)
    mission = load_mission(mission_file)
    check_range(str(mission_file), 2, 20, **{"the number of vehicles": len(mission.vehicles)})
    fleet = Fleet(mission, gust=GUST, latency=0)
    nodes = folder / "nodes"
    try:
        nodes.mkdir(parents=True, exist_ok=True)
        for earlier in (*nodes.glob("*.state"), *nodes.glob("*.log")):
            earlier.unlink()
    except OSError as error:
        raise OutputError(f"{folder}: cannot be written: {error.strerror}") from None
    print(f"{len(mission.vehicles)} aircraft, {len(mission.targets)} targets, wind {wind_text(mission.wind)}.")
    print(f"Starting the planner and a bridge for each aircraft. Times are simulated, at up to {speed:g}x.", flush=True)
    with SimulatedFlight(mission_file, fleet, nodes, PLANNER) as flight:
        Demo(mission, flight, speed).fly()
    _save(flight.plans, folder)
    write_atomic(folder / "flown.png", picture_png(flown_plan(mission, fleet)))
    print(f"In {folder}: the last plan (plan.json, plan.png), each revision, and the flown tracks (flown.png).")
    _judge(mission, fleet)


def _save(messages: list[msg.Plan], folder: Path) -> None:
    last = plan_from_dict(parse_json(messages[-1].plan_json))
    revisions = {f"revision_{message.revision}.json": message.plan_json for message in messages}
    save_plan(last, folder, exports={"mission.json": format_json(mission_to_dict(last.mission)), **revisions})


def _judge(mission: Mission, fleet: Fleet) -> None:
    served = {
        target.id: [each for each in services(target, fleet.aircraft.values()) if each.miss <= MOST_MISS]
        for target in mission.targets
    }
    if wrong := [name for name, each in served.items() if len(each) != 1]:
        raise PlannerError(f"these targets were not served exactly once, within {MOST_MISS:g} m: {' '.join(wrong)}")
    worst = max((each[0].miss for each in served.values()), default=0.0)
    print(f"The flown tracks serve each of the {len(served)} targets once, the furthest from {worst:.1f} m.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--mission", type=Path, default=Path("examples/survey.yaml"), help="default: %(default)s")
    parser.add_argument("--out", type=Path, default=Path("out/demo"), help="default: %(default)s")
    parser.add_argument("--speed", type=float, default=SPEED, help="times real time; default: %(default)g")
    arguments = parser.parse_args()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _frame: sys.exit(128 + received))
    try:
        run(arguments.mission, arguments.out, arguments.speed)
    except PlannerError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
