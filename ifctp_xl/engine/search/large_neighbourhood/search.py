"""Large neighbourhood search (Shaw, 1998), with the MILP solver as its repair step.

Each step solves the goal on the plan's own lanes and a few more, so every rule is kept, whatever
the graph. The plan only ever improves. Parts grow while the solver finishes them quickly, and
shrink when it does not.
"""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.goal_solver import diving_solver
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.large_neighbourhood.parts import Parts
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.plan import Plan

_STEP_SECONDS, _SECONDS_AN_ARC = 0.12, 1e-4
"""What a step should take, and more for each arc of the plan. Longer steps see further, and fewer
of them fit."""
_PATIENCE = 3
"""A step is cut off at this many times that."""
_FIRST_SIZE, _GROWTH = 40, 1.3
"""Lanes in the first part, and the factor by which that changes."""
_SITE_SHARE = 0.3
"""Of the steps, that try other sites. Few of them succeed, but those gain most."""
_GAP, _FIRST_GAP = 1e-5, 2e-3
"""For a step, and for a first plan. Less finds smaller gains, and takes longer over them."""


class LargeNeighbourhoodSearch:
    def __init__(
        self, graph: Graph, goal: Goal, relaxed: Relaxed, random: np.random.Generator
    ) -> None:
        self._graph, self._random = graph, random
        self._goal = replace(goal, has_tie_break=False)
        self._parts = Parts(graph, relaxed, random)
        self._seconds = _STEP_SECONDS + _SECONDS_AN_ARC * len(graph.demands)

    def complete(self, lanes: Ints, budget: WorkBudget) -> Plan | None:
        """A plan on or near some lanes, which need not hold one. It may break the goal's caps."""
        parts, graph, goal = self._parts, self._graph, replace(self._goal, caps=())
        sites, every = parts.available(lanes), np.ones(graph.sites, bool)
        patience = _PATIENCE * self._seconds / 2
        milp = diving_solver(graph, _FIRST_GAP, budget)
        for wider in (
            parts.feeders(sites, sites, graph.sites),
            parts.exchanges(lanes, len(graph.problem.destinations) // 2),
            parts.best_deliveries(sites, 3),
            np.append(parts.feeders(every, every), parts.best_deliveries(every, 3)),
        ):
            lanes = np.union1d(lanes, np.append(wider, np.flatnonzero(graph.required)))
            seconds = min(budget.seconds, patience := 2 * patience)
            attempt = milp.minimise(goal, seconds, lanes=lanes)
            if attempt.plan or not budget.seconds:
                return attempt.plan
        return None

    def improve(
        self, plan: Plan, budget: WorkBudget, steps: float, others: Sequence[Ints] = ()
    ) -> Plan:
        """The first parts are the lanes of `others`, which crosses those plans with this one."""
        goal, parts, size = self._goal, self._parts, float(_FIRST_SIZE)
        moves, others = parts.site_moves(plan.lanes), list(others)
        milp = diving_solver(self._graph, _GAP, budget, goal.unit)
        while steps >= 1 and budget.seconds:
            steps, began = steps - 1, time.monotonic()
            relocating = bool(others or (moves and self._random.random() < _SITE_SHARE))
            if others:
                sites = parts.available(free := np.union1d(others.pop(0), plan.lanes))
                free = np.append(free, parts.feeders(sites, sites))
            elif relocating:
                free = parts.after_move(plan.lanes, *moves.pop(0))
                free = np.append(free, parts.exchanges(plan.lanes, int(size / 4)))
            else:
                free = parts.exchanges(plan.lanes, int(size))
            seconds = min(budget.seconds, _PATIENCE * self._seconds)
            lanes = np.union1d(plan.lanes, free)
            found = milp.minimise(goal, seconds, plan, lanes=lanes, trusted=True).plan
            if not relocating:
                quick = time.monotonic() - began < self._seconds
                size = np.clip(size * (_GROWTH if quick else 1 / _GROWTH), 4, len(parts.score))
            if found and goal.prefers(found.cost, plan.cost):
                moved, plan = (found.opened != plan.opened).any(), found
                moves = parts.site_moves(plan.lanes) if moved else moves
        return plan
