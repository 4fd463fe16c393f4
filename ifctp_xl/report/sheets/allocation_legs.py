"""A network's Allocation sheet: a table of what reaches the depots, and one for the destinations.

Each has a row for each place and product, and a column for each place and carrier that sends any.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula, Highlight, Sheet, Style, Table, Value, can_head_a_table
from ifctp_xl.model.arrays import Bools, Floats
from ifctp_xl.model.plan import Plan
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.supply_demand_rows import Entries

_ROWS_IN_VIEW = 30
"""A longer table's headings scroll off the screen."""


def add_legs(page: Page, plan: Plan) -> None:
    crisp, problem = plan.crisp, plan.problem
    look = theme.figures([*plan.loads, *crisp.demand])
    top, page.row = page.row, page.row + 1
    inward = plan.into_depots
    if inward.any():
        page.heading("Into the depots")
        entries = Entries.of(problem.depots, problem.products, inward > 0)
        _add_leg(page, plan, entries, ~crisp.delivers, look)
        page.row += 1
    page.heading("To the destinations")
    entries = Entries.of_demand(problem)
    received = _add_leg(page, plan, entries, crisp.delivers, look)
    _add_demand(page, plan, entries, received, look)
    table = page.sheet.area(received.row - 1, 0, received.rows + 1, received.column + 3)
    page.sheet.print_titles = replace(table, rows=1, columns=2 if problem.products else 1)
    if received.rows > _ROWS_IN_VIEW:
        _keep_headings_in_view(page.sheet, table, on_top=not inward.any())
    page.row += 1
    about = (
        "What each place receives, and from where. A dash is an unused lane; a blank is no lane."
    )
    page.beside(top, 0, about, theme.BODY)


def add_whole_matrix(page: Page, plan: Plan) -> Area:
    """`Result.allocation`, for formulas. Returns its figures."""
    problem, sheet = plan.problem, page.sheet
    page.heading("All together, as one matrix")
    names = replace(theme.HEADER, number_format=theme.TEXT, align="right", wrap=False)
    sheet.put(page.row, 0, [["From \\ To"]], replace(names, align="left"))
    sheet.put(page.row, 1, [problem.ends], names)
    page.column(page.row + 1, 0, Column("", problem.starts, bold=True))
    look = _cells(theme.figures(plan.quantities))
    body = sheet.put(page.row + 1, 1, plan.allocation.tolist(), look)
    page.row = body.last_row + 1
    return body


def _add_leg(page: Page, plan: Plan, entries: Entries, lanes: Bools, look: str) -> Area:
    """A table with its totals. Returns the column of what each entry receives."""
    sheet, header = page.sheet, page.row
    senders, cells = _matrix(plan, entries, lanes)
    labels = [Column("To", entries.places, bold=True)]
    labels += [Column("Product", entries.products)] * bool(entries.product_names)
    page.table(labels)
    page.row, left = header, len(labels)
    page.headings(left, [*senders, "Received"], "right")
    values = [[None if np.isnan(cell) else cell for cell in row] for row in cells.tolist()]
    body = sheet.put(header + 1, left, values, _cells(look))
    sums: list[list[Value]] = [[0.0]] * len(entries)
    if senders:
        used = f"={body.cell().address}>0"
        sheet.highlights.append(Highlight(body, used, theme.NAVY, theme.PALE_BLUE))
        sums = [[_sum(body.row_at(r), row)] for r, row in enumerate(cells)]
    margin = replace(theme.MARGIN, number_format=look)
    received = sheet.put(body.row, left + len(senders), sums, margin)
    totals = [_sum(body.column_at(k), column) for k, column in enumerate(cells.T)]
    totals.append(_sum(received, cells))
    # A long one may be an Excel table, which would grow over a row that is written just under it.
    page.row = body.last_row + (2 if body.rows > _ROWS_IN_VIEW else 1)
    sheet.put(page.row, 0, [["Total", *[None] * (left - 1), *totals]], margin)
    for k, total in enumerate(totals, start=left):
        page.fit(k, [total], look)
    return received


def _matrix(plan: Plan, entries: Entries, lanes: Bools) -> tuple[list[str], Floats]:
    """The columns' headings, and the quantities, with NaN where there is no lane."""
    crisp, problem = plan.crisp, plan.problem

    def sender(lane: int) -> tuple[int, str]:
        return int(crisp.start[lane]), str(problem.carrier[lane])

    senders = sorted({sender(lane) for lane in plan.lanes[lanes[plan.lanes]].tolist()})
    column = {key: k for k, key in enumerate(senders)}
    row = {node: r for r, node in enumerate(entries.indices.tolist())}
    cells, keys = np.full((len(entries), len(senders)), np.nan), problem.keys("lane")
    arcs = problem.usable[lanes[keys.row(problem.usable)]]
    places = crisp.end[keys.row(arcs)] - crisp.destinations * ~crisp.delivers[keys.row(arcs)]
    nodes = entries.keys.entry(places, keys.product(arcs))
    for lane, node, load in zip(keys.row(arcs), nodes.tolist(), plan.loads_at(arcs), strict=True):
        r, k = row.get(node), column.get(sender(lane))
        if r is not None and k is not None:
            cells[r, k] = load
    return [problem.starts[site] + (by and f" by {by}") for site, by in senders], cells


def _add_demand(page: Page, plan: Plan, entries: Entries, received: Area, look: str) -> None:
    sheet, bottom, left = page.sheet, page.row, received.column + 1
    page.row = received.row - 1
    page.headings(left, ["Demand", "Met"], "right")
    page.row = bottom
    demands, got = plan.crisp.demand[entries.indices], plan.received[entries.indices]

    def add(row: int, figures: Sequence[Value], came: Floats, wanted: Floats) -> None:
        page.column(row, left, Column("", figures, look, True, theme.TINT))
        met = []
        for r, (part, whole) in enumerate(zip(came, wanted, strict=True), start=row):
            one, other = (sheet.area(r, column).address for column in (left - 1, left))
            met.append([Formula(f"=IF({other}>0,{one}/{other},1)", part / whole if whole else 1.0)])
        shares = sheet.put(row, left + 1, met, replace(theme.MARGIN, number_format="0%"))
        page.alarm(shares, f"={shares.cell().address}<0.999999")

    add(received.row, demands.tolist(), got, demands)
    total = _sum(replace(received, column=left), demands)
    add(bottom, [total], got.sum(keepdims=True), demands.sum(keepdims=True))


def _keep_headings_in_view(sheet: Sheet, table: Area, on_top: bool) -> None:
    """Rows far down cannot be frozen, but Excel shows a table's headings over its columns."""
    if on_top:
        sheet.freeze = (table.row + 1, 0)
    elif can_head_a_table(sheet.headings(table)):
        sheet.tables.append(Table("ifctp_deliveries", table))


def _cells(look: str) -> Style:
    return Style(number_format=theme.dashed(look), align="right", rule=theme.RULE)


def _sum(area: Area, values: Floats) -> Formula:
    return Formula(f"=SUM({area.address})", float(np.nansum(values)))
