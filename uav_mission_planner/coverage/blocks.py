"""Dividing a field among crews, which cannot fly each other's lanes."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from uav_mission_planner.coverage.crews import Crew
from uav_mission_planner.coverage.crop import Crop
from uav_mission_planner.coverage.lanes import Floats, courses_of, lengths_of, turned
from uav_mission_planner.coverage.sorties import Sortie
from uav_mission_planner.coverage.tours import Tour
from uav_mission_planner.model.checks import MAX_TIME

USEFUL = 0.2  # of the fullest sortie: parts are not cut small for a vehicle that manages less
SMALL_SHARE = 0.03  # of a field, not worth another crew's trip
CLEAN = 0.1  # the most of a lane in a block that may be sprayed already


class Option(NamedTuple):
    """How one crew would spray the whole field."""

    crew: Crew
    tours: list[Tour]
    sorties: list[Sortie]  # of each member

    @property
    def area(self) -> float:
        """That the best tour sprays."""
        return float(lengths_of(self.tours[0].lanes).sum()) * self.crew.lead.swath

    def area_by(self, time: float) -> float:
        return sum(sortie.area_by(time) for sortie in self.useful)

    @property
    def useful(self) -> list[Sortie]:
        """The weakest first."""
        least = max(USEFUL * max(sortie.metres for sortie in self.sorties), 1e-9)
        least = min(least, self.area / self.crew.lead.swath)
        return sorted((sortie for sortie in self.sorties if sortie.metres >= least), key=lambda sortie: sortie.metres)


def begun_by_several(crop: Crop, options: list[Option]) -> bool:
    """Then no one swath fits all the gaps between the earlier lanes."""
    return len({option.crew.lead.swath for option in options if len(crop.strips_of(option.crew.lead.swath))}) > 1


def least_overdosing(crop: Crop, options: list[Option]) -> list[Option]:
    """Gaps between earlier lanes are left to the crews whose swath fits them, if those can finish the field."""
    if len(options) < 2 or not len(crop.strips) or begun_by_several(crop, options):
        return options
    twice = [crop.sprayed_again(option.tours[0].lanes, option.crew.lead.swath).sum() for option in options]
    kept = [option for option, area in zip(options, twice, strict=True) if area <= min(twice) + 2 * crop.tolerance]
    capacity = sum(option.area_by(MAX_TIME) for option in kept)
    return kept if capacity > crop.left.area else options


def crew_shares(options: list[Option]) -> list[float]:
    """What each crew has sprayed when, working side by side, they have finished."""
    if len(options) == 1:
        return [1.0]
    area = max(option.area for option in options)
    low, high, areas = 1e-3, MAX_TIME, [1.0] * len(options)
    for _ in range(24):
        time = math.sqrt(low * high)
        trial = [option.area_by(time) for option in options]
        low, high, areas = (time, high, areas) if sum(trial) < area else (low, time, trial)
    return [share if share >= SMALL_SHARE * max(areas) else 0.0 for share in areas]


def block_of(crop: Crop, lanes: Floats, swath: float, share: float) -> Floats:
    """That share of the lanes, from one side of the field; or those among and nearest the crew's earlier lanes."""
    lengths, own = lengths_of(lanes), crop.strips_of(swath)
    if len(own):
        territory = shapely.MultiPoint(own[:, :4].reshape(-1, 2)).convex_hull
        ranks = np.asarray(shapely.distance(territory, shapely.points((lanes[:, :2] + lanes[:, 2:]) / 2)))
    else:
        ranks = turned(lanes, float(courses_of(lanes)[lengths.argmax()]))[:, 1::2].sum(axis=1)
    order = np.argsort(ranks, kind="stable")
    order = order[(crop.sprayed_again(lanes, swath) <= CLEAN * swath * lengths)[order]]
    count = int(np.searchsorted(np.cumsum(lengths[order]), share * lengths.sum())) + 1 if share else 0
    return lanes[order[: max(count, int((ranks[order] == 0).sum()) if len(own) else 0)]]
