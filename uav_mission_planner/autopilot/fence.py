"""The zones that an autopilot can enforce. Its fences know no altitudes and no margins."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.airspace.faults import line_faults
from uav_mission_planner.autopilot.items import Command, Frame, Item
from uav_mission_planner.autopilot.itinerary import Itinerary, orbit_point
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geodesy import Origin

ORBIT_CHORDS = 64

Fence = tuple[Item, ...]  # of one zone


def flown_line(itinerary: Itinerary) -> NDArray[np.float64]:
    """The positions that the autopilot is sent along, the circles of its holds included."""
    line = []
    for point in itinerary.points:
        line.append(point.position)
        if point.orbit and not itinerary.airframe.multicopter:
            line += [orbit_point(point, turn).position for turn in np.linspace(0, 2 * np.pi, ORBIT_CHORDS + 1)]
    return np.array(line)


def fences_for(itinerary: Itinerary, airspace: Airspace, origin: Origin) -> list[Fence]:
    """Leaves out each zone that the itinerary flies over, under or out of: its fence would set off a failsafe."""
    if not airspace.zones:
        return []
    line = flown_line(itinerary)
    fences = []
    for zone in airspace.zones:
        outline = replace(zone, floor=None, ceiling=None, margin=0.0)
        inclusion = zone is airspace.fence
        if not line_faults(Airspace(fence=outline) if inclusion else Airspace(keep_out=(outline,)), line):
            fences.append(tuple(_items(zone, inclusion, origin)))
    return fences


def _items(zone: Zone, inclusion: bool, origin: Origin) -> Iterable[Item]:
    if zone.center is not None and zone.radius is not None:
        command = Command.FENCE_CIRCLE_INCLUSION if inclusion else Command.FENCE_CIRCLE_EXCLUSION
        size, places = zone.radius, [zone.center]
    else:
        command = Command.FENCE_VERTEX_INCLUSION if inclusion else Command.FENCE_VERTEX_EXCLUSION
        size, places = float(len(zone.boundary)), list(reversed(zone.boundary))  # clockwise, as QGroundControl has it
    return (Item(command, (size, 0.0, 0.0, 0.0), Frame.ABOVE_SEA, *origin.to_geodetic(x, y)) for x, y in places)
