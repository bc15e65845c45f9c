"""What is left to spray of a field."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from uav_mission_planner.coverage.lanes import (
    Floats,
    Grid,
    Ground,
    courses_of,
    lengths_of,
    polygons_of,
    sprayed_ground,
    strip_rows,
    strip_shapes,
    turned,
)
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.checks import MAX_EXTENT
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.spraying import Field
from uav_mission_planner.model.vehicle import Vehicle

TRACKING_ERROR = 0.1  # in swaths: a flown strip may be this far off its line, and the sliver beside it is not resprayed
RESUME_AHEAD = 0.01  # metres, so that rounding cannot put the rest of a lane behind the aircraft that is flying it
AIM = 0.9  # of the tolerance: the rest is for rounding, and for a sweep that is resumed
RESUMED_SLACK = 0.06
LEAST_AIM = 0.2
MAX_EARLIER_GRIDS = 6
SAME_WIDTH = 1e-3


@dataclass(frozen=True)
class Crop:
    field: Ground
    whole: Ground  # the field less its buffer and closed airspace
    left: Ground  # that less what is sprayed already
    tolerance: float  # the area that may stay unsprayed
    aim: float  # the area that a plan tries to leave at most: a little less
    keep_inside: bool
    strips: Floats  # sprayed already: a lane and its width in each row
    closed_by: tuple[str, ...]  # the zones that take some of the field

    def after(self, lanes: Floats, swath: float) -> "Crop":
        strips = np.vstack((self.strips, np.column_stack((lanes, np.full(len(lanes), swath)))))
        return replace(self, left=self.left.difference(sprayed_ground(lanes, swath)), strips=strips)

    def strips_of(self, swath: float) -> Floats:
        return self.strips[np.isclose(self.strips[:, 4], swath, rtol=SAME_WIDTH)]

    def sprayed_again(self, lanes: Floats, swath: float) -> Floats:
        """The area of the earlier strips that each lane would spray."""
        strips, earlier = (
            strip_shapes(lanes, swath - 4 * RESUME_AHEAD),
            strip_shapes(self.strips[:, :4], self.strips[:, 4]),
        )
        new, old = shapely.STRtree(earlier).query(strips, predicate="intersects")
        return np.bincount(new, shapely.area(shapely.intersection(strips[new], earlier[old])), len(lanes)).astype(float)

    def earlier_grids(self, swath: float) -> list[Grid]:
        """The grids that carry on from the sprayed strips with no gap and no overlap, the most used first."""
        grids: list[Grid] = []
        strips = self.strips[np.argsort(-lengths_of(self.strips), kind="stable")]
        for _ in range(MAX_EARLIER_GRIDS):
            if not len(strips):
                break
            direction, width = float(courses_of(strips[:1])[0]) % math.pi, float(strips[0, 4])
            aside = turned(strips[:, :4], direction)[:, 1::2]
            lines = (aside - aside[0, 0]) / width
            on_grid = (np.abs(lines - np.round(lines[:, :1])) < 2 * TRACKING_ERROR).all(axis=1)
            if math.isclose(width, swath, rel_tol=SAME_WIDTH):
                grids.append(Grid(direction, float(aside[0, 0]), swath))
            else:
                flush = (aside[on_grid].min() - (width + swath) / 2, aside[on_grid].max() + (width + swath) / 2)
                grids += [Grid(direction, float(offset), swath) for offset in flush]
            strips = strips[~on_grid]
        return grids


def spray_height(parcel: Field, vehicle: Vehicle) -> float:
    return float(vehicle.cruise_altitude if parcel.z is None else parcel.z)


def holes_of(field: Ground) -> Ground:
    return shapely.union_all([shapely.Polygon(part.exterior) for part in polygons_of(field)]).difference(field)


def crop_of(mission: Mission, parcel: Field) -> Crop:
    options = mission.spraying
    inner: Ground = parcel.shape.buffer(-options.buffer) if options.buffer else parcel.shape
    whole, closed_by = inner, []
    if mission.airspace.zones:
        able = [one for one in mission.vehicles if one.swath and one.airspeed > mission.wind.speed]
        heights = [spray_height(parcel, vehicle) for vehicle in able] or [0.0]
        for name, closed in _closed_ground(mission.airspace, min(heights), max(heights)).items():
            if closed.intersects(whole):
                whole = whole.difference(closed)
                closed_by.append(name)
    tolerance = (1 - options.coverage) * whole.area
    # A small keep-out counts against the aim, so that the share asked for also holds of the field as it was drawn.
    lost = inner.area - whole.area if inner.area - whole.area < 2 * tolerance else 0.0
    aim = max(AIM * tolerance - lost, LEAST_AIM * tolerance) + bool(parcel.sprayed) * RESUMED_SLACK * tolerance

    strips = strip_rows(parcel.sprayed)
    strips, left = strips[lengths_of(strips) > 0], whole
    if len(strips):
        sliver = TRACKING_ERROR * strips[:, 4].min()
        done = sprayed_ground(strips[:, :4], strips[:, 4], RESUME_AHEAD)
        closed = done.buffer(sliver, join_style="mitre").buffer(-sliver, join_style="mitre")
        left = whole.difference(closed.union(done))
    return Crop(
        parcel.shape, whole, left, tolerance, aim, options.keep_inside or options.buffer > 0, strips, tuple(closed_by)
    )


@lru_cache(maxsize=4)
def _closed_ground(airspace: Airspace, low: float, high: float) -> dict[str, Ground]:
    """Zones and their margins. The clearance that tracks keep beyond those is still crop."""
    zones = [zone for zone in airspace.keep_out if zone.bottom <= high and low <= zone.top]
    closed: dict[str, Ground] = {zone.id: shapely.Polygon(zone.outline()).buffer(zone.margin) for zone in zones}
    if fence := airspace.fence:
        everywhere = shapely.box(-MAX_EXTENT, -MAX_EXTENT, MAX_EXTENT, MAX_EXTENT)
        closed[fence.id] = everywhere.difference(shapely.Polygon(fence.outline()).buffer(-fence.margin))
    return closed
