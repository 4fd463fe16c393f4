"""The values and formulas on one sheet, as a Book reads them."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ifctp_xl.books.area import Area

_CODES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
STANDARD_ERRORS = dict(zip((0, 7, 15, 23, 29, 36, 42), _CODES, strict=True))
"""The errors that every Excel has, by the numbers that it gives them."""


@dataclass(frozen=True, slots=True)
class ErrorCell:
    """A cell that shows an error, such as `#N/A`."""

    code: str


@dataclass(frozen=True, slots=True)
class Uncalculated:
    """A formula that was saved without its value."""

    formula: str


Moment: TypeAlias = datetime.date | datetime.time | datetime.timedelta
Cell: TypeAlias = float | str | bool | Moment | ErrorCell | Uncalculated | None
"""Numbers are always floats. An empty cell, or empty text, is None."""


class CellFormula(NamedTuple):
    """A formula in English, from its `=` on, as it was written for a cell above or to the left.

    Its relative references move `down` and `across` from there. In an `array` formula they stay,
    and the cell takes that element of the result.
    """

    text: str
    down: int = 0
    across: int = 0
    array: bool = False

    @classmethod
    def over(cls, area: Area, text: str) -> dict[tuple[int, int], CellFormula]:
        """An array formula, for each of its cells."""
        return {
            (area.row + r, area.column + c): cls(text, r, c, array=True)
            for r in range(min(area.rows, _LARGEST_ARRAY // area.columns))
            for c in range(area.columns)
        }


_LARGEST_ARRAY = 1_000_000
Formulas: TypeAlias = Mapping[tuple[int, int], CellFormula]
"""By row and column."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet's values from A1 on. Rows may differ in length, and whatever lies beyond is empty."""

    sheet: str
    rows: Sequence[Sequence[Cell]]
    hidden_rows: frozenset[int] = frozenset()
    """Rows that are hidden or filtered out."""
    comma_separated: bool = False
    """True for a CSV file with commas between its cells, in which `1.250` has a decimal point."""
    caveat: str | None = None
    """What had to be assumed to read the file, for a note if the sheet is used."""
    read_formulas: Callable[[], Formulas] = dict
    may_add_up: bool = True
    """False if it is known that no formula holds a sum, so that none need be read for a model."""

    @cached_property
    def formulas(self) -> Formulas:
        return self.read_formulas()

    def at(self, row: int, column: int) -> Cell:
        if 0 <= row < len(self.rows) and 0 <= column < len(cells := self.rows[row]):
            return cells[column]
        return None

    def column(self, area: Area, offset: int = 0) -> list[Cell]:
        """One column of an area, from top to bottom."""
        k = area.column + offset
        cells = [r[k] if k < len(r) else None for r in self.rows[area.row : area.last_row + 1]]
        return cells + [None] * (area.rows - len(cells))
