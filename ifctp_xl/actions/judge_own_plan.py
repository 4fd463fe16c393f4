"""What-if: the planner's own plan, and a sheet for trying changes to it."""

from ifctp_xl.actions.job import Job, Outcome, Request, add_missing
from ifctp_xl.books.book import Book
from ifctp_xl.methods.analysis.evaluation import judged
from ifctp_xl.methods.solving import solve
from ifctp_xl.model.plan import Plan
from ifctp_xl.reading.result import OWN_PLAN_SHEET, RangeRead
from ifctp_xl.reading.side_sheets.own_plan import read_own_plan
from ifctp_xl.report import sentences
from ifctp_xl.report.as_json import plan_json, result_json
from ifctp_xl.report.sheets import Report
from ifctp_xl.report.sheets.compare import OWN
from ifctp_xl.report.sheets.what_if.sheet import WHAT_IF, what_if_sheet
from ifctp_xl.report.templates import extras


def what_if(book: Book, request: Request | None = None) -> Outcome:
    """A sheet of quantities to edit, starting from the planner's own plan or else from ours."""
    job = Job(book, request)
    own, ranges = own_plan(job)
    with job.solving(WHAT_IF) as clock:
        result = solve(job.problem, job.settings, clock, [own] if own else [])
    provenance = job.provenance(result.plan, ranges, solved=result.settings)
    own = own and judged(own, result.plan.crisp)
    lines = [sentences.answer(result), sentences.proof(result.stages, result.settings)]
    data = result_json(result)
    if own is not None:
        lines = [sentences.against_own(result, own), *own.breaches, *lines[1:]]
        data["own_plan"] = plan_json(own, OWN, result.ideal) | {"breaches": own.breaches}
    return job.publish(Report([what_if_sheet(result, own, provenance)], lines, data), provenance)


def add_own_plan_sheet(book: Book, request: Request | None = None) -> bool:
    """Add a "Your plan" sheet to fill in. False if the workbook has one already."""
    return add_missing(
        book, OWN_PLAN_SHEET, lambda: extras.own_plan_sheet(Job(book, request).problem)
    )


def own_plan(job: Job) -> tuple[Plan | None, list[RangeRead]]:
    found = read_own_plan(job.book, job.problem)
    return (None, []) if found is None else (Plan.of(job.crisp, found[0]), [found[1]])
