"""The Summary's sections on what the cost is made of."""

from collections.abc import Mapping

from ifctp_xl.model.plan import Plan
from ifctp_xl.report import breakdown
from ifctp_xl.report.breakdown import Transport
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.columns import pair_columns
from ifctp_xl.report.sheet_parts.page import Column, Page


def add_parts(page: Page, plan: Plan) -> None:
    if len(parts := breakdown.cost_parts(plan)) < 2:
        return
    page.heading("What the cost is made of")
    costs, total = list(parts.values()), plan.cost
    look, columns = cost_table.cost_format([*costs, total]), [Column("Part", list(parts))]
    for heading, end in {"Low": "low", "High": "high", "Expected": "centre", "±": "width"}.items():
        figures = [getattr(cost, end) for cost in costs]
        columns.append(Column(heading, figures, look, bold=end == "centre", summed=True))
    columns.append(Column("Share", [c.centre / total.centre for c in costs], "0%", summed=True))
    table = page.table(columns)
    page.totals(page.row, table, columns)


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
    quantities = [row.quantity for row in rows]
    columns = [
        Column("Lanes" if kind == "Truck" else kind, list(groups)),
        Column(quantity, quantities, theme.figures(quantities), bold=True),
        *pair_columns("Cost", [row.cost.low for row in rows], [row.cost.high for row in rows]),
    ]
    if any(row.trucks for row in rows):
        columns += [
            Column("Trucks", [row.trucks or None for row in rows], theme.COUNT),
            Column("Full", [row.full for row in rows], "0%"),
        ]
    page.table(columns)
