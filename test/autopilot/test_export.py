import json
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from pymavlink import mavwp

from uav_mission_planner.autopilot.export import export_missions
from uav_mission_planner.errors import InfeasibleError, InputError
from uav_mission_planner.flight.track import sample
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose, Wind

WAYPOINT, LOITER, LAND, TAKEOFF, SPEED, ACTUATOR, LAND_START, SPRAYER = 16, 19, 21, 22, 178, 187, 189, 216
ZIGZAG = [(200 + 150 * i, 250 * (i % 2)) for i in range(12)]


def documents(plan, autopilot="px4"):
    return [json.loads(text) for name, text in export_missions(plan, autopilot).files.items() if name.endswith(".plan")]


def commands(document):
    return [item["command"] for item in document["mission"]["items"]]


def places(plan, document, kinds=(TAKEOFF, WAYPOINT, LAND)):
    rows = [item["params"][4:] for item in document["mission"]["items"] if item["command"] in kinds]
    return np.array([(*plan.mission.origin.to_local(lat, lon), height) for lat, lon, height in rows])


def straying(plan, all_places):
    track = sample(plan.routes[0], plan.mission.wind, 0.2)
    lines = shapely.MultiLineString([line[:, :2] for line in all_places])
    return shapely.distance(lines, shapely.points(track.x, track.y)).max()


def square(x, y, half, **options):
    return Zone(
        "z", ((x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half)), **options
    )


@pytest.mark.parametrize("turn_model", ["air", "ground"])
def test_a_fixed_wing_takes_off_follows_the_route_and_lands_as_px4_requires(make_plan, plane, turn_model):
    plan = make_plan(plane, turn_model=turn_model)
    (document,) = documents(plan)
    assert commands(document)[0] == TAKEOFF
    assert commands(document)[-3:] == [LAND_START, WAYPOINT, LAND]
    line = places(plan, document)
    assert straying(plan, [line]) < 0.5
    assert line[-1] == pytest.approx((0, 0, 0), abs=0.01)
    approach = line[-1] - line[-2]
    assert 4 < math.degrees(math.atan2(-approach[2], math.hypot(*approach[:2]))) < 5
    assert approach[:2] / math.hypot(*approach[:2]) == pytest.approx(np.array([-3, 2]) / math.sqrt(13), abs=1e-3)
    assert (document["mission"]["vehicleType"], document["mission"]["plannedHomePosition"]) == (1, [47.4, 8.5, 400])


def test_a_straight_costs_two_items(make_plan, copter):
    (document,) = documents(make_plan(replace(copter, end="open"), [(5000, 0)], wind=Wind()))
    assert commands(document) == [TAKEOFF, SPEED, WAYPOINT, WAYPOINT, WAYPOINT, LAND]


def test_a_declared_runway_is_used_both_ways(make_plan, plane):
    plan = make_plan(replace(plane, runway=Pose(-50, 20, 5, math.pi / 2)))
    line = places(plan, documents(plan)[0])
    assert line[[0, -2, -1], 0] == pytest.approx(-50, abs=0.01)
    assert line[0, 1] > 20 > line[-2, 1]
    assert (line[-1, 2], line[:, 2].max()) == (0, 35)


def test_climbs_keep_to_the_climb_rate_and_a_route_from_the_ground_is_raised(make_plan, plane):
    vehicle = replace(plane, start=Pose(0, 0, 0, 0.0), altitude=60.0, climb_rate=1.5)
    plan = make_plan(vehicle, [(400, 100), (450, 150, {"z": 140.0})], wind=Wind())
    line = places(plan, documents(plan)[0])
    steps = np.diff(line[1:], axis=0)
    assert np.all(np.abs(steps[:, 2]) <= 0.102 * np.hypot(steps[:, 0], steps[:, 1]) + 0.002)
    assert (line[:-1, 2].min(), line[:, 2].max()) == (25, 140)


def test_service_times_become_holds(make_plan, plane, copter):
    served = [(400, 100, {"service_time": 90.0})]
    items = documents(make_plan(copter, served))[0]["mission"]["items"]
    assert [item["params"][0] for item in items if item["command"] == WAYPOINT and item["params"][0]] == [90]
    plan = make_plan(plane, served)
    (loiter,) = [item for item in documents(plan)[0]["mission"]["items"] if item["command"] == LOITER]
    seconds, _, radius, _, lat, lon, _ = loiter["params"]
    assert math.dist(plan.mission.origin.to_local(lat, lon), (400, 100)) == pytest.approx(abs(radius), abs=0.01)
    assert seconds + math.pi * abs(radius) / plane.airspeed == pytest.approx(90, abs=0.01)


def test_the_item_limit_first_coarsens_and_then_makes_parts_but_never_truncates(make_plan, plane):
    fine = len(commands(documents(make_plan(plane, ZIGZAG))[0]))
    for limit, whole in ((fine - 10, True), (45, False)):
        plan = make_plan(replace(plane, item_limit=limit), ZIGZAG)
        parts = documents(plan)
        assert (len(parts) == 1) == whole
        assert all(len(commands(part)) <= limit and commands(part)[-1] == LAND for part in parts)
        assert [TAKEOFF in commands(part) for part in parts] == [True] + [False] * (len(parts) - 1)
        assert straying(plan, [places(plan, part) for part in parts]) < 2
    with pytest.raises(InfeasibleError, match="item_limit of 10"):
        documents(make_plan(replace(plane, item_limit=10), ZIGZAG))


@pytest.mark.parametrize(("autopilot", "command", "off"), [("px4", ACTUATOR, -1), ("ardupilot", SPRAYER, 0)])
def test_the_sprayer_has_each_autopilots_command_ten_metres_past_the_lane_ends(
    make_plan, plane, autopilot, command, off
):
    plan = make_plan(replace(plane, swath=12.0), [], [(100, 100, 400, 100), (400, 200, 100, 200)])
    (document,) = documents(plan, autopilot)
    assert set(commands(document)) == {TAKEOFF, SPEED, WAYPOINT, command, LAND_START, LAND}
    switches = [pair for pair in pairwise(document["mission"]["items"]) if pair[1]["command"] == command]
    assert [(item["frame"], item["params"][0]) for _, item in switches] == [
        (2, state) for state in (off, 1, off, 1, off)
    ]
    eastings = [plan.mission.origin.to_local(*before["params"][4:6])[0] for before, _ in switches[1:]]
    assert eastings == pytest.approx([110, 410, 390, 90], abs=0.6)


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_pymavlink_reads_the_same_items_from_the_text_file_after_a_home_row(make_plan, plane, tmp_path, autopilot):
    plan = make_plan(plane)
    path = tmp_path / "mission.waypoints"
    path.write_text(export_missions(plan, autopilot).files[f"u1_sortie0_{autopilot}.waypoints"])
    loader = mavwp.MAVWPLoader()
    loader.load(str(path))
    home, *rows = loader.wpoints
    assert (home.frame, home.x, home.y, home.z) == (0, 47.4, 8.5, 400)
    items = documents(plan, autopilot)[0]["mission"]["items"]
    assert [[row.command, row.x, row.y, row.z] for row in rows] == [[i["command"], *i["params"][4:]] for i in items]


def test_fences_are_exported_unless_the_route_passes_over_them(make_plan, copter):
    zones = (square(200, 50, 20, ceiling=10.0), Zone("c", center=(300, 300), radius=30.0))
    plan = make_plan(copter, airspace=Airspace(zones, replace(square(0, 0, 2000), id="fence")))
    fence = documents(plan)[0]["geoFence"]
    (polygon,), (circle,) = fence["polygons"], fence["circles"]
    assert (polygon["inclusion"], circle["inclusion"], circle["circle"]["radius"]) == (True, False, 30)
    assert not shapely.LinearRing([vertex[::-1] for vertex in polygon["polygon"]]).is_ccw
    assert "no fence for 1 of the zones" in export_missions(plan, "px4").warnings[0]


def test_take_off_and_landing_go_round_zones_or_are_refused(make_plan, plane):
    ahead, final = square(200, -20, 30, margin=5.0), replace(square(150, -100, 30, margin=5.0), id="final")
    plan = make_plan(plane, [(0, 600), (-400, 300)], airspace=Airspace((ahead, final)))
    line = shapely.LineString([(0, 0), *places(plan, documents(plan)[0])[:, :2]])
    assert min(line.distance(shapely.Polygon(zone.boundary)) for zone in (ahead, final)) >= 5
    for course, verb in ((0.0, "take off"), (math.pi, "land")):
        vehicle = replace(plane, runway=Pose(0, 0, 0, course))
        with pytest.raises(InfeasibleError, match=f"cannot {verb}: enters the keep-out 'z'"):
            documents(make_plan(vehicle, [(0, 600)], airspace=Airspace((ahead,))))


def test_a_take_off_and_landing_that_the_endurance_does_not_allow_for_are_pointed_out(make_plan, plane):
    duration = make_plan(plane).routes[0].duration
    assert "takeoff_time" in export_missions(make_plan(replace(plane, endurance=duration + 10)), "px4").warnings[0]
    allowed = replace(plane, endurance=duration + 240, takeoff_time=120.0, landing_time=120.0)
    assert export_missions(make_plan(allowed), "px4").warnings == []


def test_needs_an_origin_and_keeps_ids_inside_the_folder(make_plan, copter):
    with pytest.raises(InputError, match="origin"):
        export_missions(make_plan(copter, origin=None), "px4")
    assert not any("/" in name for name in export_missions(make_plan(replace(copter, id="../u")), "px4").files)
