import io
import zipfile
from contextlib import suppress

import openpyxl
import pyproj
import pytest

from uav_mission_planner.errors import InputError

CLEAN = "id,lat,lon,service_time\n007,47.405,8.5025,1.5\nno,47.41,8.51,\nMühle,47.4,8.495,90\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the survey"])
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"]:
            cell.number_format = "000"
    book.save(file)
    return file.getvalue()


SHEET = [
    ["Survey"],
    [],
    ["Name", "Latitude", "Longitude", "Dwell"],
    [7, 47.405, 8.5025, 1.5],
    [],
    ["no", 47.41, "8,51"],
    ["Mühle", 47.4, 8.495, 90],
]
SAVED = {
    "mark.csv": CLEAN.encode("utf-8-sig"),
    "utf16.txt": CLEAN.replace(",", "\t").encode("utf-16"),
    "unmarked_utf16.csv": CLEAN.encode("utf-16-be"),
    "windows.csv": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old_mac.CSV": CLEAN.replace("\n", "\r"),
    "german.csv": "sep=;\n" + GERMAN,
    "title.csv": "Survey, May\n\n" + CLEAN.replace("\nno", "\n,,,\n\nno") + "\n# end\n",
    "padded.csv": CLEAN.replace(",", " , ").replace("\n", ",,\n"),
    "guarded.csv": CLEAN.replace("007", '="007"'),
    "pasted.csv": CLEAN.replace("ü", "u\u0308\u200d").replace("no,", '"no\n",'),
    "stray_byte.csv": "Übersicht für Mühle".encode() + b"\xff\n" + CLEAN.encode(),
    "synonyms.csv": CLEAN.replace("id,lat,lon,service_time", "NAME,Latitude (°),LNG,Dwell time [s]"),
    "minutes.csv": CLEAN.replace("service_time", "hold_min").replace("1.5\n", "0.025\n").replace("90", "1.5"),
    "sexagesimal.csv": CLEAN.replace("47.405,8.5025", '"47°24\'18""N",E 8 30 9'),
    "book.xlsx": workbook(SHEET),
}


def facts(mission):
    return [(t.id, round(t.x, 4), round(t.y, 4), t.service_time) for t in mission.targets]


def test_a_clean_table(read):
    assert facts(read("targets: a.csv", {"a.csv": CLEAN}))[0] == (
        "007",
        pytest.approx(188.7, abs=0.1),
        pytest.approx(555.9, abs=0.1),
        1.5,
    )


@pytest.mark.parametrize("name", SAVED)
def test_a_table_as_people_save_it_reads_as_the_clean_one(read, name):
    assert facts(read(f"targets: {name}", {name: SAVED[name]})) == facts(read("targets: a.csv", {"a.csv": CLEAN}))


def test_a_code_page_is_announced_or_named(read, caplog):
    name = "Мост"
    table = {"a.csv": f"id,x,y\n{name},1,2\n".encode("cp1251")}
    assert read("targets: {file: a.csv, encoding: cp1251}", table).task_ids == [name]
    assert not caplog.text
    read("targets: a.csv")
    assert "read as Windows-1252" in caplog.text


def test_the_rest_of_a_file_settles_a_thousands_mark(read):
    mission = read("targets: a.csv", {"a.csv": "x;y\n1.500;2,5\n"})
    assert (mission.targets[0].x, mission.targets[0].y) == (1500, 2.5)


def test_keys_beside_the_file_fill_its_gaps(read):
    table = {"a.csv": "Tag,x,y,Alt (ft),radius,close\nA,1,2,100,,60\nB,30,40,,9,\nC,0,0,,,\n"}
    first, second, listed = read(
        "targets: [{file: a.csv, radius: 5, columns: {id: Tag}, only: [A, B]}, {id: c, x: 0, y: 0}]", table
    ).targets
    assert (first.id, first.z, first.radius, first.window) == ("A", 30.48, 5, (0, 60))
    assert (second.z, second.radius, listed.id) == (None, 9, "c")


def test_a_national_grid(read):
    east, north = pyproj.Transformer.from_crs(4326, 32632).transform(47.4, 8.5)
    table = {"a.csv": f"Easting,Northing\n{east},{north}\n"}
    (target,) = read("targets: {file: a.csv, crs: 'EPSG:32632'}", table).targets
    assert (target.x, target.y) == pytest.approx((0, 0), abs=0.01)


def test_unused_columns_are_announced(read, caplog):
    read("targets: a.csv", {"a.csv": "x,y,owner\n1,2,me\n"})
    assert "not used: 'owner'" in caplog.text


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,lat,lon\na,8.5,47.4\n", "a.csv: line 2: .*probably swapped"),
        ("id,lat,lon\n\na,47.4,\n", "line 3: lon: the cell is empty"),
        ("id,lat,lon\na,47,4,8,5\n", "line 2: 5 cells stand under 3 headings"),
        ("id,x,y\na,462271,5249737\n", "projected.*crs"),
        ("id,X,Y\na,8.5,47.4\nb,8.51,47.41\n", "look like degrees"),
        ("id,X,Y\na,8.5012,47.4034\n", "look like degrees"),
        ("id,x,y,servce_time\na,1,2,3\n", "did you mean 'service_time'"),
        ("id,latitde,lon\na,1,2\n", "no header row names lat and lon.*latitde"),
        ("id,x,y,alt,height\na,1,2,3,4\n", "'alt', 'height' could each be z"),
        ("id,x,y,alt (furlong)\na,1,2,3\n", "the unit must be"),
        ("id;x;y\na;1,500;2\n", "two ways"),
        ("id,x,y\na,1,2\na,3,4\n", "line 3: the id 'a' is also that of line 2"),
        ('x,y,id\n1,2,"a\n3,4,b\n', "line 2: .*quote"),
        ("id,x,y\n", "holds no points"),
        ("", "no header row"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(read, table, message):
    with pytest.raises(InputError, match=message):
        read("targets: a.csv", {"a.csv": table})


def test_two_likely_sheets_need_a_choice(read):
    with pytest.raises(InputError, match="name one as layer"):
        read("targets: a.xlsx", {"a.xlsx": workbook(SHEET, SHEET[:4])})
    assert read("targets: {file: a.xlsx, layer: Sheet2}").task_ids == ["007"]


def test_a_formula_with_no_saved_value_is_not_an_empty_cell(read):
    with pytest.raises(InputError, match=r"row 2.*formula"):
        read("targets: a.xlsx", {"a.xlsx": workbook([["id", "x", "y", "radius"], ["a", 1, 2, "=B2*3"]])})


def test_another_format_is_named_with_those_that_are_read(read):
    with pytest.raises(InputError, match=r"\.gpx is not a format.*GeoPackage"):
        read("targets: a.gpx", {"a.gpx": "<gpx/>"})


def test_a_damaged_workbook_is_refused_or_read(read, damage):
    whole = workbook(SHEET)
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    copies = list(damage(whole))
    for name in (name for name in members if name.startswith("xl/") and "theme" not in name):
        for content in damage(members[name]):
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
                for member, data in (members | {name: content}).items():
                    archive.writestr(member, data)
            copies.append(packed.getvalue())
    for content in copies:
        with suppress(InputError):
            assert read("targets: a.xlsx", {"a.xlsx": content}).vehicles
