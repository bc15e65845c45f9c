import json
import zipfile
from contextlib import suppress

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.features import Source
from uav_mission_planner.formats.sources import read_source

RING = [[8.5, 47.4], [8.502, 47.4], [8.502, 47.401], [8.5, 47.401], [8.5, 47.4]]
HOLE = [[8.5005, 47.4002], [8.501, 47.4002], [8.501, 47.4005], [8.5005, 47.4002]]
PARCEL = {"type": "Polygon", "coordinates": [RING, HOLE]}
POINT = {"type": "Point", "coordinates": [8.51, 47.41]}


def geojson(*features, **members):
    items = [{"type": "Feature", "geometry": geometry, "properties": properties} for geometry, properties in features]
    return json.dumps({"type": "FeatureCollection", "features": items, **members})


def write_gis(path, crs="EPSG:2056", declared=True, driver=None):
    to_grid = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    parcel = shapely.transform(shapely.Polygon(RING, [HOLE]), lambda xy: np.column_stack(to_grid.transform(*xy.T)))
    columns = [np.array(["007"], dtype=object), np.array([12.5])]
    pyogrio.raw.write(
        path, shapely.to_wkb([parcel]), columns, ["Name", "rate"], driver=driver, geometry_type="Polygon", crs=crs
    )
    if not declared:
        path.with_suffix(".prj").unlink()


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.write(member, f"data/{member.name}")


@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.zip", "a.gpkg", "a.gml", "a.kml", "a.kmz"])
@pytest.mark.parametrize("crs", ["EPSG:2056", "EPSG:4326"])
def test_every_format_gives_the_same_field(read, tmp_path, name, crs):
    plain = tmp_path / name.replace("zip", "shp").replace("kmz", "kml")
    write_gis(plain, crs, driver="LIBKML" if plain.suffix == ".kml" else None)
    if plain.name != name:
        zipped(tmp_path / name, list(tmp_path.iterdir()))
    (found,) = read(f"fields: {name}").fields
    (wanted,) = read("fields: clean.json", {"clean.json": geojson((PARCEL, {}))}).fields
    assert (found.id, found.rate, wanted.id) == ("007", 12.5, "clean")
    assert wanted.hectares == pytest.approx(1.615, abs=0.001)
    assert found.shape.hausdorff_distance(wanted.shape) < 0.01


@pytest.mark.parametrize("name", ["a.shp", "a.shx", "a.dbf", "a.prj", "a.zip", "a.gpkg", "a.gml", "a.kmz"])
def test_damaged_bytes_are_refused_or_read(read, tmp_path, damage, name):
    source = tmp_path / name.replace("shx", "shp").replace("dbf", "shp").replace("prj", "shp")
    plain = tmp_path / source.name.replace("zip", "shp").replace("kmz", "kml")
    write_gis(plain, driver="LIBKML" if plain.suffix == ".kml" else None)
    if plain != source:
        zipped(source, list(tmp_path.iterdir()))
    for content in damage((tmp_path / name).read_bytes()):
        with suppress(InputError):
            assert read(f"fields: {source.name}", {name: content}).vehicles


def test_a_coordinate_system_may_be_named_in_a_code_page(read, tmp_path):
    write_gis(tmp_path / "a.shp")
    renamed = (tmp_path / "a.prj").read_bytes().replace(b'PROJCS["', 'PROJCS["Réseau '.encode("cp1252"))
    assert read("fields: a.shp", {"a.prj": renamed}).fields[0].hectares == pytest.approx(1.615, abs=0.001)


def test_an_archive_whose_index_has_lost_a_name_is_refused(read, tmp_path):
    write_gis(tmp_path / "a.gpkg")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.gpkg", "a.gpkg")
        archive.writestr(zipfile.ZipInfo("x"), b"")
        archive.filelist[-1].filename = "\0"
    with pytest.raises(InputError, match="not a readable ZIP archive"):
        read("fields: a.zip")


def test_ring_direction_repeats_and_heights_change_nothing(read):
    untidy = {"type": "MultiPolygon", "coordinates": [[[[*v, 400] for v in reversed(RING) for _ in "ab"], HOLE[:-1]]]}
    files = {"a.json": geojson((PARCEL, {})), "b.json": geojson((untidy, {})).encode("utf-16")}
    clean, other = read("fields: [a.json, b.json]", files).fields
    assert clean.shape == other.shape


def test_a_projected_file_with_no_coordinate_system(read, tmp_path):
    write_gis(tmp_path / "a.shp", declared=False)
    with pytest.raises(InputError, match=r"projected.*crs"):
        read("fields: a.shp")
    assert read("fields: {file: a.shp, crs: 'EPSG:2056'}").fields[0].hectares == pytest.approx(1.615, abs=0.001)


def test_one_file_holds_targets_fields_and_zones(read, caplog):
    features = (POINT, {"name": "t", "radius": 9}), (PARCEL, {"name": "f"}), (PARCEL, {"type": "No-fly", "ceiling": 80})
    mission = read("targets: a.json\nfields: a.json\nkeep_out: a.json", {"a.json": geojson(*features)})
    assert mission.task_ids == ["t", "f"]
    assert [(zone.id, zone.ceiling) for zone in mission.airspace.keep_out] == [("a-3", 80)]
    assert "holes in a keep-out" in caplog.text
    assert "left out" not in caplog.text


def test_what_is_left_out_is_announced(read, caplog):
    line = {"type": "LineString", "coordinates": RING[:2]}
    read("fields: a.json", {"a.json": geojson((PARCEL, {}), (POINT, {}), (line, {}))})
    assert "left out 'feature 2', 'feature 3'" in caplog.text


def test_kml_folders_say_what_is_a_zone(read):
    ring = " ".join(f"{lon},{lat},0" for lon, lat in RING)
    outline = f"<LinearRing><coordinates>{ring}</coordinates></LinearRing>"
    shape = f"<Polygon><outerBoundaryIs>{outline}</outerBoundaryIs></Polygon>"
    folders = "".join(
        f"<Folder><name>{folder}</name><Placemark id='p{len(name)}'><name>{name}</name>{shape}</Placemark></Folder>"
        for folder, name in (("May", "Süd"), ("Keep out", "yard"))
    )
    kml = '<?xml version="1.0" encoding="ISO-8859-1"?><kml xmlns="http://earth.google.com/kml/2.1">'
    kml += f"<Document>{folders}</Document></kml>"
    mission = read("fields: a.kml\nkeep_out: a.kml", {"a.kml": kml.encode("latin-1")})
    assert (mission.task_ids, [zone.id for zone in mission.airspace.keep_out]) == (["Süd"], ["yard"])


def test_points_with_a_radius_are_circular_zones(read):
    (zone,) = read(
        "keep_out: {file: a.csv, radius: 30, margin: 5}", {"a.csv": "id,x,y\nmast,100,200\n"}
    ).airspace.keep_out
    assert (zone.id, zone.center, zone.radius, zone.margin) == ("mast", (100, 200), 30, 5)


@pytest.mark.parametrize(
    ("key", "content", "message"),
    [
        ("fields", geojson(({"type": "Polygon", "coordinates": [[v[::-1] for v in RING]]}, {})), "probably swapped"),
        ("fields", geojson((PARCEL, {}), (None, {})), "feature 2: it has no geometry"),
        ("fields", geojson(({"type": "Polygon", "coordinates": []}, {"id": "f"})), "field 'f'.*empty"),
        ("fields", geojson((PARCEL, {}), crs={"properties": {"name": "EPSG:2056"}}), "look like degrees"),
        ("fields", geojson((PARCEL, {}), crs={"properties": {"name": "EPSG:1"}}), "not known"),
        ("fields", geojson((POINT, {})), "no areas"),
        ("keep_out", geojson((POINT, {})), "needs a radius"),
        ("fence", geojson((PARCEL, {})), "cannot have holes"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(read, key, content, message):
    with pytest.raises(InputError, match=message):
        read(f"{key}: a.geojson", {"a.geojson": content})


@pytest.mark.parametrize(
    ("name", "count", "hectares"),
    [
        ("br_lem_shapefile_epsg4326.zip", 100, 8996.6),
        ("fields2cover_test.json", 1, 3.596),
        ("fields2cover_test1.xml", 1, 17.258),
        ("nl_brp_epsg28992.gpkg", 100, 63.24),
        ("nz_irrigated_shapefile_epsg2193.zip", 100, 904.6),
    ],
)
def test_files_as_their_publishers_ship_them(read, shared, name, count, hectares):
    path = shared / "data/fields/original" / name
    corner = next(f.polygons[0][0][0] for f in read_source(Source(path), ()).features if f.polygons)
    fields = read(f"fields: {path}", fleet=f"vehicles: [{{id: a, airspeed: 9, start: {corner}}}]\n").fields
    assert (len(fields), sum(field.hectares for field in fields)) == (count, pytest.approx(hectares, rel=1e-3))
