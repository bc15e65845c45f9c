"""A mission's fields as jobs, whole or cut by the equal bands into which HAA and VAA divide the area."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from uav_mission_planner.coverage.jobs import field_jobs
from uav_mission_planner.methods.luo2017.day import NOBODY
from uav_mission_planner.model.job import Job
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Unassigned
from uav_mission_planner.model.spraying import HECTARE, Field, Patch
from uav_mission_planner.model.stop import Budget

EAST, NORTH = range(2)  # the axis along which the bands follow one another


class Piece(NamedTuple):
    field: Field
    owner: int  # its band's vehicle, counted from 1


def cut(mission: Mission, axis: int) -> list[Piece]:
    """In the order of the fields, then of the bands. Each piece keeps the id of its field.

    A field that may not be split, or that reaches less than a swath into another band, goes whole to one band.
    """
    sprayers = [number for number, vehicle in enumerate(mission.vehicles, 1) if vehicle.swath] or [1]
    swath = max(vehicle.swath or 0.0 for vehicle in mission.vehicles)
    bounds = shapely.total_bounds([parcel.shape for parcel in mission.fields])
    lines, pieces = np.linspace(bounds[axis], bounds[axis + 2], len(sprayers) + 1)[1:-1], []
    for parcel in mission.fields:
        box = np.array(parcel.shape.bounds)
        low, high = box[axis], box[axis + 2]
        crossing = lines[(lines > low + swath) & (lines < high - swath) & mission.spraying.split_fields]
        for near, far in pairwise([low, *crossing, high]):
            box[axis], box[axis + 2] = near, far
            piece = _within(parcel, shapely.box(*box)) if len(crossing) else parcel
            if piece:
                pieces.append(Piece(piece, sprayers[int(np.searchsorted(lines, (near + far) / 2))]))
    return pieces


def _within(parcel: Field, box: shapely.Polygon) -> Field | None:
    parts = [part for part in shapely.get_parts(parcel.shape.intersection(box)) if part.area > 1e-3]
    value = parcel.value and parcel.value * sum(part.area for part in parts) / HECTARE / parcel.hectares
    patches = tuple(Patch(tuple(part.exterior.coords)) for part in parts)
    return replace(parcel, patches=patches, value=value) if parts else None


def jobs_of(mission: Mission, axis: int | None, budget: Budget) -> tuple[list[Job], list[int], list[Unassigned]]:
    """A job for each field or piece, with its owner, and the fields that cannot be sprayed."""
    uncut = axis is None or not mission.fields
    pieces = [Piece(parcel, NOBODY) for parcel in mission.fields] if uncut else cut(mission, axis or EAST)
    numbered = tuple(replace(piece.field, id=str(index)) for index, piece in enumerate(pieces))
    whole = replace(mission, fields=numbered, spraying=replace(mission.spraying, split_fields=False))
    found, refused = field_jobs(whole, budget)
    reasons = {pieces[int(one.id)].field.id: one.reason for one in refused}
    jobs: list[Job] = []
    owners = []
    for job in found:
        parcel, owner = pieces[int(job.task)]
        if parcel.id not in reasons:
            part = jobs[-1].part + 1 if jobs and jobs[-1].task == parcel.id else 0
            jobs.append(replace(job, task=parcel.id, part=part))
            owners.append(owner)
    return jobs, owners, [Unassigned(*entry) for entry in reasons.items()]
