import dataclasses
import json
import math
from pathlib import Path

import jsonschema
import pytest
import yaml

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.kinds import changed_values
from uav_mission_planner.formats.mission import load_mission, mission_from_dict, mission_schema, mission_to_dict
from uav_mission_planner.model.geometry import Pose

ROOT = Path(__file__).parents[2]
EVERY_KEY = Path(__file__).with_name("every_key.yaml")
SHIPPED = [*ROOT.glob("examples/*.yaml"), *ROOT.glob("uav_mission_planner/cli/starters/*.yaml"), EVERY_KEY]


def objects_in(value):
    if dataclasses.is_dataclass(value):
        yield value
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    for item in value if isinstance(value, list | tuple) else ():
        yield from objects_in(item)


def test_every_attribute_of_the_model_has_a_key():
    objects = list(objects_in(load_mission(EVERY_KEY)))
    attributes = {(type(item).__name__, field.name) for item in objects for field in dataclasses.fields(item)}
    assert {(type(item).__name__, name) for item in objects for name in changed_values(item)} == attributes


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_mission_fits_the_schema_and_survives_being_written(path):
    mission = load_mission(path)
    written = json.loads(json.dumps(mission_to_dict(mission), allow_nan=False))
    assert mission_from_dict(written) == mission
    validator = jsonschema.Draft7Validator(mission_schema())
    validator.validate(written)
    validator.validate(json.loads(json.dumps(yaml.safe_load(path.read_text(encoding="utf-8")), default=str)))


def test_the_schema_is_valid_published_and_refuses_a_misspelt_key():
    jsonschema.Draft7Validator.check_schema(mission_schema())
    assert json.loads((ROOT / "docs/mission.schema.json").read_text()) == mission_schema()
    vehicle = {"id": "u1", "airspeed": 9, "start": {"x": 0, "y": 0}, "turn_raduis": 4}
    assert not jsonschema.Draft7Validator(mission_schema()).is_valid({"vehicles": [vehicle]})


def test_compass_degrees_and_forecast_wind_become_radians_and_velocity(read):
    fleet = "vehicles: [{id: a, airspeed: 9, start: {x: 0, y: 0, course_deg: 0}}]\n"
    mission = read("wind: {speed: 10, from_deg: 270}", fleet=fleet)
    assert mission.vehicles[0].start.course == pytest.approx(math.pi / 2)
    assert (mission.wind.east, mission.wind.north) == pytest.approx((10, 0))


def test_a_bank_limit_gives_the_radius(read):
    mission = read("", fleet="vehicles: [{id: a, airspeed: 50, bank_deg: 45, start: {x: 0, y: 0}}]")
    assert mission.vehicles[0].turn_radius == pytest.approx(255, abs=0.1)


@pytest.mark.parametrize(
    ("vehicle", "target", "start_z", "cruise"),
    [("", "", 50, 50), ("altitude: 80,", "", 80, 80), ("", "z: 30,", 0, 50), ("altitude: 80,", "z: 30,", 80, 80)],
)
def test_default_heights(read, vehicle, target, start_z, cruise):
    fleet = f"vehicles: [{{{vehicle} id: a, airspeed: 9, start: {{x: 0, y: 0}}, end: {{x: 1, y: 1}}}}]\n"
    (flown,) = read(f"targets: [{{{target} id: t, x: 5, y: 5}}]", fleet=fleet).vehicles
    assert (flown.start.z, flown.end, flown.cruise_altitude) == (start_z, Pose(1, 1, start_z), cruise)


def test_a_number_left_blank_is_announced(read, caplog):
    assert read("separation:").airspace.separation is None
    assert "separation has no value" in caplog.text


def test_ids_stay_as_written(read):
    ids = ["007", "no", "1e3", "1.10", "2024-01-01", "0x1F", "12:30", "Zürich"]
    mission = read("targets:\n" + "".join(f"  - id: {name}\n    x: 1e2\n    y: 2,5\n" for name in ids))
    assert mission.task_ids == ids
    assert (mission.targets[0].x, mission.targets[0].y) == (100, 2.5)


@pytest.mark.parametrize(
    ("start", "target", "offset"),
    [
        ("lat: 0, lon: 179.999", "lat: 0, lon: -179.999", (222.64, 0)),
        ("lat: 0, lon: 179.999", "lat: 0, lon: 180.001", (222.64, 0)),
        ("lat: 89.999, lon: 0", "lat: 89.999, lon: 180", (0, 223.39)),
    ],
)
def test_the_first_start_is_the_origin_even_at_the_antimeridian_and_the_pole(read, start, target, offset):
    fleet = f"vehicles: [{{id: a, airspeed: 9, start: {{{start}}}}}]\n"
    (found,) = read(f"targets: [{{id: t, {target}}}]", fleet=fleet).targets
    assert (found.x, found.y) == pytest.approx(offset, abs=0.01)


def test_weights_come_from_comparison_matrices_with_fractions(read):
    matrices = "criteria: [[1, 3], [1/3, 1]], performance: [[1, 1], [1, 1]], threats: [[1, 1, 1], [1, 1, 1], [1, 1, 1]]"
    weights = read(f"weights: {{ahp: {{{matrices}}}}}").airspace.weights
    assert (weights.fuel, weights.tower) == pytest.approx((0.125, 0.25))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("targets:\n- {id: t, x: 1, y: 2}\n- {id: s, x: 1, y: 2, raduis: 3}", r"line 6: targets\[1\]: .*mean 'radius'"),
        ("keepout: []", "did you mean 'keep_out'"),
        ("objective: makespam", "did you mean 'makespan'"),
        ("version: 2", "reads version 1"),
        ("targets: [{id: t, x: 1}]", "needs x and y, or lat and lon; this has x"),
        ("targets: [{x: 1, y: 1}]", "id must be given"),
        ("targets: [{id: t, x: .nan, y: 1}]", r"targets\[0\].x: expected a number"),
        ("targets: [{id: t, x: 1,5, y: 1}]", "write decimals with a point"),
        ("targets: [{id: t, x: 1, y: 1, radius: -1}]", "line 4.*target 't': radius must be at least 0"),
        ("targets: [{id: t, x: 1, y: 1, x: 2}]", "'x' is given twice"),
        ("targets: [{id: t, lat: 8.5, lon: 47.4}]", "probably swapped"),
        ("targets: [{id: t, lat: 120, lon: 30}]", "probably swapped"),
        ("targets: [{id: t, lat: -47.4, lon: 8.5}]", "extent limit"),
        ("wind: {speed: 5}", "speed and from_deg"),
        ("separation: 1,500", "two ways"),
        ("fields: [{id: f, boundary: [[8.5, 47.4], [8.51, 47.4], [8.51, 47.41]]}]", "look like degrees"),
        ("fields: [{id: f, boundary: [[0, 0], [9, 9], [9, 0], [0, 9]]}]", "field 'f'.*crosses"),
        ("fields: [{id: f, boundary: []}]", "field 'f'.*empty"),
        ("threats: [{id: a, x: 0, y: 0}]", "kind must be given"),
        ("targets:\n\t- a", "line 5.*not tabs"),
        ("---\nvehicles: []", "2 documents"),
    ],
)
def test_a_fault_is_named_with_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("start", "target"), [("x: 0, y: 0", "lat: 1, lon: 1"), ("lat: 1, lon: 1", "x: 0, y: 0")])
def test_metres_and_degrees_mix_only_with_an_origin(read, start, target):
    with pytest.raises(InputError, match="needs an origin"):
        read(f"targets: [{{id: t, {target}}}]", fleet=f"vehicles: [{{id: a, airspeed: 9, start: {{{start}}}}}]\n")


def test_a_field_with_no_sprayer_is_named(tmp_path):
    path = tmp_path / "farm.yaml"
    path.write_text(
        "vehicles: [{id: a, airspeed: 9, start: {x: 0, y: 0}}]\nfields: [{id: f, boundary: [[0, 0], [9, 0], [9, 9]]}]"
    )
    with pytest.raises(InputError, match=r"farm\.yaml: field 'f': no vehicle has a swath"):
        load_mission(path)


@pytest.mark.parametrize(
    "part", [{"targets": "a.csv"}, {"fence": {"file": "a.kml"}}, {"spraying": {"weather": "a.csv"}}]
)
def test_a_document_with_no_folder_cannot_name_a_file(part):
    with pytest.raises(InputError, match="self-contained"):
        mission_from_dict({"vehicles": [{"id": "a", "airspeed": 9, "start": {"x": 0, "y": 0}}]} | part)
