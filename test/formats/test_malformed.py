"""Whatever a reader is fed, it gives a result or an InputError."""

import copy
import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.document import parse_yaml
from uav_mission_planner.formats.mission import mission_from_dict, mission_to_dict
from uav_mission_planner.formats.plan import plan_from_dict, plan_to_dict

EVERY_KEY = Path(__file__).with_name("every_key.yaml").read_text()
WORDS = ["", " ", "inf", "nan", "-1", "0", "1e308", "1,5", "a.csv", "\0", "\ud800", "open", "47 N", "9" * 30, "24:00"]
ODD_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from([*WORDS, 10**400, 1e308, 1e-320]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["x", "file", "id", "type"]), inner, max_size=2)
    ),
    max_leaves=4,
)
RING = [[8.5, 47.4], [8.502, 47.4], [8.502, 47.401], [8.5, 47.4]]
GEOJSON = {
    "type": "FeatureCollection",
    "crs": {"properties": {"name": "EPSG:4326"}},
    "features": [
        {
            "type": "Feature",
            "id": 1,
            "properties": {"name": "f", "rate": 2, "type": "field"},
            "geometry": {"type": "MultiPolygon", "coordinates": [[RING]]},
        }
    ],
}
QGC = {
    "mission": {
        "plannedHomePosition": [47.4, 8.5, 400],
        "items": [
            {"type": "SimpleItem", "command": 16, "frame": 0, "params": [1, 0, 0, None, 47.4, 8.5, 450]},
            {"type": "ComplexItem", "complexItemType": "survey", "polygon": [point[::-1] for point in RING]},
        ],
    },
    "geoFence": {"circles": [{"inclusion": False, "circle": {"center": [47.4, 8.5], "radius": 9}}]},
}
FORECAST = {
    "utc_offset_seconds": 0,
    "hourly_units": {"time": "iso8601", "temperature_2m": "°C"},
    "hourly": {"time": ["2026-05-04T06:00", "2026-05-04T07:00"], "temperature_2m": [5, 6]},
}
KML = "<kml><Placemark><name>a</name><Point><coordinates>8.5,47.4</coordinates></Point></Placemark></kml>"
with_fixtures = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from slots(value[key])


def damaged(data, document):
    document = copy.deepcopy(document)
    places = list(slots(document))
    container, key = places[data.draw(st.integers(0, len(places) - 1))]
    if data.draw(st.integers(0, 9)):
        container[key] = data.draw(ODD_VALUES)
    else:
        del container[key]
    return document


def spliced(data, text):
    content, junk = text.encode(), st.binary(max_size=3) | st.text(",;:\"'\n\t[]{}<>&*-.0e", max_size=3).map(str.encode)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        content = content[:at] + data.draw(junk) + content[at + data.draw(st.integers(0, 3)) :]
    return content


@settings(max_examples=300)
@given(data=st.data())
def test_a_damaged_mission_is_refused_or_can_be_written_again(data):
    try:
        mission = mission_from_dict(damaged(data, parse_yaml(EVERY_KEY)))
    except InputError:
        return
    assert (
        mission_from_dict(json.loads(json.dumps(mission_to_dict(mission), allow_nan=False))).task_ids
        == mission.task_ids
    )


@given(data=st.data())
def test_damaged_yaml(data):
    with suppress(InputError):
        assert mission_from_dict(parse_yaml(spliced(data, EVERY_KEY).decode("latin-1"))).vehicles


@with_fixtures
@given(data=st.data())
def test_a_damaged_plan(plan, data):
    with suppress(InputError):
        assert plan_from_dict(damaged(data, plan_to_dict(plan))).makespan >= 0


@pytest.mark.parametrize(
    ("keys", "name", "sample"),
    [
        ("fields: a.geojson", "a.geojson", GEOJSON),
        ("targets: a.plan\nfields: a.plan\nkeep_out: a.plan", "a.plan", QGC),
        ("spraying: {weather: a.json, start: 6.5}", "a.json", FORECAST),
        (
            "spraying: {weather: a.csv, start: 6.5}",
            "a.csv",
            "date,time,temp (F)\n2026-05-04,06:00+02:00,50\n2026-05-04,7:00Z,60\n",
        ),
        ("targets: a.csv", "a.csv", "id,lat,lon,alt (ft),open\na,47.4,8 30 0 E,100,5\n"),
        (
            "targets: a.waypoints",
            "a.waypoints",
            "QGC WPL 110\n0 1 0 16 0 0 0 0 47.4 8.5 9 1\n1 0 0 16 0 0 0 0 47.4 8.5 50 1\n",
        ),
        ("targets: a.kml", "a.kml", KML),
    ],
    ids=["geojson", "qgc", "open-meteo", "forecast", "table", "wpl", "kml"],
)
@with_fixtures
@given(data=st.data())
def test_a_damaged_file(read, keys, name, sample, data):
    content = spliced(data, sample) if isinstance(sample, str) else json.dumps(damaged(data, sample))
    with suppress(InputError):
        assert read(keys, {name: content}).vehicles
