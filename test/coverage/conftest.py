"""Missions, and a measure of their spraying that is taken from the sampled track alone."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
import shapely

from uav_mission_planner.flight.track import sample
from uav_mission_planner.formats.mission import mission_to_dict
from uav_mission_planner.formats.output import save_plan
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan
from uav_mission_planner.model.spraying import Field, Patch
from uav_mission_planner.model.stop import Stop
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.planner import plan


@dataclass
class Sprayed:
    plan: Plan
    lanes: list
    strips: list

    @property
    def wet(self):
        return shapely.union_all([strip.buffer(1e-6, join_style="mitre") for strip in self.strips])

    @property
    def covered(self):
        field = shapely.union_all([parcel.shape for parcel in self.plan.mission.fields])
        return self.wet.intersection(field).area / field.area

    @property
    def twice(self):
        """Square metres."""
        return sum(strip.area for strip in self.strips) - self.wet.area

    @property
    def directions(self):
        """Of the lanes, in whole degrees from 0 to 179."""
        steps = (np.diff(lane.coords, axis=0)[0] for lane in self.lanes)
        return {round(math.degrees(math.atan2(north, east))) % 180 for east, north in steps}

    @property
    def tracks(self):
        tracks = (sample(route, self.plan.mission.wind, 0.05, math.inf) for route in self.plan.routes)
        return shapely.MultiLineString([np.column_stack((track.x, track.y)) for track in tracks])


class Farm:
    """Short ways to write and fly a spraying mission."""

    L = ((0, 0), (400, 0), (400, 60), (60, 60), (60, 400), (0, 400))
    U = ((0, 0), (200, 0), (200, 150), (140, 150), (140, 50), (60, 50), (60, 150), (0, 150))

    @staticmethod
    def box(west, south, east, north):
        return ((west, south), (east, south), (east, north), (west, north))

    @staticmethod
    def field(boundary, *holes, name="f1", **keys):
        return Field(name, (Patch(boundary, holes),), **keys)

    @staticmethod
    def copter(name="u1", **keys):
        return Vehicle(name, **{"airspeed": 6, "start": Pose(-20, -20), "swath": 10, **keys})

    @staticmethod
    def wing(name="u1", **keys):
        return Vehicle(name, **{"airspeed": 15, "start": Pose(-150, -150), "turn_radius": 40, "swath": 12, **keys})

    @staticmethod
    def mission(vehicles, fields, **keys):
        vehicles, fields = (some if isinstance(some, list) else [some] for some in (vehicles, fields))
        return Mission(vehicles, fields=fields, **keys)

    def spray(self, vehicles, fields, **keys):
        return self.fly(self.mission(vehicles, fields, **keys))

    @staticmethod
    def fly(mission, iterations=200):
        result, lanes, strips = plan(mission, Stop(iterations=iterations), threads=1), [], []
        for route in result.routes:
            track, swath = sample(route, mission.wind, 0.5, math.inf), mission.vehicle_by_id[route.vehicle].swath
            for first, last in np.flatnonzero(np.diff(track.spraying, prepend=False)).reshape(-1, 2):
                lanes.append(shapely.LineString(np.column_stack((track.x, track.y))[first : last + 1]))
                strips.append(lanes[-1].buffer(swath / 2, cap_style="flat"))
        return Sprayed(result, lanes, strips)

    def refusal(self, vehicles, fields, **keys):
        result = self.spray(vehicles, fields, **keys).plan
        assert not result.routes
        assert [task.id for task in result.unassigned] == ["f1"]
        return result.unassigned[0].reason


@pytest.fixture
def farm():
    return Farm()


@pytest.fixture
def judged(judge, tmp_path):
    """Asserts that the independent checker accepts a plan."""

    def run(result):
        save_plan(result, tmp_path / "out")
        judge(mission_to_dict(result.mission), tmp_path / "out")

    return run
