"""Compare: every method's plan on one sheet."""

from ifctp_xl.actions.job import Job, Outcome, Request
from ifctp_xl.actions.judge_own_plan import own_plan
from ifctp_xl.books.book import Book
from ifctp_xl.methods.analysis import compare as comparing
from ifctp_xl.report.sheets.compare import COMPARE, compare_report


def compare(book: Book, request: Request | None = None) -> Outcome:
    """Every method side by side, with the planner's own plan if the workbook has one."""
    job = Job(book, request)
    own, ranges = own_plan(job)
    with job.solving(COMPARE) as clock:
        comparison = comparing.compare(job.started_engine(clock), own)
    chosen = comparison[job.settings.method]
    provenance = job.provenance(chosen.plan, ranges, solved=chosen.settings)
    return job.publish(compare_report(comparison, provenance), provenance)
