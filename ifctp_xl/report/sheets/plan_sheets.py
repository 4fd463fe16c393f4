"""All the sheets of one plan."""

from ifctp_xl.model.result import Result
from ifctp_xl.report import sentences
from ifctp_xl.report.as_json import result_json
from ifctp_xl.report.sheet_parts.provenance import Provenance, repeat_notice
from ifctp_xl.report.sheets import Report
from ifctp_xl.report.sheets.allocation import ALLOCATION, allocation_page, is_readable
from ifctp_xl.report.sheets.network_map import MAP, has_map, map_page
from ifctp_xl.report.sheets.shipments import SHIPMENTS, shipments_page
from ifctp_xl.report.sheets.summary import SUMMARY, summary_page

PLAN_PAGES = (SUMMARY, ALLOCATION, SHIPMENTS, MAP)


def plan_report(
    result: Result, provenance: Provenance, title: str, *, had_allocation: bool
) -> Report:
    """A plan too large for a matrix gets no Allocation sheet, unless an old one must be blanked."""
    summary = summary_page(result, provenance, title)
    pages = [shipments_page(result.plan)]
    if had_allocation or is_readable(result.plan):
        pages.insert(0, allocation_page(result.plan))
    if has_map(result.problem):
        pages.append(map_page(result.plan))
    for page in pages:
        repeat_notice(page, summary.notice)
    lines = [*sentences.headline(result), sentences.standing(result)]
    return Report([page.finish() for page in (summary, *pages)], lines, result_json(result))
