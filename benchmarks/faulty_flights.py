"""Flies seeded missions in closed loop, with random faults, and judges the tracks that the aircraft really flew.

python -m benchmarks.faulty_flights [--count 200] [--first 0] [--story]
"""

import argparse
import math
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from benchmarks.flight_faults import FAULTS, Trial, free_place
from benchmarks.mixed_missions import Dice
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.closed_loop import ClosedLoop
from uav_mission_planner.sim.fleet import Fleet
from uav_mission_planner.sim.outcome import MOST_MISS, ORBIT_EXIT_TIME, Service, clearance, miss_of, services

HOME_REACH = 50.0  # m
REPORT_TIME = 2.0  # s in which news of a target reaches the planner
LONGEST_FLIGHT = 3000.0  # s

Fault = Callable[[Trial], None]


class Finding(NamedTuple):
    kind: str
    text: str


def flight_mission(dice: Dice) -> Mission:
    """Any one of its aircraft has the endurance to reach every target."""
    vehicles = []
    for index in range(dice.randint(2, 3)):
        start = Pose(0.0, 60.0 * index, 40.0 + 10 * index, dice.uniform(0, math.tau))
        airspeed, radius = (
            (dice.uniform(10, 13), 0.0) if dice.chance(0.3) else (dice.uniform(14, 18), dice.uniform(50, 70))
        )
        vehicles.append(Vehicle(f"u{index}", airspeed, start, radius, endurance=2400, reserve=180))
    mast = Zone("mast", dice.star((dice.choice((-500, 500)), dice.uniform(-500, 500)), 80), margin=10)
    mission = Mission(
        tuple(vehicles),
        wind=dice.wind(0, 5),
        turn_model=dice.choice(("air", "ground")),
        origin=Origin(dice.uniform(-60, 60), dice.uniform(-180, 180), dice.uniform(0, 1000)),
        airspace=Airspace((mast,) if dice.chance(0.3) else ()),
    )
    for index in range(dice.randint(8, 14)):
        target = Target(f"t{index}", *free_place(dice, mission), service_time=dice.maybe(0.1, 5, 30) or 0.0)
        mission = replace(mission, targets=(*mission.targets, target))
    return mission


def fly(seed: int, folder: Path, faults: Sequence[Fault] | None = None) -> tuple[Trial, list[str]]:
    """One to three random faults, unless they are given. Returns the trial and the story of its faults and replans."""
    dice = Dice(seed)
    mission = flight_mission(dice)
    autopilots = [dice.choice(("px4", "ardupilot")) for _ in mission.vehicles]
    gust, loss = dice.uniform(0, 0.6), dice.choice((0.0, 0.05, 0.2))
    loop = ClosedLoop(mission, Fleet(mission, autopilots, gust, loss, seed), folder=folder, seed=seed)
    trial = Trial(loop, dice, mission)
    story = [(0.0, f"{', '.join(autopilots)}; gusts of {gust:.1f} m/s; {loss:.0%} of packets lost")]
    for fault in dice.choices(FAULTS, k=dice.randint(1, 3)) if faults is None else faults:
        story.append((dice.uniform(5, 130), fault.__name__))
        loop.at(story[-1][0], partial(fault, trial))
    loop.run(LONGEST_FLIGHT)
    story += [(time, f"revision {revision.number}: {revision.reason}") for time, revision in loop.revisions]
    return trial, [f"{time:7.1f} s  {text}" for time, text in sorted(story)]


def findings(trial: Trial) -> Iterator[Finding]:
    fleet = trial.loop.fleet.aircraft
    for target in trial.mission.targets:
        served = [each for each in services(target, fleet.values()) if _may_be_ordered(trial, target, each)]
        hits = [each for each in served if each.miss <= MOST_MISS]
        if not hits and not _was_passed_in_an_upload(trial, target):
            yield Finding("missed" if served else "unserved", f"{target.id} {served}")
        for first, second in pairwise(hits):
            if first.vehicle == second.vehicle and _was_told_to_wait(trial, first.vehicle, target, second.time):
                continue
            yield Finding(_kind_of_repeat(trial, first), f"{target.id} {first} {second}")
    for name, craft in fleet.items():
        controller = craft.controller
        distance = abs(controller.airframe.position - complex(controller.home.x, controller.home.y))
        if name not in trial.lost and (controller.crashed or controller.armed or distance > HOME_REACH):
            state = "crashed" if controller.crashed else "still flying" if controller.armed else "landed"
            yield Finding("not home", f"{name} {state} {distance:.0f} m away, {craft.mode.name} {craft.texts}")
        for zone in trial.mission.airspace.keep_out:
            track = craft.track
            judged = track[:, 0] >= trial.raised.get(zone.id, 0.0)
            for start, end in trial.piloted.get(name, ()):
                judged &= (track[:, 0] < start) | (track[:, 0] > end)
            if (gap := clearance(zone, track[judged])) < 0:
                yield Finding("in a zone", f"{name} {-gap:.0f} m inside {zone.id} {craft.texts}")
    if any(later.number <= earlier.number for (_, earlier), (_, later) in pairwise(trial.loop.revisions)):
        yield Finding("revision reused", "")


def _kind_of_repeat(trial: Trial, first: Service) -> str:
    """No planner can know of work whose aircraft was out of contact from then until it fell."""
    heard = first.time + REPORT_TIME
    for name, start, end in sorted(trial.blackouts, key=lambda blackout: blackout[1]):
        if name == first.vehicle and start <= heard and end > first.time:
            heard = max(heard, end + REPORT_TIME)
    return "repeated, its aircraft lost unheard" if math.isinf(heard) else "repeated"


def _may_be_ordered(trial: Trial, target: Target, service: Service) -> bool:
    """The way to a handover may keep a waypoint on a withdrawn target, and a wait over one may be called off."""
    flown = {revision for time, revision in trial.loop.flown[service.vehicle] if abs(time - service.time) < 1}
    orders = {each.number: each.orders.get(service.vehicle) for _, each in trial.loop.revisions}
    held = [orders.get(revision) for revision in flown]
    points = [point for each in held if each for point in each.waypoints if point.task == target.id]
    return not held or None in held or any(service.held or not point.hold for point in points)


def _was_passed_in_an_upload(trial: Trial, target: Target) -> bool:
    """ArduPilot's waypoint may be overwritten as the aircraft flies through the target, which is then reported."""
    fleet = trial.loop.fleet.aircraft
    doers = [name for name, each in trial.loop.live.fleet.items() if target.id in each.tasks_done]
    return not target.service_time and any(miss_of(target, fleet[name].track) <= MOST_MISS for name in doers)


def _was_told_to_wait(trial: Trial, vehicle: str, target: Target, time: float) -> bool:
    """It passes over a target each time round an orbit, until a silent aircraft can no longer be serving that."""
    orders = [each.orders[vehicle] for _, each in trial.loop.revisions if vehicle in each.orders]
    holds = [(each, point) for each in orders for point in each.waypoints if point.task == target.id and point.hold]
    clock = time + trial.loop.clock_offset
    is_waiting = any(clock < each.mission_start + point.departure + ORBIT_EXIT_TIME for each, point in holds)
    return is_waiting and not target.service_time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--story", action="store_true", help="list each flight's faults and replans")
    arguments = parser.parse_args()
    flights: Counter[str] = Counter()
    targets = replans = 0
    for seed in range(arguments.first, arguments.first + arguments.count):
        with tempfile.TemporaryDirectory() as folder:
            try:
                trial, story = fly(seed, Path(folder))
                found = list(findings(trial))
                targets, replans = targets + len(trial.mission.targets), replans + len(trial.loop.revisions) - 1
            except Exception:
                story, found = [], [Finding("exception", traceback.format_exc(limit=-4))]
        for line in (*story * arguments.story, *(f"seed {seed}: {kind}: {text}" for kind, text in found)):
            print(line, flush=True)
        flights.update({finding.kind for finding in found} or ["faultless"])
    print(f"{arguments.count} flights, {targets} targets, {replans} replans; flights by finding: {dict(flights)}")
    raise SystemExit(flights["faultless"] < arguments.count)


if __name__ == "__main__":
    main()
