"""A mixed-integer program as plain arrays, built a block of columns or rows at a time."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ifctp_xl.model.arrays import Bools, Floats, Ints, significant
from ifctp_xl.model.keyed import positions


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x`, with `row_lower <= A @ x <= row_upper` and `lower <= x <= upper`.

    A is given by its entries, sorted by row. A row may have one finite side, or two.
    `size` and `row_size` are typical magnitudes, from which `scaled` removes the units.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    size: Floats
    row_lower: Floats
    row_upper: Floats
    row_size: Floats
    entry_row: Ints
    entry_column: Ints
    entry: Floats
    column_blocks: tuple[tuple[str, Ints], ...]
    row_blocks: tuple[tuple[str, Ints], ...]

    @property
    def row_starts(self) -> Ints:
        """Where each row's entries begin, and where the last one ends."""
        return np.searchsorted(self.entry_row, np.arange(len(self.row_lower) + 1))

    @property
    def column_names(self) -> list[str]:
        return _names(self.column_blocks)

    @property
    def row_names(self) -> list[str]:
        return _names(self.row_blocks)

    def scaled(self, objective_size: float) -> Program:
        """The same program over `x / size`, free of the planner's units.

        Rounding removes the last-digit noise of the division, so that the same data in other
        units give the solver the very same numbers, and it breaks ties the same way.
        """
        size, row_size = self.size, self.row_size
        entry = self.entry * size[self.entry_column] / row_size[self.entry_row]
        return replace(
            self,
            cost=significant(self.cost * size / objective_size, 11),
            lower=significant(self.lower / size, 15),
            upper=significant(self.upper / size, 15),
            size=np.ones_like(size),
            row_lower=significant(self.row_lower / row_size, 13),
            row_upper=significant(self.row_upper / row_size, 13),
            row_size=np.ones_like(row_size),
            entry=significant(entry, 13),
        )

    def violation(self, values: Floats) -> float:
        """The most by which a solution breaks a row or a bound, once its integers are rounded."""
        x = np.where(self.integer, np.round(values), values)
        rows = np.bincount(self.entry_row, self.entry * x[self.entry_column], len(self.row_lower))
        excesses = self.row_lower - rows, rows - self.row_upper, self.lower - x, x - self.upper
        return float(np.concatenate(excesses).max(initial=0))

    def relaxed(self) -> Program:
        """The linear relaxation."""
        return replace(self, integer=np.zeros_like(self.integer))

    def fixed(self, columns: Ints, values: Floats) -> Program:
        """The program with some columns held at given values."""
        lower, upper, integer = self.lower.copy(), self.upper.copy(), self.integer.copy()
        lower[columns] = upper[columns] = values
        integer[columns] = False
        return replace(self, lower=lower, upper=upper, integer=integer)


@dataclass(frozen=True)
class Solution:
    """The best values found, if any, and a bound that is infinite if there can be none."""

    values: Floats | None
    bound: float = -math.inf
    finished: bool = False
    """The solver ended by itself, not by a limit. If it gave up, there is no bound."""
    duals: Floats | None = None
    """Each row's price, for a linear program that HiGHS finished."""


@dataclass(frozen=True, kw_only=True)
class Limits:
    """When a solver may stop. Only HiGHS heeds those from `stopped` on."""

    seconds: float
    relative_gap: float = 0.0
    absolute_gap: float = 0.0
    seed: int = 0
    stopped: Callable[[], bool] = lambda: False
    """Asked often. It may block, which pauses the solver."""
    heuristics: bool = True
    """False when a good plan is known, so that all the time goes into the proof."""
    strict: bool = False
    """Slower and surer: the tightest tolerances, and no presolve."""
    on_progress: Callable[[Solution], None] | None = None


def _names(blocks: tuple[tuple[str, Ints], ...]) -> list[str]:
    return [f"{name}_{label + 1}" for name, labels in blocks for label in labels.tolist()]


class _Records:
    """Columns, rows or entries, added a block at a time. Each has the same few fields."""

    def __init__(self, fields: int) -> None:
        self._blocks: list[Floats] = [np.empty((fields, 0))]
        self._count = 0

    def add(self, count: int, *fields: ArrayLike) -> Ints:
        """Returns their indices. Most of a plain problem's blocks are empty, and cost nothing."""
        if count:
            self._blocks.append(block := np.empty((len(fields), count)))
            for k, values in enumerate(fields):
                block[k] = values
            self._count += count
        return np.arange(self._count - count, self._count)

    def field(self, k: int) -> Floats:
        return np.concatenate([block[k] for block in self._blocks])

    def fields(self) -> Floats:
        return np.concatenate(self._blocks, axis=1)


class Builder:
    """Collects a Program. Blocks are named `name_label`, with labels counted from 1.

    PuLP knows columns and rows by those names, so no two may share one.
    """

    def __init__(self) -> None:
        self._columns, self._rows, self._entries = _Records(4), _Records(3), _Records(3)
        self._column_blocks: list[tuple[str, Ints]] = []
        self._row_blocks: list[tuple[str, Ints]] = []

    def columns(
        self,
        name: str,
        labels: Ints,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
        size: ArrayLike = 1.0,
    ) -> Ints:
        """Add a column for each label, and return their indices."""
        self._column_blocks.append((name, labels))
        return self._columns.add(len(labels), lower, upper, integer, 1 if integer else size)

    def rows(
        self,
        name: str,
        labels: Ints,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        size: ArrayLike = 1.0,
    ) -> Ints:
        """Add a row for each label, and return their indices."""
        self._row_blocks.append((name, labels))
        return self._rows.add(len(labels), lower, upper, size)

    @property
    def sizes(self) -> Floats:
        """Those of the columns so far."""
        return self._columns.field(-1)

    @property
    def bounds(self) -> Floats:
        """Their lower bounds, and their upper."""
        return self._columns.fields()[:2]

    def put(self, rows: ArrayLike, columns: Ints, values: ArrayLike = 1.0) -> None:
        """Set entries of the matrix. No entry may be set twice."""
        self._entries.add(len(columns), rows, columns, values)

    def put_at(
        self, rows: Ints, labels: Ints, keys: Ints, columns: Ints, values: Floats | float = 1.0
    ) -> None:
        """Enter each column in the row that is labelled with its key, if there is one."""
        if len(labels) and len(keys):
            found = (at := positions(labels, keys)) >= 0
            each = values[found] if isinstance(values, np.ndarray) else values
            self.put(rows[at[found]], columns[found], each)

    def build(self, objective: Ints, costs: ArrayLike) -> Program:
        lower, upper, integer, size = self._columns.fields()
        row_lower, row_upper, row_size = self._rows.fields()
        entries = self._entries.fields()
        entries = entries[:, entries[2] != 0]
        row, column, entry = entries[:, np.argsort(entries[0], kind="stable")]
        cost = np.zeros(len(lower))
        cost[objective] = costs
        return Program(
            cost=cost,
            lower=lower,
            upper=upper,
            integer=integer > 0,
            size=np.where(size > 0, size, 1.0),
            row_lower=row_lower,
            row_upper=row_upper,
            row_size=np.where(row_size > 0, row_size, 1.0),
            entry_row=row.astype(np.int64),
            entry_column=column.astype(np.int64),
            entry=np.ascontiguousarray(entry),
            column_blocks=tuple(self._column_blocks),
            row_blocks=tuple(self._row_blocks),
        )
