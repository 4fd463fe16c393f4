"""The Risk sheet: the price of protection, the stress test, and the costs to fix first."""

import math
from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Chart, Series
from ifctp_xl.methods.uncertainty.risk import Risk
from ifctp_xl.methods.uncertainty.stress_test import Stress
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.formatting import level, number, percent, quantity
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.result import Status
from ifctp_xl.report import breakdown, sentences
from ifctp_xl.report.as_json import Json, cost_json, entries_json, route_json, solved_json
from ifctp_xl.report.sentences import cost_range, money
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_provenance
from ifctp_xl.report.sheets import Report
from ifctp_xl.report.supply_demand_rows import Entries

RISK = "Risk"
_PERCENTILES = (5, 25, 50, 75, 95, 99)
_MOVES = ("independent", "together")
_MOST_BINS, _MOST_COSTS = 20, 10
_LABEL_LINE = 45
"""In characters. A longer name takes two lines on a chart."""


def _verdict(risk: Risk) -> list[str]:
    """The verdict first."""
    cost, stress, settings = risk.result.cost, risk.stress, risk.result.settings
    apart, as_one = (money(_percentiles(stress, m)["95"], cost) for m in _MOVES)
    lines = [
        f"19 times in 20 this plan costs under {apart}, or under {as_one} if costs move together."
        if stress.extent.width
        else f"This plan costs {number(cost.low)} whatever happens: none of its costs is a range.",
        f"Its lanes could still serve everyone in {percent(stress.served)} of the draws. With its "
        f"quantities as they are, expect {quantity(stress.unmet.sum())} of demand to go unmet.",
    ]
    if (budget := settings.budget) is not None:
        apart, as_one = map(percent, stress.chance_over(budget))
        lines.append(
            f"The chance of exceeding the budget of {number(budget)} is {apart}, "
            f"or {as_one} if costs move together."
        )
    how = "with a plan" if risk.max_protection_proven else "found in time"
    lines.append(f"The highest protection {how} is {level(risk.max_protection)}.")
    if risk.levels and (top := risk.levels[-1]).settings.protection > settings.protection:
        lines[-1] += (
            f" At {level(top.settings.protection)} the expected cost is "
            f"{money(top.cost.centre, cost)}, against {money(cost.centre, cost)} now."
        )
    for name, part in breakdown.uncertain_costs(risk.result.plan)[:1]:
        share = percent(part / cost.width)
        lines.append(f"Fix the cost of {name} first: it makes {share} of the plan's ±.")
    if risk.status is not Status.OPTIMAL:
        lines.append("Not every plan here is proven. More time may improve them.")
    return lines


def risk_report(risk: Risk, provenance: Provenance) -> Report:
    page = Page(RISK, "Risk", [30, 17, 13, 13, 13, 13, 12])
    page.verdict(verdict := _verdict(risk))
    result = risk.result
    depots = " So does a depot that is short of goods or of room." * bool(result.problem.depots)
    page.say(
        f"Tested: the {result.method} plan at protection {level(result.settings.protection)}. "
        f"It costs {cost_range(result.cost)}. Assumed: each cost, supply and demand is uniform "
        f"within its interval, over {risk.stress.draws:,} draws. Supplies and demands move "
        f"independently, and a source that is short cuts all its lanes by the same share.{depots} "
        "Unmet demand adds to the cost only where it has a shortage cost.",
        theme.SMALL,
    )
    _add_percentiles(page, risk.stress)
    histogram_place = page.room(14) if risk.stress.extent.width else None
    _add_protection(page, risk)
    _add_widest(page, risk)
    _add_unmet(page, risk)
    add_provenance(page, provenance, "draws", "budget")
    if histogram_place:
        _add_histogram(page, risk.stress, histogram_place)
    return Report([page.finish()], verdict, _json(risk))


def _json(risk: Risk) -> Json:
    result, stress, budget = risk.result, risk.stress, risk.result.settings.budget
    chances = (None, None) if budget is None else stress.chance_over(budget)
    spread = {
        move: {"percentiles": _percentiles(stress, move), "chance_over_budget": chance}
        for move, chance in zip(_MOVES, chances, strict=True)
    }
    demands = Entries.of_demand(result.problem)
    return solved_json(result) | {
        "status": risk.status,
        "max_protection": risk.max_protection,
        "levels": [
            {"protection": r.settings.protection, "cost": cost_json(r.cost), "status": r.status}
            for r in risk.levels
        ],
        "stress": {
            "draws": stress.draws,
            **spread,
            "served": stress.served,
            "unmet": entries_json(demands, "to", expected=stress.unmet, chance=stress.chance_unmet),
        },
        "widest_lanes": [route_json(s) | {"width": s.cost.width} for s in risk.widest_lanes],
    }


def _percentiles(stress: Stress, move: str) -> dict[str, float]:
    costs = np.percentile(getattr(stress, move), _PERCENTILES).tolist()
    return dict(zip(map(str, _PERCENTILES), costs, strict=True))


def _add_percentiles(page: Page, stress: Stress) -> None:
    page.heading("What the plan may cost")
    apart, as_one = (_percentiles(stress, move) for move in _MOVES)
    look = theme.decimals(max(as_one.values()))
    columns = [Column(f"{p}% under", [apart[p], as_one[p]], look, bold=p == "95") for p in apart]
    page.table([Column("If costs move", ["Independently", "All together"]), *columns])


def _bins(extent: Interval) -> tuple[list[float], float]:
    """Round centres, and the step between them. The axis names the first and every second."""
    least = 2 * extent.width / _MOST_BINS
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(size * unit for size in (1, 2, 2.5, 5, 10) if size * unit >= least)
    first, last = (math.floor(end / step + 0.5) for end in (extent.low, extent.high))
    return [k * step for k in range(first - first % 2, last + 1)], step


def _add_histogram(page: Page, stress: Stress, place: Area) -> None:
    page.heading("The histogram's data")
    centres, step = _bins(stress.extent)
    edges = [-math.inf, *(centre - step / 2 for centre in centres[1:]), math.inf]
    shares = [np.histogram(getattr(stress, move), edges)[0] / stress.draws for move in _MOVES]
    places = max(0, 1 - math.floor(math.log10(step)))
    data = page.table(
        [
            Column("Cost about", [number(centre, places) for centre in centres]),
            Column("Independently", shares[0].tolist(), theme.PERCENT),
            Column("All together", shares[1].tolist(), theme.PERCENT),
        ]
    )
    series = (Series(theme.BLUE), Series(theme.ORANGE))
    page.sheet.charts.append(
        Chart(
            kind="column",
            title="Share of draws at each cost",
            data=data,
            series=series,
            place=place,
            number_format="0%",
            category_every=2,
        )
    )


def _add_protection(page: Page, risk: Risk) -> None:
    if not risk.levels:
        return
    page.heading("What protection costs")
    ranges = [r.cost for r in risk.levels]
    names = [f"Protection {level(r.settings.protection)}" for r in risk.levels]
    states = Column("Status", [sentences.STATUS_NAMES[r.status] for r in risk.levels], "General")
    table = page.table([Column("Level", names), *cost_table.cost_columns(page, ranges), states])
    cost_table.add_cost_chart(page, table, ranges)


def _add_widest(page: Page, risk: Risk) -> None:
    if not (costs := breakdown.uncertain_costs(risk.result.plan)[:_MOST_COSTS]):
        return
    page.heading("Where the uncertainty comes from")
    widths = [width for _, width in costs]
    shares = np.array(widths) / risk.result.cost.width
    table = page.table(
        [
            Column("Cost", [name[0].upper() + name[1:] for name, _ in costs]),
            Column("±", widths, theme.figures([*widths, risk.result.cost.high]), bold=True),
            Column("Share", shares.tolist(), "0%"),
            Column("So far", shares.cumsum().tolist(), "0%"),
        ]
    )
    page.sheet.charts.append(
        Chart(
            kind="bar",
            title="The costs that add most to the ±",
            data=replace(table, columns=2),
            series=(Series(theme.BLUE),),
            place=page.room(5 + sum(1 + (len(name) > _LABEL_LINE) for name, _ in costs)),
            number_format=theme.axis_figures(widths[0]),
            value_min=0,
            legend=False,
        )
    )


def _three_digits(amounts: Floats) -> str:
    """A format for amounts of goods, which rounds them as the sentences do."""
    if theme.figures(amounts.tolist()) == theme.COUNT:
        return theme.COUNT
    places = 2 - math.floor(math.log10(amounts.max()))
    return f"{theme.COUNT}.{'0' * places}".rstrip(".")


def _add_unmet(page: Page, risk: Risk) -> None:
    stress, plan = risk.stress, risk.result.plan
    order = [j for j in np.argsort(-stress.unmet, kind="stable") if stress.chance_unmet[j]]
    if not order:
        return
    page.heading("Who may go short, if the quantities stay as they are")
    look = _three_digits(stress.unmet)
    page.table(
        [
            Column("Destination", [plan.problem.demand_name(j) for j in order]),
            Column("Expected unmet", stress.unmet[order].tolist(), look, bold=True),
            Column("Chance", stress.chance_unmet[order].tolist(), "0%"),
            Column("Planned", plan.received[order].tolist(), _three_digits(plan.received)),
        ]
    )
