import http.server
import io
import json
import os
import sqlite3
import subprocess
import sys
import threading
import zipfile
from contextlib import closing, suppress

import pytest

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.limits import MAX_FILE_SIZE, MAX_UNZIPPED_SIZE

FLEET = "vehicles: [{id: a, airspeed: 9, start: {lat: 47.4, lon: 8.5}}]\n"
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 20))
ENTITIES = (
    '<!DOCTYPE kml [<!ENTITY a0 "x">'
    + "".join(f'<!ENTITY a{n} "{f"&a{n - 1};" * 9}">' for n in range(1, 20))
    + "]><kml>&a19;</kml>"
)
CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.mission import load_mission
for path in sys.argv[1:]:
    try:
        print(load_mission(path) and "accepted")
    except InputError as error:
        print(error)
"""


def zipped(name, chunks):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(name, "w") as member,
    ):
        for chunk in chunks:
            member.write(chunk)
    return file.getvalue()


def test_each_limit_is_named_under_a_cap_on_memory_and_time(tmp_path, pytestconfig):
    bomb = zipped("doc.kml", [bytes(MAX_UNZIPPED_SIZE // 100)] * 101)
    cases = {
        "aliases.yaml": (ALIASES, "aliases expanded"),
        "cycle.yaml": ("a: &a [*a]", "no anchor before it"),
        "deep.yaml": ("[" * 200_000, "nesting"),
        "deep.json": ("[" * 200_000, "nesting"),
        "values.json": ("[" + "[]," * 3_000_000, "values are more than the limit"),
        "targets.json": (json.dumps({"targets": [{}] * 50_001}), "50001 targets"),
        "vertices.json": (json.dumps({"fields": [{"boundary": [[0, 0]] * 100_001}]}), "100001 vertices"),
        "digits.json": ("1" * 100_000, "digits"),
        "large.yaml": ("", "file size"),
        "pipe.yaml": (None, "not a regular file"),
        "entities.kml": (ENTITIES, "entities"),
        "entities_utf16.gml": (ENTITIES.encode("utf-16"), "entities"),
        "entities.xlsx": (zipped("xl/workbook.xml", [ENTITIES.encode()]), "entities"),
        "deep.kml": ("<kml>" + "<Folder>" * 5000 + "</Folder>" * 5000 + "</kml>", "nesting"),
        "bomb.kmz": (bomb, "unzipped size"),
        "bomb.xlsx": (bomb, "unzipped size"),
        "rows.csv": ("lat,lon\n" + "1,2\n" * 100_001, "rows are more than the limit"),
        "fleet.json": (
            json.dumps({"vehicles": [{"id": n, "airspeed": 9, "start": {"x": 0, "y": 0}} for n in range(501)]}),
            "501 vehicles",
        ),
    }
    missions = []
    for name, (content, _) in cases.items():
        path = tmp_path / name
        if content is None:
            os.mkfifo(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if path.suffix not in (".yaml", ".json"):
            path = tmp_path / f"{name}.yaml"
            path.write_text(f"{FLEET}targets: {name}")
        missions.append(path)
    os.truncate(tmp_path / "large.yaml", MAX_FILE_SIZE + 1)
    result = subprocess.run(
        [sys.executable, "-c", CAPPED, *missions],
        cwd=pytestconfig.rootpath,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    for (_, cause), line in zip(cases.values(), result.stdout.splitlines(), strict=True):
        assert cause in line.partition(": ")[2]


@pytest.fixture(scope="module")
def server():
    """A web server on loopback, and the requests that it gets."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return False

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/a", requests
        listener.shutdown()


VRT = """<OGRVRTDataSource><OGRVRTLayer name="a">
<SrcDataSource>/vsicurl/URL.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""
GML = """<c xmlns:gml="http://www.opengis.net/gml" xmlns:xlink="http://www.w3.org/1999/xlink"
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
xsi:schemaLocation="a URL?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=f">
<gml:featureMember><f><more xlink:href="URL#p"/><at><gml:Point srsName="SRS">
<gml:coordinates>8.5,47.4</gml:coordinates></gml:Point></at></f></gml:featureMember></c>"""
KML = """<kml><Document><NetworkLink><Link><href>URL.kml</href></Link></NetworkLink><Placemark>
<styleUrl>URL.kml#s</styleUrl><Point><coordinates>8.5,47.4</coordinates></Point></Placemark></Document></kml>"""
LINKED_CRS = {"type": "Point", "coordinates": [8.5, 47.4], "crs": {"type": "link", "properties": {"href": "URL"}}}
LINKING = {
    **{f"virtual.{suffix}": (VRT, False) for suffix in ("gml", "kml", "shp", "gpkg", "geojson", "vrt")},
    "inside.kml": (f"<kml>{VRT}</kml>", False),
    "links.gml": (GML.replace("SRS", "EPSG:4326"), True),
    "crs.gml": (GML.replace("SRS", "URL"), False),
    "links.kml": (KML, True),
    "crs.geojson": (json.dumps(LINKED_CRS), False),
    "grid.geojson": (json.dumps(LINKED_CRS | {"crs": {"properties": {"name": "+proj=longlat +nadgrids=URL"}}}), False),
}


@pytest.mark.parametrize("name", LINKING)
def test_a_file_cannot_make_the_reader_open_an_address(read, server, name):
    (url, requests), (content, is_readable) = server, LINKING[name]
    targets = ()
    with suppress(InputError):
        targets = read(f"targets: {name}", {name: content.replace("URL", url)}).targets
    assert (len(targets), requests) == (int(is_readable), [])


@pytest.mark.parametrize("prefix", ["", "/vsicurl/"])
def test_an_address_is_not_a_file_name(read, server, prefix):
    with pytest.raises(InputError, match="not a local file"):
        read(f"targets: {prefix}{server[0]}.gpkg")


def test_a_geopackage_cannot_run_a_query(read, tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute(
            "CREATE VIEW gpkg_contents AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) SELECT i FROM n"
        )
    with pytest.raises(InputError, match="is a view"):
        read("fields: a.gpkg")
