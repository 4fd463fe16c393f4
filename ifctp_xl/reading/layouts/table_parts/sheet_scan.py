"""A sheet as the layouts see it: kinds of cell, and the cells that no table has claimed."""

from __future__ import annotations

import bisect
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.schema import STATUSES
from ifctp_xl.reading.found_figures import UNTITLED, Finding
from ifctp_xl.reading.values.cells import is_spelt_figure, key_of, means_none, name_of
from ifctp_xl.reading.values.headings import NOTHING, Heading, heading_of, in_full
from ifctp_xl.reading.values.lane_names import LaneSplitter
from ifctp_xl.reading.values.number_spellings import tidy, two_figures

_SIGNS = re.compile(r"'?[<>=≤≥]*|[-=_]{4,}")
_RULE_WORDS = frozenset((*STATUSES, "yes", "no"))
_SAMPLE_ROWS = 6


class Kind(Enum):
    BLANK = auto()
    """Empty, or only the `<=` that Solver models put between cells."""
    TEXT = auto()
    FIGURE = auto()
    """A figure, or an error or a date in the place of one."""
    MARK = auto()
    """A word that stands for a figure, such as `x` or `closed`. It can be a name too."""


def kind_of(cell: Cell) -> Kind:
    if cell is None:
        return Kind.BLANK
    return _kind_of_text(cell) if isinstance(cell, str) else Kind.FIGURE


@lru_cache(maxsize=8192)
def _kind_of_text(text: str) -> Kind:
    if _SIGNS.fullmatch(tidied := tidy(text)):
        return Kind.BLANK
    if means_none(text) or tidied in _RULE_WORDS:
        return Kind.MARK
    return Kind.FIGURE if is_spelt_figure(text) or two_figures(tidied) else Kind.TEXT


def _is_filled(cell: Cell) -> bool:
    """Spares most text the test for a figure, which is slow."""
    return (isinstance(cell, str) and cell[:1].isalnum()) or kind_of(cell) is not Kind.BLANK


def are_figures(cells: Sequence[Cell]) -> bool:
    """Whether cells look like a row of a table's body, and not like its headings."""
    if Kind.FIGURE in map(kind_of, cells):
        return True
    return set(map(kind_of, cells)) - {Kind.BLANK} == {Kind.MARK}


def looks_like_data(finding: Finding) -> bool:
    kinds = Counter(map(kind_of, filter(lambda cell: cell is not None, finding.figures.values)))
    return kinds[Kind.FIGURE] + kinds[Kind.MARK] > kinds[Kind.TEXT] or (
        kinds.total() > 0 and finding.rank > UNTITLED and bool(finding.field)
    )


class Table(NamedTuple):
    area: Area
    findings: Sequence[Finding]


@dataclass(eq=False)
class SheetScan:
    grid: Grid
    places: Collection[str] = ()
    """Keys that are known to be names."""
    abbreviated: Collection[Area] = ()
    """The columns under a heading such as FC."""
    splitter: LaneSplitter | None = None
    """With one, a list may have each lane in one cell."""
    title: str = ""
    """What explains its tables where their own words do not. By default, the sheet's name."""

    def __post_init__(self) -> None:
        self.title = self.title or self.grid.sheet
        self.tables: list[Table] = []
        self._rows = [row for row, cells in enumerate(self.grid.rows) if cells]
        self._claimed_to: dict[int, int] = {}
        self._last: Area | None = None

    def area(self, top: int, bottom: int, span: range) -> Area:
        return Area(self.grid.sheet, top, span[0], bottom - top + 1, len(span))

    def title_above(self, row: int, column: int) -> str:
        """The sheet's own title serves for its first table."""
        return name_of(self.free(row - 1, column) or (None if self.tables else self.title))

    def kind(self, row: int, column: int) -> Kind:
        return kind_of(self.grid.at(row, column))

    def is_place(self, label: Cell) -> bool:
        """True for a name that reads like a heading, as Tractor Supply does."""
        return bool(self.places) and key_of(label) in self.places

    def spelt_out(self, heading: Cell, row: int, column: int) -> Cell:
        """`Fixed cost (FC)`, if the heading above a cell is known to be an abbreviation."""
        near = Area(self.grid.sheet, row, column, _SAMPLE_ROWS)
        if any(area.overlaps(near) for area in self.abbreviated) and (full := in_full(heading)):
            return f"{full} ({re.sub(r'[][()]', '', str(heading))})"
        return heading

    def meaning(self, label: Cell) -> Heading:
        return NOTHING if self.is_place(label) else heading_of(label)

    def free(self, row: int, column: int) -> Cell:
        """A cell's value, unless it is blank or belongs to a table above or beside it."""
        cell = self.grid.at(row, column)
        return cell if row > self._claimed_to.get(column, -1) and _is_filled(cell) else None

    def claim(self, table: Table) -> None:
        self.tables.append(table)
        self._last = table.area
        for column in range(table.area.column, table.area.last_column + 1):
            self._claimed_to[column] = table.area.last_row

    def free_cells(self) -> Iterator[tuple[int, int]]:
        """Each unclaimed value's place, from the top left. Claims made meanwhile are honoured."""
        claimed = self._claimed_to
        for row in self._rows:
            cells, last = self.grid.rows[row], self._last
            if last and row <= last.last_row and last.column == 0 and len(cells) <= last.columns:
                continue  # A row of a long table.
            for column, cell in enumerate(cells):
                if (
                    cell is not None
                    and claimed.get(column, -1) < row
                    and self.free(row, column) is not None
                ):
                    yield row, column

    def filled_rows(self, start: int, span: range, most: int | None = None) -> Iterator[int]:
        """The rows from `start` down that have anything in a span of columns."""
        first = bisect.bisect_left(self._rows, start)
        stop = len(self._rows) if most is None else min(first + most, len(self._rows))
        for row in map(self._rows.__getitem__, range(first, stop)):
            for cell in self.grid.rows[row][max(span.start, 0) : span.stop]:
                if _is_filled(cell):
                    yield row
                    break

    def first_rows(self, start: int, span: range) -> list[int]:
        """The first few filled rows, as far as a gap: enough to tell what each column holds."""
        rows: list[int] = []
        for row in self.filled_rows(start, span, most=_SAMPLE_ROWS):
            if rows and row > rows[-1] + 1:
                break
            rows.append(row)
        return rows

    def kinds(self, rows: Sequence[int], column: int) -> list[Kind]:
        """Of the unclaimed values in part of a column."""
        return [kind_of(cell) for row in rows if (cell := self.free(row, column)) is not None]
