"""The Allocation sheet: a table of what reaches any depots, and one for the destinations.

Each has a row for each place and product, and a column for each place and carrier that sends any.
"""

import math
from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula, Highlight, Style, Table, Value, can_head_a_table
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.plan import Plan
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import place_columns
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.supply_demand_rows import Entries

ALLOCATION = "Allocation"
_MOST_SITES = _FEW_DESTINATIONS = 100
_MOST_ROWS, _MOST_CELLS = 2000, 40_000
"""In the table of many destinations. A larger one takes seconds to write, and the list of
shipments is then the quicker to look through."""
_ROWS_IN_VIEW = 30
"""A longer table's headings scroll off the screen."""
_ABOUT = "What each place receives, and from where. A dash is an unused lane; a blank is no lane."


def is_readable(plan: Plan) -> bool:
    problem, sites = plan.problem, plan.crisp.sites
    short = len(Entries.of_demand(problem)) <= min(_MOST_ROWS, _MOST_CELLS // sites)
    return sites <= _MOST_SITES and (short or len(problem.destinations) <= _FEW_DESTINATIONS)


def allocation_page(plan: Plan) -> Page:
    page, problem = Page(ALLOCATION, "Allocation", [20, *[12] * 6]), plan.problem
    if not is_readable(plan):
        note = page.say("This plan is too large to read as a matrix. See the list of shipments.")
        page.sheet.names["ifctp_allocation"] = note.cell()
        return page

    page.say(_ABOUT)
    if inward := Entries.of(problem, "depot", plan.into_depots > 0):
        page.heading("Into the depots")
        _add_leg(page, plan, inward)
    page.heading("To the destinations")
    table = _add_leg(page, plan, Entries.of_demand(problem))
    page.sheet.print_titles = replace(table, rows=1, columns=2 if problem.products else 1)
    if table.rows - 1 > _ROWS_IN_VIEW:
        # Rows far down cannot be frozen, but Excel shows a table's headings over its columns.
        if not inward:
            page.sheet.freeze = (table.row + 1, 0)
        elif can_head_a_table(page.sheet.headings(table)):
            page.sheet.tables.append(Table("ifctp_deliveries", table))
    page.end_printout(columns=len(page.sheet.widths))
    page.sheet.names["ifctp_allocation"] = _add_whole_matrix(page, plan)
    return page


def _add_leg(page: Page, plan: Plan, entries: Entries) -> Area:
    """Returns the table, without its totals."""
    look = theme.figures([*plan.loads, *plan.crisp.demand])
    columns, (senders, cells) = place_columns("To", entries, bold=True), _matrix(plan, entries)
    body = page.sheet.area(page.row + 1, len(columns), len(entries), len(senders))
    for sender, loads in zip(senders, cells.T.tolist(), strict=True):
        shown = [None if math.isnan(load) else load for load in loads]
        columns.append(Column(sender, shown, theme.dashed(look), summed=True))
    received = np.nansum(cells, axis=1)
    sums: list[Value] = [0.0] * len(entries)
    if senders:
        used = f"={body.cell().address}>0"
        page.sheet.highlights.append(Highlight(body, used, theme.NAVY, theme.PALE_BLUE))
        sums = [Formula(f"=SUM({body.row_at(r).address})", v) for r, v in enumerate(received)]
    columns.append(Column("Received", sums, look, True, theme.TINT, summed=True))
    # A long one may be an Excel table, which would grow over a row that is written just under it.
    total_row = body.last_row + (2 if body.rows > _ROWS_IN_VIEW else 1)

    if entries.table == "destination":
        demands, k = plan.crisp.demand[entries.indices], len(columns) - 1

        def met(row: int, came: float, wanted: float) -> Formula:
            one, other = (page.sheet.area(row, column).address for column in (k, k + 1))
            return Formula(f"=IF({other}>0,{one}/{other},1)", came / wanted if wanted else 1.0)

        shares = list(map(met, range(body.row, total_row), received, demands))
        in_all = met(total_row, received.sum(), demands.sum())
        columns.append(Column("Demand", demands.tolist(), look, True, theme.TINT, summed=True))
        columns.append(Column("Met", shares, "0%", True, theme.TINT, total=in_all))
        for area in (replace(body, column=k + 2, columns=1), page.sheet.area(total_row, k + 2)):
            page.alarm(area, f"={area.cell().address}<0.999999")
    table = page.table(columns)
    page.totals(total_row, table, columns)
    return table


def _matrix(plan: Plan, entries: Entries) -> tuple[list[str], Floats]:
    """The columns' headings, and the quantities, with NaN where there is no lane."""
    crisp, problem, keys = plan.crisp, plan.problem, plan.problem.keys("lane")
    lanes = crisp.delivers == (entries.table == "destination")

    def sender(lane: int) -> tuple[int, str]:
        return int(crisp.start[lane]), str(problem.carrier[lane])

    senders = sorted({sender(lane) for lane in plan.lanes[lanes[plan.lanes]].tolist()})
    column = {key: k for k, key in enumerate(senders)}
    row = {node: r for r, node in enumerate(entries.indices.tolist())}
    cells = np.full((len(entries), len(senders)), np.nan)
    arcs = problem.usable[lanes[keys.row(problem.usable)]]
    places = crisp.end[keys.row(arcs)] - crisp.destinations * ~crisp.delivers[keys.row(arcs)]
    nodes = problem.keys(entries.table).entry(places, keys.product(arcs))
    for lane, node, load in zip(keys.row(arcs), nodes.tolist(), plan.loads_at(arcs), strict=True):
        r, k = row.get(node), column.get(sender(lane))
        if r is not None and k is not None:
            cells[r, k] = load
    return [problem.starts[site] + (by and f" by {by}") for site, by in senders], cells


def _add_whole_matrix(page: Page, plan: Plan) -> Area:
    """`Result.allocation`, for formulas, and what each source has left. Returns its figures."""
    problem, sheet, matrix = plan.problem, page.sheet, plan.allocation
    page.heading("All together, as one matrix")
    names = replace(theme.HEADER, number_format=theme.TEXT, align="right", wrap=False)
    sheet.put(page.row, 0, [["From \\ To"]], replace(names, align="left"))
    sheet.put(page.row, 1, [[*problem.ends, "Shipped", "Supply", "Spare"]], names)
    page.column(page.row + 1, 0, Column("", problem.starts, bold=True))
    supplies = problem.keys("source").total(plan.crisp.supply)
    look = theme.figures([*plan.quantities, *supplies])
    dashed = Style(number_format=theme.dashed(look), align="right", rule=theme.RULE)
    body = sheet.put(page.row + 1, 1, matrix.tolist(), dashed)
    margin: list[list[Value]] = []
    for i, (supply, shipped) in enumerate(zip(supplies, matrix.sum(axis=1), strict=False)):
        sent, limit = (body.cell(i, body.columns + k).address for k in (0, 1))
        spare = Formula(f"=MAX(0,{limit}-{sent})", max(0, supply - shipped))
        margin.append([Formula(f"=SUM({body.row_at(i).address})", shipped), supply, spare])
    sheet.put(body.row, body.last_column + 1, margin, replace(theme.MARGIN, number_format=look))
    for k in range(1, body.columns + 4):
        page.fit(k, [supplies.max(), matrix.max()], look)
    page.row = body.last_row + 1
    return body
