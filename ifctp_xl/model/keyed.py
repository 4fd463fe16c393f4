"""Figures that vary by product, and the one place that knows how they are numbered."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.interval_array import Intervals

_Index = TypeVar("_Index", int, Ints)


@dataclass(frozen=True, slots=True)
class Keys:
    """An *entry* is a row of a table, such as a lane, and a product.

    Entries are numbered product by product, so with one product they are just the rows. The
    result's arrays and the exported models show these numbers.
    """

    rows: int
    products: int = 1

    @property
    def size(self) -> int:
        return self.rows * self.products

    def entry(self, row: _Index, product: _Index | int = 0) -> _Index:
        return product * self.rows + row

    def row(self, entry: _Index) -> _Index:
        return entry % (self.rows or 1)

    def product(self, entry: _Index) -> _Index:
        return entry // (self.rows or 1)

    def by_row(self, entries: Ints) -> Ints:
        """The same entries row by row, and within a row product by product."""
        return entries[np.lexsort((entries, self.row(entries)))]

    def grid(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for every entry, as a row for each product."""
        return values.reshape(self.products, self.rows)

    def total(self, values: Floats) -> Floats:
        """From a value for every entry, the sum for each row."""
        return np.asarray(self.grid(values).sum(axis=0))


def positions(among: Ints, wanted: Ints) -> Ints:
    """Where each of those wanted stands in a sorted array, or -1."""
    if not len(among):
        return np.full(wanted.shape, -1)
    at = np.minimum(np.searchsorted(among, wanted), len(among) - 1)
    return np.where(among[at] == wanted, at, -1)


def matches(some: Ints, others: Ints) -> tuple[Ints, Ints]:
    """Every pair of places, one in each array, that hold the same number."""
    order = np.argsort(others, kind="stable")
    first, end = (np.searchsorted(others[order], some, side) for side in ("left", "right"))
    here = np.repeat(np.arange(len(some)), end - first)
    return here, order[first[here] + np.arange(len(here)) - np.searchsorted(here, here)]


@dataclass(frozen=True, eq=False)
class Keyed:
    """One column, as a planner lists it: a row that names its product wins over one for any.

    `data` has a *slot* for each row of the table, for any product, and then one for each of
    `entries`. So its size follows what was listed, however many products there are. A slot holds
    a low and a high, NaN if it is empty; or in a column of text, a string.
    """

    keys: Keys
    data: NDArray[Any]
    entries: Ints = field(default_factory=lambda: np.arange(0))
    """Sorted."""

    @property
    def rows(self) -> Ints:
        """Each slot's row of the table."""
        return np.append(np.arange(self.keys.rows), self.keys.row(self.entries))

    @property
    def live(self) -> Bools:
        """The slots that some entry reads: not those for any product, where each has its own."""
        own = np.bincount(self.keys.row(self.entries), minlength=self.keys.rows)
        return np.append(own < self.keys.products, np.ones(len(self.entries), bool))

    def slots(self, entries: Ints) -> Ints:
        """The slot that each entry reads."""
        own = positions(self.entries, entries)
        return np.where(own < 0, self.keys.row(entries), self.keys.rows + own)

    def entry_of(self, slot: int) -> int:
        """The first entry that reads a live slot."""
        if slot >= self.keys.rows:
            return int(self.entries[slot - self.keys.rows])
        entries = self.keys.entry(np.full(self.keys.products, slot), np.arange(self.keys.products))
        return int(entries[(self.slots(entries) == slot).argmax()])

    def at(self, entries: Ints) -> NDArray[Any]:
        return self.data[self.slots(entries)]

    def spread(self) -> NDArray[Any]:
        """A value for every entry. For lanes and many products, that may not fit in memory."""
        if self.keys.products == 1 and not len(self.entries):
            return self.data
        every = np.concatenate([self.data[: self.keys.rows]] * self.keys.products)
        every[self.entries] = self.data[self.keys.rows :]
        return every

    def holding(self, data: NDArray[Any]) -> Keyed:
        """The same slots, with other values."""
        return Keyed(self.keys, data, self.entries)

    def split(self, entries: Ints) -> Keyed:
        """The same values, with a slot of their own for these entries too."""
        if not len(entries):
            return self
        own = np.union1d(self.entries, entries)
        return Keyed(self.keys, np.concatenate([self.data[: self.keys.rows], self.at(own)]), own)

    def through(self, rows: Ints, keys: Keys) -> Keyed:
        """As a column of another table, whose rows each read one of these, or with -1 read 0."""
        shared = np.where((rows >= 0)[:, None], self.data[rows], 0)
        reading, own = matches(rows, self.keys.row(self.entries))
        entries = keys.entry(reading, self.keys.product(self.entries[own]))
        order = np.argsort(entries)
        data = np.concatenate([shared, self.data[self.keys.rows + own[order]]])
        return Keyed(keys, data, entries[order])

    def combined(self, other: Keyed, how: Callable[..., NDArray[Any]]) -> Keyed:
        """Two columns of one table, slot by slot."""
        one = self.split(other.entries)
        return one.holding(how(one.data, other.split(self.entries).data))


class KeyedIntervals(Intervals):
    """Reads a column in place. Only `low` and `high` spread it over every entry, so use `at`."""

    keyed: Keyed

    def __init__(self, keyed: Keyed) -> None:
        self.__dict__["keyed"] = keyed

    def at(self, entries: Ints) -> Intervals:
        return Intervals(*self.keyed.at(entries).T)

    @cached_property
    def _spread(self) -> Intervals:
        return Intervals(*self.keyed.spread().T)

    @property
    def low(self) -> Floats:
        return self._spread.low

    @property
    def high(self) -> Floats:
        return self._spread.high

    def __len__(self) -> int:
        return self.keyed.keys.size
