"""The Shipments sheet: a table of the lanes used, leg by leg."""

from collections.abc import Sequence

import numpy as np

from ifctp_xl.books.sheet import Formula, Table, Value
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.plan import Plan, Shipment
from ifctp_xl.model.problem import Problem
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column, Page

SHIPMENTS = "Shipments"
_WIDTHS = {"From": 18, "To": 18, "Unit": 14, "Fixed": 13}
"""By a heading's first word."""


def shipments_page(plan: Plan) -> Page:
    problem, rows = plan.problem, ShipmentRows(plan)
    columns = _columns(plan, rows)
    network = problem.is_network
    widths = [_WIDTHS.get(column.heading.split()[0], 12) for column in columns]
    page = Page(SHIPMENTS, "Shipments", [9] * len(columns) if network else widths, crowded=network)
    for k, column in enumerate(columns):
        page.fit(k, column.values, column.number_format)
    page.say(_about(plan))
    page.row += 2
    headings = page.table(columns).row_at(0)

    # An Excel table needs a row under its headings, even when nothing is shipped.
    body = page.sheet.area(headings.row + 1, 0, max(1, len(rows.shipments)), len(columns))
    table = page.sheet.area(headings.row, 0, body.rows + 1, body.columns)
    page.sheet.tables.append(Table("ifctp_shipments", table))
    total = breakdown.transport(plan)
    totals = {"Trucks": total.trucks, "Cost low": total.cost.low, "Cost high": total.cost.high}
    if not problem.depots:  # What passes through a depot would count twice.
        totals["Quantity"] = total.quantity
    for k, column in enumerate(columns):
        value: Value = "Total" if k == 0 else total.full if column.heading == "Full" else None
        if column.heading in totals:
            value = Formula(f"=SUM({body.column_at(k).address})", totals[column.heading])
        page.column(table.row - 1, k, Column("", [value], column.number_format, True, theme.TINT))
    page.sheet.freeze = (body.row, 0)
    page.sheet.print_titles = headings.cell()
    return page


class ShipmentRows:
    """A plan's shipments, leg by leg."""

    def __init__(self, plan: Plan) -> None:
        lanes = plan.problem.keys("lane").row(plan.shipment_entries)
        order = np.argsort(breakdown.legs(plan.problem)[lanes], kind="stable")
        self.shipments = [plan.shipments[k] for k in order.tolist()]
        self.arcs: Ints = plan.shipment_entries[order]
        self.lanes: Ints = lanes[order]
        self.used: Ints = np.searchsorted(plan.lanes, self.lanes)
        """Each one's place among the plan's lanes."""
        firsts = np.diff(self.lanes, prepend=-1) != 0
        self.trucks = [s.trucks if f else None for s, f in zip(self.shipments, firsts, strict=True)]
        """On each lane's first row only, so that they add up."""


def route_columns(problem: Problem, shipments: Sequence[Shipment]) -> list[Column]:
    columns = [
        Column("From", [shipment.source for shipment in shipments]),
        Column("To", [shipment.destination for shipment in shipments]),
    ]
    if problem.has_carriers:
        columns.append(Column("Carrier", [shipment.carrier for shipment in shipments]))
    if problem.products:
        columns.append(Column("Product", [shipment.product for shipment in shipments]))
    return columns


def pair_columns(name: str, low: Floats, high: Floats) -> list[Column]:
    look = theme.figures([*low, *high])
    return [Column(f"{name} low", low.tolist(), look), Column(f"{name} high", high.tolist(), look)]


def _columns(plan: Plan, rows: ShipmentRows) -> list[Column]:
    problem, lanes = plan.problem, rows.lanes
    quantities = [shipment.quantity for shipment in rows.shipments]
    columns = route_columns(problem, rows.shipments)
    columns.append(Column("Quantity", quantities, theme.figures(quantities), bold=True))
    if problem.has_trucks:
        shares = (plan.quantities / plan.trucks)[rows.used] / problem.truck_size[lanes]
        full = [s if count else None for s, count in zip(shares.tolist(), rows.trucks, strict=True)]
        columns += [Column("Trucks", rows.trucks, theme.COUNT), Column("Full", full, "0%")]
    unit, fixed = problem.unit_cost.at(rows.arcs), problem.fixed_charge
    costs = np.array([(s.cost.low, s.cost.high) for s in rows.shipments]).reshape(-1, 2)
    columns += pair_columns("Unit cost", unit.low, unit.high)
    columns += pair_columns("Fixed charge", fixed.low[lanes], fixed.high[lanes])
    columns += pair_columns("Cost", *costs.T)
    if _distance_matters(plan):
        lengths = [None if np.isnan(d) else d for d in problem.distance[lanes].tolist()]
        short = all(length < 10 for length in lengths if length)
        columns.append(
            Column(f"Distance ({problem.distance_unit})", lengths, "0.0" if short else theme.COUNT)
        )
    if problem.depots:
        legs = [breakdown.LEGS[k] for k in breakdown.legs(problem)[lanes]]
        columns.insert(0, Column("Leg", legs))
    return columns


def _distance_matters(plan: Plan) -> bool:
    """Coordinates alone are only for the map."""
    problem = plan.problem
    rates = problem.unit_cost_per_km or problem.fixed_charge_per_km
    given = problem.tables.uses("distance")
    return bool(rates or given or plan.crisp.max_distance < np.inf)


def _about(plan: Plan) -> str:
    problem = plan.problem
    trucks = problem.has_trucks
    text = "A lane's cost is its unit cost times its quantity, plus its fixed charge"
    text += ": for each truck, if it has a truck size." if trucks else "."
    if not problem.is_network:
        more = plan.opening_cost.high or plan.shortage_cost.high
        return text + " The Summary adds the cost of opening sources and of shortage." * bool(more)
    if len(plan.shipments) > len(plan.lanes):
        text += " Products that share a lane share that charge by quantity"
        text += ", and the lane's trucks stand on its first row." if trucks else "."
    kinds = ("production", "handling", "opening", "shortage")
    if others := [kind for kind in kinds if getattr(plan, f"{kind}_cost").high]:
        text += f" The Summary adds the {listed(others)} costs."
    return text
