"""Whose figures an unused table holds: our places', our lanes', our products', or nobody's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.assembly.checks.figure_roles import (
    UNUSED,
    FigureRoles,
    Remark,
    unused_note,
)
from ifctp_xl.reading.found_figures import UNTITLED, Cells, Finding, Numbered
from ifctp_xl.reading.layouts.table_parts.sheet_scan import looks_like_data
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.supply_and_demand import LIMITS
from ifctp_xl.reading.selection.table_fit import (
    Fit,
    fit_of,
    fitted,
    fitted_lanes,
    strips_of,
)
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.number_spellings import spaced

_BULK = re.compile(
    r"\b(?:weight|mass|volume|size|space|cube|kg|tons?|tonnes?|lbs?|m3|cbm|factor|hours?|usage)\b"
)


class FigureOwners:
    """Takes a table apart, and has `roles` judge each part that is for our places or lanes."""

    def __init__(self, tables: TableSet, problem: Problem, roles: FigureRoles) -> None:
        self._tables, self._roles, self._questions = tables, roles, roles.questions
        self._ends = tables.typed_ends
        self._products = set(map(key_of, problem.products))

    def beside_a_model(self, finding: Finding, saved: bool) -> Iterator[Remark]:
        """A model says what counts, so only a plainly headed field that it lacks is asked about.

        Signs on a sheet need not show all of Solver's rules, so then a limit is asked about too.
        """
        heading, tables = heading_of(finding.heading), self._tables
        lacking = heading.plain and finding.field and finding.field not in tables.fields
        limit = not saved and heading.limit and len(finding.names) == 2
        beside = finding.crossed or any(finding.table.overlaps(r.area) for r in tables.ranges)
        if (lacking or limit) and beside and finding.table.sheet in tables.sheets:
            yield from (remark for remark in self.whole(finding) if isinstance(remark, Doubt))

    def rest(self, finding: Finding, left: Cells) -> Iterator[Remark]:
        """Of a table that was read only in part. A list's spare columns pass for a grid."""
        read = [used for used in self._tables.used if used.table == finding.table]
        of_places = finding.crossed and all(len(used.names) == 1 for used in read)
        strips = strips_of(finding) if read and of_places else ()
        if spare := [
            s for s in strips if left_over(s.figures, [f.figures for f in read]) is s.figures
        ]:
            for strip in spare:
                if looks_like_data(strip, strip.figures):
                    yield from self.whole(strip)
        elif finding.field in self._tables.fields:
            yield Fault(f"this {UNUSED}", left.area)

    def whole(self, finding: Finding) -> Iterator[Remark]:
        """Of a table of which nothing was read."""
        heading, tables = heading_of(finding.heading), self._tables
        if heading.past:
            return
        if finding.crossed and not _says_something(finding.heading):
            said = next(filter(_says_something, finding.captions), finding.heading)
            finding = replace(finding, heading=said)
        if not finding.names:
            yield from self._nameless(finding)
        elif any(names.keys & self._products for names in finding.names):
            yield from self._of_products(finding)
        elif len(finding.names) == 1:
            owners = [side] if (side := tables.owner_of(finding)) else []
            if tables.depots and side != "depot" and finding.names[0].keys & tables.depots.keys:
                owners.append("depot")
            for owner in owners:
                yield from self._ours(fitted(finding, tables.names_of(owner))[1], owner)
        elif (pair := fitted_lanes(finding, tables.costs, self._ends))[0] >= Fit.POSITION:
            yield from self._ours(pair[1], "lane")
        else:
            yield from self._half_ours(finding)

    def _ours(self, finding: Finding, owner: str) -> Iterator[Remark]:
        if remark := self._roles.remark(finding, owner):
            yield remark

    def _nameless(self, finding: Finding) -> Iterator[Remark]:
        """On our own sheets, one figure with a caption is asked about instead."""
        field = heading_of(finding.heading).field
        lacking = field in ("fixed_charge", "opening_cost") and field not in self._tables.fields
        single = not finding.names and finding.table.sheet in self._tables.sheets
        if finding.listed if single else lacking:
            yield unused_note(finding)

    def _of_products(self, table: Finding) -> Iterator[Remark]:
        """A cost for each product, or what a unit of it takes up, has no place in a Problem."""
        by_row = table.crossed and bool(table.names[0].keys & self._products)
        strips = [s for s in strips_of(table) if s.names[0] is table.names[0]] if by_row else []
        for part in (*strips, table):
            said, cells = heading_of(part.heading), set(part.figures.values) - {None}
            paid = (said.of_cost and "price" not in spaced(part.heading)) or said.making
            bulk = _BULK.search(spaced(part.heading)) and cells != {1} and not self._counts_units()
            rule = said.limit or said.field in LIMITS
            if (paid or bulk or rule) and said.other != "total" and any(cells):
                yield self._questions.unexplained(part)

    def _counts_units(self) -> bool:
        """Whether the costs are said to be for a unit, and nothing is by weight or space."""
        said = [spaced(text) for table in self._tables.used for text in table.captions]
        legs = self._tables.costs.tables
        by_unit = any("unit" in spaced(text) for leg in legs for text in leg.captions)
        return by_unit and not any(map(_BULK.search, said))

    def _half_ours(self, table: Finding) -> Iterator[Remark]:
        """With our places on one side, it is more figures for them, or another leg of a network."""
        places = [*self._tables.places, *filter(None, [self._tables.depots])]
        ours = [any(fit_of(names, p) >= Fit.MOST_NAMES for p in places) for names in table.names]
        if not any(ours):
            if all(isinstance(cell, float) for names in table.names for cell in names.values):
                yield from self._nameless(table)
            return
        others = table.names[ours[0]].values[:20]
        headed = len(others) == 1 or any(
            h.of_cost or (h.plain and not h.names) for h in map(heading_of, others)
        )
        named = not isinstance(table.names[ours[0]], Numbered)
        near = table.table.sheet in self._tables.sheets or any(
            names.keys == p.keys for names in table.names for p in places
        )
        titled = table.field == "unit_cost" and table.rank > UNTITLED
        if titled and named and near and not (table.crossed and headed):
            yield self._questions.other_leg(table)
            return
        said = heading_of(table.heading)
        if table.listed and said.field and not table.crossed:
            yield self._questions.unexplained(table)  # Such as a capacity for each size of depot.
        for strip in strips_of(table) if table.crossed else ():
            if heading_of(strip.heading).other == "quantity" or not strip.heading:
                strip = replace(strip, heading=strip.title)
            if looks_like_data(strip, strip.figures):
                yield from self.whole(strip)


def _says_something(text: str) -> bool:
    heading = heading_of(text)
    return bool(heading.field or heading.other or heading.of_cost or heading.limit)


def left_over(cells: Cells, read: Sequence[Cells]) -> Cells | None:
    """The rows, or failing those the columns, of which nothing was read."""
    if cells in read:
        return None
    overlaps = [other for other in read if other.area.overlaps(cells.area)]
    rows, columns = set(cells.rows), set(cells.columns)
    overlaps = [
        o for o in overlaps if not (columns.isdisjoint(o.columns) or rows.isdisjoint(o.rows))
    ]
    if not overlaps:
        return cells
    if rows := rows.difference(*(other.rows for other in overlaps)):
        return Cells.at(cells.grid, sorted(rows), cells.columns)
    columns = columns.difference(*(other.columns for other in overlaps))
    return Cells.at(cells.grid, cells.rows, sorted(columns)) if columns else None
