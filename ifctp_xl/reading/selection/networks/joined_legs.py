"""Joining the tables of lanes that are no problem on their own.

They are the legs to and from depots, a table for each product or carrier, or distances with a
rate. The legs are found by following names back from the demand, and are stacked as one table.
"""

from collections.abc import Collection, Sequence, Set
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.fields import LIMITS
from ifctp_xl.reading.found_figures import (
    PICKED,
    STANDARD,
    UNTITLED,
    Cells,
    Finding,
    Numbered,
    keys_in,
)
from ifctp_xl.reading.selection.backbone import Backbone
from ifctp_xl.reading.selection.networks.carrier_tables import by_carrier
from ifctp_xl.reading.selection.networks.depot_tables import (
    may_be_capacity,
    stock_question,
)
from ifctp_xl.reading.selection.networks.distance_tables import every_lane, is_distance, unpriced
from ifctp_xl.reading.selection.networks.legs import (
    Places,
    is_square,
    lane_tables,
    legs_between,
    side_by_side,
    without_zeros,
)
from ifctp_xl.reading.selection.networks.node_lists import from_kinds, from_net_figures
from ifctp_xl.reading.selection.networks.product_tables import by_product
from ifctp_xl.reading.selection.networks.rates_beside import priced_by_distance, rate_beside
from ifctp_xl.reading.selection.networks.stacking import (
    all_names,
    as_list,
    entries,
    of_places,
)
from ifctp_xl.reading.selection.networks.transshipment_nodes import PassingPlaces
from ifctp_xl.reading.selection.sheet_plans import is_a_plan, is_sparse_copy
from ifctp_xl.reading.selection.supply_and_demand import LimitFinder
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_fit import (
    all_strips,
    ends_apart,
    is_among,
    without_stray,
)
from ifctp_xl.reading.selection.table_set import Remarks, TableSet
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import depot_field


def joined_legs(
    findings: Sequence[Finding], survey: Survey, sheets: Collection[str]
) -> list[Backbone]:
    """One for each sheet, if several hold a whole network. Otherwise one in all, or none."""
    if not (whole := _Joiner(findings, survey, sheets).backbone()):
        return []
    homes = dict.fromkeys(finding.table.sheet for finding in findings)
    parts = ([f for f in findings if f.table.sheet == sheet or f.rank == PICKED] for sheet in homes)
    apart = (_Joiner(part, survey, sheets).backbone() for part in parts if len(homes) > 1)
    found = list(filter(None, apart))
    chosen = [each for each in found if each.tables.sheet in sheets]
    if len(found) == 1 and _stands_apart(found[0].tables, whole.tables):
        return found
    return (chosen or found) if len(found) > 1 else [whole]


def _stands_apart(part: TableSet, whole: TableSet) -> bool:
    """Whether the other sheets add lanes, and none of those touches a part's places."""
    others = [leg for leg in whole.costs.tables if leg.table.sheet != part.sheet]
    names = keys_in(names for leg in others for names in leg.names)
    return bool(names) and names.isdisjoint(keys_in(part.lane_ends))


class _Joiner:
    def __init__(
        self, findings: Sequence[Finding], survey: Survey, sheets: Collection[str]
    ) -> None:
        """Where tables compete, those on `sheets` win."""
        self._sheets = sheets
        findings = [_without_stray(finding, findings) for finding in findings]
        self._all, self._survey, self._rates = findings, survey, survey.rates
        self._faults: list[Fault] = []
        self._notes: list[Fault] = []
        inputs = [finding for finding in findings if not finding.derived]
        carried = by_carrier(inputs, sheets, self._notes)
        tagged = by_product(carried or inputs, self._faults, self._notes)
        self._by_title, inputs = bool(tagged or carried), tagged or carried or inputs
        self._lanes = lane_tables(inputs)
        strips = all_strips(inputs)
        net = list(from_net_figures(strips, self._lanes)) or list(from_kinds(strips))
        signed = {part.figures.area for finding in net for part in finding.tables}
        self._strips = [*net, *(strip for strip in strips if strip.figures.area not in signed)]
        self._unpriced: set[Cells] = set()
        """The figures of the legs that only say which lanes there are."""
        self._worked_out: list[Finding] = []
        self._passing = PassingPlaces(())

    def backbone(self) -> Backbone | None:
        supplies, demands = ([s for s in self._strips if s.field == name] for name in LIMITS)
        if not (supplies and demands):
            return None
        legs = self._legs(supplies, demands)
        if not (legs or self._rates.cells):
            return None
        self._passing = passing = PassingPlaces(legs)
        if legs:
            supplies, demands = _among(supplies, passing.starts), _among(demands, passing.ends)
        depots = passing.find_depots(self._all, supplies, demands)
        by_distance = not legs or self._worked_out or any(g.figures in self._unpriced for g in legs)
        signed = any(supply.parts for supply in supplies)
        if not (depots or passing.relays or self._by_title or by_distance or signed):
            return None
        own = [self._not_of_depots(strips, depots) for strips in (supplies, demands)]
        if not all(own):
            return None
        names = ([strip.names[0] for strip in strips] for strips in own)
        ends = passing.outer_ends() if legs else list(map(all_names, names))
        found = LimitFinder([*own[0], *own[1]], self._sheets, stacks=True).backbone(legs, ends)
        limits = {name: self._at_ends(found.tables.fields[name], depots) for name in LIMITS}
        if not all(limits.values()):
            return None
        self._faults += found.tables.remarks.faults
        tables = replace(found.tables, fields=limits, rates=self._rates)
        passing.split_others(tables)
        tables = replace(tables, depots=passing.depots)
        if not (costs := self._costs(tables, legs)):
            return None
        stocks = [s for s in supplies if s.names[0].keys <= depots and not depot_field(s.heading)]
        stocks = [s for s in stocks if legs or s.table != limits["supply"][0].table]
        doubts, notes = list(map(stock_question, stocks)), self._notes + passing.notes
        tables = replace(tables, remarks=Remarks(self._faults, doubts=doubts, notes=notes))
        lanes = [replace(t, field="distance") if is_distance(t) else t for t in self._lanes]
        return Backbone(
            tables.with_fields({"unit_cost": costs}), found.fits, self._strips + lanes, passing
        )

    def _legs(self, supplies: Sequence[Finding], demands: Sequence[Finding]) -> list[Finding]:
        stocks = [strip for strip in supplies if not may_be_capacity(strip)]
        places = Places(
            *(
                [names for strip in strips for names in (*strip.names, *strip.other_names)]
                for strips in (supplies, stocks, demands)
            )
        )
        costs = [table for table in self._lanes if table.field == "unit_cost"]
        titled = [table for table in costs if table.rank > UNTITLED and not is_distance(table)]
        distances = [table for table in self._lanes if is_distance(table)]
        grids, unpriced_legs = self._survey.grids, list[Finding]()
        if distances and not (self._rates.cells or legs_between(titled, places)):
            self._rates = rate_beside(grids, self._rates.units) or self._rates
            if not self._rates.cells:
                among, ends = self._strips + self._lanes, (places.stocked, places.wanting)
                self._worked_out = priced_by_distance(distances, among, grids, ends, self._notes)
        costs = [table for table in costs if not is_distance(table)] + self._worked_out
        if self._rates.cells:
            priced = {table.table for table in costs}
            nodes = {s.table for s in supplies} & {d.table for d in demands}
            others = [t for t in distances if t.crossed and (nodes or not is_square(t))]
            others += {t.table: t for t in self._all if _is_lane_list(t)}.values()
            unpriced_legs = [
                replace(table, field="unit_cost", end=None, rank=max(table.rank - 1, UNTITLED))
                for table in others
                if table.table not in priced
            ]
            self._unpriced = {table.figures for table in unpriced_legs}
        costs = [t for t in costs if t.rank > UNTITLED or not is_sparse_copy(t, costs)]
        padded = {grid: sparse for grid in costs if (sparse := without_zeros(grid))}
        costs = [padded.get(table, table) for table in costs]
        message = "so many lanes here cost 0 that each 0 was read as no lane."
        self._notes += [Fault(message, grid.figures.area) for grid in padded if grid.rank]
        legs = legs_between([*costs, *unpriced_legs], places)
        legs = [leg for leg in legs if leg.figures in self._unpriced or not is_a_plan(leg, demands)]
        own = [leg for leg in legs if leg.rank >= STANDARD and leg.listed]
        return own if own and all(leg.rank < PICKED for leg in legs) else legs

    def _not_of_depots(self, strips: Sequence[Finding], depots: Set[str]) -> list[Finding]:
        """No other list adds to a standard or a picked one, unless that is only a part."""
        own = [strip for strip in strips if strip.rank >= STANDARD]
        if own and not (self._passing.in_one_list or self._by_title):
            return own
        return [strip for strip in strips if not self._passing.having([strip]) <= depots]

    def _at_ends(self, limit: list[Finding], depots: Set[str]) -> list[Finding]:
        """Less the rows of a list that are for depots, or that have only the other limit."""
        passing = self._passing
        if passing.in_one_list and (depots or self._by_title or passing.relays):
            return of_places([limit], (passing.having(limit) - depots).__contains__)
        # With no lanes, a depot may share a place's name.
        mixed = passing.starts and limit[0].field == "supply" and limit[0].rank < STANDARD
        return of_places([limit], lambda key: not (mixed and key in depots))

    def _costs(self, tables: TableSet, legs: Sequence[Finding]) -> list[Finding]:
        if not legs:
            at = next(iter(self._rates.cells.values()))
            return [every_lane(tables.fields["supply"][0], tables.places, tables.depots, at)]
        priced = [leg for leg in legs if leg.figures not in self._unpriced]
        groups = side_by_side("unit_cost", priced, self._merit, self._faults)
        found, more = self._passing.stacked_lanes(groups), self._passing.free_lanes(tables)
        if len(priced) < len(legs) and ("unit_cost_per_km" in self._rates.cells or not priced):
            seen = {row.keys for table in found[:1] for row in entries(table)}
            for leg in (leg for leg in legs if leg.figures in self._unpriced):
                rows = self._passing.on_lanes(leg, unpriced(leg))
                more += [row for row in rows if row.keys not in seen]
                seen |= {row.keys for row in rows}
        if not more:
            return found
        if not found:
            like = replace(legs[0], heading="", rank=legs[0].rank + 1)
            return [as_list(like, more, legs)]
        return [as_list(table, [*entries(table), *more], [table]) for table in found]

    def _merit(self, leg: Finding) -> tuple[int, ...]:
        return leg.rank == PICKED, leg.table.sheet in self._sheets, leg.rank


def _without_stray(table: Finding, among: Sequence[Finding]) -> Finding:
    if not (table.names and ends_apart(table)):
        return table
    others = [names for other in among if other.table != table.table for names in other.names]
    return without_stray(table, [names for names in others if not isinstance(names, Numbered)])


def _among(strips: Sequence[Finding], keys: Set[str]) -> list[Finding]:
    """Those for some of the lanes' places, each by the names or the codes that the lanes use."""
    named = (strip.named_like(keys) for strip in strips)
    return [strip for strip in named if is_among(strip.names[0], keys)]


def _is_lane_list(table: Finding) -> bool:
    """A list headed From and To, other than a plan."""
    plan = heading_of(table.heading).other in ("plan", "quantity", "total")
    return len(table.names) == 2 and table.listed and bool(table.rows_are) and not plan
