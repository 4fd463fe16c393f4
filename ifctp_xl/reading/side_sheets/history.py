"""Past invoices or orders, as what each lane cost and each place needed or gave.

A list seldom says whether its cost is for a unit or for the whole invoice, or what stretch of time
the plan covers. So each way to read it is tried, and the one nearest the workbook's figures wins.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import counted, listed, number
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.fields import NEEDED, Side, spoken
from ifctp_xl.reading.side_sheets import history_periods
from ifctp_xl.reading.side_sheets.history_list import Column, HistoryList
from ifctp_xl.reading.side_sheets.history_periods import Dates
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup, suggestion
from ifctp_xl.reading.values.cells import indices_of, is_blank, name_of, shown
from ifctp_xl.reading.values.headings import heading_of

EACH_ROW = "row"
PERIODS = (EACH_ROW, *history_periods.PERIODS)
_AS_NEAR, _FAR = math.log(1.25), math.log(2)
"""How unlike the workbook's figures: too little to prefer a less plain reading, and suspect."""
_MOST_NAMED = 10


@dataclass(frozen=True)
class Samples:
    """Past values of one field of Problem."""

    field: str
    owners: Ints
    """For each value, its index in that field."""
    values: Floats
    how: str
    """How the values were got, in words."""
    columns: tuple[Column, ...]
    shared: bool = False
    """True if the owners are lanes, and each value counts for every product that its lane takes."""

    def by_owner(self) -> dict[int, list[float]]:
        groups: dict[int, list[float]] = {}
        for owner, value in zip(self.owners.tolist(), self.values.tolist(), strict=True):
            groups.setdefault(owner, []).append(value)
        return groups


@dataclass
class History:
    samples: list[Samples] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)


def read_history(grids: Sequence[Grid], problem: Problem, period: str | None = None) -> History:
    """Raises InputError unless some grid holds such a list. `period` is one of PERIODS."""
    history, lookup = History(), LaneLookup(problem)
    for grid in grids:
        if found := HistoryList.on(grid, lookup):
            _Reader(found, lookup, period, history).read()
    if not history.samples:
        raise InputError(
            f"There is no history on {listed([shown(grid.sheet) for grid in grids], 'or')}. "
            "List invoices under From, To and Rate (or Quantity and Total cost), or orders under "
            "Date, Customer and Quantity, with the names as the workbook has them."
        )
    return history


class _Reader:
    def __init__(
        self, found: HistoryList, lookup: LaneLookup, period: str | None, history: History
    ) -> None:
        self._list, self._lookup, self._period, self._history = found, lookup, period, history
        self._problem = lookup.problem
        known = {"source": lookup.starts, "destination": lookup.ends}
        self._places = {side: indices_of(c.cells, known[side]) for side, c in found.names.items()}

    def read(self) -> None:
        """Quantities on invoices are what was carried, so only a heading makes them demand."""
        of_kind = self._list.of_kind
        priced = len(self._places) == 2 and any([*self._rates(), *of_kind("fixed")])
        if priced:
            self._note_unknown("source", "destination")
            lanes = self._lanes()
            self._take([self._by_arc(lanes, *rate) for rate in self._rates()], lanes)
            charges = [(c.numbers, shown(c.heading), (c,)) for c in of_kind("fixed")]
            self._take([self._each(lanes, "fixed_charge", *charge) for charge in charges], lanes)
        side: Side = "destination" if "destination" in self._places else "source"
        goods = of_kind("ordered") + ([] if priced else of_kind("quantity") or of_kind("amount"))
        if goods := [c for c in goods if heading_of(c.heading).field in (None, NEEDED[side])]:
            self._note_unknown(*[side] * (not priced))
            self._take([s for c in goods for s in self._quantities(side, c)], self._nodes(side))

    def _rates(self) -> Iterator[tuple[Floats, str, tuple[Column, ...]]]:
        of_kind = self._list.of_kind
        for column in of_kind("rate", "cost"):
            yield column.numbers, shown(column.heading), (column,)
        fixed = of_kind("fixed")[:1]
        for total in of_kind("total", "cost", "amount"):
            for goods in of_kind("quantity", "ordered"):
                less = fixed if total.kind != "cost" else []
                paid = total.numbers - sum(np.nan_to_num(column.numbers) for column in less)
                rates = paid / np.where(goods.numbers == 0, np.nan, np.abs(goods.numbers))
                how = " less ".join(shown(column.heading) for column in (total, *less))
                yield rates, f"{how}, divided by {shown(goods.heading)}", (total, goods, *less)

    def _lanes(self) -> Ints:
        problem, carriers = self._problem, self._list.tag("carrier")
        starts, ends = (self._places[side].tolist() for side in self._places)
        rows = list(zip(starts, ends, carriers.cells if carriers else repeat(None), strict=False))
        found = {
            (i, j, by): self._lookup.lane(problem.starts[i], problem.ends[j], by)
            for i, j, by in dict.fromkeys(rows)
            if min(i, j) >= 0
        }
        strays = [k for k, row in enumerate(rows) if row in found and found[row] is None]
        if strays:
            named = list(dict.fromkeys(self._lane_name(*rows[k]) for k in strays))
            message = f"the workbook has no lane for {listed(named)}, so {_left_out(len(strays))}"
            self._note(message, self._list.names["source"].area.cell(strays[0]))
        return np.array([-1 if (k := found.get(row)) is None else k for row in rows], np.int64)

    def _lane_name(self, start: int, end: int, carrier: Cell) -> str:
        by = f" by {name_of(carrier) or 'no carrier'}" * ((start, end) in self._lookup.lanes)
        return f"{self._problem.starts[start]} to {self._problem.ends[end]}{by}"

    @cached_property
    def _products(self) -> Ints | None:
        """Each row's product, or -1. None if the list or the workbook has none."""
        if len(self._problem.products) < 2 or not (column := self._list.tag("product")):
            return None
        products = indices_of(column.cells, self._lookup.products)
        rows = np.flatnonzero(products < 0).tolist()
        if strays := [row for row in rows if column.cells[row] is not None]:
            names = listed([*dict.fromkeys(shown(column.cells[row]) for row in strays)], "or")
            message = f"no product is named {names}, so {_left_out(len(strays))}"
            self._note(message, column.area.cell(strays[0]))
        return products

    def _by_arc(self, lanes: Ints, rates: Floats, how: str, columns: tuple[Column, ...]) -> Samples:
        """An invoice that names no product counts for every one that the lane carries."""
        if (products := self._products) is None:
            samples = self._each(lanes, "unit_cost", rates, how, columns)
            return replace(samples, shared=bool(self._problem.products))
        known = (lanes >= 0) & (products >= 0)
        arcs = np.where(known, self._problem.keys("lane").entry(lanes, products), 0)
        arcs = np.where(known & self._problem.carries(arcs), arcs, -1)
        return self._each(arcs, "unit_cost", rates, how, columns)

    def _nodes(self, side: Side) -> Ints:
        """Each row's entry of the supply or the demand. A depot has none."""
        places, count = self._places[side], len(getattr(self._problem, f"{side}s"))
        if len(self._problem.products) > 1 and self._products is None:
            message = f"each {NEEDED[side]} is of one product. Add a column headed Product."
            raise InputError([Fault(message, self._list.names[side].area)])
        products = 0 if self._products is None else self._products
        entries = self._problem.keys(side).entry(places, products)
        return np.where((places >= 0) & (places < count) & (products >= 0), entries, -1)

    @staticmethod
    def _each(
        owners: Ints, name: str, values: Floats, how: str, columns: tuple[Column, ...]
    ) -> Samples:
        kept = (owners >= 0) & (values >= 0)
        return Samples(name, owners[kept], values[kept], how, columns)

    def _quantities(self, side: Side, column: Column) -> Iterator[Samples]:
        owners, heading = self._nodes(side), shown(column.heading)
        counting = np.flatnonzero((owners >= 0) & (column.numbers > 0))
        for name, numbers in self._periods(column, counting):
            if numbers is None:
                how = f"{heading}, with each row as one period"
                yield self._each(owners, NEEDED[side], column.numbers, how, (column,))
            else:
                totals = _totals(owners, numbers, column.numbers)
                yield Samples(NEEDED[side], *totals, f"{heading}, added up by {name}", (column,))

    def _periods(self, goods: Column, rows: Ints) -> Iterator[tuple[str, Ints | None]]:
        """The ways to group the rows that count into periods. None leaves each row alone."""
        labels, dated = self._list.of_kind("period"), self._list.of_kind("date")[:1]
        dates = None
        if dated and self._period != EACH_ROW:
            readings = history_periods.readings_of(dated[0].cells)
            if not (fault := _date_fault(dated[0], readings, rows)):
                dates = readings[0]
            elif not labels:
                if self._period or not any(history_periods.one_a_month(r, rows) for r in readings):
                    raise InputError([fault])
                labels = dated
        named = listed([shown(column.heading) for column in labels])
        if self._period == EACH_ROW or not (self._period or labels or dates):
            yield EACH_ROW, None
        elif dates:
            for period in [self._period] if self._period else history_periods.PERIODS:
                yield period, history_periods.by_date(dates, period)
        elif self._period and self._period not in named.lower():
            message = (
                f"these cannot be added up by {self._period}, as no column has dates "
                "that read only one way. Add one, written as 2025-03-31."
            )
            raise InputError([Fault(message, goods.area)])
        if labels and (not self._period or (not dates and self._period != EACH_ROW)):
            yield named, history_periods.by_label([column.cells for column in labels])

    def _take(self, readings: list[Samples], owners: Ints) -> None:
        if not readings:
            return
        gaps = [self._gap(samples) for samples in readings]
        nearest = min(map(abs, gaps))
        gap, samples = next(
            pair for pair in zip(gaps, readings, strict=True) if abs(pair[0]) <= nearest + _AS_NEAR
        )
        rows, first = np.flatnonzero(owners >= 0), samples.columns[0]
        if faults := [fault for column in samples.columns for fault in column.faults(rows)]:
            raise InputError(faults)
        self._history.samples.append(samples)
        if len(credits := rows[first.numbers[rows] < 0]):
            message = f"a figure below zero is a credit, so {_left_out(len(credits))}"
            self._note(message, first.area.cell(int(credits[0])))
        if _FAR < abs(gap) < math.inf:
            self._note(
                f"these give about {number(math.exp(gap), 2)} times the {spoken(samples.field)} "
                "in the workbook. Check that both use the same units and period.",
                first.area,
            )
        if len(samples.columns) == 2 and self._problem.fixed_charge.high.any():
            self._note(
                "if these include the lanes' fixed charges, those are now counted twice. "
                "To take them off, list them in a column headed Fixed charge.",
                first.area,
            )

    def _gap(self, samples: Samples) -> float:
        """The logarithm of how many times the workbook's figures the history typically is."""
        means = {owner: np.mean(values) for owner, values in samples.by_owner().items()}
        owners, figures = np.array([*means], np.int64), self._problem.filled[samples.field]
        typed = figures.at(owners).mean(axis=1)
        if samples.shared:
            paid = figures.live & (figures.data[:, 1] > 0)
            totals = np.bincount(figures.rows, figures.data.mean(axis=1) * paid)
            typed = (totals / np.bincount(figures.rows, paid).clip(1))[owners]
        pairs = zip(means.values(), typed, strict=True)
        ratios = [mean / own for mean, own in pairs if mean and own]
        return math.log(np.median(ratios)) if ratios else math.inf

    def _note_unknown(self, *sides: Side) -> None:
        for side in sides:
            column = self._list.names[side]
            names = self._problem.starts if side == "source" else self._problem.ends
            rows = np.flatnonzero(self._places[side] < 0).tolist()
            first = {name_of(column.cells[row]): row for row in reversed(rows)}
            counts = Counter(name_of(column.cells[row]) for row in rows)
            unknown = [name for name in counts if name and heading_of(name).other != "total"]
            for name in unknown[:_MOST_NAMED]:
                message = f"{shown(name)} is not a {side}, so {_left_out(counts[name])}"
                self._note(message + suggestion(name, names), column.area.cell(first[name]))
            if more := unknown[_MOST_NAMED:]:
                left_out = _left_out(sum(counts[name] for name in more))
                self._note(f"no {side} is named {listed(more, 'or')}, so {left_out}", column.area)

    def _note(self, message: str, cells: Area) -> None:
        self._history.notes.append(Fault(message, cells))


def _date_fault(column: Column, readings: list[Dates], rows: Ints) -> Fault | None:
    """The first of these rows with no date, or with one that can be read in two ways."""
    for row in rows.tolist():
        first, second = readings[0][row], readings[-1][row]
        if first is None or second is None:
            wrong = (
                "which cannot be read as a date. Write it as 2025-03-31. If the column only names "
                "periods, head it Period."
            )
        elif first != second:
            wrong = (
                f"which may be {first.day} {first:%B} or {second.day} {second:%B}. "
                "Write the dates with the year first, as 2025-03-31."
            )
        else:
            continue
        value = "empty" if is_blank(column.cells[row]) else shown(column.cells[row])
        return Fault(f"the date is {value}, {wrong}", column.area.cell(row))
    return None


def _totals(owners: Ints, numbers: Ints, values: Floats) -> tuple[Ints, Floats]:
    """Each place's total in every period from its first on. One with no order counts as zero."""
    seen = np.unique(numbers[numbers != history_periods.NO_PERIOD])
    kept = (owners >= 0) & (values >= 0) & (numbers != history_periods.NO_PERIOD)
    places, rows = np.unique(owners[kept], return_inverse=True)
    at = rows, np.searchsorted(seen, numbers[kept])
    totals, begun = np.zeros((len(places), len(seen))), np.zeros((len(places), len(seen)), bool)
    np.add.at(totals, at, values[kept])
    begun[at] = True
    begun = np.logical_or.accumulate(begun, axis=1)
    return places[np.nonzero(begun)[0]], totals[begun]


def _left_out(rows: int) -> str:
    return f"{counted(rows, 'row')} {'was' if rows == 1 else 'were'} left out."
