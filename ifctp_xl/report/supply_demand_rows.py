"""The entries of supply, depots or demand that are worth showing, each a place and a product."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Entries:
    problem: Problem
    table: str
    indices: Ints
    """As `Keys` numbers them. They come place by place."""

    @classmethod
    def of(cls, problem: Problem, table: str, shown: Bools) -> Entries:
        return cls(problem, table, problem.keys(table).by_row(np.flatnonzero(shown)))

    @classmethod
    def at_every_place(cls, problem: Problem, table: str, wanted: Bools) -> Entries:
        """Those wanted, and the first product of any place that would have no entry."""
        keys, shown = problem.keys(table), wanted.copy()
        shown[keys.entry(np.flatnonzero(~keys.grid(wanted).any(axis=0)))] = True
        return cls.of(problem, table, shown)

    @classmethod
    def of_supply(cls, problem: Problem) -> Entries:
        return cls.at_every_place(problem, "source", problem.supply.high > 0)

    @classmethod
    def of_demand(cls, problem: Problem) -> Entries:
        return cls.at_every_place(problem, "destination", problem.demand.high > 0)

    def __len__(self) -> int:
        return len(self.indices)

    def largest_first(self, amounts: Floats) -> Entries:
        order = np.argsort(-amounts[self.indices], kind="stable")
        return replace(self, indices=self.indices[order])

    @cached_property
    def place_numbers(self) -> Ints:
        return self.problem.keys(self.table).row(self.indices)

    @cached_property
    def places(self) -> list[str]:
        return [self.problem.tables.name(self.table, k) for k in self.place_numbers.tolist()]

    @cached_property
    def products(self) -> list[str | None]:
        names = self.problem.products or (None,)
        return [names[k] for k in self.problem.keys(self.table).product(self.indices).tolist()]

    @property
    def names(self) -> list[str]:
        """`S1`, or `S1 (Flour)`"""
        return [self.problem.tables.entry_name(self.table, k) for k in self.indices.tolist()]
