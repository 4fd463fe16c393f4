"""Rows that keep a plan from meeting a floor with goods that nobody needs.

A surplus, or flow round a circle, is allowed only where a minimum forces it. An arc is *held* if
its lane or supply moves exactly its minimum, and a node is *pinned* if all that it gets comes by
held arcs or from pinned nodes. Only a pinned demand may get a surplus. On the other arcs a product
ranks the depots, and moves only upwards (Miller, Tucker and Zemlin, 1960).
"""

import numpy as np

from ifctp_xl.engine.milp.graph_program import Block, GraphProgram
from ifctp_xl.graph.rows import Rule, Term
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.crisp.idle_flow import on_circles


class NoIdleFlow:
    """Adds its columns and rows to a program."""

    def __init__(self, program: GraphProgram) -> None:
        self._program, graph, build = program, program.graph, program.build
        self.exact: dict[Rule, Ints] = {}
        """For each row of each rule that pushes, a switch that is on only at its minimum."""
        self._minimums: list[tuple[Term, Floats, Ints]] = []
        for rule in graph.rules:
            if rule.pushes and rule.bound:
                self._add_minimum(rule, rule.bound.amounts)
        arcs = program.ship.at if self.exact else np.arange(0)
        nodes = np.unique(graph.head[arcs])
        self._pinned = Block(nodes, build.columns("pinned", nodes, upper=1, integer=True))
        rows = self._unless_held("pins", arcs, program.most[arcs])
        build.put(rows, self._pinned.of(graph.head[arcs]), program.most[arcs])
        behind = self._pinned.of(graph.tail[arcs])
        build.put(rows[behind >= 0], behind[behind >= 0], -program.most[arcs][behind >= 0])

        most, demands = graph.received(program.most), graph.demands.numbers
        size = program.size(np.maximum(most, graph.need))
        self.demand = build.rows("no_surplus", graph.demands.entry, upper=graph.need, size=size)
        """The most that each demand gets."""
        build.put_at(self.demand, demands, graph.head[program.ship.at], program.ship.columns)
        pinned = self._pinned.of(demands)
        build.put(self.demand[pinned >= 0], pinned[pinned >= 0], -most[pinned >= 0])
        self._forbid_circles()
        self.switches = np.concatenate(
            [*self.exact.values(), self._pinned.columns, self._onward.columns]
        )

    def enter(self, flows: Floats, values: Floats) -> None:
        """Set these columns to what a plan's flows make them."""
        graph, free = self._program.graph, flows > 0
        for moved, least, switches in self._minimums:
            amounts = np.bincount(moved.row, flows[moved.at], len(least)).astype(float)
            values[switches] = exact = ~tolerances.exceeds(amounts, least)
            free[moved.at[exact[moved.row]]] = False
        surplus = tolerances.exceeds(graph.received(flows), graph.need)
        pinned = graph.upstream(graph.by_node(0, surplus, 0) > 0, free)
        values[self._pinned.columns] = pinned[self._pinned.at]
        values[self._onward.columns] = free[self._onward.at]
        ranks, arcs = np.zeros(graph.nodes), self._onward.at[free[self._onward.at]]
        for _ in range(graph.depots - 1 if len(arcs) else 0):
            np.maximum.at(ranks, graph.head[arcs], ranks[graph.tail[arcs]] + 1)
        values[self._ranks.columns] = ranks[self._ranks.at]

    def _add_minimum(self, rule: Rule, least: Floats) -> None:
        program, build, moved = self._program, self._program.build, rule.terms[0]
        most = np.maximum(np.bincount(moved.row, program.most[moved.at], len(least)), least)
        switches = build.columns(f"at_{rule.name}", rule.labels, upper=1, integer=True)
        rows = build.rows(f"only_{rule.name}", rule.labels, upper=most, size=program.size(most))
        ship = program.ship.of(moved.at)
        build.put(rows[moved.row[ship >= 0]], ship[ship >= 0])
        build.put(rows, switches, most - least)
        self.exact[rule] = switches
        self._minimums.append((moved, least, switches))

    def _unless_held(self, name: str, arcs: Ints, upper: Floats | float) -> Ints:
        """A row for each arc's flow, which does not bind if the arc is held."""
        program, build, most = self._program, self._program.build, self._program.most
        labels = program.graph.entry[arcs]
        rows = build.rows(name, labels, upper=upper, size=program.size(most[arcs]))
        build.put(rows, program.ship.of(arcs))
        for moved, _, switches in self._minimums:
            build.put_at(rows, arcs, moved.at, switches[moved.row], -most[moved.at])
        return rows

    def _forbid_circles(self) -> None:
        program, graph, build = self._program, self._program.graph, self._program.build
        arcs = program.ship.at[on_circles(graph.tail[program.ship.at], graph.head[program.ship.at])]
        labels, nodes, count = graph.entry[arcs], np.unique(graph.tail[arcs]), graph.depots
        self._onward = Block(arcs, build.columns("onward", labels, upper=1, integer=True))
        self._ranks = Block(nodes, build.columns("rank", nodes, upper=count - 1))
        build.put(self._unless_held("moves", arcs, 0), self._onward.columns, -program.most[arcs])
        rows = build.rows("ranked", labels, lower=1 - count)
        build.put(rows, self._ranks.of(graph.head[arcs]))
        build.put(rows, self._ranks.of(graph.tail[arcs]), -1)
        build.put(rows, self._onward.columns, -count)
