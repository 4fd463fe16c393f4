"""Charges by the truck: a whole number for each lane, and three cuts that a solver finds late.

A lane's switch pays for its first truck. The cuts round a capacity row (Magnanti, Mirchandani and
Vachani, 1993): for a lane's last truck, which is never full, and for the trucks that a destination
needs in all. The third is Atamtürk's (2002) flow cut-set inequality, for every set of a
destination's lanes at once. If it needs n trucks, the last with r in it, then its flows come to at
least n·r even when each truck counts for no more than r. With one truck size, that is the convex
hull of a destination's deliveries.
"""

import numpy as np

from ifctp_xl.engine.milp.graph_program import GraphProgram
from ifctp_xl.engine.milp.program import Builder
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.crisp.flows import trucks_for
from ifctp_xl.model.plan import Plan

_MOST_SIZES = 3
"""Each of the commonest truck sizes gives a row for every destination. More are seldom tight."""
_LEAST_PART_LOAD = 0.01
"""A last truck that is nearer than this to empty or to full gives a cut too weak for its rows."""


class Trucks:
    """Adds its columns and rows to a program.

    `most` is each of the graph's lanes' most, and `wanted` its most without the surplus.
    """

    def __init__(self, program: GraphProgram, most: Floats, wanted: Floats) -> None:
        build, graph, use = program.build, program.graph, program.use
        self._graph, self._ship = graph, (ship := (program.lane, program.ship.columns))
        surplus = graph.lane[program.surplus.at], program.surplus.columns
        lanes, sizes = use.at, graph.problem.truck_size
        needed = trucks_for(most[lanes], sizes[lanes])
        self.lanes, further = lanes[needed > 1], needed[needed > 1] - 1
        """Those that may need more trucks than one."""
        self.more = build.columns("trucks", self.lanes, upper=further, integer=True)
        """The columns that count their further trucks."""
        self._cut_lanes = self._uncounted = self.lanes[:0]
        self._counted = np.zeros(len(sizes))
        if not len(self.lanes):
            return
        size = sizes[self.lanes]
        full = np.maximum(trucks_for(wanted[self.lanes], size) - 1, 0)
        last = np.clip(wanted[self.lanes] - full * size, 0, size)

        def add_rows(name: str, on_first: Floats, on_more: Floats) -> Ints:
            rows = build.rows(name, self.lanes, upper=0, size=program.size(size))
            build.put_at(rows, self.lanes, *ship)
            build.put(rows, use.columns[needed > 1], -on_first)
            build.put(rows, self.more, -on_more)
            return rows

        add_rows("truck", size, size)
        cuts = add_rows("last_truck", last + full * (size - last), last)
        build.put_at(cuts, self.lanes, *surplus, -1.0)
        lanes, trucks = np.append(lanes, self.lanes), np.append(use.columns, self.more)
        self._add_fleets(build, lanes[graph.delivers[lanes]], trucks[graph.delivers[lanes]])

    def enter(self, plan: Plan, values: Floats) -> None:
        """Set these columns to what the plan makes them."""
        carried, trucks = np.zeros((2, len(self._counted)))
        carried[plan.lanes], trucks[plan.lanes] = plan.quantities, plan.trucks
        values[self.more] = np.maximum(trucks[self.lanes] - 1, 0)
        beyond = carried - self._counted * trucks
        values[self._uncounted] = np.maximum(beyond[self._cut_lanes], 0)

    def _add_fleets(self, build: Builder, lanes: Ints, trucks: Ints) -> None:
        graph = self._graph
        needs = graph.by_destination(graph.need * ~graph.may_go_short)
        end, size = graph.end[lanes], graph.problem.truck_size[lanes]
        sizes, times = np.unique(size[size < np.inf], return_counts=True)
        for k, unit in enumerate(sizes[np.argsort(-times, kind="stable")][:_MOST_SIZES]):
            fewest = trucks_for(needs, np.full(len(needs), unit))
            worth = np.minimum(np.ceil(size / unit), fewest[end])
            labels = np.flatnonzero(fewest > 1)
            rows = build.rows(f"fleet{k + 1}", labels, lower=fewest[labels])
            build.put_at(rows, labels, end, trucks, worth)
            if k == 0:
                last = needs - (fewest - 1) * unit
                partial = (fewest > 1) & (np.abs(last / unit - 0.5) < 0.5 - _LEAST_PART_LOAD)
                self._counted[lanes] = last[end] * worth
                self._add_cut_sets(build, lanes, trucks, last * fewest * partial, needs)

    def _add_cut_sets(
        self, build: Builder, lanes: Ints, trucks: Ints, least: Floats, needs: Floats
    ) -> None:
        """A column for each lane holds what it carries beyond what its trucks count for."""
        end, (carrying, ship) = self._graph.end, self._ship
        self._cut_lanes = cut = np.unique(lanes[least[end[lanes]] > 0])
        self._uncounted = build.columns("uncounted", cut, size=needs[end[cut]])
        rows = build.rows("counted", cut, upper=0, size=needs[end[cut]])
        build.put_at(rows, cut, carrying, ship)
        build.put_at(rows, cut, lanes, trucks, -self._counted[lanes])
        build.put(rows, self._uncounted, -1)
        labels = np.flatnonzero(least)
        rows = build.rows("cut_set", labels, lower=least[labels], size=needs[labels])
        build.put_at(rows, labels, end[carrying], ship)
        build.put_at(rows, labels, end[cut], self._uncounted, -1.0)
