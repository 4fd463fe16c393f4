"""When a goal gets a decomposition, and how much work. Importing this does not import numba."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.goal_solver import Attempt, GoalSolver
from ifctp_xl.engine.schedule.goal_records import GoalRecord, GoalRecords
from ifctp_xl.engine.schedule.proof_difficulty import typical_charge
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.model.plan import Plan

if TYPE_CHECKING:
    from ifctp_xl.engine.bounds.decomposition.proof import DecompositionProof

_DIVES_SUPPORT = frozenset(
    {"lane closed", "lane required", "lane least", "lane most", "source closed", "source required"}
)
"""What the grid builds into each lane's options. So it does single sourcing."""
_SUPPORTS = _DIVES_SUPPORT | {"sources", "shortage", "stand_in"}
"""The grid leaves these out, which keeps its bound true, and the leaves keep them."""
_FIRST_TRY_SECONDS = 2.0
"""Of work, for a proof before the search has had its turn. More keeps other cores waiting."""
_REFINING_SHARE, _WIDE_GAP, _BRIEF_SECONDS = 0.3, 0.05, 0.1
"""Of the time on offer, the most for one grid that gives only a bound; the search loses it.
Where the relaxation leaves less than a wide gap, it is less in proportion, down to brief."""
_OVERESTIMATE, _GAP_TO_DISPLACE_SEARCH = 2.0, 1.5
"""In time limits and in typical charges: the most at which a proof takes a core from the
search. Higher proves more goals, and leaves poorer plans where it does not."""
_MOST_KEPT = 6
"""Each holds its options in memory. One that is dropped must start again."""


class Decomposer:
    """Keeps no state: each goal's decomposition is in its record."""

    def __init__(self, records: GoalRecords, milp: GoalSolver) -> None:
        self._pool, self._records, self._milp, graph = records.pool, records, milp, milp.graph
        weakref.finalize(self, _drop, records.by_goal.values())
        self._fits = graph.fits(_SUPPORTS) and bool(graph.problem.fixed_charge.high.any())
        single = {"sources"} if (graph.crisp.max_sources == 1).all() else set()
        self._dives_fit = graph.fits(_DIVES_SUPPORT | single) and not graph.opening_cost.high.any()
        """Dives choose sources poorly."""

    def first_try(self, goal: Goal, budget: WorkBudget) -> Callable[[], Attempt] | None:
        """A job that bounds the goal, and proves it if that is quick. None if there is no use."""
        if (proof := self._begin(goal)) is None:
            return None
        likely, until = self._likely(goal, proof), proof.seconds + _FIRST_TRY_SECONDS
        share = _REFINING_SHARE * min(1.0, self._relaxed_gap(goal) / _WIDE_GAP)
        refining = max(share * budget.seconds, _BRIEF_SECONDS)

        def wanted() -> bool:
            quick = proof.seconds < until and likely()
            return quick or proof.may_refine(refining)

        return partial(proof.advance, budget, self._pool.best(goal), wanted)

    def may_finish(self, goal: Goal) -> bool:
        """The decomposition is the likeliest way to a proof."""
        proof = self._records[goal].decomposition
        return proof is not None and self._likely(goal, proof)()

    def outdoes_solver(self, goal: Goal) -> bool:
        """Its bound is more than the solver's cuts would reach."""
        proof = self._records[goal].decomposition
        return proof is not None and proof.is_strong

    def dives_well(self, goal: Goal) -> bool:
        """It finds better plans than the annealing does."""
        proof = self._records[goal].decomposition
        usable = proof is not None and proof.is_strong and proof.is_exact and not proof.over
        return self._dives_fit and usable

    def proof(self, goal: Goal, budget: WorkBudget) -> Callable[[], Attempt] | None:
        """A job that goes on with the proof. None if the solver should have the goal instead."""
        proof, known = self._records[goal].decomposition, self._pool.best(goal)
        if proof is None or proof.over:
            return None
        if not self._records.difficulty(goal).tractable and (
            proof.is_strong or self.may_finish(goal)
        ):
            return partial(proof.advance, budget, known, lambda: True)
        wanted = self._likely(goal, proof)
        return partial(proof.advance, budget, known, wanted) if wanted() else None

    def _begin(self, goal: Goal) -> DecompositionProof | None:
        record, start = self._records[goal], self._pool.best(goal)
        ready = self._fits and not record.decomposition
        if ready and start and record.relaxed and not self._suits_solver(goal, start):
            from ifctp_xl.engine.bounds.decomposition.proof import DecompositionProof

            kept = [other for other in self._records.by_goal.values() if other.decomposition]
            _drop(kept[:-_MOST_KEPT])
            record.decomposition = DecompositionProof(self._milp, goal, record.relaxed, start)
        return record.decomposition

    def _suits_solver(self, goal: Goal, plan: Plan) -> bool:
        """It is easy, or turns on which sources to open, which only the solver branches on."""
        difficulty, mix = self._records.difficulty(goal), self._records.relaxed(goal).mix
        charges = typical_charge(mix, plan) * len(plan.lanes)
        sources_matter = mix(plan.opening_cost) - mix.constant > charges / 2
        return difficulty.is_easy or (difficulty.tractable and sources_matter)

    def _relaxed_gap(self, goal: Goal) -> float:
        """As a share of the cost."""
        plan, relaxed = self._pool.best(goal), self._records.relaxed(goal)
        cost = relaxed.mix(plan.cost) - relaxed.mix.constant if plan else 0.0
        return (goal(plan.cost) - relaxed.bound) / cost if plan and cost else 0.0

    def _likely(self, goal: Goal, proof: DecompositionProof) -> Callable[[], bool]:
        """Asks whether the proof will be quicker than the solver's, or else within the time."""
        difficulty, known = self._records.difficulty(goal), self._pool.best(goal)
        if difficulty.tractable:
            return partial(proof.may_finish, known, difficulty.seconds)
        seconds = _OVERESTIMATE * self._milp.settings.time_limit
        return partial(proof.may_finish, known, seconds, _GAP_TO_DISPLACE_SEARCH)


def _drop(records: Iterable[GoalRecord]) -> None:
    for record in records:
        if record.decomposition:
            record.decomposition.close()
            record.decomposition = None
