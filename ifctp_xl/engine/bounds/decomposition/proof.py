"""All the decomposition's work on one goal, which can be paused and taken up again.

It bounds the goal on a coarse grid, and branches there if a proof is in sight. If none is, it goes
on to a finer grid, with only the lanes that are left, until the grid is exact or too much work.
Every choice is made on counts of work, so a proof does not depend on the machine's speed.
"""

import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from ifctp_xl.engine.bounds.decomposition.branch_and_bound import BranchAndBound
from ifctp_xl.engine.bounds.decomposition.bucket_grid import BucketGrid
from ifctp_xl.engine.bounds.decomposition.diving import Diver
from ifctp_xl.engine.bounds.decomposition.goal_weights import GoalWeights
from ifctp_xl.engine.bounds.decomposition.incumbent import Incumbent
from ifctp_xl.engine.bounds.decomposition.records import Steps
from ifctp_xl.engine.bounds.decomposition.root import Root
from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.engine.milp.goal_solver import Attempt, GoalSolver, UniqueLanes
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.plan import Plan

_WORK_A_SECOND = 2.5e8
"""On one core of a typical machine. It only turns allowances of time into work."""
_FIRST_GRID, _WORK_A_LANE, _REFINEMENT, _FINEST_GRID = 3e5, 150, 5.0, 2e7
"""The work of a sweep: on the first grid, at least so much a lane, its growth, and the most.
A finer grid gives a higher bound and a smaller tree, and makes every step slower."""
_SWEEPS_A_ROOT = 50
"""About what a root costs on a large graph, where most lanes sit out most rounds."""
_TRIAL, _STAY = 2.0, 20.0
"""In the work of a root: how long to branch on a grid before judging it, and the most that its
tree may need if it is to be kept. Higher refines less often, and wastes more on a coarse grid."""
_DIVE_GAP, _HOPELESS_GAP = 0.8, 3.0
"""In typical charges. Above the first, a better plan is sought before branching. Above the second,
no branching is tried."""
_DIVE, _DIVE_IF_EXACT = 1.5, 10.0
"""The most work for that, in roots. On buckets a dive often ends on lanes that just fall short."""
_USEFUL_GAIN, _STRONG_GAIN = 0.1, 0.4
"""Shares of the relaxation's gap. Below the first, a finer grid would not repay its time. The
solver's cuts seldom close the second."""


class DecompositionProof:
    """It keeps the best plan that it has seen, and what it proves holds for every plan."""

    def __init__(self, milp: GoalSolver, goal: Goal, relaxed: Relaxed, start: Plan) -> None:
        self._milp, self._goal, self._relaxed = milp, goal, relaxed
        self._best = Incumbent(milp, goal, start)
        self._lanes = np.arange(len(milp.graph.start))
        self._root: Root | None = None
        """The latest that has cooled. Nothing changes it after that."""
        self._tree: BranchAndBound | None = None
        self._bound, self._tree_work, self._may_be_refined = -math.inf, 0, True
        self._next_grid = max(_FIRST_GRID, _WORK_A_LANE * len(self.lanes_within(start)))
        """The work of a sweep on the grid that is about to be built, or else 0."""
        self._steps, self._busy = self._work(), threading.Lock()
        self.over = self._next_grid > _FINEST_GRID
        self._work_done = 0

    @property
    def is_exact(self) -> bool:
        """It has a root that loses nothing to buckets, from which dives find good plans."""
        return self._root is not None and self._root.grid.is_exact

    @property
    def line(self) -> tuple[Linear, float] | None:
        """A bound on one cost that holds for every plan, and so bears on other goals."""
        return self._root.line if self._root else None

    def _gap(self, known: Plan | None = None) -> float:
        """Between the best plan and the root, in typical charges."""
        root = self._root
        value = min(self._best.value, self._goal(known.cost) if known else math.inf)
        return (root.scaled(value) - root.node.bound) / root.charge if root else math.inf

    @property
    def is_strong(self) -> bool:
        return self._gain >= _STRONG_GAIN

    @property
    def _gain(self) -> float:
        """The share of the relaxation's gap that the roots have closed."""
        gap = self._best.value - self._relaxed.bound
        return (self._bound - self._relaxed.bound) / gap if 0 < gap < math.inf else 0.0

    @property
    def seconds(self) -> float:
        """The work so far, as a typical machine would take it. So are the seconds below."""
        return self._work_done / _WORK_A_SECOND

    def may_finish(self, known: Plan | None, seconds: float, gap: float = _HOPELESS_GAP) -> bool:
        """A proof looks likely within so long in all. A young tree has the benefit of the doubt."""
        if self.over or self._gap(known) > gap:
            return False
        tree, young = self._tree, self._tree_work / _WORK_A_SECOND < min(seconds / 4, 1.0)
        last = tree and not young and not self._may_be_refined
        return self.seconds + (tree.work_left / _WORK_A_SECOND if tree and last else 0) <= seconds

    def may_refine(self, seconds: float) -> bool:
        """There is a root to go on with, or a new one that is worth making and fits in the time."""
        if self.over or self._tree:
            return False
        useful = not self._root or self._gain >= _USEFUL_GAIN
        needed = _SWEEPS_A_ROOT * self._next_grid / _WORK_A_SECOND
        return not self._next_grid or (useful and needed <= seconds)

    def lanes_within(self, plan: Plan) -> Ints:
        """The lanes that a plan may use if it ties with this one, the best known, or beats it."""
        value = self._goal(plan.cost) + 2 * self._best.margin
        relaxed = self._relaxed.lanes_within(value, plan)
        lanes = self._lanes if relaxed is None else np.intersect1d(self._lanes, relaxed)
        if self._root:
            lanes = lanes[self._root.floors[lanes] <= value + self._goal.proof_error(plan.cost)]
        return np.union1d(lanes, plan.lanes)

    def advance(
        self, budget: WorkBudget, known: Plan | None, wanted: Callable[[], bool]
    ) -> Attempt:
        """Work until the proof or the budget ends, or it is not `wanted`. Say how things stand."""
        if not self._busy.acquire(blocking=False):  # The last call overran, and was given up on.
            return Attempt(None)
        try:
            self._best.offer(known)
            while not self.over and budget.seconds and wanted():
                work = next(self._steps, None)
                self._work_done, self.over = self._work_done + (work or 0), work is None
            return self._attempt()
        finally:
            self._busy.release()

    def search(
        self, budget: WorkBudget, stream: Sequence[int], known: Plan, fresh: bool
    ) -> Attempt:
        """Dive and improve until the time ends or dives fail. These may run beside the proof."""
        best = Incumbent(self._milp, self._goal, known)
        if root := self._root:
            random = np.random.default_rng([self._milp.settings.seed, *stream])
            for _ in Diver(root, best, random).search(fresh=fresh):
                if not budget.seconds:
                    break
        return Attempt(best.plan)

    def close(self) -> None:
        """Paused work refers back to this, so its memory would wait for the garbage collector."""
        if self._busy.acquire(blocking=False):
            self._steps.close()

    def _work(self) -> Steps[None]:
        best, goal, graph = self._best, self._goal, self._milp.graph
        weights = GoalWeights(goal, self._relaxed.mix, best.plan.cost)
        while True:
            self._lanes, began = self.lanes_within(best.plan), self._work_done
            grid, coarser = BucketGrid.of(graph, self._lanes, self._next_grid), self._root
            finer = _REFINEMENT * max(self._next_grid, grid.work)
            root, self._next_grid = Root(grid, weights, best, self._relaxed, coarser), 0
            yield from root.cool()
            self._root, cost = root, self._work_done - began
            self._bound = max(self._bound, root.bound)
            if self._gap() > _DIVE_GAP and (grid.is_exact or not coarser):
                dive = Diver(root, best, np.random.default_rng(self._milp.settings.seed)).dive()
                yield from _at_most((_DIVE_IF_EXACT if grid.is_exact else _DIVE) * cost, dive)

            self._may_be_refined = not grid.is_exact and finer <= _FINEST_GRID
            in_sight = self._gap() <= _HOPELESS_GAP or not self._may_be_refined
            if in_sight and (yield from self._branch(root, cost)):
                return
            self._tree, self._next_grid = None, finer
            yield 0

    def _branch(self, root: Root, cost: int) -> Steps[bool]:
        """True if the tree ends, and False if a finer grid looks quicker. `cost` is the root's."""
        self._tree = tree = BranchAndBound(root, self._best, self._milp.settings.gap)
        self._tree_work = 0
        for work in tree.prove():
            self._tree_work += work
            yield work
            judged = self._may_be_refined and self._tree_work > _TRIAL * cost
            if judged and tree.work_left > _STAY * cost:
                self._bound = max(self._bound, tree.bound)
                return False
        return True

    def _attempt(self) -> Attempt:
        best, tree = self._best, self._tree
        attempt = Attempt(best.plan, max(self._bound, tree.bound if tree else -math.inf))
        if attempt.bound > best.value + self._goal.proof_error(best.plan.cost) + best.margin:
            self.over = True  # A verified plan refutes it, so the figures are too ill-scaled.
            return Attempt(best.plan)
        attempt = Attempt(best.plan, min(attempt.bound, best.value))
        if not (self.over and tree and self._milp.closes(self._goal, attempt, best.plan)):
            return attempt
        alone = best.margin and len(best.rivals) == 1 and tree.listed_to >= best.value + best.margin
        unique = UniqueLanes(best.rivals[0], best.value + best.margin / 2) if alone else None
        sure = self._root is not None and self._root.tells_lanes_apart
        return Attempt(best.plan, attempt.bound, finished=True, unique=unique if sure else None)


def _at_most(work: float, steps: Steps[object]) -> Steps[None]:
    for step in steps:
        yield step
        if (work := work - step) < 0:
            return
