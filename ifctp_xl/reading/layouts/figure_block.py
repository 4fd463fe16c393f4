"""Tables found from their figures outwards, for sheets on which headings lead nowhere.

A block's names are the nearest words to its left and above it, if there are any. So clutter beside
it does no harm, and it needs no headings at all.
"""

import math
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from ifctp_xl.books.area import Area, spanning
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.reading.fields import NEEDED, Side, opposite
from ifctp_xl.reading.found_figures import SHEET_NAMED, UNTITLED, Cells, Finding, Numbered
from ifctp_xl.reading.layouts.table_parts.block_outline import block_areas, columns_of, rows_of
from ifctp_xl.reading.layouts.table_parts.columns import field_of
from ifctp_xl.reading.layouts.table_parts.margins import margin_headings, side_of
from ifctp_xl.reading.layouts.table_parts.plan_detection import checked_title
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, kind_of
from ifctp_xl.reading.layouts.table_parts.titles import title_of
from ifctp_xl.reading.values.cells import name_of
from ifctp_xl.reading.values.headings import Heading, heading_of

_REACH = 10
"""How far from its figures a name can stand."""
_TITLE_ROWS = 4
Margins = dict[int, Heading]


def figure_blocks(grid: Grid, outputs: Container[tuple[str, int, int]]) -> list[Finding]:
    """`outputs` are cells that a model computes, which belong to no table of inputs."""
    return [f for area in block_areas(grid, outputs) for f in _Block(grid, area).findings()]


class _Block:
    def __init__(self, grid: Grid, area: Area) -> None:
        self._grid, self._area = grid, area
        rows, columns = rows_of(area), columns_of(area)
        self._rows = [r for r in rows if set(self._values([r], columns)) != {None}]
        self._columns = [c for c in columns if set(self._values(rows, [c])) != {None}]
        self._top = _line_of_names(self._rows, lambda r: self._values([r], self._columns))
        self._left = _line_of_names(self._columns, lambda c: self._values(self._rows, [c]))

    def findings(self) -> Iterator[Finding]:
        tops = {c: self._caption(self._top, c, of_column=True) for c in self._columns}
        sides = {r: self._caption(r, self._left, of_column=False) for r in self._rows}
        side_columns, side_rows = _margins(tops), _margins(sides)
        by_shape = self._add_unheaded_margins(side_columns, side_rows)
        rows = [r for r in self._rows if not (r in side_rows or heading_of(sides[r]).derived)]
        columns = [c for c in tops if not (c in side_columns or heading_of(tops[c]).derived)]
        rows_are = side_of(side_columns) or opposite(side_of(side_rows))
        down, across = self._names(rows, [self._left], "S"), self._names([self._top], columns, "D")
        table = spanning(self._area, *(names.area for names in (down, across) if names.values))
        titles = self._titles()
        base = Finding(
            field=None, figures=down, names=(), table=table, title=titles[0], by_shape=by_shape
        )

        def margin(meaning: Heading, figures: Cells, names: Cells, side: Side | None) -> Finding:
            text = tops[figures.columns[0]] if names is down else sides[figures.rows[0]]
            found = replace(base, figures=figures, names=(names,), heading=text)
            return replace(found, field=field_of(meaning, side), end=meaning.end)

        for c, meaning in side_columns.items() if rows else ():
            yield margin(meaning, Cells.at(self._grid, rows, [c]), down, rows_are)
        for r, meaning in side_rows.items() if columns else ():
            yield margin(meaning, Cells.at(self._grid, [r], columns), across, opposite(rows_are))
        if rows and columns:
            title = title_of(SheetScan(self._grid), titles[:-1])
            headings = {c: heading_of(text) for c, text in tops.items()}
            title = checked_title(title, self._grid, rows, columns, headings)
            yield replace(
                base,
                field=title.meaning.field,
                end=title.meaning.end,
                figures=Cells.at(self._grid, rows, columns),
                names=(down, across),
                heading=title.text,
                rank=max(title.rank, SHEET_NAMED if side_columns and side_rows else UNTITLED),
                crossed=True,
                rows_are=rows_are,
                derived=title.meaning.other in ("total", "plan"),
            )

    def _add_unheaded_margins(self, side_columns: Margins, side_rows: Margins) -> bool:
        """A tableau's supply and demand meet in a corner that is empty, or holds their total."""
        down_known, across_known = (
            {heading.field for heading in found.values()} & set(NEEDED.values())
            for found in (side_columns, side_rows)
        )
        rows, columns = self._rows, self._columns
        if (down_known and across_known) or len(down_known) > 1 or min(len(rows), len(columns)) < 3:
            return False
        for r, c in product((rows[-1], rows[0]), (columns[-1], columns[0])):
            if (down_known and c not in side_columns) or (across_known and r not in side_rows):
                continue
            down = _sum(self._values([k for k in rows if k != r], [c]))
            across = _sum(self._values([r], [k for k in columns if k != c]))
            corner = self._grid.at(r, c)
            meet = kind_of(corner) is not Kind.FIGURE or corner in (down, across)
            if meet and down / 2 <= across <= 2 * down:
                rows_supply = down >= across
                if c in side_columns:
                    rows_supply = side_columns[c].field == "supply"
                elif r in side_rows:
                    rows_supply = side_rows[r].field == "demand"
                fields = ("supply", "demand") if rows_supply else ("demand", "supply")
                side_columns[c], side_rows[r] = (Heading(field, plain=True) for field in fields)
                return True
        return False

    def _values(self, rows: Sequence[int], columns: Sequence[int]) -> Sequence[Cell]:
        return Cells.at(self._grid, rows, columns).values

    def _caption(self, row: int | None, column: int | None, of_column: bool) -> str:
        """A line's heading may stand a cell further out, and an only line's in the corner."""
        corner = self._rows[0] - 1, self._columns[0] - 1
        row, column = corner[0] if row is None else row, corner[1] if column is None else column
        places = [(row, column), (row - 1, column) if of_column else (row, column - 1)]
        lone = len(self._columns if of_column else self._rows) == 1
        cells = [self._grid.at(*place) for place in places + [corner] * lone]
        texts = [name_of(cell) for cell in cells if cell is not None]
        meant = [text for text in texts if lone and heading_of(text).field]
        return (meant or texts or [""])[0]

    def _names(
        self, rows: Sequence[int | None], columns: Sequence[int | None], letter: str
    ) -> Cells:
        down = [self._rows[0] if r is None else r for r in rows]
        across = [self._columns[0] if c is None else c for c in columns]
        cells = Cells.at(self._grid, down, across)
        return Numbered.like(cells, letter) if None in (*rows, *columns) else cells

    def _titles(self) -> list[str]:
        """The words in the corner and above, nearest first, and last the sheet's name."""
        top = self._rows[0] if self._top is None else self._top
        left = self._columns[0] if self._left is None else self._left
        cells = [] if None in (self._top, self._left) else [self._grid.at(top, left)]
        for row in _before(top, _TITLE_ROWS):
            line = self._values([row], range(max(left - 1, 0), self._columns[-1] + 1))
            if Kind.FIGURE in map(kind_of, line):
                break
            cells += line
        return [*(name_of(cell) for cell in cells if kind_of(cell) is Kind.TEXT), self._grid.sheet]


def _line_of_names(lines: list[int], cells_in: Callable[[int], Sequence[Cell]]) -> int | None:
    """The nearest row or column of words. If the first counts 1, 2, 3, it is taken out instead."""
    if len(lines) > 1 and _counts(cells_in(lines[0])):
        return lines.pop(0)
    return next((k for k in _before(lines[0], _REACH) if _are_words(cells_in(k))), None)


def _margins(captions: dict[int, str]) -> Margins:
    return margin_headings({index: heading_of(text) for index, text in captions.items()})


def _before(index: int, most: int) -> range:
    return range(index - 1, max(index - most, 0) - 1, -1)


def _sum(cells: Iterable[Cell]) -> float:
    return sum(cell if isinstance(cell, float) else math.nan for cell in cells)


def _counts(cells: Iterable[Cell]) -> bool:
    """Whether they run 1, 2, 3, and so are names."""
    line = [cell for cell in cells if isinstance(cell, float)]
    return len(line) > 1 and line[0] in (0, 1) and line == [line[0] + k for k in range(len(line))]


def _are_words(cells: Iterable[Cell]) -> bool:
    kinds = list(map(kind_of, cells))
    words = kinds.count(Kind.TEXT) + kinds.count(Kind.MARK)
    return 2 * words > len(kinds) and Kind.FIGURE not in kinds
