"""A place in a workbook."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384

_CORNER = r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})"
_REFERENCE = re.compile(rf"=?(?:'((?:[^']|'')+)'|([^'!]+))!{_CORNER}(?::{_CORNER})?")


@cache
def column_letters(column: int) -> str:
    """0 is `A`, 26 is `AA`."""
    from xlsxwriter.utility import xl_col_to_name  # Slow to import, and not always needed.

    return str(xl_col_to_name(column))


@cache
def column_index(letters: str) -> int:
    """`A` is 0, `AA` is 26."""
    from xlsxwriter.utility import xl_cell_to_rowcol

    if not re.fullmatch("[A-Za-z]{1,3}", letters):  # XlsxWriter would take it for column A.
        raise LookupError(f"{letters} is not a column")
    return int(xl_cell_to_rowcol(f"{letters.upper()}1")[1])


def quoted_sheet(name: str) -> str:
    """A sheet's name as a formula needs it, whatever characters it holds."""
    return "'" + name.replace("'", "''") + "'"


@dataclass(frozen=True, slots=True)
class Area:
    """A rectangle of cells on a sheet. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @classmethod
    def parse(cls, reference: str) -> Area | None:
        """Read `Lanes!C5` or `='My sheet'!$A$1:$F$13`. Anything else gives None."""
        match = _REFERENCE.fullmatch(reference.strip())
        if match is None:
            return None
        quoted, bare, left, top, right, bottom = match.groups()
        first_row, last_row = sorted((int(top) - 1, int(bottom or top) - 1))
        first, last = sorted((column_index(left), column_index(right or left)))
        if first_row < 0 or last_row >= MAX_ROWS or last >= MAX_COLUMNS:
            return None
        sheet = bare or quoted.replace("''", "'")
        return cls(sheet, first_row, first, last_row - first_row + 1, last - first + 1)

    @classmethod
    def on(cls, sheet: str, address: str) -> Area | None:
        """Read `C5` or `$A$1:$F$13` as a place on this sheet."""
        return cls.parse(f"{quoted_sheet(sheet)}!{address}")

    @property
    def last_row(self) -> int:
        return self.row + self.rows - 1

    @property
    def last_column(self) -> int:
        return self.column + self.columns - 1

    @property
    def address(self) -> str:
        """`A1:F13`"""
        return self._corners("")

    @property
    def absolute(self) -> str:
        """`$A$1:$F$13`"""
        return self._corners("$")

    @property
    def reference(self) -> str:
        """`'Lanes'!$A$1:$F$13`, safe in a formula on any sheet."""
        return f"{quoted_sheet(self.sheet)}!{self.absolute}"

    def cell(self, row: int = 0, column: int = 0) -> Area:
        """One cell, counted from the top left corner."""
        return Area(self.sheet, self.row + row, self.column + column)

    def column_at(self, column: int) -> Area:
        """One column, counted from the left edge."""
        return replace(self, column=self.column + column, columns=1)

    def row_at(self, row: int) -> Area:
        """One row, counted from the top edge."""
        return replace(self, row=self.row + row, rows=1)

    def bands(self, cells: int) -> Iterator[Area]:
        """Its rows, as many at a time as hold no more than this number of cells."""
        step = max(1, cells // self.columns)
        for top in range(0, self.rows, step):
            yield replace(self, row=self.row + top, rows=min(step, self.rows - top))

    def contains(self, other: Area) -> bool:
        rows = self.row <= other.row and other.last_row <= self.last_row
        columns = self.column <= other.column and other.last_column <= self.last_column
        return self.sheet == other.sheet and rows and columns

    def overlaps(self, other: Area) -> bool:
        rows = self.row <= other.last_row and other.row <= self.last_row
        columns = self.column <= other.last_column and other.column <= self.last_column
        return self.sheet == other.sheet and rows and columns

    def _corners(self, mark: str) -> str:
        first = f"{mark}{column_letters(self.column)}{mark}{self.row + 1}"
        if self.rows == self.columns == 1:
            return first
        return f"{first}:{mark}{column_letters(self.last_column)}{mark}{self.last_row + 1}"

    def __str__(self) -> str:
        plain = re.fullmatch(r"\w+", self.sheet)
        return f"{self.sheet if plain else quoted_sheet(self.sheet)}!{self.address}"


def joined(areas: Iterable[Area]) -> tuple[Area, ...]:
    """The same cells in fewer pieces: each area is merged with the one before, if it carries on."""
    pieces: list[Area] = []
    for area in dict.fromkeys(areas):
        last = pieces[-1] if pieces else None
        if last and area == replace(last, row=last.last_row + 1, rows=area.rows):
            pieces[-1] = replace(last, rows=last.rows + area.rows)
        elif last and area == replace(last, column=last.last_column + 1, columns=area.columns):
            pieces[-1] = replace(last, columns=last.columns + area.columns)
        else:
            pieces.append(area)
    return tuple(pieces)


def spanning(first: Area, *others: Area) -> Area:
    """The smallest area that holds all those on the first one's sheet."""
    areas = [area for area in (first, *others) if area.sheet == first.sheet]
    top, left = min(a.row for a in areas), min(a.column for a in areas)
    bottom, right = max(a.last_row for a in areas), max(a.last_column for a in areas)
    return Area(first.sheet, top, left, bottom - top + 1, right - left + 1)
