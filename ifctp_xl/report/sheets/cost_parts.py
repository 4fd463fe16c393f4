"""The Summary's sections on what the cost is made of."""

from collections.abc import Mapping

from ifctp_xl.books.sheet import Formula
from ifctp_xl.model.plan import Plan
from ifctp_xl.report import breakdown
from ifctp_xl.report.breakdown import Transport
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.page import Column, Page


def add_parts(page: Page, plan: Plan) -> None:
    if len(parts := breakdown.cost_parts(plan)) < 2:
        return
    page.heading("What the cost is made of")
    names, costs, total = Column("Part", list(parts)), list(parts.values()), plan.cost
    look = cost_table.cost_format([*costs, total])
    ends = {"Low": "low", "High": "high", "Expected": "centre", "±": "width"}
    columns = [
        Column(heading, [getattr(cost, end) for cost in costs], look, end == "centre")
        for heading, end in ends.items()
    ]
    columns.append(Column("Share", [cost.centre / total.centre for cost in costs], "0%"))
    wholes = [*(getattr(total, end) for end in ends.values()), 1.0]
    table = page.table([names, *columns])
    page.column(page.row, 0, Column("", ["Total"], bold=True, fill=theme.TINT))
    for k, (column, whole) in enumerate(zip(columns, wholes, strict=True), start=1):
        added = Formula(f"=SUM({page.sheet.area(table.row + 1, k, len(costs)).address})", whole)
        page.column(page.row, k, Column("", [added], column.number_format, True, theme.TINT))
    page.row += 1


def add_transport(page: Page, plan: Plan) -> None:
    problem = plan.problem
    if problem.depots:
        _add_table(page, "Leg", "Quantity", breakdown.by_leg(plan))
    if problem.has_carriers:
        _add_table(page, "Carrier", "Quantity", breakdown.by_carrier(plan))
    elif problem.has_trucks and not problem.depots:
        _add_table(page, "Truck", "Quantity", {"All lanes": breakdown.transport(plan)})
    if problem.products:
        _add_table(page, "Product", "Delivered", breakdown.by_product(plan))


def _add_table(page: Page, kind: str, quantity: str, groups: Mapping[str, Transport]) -> None:
    page.heading(f"Transport by {kind.lower()}")
    rows = groups.values()
    quantities, look = (
        [row.quantity for row in rows],
        cost_table.cost_format([r.cost for r in rows]),
    )
    columns = [
        Column("Lanes" if kind == "Truck" else kind, list(groups)),
        Column(quantity, quantities, theme.figures(quantities), bold=True),
        Column("Cost low", [row.cost.low for row in rows], look),
        Column("Cost high", [row.cost.high for row in rows], look),
    ]
    if any(row.trucks for row in rows):
        columns += [
            Column("Trucks", [row.trucks or None for row in rows], theme.COUNT),
            Column("Full", [row.full for row in rows], "0%"),
        ]
    page.table(columns)
