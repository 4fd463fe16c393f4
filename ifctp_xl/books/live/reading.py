"""A live sheet's values and formulas, in a few large reads."""

import bisect
import contextlib
import datetime
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ifctp_xl.books.area import Area
from ifctp_xl.books.formats.merged import noting_merges
from ifctp_xl.books.grid import Cell, CellFormula, Formulas, Grid
from ifctp_xl.books.live.survey import area_at
from ifctp_xl.books.live.transport.commands import fact
from ifctp_xl.books.live.transport.native import Rows
from ifctp_xl.books.live.transport.retrying_calls import Link
from ifctp_xl.books.ownership import SIGNATURE
from ifctp_xl.books.read_size_caps import check_extent
from ifctp_xl.model.errors import Fault, InputError

_CELLS_A_READ = 1_000_000
"""One reply from Excel for Mac cannot hold many more."""
_OVERFLOW = -2147352566
"""COM's answer for a whole range, if one cell's number is too large for a date or for currency."""


def read_grid(link: Link, area: Area) -> Grid:
    """`area` is the sheet's used range, from A1."""
    if area.rows * area.columns > _CELLS_A_READ:
        area = _without_empty_margins(link, area)
    check_extent(area.sheet, cells=area.rows * area.columns)
    rows: list[list[Cell]] = []
    for band in area.bands(_CELLS_A_READ):
        rows += [
            [value if type(value) is float else _cell(value) for value in row]
            for row in _values(link, band)
        ]
    grid = Grid(area.sheet, rows, read_formulas=partial(_formulas, link, area, rows))
    if str(grid.at(1, 0)).startswith(SIGNATURE):  # The rest serves only notes on the input.
        return grid
    grid = replace(grid, hidden_rows=_hidden_rows(link, area, rows))
    return noting_merges(grid, _blocks(link, area, "merges"))


def _formulas(link: Link, area: Area, rows: Sequence[Sequence[Cell]]) -> Formulas:
    """Text that begins with `=` is its own formula, and is left out."""
    found = {}
    for band in area.bands(_CELLS_A_READ):
        for r, line in enumerate(link.formulas(band), start=band.row):
            for c, entry in enumerate(line):
                if isinstance(entry, str) and entry[:1] == "=" and entry != rows[r][c]:
                    found[r, c] = CellFormula(entry)
    for block in _blocks(link, area, "arrays", "spills") if found else ():
        if first := found.get((block.row, block.column)):
            found |= CellFormula.over(block, first.text)
    return found


def _blocks(link: Link, area: Area, *kinds: str) -> list[Area]:
    """An Excel that knows nothing of a kind, such as spills, has none."""
    replies = link.attempt([fact(kind, area.sheet, area.address) for kind in kinds])
    return [area_at(area.sheet, address) for reply in replies for address in reply.fields]


def _values(link: Link, area: Area) -> Rows:
    def read(rows: int, columns: int) -> Rows | None:
        try:
            return link.values(replace(area, rows=rows, columns=columns))
        except Exception as error:
            if getattr(error, "hresult", None) != _OVERFLOW:
                raise
            return None

    if (values := read(area.rows, area.columns)) is not None:
        return values
    row = bisect.bisect_left(range(1, area.rows), True, key=lambda n: not read(n, area.columns))
    column = bisect.bisect_left(range(1, area.columns), True, key=lambda n: not read(row + 1, n))
    message = "this number is too large for its date or currency format. Format it as a number."
    raise InputError([Fault(message, area.cell(row, column))])


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.datetime):
        moment = datetime.datetime(*value.timetuple()[:6])
        return moment if moment.time() != datetime.time() else moment.date()
    cell: Cell = float(value) if type(value) is int else value
    return None if cell == "" else cell


def _without_empty_margins(link: Link, area: Area) -> Area:
    """A stray format can stretch the used range over millions of empty cells."""

    def filled(rows: int, columns: int) -> Any:
        return link.evaluate(area.sheet, f"COUNTA(@{Area('', 0, 0, rows, columns).address})")

    total = filled(area.rows, area.columns)
    if type(total) is not float:
        return area
    rows = 1 + bisect.bisect_left(range(1, area.rows), total, key=lambda n: filled(n, area.columns))
    columns = 1 + bisect.bisect_left(range(1, area.columns), total, key=lambda n: filled(rows, n))
    return Area(area.sheet, 0, 0, rows, columns)


def _hidden_rows(link: Link, area: Area, rows: Sequence[Sequence[Cell]]) -> frozenset[int]:
    """SUBTOTAL(103) counts only visible cells, so one formula answers for every row."""
    with contextlib.suppress(Exception):  # Only a note depends on this.
        if link.evaluate(area.sheet, f"COUNTA(@{area.address})-SUBTOTAL(103,@{area.address})"):
            each_row = f"OFFSET(@{area.row_at(0).address},ROW(@{area.address})-1,0)"
            visible = link.evaluate(area.sheet, f"SUBTOTAL(103,{each_row})")
            return frozenset(
                index
                for index, ((count,), row) in enumerate(zip(visible, rows, strict=True))
                if count == 0 and any(cell is not None for cell in row)
            )
    return frozenset()
