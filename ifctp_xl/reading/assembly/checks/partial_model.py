"""Where formulas price the plan but headings give the limits: what else the formulas say."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from ifctp_xl.books.area import Area, spanning
from ifctp_xl.model import tolerances
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.formulas.evaluation.linear_form import LinearForm, Variable, origin_of
from ifctp_xl.reading.formulas.model_doubts import constant_doubts
from ifctp_xl.reading.formulas.models.linear_model import Constraint, LinearModel
from ifctp_xl.reading.found_figures import PICKED, Cells, Finding
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.selection.sheet_plans import decided_lanes
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup

_Arcs = dict[Variable, int | None]
_MOST_FORMULAS = 5000
"""A longer list is not searched for shares, which would mean evaluating every line."""


def formula_doubts(
    tables: TableSet, problem: Problem, models: Sequence[LinearModel]
) -> Iterator[Doubt]:
    legs = [leg for leg in tables.costs.tables if type(leg.figures) is Cells]
    for costs, model in product(legs, () if tables.model else models):
        if any(map(model.cost_cells.get, costs.addresses)):
            yield from map(Doubt, _shares(model, tables))
            charged = {"fixed_charge", "opening_cost", "depot_opening_cost"} & tables.fields.keys()
            if costs.rank != PICKED and not (charged or legs[1:]):
                yield from map(Doubt, (*constant_doubts(model), *_unread_charges(model)))
            if model.constraints:
                yield from _rules(model, costs, LaneLookup(problem))


def _shares(model: LinearModel, tables: TableSet) -> Iterator[QuestionError]:
    """Decisions that are multiplied by the demand are no quantities, so their costs mislead."""
    sheet, demand = model.evaluator, tables.fields["demand"][0].figures.area
    forms = map(sheet.value, sheet.derived if len(sheet.derived) < _MOST_FORMULAS else ())
    rates = (rate for f in forms if isinstance(f, LinearForm) for rate in f.terms.values())
    origins = set(map(origin_of, rates))
    if model.objective_cell and any(at and demand.contains(at.area) for at in origins):
        doubt = (
            "the formulas multiply the plan by the demand, as when whole demands are assigned, but "
            "do not show the rules. Save the model in Solver, or type <= or = before each limit."
        )
        cell = model.objective_cell.area
        yield QuestionError(doubt, cell, [ignoring("read the costs as for one unit", cell)])


def _unread_charges(model: LinearModel) -> Iterator[QuestionError]:
    if areas := [Area(*at) for at, x in model.charge_cells.items() if model.rates[x]]:
        area = spanning(*areas)
        doubt = (
            "the sheet's total includes these charges, but they were not used. "
            "Pick them as fixed_charge or opening_cost, with Map ranges or --range."
        )
        yield QuestionError(doubt, area, [ignoring("plan without them", area)])


def _rules(model: LinearModel, costs: Finding, lookup: LaneLookup) -> Iterator[Doubt]:
    lanes: _Arcs = {x: lookup.arc(*cost.route) for x, cost in decided_lanes(costs, model)}
    for row in (row for row in model.constraints if row.terms.keys() <= lanes.keys()):
        doubt = f"the sheet has the rule {row.rule.text}. It was not used, and the plan breaks it."
        question = QuestionError(doubt, row.rule.area, [ignoring("plan without it", row.rule.area)])
        yield Doubt(question, partial(_breaks, row, lanes))


def _breaks(row: Constraint, lanes: _Arcs, plan: Plan) -> bool:
    loads = dict(zip(plan.entries.tolist(), plan.loads.tolist(), strict=True))
    total = sum(rate * loads.get(lanes[x], 0.0) for x, rate in row.terms.items())
    nearest, slack = min(max(total, row.low), row.high), tolerances.SHEET_TOTAL
    return not math.isclose(total, nearest, rel_tol=slack, abs_tol=slack)
