"""The places that goods pass through: depots, and sources or destinations that pass them on."""

from collections.abc import Sequence
from itertools import compress

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.found_figures import (
    STANDARD,
    UNTITLED,
    Cells,
    Finding,
    ScatteredCells,
    keys_in,
)
from ifctp_xl.reading.selection.networks.depot_tables import (
    depot_lists,
    in_transit,
    is_declared,
    may_be_capacity,
    rerouted,
    transit_note,
)
from ifctp_xl.reading.selection.networks.legs import live_ends
from ifctp_xl.reading.selection.networks.node_lists import is_some
from ifctp_xl.reading.selection.networks.stacking import (
    Entry,
    Placed,
    entries,
    is_titled,
    placed,
    stacked,
)
from ifctp_xl.reading.selection.table_fit import each_once
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import key_of, name_of


class PassingPlaces:
    def __init__(self, legs: Sequence[Finding]) -> None:
        self._legs = legs
        self.starts, self.ends = live_ends(legs)
        self.depots: Cells | None = None
        self.split: dict[str, Placed] = {}
        """The sources and destinations that get a depot of their own."""
        self.notes: list[Fault] = []
        self.in_one_list = False
        """Whether one table has the supply and the demand."""
        self.relays = False
        """Whether the lanes plainly lead goods on through a source or a destination."""

    def find_depots(
        self, findings: Sequence[Finding], supplies: Sequence[Finding], demands: Sequence[Finding]
    ) -> frozenset[str]:
        """Those in a list of depots. With no list, the places that only pass goods on."""
        self.in_one_list = any(
            s.table == d.table and (s.parts or s.listed or s.names[0].keys & d.names[0].keys)
            for s in supplies
            for d in demands
        )
        stocks = [strip for strip in supplies if not may_be_capacity(strip)]
        stocks = [s for s in stocks if self.in_one_list or not s.names[0].keys <= self.ends]
        passing = (self.starts & self.ends) - self.having([*demands, *stocks])
        if names := self._listed(findings, supplies, demands):
            # A name in no table but the lanes is likelier a slip than another depot.
            known = keys_in(f.names[0] for f in findings if len(f.names) == 1 or f.crossed)
            more = self._first_named((passing - names.keys) & known)
            self.depots = ScatteredCells.of(names.grid, placed(names) + more) if more else names
        elif passing and self.having(supplies) - passing:
            names = ScatteredCells.of(self._legs[0].figures.grid, self._first_named(passing))
            self.depots = names if self._is_fed(names, supplies) else None
            if self.depots and len(self._legs) == 1:
                said = listed([name_of(name) for name in names.values])
                message = f"lanes lead into and out of {said}, with no supply or demand there"
                self.notes.append(Fault(f"{message}, so each was read as a depot.", names.place(0)))
        self.relays = not self.depots and self._relays(supplies, demands)
        return self.depots.keys if self.depots else frozenset()

    def _relays(self, supplies: Sequence[Finding], demands: Sequence[Finding]) -> bool:
        """A full grid proves nothing, nor does a further table where one reaches all the demand."""
        if not (both := self.starts & self.ends) or any(s.rank >= STANDARD for s in supplies):
            return False
        giving, wanting = self.having(supplies), self.having(demands)
        if both.isdisjoint(giving ^ wanting) or not (self.starts | self.ends) <= giving | wanting:
            return False
        if len(self._legs) == 1:
            return not self._legs[0].crossed
        direct = keys_in(leg.ends[1] for leg in self._legs if leg.ends[0].keys & giving)
        return not wanting <= direct

    def having(self, strips: Sequence[Finding]) -> frozenset[str]:
        """The places that some strips are for. In a list of all the places, a zero is none."""
        if not self.in_one_list:
            return keys_in(strip.names[0] for strip in strips)
        rows = (row for strip in strips for row in entries(strip))
        return frozenset(row.keys[0] for row in rows if is_some(row.figure[1]))

    def split_others(self, tables: TableSet) -> None:
        """A source that receives, or a destination that ships on. In the standard lists, a slip."""
        supply, demand = tables.limits
        standard = STANDARD in (supply.rank, demand.rank)
        if standard or not (self.depots or self.relays or supply.parts):
            return
        sources, destinations = tables.places
        for names, wrong_end in (
            (sources, self.ends - destinations.keys),
            (destinations, self.starts - sources.keys),
            (sources, self.starts & self.ends & destinations.keys),
        ):
            self.split |= {key_of(n[1]): n for n in placed(names) if key_of(n[1]) in wrong_end}
        if self.split:
            self.notes.append(transit_note(list(self.split.values())))
            own = map(in_transit, self.split.values())
            so_far = placed(self.depots) if self.depots else []
            self.depots = ScatteredCells.of(sources.grid, [*so_far, *own])

    def on_lanes(self, table: Finding, rows: list[Entry]) -> list[Entry]:
        """A table's entries, less a grid's diagonal and its lines that hold no lane."""
        if table.crossed and self.depots:
            live = (row.keys[0] in self.starts and row.keys[1] in self.ends for row in rows)
            rows = list(compress(rows, live))
        rows = [rerouted(row, self.split.keys()) for row in rows] if self.split else rows
        depots = self.depots.keys if self.depots and table.crossed else ()
        return [row for row in rows if not (row.keys[0] == row.keys[1] and row.keys[0] in depots)]

    def stacked_lanes(self, groups: Sequence[Sequence[Finding]]) -> list[Finding]:
        """Groups of tables of lanes as one. A lone group stays as it is, if it can."""
        first = [group[0] for group in groups]
        looped = self.depots and any(t.crossed and t.names[0].keys & t.names[1].keys for t in first)
        if len(groups) == 1 and not (self.split or looped or is_titled(first[0])):
            return list(groups[0])
        return stacked(groups, lambda table: self.on_lanes(table, list(entries(table))))

    def free_lanes(self, tables: TableSet) -> list[Entry]:
        """Between each place and its own depot."""
        sources, destinations = tables.places
        pairs = [(n, in_transit(n)) for key, n in self.split.items() if key in sources.keys]
        pairs += [(in_transit(n), n) for key, n in self.split.items() if key in destinations.keys]
        return [Entry((pair[0][0], 0.0), pair, {}) for pair in pairs]

    def _listed(
        self, findings: Sequence[Finding], supplies: Sequence[Finding], demands: Sequence[Finding]
    ) -> Cells | None:
        """A list that is headed like depots may also be one of sources, or of no use here."""
        for found in depot_lists(findings):
            names = found.names[0]
            others = [s for s in supplies if s.table != found.table]
            sources = [s for s in others if s.rank >= STANDARD]
            if is_declared(found) and sources:
                # Though it is named like a source or a destination, goods pass through it.
                twice = self.having(sources) & self.having(demands)
                through = (names.keys & self.starts & self.ends) - twice
                if not self._legs or (through and self._is_fed(names, supplies)):
                    return names
            others = [s for s in others if s.names[0].keys - names.keys]
            own = names.keys - self.having(others) - self.having(demands)
            passed = own & self.starts & self.ends and self._is_fed(names, supplies)
            standard = is_declared(found) and any(s.rank >= STANDARD for s in others)
            in_use = own and names.keys & (self.starts | self.ends)
            if others and (not self._legs or passed or (standard and in_use)):
                return names
        return None

    def _is_fed(self, depots: Cells, supplies: Sequence[Finding]) -> bool:
        """Places with a stock of their own are sources, unless a titled table leads to them."""
        stocked = any(s.names[0].keys <= depots.keys and not may_be_capacity(s) for s in supplies)
        titled = (leg for leg in self._legs if leg.rank > UNTITLED)
        return not stocked or any(leg.ends[1].keys & depots.keys for leg in titled)

    def outer_ends(self) -> list[Cells]:
        """The places where lanes begin, and those where they finish, other than depots."""
        depots = self.depots.keys if self.depots else frozenset()
        sides = enumerate((self.starts - depots or self.starts, self.ends - depots or self.ends))
        grid = self._legs[0].figures.grid
        return [ScatteredCells.of(grid, self._first_named(keys, side)) for side, keys in sides]

    def _first_named(self, keys: frozenset[str], side: int = 1) -> list[Placed]:
        first: dict[str, Placed] = {}
        for name in (n for leg in self._legs if keys for n in placed(each_once(leg.ends[side]))):
            if key_of(name[1]) in keys:
                first.setdefault(key_of(name[1]), name)
        return list(first.values())
