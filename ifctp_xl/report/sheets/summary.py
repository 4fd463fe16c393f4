"""The Summary sheet. Down to the payoff table, no cell moves from one solve to the next."""

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.formatting import counted, listed
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Result
from ifctp_xl.report import breakdown, sentences
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.columns import pair_columns
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_notes, add_provenance
from ifctp_xl.report.sheets import cost_parts, site_loads
from ifctp_xl.report.supply_demand_rows import Entries

SUMMARY = "Summary"
_NO_ROOM = "no room"
_MOST_PRODUCTS = 5
_COST_ROWS = 14
"""The table of costs and its chart together."""


def summary_page(result: Result, provenance: Provenance, title: str) -> Page:
    page = Page(SUMMARY, title, [34, 18, 13, 13, 13, 13])
    answer, choice, proof, assumption = sentences.headline(result)
    if provenance.confirmation:
        proof += f" {provenance.confirmation}"
    if provenance.notes:
        proof += f" Please read the {counted(len(provenance.notes), 'note')} below."
    page.say(answer, theme.VERDICT)
    page.say(choice, theme.ADVICE if result.cheaper else theme.BODY)
    page.say(proof)
    page.say(assumption)

    own_row = _add_costs(page, result)
    _add_standing(page, result, own_row)
    _add_payoff(page, result)
    add_notes(page, provenance)
    _add_shortages(page, result.plan)
    cost_parts.add_parts(page, result.plan)
    cost_parts.add_transport(page, result.plan)
    site_loads.add_loads(page, result.plan)
    _add_marginal_values(page, result)
    _add_stages(page, result)
    add_provenance(page, provenance, notes=False)
    return page


def _add_costs(page: Page, result: Result) -> Area:
    page.heading("Cost")
    costs = {"This plan": result.cost}
    for objective, plan in result.extremes.items():
        costs[f"Plan with least {sentences.OBJECTIVE_NAMES[objective]}"] = plan.cost
    if result.cheaper:
        costs["The cheaper plan"] = result.cheaper.cost
    first, ranges = page.row, list(costs.values())
    table = page.table([Column("Plan", list(costs)), *cost_table.cost_columns(page, ranges)])
    # The cheaper plan's row is taken from the chart's, which are made taller instead.
    rows = first + _COST_ROWS - page.row - 1
    page.sheet.heights |= dict.fromkeys(range(page.row + 1, page.row + 1 + rows), 19)
    cost_table.add_cost_chart(page, table, ranges, rows=rows)
    for part, k in cost_table.PLACES.items():
        page.sheet.names[f"ifctp_cost_{part}"] = table.cell(1, k)
    return table.row_at(1)


def _add_standing(page: Page, result: Result, own_row: Area) -> None:
    page.heading("Against the ideal")
    ideal, names = result.ideal, page.sheet.names
    look = theme.figures([result.cost.high, result.cost.centre, ideal.width, result.distance])
    names["ifctp_ideal_centre"] = centre = page.fact(
        "Ideal expected cost", ideal.centre, look, "The least expected cost of any plan found."
    )
    names["ifctp_ideal_width"] = width = page.fact(
        "Ideal ±", ideal.width, look, "The least uncertainty of any plan found."
    )
    names["ifctp_plan_distance"] = page.fact(
        "Distance from the ideal",
        Formula(cost_table.distance_formula(own_row, centre, width), result.distance),
        look,
        "Both differences together. One plan rarely has both, so it is rarely 0.",
    )
    names["ifctp_satisfaction"] = page.fact(
        "Satisfaction",
        "n/a" if result.satisfaction is None else result.satisfaction,
        theme.PERCENT,
        "How far from worst towards best the plan gets on its weaker objective.",
    )
    names["ifctp_lanes_used"] = page.fact("Lanes used", len(result.plan.lanes), theme.COUNT)
    names["ifctp_plan_status"] = page.fact(
        "Status", result.status.value, theme.TEXT, '"optimal" only when every stage was proven.'
    )


def _add_payoff(page: Page, result: Result) -> None:
    page.heading("Payoff table")
    if not result.payoff:
        page.say("Only the compromise methods have one.", theme.SMALL)
        return
    rows, own = result.payoff.values(), [getattr(result.cost, k) for k in result.payoff]
    look = theme.figures([*own, *(v for row in rows for v in (row.best, row.worst))])
    memberships = [row.membership(value) for row, value in zip(rows, own, strict=True)]
    page.table(
        [
            Column("Objective", [sentences.OBJECTIVE_NAMES[k].capitalize() for k in result.payoff]),
            Column("Best", [row.best for row in rows], look),
            Column("Worst", [row.worst for row in rows], look),
            Column("This plan", own, look, bold=True),
            Column("Satisfaction", memberships, theme.PERCENT),
        ]
    )


def _add_shortages(page: Page, plan: Plan) -> None:
    short, problem = np.flatnonzero(plan.shortage), plan.problem
    if not len(short):
        return
    page.heading("Demand left unmet")
    demand, unmet, price = plan.crisp.demand[short], plan.shortage[short], problem.shortage_cost
    look = theme.figures([*demand, *unmet])
    columns = [
        Column("Destination", [problem.demand_name(j) for j in short.tolist()]),
        Column("Demand", demand.tolist(), look),
        Column("Unmet", unmet.tolist(), look, bold=True),
    ]
    if plan.crisp.has_shortage_cost[short].any():
        low, high = (np.nan_to_num(end[short]) * unmet for end in (price.low, price.high))
        columns += pair_columns("Cost", low.tolist(), high.tolist())
    page.table(columns)


def _add_marginal_values(page: Page, result: Result) -> None:
    if (values := result.marginal) is None:
        return
    page.heading("What one more unit is worth")
    problem, plan = result.problem, result.plan
    fixed = {
        "lanes": True,
        "trucks": breakdown.transport(plan).trucks,
        "other products' quantities": len(problem.products) > 1,
        "the total shortfall": plan.crisp.shortfall,
    }
    held = listed([what for what, applies in fixed.items() if applies])
    page.say(
        f"At mid-range costs, with this plan's {held} held fixed and the cheapest quantities on "
        f'them. Each is a rate for a small rise. "{_NO_ROOM}": these lanes cannot bring any more.',
        theme.SMALL,
    )
    supplies, demands = Entries.of_supply(problem), Entries.of_demand(problem)
    savings, costs = values.supply[supplies.indices], values.demand[demands.indices]
    look = theme.figures([*savings, *costs[np.isfinite(costs)]])
    page.table(_by_product("More supply at", "Would save", supplies, savings, look))
    page.row += 1
    page.table(_by_product("More demand at", "Would cost", demands, costs, look))


def _by_product(place: str, what: str, entries: Entries, rates: Floats, look: str) -> list[Column]:
    """A row for each place and a column for each product, if the page has room for those."""
    shown = [rate if rate < np.inf else _NO_ROOM for rate in rates.tolist()]
    products = [product for product in entries.problem.products if product in entries.products]
    if not 1 < len(products) <= _MOST_PRODUCTS:
        return [Column(place, entries.names), Column(what, shown, look)]
    cells = dict(zip(zip(entries.places, entries.products, strict=True), shown, strict=True))
    places = list(dict.fromkeys(entries.places))
    return [
        Column(f"{place.removesuffix(' at')} {what.lower()}", places),
        *(Column(kind, [cells.get((at, kind)) for at in places], look) for kind in products),
    ]


def _add_stages(page: Page, result: Result) -> None:
    page.heading("Stages of the solve")
    stages = result.stages
    sizes = [stage.value for stage in stages if stage.value > 2]
    look = f"[>2]{theme.figures(sizes)};0.0000" if sizes else "General"
    page.table(
        [
            Column("Stage", [stage.name.capitalize() for stage in stages]),
            Column("Status", [sentences.STATUS_NAMES[stage.status] for stage in stages]),
            Column("Value", [stage.value for stage in stages], look),
            Column("Bound", [stage.bound for stage in stages], look),
            Column("Gap", [stage.gap for stage in stages], "0.00%"),
            Column("Seconds", [stage.seconds for stage in stages], "0.00"),
        ]
    )
