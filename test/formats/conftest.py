import os
import random
from dataclasses import replace

import pytest

from uav_mission_planner.formats.document import parse_yaml
from uav_mission_planner.formats.mission import mission_from_dict
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Unassigned, Visit
from uav_mission_planner.model.segment import AIR, Segment
from uav_mission_planner.model.spraying import Field, Patch
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

DAMAGED_COPIES = int(os.environ.get("DAMAGED_COPIES", "25"))  # of each binary file; more make a longer trial
FLEET = """
origin: {lat: 47.4, lon: 8.5}
vehicles: [{id: u1, airspeed: 15, swath: 5, start: {x: 0, y: 0}}]
"""


@pytest.fixture
def read(tmp_path):
    """Reads some YAML as a mission with one vehicle at 47.4 N 8.5 E. `files` are written beside it first."""

    def run(text, files=None, fleet=FLEET):
        for name, content in (files or {}).items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return mission_from_dict(parse_yaml(fleet + text), tmp_path)

    return run


@pytest.fixture
def damage():
    """Seeded copies of some bytes, each cut short or with a few of them changed. Runs of zeros are padding."""

    def run(content):
        rng, places = random.Random(0), [place for place in range(len(content)) if any(content[place : place + 4])]
        for _ in range(DAMAGED_COPIES):
            changed = bytearray(content)
            for place in rng.choices(places, k=rng.randint(1, 4)):
                changed[place] = rng.choice((0, 127, 255, rng.randrange(256)))
            yield bytes(changed) if rng.random() < 0.9 else content[: rng.choice(places)]

    return run


@pytest.fixture
def plan():
    """Due east at 15 m/s into a 5 m/s wind: 1000 m in 100 s, past a target and then along a field."""
    vehicle = Vehicle("u1", 15, Pose(0, 0, 50), 40, "open", endurance=130, reserve=20, swath=10, tank=8)
    mission = Mission(
        (vehicle,),
        (Target("near", 500, 0, window=(0, 55)), Target("far", 0, 400)),
        (Field("strip", (Patch(((500, -5), (1000, -5), (1000, 5), (500, 5))),)),),
        Wind(-5, 0),
        origin=Origin(47.4, 8.5, 400),
        airspace=Airspace((Zone("mast", center=(500, 200), radius=60),)),
    )
    segments = Segment(AIR, 50, 0, 0, 50, 0, 0, 15), Segment(AIR, 50, 500, 0, 50, 0, 0, 15, spraying=True)
    visits = Visit("near", Pose(500, 0, 50, 0), 50, 50, 50, 1), Visit("strip", Pose(500, 0, 50, 0), 50, 50, 100, 0.5, 5)
    return Plan(
        mission, (Route("u1", 0, 0, segments, visits),), (Unassigned("far", "beyond endurance"),), lower_bound=90
    )


@pytest.fixture
def renamed(plan):
    """The same plan, with another id for its vehicle."""

    def run(name):
        mission = replace(plan.mission, vehicles=(replace(plan.mission.vehicles[0], id=name),))
        return replace(plan, mission=mission, routes=(replace(plan.routes[0], vehicle=name),))

    return run
