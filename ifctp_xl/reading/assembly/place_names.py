"""The sources, depots or destinations, and matching other tables' names to them."""

from __future__ import annotations

from collections.abc import Collection, Set

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell, ErrorCell, Uncalculated
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.found_figures import Cells
from ifctp_xl.reading.selection.networks.depot_tables import depot_name
from ifctp_xl.reading.values.cells import (
    closest,
    indices_of,
    key_of,
    name_key,
    name_of,
    shown,
    unreadable,
)

_MOST_SUGGESTIONS = 20


class PlaceNames:
    """The names of one kind of place, and after them those of any `depots`."""

    def __init__(self, side: str, cells: Cells, depots: Cells | None = None) -> None:
        self.side, self.cells, self._depots = side, cells, depots
        self.names: list[str] = []
        self.index: dict[str, int] = {}
        self._matched: dict[Cells, Ints] = {}
        self._suggestions: dict[str, str | None] = {}
        for name in map(name_of, cells.values):
            if name and self.index.setdefault(name_key(name), len(self.names)) == len(self.names):
                self.names.append(name)

    def tell_apart(self, taken: Set[str], notes: list[Fault]) -> None:
        """Renames the depots that share a name. Their own list still has the old one."""
        for key in sorted(taken & self.index.keys(), key=self.index.__getitem__):
            k = self.index[key]
            old, self.names[k] = self.names[k], depot_name(self.names[k], taken)
            message = f'another place is named "{old}", so this one is shown as "{self.names[k]}".'
            notes.append(Fault(message, self.cell_of(k)))

    def with_depots(self, depots: PlaceNames | None, faults: list[Fault]) -> PlaceNames:
        """The places where a lane may start, or those where it may end."""
        if depots is None:
            return self
        both = PlaceNames(self.side, self.cells, depots.cells)
        for k, key in enumerate(map(name_key, depots.names)):
            if key in self.index:
                other = self.cell_of(self.index[key])
                message = (
                    f'"{depots.names[k]}" is both a depot and a {self.side} ({other}), so a lane '
                    "could mean either. Rename one, and join them with a lane if they are one site."
                )
                faults.append(Fault(message, depots.cell_of(k)))
            both.index.setdefault(key, len(self.names) + k)
        both.names += depots.names
        return both

    def cell_of(self, index: int) -> Area:
        """Where a place is first named."""
        key = next(key for key, k in self.index.items() if k == index)
        return self.cells.place(
            next(k for k, c in enumerate(self.cells.values) if key_of(c) == key)
        )

    def match(self, cells: Cells, faults: list[Fault], idle: Collection[int] = ()) -> Ints:
        """Each cell's index among the names, or -1 and, unless it is `idle`, a fault."""
        if cells not in self._matched:
            self._matched[cells] = indices_of(cells.values, self.index)
        for i in np.flatnonzero(self._matched[cells] < 0).tolist():
            if i not in idle:
                faults.append(Fault(self._unknown(cells.values[i]), cells.place(i)))
        return self._matched[cells]

    def _unknown(self, cell: Cell) -> str:
        if isinstance(cell, ErrorCell | Uncalculated):
            return f"the {self.side}'s name {unreadable(cell)}"
        if not name_of(cell):
            return f"the {self.side}'s name is empty. Name it, or clear the figures beside it."
        key = key_of(cell)
        if key not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            self._suggestions[key] = closest(cell, self.names)
        close = self._suggestions.get(key)
        depots = f" or the depots in {self._depots.area}" if self._depots else ""
        return f"{shown(cell)} is not among the {self.side}s in {self.cells.area}{depots}. " + (
            f'Did you mean "{close}"? If not, add it there.' if close else "Correct it, or add it."
        )
