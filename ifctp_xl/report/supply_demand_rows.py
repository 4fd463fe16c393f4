"""The entries of supply or of demand that are worth showing, each a place and a product."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.keyed import Keys
from ifctp_xl.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Entries:
    indices: Ints
    """Into an array that runs product by product. They come place by place."""
    place_names: tuple[str, ...]
    product_names: tuple[str, ...]

    @classmethod
    def of(cls, places: tuple[str, ...], products: tuple[str, ...], shown: Bools) -> Entries:
        entries = np.flatnonzero(shown)
        return cls(entries[Keys(len(places)).by_row(entries)], places, products)

    @classmethod
    def of_supply(cls, problem: Problem, shown: Bools | None = None) -> Entries:
        """By default, those that the planner listed."""
        shown = as_listed(problem, problem.supply.high > 0) if shown is None else shown
        return cls.of(problem.sources, problem.products, shown)

    @classmethod
    def of_demand(cls, problem: Problem, shown: Bools | None = None) -> Entries:
        """By default, those that the planner listed."""
        shown = as_listed(problem, problem.demand.high > 0) if shown is None else shown
        return cls.of(problem.destinations, problem.products, shown)

    @property
    def keys(self) -> Keys:
        return Keys(len(self.place_names), len(self.product_names) or 1)

    def __len__(self) -> int:
        return len(self.indices)

    def largest_first(self, amounts: Floats) -> Entries:
        order = np.argsort(-amounts[self.indices], kind="stable")
        return replace(self, indices=self.indices[order])

    @cached_property
    def place_numbers(self) -> Ints:
        return self.keys.row(self.indices)

    @cached_property
    def places(self) -> list[str]:
        return [self.place_names[k] for k in self.place_numbers.tolist()]

    @cached_property
    def products(self) -> list[str | None]:
        names = self.product_names or (None,)
        return [names[k] for k in self.keys.product(self.indices).tolist()]

    @property
    def names(self) -> list[str]:
        """`S1`, or `S1 (Flour)`"""
        pairs = zip(self.places, self.products, strict=True)
        return [f"{place} ({product})" if product else place for place, product in pairs]


def as_listed(problem: Problem, wanted: Bools) -> Bools:
    """Those wanted, and the first product of any place that would have no entry."""
    shown = wanted.reshape(len(problem.products) or 1, -1).copy()
    shown[0] |= ~shown.any(axis=0)
    return shown.ravel()
