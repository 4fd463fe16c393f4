"""A new xlsx file that holds the values, formulas and names of files that cannot be edited.

XlsxWriter makes the workbook. The cells are written here, which is five times as quick.
"""

from __future__ import annotations

import datetime
import html
import io
import math
import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import xlsxwriter

from ifctp_xl.books.area import Area, column_letters
from ifctp_xl.books.formats.contents import Contents
from ifctp_xl.books.grid import STANDARD_ERRORS, Cell, ErrorCell, Grid, Uncalculated
from ifctp_xl.books.read_size_caps import scattered
from ifctp_xl.books.xlsx.package import Package
from ifctp_xl.books.xlsx.workbook import Workbook

if TYPE_CHECKING:
    from ifctp_xl.books.xlsx.sound_formulas import Scope

_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_TEXT = 32_767
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_DATE_STYLE = 1
_TEXT = ' t="inlineStr"><is><t xml:space="preserve">'
_LEGAL_NAME = re.compile(r"(?!_xl)[^\W\d][\w.]{0,254}")


def values_copy(contents: Contents) -> tuple[Workbook, list[Area]]:
    """Also the cells that hold only the value of a formula which Excel might have refused."""
    grids = contents.grids
    buffer = io.BytesIO()
    outline = xlsxwriter.Workbook(buffer, {"in_memory": True})
    outline.set_properties({"created": datetime.datetime(2000, 1, 1)})
    date = outline.add_format({"num_format": "yyyy-mm-dd"})
    outline.calc_on_load = False  # That flag would cast doubt on the stored values.
    for grid in grids:
        worksheet = outline.add_worksheet(grid.sheet)
        worksheet.write_blank(0, 0, None, date)
        for column, width in enumerate(_widths(grid)):
            worksheet.set_column(column, column, width)
    outline.close()
    workbook = Workbook(Package.unpack(buffer.getvalue()))
    names, scope = _names(contents), None
    if names or any(grid.formulas for grid in grids):
        from ifctp_xl.books.xlsx.sound_formulas import Scope  # CSV files need no parser.

        scope = Scope([grid.sheet for grid in grids], names)
    frozen: list[Area] = []
    for grid in grids:
        formulas = _formulas(grid, scope) if scope else {}
        frozen += [Area(grid.sheet, *cell) for cell in sorted(grid.formulas.keys() - formulas)]
        part = workbook.sheet_part(grid.sheet)
        xml = re.sub(rb"<dimension [^>]*>", b"", workbook.package.read(part))
        head, tail = re.split(rb"(?<=<sheetData>).*(?=</sheetData>)", xml)
        workbook.package.replace(part, head + _rows(grid, formulas) + tail)
    for (sheet, name), formula in names.items():
        sound = scope and scope.has_name(name, sheet)
        hidden = name.lower().startswith(("solver_", "opensolver_"))
        workbook.define(name, formula if sound else "=#REF!", sheet, hidden=hidden)
    return workbook, frozen


def _names(contents: Contents) -> dict[tuple[str | None, str], str]:
    """By sheet and name. Excel's own, such as print areas, belong with the formatting."""
    scopes = [(None, contents.names), *contents.local_names.items()]
    return {
        (sheet, name): formula
        for sheet, names in scopes
        for name, formula in names.items()
        if _LEGAL_NAME.fullmatch(name)
    }


def _formulas(grid: Grid, scope: Scope) -> dict[tuple[int, int], str]:
    """The `f` element of each cell whose formula is kept. An array's stands in its first cell."""
    is_sound = cache(lambda text: scope.is_sound(text, grid.sheet))
    kept, arrays = {}, {}
    for (row, column), (text, down, across, array) in sorted(grid.formulas.items()):
        if is_sound(text):
            kept[row, column] = "" if array else f"<f>{html.escape(text[1:], quote=False)}</f>"
            if array:
                arrays[row - down, column - across] = text, down + 1, across + 1
    for (row, column), (text, rows, columns) in arrays.items():
        cells, text = Area(grid.sheet, row, column, rows, columns), html.escape(text[1:], False)
        kept[row, column] = f'<f t="array" ref="{cells.address}">{text}</f>'
    return kept


def _widths(grid: Grid) -> list[int]:
    widths: dict[int, int] = {}
    for row in grid.rows[:200]:
        for column, cell in enumerate(row[:200]):
            widths[column] = max(widths.get(column, 11), min(len(str(cell)) + 2, 30))
    return list(widths.values())


def _rows(grid: Grid, formulas: Mapping[tuple[int, int], str]) -> bytes:
    by_row: dict[int, dict[int, str]] = {}
    for (r, c), formula in formulas.items():
        by_row.setdefault(r + 1, {})[c] = formula
    rows = scattered(grid.sheet, ((*place, grid.at(*place)) for place in formulas), grid.rows)
    letters = [column_letters(k) for k in range(max(map(len, rows), default=0))]
    lines = []
    for number, row in enumerate(rows, 1):
        own = by_row.get(number, {})
        cells = [
            f'<c r="{letters[k]}{number}"'
            f"{_result(cell, own[k]) if k in own else _content(cell)}</c>"
            for k, cell in enumerate(row)
            if cell is not None or k in own
        ]
        if cells:
            hidden = ' hidden="1"' if number - 1 in grid.hidden_rows else ""
            lines.append(
                f'<row r="{number}"{hidden}>{"".join(cells)}</row>'.encode(errors="replace")
            )
    return b"".join(lines)


def _result(cell: Cell, formula: str) -> str:
    """What follows a formula cell's place in its XML."""
    if isinstance(cell, Uncalculated):
        return f">{formula}"
    content = _content("" if cell is None else cell)
    if content.startswith(_TEXT):
        content = f' t="str"><v>{content.removeprefix(_TEXT).removesuffix("</t></is>")}</v>'
    return content.replace("<v>", f"{formula}<v>", 1)


@lru_cache(maxsize=16_384, typed=True)
def _content(cell: Cell) -> str:
    """What follows a cell's place in its XML."""
    if isinstance(cell, float) and math.isfinite(cell):
        return f"><v>{cell!r}</v>"
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v>'
    if isinstance(cell, ErrorCell):
        return f' t="e"><v>{cell.code if cell.code in STANDARD_ERRORS.values() else "#VALUE!"}</v>'
    if isinstance(cell, datetime.date):
        moment = datetime.datetime.fromisoformat(cell.isoformat())
        return f' s="{_DATE_STYLE}"><v>{(moment - _DAY_ZERO) / datetime.timedelta(days=1)}</v>'
    text = cell.formula if isinstance(cell, Uncalculated) else str(cell)
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:_LONGEST_TEXT])
    return f"{_TEXT}{html.escape(text, quote=False)}</t></is>"
