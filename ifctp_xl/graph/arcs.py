"""A graph's nodes and arcs, and sums of flows over them.

A *node* is a place and a product. The supplies come first, then the demands, and then the
*transits*, which are at depots. An *arc* is a lane and a product. Only those that can carry
something are held. With one product that is all of them, so the arcs are the lanes, in order.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.crisp.topology import Topology
from ifctp_xl.model.interval_array import Intervals


@dataclass(frozen=True, eq=False)
class Nodes:
    """Those of one kind. They are numbered on from `first`."""

    first: int
    entry: Ints
    """Each one's entry in the columns of its table."""
    place: Ints
    """Its row of that table."""
    product: Ints

    def __len__(self) -> int:
        return len(self.entry)

    @property
    def numbers(self) -> Ints:
        return self.first + np.arange(len(self))


@dataclass(frozen=True, eq=False)
class Arcs(Topology):
    crisp: CrispProblem

    @property
    def entry(self) -> Ints:
        """Each arc's entry in the unit cost, by which a Plan knows it."""
        return self.problem.usable

    @cached_property
    def lane(self) -> Ints:
        """Each arc's lane."""
        return self.problem.keys("lane").row(self.entry)

    @cached_property
    def supplies(self) -> Nodes:
        return self._nodes("source", 0, self.problem.supply.high > 0)

    @cached_property
    def demands(self) -> Nodes:
        return self._nodes("destination", len(self.supplies), self.problem.demand.high > 0)

    @cached_property
    def transits(self) -> Nodes:
        reached = np.zeros(self.problem.keys("depot").size, bool)
        reached[self._entries("depot", self.end - self.destinations)[1]] = True
        return self._nodes("depot", len(self.supplies) + len(self.demands), reached)

    @property
    def nodes(self) -> int:
        return self.transits.first + len(self.transits)

    @cached_property
    def tail(self) -> Ints:
        """The node that each arc leaves."""
        return self._ends(self.start, "source", self.supplies, self.sources)

    @cached_property
    def head(self) -> Ints:
        """The node that each arc enters."""
        return self._ends(self.end, "destination", self.demands, self.destinations)

    @cached_property
    def unit_cost(self) -> Intervals:
        """On each arc: transport, and the production and handling that come with it."""
        problem, transport = self.problem, self.problem.unit_cost.at(self.entry)
        making = problem.production_cost.at(self.supplies.entry)
        handling = problem.handling_cost.at(self.transits.place)

        def total(end: str) -> Floats:
            at_nodes = self.by_node(getattr(making, end), 0, 0)[self.tail]
            at_nodes += getattr(transport, end)
            return at_nodes + self.by_node(0, 0, getattr(handling, end))[self.head]

        return Intervals(total("low"), total("high"))

    def arcs_of(self, lanes: Ints) -> Ints:
        if self.products == 1:
            return lanes
        among = np.zeros(len(self.start), bool)
        among[lanes] = True
        return np.flatnonzero(among[self.lane])

    def by_node(self, supply: ArrayLike, demand: ArrayLike, transit: ArrayLike) -> Floats:
        """One array over all the nodes."""
        demands, transits = self.demands.first, self.transits.first
        values = np.empty(self.nodes)
        values[:demands], values[demands:transits], values[transits:] = supply, demand, transit
        return values

    def by_lane(self, values: Floats | Bools) -> Floats:
        """From a value for each arc, the sum for each lane."""
        if self.products == 1:
            return values.astype(float, copy=False)
        return np.bincount(self.lane, values, len(self.start)).astype(float)

    def by_destination(self, values: Floats | Bools) -> Floats:
        """From a value for each demand, the sum for each destination."""
        return np.bincount(self.demands.place, values, self.destinations).astype(float)

    def by_depot(self, values: Floats) -> Floats:
        """From a value for each transit, the sum for each depot."""
        return np.bincount(self.transits.place, values, self.depots).astype(float)

    def leaving(self, nodes: Nodes, flows: Floats) -> Floats:
        return _sums(nodes, self.tail, flows)

    def entering(self, nodes: Nodes, flows: Floats) -> Floats:
        return _sums(nodes, self.head, flows)

    def shipped(self, flows: Floats) -> Floats:
        return self.leaving(self.supplies, flows)

    def received(self, flows: Floats) -> Floats:
        return self.entering(self.demands, flows)

    def through(self, most: Floats) -> Floats:
        """The most that can pass through each transit, given the most on each arc."""
        return np.minimum(self.entering(self.transits, most), self.leaving(self.transits, most))

    def upstream(self, nodes: Bools, arcs: Bools) -> Bools:
        """These nodes, and all from which some of these arcs lead to one."""
        found = nodes.copy()
        while (new := arcs & found[self.head] & ~found[self.tail]).any():
            found[self.tail[new]] = True
        return found

    def _nodes(self, table: str, first: int, held: Bools) -> Nodes:
        keys, entry = self.problem.keys(table), np.flatnonzero(held | (self.products == 1))
        return Nodes(first, entry, keys.row(entry), keys.product(entry))

    def _entries(self, table: str, places: Ints) -> tuple[Ints, Ints]:
        """The arcs whose lane has one of a table's rows in `places`, and their entries there."""
        keys, places = self.problem.keys(table), places[self.lane]
        arcs = np.flatnonzero((places >= 0) & (places < keys.rows))
        return arcs, keys.entry(places[arcs], self.problem.keys("lane").product(self.entry[arcs]))

    def _ends(self, places: Ints, table: str, own: Nodes, count: int) -> Ints:
        """`places` has each lane's end: one of a table's `count` rows, or after them a depot."""
        nodes = np.empty(len(self.entry), np.int64)
        for kind, name, rows in ((own, table, places), (self.transits, "depot", places - count)):
            arcs, entries = self._entries(name, rows)
            nodes[arcs] = kind.first + np.searchsorted(kind.entry, entries)
        return nodes


def _sums(nodes: Nodes, ends: Ints, flows: Floats) -> Floats:
    last = nodes.first + len(nodes)
    return np.bincount(ends, flows, last)[nodes.first : last].astype(float)
