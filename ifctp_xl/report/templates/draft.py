"""Tables as a template shows them: which rows and columns each list has, and what is in them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.books.sheet import Value
from ifctp_xl.model.arrays import Bools, Ints
from ifctp_xl.model.keyed import Keyed
from ifctp_xl.model.problem_input.filling import carried
from ifctp_xl.model.schema import COLUMNS, SHEET_COLUMNS, Column
from ifctp_xl.model.tables import Tables
from ifctp_xl.reading.fields import NEEDED

_ANY = -1
_NO_LANE = "x"


class _Lines(NamedTuple):
    """The lines of one list."""

    rows: Ints
    products: Ints
    """The product that each names, or _ANY."""
    entries: Ints
    """The entry whose figures it shows, or _ANY for the row's own slot."""


class Draft:
    """A list has the columns that the Tables use, and any that `rules` or `network` offer."""

    def __init__(self, tables: Tables, *, rules: bool = False, network: bool = False) -> None:
        self.tables, self._network = tables, network
        self._offers = {"all", *["rules"] * rules, *["network"] * network}
        self._carries = carried(tables)
        self._lines = {kind: self._of_places(kind) for kind in ("source", "depot", "destination")}
        self._lines["lane"] = self._of_lanes()

    def count(self, kind: str) -> int:
        return len(self.rows(kind))

    def rows(self, kind: str) -> Ints:
        """The place or the lane on each line."""
        return self._lines[kind].rows

    def products(self, kind: str) -> list[str | None] | None:
        """None if the list needs no Product column."""
        numbers = self._lines[kind].products.tolist()
        names = [None if k == _ANY else self.tables.products[k] for k in numbers]
        return names if any(names) or (self._network and self._by_product(kind)) else None

    def columns(self, kind: str) -> list[Column]:
        owners = (kind,) if kind == "lane" else (kind, "place")
        return [
            column
            for name, column in SHEET_COLUMNS.items()
            if column.table in owners
            and (self._offers.intersection(column.offered) or self.tables.uses(name))
        ]

    def cells(self, kind: str, column: Column) -> list[list[Value]]:
        """For each line, a low and a high if the column is of ranges, and else one value.

        A cell is empty where that means the same. With no range in the column, so is every high.
        """
        if column.name not in self.tables.columns:
            return [[None] * (1 + column.ranged)] * self.count(kind)
        values = self._at(kind, self.tables[column.name], column)
        if column.kind == "text":
            return [[None if word in ("", column.default) else word] for word in values.tolist()]
        if column.needed and kind != "lane" and self.tables.products:
            values = np.nan_to_num(values)
        usual = (values == column.default).all(axis=1) & (not column.rate)
        cells = values.astype(object)
        cells[np.isnan(values) | usual[:, None]] = None
        if not (values[:, 0] < values[:, 1]).any():
            cells[:, 1] = None
        if column.needed and kind == "lane":
            cells[self._at(kind, self._carries, column)[:, 0] == 0] = _NO_LANE, None
        return list(cells[:, : 1 + column.ranged].tolist())

    def _at(self, kind: str, keyed: Keyed, column: Column) -> NDArray[Any]:
        (rows, _, entries), tables = self._lines[kind], self.tables
        if column.table == "place":
            rows = rows + {"source": 0, "depot": len(tables.sources)}.get(kind, len(tables.starts))
        own = (entries != _ANY) & column.by_product
        return keyed.data[np.where(own, keyed.slots(entries), rows)]

    def _by_product(self, kind: str) -> list[Keyed]:
        columns = (c for c in COLUMNS.values() if c.table == kind and c.by_product)
        return [self.tables[column.name] for column in columns]

    def _of_places(self, kind: str) -> _Lines:
        """A line for each product that a place has, or has a figure of its own for."""
        keys = self.tables.keys(kind)
        if not (self.tables.products and kind in NEEDED):
            return _Lines(np.arange(keys.rows), *np.full((2, keys.rows), _ANY))
        shown: Bools = np.fmax(*self.tables[NEEDED[kind]].spread().T) > 0
        for keyed in self._by_product(kind):
            shown[keyed.entries[(keyed.data[keys.rows :] > 0).any(axis=1)]] = True
        grid = keys.grid(shown)
        grid[0] |= ~grid.any(axis=0)  # A place must have a line, if only with nothing.
        if kind == "source":
            grid[:, 0] |= ~grid.any(axis=1)  # So must a product.
        entries = keys.by_row(np.flatnonzero(grid))
        return _Lines(keys.row(entries), keys.product(entries), entries)

    def _of_lanes(self) -> _Lines:
        """One line for a lane that is the same for all products, and else its lines as listed."""
        slots = self._carries
        for keyed in self._by_product("lane"):
            slots = slots.split(keyed.entries)
        keys, rows, live, takes = slots.keys, slots.rows, slots.live, slots.data[:, 0] > 0
        first = np.flatnonzero(live)[np.unique(rows[live], return_index=True)[1]]
        differs: Bools = takes != takes[first[rows]]
        for keyed in self._by_product("lane"):
            figures = np.nan_to_num(keyed.split(slots.entries).data, nan=-1)
            differs |= (figures != figures[first[rows]]).any(axis=1)
        varied = np.isin(rows, rows[differs & live])
        # A product that a lane does not take needs a line only to overrule the line for any.
        shown = varied & live & (takes | (takes & live)[rows])
        shown[first] |= ~varied[first]
        at = np.flatnonzero(shown)
        at = at[np.argsort(rows[at], kind="stable")]
        entries = np.append(np.full(keys.rows, _ANY), slots.entries)[at]
        products = np.where(varied[at] & (entries != _ANY), keys.product(entries), _ANY)
        return _Lines(rows[at], products, entries)
