"""The Shipments sheet: a table of the lanes used, leg by leg."""

from dataclasses import replace

import numpy as np

from ifctp_xl.books.sheet import Table
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.plan import Plan
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import pair_columns, route_columns
from ifctp_xl.report.sheet_parts.page import Column, Page

SHIPMENTS = "Shipments"


def shipments_page(plan: Plan) -> Page:
    columns = _columns(plan, ShipmentRows(plan))
    page = Page(SHIPMENTS, "Shipments", [max(9, 100 // len(columns))] * len(columns))
    for k, column in enumerate(columns):
        page.fit(k, column.values, column.number_format)
    page.say(_about(plan))
    page.row += 2
    table = page.table(columns)
    page.totals(table.row - 1, table, columns)
    # An Excel table needs a row under its headings, even when nothing is shipped.
    page.sheet.tables.append(Table("ifctp_shipments", replace(table, rows=max(2, table.rows))))
    page.sheet.freeze = (table.row + 1, 0)
    page.sheet.print_titles = table.cell()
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


def _columns(plan: Plan, rows: ShipmentRows) -> list[Column]:
    problem, lanes = plan.problem, rows.lanes
    quantities = [shipment.quantity for shipment in rows.shipments]
    columns = route_columns(problem, lanes, [shipment.product for shipment in rows.shipments])
    once = not problem.depots  # In a total, what passes through a depot would count twice.
    columns.append(Column("Quantity", quantities, theme.figures(quantities), True, summed=once))
    if problem.has_trucks:
        shares = (plan.quantities / plan.trucks)[rows.used] / problem.truck_size[lanes]
        full = [s if count else None for s, count in zip(shares.tolist(), rows.trucks, strict=True)]
        columns.append(Column("Trucks", rows.trucks, theme.COUNT, summed=True))
        columns.append(Column("Full", full, "0%", total=breakdown.transport(plan).full))
    unit, fixed = problem.unit_cost.at(rows.arcs), problem.fixed_charge.at(lanes)
    costs = [shipment.cost for shipment in rows.shipments]
    columns += pair_columns("Unit cost", unit.low.tolist(), unit.high.tolist())
    columns += pair_columns("Fixed charge", fixed.low.tolist(), fixed.high.tolist())
    columns += pair_columns("Cost", [c.low for c in costs], [c.high for c in costs], summed=True)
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
    trucks = plan.problem.has_trucks
    text = "A lane's cost is its unit cost times its quantity, plus its fixed charge"
    text += ": for each truck, if it has a truck size." if trucks else "."
    if len(plan.shipments) > len(plan.lanes):
        text += " Products that share a lane share that charge by quantity"
        text += ", and the lane's trucks stand on its first row." if trucks else "."
    kinds = ("production", "handling", "opening", "shortage")
    if others := [kind for kind in kinds if getattr(plan, f"{kind}_cost").high]:
        text += f" The Summary adds the {listed(others)} costs."
    return text
