import json
from pathlib import Path

import pytest

from uav_mission_planner.cli.parser import STARTERS
from uav_mission_planner.formats.mission import load_mission, mission_to_dict
from uav_mission_planner.formats.plan import load_plan
from uav_mission_planner.methods.catalogue import METHODS

QUICK = "--iterations 200 --threads 1"
# 1000 m east and back takes 200 s in calm air.
MISSION = """
vehicles: [{id: u1, airspeed: 10, endurance: 260, reserve: 20, start: {x: 0, y: 0}}]
targets: [{id: near, x: 1000, y: 0}, {id: far, x: 9000, y: 0}]
"""


@pytest.fixture
def solved(uav_plan):
    Path("m.yaml").write_text(MISSION)
    return uav_plan(f"solve m.yaml {QUICK}")


@pytest.mark.parametrize("kind", STARTERS)
def test_each_starter_is_planned_checked_and_exported(uav_plan, kind):
    uav_plan(f"init {kind}")
    assert "valid" in uav_plan("check mission.yaml").out
    uav_plan(f"solve mission.yaml {QUICK}")
    assert "can be flown" in uav_plan("check out mission.yaml").out
    uav_plan("export out --export px4 --export ardupilot --export geojson --export kml --export report")
    suffixes = {path.suffix for path in Path("out").iterdir()}
    assert suffixes >= {".json", ".csv", ".png", ".plan", ".waypoints", ".geojson", ".kml", ".html"}
    assert len(load_plan("out").unassigned) == (kind == "profit")


def test_the_independent_checker_accepts_the_survey_example(uav_plan, judge, pytestconfig):
    example = pytestconfig.rootpath / "examples/survey.yaml"
    assert "32 of 32" in uav_plan(["solve", str(example), *QUICK.split()]).out
    judge(mission_to_dict(load_mission(example)), Path("out"))


def test_the_summary_gives_the_makespan_its_bound_and_what_is_left(solved):
    assert "3:20 (200.0 s)" in solved.out
    assert "Lower bound" in solved.out
    assert "far" in solved.out.partition("Unassigned")[2]


def test_the_same_seed_and_iterations_give_the_same_tracks(uav_plan):
    uav_plan("init")
    for folder in "ab":
        uav_plan(f"solve mission.yaml --iterations 200 --threads 2 --seed 5 --out {folder}")
    assert Path("a/tracks.csv").read_bytes() == Path("b/tracks.csv").read_bytes()


def test_an_export_of_a_saved_plan_equals_that_of_solve(uav_plan):
    uav_plan("init")
    uav_plan(f"solve mission.yaml {QUICK} --export px4")
    uav_plan("export out/plan.json --export px4 --out again")
    names = [path.name for path in Path("again").glob("*.waypoints")]
    assert len(names) == 2
    assert all(Path("again", name).read_text() == Path("out", name).read_text() for name in names)


def test_a_warm_start_with_no_search_keeps_the_order(uav_plan):
    uav_plan("init")
    uav_plan(f"solve mission.yaml {QUICK}")
    uav_plan("solve mission.yaml --iterations 0 --warm-start out --wind 6 270 --out warm")
    assert [route.tasks for route in load_plan("warm").routes] == [route.tasks for route in load_plan("out").routes]


def test_a_spreadsheet_and_flags_are_a_mission(uav_plan):
    Path("points.csv").write_text("Name;Lat;Lon\nA;-35,36;149,17\nB;-35,37;149,16\n")
    assert "--start -35,36 149,17" in uav_plan("check points.csv", 2).err
    flags = "--start -35.365 149.165 --airspeed 15 --bank-deg 30 --vehicles 2 --wind 5 90"
    mission = json.loads(uav_plan(f"check points.csv {flags} --json").out)
    assert [entry["id"] for entry in mission["vehicles"] + mission["targets"]] == ["u1", "u2", "A", "B"]
    assert (mission["origin"]["lat"], mission["wind"]["east"]) == (-35.365, -5)


def test_files_on_the_command_line_are_found_from_here_and_not_from_the_fleet_file(uav_plan):
    Path("fleet").mkdir()
    Path("fleet/m.yaml").write_text(MISSION)
    Path("more.csv").write_text("Tag,x,y\nextra,50,60\n")
    Path("masts.csv").write_text("x,y,radius\n500,500,20\n")
    mission = json.loads(
        uav_plan("check more.csv --fleet fleet/m.yaml --column id=Tag --keep-out masts.csv --json").out
    )
    assert [entry["id"] for entry in mission["targets"] + mission["keep_out"]] == ["near", "far", "extra", "masts"]


def test_a_saved_plan_is_checked_in_a_new_wind(uav_plan, solved):
    assert "3:40, 0:20 spare" in uav_plan("check out/plan.json --wind 3 90").out
    assert "26.7 s short of its endurance" in uav_plan("check out/plan.json m.yaml --wind 5 90", 3).err


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (MISSION + "keep_out: [{id: mast, center: [500, 0], radius: 9}]", "mast"),
        (MISSION.replace("x: 1000", "x: 1100"), "near"),
        (MISSION.replace("u1", "u2"), "u1"),
        (MISSION.replace("9000, y: 0}", "9000, y: 0}, {id: new, x: 5, y: 5}"), "new"),
    ],
)
def test_a_saved_plan_is_checked_against_a_changed_mission(uav_plan, solved, text, fault):
    Path("new.yaml").write_text(text)
    assert fault in uav_plan("check new.yaml out", 3).err


def test_an_edited_plan_is_not_exported(uav_plan, solved):
    path = Path("out/plan.json")
    path.write_text(path.read_text().replace('"endurance": 260', '"endurance": 100'))
    assert "not exported" in uav_plan("export out --export report", 3).err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve missing.yaml", 2, "missing.yaml: cannot be read"),
        ("solve m.yaml --time-limit nan", 2, "above 0"),
        ("solve m.yaml --time-limit 1 --iterations 5", 2, "not allowed"),
        ("solve m.yaml --airspeed 9", 2, "describes the fleet itself"),
        ("solve m.yaml --wind fast 0", 2, "--wind: speed"),
        ("solve m.yaml --export px4", 2, "origin"),
        ("solve m.yaml --out m.yaml/out", 2, "not a folder"),
        ("solve m.yaml --solver best", 2, "wind-ga"),
        ("solve m.yaml --solver wind-ga --option size=9", 2, "size"),
        (f"solve m.yaml {QUICK} --track-step 1e-9", 2, "limit"),
        ("solve m.yaml --wind 10 0", 3, "wind"),
        ("init --out m.yaml", 2, "there already"),
    ],
)
def test_a_refusal_has_its_status_and_cause_and_writes_nothing(uav_plan, line, status, message):
    Path("m.yaml").write_text(MISSION)
    assert message in uav_plan(line, status).err
    assert {path.name: path.read_text() for path in Path().rglob("*") if path.is_file()} == {"m.yaml": MISSION}


def test_solvers_lists_every_method_with_its_parameters(uav_plan):
    listing = uav_plan("solvers").out
    for method in METHODS.values():
        block = listing.partition(f"\n{method.name} (")[2].partition("\n\n")[0]
        assert block
        assert all(parameter.name in block for parameter in method.parameters)
