"""OpenDocument spreadsheets, read here since calamine hides errors, names and hidden rows."""

import datetime
import io
from collections.abc import Iterator, Sequence

from lxml import etree

from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS, Area
from ifctp_xl.books.formats.contents import Contents, PasswordError
from ifctp_xl.books.formats.formula_text import legal_name
from ifctp_xl.books.formats.merged import noting_merges
from ifctp_xl.books.formats.open_formula import excel_formula, excel_name
from ifctp_xl.books.grid import Cell, CellFormula, ErrorCell, Formulas, Grid, Uncalculated
from ifctp_xl.books.read_size_caps import check_extent, check_size
from ifctp_xl.books.xlsx.package import Element, Package

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_HAS_FORMULA, _HAS_MERGE = (
    etree.XPath(f"boolean(*/@table:{name})", namespaces={"table": _TABLE[1:-1]})
    for name in ("formula", "number-rows-spanned")
)


def read_ods(content: bytes) -> Contents:
    package = Package.unpack(content)
    if b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise PasswordError
    check_size("The workbook", package.size("content.xml"))
    contents = Contents([])
    sheet = _Rows()
    tags = [f"{_TABLE}{name}" for name in ("table", "table-row", "named-range", "named-expression")]
    source = io.BytesIO(package.read("content.xml"))
    for _, element in etree.iterparse(source, tag=tags, resolve_entities=False):
        if element.tag == f"{_TABLE}table-row":
            table = next(element.iterancestors(f"{_TABLE}table"))
            sheet.add(element, table.get(f"{_TABLE}name", ""))
        elif element.tag == f"{_TABLE}table":
            name = element.get(f"{_TABLE}name", "")
            grid = Grid(name, sheet.rows, frozenset(sheet.hidden), read_formulas=sheet.formulas)
            contents.grids.append(noting_merges(grid, sheet.merged))
            sheet = _Rows()
        else:
            _define(element, contents)
        element.clear()
    return contents


def _define(name: Element, contents: Contents) -> None:
    """A name that lies within a sheet is that sheet's own."""
    owners = [table.get(f"{_TABLE}name", "") for table in name.iterancestors(f"{_TABLE}table")]
    names = contents.local_names.setdefault(owners[0], {}) if owners else contents.names
    cells = name.get(f"{_TABLE}cell-range-address")
    formula = f"[{cells}]" if cells else name.get(f"{_TABLE}expression", "")
    base = name.get(f"{_TABLE}base-cell-address", "")
    names[legal_name(name.get(f"{_TABLE}name", ""))] = excel_name(formula, base)


class _Rows:
    """A sheet's rows so far. Repeated empty rows and cells are only counted."""

    def __init__(self) -> None:
        self.rows: list[Sequence[Cell]] = []
        self.hidden: set[int] = set()
        self.merged: list[Area] = []
        self._formulas: list[tuple[Area, str, bool]] = []
        self._next = self._filled = self._cells = 0

    def add(self, row: Element, sheet: str) -> None:
        first = self._next
        self._next += int(row.get(f"{_TABLE}number-rows-repeated", "1"))
        if _HAS_FORMULA(row):
            self._formulas += _formulas(row, Area(sheet, first, 0, self._next - first))
        if cells := _line(row):
            repeats = min(self._next, MAX_ROWS) - first
            self._filled, self._cells = self._filled + repeats, self._cells + repeats * len(cells)
            check_extent(sheet, self._filled, self._cells)
            self.rows += [()] * (min(first, MAX_ROWS) - len(self.rows))
            self.rows += [cells] * repeats
            if _HAS_MERGE(row):
                self.merged += _merged(row, sheet, first)
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.hidden.update(range(first, first + repeats))

    def formulas(self) -> Formulas:
        found: dict[tuple[int, int], CellFormula] = {}
        for area, stored, array in self._formulas:
            text = excel_formula(stored)
            cells = CellFormula.over(area, text)
            found |= cells if array else dict.fromkeys(cells, CellFormula(text))
            check_extent(area.sheet, cells=len(found))
        return found


def _line(row: Element) -> list[Cell]:
    cells: list[Cell] = []
    for column, repeats, element in _placed(row):
        if (cell := _cell(element)) is not None and column < MAX_COLUMNS:
            cells += [None] * (column - len(cells)) + [cell] * min(repeats, MAX_COLUMNS - column)
    return cells


def _placed(row: Element) -> Iterator[tuple[int, int, Element]]:
    """Each cell, with its column and the number of times that it stands."""
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", "1"))
        yield column, repeats, element
        column += repeats


def _span(cell: Element, kind: str = "") -> list[int]:
    return [int(cell.get(f"{_TABLE}number-{kind}{n}-spanned", "0")) for n in ("rows", "columns")]


def _merged(row: Element, sheet: str, number: int) -> Iterator[Area]:
    for column, _, element in _placed(row):
        if max(size := _span(element)) > 1:
            yield Area(sheet, number, column, *(max(n, 1) for n in size))


def _formulas(row: Element, rows: Area) -> Iterator[tuple[Area, str, bool]]:
    """Each formula's cells, its text, and whether it is an array formula."""
    for column, repeats, element in _placed(row):
        if stored := element.get(f"{_TABLE}formula"):
            array = all(size := _span(element, "matrix-"))
            size = size if array else [rows.rows, max(repeats, 1)]
            yield Area(rows.sheet, rows.row, column, *size), stored, array


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    if element.get(_CALC_TYPE) == "error":
        return ErrorCell(_shown(element))
    if kind in ("float", "percentage", "currency"):
        return float(element.get(f"{_OFFICE}value", ""))
    if kind == "date":
        moment = datetime.datetime.fromisoformat(element.get(f"{_OFFICE}date-value", ""))
        return moment.replace(tzinfo=None)
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value") == "true"
    formula = element.get(f"{_TABLE}formula")
    if formula and kind is None and not len(element):
        return Uncalculated(excel_formula(formula))
    return _shown(element) or element.get(f"{_OFFICE}string-value") or None


def _shown(cell: Element) -> str:
    for space in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        space.text = " "
    return "\n".join("".join(map(str, line.itertext())) for line in cell.iterfind(f"{_TEXT}p"))
