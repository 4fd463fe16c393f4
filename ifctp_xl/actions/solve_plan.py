"""Solve: one plan, and its sheets."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ifctp_xl.actions.job import Job, Offer, Outcome, Request
from ifctp_xl.books.book import Book
from ifctp_xl.methods import solving
from ifctp_xl.model.result import Result
from ifctp_xl.reading.result import RangeRead
from ifctp_xl.report import sentences
from ifctp_xl.report.sheets.allocation import ALLOCATION
from ifctp_xl.report.sheets.plan_sheets import PLAN_PAGES, plan_report


def solve(book: Book, request: Request | None = None) -> Outcome:
    """Solve the workbook's problem, and write the Summary, Allocation, Shipments and Map."""
    job = Job(book, request)
    with job.solving(*PLAN_PAGES) as clock:
        result = solving.solve(job.problem, job.settings, clock)
    return publish_plan(job, result, "Shipping plan")


def use_cheaper_plan(
    book: Book, request: Request | None = None, *, after: Callable[[Book, Request], Outcome] = solve
) -> Outcome:
    """Solve, and adopt the cheaper plan if there is one. `after` may be any way to solve."""
    outcome = after(book, request or Request())
    if outcome.offer:
        return outcome.offer.accept()
    return replace(outcome, lines=[*outcome.lines, sentences.NO_CHEAPER_PLAN])


def publish_plan(job: Job, result: Result, title: str, more: Sequence[RangeRead] = ()) -> Outcome:
    provenance = job.provenance(result.plan, more, solved=result.settings)
    report = plan_report(result, provenance, title, had_allocation=job.has(ALLOCATION))
    outcome = job.publish(report, provenance)
    if result.cheaper is None:
        return outcome
    adopt = partial(publish_plan, job, result.cheaper, f"{title} (the cheaper plan)", more)
    return replace(outcome, offer=Offer("Use the cheaper plan instead?", adopt))
