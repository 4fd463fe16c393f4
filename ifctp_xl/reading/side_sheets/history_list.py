"""Finding the columns of a list of past invoices or orders."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.fields import Side, opposite
from ifctp_xl.reading.side_sheets.history_periods import looks_like_date
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.values.cells import (
    Figures,
    indices_of,
    is_blank,
    is_spelt_figure,
    key_of,
    means_none,
    shown,
)
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import network_meaning

Kind = Literal["rate", "cost", "total", "fixed", "amount", "quantity", "ordered", "date", "period"]
"""A `cost` may be for a unit or for the row, and an `amount` may be money or goods."""

_SEARCHED_ROWS, _SAMPLE = 30, 200
_FEWEST_KNOWN = 0.2
"""With no heading to say so, a column holds names if this share of its cells are known ones."""
_IDENTIFIER = re.compile(r"\b(?:no|nr|num|number|id|ref|reference|code)\b(?! of)|#|^orders?$")
_PERIOD = re.compile(r"(?:\w+ )?(?:period|day|week|wk|month|quarter|year)(?: (?:no\.?|number))?")
_DATE = re.compile(r"(?<!\bto[ -])(?<![a-z])(?:date|datum|fecha)(?![a-z])")
_PER_UNIT = re.compile(r"/|\b(?:per|unit|rate|tariff)\b")
_MONEY = re.compile(r"\b(?:invoiced?|billed|paid|spend|cost|charge|freight|eur|usd|gbp)\b|[€$£]")
_GOODS = re.compile(r"\b(?:quantity|qty|volume|weight|units|tonnes|tons|pallets|ordered|sold)\b")


@dataclass(frozen=True, eq=False)
class Column:
    heading: Cell
    area: Area
    """The cells under the heading."""
    grid: Grid

    @cached_property
    def cells(self) -> list[Cell]:
        return self.grid.column(self.area)

    @cached_property
    def kind(self) -> Kind | None:
        sample = [cell for cell in self.cells[:_SAMPLE] if not is_blank(cell)]
        kind = _kind(self.heading)
        # Only its heading tells Excel's number for a day from a quantity.
        dates = sum(looks_like_date(c) for c in sample if kind == "period" or type(c) is not float)
        if 2 * dates > len(sample) or (sample and _DATE.search(key_of(self.heading))):
            return "date"
        figures = sum(is_spelt_figure(c) if isinstance(c, str) else True for c in sample)
        return kind if kind == "period" or 2 * figures > len(sample) else None

    @cached_property
    def _read(self) -> dict[Cell, float | str]:
        figures = Figures(self.cells)
        figures.mark = figures.mark or ("." if self.grid.comma_separated else None)
        return {cell: _number(cell, figures) for cell in set(self.cells)}

    @cached_property
    def numbers(self) -> Floats:
        """NaN where a cell is blank or wrong."""
        found = map(self._read.__getitem__, self.cells)
        return np.array([np.nan if isinstance(value, str) else value for value in found])

    def faults(self, rows: Ints) -> list[Fault]:
        return [
            Fault(f"{shown(self.heading)} {wrong}", self.area.cell(row))
            for row in rows.tolist()
            if isinstance(wrong := self._read[self.cells[row]], str)
        ]


@dataclass(frozen=True)
class HistoryList:
    columns: list[Column]
    names: dict[Side, Column]

    @classmethod
    def on(cls, grid: Grid, lookup: LaneLookup) -> HistoryList | None:
        """Figures are known by their headings, and names by what stands under them."""
        headed = [r for r, row in enumerate(grid.rows[:_SEARCHED_ROWS]) if any(map(_kind, row))]
        if not headed:
            return None
        top = max(headed, key=lambda r: sum(isinstance(cell, str) for cell in grid.rows[r]))
        columns = [
            Column(heading, Area(grid.sheet, top + 1, k, len(grid.rows) - top - 1), grid)
            for k, heading in enumerate(grid.rows[top])
        ]
        names = _name_columns([column for column in columns if column.kind is None], lookup)
        return cls(columns, names) if names else None

    def tag(self, name: str) -> Column | None:
        return next((c for c in self.columns if network_meaning(c.heading) == name), None)

    def of_kind(self, *kinds: Kind) -> list[Column]:
        return [column for kind in kinds for column in self.columns if column.kind == kind]


def _kind(cell: Cell) -> Kind | None:
    heading, text = heading_of(cell), key_of(cell).replace("_", " ")
    if not isinstance(cell, str) or heading.names:
        return None
    if _PERIOD.fullmatch(text) and not heading.field:
        return "period"
    if _IDENTIFIER.search(text):
        return None
    if heading.field == "unit_cost":
        return "rate" if _PER_UNIT.search(text) else "cost"
    if heading.field == "fixed_charge":
        return "fixed"
    if heading.field in ("demand", "supply") or "ordered" in text:
        return "ordered"
    if _GOODS.search(text) or heading.other == "plan":
        return "quantity"
    if _MONEY.search(text) and not heading.field and not _PER_UNIT.search(text):
        return "total"
    if heading.other == "total" or text in ("amount", "value"):
        return "amount"
    return "quantity" if heading.other == "quantity" else None


def _number(cell: Cell, figures: Figures) -> float | str:
    if is_blank(cell) or means_none(cell):
        return np.nan
    ends = figures.ends(cell)
    if isinstance(ends, str):
        return ends.replace(", or a range such as 4 to 8", "")
    return ends[0] if ends[0] == ends[1] else f"is {shown(cell)}. Give the one figure that it was."


def _name_columns(columns: list[Column], lookup: LaneLookup) -> dict[Side, Column]:
    def candidates(side: Side, known: Mapping[str, int]) -> dict[Column | None, float]:
        scores: dict[Column | None, float] = {}
        for column in columns:
            said = heading_of(column.heading).side
            found = (indices_of(column.cells, known) >= 0).sum()
            share = found / max(1, sum(cell is not None for cell in column.cells))
            if said == side or (said != opposite(side) and share >= _FEWEST_KNOWN):
                scores[column] = share + (said == side) / 2
        return scores | {None: 0}

    sources = candidates("source", lookup.starts)
    destinations = candidates("destination", lookup.ends)
    pairs = [(s, d) for s, d in itertools.product(sources, destinations) if s is not d or not s]
    source, destination = max(pairs, key=lambda p: (sources[p[0]] + destinations[p[1]], bool(p[1])))
    found: dict[Side, Column | None] = {"source": source, "destination": destination}
    return {side: column for side, column in found.items() if column}
