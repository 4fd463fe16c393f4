"""The What-if sheet's tables that add up the quantities at each place, and check them.

Each has a row for each place and product. What a place's products share stands on its first row.
"""

import numpy as np

from ifctp_xl.books.sheet import Formula, Value
from ifctp_xl.model.formatting import exact
from ifctp_xl.model.keyed import positions
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.schema import COLUMNS
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import place_columns
from ifctp_xl.report.sheet_parts.page import Column
from ifctp_xl.report.sheets.what_if.lanes import SERVES
from ifctp_xl.report.sheets.what_if.rules import OVER, UNDER, Cells, Figure, Rules
from ifctp_xl.report.sheets.what_if.tables import Body, Tables, Test, cost_pair, runs
from ifctp_xl.report.supply_demand_rows import Entries


class Places:
    def __init__(self, tables: Tables, plan: Plan, rules: Rules, lanes: Body) -> None:
        self._tables, self._plan, self._rules, self._lanes = tables, plan, rules, lanes
        self._crisp, self._problem, self._graph = plan.crisp, plan.problem, rules.graph
        self._left = 1 + bool(self._problem.products)
        """The first column of figures."""
        self._cells: list[Cells] = []

    def add(self) -> list[Cells]:
        """Returns the columns that a rule could count."""
        self._add_sources()
        if self._problem.depots:
            self._add_depots()
        self._add_destinations()
        return self._cells

    def _add_sources(self) -> None:
        tables, plan, problem, left = self._tables, self._plan, self._problem, self._left
        tables.page.heading("Sources")
        shown = (problem.supply.high > 0) | (plan.shipped > 0)
        entries, supply = Entries.at_every_place(problem, "source", shown), self._crisp.supply
        shipped, opened, checks = [], list[Value](), []
        totals = problem.keys("source").total(plan.shipped)
        for row, source, rows in runs(entries.place_numbers):
            i = entries.indices[row]
            load, limit, now = tables.cells(left, row), tables.cells(left + 1, row), plan.shipped[i]
            shipped.append(Formula(f"={self._moved('From', row)}", now))
            used = self._used(source, row, "From")
            opened.append(Formula(f"={used[0]}", used[1]) if rows else None)
            tests = [(f"{load}>{limit}*{OVER}", now > supply[i] * OVER, "over supply")]
            tests += self._rules.tests("supply", i, (load, now), (load, now))
            if rows:
                total = tables.total(left, row, rows), totals[source]
                tests += self._rules.tests("source", source, total, used)
            checks.append(tests)
        look = theme.figures([*plan.shipped, *supply])
        columns = [
            *place_columns("Source", entries),
            Column("Shipped", shipped, look),
            Column("Supply", supply[entries.indices].tolist(), look),
            tables.check_column(left + 2, checks),
        ]
        if self._graph.switched_sites[: len(problem.sources)].any():
            columns.append(Column("Open", opened, "0"))
        self._add_sites(entries, columns, {"opening_cost": "Open", "production_cost": "Shipped"})

    def _add_depots(self) -> None:
        tables, plan, problem, left = self._tables, self._plan, self._problem, self._left
        tables.page.heading("Depots")
        inward, outward, room = plan.into_depots, plan.out_of_depots, self._crisp.depot_capacity
        shown = (inward > 0) | (outward > 0)
        shown[self._graph.transits.entry] = True
        entries = Entries.at_every_place(problem, "depot", shown)
        received, shipped, checks = [], [], []
        limits, opened = list[Value](), list[Value]()
        for row, depot, rows in runs(entries.place_numbers):
            k = entries.indices[row]
            came, went, limit = (tables.cells(left + c, row) for c in (0, 1, 3))
            received.append(Formula(f"={self._moved('To', row)}", inward[k]))
            shipped.append(Formula(f"={self._moved('From', row)}", outward[k]))
            tests: list[Test] = [
                (f"{came}<{went}*{UNDER}", inward[k] < outward[k] * UNDER, "ships too much"),
                (f"{went}<{came}*{UNDER}", outward[k] < inward[k] * UNDER, "ships too little"),
            ]
            used, now = self._used(self._crisp.sources + depot, row, "From", "To")
            if rows:
                total = tables.total(left, row, rows), plan.throughput[depot]
                switch = tables.cells(left + 4, row), now
                tests += self._rules.tests("depot", depot, total, switch, limit)
            checks.append(tests)
            limits.append(room[depot] if rows and room[depot] < np.inf else None)
            opened.append(Formula(f"={used}", now) if rows else None)
        look = theme.figures([*inward, *outward, *room[np.isfinite(room)]])
        columns = [
            *place_columns("Depot", entries),
            Column("Received", received, look),
            Column("Shipped", shipped, look),
            tables.check_column(left + 2, checks),
            Column("Capacity", limits, look),
            Column("Open", opened, "0"),
        ]
        paid_on = {"depot_opening_cost": "Open", "handling_cost": "Received"}
        self._add_sites(entries, columns, paid_on)

    def _add_destinations(self) -> None:
        tables, plan, crisp, left = self._tables, self._plan, self._crisp, self._left
        tables.page.heading("Destinations")
        entries, sources = Entries.of_demand(self._problem), crisp.suppliers(plan.lanes)
        counted = SERVES if SERVES in self._lanes else "Used"
        received, unmet, checks = [], [], []
        for row, place, rows in runs(entries.place_numbers):
            j = entries.indices[row]
            got, wanted = tables.cells(left, row), tables.cells(left + 1, row)
            received.append(Formula(f"={self._moved('To', row)}", plan.received[j]))
            short = f"{got}<{wanted}*{UNDER}"
            unmet.append(Formula(f"=IF({short},{wanted}-{got},0)", plan.shortage[j]))
            tests: list[Test] = []
            if not (crisp.has_shortage_cost[j] or crisp.shortfall):
                tests.append((short, plan.shortage[j] > 0, "short"))
            if rows and np.isfinite(most := crisp.max_sources[place]):
                too_many = f"{self._sum('To', row, counted)}>{exact(most)}"
                tests.append((too_many, sources[place] > most, "too many sources"))
            checks.append(tests)
        look = theme.figures([*plan.received, *crisp.demand])
        columns = [
            *place_columns("Destination", entries),
            Column("Received", received, look),
            Column("Demand", crisp.demand[entries.indices].tolist(), look),
            tables.check_column(left + 2, checks),
        ]
        if crisp.has_shortage_cost.any() or crisp.shortfall:
            columns.append(Column("Unmet", unmet, look))
        if crisp.has_shortage_cost.any():
            columns += cost_pair("Shortage cost", self._problem.shortage_cost, entries.indices)
        body = tables.add(columns)
        tables.price(body, "Unmet", "Shortage cost")
        if "Unmet" in body:
            now = crisp.at_least(plan.shortage[entries.indices])
            total = "SUMPRODUCT(ROUNDUP({},0))" if crisp.whole_units else "SUM({})"
            at = positions(self._graph.demands.entry, entries.indices)
            self._cells.append(Cells("short", body["Unmet"], at, now, total))

    def _used(self, site: int, row: int, *ends: str) -> Figure:
        """1 if a row's site is required, or a lane in use has it at one of these ends."""
        lanes = "+".join(self._sum(end, row, "Used") for end in ends)
        always = self._crisp.required_sites[site]
        return "1" if always else f"MIN(1,{lanes})", float(self._plan.opened[site])

    def _add_sites(self, entries: Entries, columns: list[Column], paid_on: dict[str, str]) -> None:
        """`paid_on` has the heading of the column that each of the sites' costs is paid on."""
        for name, amount in paid_on.items():
            if (costs := getattr(self._problem, name)).high.any():
                owners = entries.indices if COLUMNS[name].by_product else entries.place_numbers
                columns += cost_pair(COLUMNS[name].heading, costs, owners, once=amount == "Open")
        body = self._tables.add(columns)
        for name, amount in paid_on.items():
            self._tables.price(body, amount, COLUMNS[name].heading)
        if "Open" in body:
            sites = entries.place_numbers + self._crisp.sources * (entries.table == "depot")
            first = np.where(np.diff(sites, prepend=-1) != 0, sites, -1)
            now = self._plan.opened[sites].astype(float)
            self._cells.append(Cells("open", body["Open"], first, now))

    def _moved(self, end: str, row: int) -> str:
        """The quantity of a row's product, on the lanes that have its place at that end."""
        product = ["Product"] * bool(self._problem.products)
        return self._sum(end, row, "Quantity", *product)

    def _sum(self, end: str, row: int, values: str, *also: str) -> str:
        """Not SUMIF, which would read a name such as `A*`, `>5` or `007` as a pattern or number."""
        same = (
            f"--EXACT({self._lanes[heading].absolute},{self._tables.cells(column, row)})"
            for column, heading in enumerate((end, *also))
        )
        return f"SUMPRODUCT({','.join(same)},{self._lanes[values].absolute})"
