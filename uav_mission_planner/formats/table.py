"""CSV and XLSX as people save them, as rows of named cells."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.archive import open_archive
from uav_mission_planner.formats.limits import MAX_FEATURES, MAX_VALUES
from uav_mission_planner.formats.numerals import decimal_mark_of
from uav_mission_planner.formats.place import PlacedError, listed, shown, suggestion
from uav_mission_planner.formats.text import read_text
from uav_mission_planner.model.checks import check_count

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
MAX_TITLE_ROWS = 50
MAX_COLUMNS = 1000

_DELIMITERS = ",;\t|"
_UNCOMPUTED_FORMULA = re.compile(rb'<c r="[A-Z]+(\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')

Row = tuple[int, list[Any]]


class Table(NamedTuple):
    header: list[str]
    rows: list[tuple[str, list[Any]]]  # where each stands, and a cell for each column; an empty one is None


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], wanted: str, layer: str | None, encoding: str | None
) -> Table:
    """The table under the first row that `is_header` accepts. `wanted` says in words what that row must have."""
    is_sheet = path.suffix.lower().startswith(".xls")
    candidates = _sheets(path, layer) if is_sheet else _splittings(read_text(path, encoding))
    found = {}
    first_row: list[str] = []
    for name, rows in candidates.items():
        for _, (_, cells) in zip(range(MAX_TITLE_ROWS), rows, strict=False):
            header = ["" if cell is None else str(cell) for cell in cells]
            first_row = first_row or header
            if is_header(header):
                found[name] = header, rows
                break
    if not found:
        raise InputError(f"no header row names {wanted}; the first row is {listed(first_row) or 'empty'}")
    if is_sheet and len(found) > 1:
        raise InputError(f"the sheets {listed(found)} could each be meant: name one as layer")
    name = max(found, key=lambda name: len(found[name][0]))
    header, rows = found[name]
    return Table(header, list(_body(header, rows, "row" if is_sheet else "line")))


def decimal_mark(table: Table, columns: Iterable[int]) -> str | None:
    """The one mark that the numbers in those columns prove."""
    cells = (row[column] for column in columns for _, row in table.rows)
    marks = {decimal_mark_of(cell) for cell in cells if isinstance(cell, str)} - {None}
    return marks.pop() if len(marks) == 1 else None


def _body(header: list[str], rows: Iterator[Row], unit: str) -> Iterator[tuple[str, list[Any]]]:
    for count, (number, cells) in enumerate(rows, 1):
        check_count("rows", count, MAX_FEATURES)
        check_count("cells", count * len(header), MAX_VALUES)
        if len(cells) > len(header):
            hint = "; is a decimal comma or a comma in a name not quoted?" if unit == "line" else ""
            raise PlacedError(f"{len(cells)} cells stand under {len(header)} headings{hint}", f"{unit} {number}")
        is_comment = len(cells) == 1 and str(cells[0]).startswith("#")
        if not is_comment and [cell or "" for cell in cells] != header:
            yield f"{unit} {number}", cells + [None] * (len(header) - len(cells))


def _filled(rows: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    """The rows that hold something, trimmed, and without their empty cells at the end."""
    for number, row in rows:
        cells = [cell.strip(" \t\n\u00a0\u200b\ufeff") or None if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            yield number, cells[: MAX_COLUMNS + 1]


def _splittings(text: str) -> Mapping[str, Iterator[Row]]:
    return {delimiter: _filled(_split(text, delimiter)) for delimiter in _DELIMITERS if delimiter in text[:100_000]}


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(
        (line[0] for line in re.finditer(r".+\n?|\n", text)), delimiter=delimiter, skipinitialspace=True
    )
    try:
        first = 1
        for row in reader:
            if reader.line_num > first and any(_swallows_rows(cell, delimiter) for cell in row):
                raise PlacedError("a quote is left open, and swallows the rows after it", f"line {first}")
            yield first, [_without_formula_guard(cell) for cell in row]
            first = reader.line_num + 1
    except csv.Error as error:
        raise PlacedError(f"this is not CSV: {error}", f"line {reader.line_num}") from None


def _swallows_rows(cell: str, delimiter: str) -> bool:
    later_lines = (line.split(delimiter) for line in cell.split("\n")[1:])
    return any(sum(bool(re.fullmatch(r"\s*-?[\d.,]+\s*", part)) for part in line) > 1 for line in later_lines)


def _without_formula_guard(cell: str) -> str:
    """Spreadsheets keep the zeros of 007 by writing ="007"."""
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell


def _sheets(path: Path, layer: str | None) -> Mapping[str, Iterator[Row]]:
    import openpyxl  # slow to import

    archive = open_archive(path)
    for content in archive.members.values():
        if formula := _UNCOMPUTED_FORMULA.search(content):
            cause = "a formula has no saved value: open the workbook in a spreadsheet program and save it"
            raise PlacedError(cause, f"row {formula[1].decode()}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(archive.data), read_only=True, data_only=True)
            sheets = {
                sheet.title: list(_filled(_cells(sheet))) for sheet in book.worksheets if layer in (None, sheet.title)
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of its parsers through
        raise InputError(f"this is not a readable XLSX workbook ({shown(str(error))})") from None
    if layer is not None and not sheets:
        raise InputError(f"there is no sheet {layer!r}; {suggestion(layer, book.sheetnames)}")
    return {name: iter(rows) for name, rows in sheets.items()}


def _cells(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state them wrongly, which would cut rows off
    total = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        total += len(row) + 1
        check_count("cells", total, MAX_VALUES)
        yield number, [_as_shown(cell) for cell in row]


def _as_shown(cell: Any) -> Any:
    """7 under the format 000 is the id 007."""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value
