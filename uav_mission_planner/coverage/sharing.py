"""One field as parts, each with the ways in which each vehicle can fly it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from uav_mission_planner.coverage.blocks import Option, begun_by_several, block_of, crew_shares, least_overdosing
from uav_mission_planner.coverage.crews import Crew
from uav_mission_planner.coverage.crop import Crop
from uav_mission_planner.coverage.effort import share_of
from uav_mission_planner.coverage.lanes import Floats, flipped, lengths_of
from uav_mission_planner.coverage.layouts import TRIAL_MOVES, best_tours
from uav_mission_planner.coverage.parts import Sharing, cut_tour
from uav_mission_planner.coverage.sorties import Sortie, sortie_of
from uav_mission_planner.coverage.sweeps import Sweeper
from uav_mission_planner.coverage.tours import ANYWHERE, Anchors, Tour, order_lanes
from uav_mission_planner.errors import InfeasibleError
from uav_mission_planner.model.checks import MAX_TIME, Window
from uav_mission_planner.model.job import Way
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field
from uav_mission_planner.model.stop import Budget

PIECES = 4  # in a sortie's or a vehicle's worth, where the search has to pack them
SAFE_LOAD = 0.9  # of what a crew is estimated to manage in all its sorties
SHRINKING = (1.0, 0.9, 0.8, 0.65, 0.5, 0.3)
MANY_PARTS = 120  # of a mission: beyond this, finer pieces only slow the search


class Part(NamedTuple):
    ways: dict[str, Sequence[Way]]  # by vehicle id
    area: float  # that it sprays


@dataclass(frozen=True)
class FieldWork:
    mission: Mission
    parcel: Field
    windows: tuple[Window, ...]
    share: float  # of all the mission's spraying

    @property
    def alone(self) -> bool:
        return len(self.mission.fields) == 1 and not self.mission.targets

    def parts(self, crop: Crop, crews: list[Crew], budget: Budget) -> list[Part]:
        """InfeasibleError says why the field cannot be sprayed."""
        options, failures = [], []
        laying = share_of(budget, 0.75 if len(crews) == 1 else 0.5)
        for index, crew in enumerate(crews):
            try:
                options.append(self._option(crop, crew, share_of(laying, 1 / (len(crews) - index))))
            except InfeasibleError as failure:
                failures.append(failure)
        if not options:
            raise failures[0]
        if not (options := least_overdosing(crop, [option for option in options if option.tours])):
            raise InfeasibleError("no lane fits what is left of it")
        whole = {vehicle: ways for option in options for vehicle, ways in _whole_ways(option).items()}
        sorties = [sortie for option in options for sortie in option.sorties]
        fits = _fits_one_sortie(options, whole)
        options = [option for option in options if option.useful]
        cut = not fits or begun_by_several(crop, options) or self._gains_by_cutting(options)
        if not (cut and self.mission.spraying.split_fields):
            return [Part(whole, crop.left.area)]
        if not options:
            raise InfeasibleError(_out_of_reach(sorties))
        try:
            return self._shared(crop, options, budget)
        except InfeasibleError:
            if len(options) == 1:
                raise
        return self._crew_parts(max(options, key=lambda option: option.area_by(MAX_TIME)), budget)

    def _option(self, crop: Crop, crew: Crew, budget: Budget) -> Option:
        sweeper = Sweeper(crop, crew.lead, self.parcel.direction)
        return self._timed(crew, best_tours(sweeper, self._anchors(crop, crew), budget))

    def _timed(self, crew: Crew, tours: list[Tour]) -> Option:
        members = crew.members if tours else []
        return Option(crew, tours, [sortie_of(self.mission, *member, self.windows, *tours[0]) for member in members])

    def _anchors(self, crop: Crop, crew: Crew) -> Anchors:
        """A field that is likely to be one vehicle's whole flight is ordered for the way out and back."""
        (vehicle, sprayer), objective = crew.members[0], self.mission.objective
        metres = crop.left.area / sprayer.swath
        fits_tank = metres * sprayer.litres_per_metre < vehicle.usable_tank(0)
        in_one_go = fits_tank and metres < vehicle.airspeed * vehicle.usable_endurance(0)
        unshared = objective == "total_time" or (objective == "makespan" and len(crew.members) == 1)
        return (vehicle.start, vehicle.end_pose) if self.alone and in_one_go and unshared else ANYWHERE

    def _gains_by_cutting(self, options: list[Option]) -> bool:
        """Whether a field that fits one sortie is better in pieces all the same."""
        sorties = [sortie for option in options for sortie in option.useful]
        if any(self._in_progress(option) for option in options) or self._pieces_to_balance(len(sorties)) > 1:
            return True
        if self.mission.objective == "profit" and all(math.isinf(sortie.tank_metres) for sortie in sorties):
            return False  # the model of Luo et al. 2017
        return any(self._pieces_to_pack(option) > 1 for option in options)

    def _pieces_to_pack(self, option: Option) -> int:
        """Where the mission takes several sorties, small pieces let the search fill each."""
        sorties = option.area / option.crew.lead.swath / option.useful[0].metres
        in_all = sorties / self.share
        return math.ceil(sorties * min(PIECES, max(MANY_PARTS // in_all, 1))) if in_all > 1 else 1

    def _pieces_to_balance(self, sprayers: int) -> int:
        others = sprayers > 1 or (self.mission.targets and len(self.mission.vehicles) > 1)
        return (
            math.ceil(self.share * sprayers * PIECES - 1e-9) if others and self.mission.objective == "makespan" else 1
        )

    def _in_progress(self, option: Option) -> list[int]:
        """The lanes of the best tour that an aircraft is flying now."""
        lanes, found = option.tours[0].lanes, []
        for vehicle, sprayer in option.crew.members:
            if vehicle.airborne and len(lanes) > 1:
                distances = np.hypot(lanes[:, ::2] - vehicle.start.x, lanes[:, 1::2] - vehicle.start.y).min(axis=1)
                found += [int(distances.argmin())] if distances.min() < sprayer.swath / 2 else []
        return found

    def _shared(self, crop: Crop, options: list[Option], budget: Budget) -> list[Part]:
        """Each crew takes a block of the field, the widest swath first, and the next resumes from there."""
        options = sorted(options, key=lambda option: -option.crew.lead.swath)
        turns = zip(options, crew_shares(options), strict=True)
        working = [(option, share) for option, share in turns if share or len(crop.strips_of(option.crew.lead.swath))]
        parts: list[Part] = []
        for index, (option, share) in enumerate(working):
            allowed = share_of(budget, 1 / (len(working) - index))
            if parts:
                option = self._option(crop, option.crew, share_of(allowed, 0.6))
            if option.tours and index < len(working) - 1:
                to_come = sum(later for _, later in working[index:])
                beyond_the_rest = (
                    1 - SAFE_LOAD * sum(later.area_by(MAX_TIME) for later, _ in working[index + 1 :]) / option.area
                )
                option = self._block(
                    crop, option, max(share and share / to_come, beyond_the_rest), share_of(allowed, 0.5)
                )
            if option.tours:
                parts += self._crew_parts(option, allowed)
                crop = crop.after(option.tours[0].lanes, option.crew.lead.swath) if len(working) > 1 else crop
        return parts

    def _block(self, crop: Crop, option: Option, share: float, budget: Budget) -> Option:
        """That share of a crew's lanes, or less if they would take more than all its sorties."""
        lead = option.crew.lead
        for shrunk in SHRINKING:
            lanes = block_of(crop, option.tours[0].lanes, lead.swath, share * shrunk)
            if len(lanes) and (tour := order_lanes(lead, lanes, ANYWHERE, TRIAL_MOVES, budget)).flyable:
                block = self._timed(option.crew, [tour])
                if block.area <= block.area_by(MAX_TIME) or _fits_one_sortie([block], _whole_ways(block)):
                    return block
        return Option(option.crew, [], [])

    def _crew_parts(self, option: Option, budget: Budget) -> list[Part]:
        useful = option.useful
        even = self.alone and len(self.windows) == 1 and _alike(useful)
        if even:
            sharing = Sharing(multiple=len(useful) if self.mission.objective == "makespan" else 1)
        else:
            sharing = Sharing(least=max(self._pieces_to_balance(len(useful)), self._pieces_to_pack(option)))
        failure = InfeasibleError(_out_of_reach(option.sorties))
        for index, weakest in enumerate(useful):
            sortie = replace(weakest, tank_metres=min(other.tank_metres for other in useful[index:]))
            try:
                cut = cut_tour(option.tours[0].lanes, sortie, sharing, self._in_progress(option))
            except InfeasibleError as error:
                failure = error
                continue
            return [
                _part(option.crew, lanes, sortie if even else None, share_of(budget, 1 / (len(cut) - number)))
                for number, lanes in enumerate(cut)
            ]
        raise failure


def _whole_ways(option: Option) -> dict[str, Sequence[Way]]:
    """Two layouts, from either end and either side: on a rectangle, the eight entries of Luo et al. 2017."""
    orders = [order for tour in option.tours[:2] for order in _both_sides(tour.lanes)]
    ways = {sprayer: sprayer.ways(orders) for sprayer in option.crew.sprayers}
    return {vehicle.id: ways[sprayer] for vehicle, sprayer in option.crew.members}


def _fits_one_sortie(options: list[Option], ways: dict[str, Sequence[Way]]) -> bool:
    return any(sortie.fits(way) for option in options for sortie in option.sorties for way in ways[sortie.vehicle.id])


def _part(crew: Crew, lanes: Floats, sortie: Sortie | None, budget: Budget) -> Part:
    """With a `sortie`, the part is all that one flies, so its lanes are also ordered for the way there and back."""
    ways = {}
    for sprayer in crew.sprayers:
        orders = _both_sides(lanes)
        if len(lanes) > 2 and budget.fraction() < 1 and (sortie or sprayer.craft != crew.lead.craft):
            anchors = (sortie.start, sortie.vehicle.end_pose) if sortie else ANYWHERE
            orders.append(order_lanes(sprayer, lanes, anchors, TRIAL_MOVES, budget).lanes)
        ways[sprayer] = sprayer.ways(orders)
    by_vehicle: dict[str, Sequence[Way]] = {vehicle.id: ways[sprayer] for vehicle, sprayer in crew.members}
    return Part(by_vehicle, float(lengths_of(lanes).sum()) * crew.lead.swath)


def _both_sides(lanes: Floats) -> list[Floats]:
    return [lanes, flipped(lanes)] if len(lanes) > 1 else [lanes]


def _alike(sorties: list[Sortie]) -> bool:
    """Whether equal parts, one to a sortie, are the best division."""
    vehicles = [sortie.vehicle for sortie in sorties]
    if any(one.airborne or one.tank_level is not None or one.remaining_endurance is not None for one in vehicles):
        return False
    kinds = {(one.airspeed, one.turn_radius, one.endurance, one.tank, one.window, one.sortie_limit) for one in vehicles}
    transits = [sortie.transit for sortie in sorties]
    return len(kinds) == 1 and max(transits, default=0) <= 1.2 * min(transits, default=0)


def _out_of_reach(sorties: list[Sortie]) -> str:
    if all(math.isinf(sortie.transit) for sortie in sorties):
        return f"no vehicle can fly there and back, because of {sorties[0].sprayer.room.nearest_zones}"
    if all(sortie.flight <= sortie.transit for sortie in sorties):
        return "beyond the endurance of every vehicle"
    if all(sortie.tank_metres == 0 for sortie in sorties):
        return "every tank is empty"
    return "no vehicle can be there while a spray window is open"
