"""The Frontier sheet: what each step towards a steadier cost would cost."""

from collections.abc import Collection, Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Chart, Label, Series
from ifctp_xl.methods.analysis.frontier import Frontier
from ifctp_xl.model.formatting import counted
from ifctp_xl.model.result import Status
from ifctp_xl.report import sentences
from ifctp_xl.report.as_json import Json, ideal_json, plan_json
from ifctp_xl.report.sentences import cost_range, money
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.chart_axis import axis_start
from ifctp_xl.report.sheet_parts.columns import count_columns
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_provenance
from ifctp_xl.report.sheets import Report
from ifctp_xl.report.sheets.stored_plans import plan_list_sheet

FRONTIER, FRONTIER_PLANS = "Frontier", "Frontier plans"
_MARK_COLOURS = (theme.NAVY, theme.GREEN, theme.ORANGE)
_NUMBER_SIZE = (0.02, 0.04)
"""The room that a point's number takes, as shares of the chart's width and height."""


def plan_label(number: int) -> str:
    return f"Plan {number}"


def _verdict(frontier: Frontier, gap: float) -> list[str]:
    """The verdict first."""
    cheap, steady = frontier.plans[0].cost, frontier.plans[-1].cost

    def trade(to: int) -> str:
        cost = frontier.plans[to].cost
        return (
            f"narrows the ± from {money(cheap.width, cheap)} to "
            f"{money(cost.width, cheap)}, and adds "
            f"{money(cost.low - cheap.low, cheap)} to the best case."
        )

    if cheap == steady:
        lines = [f"There is no trade-off: one plan is best on both. It costs {cost_range(cheap)}."]
    else:
        lines = [f"The steadiest plan {trade(-1)}"]
    if frontier.compromise:
        lines.append(
            f"The compromise, plan {frontier.compromise + 1}, {trade(frontier.compromise)}"
        )
    plans = counted(len(frontier.plans), "plan")
    if frontier.status is Status.OPTIMAL:
        proven = f"no other is better on both best-case cost and ±{sentences.within(gap)}"
        return [*lines, f"{plans}, each proven: {proven}."]
    return [*lines, f"{plans}, the best found but not all proven. More time may improve them."]


def frontier_report(frontier: Frontier, provenance: Provenance) -> Report:
    counts = count_columns(frontier.plans)
    widths = [20, 17, *[11] * 5, *[7] * len(counts), 12, 13]
    page = Page(FRONTIER, "Cost against steadiness", widths)
    page.verdict(verdict := _verdict(frontier, provenance.settings.gap))
    page.say("To see a plan in full, select its row and press Use this plan.")
    chart_place = page.room(24)
    page.row += 1
    ranges = [plan.cost for plan in frontier.plans]
    labels = [plan_label(k + 1) for k in range(len(ranges))]
    marks = {0: "least low", len(ranges) - 1: "least ±", frontier.compromise: "compromise"}
    distances = [cost.distance(frontier.ideal) for cost in ranges]
    page.table(
        [
            Column("Plan", labels, bold=True),
            *cost_table.cost_columns(page, ranges),
            Column("Distance", distances, theme.figures([*distances, ranges[0].high])),
            *counts,
            Column("To the next", ["line" if j else "no line" for j in frontier.joined], "General"),
            Column("Note", [marks.get(k) for k in range(len(ranges))], "General"),
        ]
    )
    page.say(
        "Along a line, any mix of the two plans is on the frontier too. Elsewhere the "
        "frontier jumps, as lanes open and close, or it bends through plans that are not listed.",
        theme.SMALL,
    )
    add_provenance(page, provenance, "points")
    _add_chart(page, frontier, chart_place)
    plans = dict(zip(labels, frontier.plans, strict=True))
    sheets = [page.finish(), plan_list_sheet(FRONTIER_PLANS, plans, page)]
    table = [
        f"{labels[k]:<9}{cost_range(cost)}  {marks.get(k, '')}".rstrip()
        for k, cost in enumerate(ranges)
    ]
    return Report(sheets, [*verdict, "", *table], _json(frontier))


def _json(frontier: Frontier) -> Json:
    joined = (*frontier.joined, False)
    plans = [
        plan_json(plan, "fuzzy" if k == frontier.compromise else "frontier", frontier.ideal)
        | {"joined_to_next": joined[k]}
        for k, plan in enumerate(frontier.plans)
    ]
    return {"status": frontier.status, "ideal": ideal_json(frontier.ideal), "plans": plans}


def _far_apart(xs: Sequence[float], ys: Sequence[float], first: Sequence[int]) -> set[int]:
    """The points to number: as many as can be, with no two numbers on top of each other."""
    across, down = (max(values) - axis_start(values) for values in (xs, ys))
    kept: set[int] = set()
    for k in (*first, *range(len(xs))):
        if not any(
            abs(xs[k] - xs[j]) <= _NUMBER_SIZE[0] * across
            and abs(ys[k] - ys[j]) <= _NUMBER_SIZE[1] * down
            for j in kept
        ):
            kept.add(k)
    return kept


def _add_chart(page: Page, frontier: Frontier, place: Area) -> None:
    """An empty row between two plans is what breaks the chart's line there."""
    rows: list[int | None] = []
    for k, joined in enumerate((*frontier.joined, True)):
        rows += [k] if joined else [k, None]
    lows = [plan.cost.low for plan in frontier.plans]
    widths = [plan.cost.width for plan in frontier.plans]
    look = theme.figures([*lows, *widths])

    def series(name: str, *members: int | None) -> Column:
        return Column(
            name, [widths[k] if k is not None and k in members else None for k in rows], look
        )

    page.heading("The chart's data")
    xs = [lows[(rows[r - 1] or 0) if k is None else k] for r, k in enumerate(rows)]
    data = page.table(
        [
            Column("Best-case cost", xs, look),
            series("Plans", *range(len(lows))),
            series("Least low", 0),
            series("Least ±", len(lows) - 1),
            series("Compromise", frontier.compromise),
        ]
    )
    marked = (0, len(lows) - 1, frontier.compromise)
    numbered = _far_apart(lows, widths, first=[k for k in marked if k is not None])

    def numbers(members: Collection[int | None]) -> tuple[Label | None, ...]:
        return tuple(Label(str(k + 1)) if k is not None and k in members else None for k in rows)

    # A marked plan's number belongs to its large marker, which would cover it otherwise.
    marks = (
        Series(colour, marker=11, labels=numbers({k} & numbered - set(marked[:n])))
        for n, (k, colour) in enumerate(zip(marked, _MARK_COLOURS, strict=True))
    )
    points = Series(theme.BLUE, line=True, marker=6, labels=numbers(numbered - set(marked)))
    page.sheet.charts.append(
        Chart(
            kind="scatter",
            title="Uncertainty against best-case cost",
            data=data,
            series=(points, *marks),
            place=place,
            number_format=theme.axis_figures(max(widths)),
            category_title="Best-case cost",
            value_title="Uncertainty (±)",
            category_min=axis_start(lows),
            value_min=axis_start(widths),
        )
    )
