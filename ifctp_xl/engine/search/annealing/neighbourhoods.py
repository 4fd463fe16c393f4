"""The two neighbourhoods that the annealing moves in: simplex pivots, and changes of source.

Each builds its kernel's arrays from the linear relaxation, and keeps to a candidate list of the
lanes with the least reduced cost, as granular search does (Toth and Vigo, 2003). On a large
graph, pivots are confined to one region at a time, as in POPMUSIC (Taillard and Voss, 2002).

`_arcs` maps a kernel's arcs or options back to the graph's. `_best` always holds a whole plan, and
`return_to_best` works out everything else from it, which also clears accumulated rounding.
"""

import numpy as np

from ifctp_xl.engine.rank_within_groups import ranks_within
from ifctp_xl.engine.search.annealing.assignment_kernel import Assignment, reassign
from ifctp_xl.engine.search.annealing.balinski_start import Relaxation, moves_of
from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
from ifctp_xl.engine.search.annealing.objective_weights import BREACH, ObjectiveWeights
from ifctp_xl.engine.search.annealing.pivot_kernel import Rules, Snapshot, anneal
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.plan import Plan

_LANES_A_NODE, _FEWEST_LANES = 6, 3
"""The candidate list's length for each node, on average and at least. A longer list misses fewer
lanes of the best plan, and wastes more moves."""
REGIONAL_NODES, _REGION = 280, 70
"""A graph with the first number of nodes or more is reheated the second number at a time. In a
smaller region a gain is less often lost among losses elsewhere, but less can be rearranged."""
_TREES_REGION = (40, 80)
"""The nodes in a region of whole trees, with the same trade."""
_MOST_OPTIONS = 12
"""The candidate list's length for each destination under single sourcing, with the same trade."""
_TRIES_A_VISIT = 20
"""A visit to a tree's group of moves takes about as long as this many changes of source."""
_ASSIGNMENT_HEAT = 9.0
"""Times the square of a tree's heat, as a share of a destination's cost: a longer range."""


def lane_scores(relaxation: Relaxation) -> Floats:
    """Lower is better. A lane is seldom full, so its charge counts more than it does relaxed."""
    reduced = relaxation.reduced_costs()
    return reduced + 3 * relaxation.fixed[: len(reduced)]


class PivotNeighbourhood:
    """Pivots among the most promising lanes, from the relaxation's current tree."""

    def __init__(self, relaxation: Relaxation, scores: Floats, objective: ObjectiveWeights) -> None:
        graph, whole = relaxation.graph, relaxation.tree
        self._graph, self.objective = graph, objective
        keep = whole.in_tree | (whole.flow > 0)
        keep[len(scores) :] = True
        keep[_candidates(graph, scores, relaxation)] = True
        self._arcs = arcs = np.flatnonzero(keep)
        link = np.searchsorted(arcs, whole.link)
        self._tree = tree = relaxation.tree_of(arcs, whole.flow[arcs], whole.parent, link)
        tree.capacity[relaxation.forbidden[arcs]] = 0
        self._movable = (graph.reach[arcs] > 0) & (tree.capacity > 0)
        self._moves = self._all_moves = moves_of(tree, self._movable, relaxation.random)
        self._reach = np.maximum(graph.reach[arcs], 1)
        self._best = Snapshot(tree.flow.copy(), tree.parent.copy(), tree.link.copy())

        origin, is_lane = graph.origin, arcs < len(graph.lanes)
        counted = is_lane.astype(float)
        counted[is_lane] = graph.on_lanes(~origin.required, 0)[arcs[is_lane]]
        self._allowed = np.full(graph.nodes, np.inf)
        self._allowed[len(graph.supply) : -1] = graph.suppliers
        ruled = bool(graph.least.any() or np.isfinite(self._allowed).any())
        self._rules = Rules(ruled, graph.least[arcs], counted, self._allowed.copy())
        used = is_lane & (tree.flow > 0)
        self._typical = _typical(
            tree.true_fixed[used], tree.true_unit[used] * tree.flow[used, None]
        )
        self.return_to_best()

    def advance(self, visits: int, heat: float, rebate: float, spread: float) -> None:
        parts = (self._tree, self._moves, self._rules, self.objective, self._best)
        anneal(*parts, self._reach, self._typical, heat, rebate, spread, visits)

    def return_to_best(self) -> None:
        tree, rules = self._tree, self._rules
        tree.flow[:], tree.parent[:], tree.link[:] = self._best
        tree.in_tree[:] = False
        tree.in_tree[tree.link[:-1]] = True
        used = tree.flow > 0
        sources = np.bincount(tree.head, rules.counted * used, len(rules.spare))
        rules.spare[:] = self._allowed - sources
        cost = tree.flow @ tree.true_unit + (tree.flow != tree.idle) @ tree.true_fixed
        breaches = (used & (tree.flow < rules.least)).sum() + np.maximum(-rules.spare, 0).sum()
        self.objective.totals[:] = *(cost + self._graph.sunk), breaches

    def pick_region(self, random: np.random.Generator) -> int:
        """Keep the next moves to one region of a large graph. Returns its number of nodes.

        The region grows from one source by those that compete for its destinations.
        """
        graph, tree = self._graph, self._tree
        if graph.nodes < REGIONAL_NODES:
            self._moves = self._all_moves
            return graph.nodes
        tail, head = graph.tail[self._arcs], graph.head[self._arcs]
        is_lane = self._arcs < len(graph.lanes)
        inside = np.zeros(graph.nodes, bool)
        shared = np.bincount(tail[is_lane], minlength=graph.nodes)
        while shared.any() and (inside.sum() < _REGION or inside[: len(graph.supply)].sum() < 3):
            source = random.choice(graph.nodes, p=shared / shared.sum())
            inside[source] = inside[head[is_lane & (tail == source) & (tree.flow > 0)]] = True
            competing = is_lane & inside[head] & ~inside[tail]
            shared = np.bincount(tail[competing], minlength=graph.nodes) ** 3
        inside[graph.head[graph.spare_arcs][inside[: len(graph.supply)]]] = inside[-1] = True
        into_depot = head >= graph.nodes - 1 - graph.origin.depots
        free = (inside[tail] | (into_depot & is_lane)) & inside[head]
        self._moves = moves_of(tree, self._movable & free, random)
        return int(inside.sum())

    def pick_trees(self, random: np.random.Generator) -> int:
        """The same for a region of whole trees, which the lanes in use fall apart into.

        Each saves a lane, since its supplies and demands match exactly. Such matches are rare, so
        any that is not in the region is best left alone.
        """
        graph, tree = self._graph, self._tree
        tail, head, is_lane = tree.tail, tree.head, self._arcs < len(graph.lanes)
        top = np.where((is_lane & (tree.flow > 0))[tree.link], tree.parent, np.arange(graph.nodes))
        top[-1] = graph.nodes - 1
        while (top[top] != top).any():
            top = top[top]
        sizes, wanted = np.bincount(top), random.uniform(*_TREES_REGION)
        inside = top == top[random.integers(graph.nodes - 1)]
        while inside.sum() < wanted and (across := is_lane & (inside[tail] != inside[head])).any():
            outer = top[np.where(inside[tail], head, tail)[across]]
            pull = (np.bincount(outer, minlength=len(sizes)) / np.maximum(sizes, 1)) ** 3
            inside |= top == random.choice(len(pull), p=pull / pull.sum())
        inside[-1] = True
        free = self._movable & inside[tail] & inside[head]
        self._moves = moves_of(tree, free, random) if free.any() else self._all_moves
        return int(inside.sum())

    def best_plan(self) -> Plan:
        return self._graph.plan(self._arcs, self._best.flow)


class AssignmentNeighbourhood:
    """Changes of source, from the lane that carries most to each destination in the relaxation."""

    def __init__(self, relaxation: Relaxation, scores: Floats, objective: ObjectiveWeights) -> None:
        graph, flow = relaxation.graph, relaxation.tree.flow
        self._graph, self.objective = graph, objective
        m, lanes = len(graph.supply), len(graph.lanes)
        arcs = np.flatnonzero(
            (graph.head < graph.nodes - 1) & ~relaxation.forbidden & (graph.reach > 0)
        )
        arcs = arcs[graph.reach[arcs] == graph.demand[graph.head[arcs] - m]]
        merit = np.append(scores, np.zeros(graph.nodes - 1))[arcs]
        merit[flow[arcs] > 0] = -flow[arcs][flow[arcs] > 0]
        best = ranks_within(graph.head[arcs] * graph.nodes + graph.tail[arcs], merit) == 0
        arcs, merit = arcs[best], merit[best]  # One carrier from each source.
        order = np.lexsort((merit, graph.head[arcs]))
        arcs = arcs[order[ranks_within(graph.head[arcs], merit)[order] < _MOST_OPTIONS]]
        self._arcs = arcs

        _, first, destination = np.unique(graph.head[arcs], return_index=True, return_inverse=True)
        source = np.where(arcs < lanes, graph.tail[arcs], m)  # Going short is one more source.
        option_at = np.full((len(first), m + 1), -1)
        option_at[destination, source] = np.arange(len(arcs))
        load = graph.reach[arcs]
        self._best: Ints = first.copy()
        self._state = Assignment(
            first=np.append(first, len(arcs)),
            source=source,
            load=load,
            cost=graph.unit[arcs] * load[:, None] + graph.fixed[arcs],
            option_at=option_at,
            opening=np.vstack([graph.fixed[graph.spare_arcs], np.zeros(2)]),
            chosen=first.copy(),
            spare=np.zeros(m + 1),
            served=np.zeros(m + 1, np.int64),
            members=np.zeros((m + 1, len(first) + 1), np.int64),
            place=np.zeros(len(first), np.int64),
            random=relaxation.random.integers(1 << 63, size=1, dtype=np.uint64),
        )
        self._typical = _typical(self._state.cost[first], np.zeros((1, 2)))
        self._typical_load = float(load.sum()) / max(len(load), 1)
        self.return_to_best()

    def advance(self, visits: int, heat: float, rebate: float, spread: float) -> None:
        if len(self._best):
            parts = (self._state, self.objective, self._best, self._typical, self._typical_load)
            reassign(*parts, _ASSIGNMENT_HEAT * heat**2, visits * _TRIES_A_VISIT)

    def return_to_best(self) -> None:
        state, chosen = self._state, self._best
        source, count = state.source[chosen], len(state.spare)
        state.chosen[:] = chosen
        state.spare[:] = np.append(self._graph.supply, np.inf)
        state.spare[:] -= np.bincount(source, state.load[chosen], count)
        state.served[:] = np.bincount(source, minlength=count)
        state.place[:] = ranks_within(source, np.zeros(len(source)))
        state.members[source, state.place] = np.arange(len(source))
        cost = state.cost[chosen].sum(axis=0) + (state.served > 0) @ state.opening
        self.objective.totals[:BREACH] = cost + self._graph.sunk
        self.objective.totals[BREACH] = np.maximum(-state.spare, 0).sum()

    def pick_region(self, random: np.random.Generator) -> int:
        return self._graph.nodes

    def best_plan(self) -> Plan:
        return self._graph.plan(self._arcs[self._best], self._state.load[self._best])


Neighbourhood = PivotNeighbourhood | AssignmentNeighbourhood
"""A current plan that moves at random, and the best plan that it has passed."""


def _candidates(graph: FlowGraph, scores: Floats, relaxation: Relaxation) -> Ints:
    """The most promising lanes overall, and a few for each source and destination."""
    closed = np.zeros(graph.nodes, bool)
    closed[: len(graph.supply)] = closed[graph.head[graph.spare_arcs]] = relaxation.closed
    lanes = np.flatnonzero(~(closed[graph.tail] | closed[graph.head])[: len(scores)])
    scores, source, destination = scores[lanes], graph.tail[lanes], graph.head[lanes]
    keep = np.minimum(ranks_within(source, scores), ranks_within(destination, scores))
    keep = keep < _FEWEST_LANES
    # Where a destination's lanes all cost much alike, many of them are worth a try.
    best = np.full(graph.nodes, np.inf)
    np.minimum.at(best, destination, scores)
    order = np.argsort(scores - best[destination], kind="stable")
    keep[order[: _LANES_A_NODE * graph.nodes]] = True
    return lanes[keep]


def _typical(fixed: Floats, variable: Floats) -> Floats:
    """The low and width of a used lane's fixed charge, which set the scale of temperatures."""
    if not len(fixed):
        return np.ones(2)
    ordinary = np.minimum(fixed, 10 * np.quantile(fixed, 0.75, axis=0)).mean(axis=0)
    return np.asarray(np.maximum(ordinary, 0.02 * np.median(variable + fixed.mean(axis=0), axis=0)))
