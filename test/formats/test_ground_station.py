import json

import pytest

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.features import Source
from uav_mission_planner.formats.sources import read_source

SQUARE = [[47.39, 8.49], [47.41, 8.49], [47.41, 8.51], [47.39, 8.51]]
WPL = """QGC WPL 110
0\t1\t0\t16\t0\t0\t0\t0\t47.4\t8.5\t400\t1
1\t0\t3\t22\t15\t0\t0\t0\t0\t0\t30\t1
2\t0\t3\t16\t5\t0\t0\t0\t47.401\t8.5\t60\t1
3\t0\t3\t178\t0\t12\t0\t0\t0\t0\t0\t1
4\t0\t0\t19\t20\t0\t0\t0\t47.402\t8.5\t470\t1
"""


def test_waypoints_become_targets_above_home(read, caplog):
    targets = read("targets: a.txt", {"a.txt": WPL.replace("\n", "\r\n")}).targets
    assert [(t.id, round(t.y), t.z, t.service_time) for t in targets] == [("wp2", 111, 60, 5), ("wp4", 222, 70, 20)]
    assert "line 5 (command 178)" in caplog.text


def test_a_short_row_is_named(read):
    with pytest.raises(InputError, match="line 7: a waypoint has 12 columns, not 2"):
        read("targets: a.waypoints", {"a.waypoints": WPL + "5\t0\n"})


def test_a_plan_gives_waypoints_surveys_and_fences(read):
    items = [
        {"type": "SimpleItem", "command": 16, "frame": 3, "params": [0, 0, 0, None, 47.401, 8.5, 50]},
        {"type": "ComplexItem", "complexItemType": "survey", "polygon": SQUARE[:3]},
    ]
    fence = {
        "polygons": [{"inclusion": True, "polygon": SQUARE}],
        "circles": [{"inclusion": False, "circle": {"center": [47.4, 8.5], "radius": 25}}],
    }
    plan = {"fileType": "Plan", "mission": {"items": items, "plannedHomePosition": [47.4, 8.5, 400]}, "geoFence": fence}
    mission = read("targets: a.plan\nfields: a.plan\nkeep_out: a.plan\nfence: a.plan", {"a.plan": json.dumps(plan)})
    assert mission.task_ids == ["wp1", "survey2"]
    assert [(zone.radius, len(zone.boundary)) for zone in mission.airspace.zones] == [(25, 0), (None, 4)]


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("dronekit_mpmission.waypoints", ["wp2", "wp3", "wp4", "wp5", "wp6"]),
        ("mavsdk_mission_planner_sample.waypoints", ["wp1", "wp2"]),
        ("qgroundcontrol_sample.plan", ["wp2", "wp4", "wp5"]),
        ("qgroundcontrol_sample_with_survey.plan", ["survey2"]),
    ],
)
def test_files_that_ground_stations_wrote(shared, name, ids):
    contents = read_source(Source(shared / "data/formats" / name), ())
    assert [feature.values["id"] for feature in contents.features] == ids
    assert contents.home is not None
