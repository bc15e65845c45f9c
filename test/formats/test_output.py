import csv
import io
import json
import resource
import signal
from dataclasses import replace

import numpy as np
import pyogrio
import pytest
import shapely
from PIL import Image, ImageColor

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats import scene
from uav_mission_planner.formats.files import OutputError, file_stem
from uav_mission_planner.formats.maps import routes_geojson, routes_kml
from uav_mission_planner.formats.other_wind import faults_in
from uav_mission_planner.formats.output import save_exports, save_plan
from uav_mission_planner.formats.picture import picture_png
from uav_mission_planner.formats.plan import load_plan, plan_from_dict, plan_to_dict
from uav_mission_planner.formats.tracks import tracks_csv
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.mission import Mission


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_saved_plan_opens_whole_and_has_the_fixed_keys(plan, tmp_path):
    save_plan(plan, tmp_path)
    assert load_plan(tmp_path) == plan
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert {"version": 1, "makespan": 100, "total_time": 100, "profit": 1.5, "solve_time": 0}.items() <= saved.items()
    route = {"vehicle": "u1", "sortie": 0, "start_time": 0, "duration": 100, "tasks": ["near", "strip"]}
    assert route.items() <= saved["routes"][0].items()
    assert saved["unassigned"] == [{"id": "far", "reason": "beyond endurance"}]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vehicle": "u9"}, "'u9', which is not in the mission"),
        ({"duration": 90}, "segments last 100"),
        ({"segments": []}, "no segments"),
    ],
)
def test_an_edited_plan_is_refused(plan, change, message):
    saved = plan_to_dict(plan)
    saved["routes"][0].update(change)
    with pytest.raises(InputError, match=message):
        plan_from_dict(saved)


def test_tracks_have_a_row_where_the_sprayer_switches(plan):
    rows = list(csv.DictReader(io.StringIO("".join(tracks_csv(plan, 1.2)))))
    assert list(rows[0]) == ["vehicle", "sortie", "t", "x", "y", "z", "spraying"]
    assert np.diff([float(row["t"]) for row in rows]).max() <= 1.2
    assert next(row["x"] for row in rows if row["spraying"] == "1") == "500.0000"


@pytest.mark.parametrize(("name", "cell"), [("=1+1", "'=1+1"), ("@A1", "'@A1"), ('a,"b" 5%d', 'a,"b" 5%d')])
def test_an_id_stays_text_in_a_spreadsheet(renamed, name, cell):
    assert next(csv.DictReader(io.StringIO("".join(tracks_csv(renamed(name))))))["vehicle"] == cell


def test_ids_make_distinct_and_harmless_file_names():
    stems = [file_stem(name) for name in ("u1", "U1", "../u1", "/u1", "u 1", "u_1", "..", "nul", "-rf", "機" * 200)]
    assert stems[0] == "u1"
    assert len({stem.lower() for stem in stems}) == len(stems)
    assert all(stem[0].isalnum() and not set(stem) & set("/\\. ") and len(stem) < 70 for stem in stems)


def test_running_out_of_space_leaves_the_earlier_output_whole(plan, renamed, tmp_path):
    save_plan(plan, tmp_path, exports={"u1.plan": "old"})
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000_000, limits[1]))
    try:
        with pytest.raises(OutputError, match=r"cannot write .*u2\.plan"):
            save_plan(renamed("u2"), tmp_path, exports={"u2.plan": bytes(11_000_000)})
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert contents(tmp_path) == before


def test_a_new_plan_removes_the_old_plans_exports_and_nothing_else(plan, tmp_path):
    save_plan(plan, tmp_path, exports={"u1.plan": "old"})
    save_exports({"routes.kml": "old"}, tmp_path)
    (tmp_path / "mine.plan").write_text("mine")
    save_plan(plan, tmp_path)
    assert contents(tmp_path).keys() == {"plan.json", "tracks.csv", "plan.png", "mine.plan"}


def test_the_picture_shows_the_route_the_field_and_the_zone(plan):
    shown = {colour for _, colour in Image.open(io.BytesIO(picture_png(plan))).crop((0, 0, 850, 760)).getcolors(2**20)}
    for colour in (scene.colours(plan.mission)["u1"], scene.AREA_COLOURS["field"], scene.AREA_COLOURS["keep_out"]):
        assert np.abs(np.array(list(shown)) - ImageColor.getrgb(colour)).max(axis=1).min() < 25


def test_a_plan_with_nothing_to_do_is_saved(plan, tmp_path):
    idle = replace(plan, mission=Mission(plan.mission.vehicles), routes=(), unassigned=())
    save_plan(idle, tmp_path)
    assert load_plan(tmp_path) == idle


@pytest.mark.parametrize(("name", "write"), [("a.geojson", routes_geojson), ("a.kml", routes_kml)])
def test_gdal_reads_the_exported_routes(renamed, tmp_path, name, write):
    (tmp_path / name).write_text(write(renamed("<a> & b")))
    about, _, (geometry,), columns = pyogrio.raw.read(tmp_path / name)
    assert columns[list(about["fields"]).index("vehicle")][0] == "<a> & b"
    assert shapely.from_wkb(geometry).coords[-1] == pytest.approx((8.513248, 47.399999, 450), abs=1e-6)


def test_a_route_is_cut_at_the_antimeridian(plan):
    moved = replace(plan, mission=replace(plan.mission, origin=Origin(-17, 179.995)))
    west, east = json.loads(routes_geojson(moved))["features"][0]["geometry"]["coordinates"]
    assert (west[-1][0], east[0][0], west[-1][1:]) == (180, -180, east[0][1:])


@pytest.mark.parametrize(
    ("headwind", "faults"),
    [
        (5.5, []),
        (7, ["is 15.0 s short of its endurance and reserve", "reaches near 7.5 s after its window closes"]),
        (15, ["meets a wind of 15.0 m/s, at or above its airspeed"]),
    ],
)
def test_the_same_track_in_another_wind(plan, headwind, faults):
    assert faults_in(plan, Wind(-headwind, 0)) == [f"u1 sortie 0 {fault}" for fault in faults]
