"""Matching each figure, by its names, to a place or a lane, and to a product."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ifctp_xl.books.area import Area, spanning
from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.schema import SHEET_COLUMNS, STATUSES
from ifctp_xl.reading.assembly.checks.repeats import listed_twice, once_each, repeats
from ifctp_xl.reading.assembly.lane_keys import LaneNumbers
from ifctp_xl.reading.assembly.parse_figures import Parsed, parse, readers
from ifctp_xl.reading.assembly.place_names import PlaceNames
from ifctp_xl.reading.assembly.products import ANY, UNKNOWN, Products
from ifctp_xl.reading.fields import NEEDED, SIDES, spoken
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.selection.networks.distance_tables import units_of
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.distance_units import UNITS, settled_unit


@dataclass(frozen=True, eq=False)
class Aligned:
    """A finding's figures, in the order of the Problem's field."""

    finding: Finding
    cell: Ints
    """Which of the finding's cells each entry has, or -1."""
    low: Floats
    high: Floats
    blank: Bools
    struck: Bools

    def place(self, entry: int) -> Area | None:
        return self.finding.figures.place(int(self.cell[entry])) if self.cell[entry] >= 0 else None


@dataclass(frozen=True, eq=False)
class _Keyed:
    """A finding's figures, in its own order."""

    parsed: Parsed
    owners: Ints
    """The place or lane of each, or -1."""
    products: Ints | None


class Alignment:
    def __init__(self, tables: TableSet, faults: list[Fault]) -> None:
        chosen = tables.fields
        _check_size(tables.costs)
        self.faults, self.rates = faults, tables.rates
        self.notes: list[Fault] = []
        self.unusable: list[Fault] = list(tables.remarks.distance_faults)
        """Faults in the distances and their settings. They count only where those are needed."""
        self.unusable += self.rates.faults
        self.unlocated: list[Fault] = []
        """Faults in the coordinates."""
        units = [*units_of(chosen.get("distance", ())), *self.rates.units]
        self.distance_unit = settled_unit(units, self.unusable)
        if any(each.unit not in UNITS for each in units):  # They are not to be shown as km.
            chosen = {field: found for field, found in chosen.items() if field != "distance"}
        self.places: dict[str, PlaceNames] = {
            side: PlaceNames(side, names) for side, names in zip(SIDES, tables.places, strict=True)
        }
        if tables.depots:
            self.places["depot"] = PlaceNames("depot", tables.depots)
            if not tables.costs.tables:
                sources, destinations = tables.places
                self.places["depot"].tell_apart(sources.keys | destinations.keys, self.notes)
        self.products = Products(tables, faults, self.notes)
        self.numbers = LaneNumbers(self.places, tables.costs, faults)
        reader = readers([finding for found in chosen.values() for finding in found], self.notes)
        self._keyed: dict[Finding, _Keyed] = {}
        for field, found in chosen.items():
            wrong = self.unusable if field == "distance" else faults
            for finding in found:
                self._key(
                    field, finding, parse(field, finding, reader[finding.table], wrong), wrong
                )
        self._lanes = self._existing_lanes(chosen["unit_cost"])
        self.fields = {
            field: [self._match(field, finding) for finding in found]
            for field, found in chosen.items()
        }
        for field, found in chosen.items():
            if SHEET_COLUMNS[field].table == "lane" and field != "distance":
                self._check_strays(field, found[0])

    @property
    def lanes(self) -> Ints:
        """Each lane's start and end."""
        return self.numbers.ends(self._lanes)

    @property
    def carriers(self) -> list[str] | None:
        return self.numbers.carriers(self._lanes)

    def name(self, field: str, entry: int) -> str:
        owner = SHEET_COLUMNS[field].table
        product, entry = divmod(entry, len(wanted := self._wanted(owner)))
        of = self.products.names and SHEET_COLUMNS[field].by_product
        name = self._name(owner, int(wanted[entry]))
        return f"{name} ({self.products.names[product]})" if of else name

    def locate(self, field: str, index: int) -> Area | None:
        field = "unit_cost" if field == "carries" else field
        parts = self.fields.get(field, [])
        if field == "max_sources":
            singles = self.fields.get("single_source", [])
            parts = [part for part in singles if part.low[index] == 1] or parts or singles
        places = [place for part in parts if (place := part.place(index))]
        if len(places) == 2 and (both := spanning(*places)).rows * both.columns == 2:
            return both
        return places[0] if places else self.rates.cells.get(field)

    def lane_cell(self, lane: int) -> Area | None:
        """Where a lane's distance is, or else the lane itself."""
        costs, count = self.fields["unit_cost"][0], len(self._lanes)
        rows = [int(k) for k in costs.cell[lane::count] if k >= 0]
        if (place := self.locate("distance", lane)) or not rows:
            return place
        return (costs.finding.figures if costs.finding.crossed else costs.finding.names[1]).place(
            rows[0]
        )

    def by_arc(self, finding: Finding, owner: str) -> Intervals:
        """A cost for each lane or place, as it falls on each arc. Empty is 0."""
        field = {"lane": "unit_cost", "source": "production_cost", "depot": "handling_cost"}.get(
            owner, "shortage_cost"
        )
        reader = readers([finding], self.notes)[finding.table]
        self._key(field, finding, parse("unit_cost", finding, reader, self.faults), self.faults)
        aligned, count = self._match(field, finding), len(self._wanted(owner))
        index = np.arange(count) if owner == "lane" else self.lanes[:, int(owner != "source")]
        index = index - len(self.places["destination"].names) * (owner == "depot")
        index = np.where((index >= 0) & (index < count), index, count)

        def spread(figures: Floats) -> Floats:
            rows = np.pad(np.nan_to_num(figures).reshape(-1, count), ((0, 0), (0, 1)))[:, index]
            return np.broadcast_to(rows, (self.products.count, len(index))).ravel()

        return Intervals(spread(aligned.low), spread(aligned.high))

    def _wanted(self, owner: str) -> Ints:
        return self._lanes if owner == "lane" else np.arange(len(self.places[owner].names))

    def _name(self, owner: str, index: int) -> str:
        return self.numbers.name(index) if owner == "lane" else self.places[owner].names[index]

    def _key(self, field: str, finding: Finding, parsed: Parsed, faults: list[Fault]) -> None:
        owner, products = SHEET_COLUMNS[field].table, self.products.match(field, finding)
        if owner == "lane":
            owners = self.numbers.of(finding, faults, quietly=field == "distance")
        else:
            owners = self.places[owner].match(finding.names[0], faults)
        rows = owners
        if products is not None:
            owners = np.where(products == UNKNOWN, -1, owners)
            rows = np.where(owners < 0, -1, owners * (self.products.count + 1) + products - ANY)
        for pair in repeats(rows) if not finding.crossed else ():
            who = "the lane " * (owner == "lane") + self._name(owner, int(owners[pair[0]]))
            faults.append(listed_twice(who, finding.names[0].place, pair, finding))
        if products is not None and not SHEET_COLUMNS[field].by_product:
            owners = once_each(field, finding, parsed, owners, partial(self._name, owner), faults)
            products = None
        self._keyed[finding] = _Keyed(parsed, owners, products)

    def _existing_lanes(self, costs: Sequence[Finding]) -> Ints:
        """Those with a unit cost. In a list, an empty cost is an oversight, not a missing lane."""
        given: list[Ints] = []
        for finding in costs:
            owners, parsed = self._keyed[finding].owners, self._keyed[finding].parsed
            absent = parsed.struck | (parsed.blank & (finding.crossed or bool(given)))
            given.append(owners[(owners >= 0) & ~absent])
        lanes, firsts = np.unique(np.concatenate(given), return_index=True)
        return lanes if costs[0].crossed else lanes[np.argsort(firsts)]

    def _match(self, field: str, finding: Finding) -> Aligned:
        """A row for one product wins over a row for any."""
        keyed, owner = self._keyed[finding], SHEET_COLUMNS[field].table
        wanted, parsed = self._wanted(owner), keyed.parsed
        wanted = self.numbers.as_in(finding, wanted) if owner == "lane" else wanted
        if keyed.products is None:
            copies = self.products.count if SHEET_COLUMNS[field].by_product else 1
            cell = np.tile(_positions(keyed.owners, wanted), copies)
        else:
            cells = [
                _positions(np.where(keyed.products == product, keyed.owners, -1), wanted)
                for product in (ANY, *range(self.products.count))
            ]
            cell = np.concatenate([np.where(own < 0, cells[0], own) for own in cells[1:]])
        found = cell >= 0
        return Aligned(
            finding,
            cell,
            np.where(found, parsed.low[cell], np.nan),
            np.where(found, parsed.high[cell], np.nan),
            ~found | parsed.blank[cell],
            found & parsed.struck[cell],
        )

    def _check_strays(self, field: str, finding: Finding) -> None:
        """Figures for lanes that have no unit cost, and so do not exist."""
        owners, parsed = self._keyed[finding].owners, self._keyed[finding].parsed
        laneless = (owners >= 0) & ~np.isin(owners, self.numbers.as_in(finding, self._lanes))
        if field == "lane_status":
            required = parsed.low == STATUSES.index("required")
            for i in np.flatnonzero(laneless & required).tolist():
                name = self.numbers.name(owners[i])
                message = f"{name} is required, but has no unit cost. Give one."
                self.faults.append(Fault(message, finding.figures.place(i)))
        elif strays := np.flatnonzero(laneless & (parsed.high > 0)).tolist():
            names = listed([self.numbers.name(owners[i]) for i in strays])
            message = f"a {spoken(field)} with no {spoken(NEEDED['lane'])} makes no lane"
            message += f", so these were left out: {names}."
            self.notes.append(Fault(message, finding.figures.place(strays[0])))


def _positions(owners: Ints, wanted: Ints) -> Ints:
    """Where each of those wanted first stands among the owners, or -1."""
    order = np.argsort(owners, kind="stable")
    cell = order[np.searchsorted(owners[order], wanted).clip(max=len(owners) - 1)]
    return np.where(owners[cell] == wanted, cell, -1)


def _check_size(costs: Finding) -> None:
    cells = costs.figures.values
    if len(cells) > MOST_LANES and (count := sum(c is not None for c in cells)) > MOST_LANES:
        message = f"there are {count:,} lanes, and the limit is {MOST_LANES:,}."
        raise InputError([Fault(f"{message} Leave out those that are never used.", costs.table)])
