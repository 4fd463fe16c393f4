"""The figures to put in a template, row by row. Unlike a Problem's, they may be blank."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, isnan

import numpy as np

from ifctp_xl.books.sheet import Value
from ifctp_xl.model.arrays import Bools, Ints
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem, as_given
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.report.supply_demand_rows import as_listed

_IDLE: dict[str, Value] = {
    **dict.fromkeys(("opening_cost", "production_cost", "min_output", "min_quantity"), 0),
    **dict.fromkeys(("handling_cost", "depot_opening_cost"), 0),
    **dict.fromkeys(("max_sources", "max_quantity", "truck_size"), inf),
    "lane_status": "open",
    "carrier": "",
}
"""The value of each optional figure where it does not apply, if that is not NaN."""
_NETWORK = ("products", "carrier", "truck_size", "distance", "coordinates", "production_cost")
_ANY = -1


@dataclass(frozen=True)
class Draft:
    sources: Sequence[str]
    depots: Sequence[str]
    destinations: Sequence[str]
    pairs: Sequence[tuple[int, int]]
    """Each lane's ends."""
    rows: Mapping[str, Ints]
    """For each kind of place and for lanes, the rows of its list: a number, and a product's."""
    problem: Problem | None = None
    wanted: Sequence[str] = ()
    """The columns to have, though they are empty."""

    @classmethod
    def blank(cls, sources: int, depots: int, destinations: int) -> Draft:
        """With depots, its lanes go through them."""
        legs = [(range(sources), range(destinations))]
        if depots:
            legs = [
                (range(sources), range(destinations, destinations + depots)),
                (range(sources, sources + depots), range(destinations)),
            ]
        pairs = [pair for leg in legs for pair in itertools.product(*leg)]
        sizes = {
            "source": sources,
            "depot": depots,
            "destination": destinations,
            "lane": len(pairs),
        }
        return cls(
            [f"S{i + 1}" for i in range(sources)],
            [f"Depot {k + 1}" for k in range(depots)],
            [f"D{j + 1}" for j in range(destinations)],
            pairs,
            {kind: _rows(np.ones(size, dtype=bool), size) for kind, size in sizes.items()},
            wanted=_NETWORK if depots else (),
        )

    @classmethod
    def of(cls, problem: Problem) -> Draft:
        p = problem
        made = (p.supply.high > 0) | (p.production_cost.high > 0) | (p.min_output > 0)
        made = as_listed(p, made).reshape(-1, len(p.sources))
        made[:, 0] |= ~made.any(axis=1)  # A product must have a source, if only with nothing.
        needed = as_listed(p, (p.demand.high > 0) | ~np.isnan(p.shortage_cost.high))
        rows = {
            "source": _rows(made, len(p.sources)),
            "depot": _rows(np.ones(len(p.depots), dtype=bool), len(p.depots)),
            "destination": _rows(needed, len(p.destinations)),
            "lane": _lane_rows(p),
        }
        pairs = [(i, j) for i, j in p.lanes.tolist()]
        return cls(p.sources, p.depots, p.destinations, pairs, rows, p)

    @property
    def lanes(self) -> list[tuple[int, int]]:
        """The ends of each row's lane."""
        return [self.pairs[lane] for lane in self.rows["lane"][:, 0].tolist()]

    def names(self, kind: str) -> list[str]:
        names = getattr(self, f"{kind}s")
        return [names[k] for k in self.rows[kind][:, 0].tolist()]

    def products(self, kind: str) -> list[str | None]:
        names = self.problem.products if self.problem else ()
        return [names[k] if names and k != _ANY else None for k in self.rows[kind][:, 1].tolist()]

    def uses(self, name: str) -> bool:
        if self.problem is None or name == "single_source":
            return name in self.wanted
        if name == "products":
            return bool(self.problem.products)
        if name == "coordinates":
            return not np.isnan(self.problem.coordinates).all()
        figures = as_given(self.problem, name)
        values = figures.high if isinstance(figures, Intervals) else figures
        return bool(((values == values) & (values != _IDLE.get(name))).any())

    def ends(self, name: str) -> list[list[Value]]:
        """Each row's low and high of a Problem's field. With no range, there are no highs."""
        if self.problem is None:
            return [[None, None]] * len(self.rows[SHEET_COLUMNS[name].table])
        figures, entries = as_given(self.problem, name), self._entries(name)
        low, high = figures.low[entries], figures.high[entries]
        if name == "fixed_charge" and not self.problem.fixed_charge_per_km:
            low, high = np.nan_to_num(low), np.nan_to_num(high)
        ranged, idle = (figures.width > 0).any(), _IDLE.get(name)
        return [
            [None, None] if isnan(least) or most == idle else [least, most if ranged else None]
            for least, most in zip(low.tolist(), high.tolist(), strict=True)
        ]

    def column(self, name: str) -> list[list[Value]]:
        """Each row's value of a field that is no range; blank where it does not apply."""
        if self.problem is None:
            return []
        values = as_given(self.problem, name)[self._entries(name)].tolist()
        return [[None if value != value or value == _IDLE.get(name) else value] for value in values]

    def coordinates(self, kind: str) -> list[list[Value]]:
        if self.problem is None:
            return []
        before = {"source": 0, "depot": len(self.sources)}.get(kind, len(self.problem.starts))
        pairs = self.problem.coordinates[before + self.rows[kind][:, 0]].tolist()
        return [[None, None] if isnan(pair[0]) else pair for pair in pairs]

    def _entries(self, name: str) -> Ints:
        """Where each row's figure stands in a field."""
        field = SHEET_COLUMNS.get(name, SHEET_COLUMNS["fixed_charge"])  # A carrier is a lane's too.
        number, product = self.rows[field.table].T
        count = len(self.pairs if field.table == "lane" else getattr(self, f"{field.table}s"))
        return np.asarray(number + count * np.maximum(0, product) * field.by_product)


def _rows(shown: Bools, count: int) -> Ints:
    return np.argwhere(shown.reshape(-1, count).T) if count else np.zeros((0, 2), dtype=np.int64)


def _lane_rows(problem: Problem) -> Ints:
    """One row for a lane that carries every product at one cost, or else one for each it takes."""
    count, cost = len(problem.lanes), as_given(problem, "unit_cost")
    shape = len(problem.products) or 1, count
    ends = np.nan_to_num([cost.low, cost.high], nan=-1).reshape(2, *shape)
    carried = as_listed(problem, problem.carries(np.arange(len(cost)))).reshape(shape)
    alike = carried.all(axis=0) & (ends == ends[:, :1]).all(axis=(0, 1))
    carried[1:, alike] = False
    rows = _rows(carried, count)
    rows[alike[rows[:, 0]], 1] = _ANY
    return rows
