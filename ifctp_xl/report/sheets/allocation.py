"""The Allocation sheet: the plan as a matrix, with its totals."""

from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula, Highlight, Style, Value
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheets.allocation_legs import add_legs, add_whole_matrix
from ifctp_xl.report.supply_demand_rows import Entries

ALLOCATION = "Allocation"
_MOST_SOURCES = _MOST_DESTINATIONS = 100
_MOST_ROWS, _MOST_CELLS = 2000, 40_000
"""In a network's table to the destinations. A larger one takes seconds to write, and the list of
shipments is then the quicker to look through."""


def is_readable(plan: Plan) -> bool:
    """A matrix has a column for each destination, and a network's table only a row."""
    problem = plan.problem
    if (senders := len(problem.starts)) > _MOST_SOURCES:
        return False
    if len(problem.destinations) <= _MOST_DESTINATIONS:
        return True
    most_rows = min(_MOST_ROWS, _MOST_CELLS // senders)
    return _is_by_legs(problem) and len(Entries.of_demand(problem)) <= most_rows


def _is_by_legs(problem: Problem) -> bool:
    return bool(problem.depots or problem.products or problem.has_carriers)


def allocation_page(plan: Plan) -> Page:
    if not is_readable(plan):
        page = Page(ALLOCATION, "Allocation", [100])
        note = page.say("This plan is too large to read as a matrix. See the list of shipments.")
        page.sheet.names["ifctp_allocation"] = note.cell()
        return page

    problem, (m, n) = plan.problem, plan.allocation.shape
    if _is_by_legs(problem):
        page = Page(ALLOCATION, "Allocation", [20, *[12] * 6], crowded=True)
        add_legs(page, plan)
        page.end_printout()
        page.sheet.names["ifctp_allocation"] = add_whole_matrix(page, plan)
        return page

    page = Page(ALLOCATION, "Allocation", [18, *[max(10, 76 // (n + 3))] * (n + 3)])
    page.say(
        "What each source sends to each destination. A dash is an unused lane; a blank is no lane."
    )
    page.row += 1
    look = theme.figures([*plan.quantities, *plan.crisp.supply, *plan.crisp.demand])
    body, sheet = page.sheet.area(page.row + 1, 1, m, n), page.sheet

    headings = [*problem.destinations, "Shipped", "Supply", "Spare"]
    page.headings(0, ["From \\ To"], "left")
    page.headings(1, headings, "right")
    page.column(body.row, 0, Column("", problem.sources, bold=True))
    cells = np.full((m, n), None, dtype=object)
    cells[tuple(problem.lanes.T)] = plan.loads_at(problem.usable)
    dashed = Style(number_format=theme.dashed(look), align="right", rule=theme.RULE)
    sheet.put(body.row, 1, cells.tolist(), dashed)
    used = f"={body.cell().address}>0"
    sheet.highlights.append(Highlight(body, used, theme.NAVY, theme.PALE_BLUE))
    _add_source_totals(page, plan, body, look)
    _add_destination_totals(page, plan, body, look)
    for column in range(1, n + 4):
        largest = plan.received[column - 1] if column <= n else plan.crisp.supply.sum()
        page.fit(column, [largest], look)

    page.row = body.last_row + 4
    sheet.names["ifctp_allocation"] = body
    sheet.freeze = (body.row, 1)
    sheet.print_titles = sheet.area(body.row - 1, 0)
    return page


def _add_source_totals(page: Page, plan: Plan, body: Area, look: str) -> None:
    rows: list[list[Value]] = []
    for i, supply in enumerate(plan.crisp.supply):
        shipped, limit = (body.cell(i, body.columns + k).address for k in (0, 1))
        total = Formula(f"=SUM({body.row_at(i).address})", plan.shipped[i])
        rows.append([total, supply, Formula(f"=MAX(0,{limit}-{shipped})", plan.spare[i])])
    side = page.sheet.put(
        body.row, body.last_column + 1, rows, replace(theme.MARGIN, number_format=look)
    )
    sums = (plan.shipped.sum(), plan.crisp.supply.sum(), plan.spare.sum())
    totals = [Formula(f"=SUM({side.column_at(k).address})", v) for k, v in enumerate(sums)]
    page.sheet.put(
        body.last_row + 1, side.column, [totals], replace(theme.MARGIN, number_format=look)
    )


def _add_destination_totals(page: Page, plan: Plan, body: Area, look: str) -> None:
    received, met = [], []
    for j, demand in enumerate(plan.crisp.demand):
        got, wanted = (body.cell(body.rows + k, j).address for k in (0, 1))
        received.append(Formula(f"=SUM({body.column_at(j).address})", plan.received[j]))
        share = plan.received[j] / demand if demand else 1.0
        met.append(Formula(f"=IF({wanted}>0,{got}/{wanted},1)", share))
    sheet, row = page.sheet, body.last_row + 1
    sheet.put(row, 0, [["Received"], ["Demand"], ["Demand met"]], theme.MARGIN)
    sheet.put(
        row, 1, [received, plan.crisp.demand.tolist()], replace(theme.MARGIN, number_format=look)
    )
    shares = sheet.put(row + 2, 1, [met], replace(theme.MARGIN, number_format="0%"))
    page.alarm(shares, f"={shares.cell().address}<0.999999")
