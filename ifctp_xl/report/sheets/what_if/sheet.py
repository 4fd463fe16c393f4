"""The top of the What-if sheet: the verdict and the cost, which follow from its tables."""

from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula, Sheet
from ifctp_xl.model.formatting import decimals_for, fixed
from ifctp_xl.model.keyed import positions
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Result
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_provenance
from ifctp_xl.report.sheets.what_if.lanes import add_lanes, listed_arcs
from ifctp_xl.report.sheets.what_if.places import Places
from ifctp_xl.report.sheets.what_if.rules import Cells, Rules
from ifctp_xl.report.sheets.what_if.tables import OK, Body, Tables

WHAT_IF = "What-if"
_MOST_ROWS = 3_000
_TOP_ROWS = 27


def what_if_sheet(result: Result, own: Plan | None, provenance: Provenance) -> Sheet:
    """It starts from the planner's own plan if there is one, and else from the result's."""
    plan, problem = own or result.plan, result.problem
    arcs = listed_arcs(plan)
    about = f"It starts from {'your plan' if own else f'the {result.method} plan'}. "
    about += "Edit the yellow cells below, and everything here follows. It needs no add-in."
    if len(arcs) > _MOST_ROWS:
        known = (plan, result.plan, *result.extremes.values())
        used = np.concatenate([other.lanes for other in known])
        arcs = listed_arcs(plan, used)
        about += " The network is large, so only the lanes that a known plan uses are listed."

    page = Page(WHAT_IF, "What if the quantities change?", [22, 17, *[11] * 7])
    top, page.row = page.row, _TOP_ROWS + problem.has_trucks
    tables = Tables(page)
    rules = Rules(plan)
    lanes = add_lanes(tables, plan, rules, arcs)
    cells = Places(tables, plan, rules, lanes).add()
    shipped = Cells("ship", lanes["Quantity"], positions(problem.usable, arcs), plan.loads_at(arcs))
    rules.add_side_rows(tables, [*cells, shipped])
    add_provenance(page, provenance, notes=False)

    bottom, page.row = page.row, top + 2
    page.say(about)
    own_row = _add_costs(page, result, plan, tables)
    broken = _add_standing(page, result, plan, tables, lanes, own_row)
    page.row = top
    _add_verdict(page, plan, own_row, broken, tables.broken)
    page.sheet.freeze = (page.row, 0)
    page.row = bottom
    return page.finish()


def _add_costs(page: Page, result: Result, plan: Plan, tables: Tables) -> Area:
    page.heading("Cost")
    ranges = [plan.cost, result.cost]
    columns = [Column("Plan", ["These quantities", f"The {result.method} plan"])]
    columns += cost_table.cost_columns(page, ranges)
    for end, part in enumerate(("low", "high")):
        k, live = cost_table.PLACES[part], Formula(tables.cost(end), getattr(plan.cost, part))
        columns[k] = replace(columns[k], values=[live, columns[k].values[1]])
    look = theme.decimals(result.cost.high)
    table = page.table([columns[0], *(replace(c, number_format=look) for c in columns[1:])])
    cost_table.add_cost_chart(page, table, ranges, zoom=False)
    return table.row_at(1)


def _add_standing(
    page: Page, result: Result, plan: Plan, tables: Tables, lanes: Body, row: Area
) -> Area:
    page.row += 1
    ideal, look = result.ideal, theme.decimals(result.cost.high)
    centre = page.fact("Ideal expected cost", ideal.centre, look)
    width = page.fact("Ideal ±", ideal.width, look)
    distance = Formula(cost_table.distance_formula(row, centre, width), plan.cost.distance(ideal))
    page.fact("Distance from the ideal", distance, look)
    own, other = (row.cell(k, cost_table.CENTRE).address for k in (0, 1))
    saving = Formula(f"={own}-{other}", plan.cost.centre - result.cost.centre)
    page.fact("Expected saving", saving, look, f"By changing to the {result.method} plan.")
    page.fact(
        "Lanes used", Formula(f"=SUM({lanes['Used'].absolute})", len(plan.lanes)), theme.COUNT
    )
    if "Trucks" in lanes:
        trucks = Formula(f"=SUM({lanes['Trucks'].absolute})", breakdown.transport(plan).trucks)
        page.fact("Trucks", trucks, theme.COUNT)
    count = "+".join(f'COUNTIF({check.absolute},"<>{OK}")' for check in tables.checks)
    return page.fact("Limits broken", Formula(f"={count}", tables.broken), theme.COUNT)


def _add_verdict(page: Page, plan: Plan, row: Area, broken: Area, broken_now: int) -> None:
    text = "These quantities cost from {low} to {high}: expected {centre} ± {width}."
    places, parts = decimals_for(plan.cost.high), cost_table.PLACES
    live = {part: f'"&FIXED({row.cell(0, k).address},{places})&"' for part, k in parts.items()}
    now = {part: fixed(getattr(plan.cost, part), places) for part in parts}
    page.say(Formula(f'="{text.format_map(live)}"', text.format_map(now)), theme.VERDICT)

    kept, not_kept = "They keep every limit.", "They break limits: see the red cells below."
    state = Formula(
        f'=IF({broken.address}=0,"{kept}","{not_kept}")', not_kept if broken_now else kept
    )
    page.alarm(page.say(state, replace(theme.BODY, bold=True)), f"={broken.absolute}>0")
