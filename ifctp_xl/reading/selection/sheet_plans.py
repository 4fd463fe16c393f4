"""Plans that a workbook already holds: telling them from costs, and finding what they cost."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ifctp_xl.books.area import spanning
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, LinearForm
from ifctp_xl.reading.found_figures import UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.captioned_figures import captioned_figures
from ifctp_xl.reading.layouts.table_parts.columns import ends_in_sum
from ifctp_xl.reading.selection.networks.stacking import Entry, entries
from ifctp_xl.reading.selection.rival_tables import entries_of
from ifctp_xl.reading.selection.table_fit import Fit, fit_of, fitted_lanes, ways_round
from ifctp_xl.reading.selection.table_set import SheetPlan, TableSet
from ifctp_xl.reading.values.headings import heading_of, words_of

if TYPE_CHECKING:
    from ifctp_xl.reading.formulas.models.linear_model import LinearModel

Flows = dict[tuple[str, ...], float]
_SPARSE, _FULL = 1 / 3, 1 / 4
"""Shares of cells that are zero or empty."""


def _flows_of(table: Finding) -> Flows:
    return {(k[0], k[1]): v for k, v in entries_of(table) if isinstance(v, float) and v}


def sum_of(strip: Finding) -> float:
    """NaN unless every cell holds a number, zero or more."""
    return sum(v if isinstance(v, float) and v >= 0 else math.nan for v in strip.figures.values)


def is_sum(strip: Finding) -> bool:
    """Whether a margin only adds up its own table, as beside a plan."""
    grid, rows, columns = strip.figures.grid, strip.figures.rows, strip.figures.columns
    down = range(strip.table.row + 1, rows[0] + 1)
    across = range(strip.table.column + 1, columns[0] + 1)
    if len(columns) == 1 and len(across) > 2:
        return all(ends_in_sum(Cells.at(grid, [r], across)) for r in rows)
    beneath = len(rows) == 1 and len(down) > 2
    return beneath and all(ends_in_sum(Cells.at(grid, down, [c])) for c in columns)


def is_typed(finding: Finding) -> bool:
    """False for a margin that only adds up its own table."""
    return len(finding.names) == 2 or bool(finding.parts) or not is_sum(finding)


def is_plan(table: Finding, tables: TableSet) -> bool:
    """Whether its figures add up to each demand, or to each supply."""
    whole = sum(v for v in table.figures.values if type(v) is float)
    if min(len(names.keys) for names in table.names) < 2 or not whole:
        return False
    sides = zip(tables.limits, ((1, 0), (0, 1)), strict=True)
    return any(math.isclose(whole, sum_of(s)) and _meets(table, s, signs) for s, signs in sides)


def is_a_plan(leg: Finding, demands: Sequence[Finding]) -> bool:
    """Whether a network's untitled figures are shipments: by heading, or as they meet a demand."""
    if leg.rank > UNTITLED:
        return False
    if words_of(leg.heading) == ["ship"]:
        return True
    passing = not leg.ends[0].keys.isdisjoint(leg.ends[1].keys)  # Else `is_plan` will tell.
    return passing and any(len(d.figures.values) > 1 and _meets(leg, d, (-1, 1)) for d in demands)


def _meets(table: Finding, limit: Finding, signs: tuple[int, int]) -> bool:
    """Whether each place's lanes add up to its limit. `signs` are for those out and those in."""
    net: defaultdict[str, float] = defaultdict(float)
    for lane, quantity in entries_of(table).elements():
        for key, sign in zip(lane, signs, strict=True):
            net[key] += sign * quantity if isinstance(quantity, float) else 0
    return all(isinstance(v, float) and math.isclose(net[k[0]], v) for k, v in entries_of(limit))


def is_sparse_copy(grid: Finding, others: Sequence[Finding]) -> bool:
    """Whether a grid is largely empty or zero where a full one with the same names has figures.

    A plan uses few of its lanes. This sees one whatever totals and limits stand around it.
    """
    for other in others if grid.crossed else ():
        cells = other.figures.values
        if other is not grid and other.crossed and sum(not c for c in cells) < _FULL * len(cells):
            for way in ways_round(other):
                if min(map(fit_of, grid.ends, way.ends)) == Fit.ALL_NAMES:
                    lanes = {keys for keys, _ in entries_of(way)}
                    zeros = sum(not cell for keys, cell in entries_of(grid) if keys in lanes)
                    return zeros >= _SPARSE * len(lanes)
    return False


def records_a_plan(costs: Finding, findings: Sequence[Finding], tables: TableSet) -> bool:
    """Whether a table has figures on just the lanes of some plan, as a statement of spend has."""
    if sum(bool(v) for v in costs.figures.values) >= math.prod(len(p.keys) for p in tables.places):
        return False
    if not any(costs.figures.values):
        return True
    lanes = _flows_of(costs).keys()
    return any(_flows_of(plan).keys() >= lanes for plan in _plans(costs, findings, tables))


def are_vogel_penalties(strip: Finding, costs: Finding) -> bool:
    """A tableau that is solved by hand has, as its Penalty, each gap between the two cheapest."""
    if strip.field != "shortage_cost" or strip.table != costs.table:
        return False
    into: dict[str, list[float]] = {}
    for keys, cost in entries_of(costs):
        into.setdefault(keys[1], []).extend([cost] if isinstance(cost, float) else ())
    gaps = {key: sorted(rates)[1] - min(rates) for key, rates in into.items() if len(rates) > 1}
    return all(cell == gaps.get(keys[0]) for keys, cell in entries_of(strip))


def decided_lanes(costs: Finding, model: LinearModel) -> Iterator[tuple[Address, Entry]]:
    """Each decision that a formula multiplies by one of some unit costs, with that cost."""
    decisions = map(model.cost_cells.get, costs.addresses)
    return ((x, row) for x, row in zip(decisions, entries(costs, blanks=True), strict=True) if x)


def computed_plans(tables: TableSet, models: Sequence[LinearModel]) -> Iterator[SheetPlan]:
    """The plans that a formula multiplies by the problem's unit costs."""
    legs = [leg for leg in tables.costs.tables if type(leg.figures) is Cells]
    for model in models:
        lanes = [lane for costs in legs for lane in decided_lanes(costs, model)]
        cell, on_sheet = model.objective_cell, model.evaluator.on_sheet
        flows: Flows = {r.route: v for x, r in lanes if isinstance(v := on_sheet(x), float) and v}
        if cell and (total := on_sheet(cell)) and flows:
            area, objective = spanning(*(x.area for x, _ in lanes)), model.objective
            charged = {"fixed_charge", "opening_cost"} & tables.fields.keys()
            constant = (
                objective.constant if isinstance(objective, LinearForm) and not charged else 0
            )
            # A total may be for one leg, without what the depots cost.
            yield SheetPlan(area, flows, cell.area, total, constant, binding=not tables.depots)


def typed_plans(tables: TableSet, findings: Sequence[Finding]) -> Iterator[SheetPlan]:
    """Each plan with the problem's names, with each total cost on its sheet."""
    costs = tables.costs
    used = [finding.figures.area for finding in tables.used]
    for plan in _plans(costs, findings, tables):
        grid, flows = plan.figures.grid, _flows_of(plan)
        old = any(heading_of(text).past for text in (plan.heading, plan.title))
        for heading, figure in captioned_figures(grid, [*used, plan.figures.area]):
            meaning, total = heading_of(heading), grid.at(figure.row, figure.column)
            if meaning.other == "total" and meaning.of_cost and isinstance(total, float) and total:
                binding = grid.sheet == costs.table.sheet and not (old or meaning.past)
                yield SheetPlan(plan.figures.area, flows, figure, total, binding=binding)


def _plans(costs: Finding, findings: Sequence[Finding], tables: TableSet) -> Iterator[Finding]:
    for finding in findings:
        may_be = finding.field is None or (finding.crossed and finding.field == "unit_cost")
        if len(finding.names) == 2 and may_be and finding.figures.area != costs.figures.area:
            fit, table = fitted_lanes(finding, costs, tables.places)
            if fit >= Fit.POSITION and is_plan(table, tables):
                yield table
