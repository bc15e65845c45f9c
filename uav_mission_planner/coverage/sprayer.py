"""How aircraft that fly alike fly lanes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from uav_mission_planner.coverage.annealing import leg_times
from uav_mission_planner.coverage.lanes import Floats, courses_of, flipped, lengths_of
from uav_mission_planner.coverage.room import Room
from uav_mission_planner.flight.craft import Craft
from uav_mission_planner.flight.pricing import Pricer
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.job import Way
from uav_mission_planner.model.segment import GROUND, STEADY, Segment
from uav_mission_planner.model.spraying import HECTARE


class Legs(NamedTuple):
    """How one kind of aircraft gets from pose to pose."""

    craft: Craft
    pricer: Pricer
    segments: Callable[[Pose, Pose], Sequence[Segment] | None]


class Passes(NamedTuple):
    """Lanes as flown: a straight from each entry pose to each exit pose, sprayed only in its middle."""

    entries: Floats
    exits: Floats
    speeds: Floats
    lead_in: Floats  # seconds, like the next two
    spraying: Floats
    lead_out: Floats

    @property
    def durations(self) -> Floats:
        return self.lead_in + self.spraying + self.lead_out


@dataclass(frozen=True, eq=False)
class Sprayer:
    """One kind of aircraft over one field."""

    legs: Legs
    room: Room
    swath: float
    z: float
    run_in: float
    rate: float  # litres a hectare

    @property
    def craft(self) -> Craft:
        return self.legs.craft

    @property
    def litres_per_metre(self) -> float:
        return self.rate * self.swath / HECTARE

    @property
    def turn_length(self) -> float:
        """Of a turn into the nearest lane that needs no loop."""
        return float(self.turn_lengths(np.zeros(1))[0])

    @property
    def skip(self) -> int:
        """How many lanes away that one is."""
        return max(1, math.ceil(2 * self.craft.radius / self.swath))

    def turn_lengths(self, stagger: Floats) -> Floats:
        """An estimate, where one lane ends that much further on than the next begins."""
        radius = self.craft.radius
        return np.asarray((math.pi - 2) * radius + np.hypot(max(2 * radius, self.swath), stagger))

    def speeds(self, courses: Floats) -> Floats:
        east, north, cos, sin = self.craft.wind_east, self.craft.wind_north, np.cos(courses), np.sin(courses)
        return np.asarray(east * cos + north * sin + np.sqrt(self.craft.airspeed**2 - (north * cos - east * sin) ** 2))

    def paces(self, directions: Floats) -> Floats:
        """Seconds a metre, flying to and fro."""
        return (1 / self.speeds(directions) + 1 / self.speeds(directions + math.pi)) / 2

    def leg_times(self, starts: Floats, goals: Floats) -> Floats:
        """From row to row; a single pose goes with every row of the other."""
        starts, goals = (np.array(poses, dtype=np.float64, order="C") for poses in np.broadcast_arrays(starts, goals))
        return leg_times(self.legs.pricer.function.address, self.legs.pricer.data.ctypes.data, starts, goals)

    def passes(self, lanes: Floats) -> Passes:
        courses = courses_of(lanes)
        along, speeds = np.column_stack((np.cos(courses), np.sin(courses))), self.speeds(courses)
        before, after = self.room.lead_out(flipped(lanes), self.run_in), self.room.lead_out(lanes)
        level = np.full(len(lanes), self.z)
        entries = np.column_stack((lanes[:, :2] - along * before[:, None], level, courses))
        exits = np.column_stack((lanes[:, 2:] + along * after[:, None], level, courses))
        return Passes(entries, exits, speeds, before / speeds, lengths_of(lanes) / speeds, after / speeds)

    def way(self, lanes: Floats) -> Way | None:
        """The lanes in their order and direction, or None if some change between them cannot be flown."""
        passes = self.passes(lanes)
        duration = float(passes.durations.sum() + self.leg_times(passes.exits[:-1], passes.entries[1:]).sum())
        if not math.isfinite(duration):
            return None
        entry, leaving = Pose(*passes.entries[0].tolist()), Pose(*passes.exits[-1].tolist())
        load = float(lengths_of(lanes).sum()) * self.litres_per_metre
        return Way(entry, leaving, duration, partial(self._segments, passes), load)

    def ways(self, orders: Sequence[Floats]) -> tuple[Way, ...]:
        """Each order, then each backwards. Where only one of a pair can be flown, it stands for both."""
        pairs = [(self.way(lanes), self.way(flipped(lanes)[::-1])) for lanes in orders]
        return tuple(way for side in (0, 1) for pair in pairs if (way := pair[side] or pair[1 - side]))

    def _segments(self, passes: Passes) -> list[Segment]:
        segments: list[Segment] = []
        previous = None
        for entry, leaving, speed, *stretches in zip(*(column.tolist() for column in passes), strict=True):
            if previous is not None:
                segments += self.legs.segments(previous, Pose(*entry)) or ()
            x, y, z, course = entry
            frame, held = (GROUND, self.craft.airspeed) if self.craft.radius else (STEADY, speed)
            for duration, spraying in zip(stretches, (False, True, False), strict=True):
                if duration > 0:
                    segments.append(Segment(frame, duration, x, y, z, course, 0.0, held, 0.0, spraying))
                    x, y = x + speed * duration * math.cos(course), y + speed * duration * math.sin(course)
            previous = Pose(*leaving)
        return segments
