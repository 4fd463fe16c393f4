"""The What-if sheet's table of quantities to edit: a row for each lane and product.

What a lane's products share, its trucks, charges and limits, stands on its first row.
"""

import numpy as np

from ifctp_xl.books.sheet import Formula, Validation, Value
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.plan import Plan
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import route_columns
from ifctp_xl.report.sheet_parts.page import Column
from ifctp_xl.report.sheets.what_if.rules import UNDER, Rules
from ifctp_xl.report.sheets.what_if.tables import Body, Tables, Test, cost_pair, runs
from ifctp_xl.report.supply_demand_rows import Entries

SERVES = "Counts as a source"


def listed_arcs(plan: Plan, lanes: Ints | None = None) -> Ints:
    """The table's entries, for some lanes or all: leg by leg, with two places' lanes together."""
    problem, keys = plan.problem, plan.problem.keys("lane")
    usable = problem.usable
    usable = usable if lanes is None else usable[np.isin(keys.row(usable), lanes)]
    bare = plan.lanes[~np.isin(plan.lanes, keys.row(np.append(usable, plan.entries)))]
    arcs = np.unique(np.concatenate([usable, plan.entries, keys.entry(bare)]))
    lane = keys.row(arcs)
    return arcs[np.lexsort((arcs, lane, plan.crisp.pair[lane], breakdown.legs(problem)[lane]))]


def add_lanes(tables: Tables, plan: Plan, rules: Rules, arcs: Ints) -> Body:
    crisp, problem = plan.crisp, plan.problem
    tables.page.heading("Lanes: edit the quantities")
    lanes, flows, taken = problem.keys("lane").row(arcs), plan.loads_at(arcs), crisp.takes(arcs)
    columns = route_columns(problem, lanes, Entries(problem, "lane", arcs).products)
    at, totals = len(columns), dict(zip(plan.lanes.tolist(), plan.quantities, strict=True))
    charges = dict(zip(plan.lanes.tolist(), plan.trucks.tolist(), strict=True))
    checks, used, trucks, sizes = [], list[Value](), list[Value](), list[Value]()
    for row, lane, rows in runs(lanes):
        cell, total = tables.cells(at, row), tables.total(at, row, rows)
        tests: list[Test] = [(f"OR(ISTEXT({cell}),N({cell})<0)", False, "not a quantity")]
        if not taken[row]:
            tests.append((f"{cell}>0", flows[row] > 0, "not this product"))
        if rows:
            switch = tables.cells(at + 2, row), float(lane in charges)
            tests += rules.tests("lane", lane, (total, totals.get(lane, 0)), switch)
        if crisp.whole_units:
            tests.append((f"{cell}<>INT({cell})", flows[row] != int(flows[row]), "not whole"))
        checks.append(tests)
        in_use = "1" if rules.graph.required[lane] else f"IF(N({total})>0,1,0)"
        used.append(Formula(f"={in_use}", float(lane in charges)) if rows else None)
        size = problem.truck_size[lane] if rows else np.inf
        filled = f"N({total})/{tables.cells(at + 4, row)}*{UNDER}"
        begun = f"=MAX({tables.cells(at + 2, row)},ROUNDUP({filled},0))"
        trucks.append(Formula(begun, charges.get(lane, 0)) if size < np.inf else None)
        sizes.append(size if size < np.inf else None)
    look = "General" if (flows.round(2) == flows).all() else "#,##0.00"
    columns += [
        Column("Quantity", flows.tolist(), look, fill=theme.ENTRY_FILL),
        tables.check_column(at + 1, checks),
        Column("Used", used, "0"),
    ]
    if problem.has_trucks:
        columns += [Column("Trucks", trucks, theme.COUNT), Column("Truck size", sizes, "General")]
    columns += cost_pair("Unit cost", problem.unit_cost, arcs)
    columns += cost_pair("Fixed charge", problem.fixed_charge, lanes)
    if crisp.has_parallel_lanes and np.isfinite(crisp.max_sources).any():
        columns.append(_serves(tables, plan, lanes, at + 2))
    body = tables.add(columns)
    tables.price(body, "Quantity", "Unit cost")
    if "Trucks" in body:
        tables.price(body, "Trucks", "Fixed charge")
        tables.price(body, "Used", "Fixed charge", f'--({body["Truck size"].absolute}="")')
    else:
        tables.price(body, "Used", "Fixed charge")
    tables.page.sheet.validations.append(
        Validation(body["Quantity"], "Give a number, zero or more.")
    )
    return body


def _serves(tables: Tables, plan: Plan, lanes: Ints, used: int) -> Column:
    """One for two places that any carrier joins, since max sources counts places."""
    pairs = plan.crisp.pair
    joined = set(pairs[plan.lanes].tolist())
    flags = [
        Formula(f"=MIN(1,{tables.total(used, row, rows)})", float(pair in joined)) if rows else None
        for row, pair, rows in runs(pairs[lanes])
    ]
    return Column(SERVES, flags, "0")
