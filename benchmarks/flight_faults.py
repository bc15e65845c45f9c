"""Faults to inflict on a closed-loop flight. Each strikes now, and arranges its own end."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import shapely

from benchmarks.mixed_missions import Dice
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geometry import Point
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.sim.closed_loop import ClosedLoop

REACH = 550.0  # m from the origin to the furthest target
TARGET_ROOM = 150.0  # m between a zone and a target or a base: a fixed wing must be able to turn there
WARNING_TIME = 12.0  # s of flight between a zone that is raised and the nearest aircraft
RETRY = 0.1


@dataclass
class Trial:
    """A flight, and what has been done to it."""

    loop: ClosedLoop
    dice: Dice
    mission: Mission  # with the targets and zones added since the start
    raised: dict[str, float] = field(default_factory=dict)  # when each new zone appeared
    lost: set[str] = field(default_factory=set)
    blackouts: list[tuple[str, float, float]] = field(default_factory=list)  # an aircraft could not be heard: from, to
    piloted: dict[str, list[tuple[float, float]]] = field(default_factory=dict)  # when it was out of mission mode

    def victim(self) -> str:
        """One in the air, if any is."""
        fleet = {name: craft for name, craft in self.loop.fleet.aircraft.items() if name not in self.lost}
        return self.dice.choice([name for name in fleet if fleet[name].controller.airframe.airborne] or list(fleet))

    def later(self, seconds: float, action: Callable[[], object]) -> None:
        self.loop.at(self.loop.now + seconds, action)

    def black_out(self, name: str, seconds: float) -> None:
        self.blackouts.append((name, self.loop.now, self.loop.now + seconds))

    def hand_back(self, name: str, seconds: float) -> None:
        self.piloted.setdefault(name, []).append((self.loop.now, self.loop.now + seconds))
        self.later(seconds, self.loop.fleet.aircraft[name].hand_back)

    def tell_planner(self) -> None:
        """As an operator would, who tries until the planner is there."""
        if live := self.loop.live:
            live.set_targets(self.mission.targets)
            live.set_zones(self.mission.airspace.keep_out)
        else:
            self.later(RETRY, self.tell_planner)


def free_place(dice: Dice, mission: Mission) -> Point:
    """A place for a target, away from the zones and from other targets."""
    zones = [shapely.Polygon(zone.outline()) for zone in mission.airspace.keep_out]
    while True:
        place = dice.point(REACH)
        is_alone = all(math.dist(place, (target.x, target.y)) > 30 for target in mission.targets)
        if is_alone and all(zone.distance(shapely.Point(place)) > TARGET_ROOM for zone in zones):
            return place


def planner_killed(trial: Trial) -> None:
    if trial.loop.live:
        trial.loop.stop_planner()
        trial.later(trial.dice.uniform(1, 20), trial.loop.start_planner)


def bridge_restarted(trial: Trial) -> None:
    name, downtime = trial.victim(), trial.dice.uniform(1, 20)
    if name in trial.loop.bridges:
        trial.loop.stop_bridge(name)
        trial.black_out(name, downtime)
        trial.later(downtime, partial(trial.loop.start_bridge, name))


def autopilot_rebooted(trial: Trial) -> None:
    """In the air it comes back holding, until its pilot selects the mission again."""
    craft = trial.loop.fleet.aircraft[trial.victim()]
    craft.reboot()
    if craft.controller.airframe.airborne:
        trial.hand_back(craft.vehicle.id, trial.dice.uniform(8, 30))


def pilot_took_over(trial: Trial) -> None:
    craft = trial.loop.fleet.aircraft[trial.victim()]
    if craft.controller.airframe.airborne:
        craft.take_over()
        trial.hand_back(craft.vehicle.id, trial.dice.uniform(3, 40))


def link_cut_in_upload(trial: Trial) -> None:
    """A new target brings on uploads, and the first of them loses its link for a minute."""

    def cut() -> None:
        for name, craft in trial.loop.fleet.aircraft.items():
            if craft.store.busy and name not in trial.lost:
                trial.later(trial.dice.uniform(0, 0.5), partial(_cut, trial, name, 60.0))
                return
        trial.later(RETRY, cut)

    target_added(trial)
    cut()


def thought_lost(trial: Trial) -> None:
    _cut(trial, trial.victim(), trial.dice.uniform(12, 45))


def aircraft_lost(trial: Trial) -> None:
    if len(trial.lost) + 1 < len(trial.mission.vehicles):
        name = trial.victim()
        trial.lost.add(name)
        trial.black_out(name, math.inf)
        trial.loop.fleet.aircraft[name].fail()


def messages_disordered(trial: Trial) -> None:
    trial.loop.message_delay = trial.dice.uniform(0.3, 2)


def clock_jumped(trial: Trial) -> None:
    trial.loop.clock_offset += trial.dice.choice((-1, 1)) * trial.dice.uniform(5, 300)


def wind_shifted(trial: Trial) -> None:
    trial.loop.fleet.air.wind = trial.dice.wind(2, 6)


def target_added(trial: Trial) -> None:
    mission = trial.mission
    target = Target(f"t{len(mission.targets)}", *free_place(trial.dice, mission))
    trial.mission = replace(mission, targets=(*mission.targets, target))
    trial.tell_planner()


def zone_raised(trial: Trial) -> None:
    """Across some aircraft's route, if there is room for one there."""
    loop, mission = trial.loop, trial.mission
    if not loop.live or not loop.live.latest:
        return
    orders = loop.live.latest.orders.values()
    routes = [shapely.LineString([point[:2] for point in each.waypoints]) for each in orders if len(each.waypoints) > 1]
    places = [(place.x, place.y) for place in (*mission.targets, *(vehicle.start for vehicle in mission.vehicles))]
    airframes = [craft.controller.airframe for craft in loop.fleet.aircraft.values()]
    for _ in range(50 * bool(routes)):
        point, radius = (
            trial.dice.choice(routes).interpolate(trial.dice.random(), normalized=True),
            trial.dice.uniform(25, 60),
        )
        if all(math.dist(place, (point.x, point.y)) > radius + TARGET_ROOM for place in places) and all(
            abs(each.position - complex(point.x, point.y)) > radius + WARNING_TIME * (each.speed + abs(each.wind))
            for each in airframes
        ):
            zone = Zone(f"new{len(trial.raised)}", center=(point.x, point.y), radius=radius, margin=10)
            airspace = replace(mission.airspace, keep_out=(*mission.airspace.keep_out, zone))
            trial.mission, trial.raised[zone.id] = replace(mission, airspace=airspace), loop.now
            trial.tell_planner()
            return


def _cut(trial: Trial, name: str, seconds: float) -> None:
    trial.loop.fleet.radios[name].cut(seconds)
    trial.black_out(name, seconds)


FAULTS = (
    planner_killed,
    bridge_restarted,
    autopilot_rebooted,
    pilot_took_over,
    link_cut_in_upload,
    thought_lost,
    aircraft_lost,
    messages_disordered,
    clock_jumped,
    wind_shifted,
    target_added,
    zone_raised,
)
