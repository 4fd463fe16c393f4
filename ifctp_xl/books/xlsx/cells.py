"""Reading worksheets' values.

python-calamine is quick, but it fills the whole rectangle out to the farthest cell, and it shows
error cells and formulas without a value as empty, where either could pass for "no lane". So it
is handed a trimmed copy of each sheet, and a scan of the XML supplies what it leaves out.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from python_calamine import CalamineWorkbook

from ifctp_xl.books.area import Area
from ifctp_xl.books.calamine import read_rows
from ifctp_xl.books.formats.merged import noting_merges
from ifctp_xl.books.grid import Cell, ErrorCell, Grid, Uncalculated
from ifctp_xl.books.read_size_caps import check_size, scattered
from ifctp_xl.books.xlsx.formulas import formulas_in
from ifctp_xl.books.xlsx.package import children
from ifctp_xl.books.xlsx.strip_xml import PACKED_WIDTH, PLACE, packed, place_of, trimmed
from ifctp_xl.books.xlsx.workbook import Workbook

_ERROR = re.compile(rb' t="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]+)')
_FORMULA = rb"<f\b[^>]*?(?:/>|>([^<]*)</f>)"
_NO_VALUE = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_ZERO = re.compile(_FORMULA + rb"<v>0</v></c>")
_HIDDEN = re.compile(rb' hidden="(?:1|true)"')
_MERGE = rb'<mergeCell ref="([A-Z0-9:]+)"'
_ROW = re.compile(rb'<row r="([0-9]+)"[^>]*$')


@dataclass(frozen=True)
class _Scan:
    grid: Grid
    """All but its rows."""
    odd: list[tuple[int, int, Cell]]
    merged: list[Area]
    places: list[tuple[int, int]] | None
    """Where each value belongs, if they were packed together."""


def read_grids(workbook: Workbook, sheets: Sequence[str]) -> list[Grid]:
    """Several sheets at once, since they share one table of strings."""
    package = workbook.package
    settings = children(package.view(workbook.part), "calcPr")
    stale = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in settings)
    buffer = io.BytesIO()
    scans = {}
    with zipfile.ZipFile(buffer, "w") as archive:
        for part in package.parts():
            if part.endswith((".rels", workbook.part, "styles.xml", "haredStrings.xml")):
                check_size("The workbook", buffer.tell() + package.size(part))
                archive.writestr(part, package.read(part))
        for sheet in sheets:
            xml = trimmed(package, workbook.sheet_part(sheet), sheet)
            count = xml.count(b"<f>") + xml.count(b"<f ")
            odd, hidden = list(_odd_cells(xml, count, stale)), _hidden_rows(xml)
            formulas = partial(formulas_in, xml if count else b"")
            may_add_up = count > 0 and any(map(xml.lower().__contains__, (b"sum", b"subtotal")))
            grid = Grid(sheet, (), hidden, read_formulas=formulas, may_add_up=may_add_up)
            merged = _merged(xml, sheet)
            xml, places = packed(xml, sheet)
            check_size("The workbook", buffer.tell() + len(xml))
            archive.writestr(workbook.sheet_part(sheet), xml)
            scans[sheet] = _Scan(grid, odd, merged, places)
            del xml
    buffer.seek(0)
    reader = CalamineWorkbook.from_filelike(buffer)
    buffer.close()
    grids = {sheet: _grid(sheet, read_rows(reader, sheet), scan) for sheet, scan in scans.items()}
    return [
        replace(grid, rows=scattered(sheet, _copied_names(scans[sheet], grids, sheet), grid.rows))
        for sheet, grid in grids.items()
    ]


def _copied_names(
    scan: _Scan, grids: Mapping[str, Grid], sheet: str
) -> Iterator[tuple[int, int, Cell]]:
    """A formula that only points at a name needs no calculating. The grid template has many."""
    for row, column, cell in scan.odd:
        if isinstance(cell, Uncalculated):
            area = Area.parse(cell.formula) or Area.on(sheet, cell.formula[1:])
            grid = grids.get(area.sheet) if area and area == area.cell() else None
            if area and grid and isinstance(name := grid.at(area.row, area.column), str):
                yield row, column, name


def _grid(sheet: str, rows: Sequence[Sequence[Cell]], scan: _Scan) -> Grid:
    if scan.places is not None:
        side_by_side = Grid(sheet, rows)
        values = (side_by_side.at(*divmod(k, PACKED_WIDTH)) for k in range(len(scan.places)))
        cells = zip(scan.places, values, strict=True)
        rows = scattered(sheet, ((*place, cell) for place, cell in cells if cell is not None))
    return noting_merges(replace(scan.grid, rows=scattered(sheet, scan.odd, rows)), scan.merged)


def _odd_cells(xml: bytes, formulas: int, stale: bool) -> Iterator[tuple[int, int, Cell]]:
    for error in _ERROR.finditer(xml):
        yield *_place(xml, error.start()), ErrorCell(error[1].decode(errors="replace"))
    if not formulas:
        return
    # Programs that cannot calculate store 0 for every formula, and ask Excel to recalculate.
    unworked = stale and len(_ZERO.findall(xml)) == formulas
    for formula in (_ZERO if unworked else _NO_VALUE).finditer(xml):
        opening = xml[xml.rfind(b"<c r=", 0, formula.start()) : formula.start()]
        if b't="str"' not in opening or b"<v" not in formula[0]:  # Else it gave empty text.
            text = html.unescape((formula[1] or b"...").decode(errors="replace"))
            yield *_place(xml, formula.start()), Uncalculated(f"={text}")


def _place(xml: bytes, position: int) -> tuple[int, int]:
    """The row and column of the cell that a position in the XML is in."""
    match = PLACE.match(xml, xml.rfind(b"<c r=", 0, position))
    if match is None:
        raise LookupError("a value outside any cell")
    return place_of(match)


def _merged(xml: bytes, sheet: str) -> list[Area]:
    addresses = re.findall(_MERGE, xml[xml.rfind(b"</sheetData>") :])
    areas = (Area.on(sheet, address.decode()) for address in addresses)
    return [area for area in areas if area]


def _hidden_rows(xml: bytes) -> frozenset[int]:
    marks = (mark.start() for mark in _HIDDEN.finditer(xml))
    rows = (_ROW.match(xml, xml.rfind(b"<", 0, mark), mark) for mark in marks)
    return frozenset(int(row[1]) - 1 for row in rows if row)
