"""Each goal's incumbent and bound, as in branch and bound, and whether the two meet.

A bound only ever rises, and holds for every plan of the graph. The incumbent is not stored: it is
the pool's best plan for the goal, so what one goal finds serves them all.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ifctp_xl.engine.bounds.cross_goal_bounds import CrossGoalBounds
from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.goal_solver import Attempt, UniqueLanes
from ifctp_xl.engine.milp.pausable_proof import PausableProof
from ifctp_xl.engine.plan_pool import PlanPool
from ifctp_xl.engine.schedule.proof_difficulty import ProofDifficulty
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances

if TYPE_CHECKING:
    from ifctp_xl.engine.bounds.decomposition.proof import DecompositionProof


@dataclass
class GoalRecord:
    """The work done on one goal."""

    goal: Goal
    bound: float
    seconds: float = 0.0
    finished: bool = False
    """The solver has done all that it can, which nearly always proves the goal."""
    relaxed: Relaxed | None = None
    searches: int = 0
    searchable: bool = False
    """The search has found a plan for it."""
    search_failed: bool = False
    """A search has ended without one, though it had time left."""
    designed: bool = False
    design_seconds: float = 0.0
    """The longest that a design tree has had. Each starts at its root, so a shorter has no use."""
    proof: PausableProof | None = None
    decomposition: DecompositionProof | None = None
    unique: UniqueLanes | None = None


class GoalRecords:
    """Goals with the same pieces and caps share a record, and all share the plans and bounds."""

    def __init__(self, graph: Graph, gap: float) -> None:
        self.pool, self._gap, self._graph = PlanPool(), gap, graph
        self._implied = CrossGoalBounds()
        self.by_goal: dict[object, GoalRecord] = {}

    def __getitem__(self, goal: Goal) -> GoalRecord:
        return self.by_goal.setdefault((goal.pieces, goal.caps), GoalRecord(goal, goal.known_bound))

    def bound(self, goal: Goal) -> float:
        return max(self[goal].bound, self._implied.under(goal))

    def relaxed(self, goal: Goal) -> Relaxed:
        return self[goal].relaxed or Relaxed(goal.pieces[0], -math.inf)

    def difficulty(self, goal: Goal, *, from_best_bound: bool = False) -> ProofDifficulty:
        """That of the solver's proof, judged from the relaxation unless told otherwise."""
        plan, relaxed = self.pool.best(goal), self.relaxed(goal)
        if plan is None:
            return ProofDifficulty(self._graph, math.inf, len(self._graph.start))
        bound = self.bound(goal) if from_best_bound else relaxed.bound
        return ProofDifficulty.of(self._graph, goal, plan, relaxed, bound)

    def settled(self, goal: Goal) -> bool:
        return self[goal].finished or self._closed(goal)

    def proven(self, goal: Goal) -> bool:
        """The gap is closed, no known plan refutes the bound, and rounding hides nothing."""
        plan = self.pool.best(goal)
        if plan is None or not self._closed(goal):
            return self._closed(goal)
        cost = plan.cost
        blurred = goal.rounding(cost) > max(self._gap, tolerances.SATISFACTION) * goal.unit > 0
        refuted = self[goal].bound > goal(cost) + max(goal.proof_error(cost), goal.rounding(cost))
        return not (blurred or refuted)

    def _closed(self, goal: Goal) -> bool:
        plan, record = self.pool.best(goal), self[goal]
        if plan is None:
            return record.bound == math.inf
        error = goal.proof_error(plan.cost) * record.finished
        return goal.gap(plan.cost, self.bound(goal) + error) <= self._gap

    def parent(self, goal: Goal) -> GoalRecord | None:
        """The goal whose ties this one breaks: its caps allow only that one's best value."""
        for record in self.by_goal.values():
            if not record.goal.caps and (ceiling := goal.ceiling(record.goal)) < math.inf:
                other, plan = record.goal, self.pool.best(record.goal)
                if plan and abs(ceiling - other(plan.cost)) <= other.rounding(plan.cost):
                    return record
        return None

    def enter(self, goal: Goal, attempt: Attempt) -> None:
        record = self[goal]
        if attempt.plan is not None:
            self.pool.add(attempt.plan)
        if attempt.bound < math.inf or self.pool.best(goal) is None:  # A plan refutes "none".
            record.bound = max(record.bound, attempt.bound)
            record.finished |= attempt.bound == math.inf
        record.finished |= attempt.finished
        record.designed |= attempt.designed
        record.unique = attempt.unique or record.unique
        if len(goal.pieces) == 1 and not goal.caps:
            self._implied.add(goal.pieces[0], attempt.bound)
        elif record.decomposition and (line := record.decomposition.line):
            self._implied.add(*line)
        if len(goal.pieces) > 1 and not goal.caps:
            self._implied.add_compromise(goal.pieces, attempt.bound)

    def enter_relaxed(self, goal: Goal, relaxed: Relaxed) -> None:
        self[goal].relaxed = relaxed
        self._implied.add(relaxed.mix, relaxed.bound)
        self.enter(goal, Attempt(relaxed.plan, relaxed.bound))
