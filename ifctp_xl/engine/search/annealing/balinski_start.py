"""Balinski's (1961) relaxation, in which each fixed charge is spread over what its lane can carry.

Solved by the network simplex method from an all-slack tree, it gives a search its first tree and
the lanes worth trying.

The tree spans all the graph's arcs and always conserves flow. Unmet demand runs over an artificial
arc, which is dearer than any path of lanes. No bound is taken from here.
"""

import numpy as np

from ifctp_xl.engine.compiling.jit import Indices
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
from ifctp_xl.engine.search.annealing.network_simplex import RATE, Moves, Tree, simplex
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.plan import Plan

_DEAR = 1e4
"""No arc is priced above this many typical ones, so that a 999999 cannot drown the rest."""
_GROUP = 64
"""The most arcs priced for one pivot. More choose a better pivot, and take longer over it."""
_ARCS_A_CALL, _MOST_CALLS = 2_000_000, 200
"""Longer calls spend less time in Python, and hear a stop later. The limit ends any cycling."""


class Relaxation:
    """A tree over all the arcs, for one weighting of low and width."""

    def __init__(self, graph: FlowGraph, weights: Floats, random: np.random.Generator) -> None:
        self.graph, self.random = graph, random
        lanes, arcs = len(graph.lanes), np.arange(len(graph.tail))
        self.fixed: Floats = graph.fixed @ weights
        rate = graph.unit @ weights + self.fixed * (arcs < lanes) / np.maximum(graph.reach, 1)
        self.scale = float(np.median(rate[rate > 0])) if rate.any() else 1.0
        self.rate = np.minimum(rate / self.scale, _DEAR)
        self.rate[graph.forbidden] = 2 * _DEAR * graph.nodes

        flow = np.concatenate([np.zeros(lanes), graph.supply, graph.demand])
        flow[len(flow) - graph.origin.depots :] = 0  # A depot's own spare supply fills it.
        parent = np.full(graph.nodes, graph.nodes - 1)
        parent[: len(graph.supply)] = graph.head[graph.spare_arcs]
        self.tree = self.tree_of(arcs, flow, parent, np.append(arcs[lanes:], 0))
        self._moves = moves_of(self.tree, graph.reach > 0, random)
        self.closed: Bools = np.zeros(len(graph.supply), bool)
        self.optional: Bools = self.fixed[graph.spare_arcs] > 0
        """The sites that may be `closed`."""
        needed = graph.origin.required_sites
        for sites, _ in graph.origin.crisp.site_limits.values():
            self.optional[sites] = ~needed[sites]
        self.trunks = np.flatnonzero(graph.on_lanes(~graph.origin.delivers, 0))
        self.shut: Bools | None = None
        """Which trunk lanes may not be used. The charges of the rest then count as paid."""

    @property
    def feasible(self) -> bool:
        return not self.tree.flow[self.forbidden].any()

    @property
    def forbidden(self) -> Bools:
        """The arcs that must stay empty. Under a limit on sites, so must a closed site's lanes."""
        limited = bool(self.graph.origin.crisp.site_limits)
        return self.graph.forbidden | (self.at_sources(self.closed & limited) > 0)

    def solve(self, budget: WorkBudget) -> None:
        """The least cost with no `closed` source, and no `shut` lane."""
        rate = self.rate + _DEAR * self.at_sources(self.closed)
        if self.shut is not None:
            spread = self.fixed[self.trunks] / self.graph.reach[self.trunks].clip(1) / self.scale
            rate[self.trunks] += np.where(self.shut, _DEAR, -np.minimum(spread, rate[self.trunks]))
        self.pivot(rate, budget)

    def follow(self, plan: Plan, budget: WorkBudget) -> None:
        """Move to a tree on the plan's own lanes."""
        graph = self.graph
        rate = self.rate.copy()
        lanes = rate[: len(graph.lanes)]
        lanes -= (self.fixed / np.maximum(graph.reach, 1) / self.scale)[: len(lanes)]
        used = graph.on_lanes(np.isin(np.arange(len(graph.origin.start)), plan.lanes), 1) > 0
        lanes[:] = np.where(used, np.maximum(lanes, 0), 2 * _DEAR)
        self.pivot(rate, budget)

    def reduced_costs(self) -> Floats:
        """What each lane would add to the relaxation's cost, if it were filled."""
        graph, price = self.graph, self.tree.path[:, RATE]
        reduced = self.tree.unit + price[graph.head] - price[graph.tail]
        return (self.scale * np.maximum(reduced, 0) * graph.reach)[: len(graph.lanes)]

    def close_as(self, plan: Plan) -> None:
        """Close the optional sites that the plan does without."""
        self.closed = self.optional.copy()
        self.closed[np.flatnonzero(plan.opened)] = False

    def at_sources(self, values: Floats | Bools) -> Floats:
        """For each arc, the value at its source if it is a lane."""
        lanes = len(self.graph.lanes)
        at_lanes = np.minimum(values[self.graph.tail[:lanes]], _DEAR)
        return np.concatenate([at_lanes, np.zeros(self.graph.nodes - 1)])

    def pivot(self, rate: Floats, budget: WorkBudget) -> None:
        """Move to the least cost at these rates."""
        self.tree.unit[:] = rate
        passes = 2 + _ARCS_A_CALL // len(rate)
        for _ in range(_MOST_CALLS):
            if simplex(self.tree, self._moves, passes, np.zeros(3)) or not budget.seconds:
                return

    def tree_of(self, arcs: Ints, flow: Floats, parent: Ints | Indices, link: Ints) -> Tree:
        """A tree over some of the graph's arcs. `flow` and `link` refer to those."""
        graph, count, nodes = self.graph, len(arcs), self.graph.nodes
        opens = np.isin(arcs, graph.spare_arcs) & graph.fixed[arcs].any(axis=1)
        in_tree = np.zeros(count, bool)
        in_tree[link[:-1]] = True
        return Tree(
            tail=graph.tail[arcs].astype(np.uint32),
            head=graph.head[arcs].astype(np.uint32),
            capacity=np.where(graph.limited[arcs] | opens, graph.reach[arcs], np.inf),
            idle=graph.reach[arcs] * opens,
            true_unit=graph.unit[arcs],
            true_fixed=graph.fixed[arcs],
            unit=np.zeros(count),
            fixed=np.zeros(count),
            flow=flow.copy(),
            in_tree=in_tree,
            parent=parent.astype(np.uint32),
            link=link.astype(np.uint32),
            step=np.zeros((nodes, 2, 4)),
            path=np.zeros((nodes, 4)),
            seen=np.zeros(nodes, np.uint64),
            stack=np.zeros(nodes, np.uint32),
            stamp=np.zeros(1, np.uint64),
            random=self.random.integers(1 << 63, size=1, dtype=np.uint64),
        )


def moves_of(tree: Tree, allowed: Bools, random: np.random.Generator) -> Moves:
    """The ways in which the allowed arcs can enter: forwards, and backwards if they can fill up."""
    forwards = np.flatnonzero(allowed)
    backwards = forwards[tree.capacity[forwards] < np.inf]
    arc = np.concatenate([forwards, backwards])
    origin = np.concatenate([tree.tail[forwards], tree.head[backwards]])
    target = np.concatenate([tree.head[forwards], tree.tail[backwards]])
    order = np.argsort(origin + random.random(len(arc)) / 2)
    origin = origin[order]
    first = np.flatnonzero((np.arange(len(arc)) - np.searchsorted(origin, origin)) % _GROUP == 0)
    ends = np.append(first, len(arc)).astype(np.uint32)
    return Moves(origin[first], ends, arc[order].astype(np.uint32), target[order])
