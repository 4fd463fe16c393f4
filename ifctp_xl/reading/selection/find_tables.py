"""Every table in a workbook that could be an input, in the light of its formulas and the picks."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.ownership import is_result_sheet
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.linear_form import LinearForm, Variable, addresses
from ifctp_xl.reading.formulas.evaluation.references import References
from ifctp_xl.reading.formulas.found_models import Models, may_hold_a_model
from ifctp_xl.reading.found_figures import MODELLED, Finding
from ifctp_xl.reading.layouts import survey
from ifctp_xl.reading.layouts.figure_block import figure_blocks
from ifctp_xl.reading.layouts.table_parts.key_columns import with_network_fields
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.result import OWN_PLAN_SHEET, SCENARIOS_SHEET, SETTINGS_SHEET
from ifctp_xl.reading.selection.joined_lanes import lane_splitter, stays_unsplit
from ifctp_xl.reading.selection.picks.picked_ranges import read_added_cost, read_picked
from ifctp_xl.reading.selection.picks.roles import Picks
from ifctp_xl.reading.side_sheets.distance_rates import read_rates
from ifctp_xl.reading.values.cells import name_key
from ifctp_xl.reading.values.headings import heading_of, in_full

if TYPE_CHECKING:
    from ifctp_xl.reading.formulas.models.linear_model import LinearModel

_NOT_DATA = {name.lower() for name in (SETTINGS_SHEET, SCENARIOS_SHEET, OWN_PLAN_SHEET)}
_PLAIN_FIELDS = ("supply", "demand", "unit_cost", "fixed_charge")
_SOLVER_REPORT = re.compile(r"Microsoft Excel \d")


class Survey:
    """All the evidence in a workbook. Raises InputError if a picked range cannot be read."""

    def __init__(self, book: Book, picks: Picks) -> None:
        self.picks, self.grids = picks, _data_sheets(book)
        self.models = _models(book, self.grids, picks)
        self.rates = read_rates(book)
        charged = "fixed_charge_per_km" in self.rates.cells
        found = _keyed(_told_apart(_detected(self.grids)))
        found = with_network_fields(found, charged)
        self._detected = _implied(found)
        self.picked = _picked(book, picks, self._detected)
        self.added_costs = [
            read_added_cost(area, book.read(area.sheet), self._detected)
            for area in picks.added_costs
        ]
        self.findings = [*self.picked, *self._informed(self._detected)]
        """The user's picks, and what the layouts found."""

    @cached_property
    def blocks(self) -> list[Finding]:
        """The same, but with blocks of figures in the place of all but plain lists."""
        jumbled = {f.table for f in self._detected if f.listed and not _is_worded(f)}
        lists = [f for f in self._detected if f.listed and f.table not in jumbled]
        tables = {finding.table for finding in lists}
        blocks = [
            block
            for grid in self.grids
            for block in figure_blocks(grid, self.models.outputs)
            if not any(table.contains(block.figures.area) for table in tables)
        ]
        return [*self.picked, *self._informed([*lists, *blocks])]

    def feeds(self, area: Area, others: Sequence[Area]) -> bool:
        """Whether formulas in some other areas are computed from an area."""
        if not any(grid.formulas for grid in self.grids):
            return False
        users = self.models.links.dependents(addresses(area))
        return any(other.contains(user.area) for user in users for other in others)

    def _informed(self, findings: Iterable[Finding]) -> Iterator[Finding]:
        taken = {finding.figures.area for finding in self.picked}
        for finding in findings:
            area = finding.figures.area
            if area in taken or any(other.contains(area) for other in self.picks.added_costs):
                continue
            finding = _without_tags(_around(finding, self.picked), self.picks.ignored)
            if self._is_output(finding) or any(
                other.contains(area) for other in self.picks.ignored
            ):
                yield replace(finding, field=None, derived=True)
            else:
                priced = (_priced_by(model, finding) for model in self.models.partial)
                yield next(filter(None, priced), finding)

    def _is_output(self, finding: Finding) -> bool:
        outputs = self.models.outputs
        cells = zip(finding.addresses, finding.figures.values, strict=True) if outputs else ()
        states = [at in outputs for at, value in cells if value is not None or at in outputs]
        return 2 * sum(states) > len(states)


def _data_sheets(book: Book) -> list[Grid]:
    names = [name for name in book.sheet_names() if name.lower() not in _NOT_DATA]
    grids = [book.read(name) for name in names if not is_result_sheet(book, name)]
    return [g for g in grids if not any(_SOLVER_REPORT.match(str(g.at(0, c))) for c in (0, 1))]


def _models(book: Book, grids: Sequence[Grid], picks: Picks) -> Models:
    links = Dependencies(References(book), grids)
    if not may_hold_a_model(links):
        return Models(links)
    from ifctp_xl.reading.formulas.read_models import read_models  # Slow to import.

    return read_models(links, picks.ignored)


def _detected(grids: Sequence[Grid]) -> list[Finding]:
    """It looks again if a name such as Tractor Supply was taken for a heading, or FC for a name.

    So it does if some cells look like `A -> B`, now that the places are known.
    """
    found = [finding for grid in grids for finding in survey(grid)]
    limits = [finding for finding in found if finding.field in ("supply", "demand")]
    headings = {name_key(f.heading) for f in limits if " " in f.heading}
    places = {key for f in limits if headings and f.listed for key in headings & f.names[0].keys}
    if totals := {name_key(f.heading) for f in found if f.listed and not f.names}:
        # A Total that is no sum is a place, if some lane leads there.
        again = (finding for grid in grids for finding in survey(grid, places | totals))
        lanes = [f for f in again if len(f.names) == 2 and f.field == "unit_cost"]
        places |= {key for f in lanes for names in f.names for key in totals & names.keys}
    short = _abbreviated(found)
    if places or short:
        found = [finding for grid in grids for finding in survey(grid, places, short)]
    if splitter := lane_splitter(grids, found):
        split = [finding for grid in grids for finding in survey(grid, places, short, splitter)]
        return found if stays_unsplit(split) else split
    return found


def _abbreviated(findings: Sequence[Finding]) -> list[Area]:
    tops = (top for f in findings for top in (f.names[1].values if f.crossed else [f.heading]))
    if not any(map(in_full, tops)):
        return []
    from ifctp_xl.reading.selection.abbreviated_headings import abbreviated_columns

    return abbreviated_columns(findings)


def _implied(findings: list[Finding]) -> list[Finding]:
    """Like the next two, it spares a plain workbook an import."""
    given = [finding for finding in findings if finding.names and not finding.derived]
    costs = {finding.table for finding in given if finding.field == "unit_cost"}
    if len(costs) == 1 and all(f.field in _PLAIN_FIELDS for f in given):
        return findings
    from ifctp_xl.reading.selection.implied_fields import with_implied_fields

    return with_implied_fields(findings)


def _told_apart(findings: list[Finding]) -> list[Finding]:
    firsts = {f.table: f.names[0].values[:1] for f in findings if f.listed and len(f.names) == 1}
    if sum(type(name) is float for first in firsts.values() for name in first) < 3:
        return findings
    from ifctp_xl.reading.selection.networks.numbered_places import with_kinds_in_names

    return with_kinds_in_names(findings)


def _keyed(findings: list[Finding]) -> list[Finding]:
    """Only a grid with a name on several rows, or a limit with two names, can have more keys."""
    pairs = [finding for finding in findings if len(finding.names) == 2]
    limits = any(not f.crossed and heading_of(f.heading).field == "demand" for f in pairs)
    if not (limits or any(f.crossed and len(f.names[0].keys) < len(f.figures.rows) for f in pairs)):
        return findings
    from ifctp_xl.reading.selection.networks.missed_key_columns import with_key_columns

    return with_key_columns(findings)


def _picked(book: Book, picks: Picks, among: Sequence[Finding]) -> list[Finding]:
    found: list[Finding] = []
    faults: list[Fault] = []
    for role, area in picks.ranges.items():
        try:
            found += read_picked(role, area, book.read(area.sheet), among)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return found


def _is_worded(finding: Finding) -> bool:
    """False if figures were taken for a list's headings, or for its names."""
    names = finding.names[0].values if finding.names else ["text"]
    return (len(finding.names) == 2 and not finding.crossed) or (
        kind_of(finding.heading) is not Kind.FIGURE and Kind.TEXT in map(kind_of, names)
    )


def _around(finding: Finding, picked: Sequence[Finding]) -> Finding:
    """A margin that the user picked is no name's row or column, whatever its heading."""
    for margin in (pick.figures for pick in picked if len(pick.names) == 1):
        if finding.table.contains(margin.area):
            if len(margin.columns) == 1 < len(margin.rows):
                finding = finding.without(column=margin.columns[0])
            elif len(margin.rows) == 1 < len(margin.columns):
                finding = finding.without(row=margin.rows[0])
    return finding


def _without_tags(finding: Finding, ignored: Collection[Area]) -> Finding:
    """A column of products or carriers can be ignored too."""
    tags = ((name, finding.tag(name)) for name in finding.tags if ignored)
    gone = {name for name, tag in tags if tag and any(area.contains(tag.area) for area in ignored)}
    kept = {name: tag for name, tag in finding.tags.items() if name not in gone}
    return replace(finding, tags=kept) if gone else finding


def _priced_by(model: LinearModel, finding: Finding) -> Finding | None:
    """What a total multiplies the plan by is the unit cost, and its switches, a charge."""
    charge = {1: "opening_cost", 2: "fixed_charge"}.get(len(finding.names))
    cells, objective = finding.addresses, model.objective
    if not (charge and isinstance(objective, LinearForm)):
        return None
    roles: dict[str, Mapping[tuple[str, int, int], Variable]] = {charge: model.charge_cells}
    roles |= {"unit_cost": model.cost_cells} if len(finding.names) == 2 else {}
    for field, costs in roles.items():
        may_be = finding.field in (None, "unit_cost", field)
        if may_be and 2 * sum(at in costs for at in cells) > len(cells):
            values = [
                float(objective.terms[costs[at]]) if at in costs and isinstance(v, float) else v
                for at, v in zip(cells, finding.figures.values, strict=True)
            ]
            figures = replace(finding.figures, values=values)
            return replace(finding, field=field, figures=figures, rank=MODELLED, derived=False)
    return None
