"""Frontier: the plans that trade cost against uncertainty, and adopting one of them."""

import math
from dataclasses import replace
from typing import cast

from ifctp_xl.actions.job import Job, Outcome, Request
from ifctp_xl.actions.solve_plan import publish_plan
from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell
from ifctp_xl.books.ownership import RESULT_PREFIX
from ifctp_xl.methods.analysis import frontier as tracing
from ifctp_xl.methods.analysis.evaluation import judged
from ifctp_xl.methods.analysis.frontier_pick import picked
from ifctp_xl.model import tolerances
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.settings import LABELS, NETWORK_LIMITS, Options
from ifctp_xl.reading.side_sheets.settings import setting_value
from ifctp_xl.reading.side_sheets.stored_plans import labelled_rows, stored_plans
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.report.sheet_parts import cost_table
from ifctp_xl.report.sheets.frontier import FRONTIER, FRONTIER_PLANS, frontier_report, plan_label
from ifctp_xl.report.sheets.plan_sheets import PLAN_PAGES

_RECORDED = ("protection", "whole_units", "single_source", "allow_shortfall", "gap")
"""The settings that a plan of the frontier depends on."""


def frontier(book: Book, request: Request | None = None) -> Outcome:
    job = Job(book, request)
    with job.solving(FRONTIER, FRONTIER_PLANS) as clock:
        found = tracing.frontier(engine := job.started_engine(clock))
    provenance = job.provenance(found.plans[found.compromise or 0], solved=engine.settings)
    return job.publish(frontier_report(found, provenance), provenance)


def frontier_plan_at(book: Book, cell: Area | None) -> int:
    """The number of the plan in a selected cell's row."""
    if cell and cell.sheet in (RESULT_PREFIX + FRONTIER, RESULT_PREFIX + FRONTIER_PLANS):
        label = str(book.read(cell.sheet).at(cell.row, 0))
        number = label.rpartition(" ")[2]
        if number.isdecimal() and label == plan_label(int(number)):
            return int(number)
    raise InputError(f'Select a plan\'s row on the sheet "{RESULT_PREFIX}{FRONTIER}" first.')


def use_plan(book: Book, request: Request | None = None, *, number: int) -> Outcome:
    """The full result sheets for one of the plans on the Frontier sheet."""
    sheet, label, request = labelled_rows(book, FRONTIER), plan_label(number), request or Request()
    # The plan belongs to the settings that the frontier was traced with, flags included.
    recorded = {
        name: setting_value(name, sheet[key][1])
        for name in (*_RECORDED, *NETWORK_LIMITS)
        if (key := key_of(LABELS[name])) in sheet
    }
    job = Job(book, replace(request, options=cast(Options, recorded | dict(request.options))))
    if not (row := sheet.get(key_of(label))):
        raise InputError(
            f"The workbook's frontier has no plan {number}. Run Frontier, and pick one."
        )
    stored = stored_plans(book, FRONTIER_PLANS, job.problem)
    plans = {key: Plan.of(job.crisp, flows) for key, flows in stored.items()}
    plan = plans.get(key_of(label))
    stale = InputError(
        f"{label} no longer fits the inputs, which have changed. Run Frontier again."
    )
    if plan is None or not _costs_as_listed(plan, row):
        raise stale
    if not (plan.feasible or job.settings.allow_shortfall):
        raise stale
    with job.solving(*PLAN_PAGES) as clock:
        engine = job.engine(clock)
        if not (plan := judged(plan, engine.graph.crisp)).feasible:
            raise stale
        for other in plans.values():
            engine.offer(other)
        result = picked(engine, plan)
    return publish_plan(job, result, f"Shipping plan: {label.lower()} of the frontier")


def _costs_as_listed(plan: Plan, row: list[Cell]) -> bool:
    ends = ((row[cost_table.PLACES[end]], getattr(plan.cost, end)) for end in ("low", "high"))
    return all(
        isinstance(then, float) and math.isclose(then, now, rel_tol=tolerances.COST)
        for then, now in ends
    )
