"""Primal heuristics: good verified plans, with no promise that they are the best.

One is multi-start simulated annealing. Another solves the MILP on a kernel of lanes with low
reduced cost, as the first step of kernel search does. Beyond the plain problem, large neighbourhood
search goes on from the annealing's plan. None gives a bound.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.engine.milp.goal_solver import Attempt, GoalSolver
from ifctp_xl.engine.rank_within_groups import ranks_within
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.graph.graph import PLAIN
from ifctp_xl.model.plan import Plan

if TYPE_CHECKING:
    from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
    from ifctp_xl.engine.search.large_neighbourhood.search import LargeNeighbourhoodSearch

_ANNEALING_ALONE = PLAIN
"""Beyond this it only sketches a plan, and parts of that are solved with every row of the graph."""
_MOST_LANES_WITHOUT_SEARCH = 100
"""Higher spares more problems the loading of numba, and leaves their proofs without a start."""
_SHORTEST_ROUND = 10_000
"""Sweeps between restarts. Longer rounds go deeper, and shorter ones try more starts."""
_LANES_A_NODE = 3
"""In the kernel. More can hold a better plan, and take the solver longer."""
_TREE_SHARE = 0.4
"""Of a fresh search on a network. More chooses better sites, and leaves less time to refine."""
_MOST_FRESH_SWEEPS = 25_000
"""On a network. More seldom find other sites, and take the time of a proof."""
_MOST_CROSSED = 4
"""Of the annealing's plans, to be crossed with the best. More leave less time for other parts."""
_VISITS_A_STEP = 200_000
"""The annealing's work that counts as one step of the large neighbourhood search."""


class PrimalHeuristics:
    """Runs the compiled search, or the solver on a few promising lanes."""

    def __init__(self, milp: GoalSolver) -> None:
        self._graph = graph = milp.graph
        self._milp, self._seed = milp, milp.settings.seed
        self.nodes = graph.sites + len(graph.problem.ends)
        self.worthwhile = int((graph.most > 0).sum()) > _MOST_LANES_WITHOUT_SEARCH
        """False for a problem that the solver proves sooner than the search loads."""
        self._round = max(_SHORTEST_ROUND, self.nodes**3 // 8)
        """Sweeps, after which a fresh start pays more than going on."""
        if graph.switched_sites.any():  # Each round keeps to one choice of sites.
            self._round = _SHORTEST_ROUND // (6 if graph.depots else 2)

    def search(
        self,
        goal: Goal,
        relaxed: Relaxed,
        budget: WorkBudget,
        stream: Sequence[int],
        start: Plan | None = None,
        fresh: bool = False,
    ) -> Attempt:
        """Search on from `start`, or afresh. The same `stream` gives the same random moves."""
        if self._graph.fits(_ANNEALING_ALONE):
            plans = self._anneal(goal, relaxed.mix, budget, stream, None if fresh else start)
            return Attempt(next(iter(plans), None), searched=True)
        parts, exact = self._parts(goal, relaxed, stream), self._flow_graph.origin is self._graph
        sketches, found = [], None
        if fresh or start is None:
            budget = replace(budget, sweeps=min(budget.sweeps, _MOST_FRESH_SWEEPS))
            along = goal if exact else Goal(goal.name, (relaxed.mix,))
            sketches = self._anneal(along, relaxed.mix, budget.part(_TREE_SHARE), stream, None)
        if sketches:
            found = sketches[0] if exact else parts.complete(sketches[0].lanes, budget)
        if not (found or start) and relaxed.plan:
            found = parts.complete(relaxed.plan.lanes, budget)
        admitted = [plan for plan in (found, start) if plan and goal.admits(plan.cost)]
        if not admitted:
            return Attempt(found, searched=True)
        best = min(admitted, key=lambda plan: goal(plan.cost))
        others = [plan.lanes for plan in (*admitted, *sketches[:_MOST_CROSSED]) if plan is not best]
        steps = budget.sweeps * self.nodes / _VISITS_A_STEP
        return Attempt(parts.improve(best, budget, steps, others), searched=True)

    def _anneal(
        self, goal: Goal, mix: Linear, budget: WorkBudget, stream: Sequence[int], start: Plan | None
    ) -> list[Plan]:
        """The best plan of each round, the best first."""
        from ifctp_xl.engine.search.annealing.cooling_schedule import search

        plans, sweeps, round_number = [], budget.sweeps, 0
        while sweeps > 0 and budget.seconds:
            part = WorkBudget(min(sweeps, self._round), budget.deadline, budget.stopped)
            seed = [self._seed, *stream, round_number]
            plan = search(self._flow_graph, goal, mix, part, seed, start)
            if plan and plan.crisp is self._graph.crisp and not self._is_vertex_goal(goal):
                rounded = not self._flow_graph.is_exact and self._graph.depots
                if plan.feasible or rounded:
                    plan = self._milp.on_lanes(goal, plan.lanes).plan or plan
            if plan is None or (plan.crisp is self._graph.crisp and not plan.feasible):
                break
            plans.append(plan)
            sweeps, round_number, start = sweeps - part.sweeps, round_number + 1, None
        return sorted(plans, key=lambda plan: goal(plan.cost))

    def _parts(
        self, goal: Goal, relaxed: Relaxed, stream: Sequence[int]
    ) -> LargeNeighbourhoodSearch:
        from ifctp_xl.engine.search.large_neighbourhood.search import LargeNeighbourhoodSearch

        random = np.random.default_rng([self._seed, *stream])
        return LargeNeighbourhoodSearch(self._graph, goal, relaxed, random)

    def solve_kernel(
        self, goal: Goal, relaxed: Relaxed, budget: WorkBudget, start: Plan | None
    ) -> Attempt:
        """Solve on the start's lanes and the few that the relaxation likes best."""
        graph, penalty = self._graph, relaxed.penalty
        if penalty is None:
            return Attempt(None)
        if not graph.fits(_ANNEALING_ALONE) and (near := start or relaxed.plan):
            parts = self._parts(goal, relaxed, [len(near.lanes)])
            plan = start or parts.complete(near.lanes, budget)
            admitted = plan and goal.admits(plan.cost)
            return Attempt(parts.improve(plan, budget, np.inf) if plan and admitted else plan)
        keep = graph.required.copy()
        for ends in (graph.start, graph.end):
            keep |= ranks_within(ends, penalty) < _LANES_A_NODE
        for plan in (start, relaxed.plan):
            if plan is not None:
                keep[plan.lanes] = True
        lanes = np.flatnonzero(keep)
        attempt = self._milp.minimise(
            goal, budget.seconds, start, lanes=lanes, stopped=lambda: not budget.seconds
        )
        return Attempt(attempt.plan)

    def _is_vertex_goal(self, goal: Goal) -> bool:
        """True when the best flows are a tree's, as the search's are, and need no solver."""
        plain = len(goal.pieces) == 1 and not goal.caps and not self._graph.least.any()
        return plain and self._flow_graph.is_exact

    @cached_property
    def _flow_graph(self) -> FlowGraph:
        from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
        from ifctp_xl.engine.search.single_commodity import fits_a_tree, surrogate

        return FlowGraph.of(self._graph if fits_a_tree(self._graph) else surrogate(self._graph))
