"""One argument of a worksheet function, as the VBA sends it."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell
from ifctp_xl.books.live.transport.windows import as_error, as_rows
from ifctp_xl.model.errors import Fault, InputError


@dataclass(frozen=True)
class Patch:
    """A rectangle of values. It has no area when it was typed in, or came from a formula."""

    area: Area | None
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Argument:
    """One patch, or several if the user wrote `(A1:A3,C1:C3)`."""

    name: str
    patches: tuple[Patch, ...]

    @classmethod
    def of(cls, name: str, areas: Sequence[Sequence[Any]]) -> Argument:
        patches = []
        for sheet, address, *values in areas:
            if not values:
                raise InputError(f"{name} ({address}) is too large. Give just the cells with data.")
            area = Area.on(sheet, address) if address else None
            pairs = zip(as_rows(values[0]), as_rows(values[-1]), strict=True)
            patches.append(Patch(area, [list(map(_cell, *pair)) for pair in pairs]))
        return cls(name, tuple(patches))

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def is_empty(self) -> bool:
        return all(cell is None for patch in self.patches for row in patch.rows for cell in row)

    @property
    def is_omitted(self) -> bool:
        return self.is_empty and self.patches[0].area is None

    def single(self) -> Cell:
        cells = [cell for patch in self.patches for row in patch.rows for cell in row]
        if len(cells) != 1:
            raise InputError([self.fault(f"{self.label} has {len(cells)} cells. Give one.")])
        return cells[0]

    def fault(self, message: str, place: Sequence[int] | None = None) -> Fault:
        """About the whole argument, or the cell at a patch, row and column."""
        if place is None:
            return Fault(message, self.patches[0].area)
        patch, row, column = map(int, place)
        if area := self.patches[patch].area:
            return Fault(message, area.cell(row, column))
        return Fault(f"Row {row + 1}, column {column + 1}: {message}")


def _cell(value: Any, formatted: Any) -> Cell:
    if isinstance(formatted, datetime.datetime):  # Excel makes a date of 4-8.
        return formatted.date()
    if type(value) is int:
        return as_error(value) or float(value)
    cell: Cell = None if value == "" else value
    return cell
