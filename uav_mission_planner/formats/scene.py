"""A plan as lines and areas in metres: what the picture, the report and the GIS exports all draw."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_mission_planner.flight import track
from uav_mission_planner.model.airspace import Zone
from uav_mission_planner.model.geometry import Ring
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route

TURN_PER_POINT = 0.1  # radians

# Told apart with the common kinds of colour blindness (Okabe and Ito, then Tol).
_PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#332288",
    "#882255",
    "#999933",
    "#555555",
)

AreaKind = Literal["field", "keep_out", "fence", "threat"]
AREA_COLOURS: dict[AreaKind, str] = {"field": "#5b8c2a", "keep_out": "#c62828", "fence": "#37474f", "threat": "#b8860b"}


class Area(NamedTuple):
    kind: AreaKind
    id: str
    rings: tuple[Ring, ...]  # the boundary, then the holes


def areas(mission: Mission) -> list[Area]:
    """From the bottom of a drawing to its top."""
    airspace = mission.airspace
    discs = [
        Zone(threat.id, center=(threat.x, threat.y), radius=min(threat.radius, 1e6)) for threat in airspace.threats
    ]
    return [
        *(Area("fence", zone.id, (zone.outline(),)) for zone in filter(None, [airspace.fence])),
        *(Area("field", f.id, (patch.boundary, *patch.holes)) for f in mission.fields for patch in f.patches),
        *(Area("threat", disc.id, (disc.outline(),)) for disc in discs),
        *(Area("keep_out", zone.id, (zone.outline(),)) for zone in airspace.keep_out),
    ]


def bounds(mission: Mission, shapes: list[Area], tracks: list[track.Track]) -> NDArray[np.float64]:
    """The south-west and north-east corners of the work, and of the zones too unless they would dwarf it."""
    work = np.concatenate(
        [
            [(t.x, t.y) for t in mission.targets] + [(v.start.x, v.start.y) for v in mission.vehicles],
            *(area.rings[0] for area in shapes if area.kind == "field"),
            *(np.column_stack((rows.x, rows.y)) for rows in tracks),
        ]
    )
    everything = np.concatenate([work, *(area.rings[0] for area in shapes)])
    shown = everything if np.ptp(everything, axis=0).max() < 2 * np.ptp(work, axis=0).max() else work
    return np.array([shown.min(axis=0), shown.max(axis=0)], dtype=np.float64)


def colours(mission: Mission) -> dict[str, str]:
    return {vehicle.id: _PALETTE[index % len(_PALETTE)] for index, vehicle in enumerate(mission.vehicles)}


def outline(plan: Plan, route: Route, straight_step: float = math.inf) -> track.Track:
    """The fewest rows that still draw smoothly."""
    fastest_turn = max(abs(segment.curvature) * segment.speed for segment in route.segments)
    step = TURN_PER_POINT / fastest_turn if fastest_turn else math.inf
    return track.sample(route, plan.mission.wind, max(step, route.duration / 200_000), straight_step)


def sprayed_strips(plan: Plan, route: Route, rows: track.Track) -> NDArray[np.float64]:
    """The four corners of the ground under each stretch of spraying."""
    points = np.column_stack((rows.x, rows.y))
    wet = rows.spraying[:-1] & np.diff(points, axis=0).any(axis=1)
    starts, ends = points[:-1][wet], points[1:][wet]
    across = (ends - starts)[:, ::-1] * (-1, 1)
    across *= (plan.mission.vehicle_by_id[route.vehicle].swath or 0.0) / 2 / np.hypot(*across.T)[:, None]
    return np.stack((starts - across, ends - across, ends + across, starts + across), axis=1)
