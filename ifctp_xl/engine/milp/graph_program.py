"""The one place where a graph becomes columns and rows.

The formulation, the relaxation and the questions of feasibility each choose which switches to have
and what to minimise. All take their nodes' rows, and every rule, from here.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ifctp_xl.engine.milp.program import Builder
from ifctp_xl.graph.graph import Graph
from ifctp_xl.graph.rows import Rule, Term
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.keyed import positions
from ifctp_xl.model.plan import Plan

_NONE: Ints = np.arange(0)


class Block(NamedTuple):
    """The columns of one kind of variable."""

    at: Ints = _NONE
    """Sorted arcs, lanes, sites or nodes."""
    columns: Ints = _NONE

    def of(self, wanted: Ints) -> Ints:
        """Their columns, or -1."""
        return np.append(self.columns, -1)[positions(self.at, wanted)]


class RuleRows(NamedTuple):
    """A row of the program for each limit of a rule that could be broken."""

    which: Ints
    """The rule's row that each comes from."""
    rows: Ints
    relief: Floats
    """What, added to each, lets it hold whatever the plan."""


class GraphProgram:
    """`most` is for every arc, and `arcs` are those that get a column. Add columns before rows."""

    def __init__(
        self, graph: Graph, arcs: Ints, most: Floats, *, least: ArrayLike = 0.0, whole: bool
    ) -> None:
        self.graph, self.most, self._whole, self.build = graph, most, whole, Builder()
        self.use = self.open = self.runs = self.short = self.surplus = Block()
        self._any: list[tuple[Ints, Ints]] = []
        labels, most = graph.entry[arcs], most[arcs]
        ship = self.build.columns("ship", labels, lower=least, upper=most, integer=whole, size=most)
        self.ship = Block(arcs, ship)
        self.lane = graph.lane[arcs]
        """Of each of those arcs."""

    def size(self, quantities: Floats | float) -> Floats | float:
        """Whole units cannot be scaled, so neither can their rows: one unit would vanish."""
        return 1.0 if self._whole else quantities

    def add_lane_switches(
        self, lanes: Ints, on: ArrayLike = 0.0, full: Bools | None = None
    ) -> None:
        """Each arc is tied to its lane's. One that is `full` carries its most or nothing."""
        build, graph = self.build, self.graph
        self.use = Block(lanes, build.columns("use", lanes, lower=on, upper=1, integer=True))
        switches = self.use.of(self.lane)
        tied = switches >= 0
        most, arcs = self.most[self.ship.at[tied]], self.ship.at[tied]
        lower = -np.inf if full is None else np.where(full[arcs], 0, -np.inf)
        rows = build.rows("most", graph.entry[arcs], lower=lower, upper=0, size=self.size(most))
        build.put(rows, self.ship.columns[tied])
        build.put(rows, switches[tied], -most)

    def add_site_switches(self, sites: Ints, on: ArrayLike = 0.0, *, integer: bool = True) -> None:
        """Each lane that has a switch is tied to those at its ends."""
        build, graph, (lanes, use) = self.build, self.graph, self.use
        self.open = Block(sites, build.columns("open", sites, lower=on, upper=1, integer=integer))
        if not len(sites):
            return
        for name, ends in (("opens", graph.start), ("opens_end", graph.end_site)):
            switches = self.open.of(ends[lanes])
            rows = build.rows(name, lanes[switches >= 0], upper=0)
            build.put(rows, use[switches >= 0])
            build.put(rows, switches[switches >= 0], -1)

    def add_supply_switches(self, supplies: Ints) -> None:
        labels = self.graph.supplies.entry[supplies]
        self.runs = Block(supplies, self.build.columns("runs", labels, upper=1, integer=True))

    def add_shortages(self, most: Floats) -> None:
        demands = np.flatnonzero(most)
        labels, most = self.graph.demands.entry[demands], most[demands]
        self.short = Block(demands, self.build.columns("short", labels, upper=most, size=most))

    def add_surplus(self, arcs: Ints) -> None:
        """The part of a delivery that meets no demand."""
        labels = self.graph.entry[arcs]
        self.surplus = Block(arcs, self.build.columns("surplus", labels, size=self.most[arcs]))

    def add_supplies(self, capacity: Floats, *, gated: bool = True, name: str = "supply") -> Ints:
        """If `gated`, one that has a switch, or whose source has, ships only while that is on."""
        graph, nodes = self.graph, np.arange(len(capacity))
        own = self.runs.of(nodes)
        switches = np.where(own >= 0, own, self.open.of(graph.supplies.place))
        switches = switches if gated else np.full(len(nodes), -1)
        return self._capacities(name, graph.supplies.entry, capacity, switches, graph.tail)

    def add_depot_capacities(self, depots: Ints, room: Floats) -> Ints:
        """One that has a switch receives only while that is on."""
        graph, sites = self.graph, self.graph.sources + depots
        rows_of_arcs = positions(sites, graph.end_site)[graph.lane]
        return self._capacities("capacity", sites, room, self.open.of(sites), rows_of_arcs)

    def add_balance(self, size: Floats) -> Ints:
        """At each transit, what comes in less what goes out is zero."""
        graph, build, (arcs, ship) = self.graph, self.build, self.ship
        rows = build.rows("balance", graph.transits.entry, lower=0, upper=0, size=self.size(size))
        build.put_at(rows, graph.transits.numbers, graph.head[arcs], ship)
        build.put_at(rows, graph.transits.numbers, graph.tail[arcs], ship, -1.0)
        return rows

    def add_demands(
        self, least: Floats, most: ArrayLike, size: Floats, demands: Ints | None = None
    ) -> Ints:
        """For all the demands, or for some: what counts towards each, and its shortage."""
        graph, build = self.graph, self.build
        demands = np.arange(len(graph.demands)) if demands is None else demands
        labels, nodes = graph.demands.entry[demands], graph.demands.first + demands
        rows = build.rows("demand", labels, lower=least, upper=most, size=self.size(size))
        build.put_at(rows, nodes, graph.head[self.ship.at], self.ship.columns)
        build.put_at(rows, nodes, graph.head[self.surplus.at], self.surplus.columns, -1.0)
        build.put_at(rows, demands, *self.short)
        return rows

    def add_rule(self, rule: Rule, *, lean: bool = True) -> RuleRows:
        """If `lean`, without the rows that the columns' bounds already keep.

        A variable that has no column is 0, or 1 if it is the switch of something required.
        """
        build, count = self.build, len(rule.labels)
        row, column, factor, fixed, flows = self._entries(rule)
        ends = factor * build.bounds[:, column]
        lowest, highest = (fixed + np.bincount(row, end, count) for end in np.sort(ends, axis=0))
        typical = np.zeros(count)
        np.maximum.at(typical, row[~flows], np.abs(factor[~flows]))
        sides = [(side, limit) for side in (1, -1) if np.isfinite(limit := rule.limits(side)).any()]
        found = []
        for side, limit in sides:
            excess = highest - limit if side > 0 else limit - lowest
            which = np.flatnonzero(excess > 0 if lean else np.isfinite(limit))
            size = np.maximum(typical, np.abs(limit))
            size = np.where(size > 0, size, excess)[which]
            rows = build.rows(
                f"{rule.name}_least" if side < 0 and len(sides) > 1 else rule.name,
                rule.labels[which],
                **{"upper" if side > 0 else "lower": (limit - fixed)[which]},
                size=self.size(size) if rule.has("ship", "short") else 1.0,
            )
            build.put_at(rows, which, row, column, factor)
            found.append((which, rows, -side * np.maximum(excess[which], 0)))
        return RuleRows(*map(np.concatenate, zip(*found, strict=True)))

    def enter(self, plan: Plan, values: Floats) -> None:
        """Set these columns to what the plan makes them."""
        graph, flows = self.graph, self.graph.flows(plan)
        used = np.zeros(len(graph.start))
        used[plan.lanes] = 1
        delivered = flows - graph.by_node(0, graph.need, np.inf)[graph.head]
        for (at, columns), amounts in (
            (self.ship, flows),
            (self.use, used),
            (self.open, plan.opened),
            (self.runs, plan.shipped[graph.supplies.entry] > 0),
            (self.short, plan.below_target[graph.demands.entry]),
            (self.surplus, np.maximum(delivered, 0)),
        ):
            values[columns] = amounts[at]
        for lanes, switches in self._any:
            np.maximum.at(values, switches, used[lanes])

    def _entries(self, rule: Rule) -> tuple[Ints, Ints, Floats, Floats, Bools]:
        """Rows, columns and factors; each row's constant; and which entries are not switches."""
        graph, fixed, parts = self.graph, np.zeros(len(rule.labels)), []
        for term in rule.terms:
            factor = np.full(len(term.at), term.factor, float)
            if term.variable == "any":
                columns = self._any_switches(term, rule)
            else:
                columns = getattr(self, term.variable).of(term.at)
            has = columns >= 0
            if term.variable in ("use", "open"):
                on = (graph.required if term.variable == "use" else graph.required_sites)[term.at]
                fixed += np.bincount(term.row, factor * on * ~has, len(fixed))
            flows = np.full(has.sum(), term.variable in ("ship", "short"))
            parts.append((term.row[has], columns[has], factor[has], flows))
        row, column, factors, are_flows = map(np.concatenate, zip(*parts, strict=True))
        return row, column, factors, fixed, are_flows

    def _any_switches(self, term: Term, rule: Rule) -> Ints:
        """A group's switch, at its first lane; -1 at the others. An only lane is its own."""
        build, use, again = self.build, self.use.of(term.at), len(self._any) or ""
        members = np.flatnonzero(use >= 0)
        groups = (term.at if term.group is None else term.group)[members]
        labels, first, which, times = np.unique(groups, True, True, True)
        switches, shared = use[members[first]], times[which] > 1
        switches[times > 1] = build.columns(
            f"serves{again}", labels[times > 1], upper=1, integer=True
        )
        lanes, own, common = term.at[members[shared]], use[members[shared]], switches[which[shared]]
        rows = build.rows(f"serving{again}", lanes, upper=0)
        build.put(rows, own)
        build.put(rows, common, -1)
        if any(len(at) for at in rule.rewarded("any")):
            rows = build.rows(f"served{again}", labels[times > 1], upper=0)
            build.put(rows, switches[times > 1])
            build.put_at(rows, labels[times > 1], groups[shared], own, -1.0)
        self._any.append((lanes, common))
        columns = np.full(len(use), -1)
        columns[members[first]] = switches
        return columns

    def _capacities(
        self, name: str, labels: Ints, room: Floats, switches: Ints, rows_of_arcs: Ints
    ) -> Ints:
        build, gated = self.build, switches >= 0
        rows = build.rows(name, labels, upper=np.where(gated, 0, room), size=self.size(room))
        build.put_at(rows, np.arange(len(rows)), rows_of_arcs[self.ship.at], self.ship.columns)
        build.put(rows[gated], switches[gated], -room[gated])
        return rows
