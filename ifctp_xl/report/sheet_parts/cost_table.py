"""The table and chart of cost ranges that several sheets share."""

from collections.abc import Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Chart, Formula, Series
from ifctp_xl.model.interval import Interval
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.chart_axis import axis_start
from ifctp_xl.report.sheet_parts.page import Column, Page

LOW, HIGH, CENTRE, WIDTH = 1, 3, 4, 5
PLACES = {"low": LOW, "high": HIGH, "centre": CENTRE, "width": WIDTH}
"""Where `cost_columns` puts each part, after the column of names."""


def cost_format(costs: Sequence[Interval]) -> str:
    return theme.figures(v for c in costs for v in (c.low, c.high, c.centre, c.width))


def cost_columns(page: Page, costs: Sequence[Interval]) -> list[Column]:
    """Five columns for the page's next table, to follow a first column of names."""
    look = cost_format(costs)

    def derived(formula: str, values: list[float]) -> list[Formula]:
        return [
            Formula(formula.format(page.cell(LOW, k).address, page.cell(HIGH, k).address), value)
            for k, value in enumerate(values, start=1)
        ]

    return [
        Column("Low", [cost.low for cost in costs], look),
        Column("Spread", derived("={1}-{0}", [cost.high - cost.low for cost in costs]), look),
        Column("High", [cost.high for cost in costs], look),
        Column("Expected", derived("=({0}+{1})/2", [cost.centre for cost in costs]), look, True),
        Column("±", derived("=({1}-{0})/2", [cost.width for cost in costs]), look),
    ]


def add_cost_chart(
    page: Page,
    table: Area,
    costs: Sequence[Interval],
    *,
    zoom: bool = True,
    rows: int | None = None,
) -> None:
    """A floating bar from low to high for each row. Exact costs get plain bars instead."""
    ranged = any(cost.width for cost in costs)
    start = axis_start([end for cost in costs for end in (cost.low, cost.high)])
    page.sheet.charts.append(
        Chart(
            kind="stacked bar",
            title="Cost, from best case to worst case" if ranged else "Cost",
            data=page.sheet.area(table.row, 0, len(costs) + 1, 3),
            series=(Series(None if ranged else theme.BLUE), Series(theme.BLUE)),
            place=page.room(rows or 6 + len(costs)),
            number_format=theme.axis_figures(max(cost.high for cost in costs)),
            value_min=start if ranged and zoom else 0,
            legend=False,
        )
    )


def distance_formula(row: Area, ideal_centre: Area, ideal_width: Area) -> str:
    """The distance from the ideal, for one row of a table of costs."""
    centre, width = row.cell(0, CENTRE).address, row.cell(0, WIDTH).address
    return f"=SQRT(({centre}-{ideal_centre.address})^2+({width}-{ideal_width.address})^2)"
