"""Checking the reading against the sheet: its own plan, priced by us, must give its own total."""

import math
from collections.abc import Sequence

from ifctp_xl.model import tolerances
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.formatting import number
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.selection.table_set import SheetPlan
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup

_SHOWN_IN = (1e3, 1e6)
"""A total may be in thousands or millions."""


def confirm(problem: Problem, plans: Sequence[SheetPlan]) -> str:
    """A sentence if some plan and total agree. Raises QuestionError if those that should do not."""
    lookup = LaneLookup(problem) if plans else None
    priced = [(plan, *prices) for plan in plans if lookup and (prices := _prices(lookup, plan))]
    for plan, whole, _ in priced:
        if _agrees(whole + plan.unpriced, plan.total):
            return (
                f"The reading agrees with the workbook: it prices the plan in {plan.area} at "
                f"{number(plan.total)}, as {plan.total_cell.address} does."
            )
    for plan, whole, freight in priced:
        scaled = (whole * (1 / scale) for scale in _SHOWN_IN)
        if any(_agrees(price, plan.total) for price in (freight, *scaled)):
            return ""
    for plan, whole, _ in (each for each in priced if each[0].binding):
        doubt = (
            f"this total is {number(plan.total)}, but the costs that were read price the plan in "
            f"{plan.area.address} at {whole + plan.unpriced}. Either the total is out of date, or "
            "the reading is wrong: pick the right costs with Map ranges or --range."
        )
        answer = ignoring("keep the reading, and pass over the total", plan.area)
        raise QuestionError(doubt, plan.total_cell, [answer])
    return ""


def _prices(lookup: LaneLookup, plan: SheetPlan) -> tuple[Interval, Interval] | None:
    """In all, and for the units alone. None if the plan has a lane that the problem lacks."""
    crisp, flows = CrispProblem.of(lookup.problem, Settings()), {}
    for names, quantity in plan.flows.items():
        if (arc := lookup.arc(*names)) is None or quantity < 0:
            return None
        flows[arc] = quantity
    priced = Plan.of(crisp, flows)
    carrying = priced.quantities > 0
    freight = priced.freight + priced.production_cost + priced.handling_cost
    charges = crisp.problem.fixed_charge.at(priced.lanes).total(priced.trucks * carrying)
    openings = crisp.opening_cost.total(crisp.sites_on(priced.lanes[carrying]))
    return freight + charges + openings, freight


def _agrees(price: Interval, total: float) -> bool:
    """A typed total may be rounded to cents, or to a whole number."""
    nearest = min(max(total, price.low), price.high)
    rounding = 0.5 if total.is_integer() and total >= 100 else 0.005
    return math.isclose(nearest, total, rel_tol=tolerances.SHEET_TOTAL, abs_tol=rounding)
