"""Matching each figure, by its names, to a place or a lane, and to a product."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ifctp_xl.books.area import Area, spanning
from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.keyed import Keyed, Keys, matches, positions
from ifctp_xl.model.problem_input.validation import complaint
from ifctp_xl.model.schema import SHEET_COLUMNS, STATUSES
from ifctp_xl.reading.assembly.checks.repeats import listed_twice, once_each, repeats
from ifctp_xl.reading.assembly.coordinates import Coordinates
from ifctp_xl.reading.assembly.lane_keys import LaneNumbers
from ifctp_xl.reading.assembly.parse_figures import Parsed, parse, readers
from ifctp_xl.reading.assembly.place_names import PlaceNames
from ifctp_xl.reading.assembly.products import ANY, UNKNOWN, Products
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.found_figures import Finding, keys_in
from ifctp_xl.reading.selection.networks.distance_tables import units_of
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.distance_units import UNITS, settled_unit


@dataclass(frozen=True, eq=False)
class Aligned(Parsed):
    """A finding's figures, in the slots of its column."""

    finding: Finding
    cell: Ints
    """Which of the finding's cells each slot has, or -1."""

    def place(self, slot: int) -> Area | None:
        return self.finding.figures.place(int(self.cell[slot])) if self.cell[slot] >= 0 else None


@dataclass(frozen=True, eq=False)
class _Listed:
    """A finding's figures, in its own order."""

    parsed: Parsed
    owners: Ints
    """The place or lane of each, or -1."""
    products: Ints | None


class Alignment:
    def __init__(self, tables: TableSet, findings: Sequence[Finding], faults: list[Fault]) -> None:
        chosen = tables.fields
        _check_size(tables.costs)
        self.faults, self.rates = faults, tables.rates
        self.notes: list[Fault] = []
        self.unusable: list[Fault] = [*tables.remarks.distance_faults, *self.rates.faults]
        """Faults in the distances and their settings. They count only where those are needed."""
        units = [*units_of(chosen.get("distance", ())), *self.rates.units]
        self.distance_unit = settled_unit(units, self.unusable)
        if any(each.unit not in UNITS for each in units):  # They are not to be shown as km.
            chosen = {field: found for field, found in chosen.items() if field != "distance"}
        self.places = {kind: PlaceNames(kind, names) for kind, names in tables.names.items()}
        if tables.depots and not tables.costs.tables:
            self.places["depot"].tell_apart(keys_in(tables.places), self.notes)
        self.coordinates = Coordinates(list(self.places.values()), findings)
        self.products = Products(tables, faults, self.notes)
        self.numbers = LaneNumbers(self.places, tables.costs, faults)
        reader = readers([finding for found in chosen.values() for finding in found], self.notes)
        self._listed: dict[Finding, _Listed] = {}
        for field, found in chosen.items():
            wrong = self.unusable if field == "distance" else faults
            for finding in found:
                parsed = parse(SHEET_COLUMNS[field], finding, reader[finding.table], wrong)
                self._list(field, finding, parsed, wrong)
        self._lanes = self._existing_lanes(chosen["unit_cost"])
        self.slots: dict[str, Keyed] = {}
        """For each field, the slots that its low and its high share."""
        self.fields: dict[str, list[Aligned]] = {}
        for field, found in chosen.items():
            self.slots[field], self.fields[field] = self._match(field, found)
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

    def locate(self, field: str, entry: int) -> Area | None:
        field = "unit_cost" if field == "carries" else field
        parts = self.fields.get(field, [])
        slot = int(self.slots[field].slots(np.array([entry]))[0]) if parts else entry
        if field == "max_sources":
            singles = self.fields.get("single_source", [])
            parts = [part for part in singles if part.low[slot] == 1] or parts or singles
        places = [place for part in parts if (place := part.place(slot))]
        if len(places) == 2 and (both := spanning(*places)).rows * both.columns == 2:
            return both
        return places[0] if places else self.rates.cells.get(field)

    def lane_cell(self, lane: int) -> Area | None:
        """Where a lane's distance is, or else the lane itself."""
        costs, row = self.fields["unit_cost"][0].finding, int(self._first_rows[lane])
        if (place := self.locate("distance", lane)) or row < 0:
            return place
        return (costs.figures if costs.crossed else costs.names[1]).place(row)

    @cached_property
    def _first_rows(self) -> Ints:
        """Each lane's first figure among the unit costs, or -1."""
        return _positions(self._listed[self.fields["unit_cost"][0].finding].owners, self._lanes)

    def by_lane(self, finding: Finding, owner: str) -> Keyed:
        """A cost for each lane or place, as it falls on each unit that a lane carries."""
        field = {"lane": "unit_cost", "source": "production_cost", "depot": "handling_cost"}.get(
            owner, "shortage_cost"
        )
        column, reader = SHEET_COLUMNS["unit_cost"], readers([finding], self.notes)[finding.table]
        self._list(field, finding, parse(column, finding, reader, self.faults), self.faults)
        slots, (part,) = self._match(field, [finding])
        for k in np.flatnonzero(part.low < column.least).tolist():
            wrong = complaint(column, part.low[k], part.high[k])
            self.faults.append(Fault(f"{spoken(column.name, finding.end)} {wrong}", part.place(k)))
        costs = slots.holding(np.nan_to_num(np.stack([part.low, part.high], axis=1)))
        if owner == "lane":
            return costs
        places = self.lanes[:, int(owner != "source")]
        places = places - len(self.places["destination"].names) * (owner == "depot")
        places = np.where((places >= 0) & (places < slots.keys.rows), places, -1)
        return costs.through(places, Keys(len(places), self.products.count))

    def _wanted(self, owner: str) -> Ints:
        return self._lanes if owner == "lane" else np.arange(len(self.places[owner].names))

    def _name(self, owner: str, index: int) -> str:
        return self.numbers.name(index) if owner == "lane" else self.places[owner].names[index]

    def _list(self, field: str, finding: Finding, parsed: Parsed, faults: list[Fault]) -> None:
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
        self._listed[finding] = _Listed(parsed, owners, products)

    def _existing_lanes(self, costs: Sequence[Finding]) -> Ints:
        """Those with a unit cost. In a list, an empty cost is an oversight, not a missing lane."""
        given: list[Ints] = []
        for finding in costs:
            owners, parsed = self._listed[finding].owners, self._listed[finding].parsed
            absent = parsed.struck | (parsed.blank & (finding.crossed or bool(given)))
            given.append(owners[(owners >= 0) & ~absent])
        lanes, firsts = np.unique(np.concatenate(given), return_index=True)
        return lanes if costs[0].crossed else lanes[np.argsort(firsts)]

    def _match(self, field: str, found: Sequence[Finding]) -> tuple[Keyed, list[Aligned]]:
        cells = [self._cells(field, finding) for finding in found]
        slots = cells[0].split(cells[-1].entries)
        return slots, [
            _aligned(finding, own.split(slots.entries).data, self._listed[finding].parsed)
            for finding, own in zip(found, cells, strict=True)
        ]

    def _cells(self, field: str, finding: Finding) -> Keyed:
        """Which of a finding's figures each slot has, or -1."""
        column, given = SHEET_COLUMNS[field], self._listed[finding]
        wanted = self._wanted(column.table)
        wanted = self.numbers.as_in(finding, wanted) if column.table == "lane" else wanted
        keys = Keys(len(wanted), self.products.count if column.by_product else 1)
        if given.products is None:
            return Keyed(keys, _positions(given.owners, wanted))
        shared = _positions(np.where(given.products == ANY, given.owners, -1), wanted)
        rows, own = matches(wanted, np.where(given.products >= 0, given.owners, -1))
        entries, first = np.unique(keys.entry(rows, given.products[own]), return_index=True)
        return Keyed(keys, np.append(shared, own[first]), entries)

    def _check_strays(self, field: str, finding: Finding) -> None:
        """Figures for lanes that have no unit cost, and so do not exist."""
        owners, parsed = self._listed[finding].owners, self._listed[finding].parsed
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


def _aligned(finding: Finding, cell: Ints, parsed: Parsed) -> Aligned:
    found = cell >= 0
    return Aligned(
        np.where(found, parsed.low[cell], np.nan),
        np.where(found, parsed.high[cell], np.nan),
        ~found | parsed.blank[cell],
        found & parsed.struck[cell],
        finding,
        cell,
    )


def _positions(owners: Ints, wanted: Ints) -> Ints:
    """Where each of those wanted first stands among the owners, or -1."""
    distinct, firsts = np.unique(owners, return_index=True)
    return np.append(firsts, -1)[positions(distinct, wanted)]


def _check_size(costs: Finding) -> None:
    cells = costs.figures.values
    if len(cells) > MOST_LANES and (count := sum(c is not None for c in cells)) > MOST_LANES:
        message = f"there are {count:,} lanes, and the limit is {MOST_LANES:,}."
        raise InputError([Fault(f"{message} Leave out those that are never used.", costs.table)])
