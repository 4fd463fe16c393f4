"""Branch and bound on a network's design alone: its sites, and its trunk lanes and their trucks.

Nearly all the gap of the strong formulation lies in those few choices. Once they are whole, its
linear relaxation splits few deliveries, so the solver makes a plan of it on a few lanes, as RENS
does (Berthold, 2014). The deliveries are never branched on. So the tree is small and each node only
re-solves one loaded program, but a leaf's own small gap stays open.

A node is a pair of arrays, the limits on the design's columns. Every plan lies in an open node or a
closed one, so the least of their bounds holds for the goal. The search takes the lowest node, and
plunges from it. It branches by pseudo-costs (Bénichou et al., 1971).
"""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.backends.highs import LoadedLp
from ifctp_xl.engine.milp.formulation import Formulation
from ifctp_xl.engine.milp.goal_solver import Attempt, diving_solver
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.plan import Plan

_LEAF_SECONDS, _LEAF_SECONDS_AN_ARC = 0.25, 2e-4
"""The most for making a leaf's plan, and more for each arc of it. Longer reaches fewer leaves."""
_LEAF_GAP = 2e-5
"""Less finds smaller gains, and takes longer over them."""
_SPARE_LANES = 15
"""Of least reduced cost, beside those that a leaf uses. More round it better, and more slowly."""


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    branch: tuple[int, int, float] | None = field(default=None, compare=False)
    """The rounding that made it: the way (1 is up), the design's column, and how far."""
    lanes: Ints | None = field(default=None, compare=False)
    """Of a leaf whose plan is yet to be made."""


class DesignTree:
    """For one goal, from a known plan, and down to a relative `gap`."""

    def __init__(
        self, graph: Graph, goal: Goal, known: Plan, gap: float, budget: WorkBudget
    ) -> None:
        self._goal, self._gap, self._budget = goal, gap, budget
        self._graph, self._best = graph, known
        self._model = model = Formulation(
            graph, goal, slack=tolerances.COST, at_most=goal(known.cost)
        )
        self._design, program = model.design, model.program
        self._lp = LoadedLp(program.relaxed().scaled(model.objective_size), self._design)
        self._open = [_Node(-math.inf, program.lower[self._design], program.upper[self._design])]
        self._lowest_closed = self._lowest_leaf = math.inf
        prices = sum(map(model.prices, goal.pieces), np.zeros(len(program.cost)))
        self._gains = np.tile(prices[self._design] + goal.rounding(known.cost), (2, 1))
        """What rounding each column down and up has added to the bound. Its price comes first."""
        self._tries = np.ones_like(self._gains)

    def search(self) -> Attempt:
        """The best plan found, and a bound on all."""
        node = None
        while (node or self._open) and self._budget.seconds:
            node = self._visit(node or heapq.heappop(self._open))
        left = [one.bound for one in (node, *self._open[:1]) if one]
        bound = min(self._lowest_closed, self._goal(self._best.cost), *left)
        resolved = self._model.scale.resolves(bound)
        return Attempt(self._best, bound if resolved else -math.inf, designed=not left)

    @property
    def _cutoff(self) -> float:
        """A node whose bound reaches this holds no plan that is better by the gap."""
        value = self._goal(self._best.cost)
        return value - self._goal.slack(value, self._gap)

    def _visit(self, node: _Node) -> _Node | None:
        """Returns the node to visit next, if the plunge goes on."""
        model, cutoff = self._model, self._cutoff
        if node.bound >= cutoff or node.lanes is not None:
            self._close(node)
            return None
        limit = (cutoff - model.offset) / model.objective_size
        solution = self._lp.solve(node.lower, node.upper, limit, lambda: not self._budget.seconds)
        if not solution.finished:
            return node
        bound = max(node.bound, solution.bound * model.objective_size + model.offset)
        if node.branch:
            way, column, distance = node.branch
            self._gains[way, column] += (min(bound, cutoff) - node.bound) / distance
            self._tries[way, column] += 1
        node = replace(node, bound=bound)
        if solution.values is None or bound >= cutoff:
            self._close(node)
            return None
        design = solution.values[self._design]
        if (np.abs(design - design.round()) > tolerances.PROOF).any():
            return self._branch(node, design)
        leaf = replace(node, lanes=self._kernel(solution.values))
        if bound < self._lowest_leaf:
            self._lowest_leaf = bound
            return leaf
        heapq.heappush(self._open, leaf)  # A better plan may yet spare it the solver.
        return None

    def _branch(self, node: _Node, design: Floats) -> _Node:
        """Returns the more promising child, and leaves the other open."""
        down = design - np.floor(design + tolerances.PROOF)
        distances = np.array([down, 1 - down])
        expected = distances * self._gains / self._tries
        k = int(np.argmax(np.where(down > tolerances.PROOF, expected.min(axis=0), -math.inf)))
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[k], upper[k] = np.ceil(design[k]), np.floor(design[k])
        children = (
            _Node(node.bound, node.lower, upper, (0, k, distances[0, k])),
            _Node(node.bound, lower, node.upper, (1, k, distances[1, k])),
        )
        way = int(expected[1, k] < expected[0, k])
        heapq.heappush(self._open, children[1 - way])
        return children[way]

    def _kernel(self, values: Floats) -> Ints:
        """The lanes that a leaf uses, and the deliveries from its sites that cost least to fill."""
        model, graph, program = self._model, self._graph, self._model.program
        used = model.lanes[values[model.use] > tolerances.PROOF]
        columns = np.concatenate([model.ship, model.use, model.trucks.more])
        lanes = np.concatenate([graph.lane[model.arcs], model.lanes, model.trucks.lanes])
        filled = self._lp.reduced_costs()[columns] * (program.upper / program.size)[columns]
        regret = np.bincount(lanes, filled, len(graph.start))
        at_hand = graph.sites_on(used)[graph.start] & graph.delivers
        spare = np.setdiff1d(model.lanes[at_hand[model.lanes]], used)
        return np.union1d(used, spare[np.argsort(regret[spare], kind="stable")[:_SPARE_LANES]])

    def _close(self, node: _Node) -> None:
        """Make a leaf's plan, if that may be better than the best."""
        self._lowest_closed = min(self._lowest_closed, node.bound)
        if node.lanes is None or node.bound >= self._cutoff:
            return
        goal, graph, budget = self._goal, self._graph, self._budget
        seconds = _LEAF_SECONDS + _LEAF_SECONDS_AN_ARC * len(graph.arcs_of(node.lanes))
        milp = diving_solver(graph, _LEAF_GAP, budget, goal.unit)
        plan = milp.minimise(goal, min(seconds, budget.seconds), lanes=node.lanes).plan
        if plan and goal.prefers(plan.cost, self._best.cost):
            self._best = plan
