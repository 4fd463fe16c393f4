"""The sheet that says why no plan exists."""

from ifctp_xl.books.sheet import Sheet
from ifctp_xl.model.errors import NoPlanError
from ifctp_xl.model.formatting import listed
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_provenance

NO_PLAN = "No plan"


def no_plan_sheet(error: NoPlanError, provenance: Provenance) -> Sheet:
    page = Page(NO_PLAN, "No plan exists", [34, 22, 15, 15, 15])
    page.sheet.tab_colour = theme.ALARM
    for k, reason in enumerate(error.reasons):
        page.row += k > 0
        page.say(reason.message, theme.BODY if k else theme.VERDICT)
        if reason.cells:
            page.say(f"See {listed([str(cell) for cell in reason.cells], most=40)}.", theme.SMALL)
    if error.advice:
        page.row += 1
        page.say(error.advice)
    add_provenance(page, provenance)
    return page.finish()
