"""Risk: how the plan fares in random futures, and what protection would cost."""

from ifctp_xl.actions.job import Job, Outcome, Request
from ifctp_xl.books.book import Book
from ifctp_xl.methods.uncertainty import risk as testing
from ifctp_xl.report.sheets.risk import RISK, risk_report


def risk(book: Book, request: Request | None = None) -> Outcome:
    job = Job(book, request)
    with job.solving(RISK) as clock:
        found = testing.risk(job.started_engine(clock))
    provenance = job.provenance(found.result.plan, solved=found.result.settings)
    return job.publish(risk_report(found, provenance), provenance)
