"""A hidden sheet that lists the shipments of several plans. A plan is opened again from it."""

from collections.abc import Mapping

import numpy as np

from ifctp_xl.books.sheet import Sheet
from ifctp_xl.model.plan import Plan
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import route_columns
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import repeat_notice


def plan_list_sheet(name: str, plans: Mapping[str, Plan], overview: Page) -> Sheet:
    shipments = [shipment for plan in plans.values() for shipment in plan.shipments]
    problem = next(iter(plans.values())).problem
    lanes = problem.keys("lane").row(np.concatenate([p.shipment_entries for p in plans.values()]))
    routes = route_columns(problem, lanes, [shipment.product for shipment in shipments])
    page = Page(name, name, [22, *[24] * len(routes), 14])
    repeat_notice(page, overview.notice)
    page.say("This list is kept so that a plan can be opened again.", theme.SMALL)
    page.end_printout()
    quantities = [shipment.quantity for shipment in shipments]
    page.row += 1
    table = page.table(
        [
            Column("Plan", [label for label, plan in plans.items() for _ in plan.shipments]),
            *routes,
            Column("Quantity", quantities, theme.figures(quantities)),
        ]
    )
    page.sheet.freeze, page.sheet.hidden = (table.row + 1, 0), True
    return page.finish()
