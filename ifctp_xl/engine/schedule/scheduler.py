"""Which work to do for a few goals: a parallel portfolio of searches and of branch and bound.

Each goal is relaxed for a bound, searched briefly for an incumbent, and decomposed, which often
proves it. If a proof still looks tractable, the decomposition or else the solver then gets a core;
the search gets every core that is left.

The scheduler keeps no state of its own: plans are in the pool, and all else in the goals' records.
Only the calling thread writes to those. Jobs run side by side, but their results are entered in a
fixed order once all have ended, and the search before a proof is measured in work. So a run that
ends by proof does not depend on timing.
"""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from itertools import cycle, islice

from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.compiling.loader import LOADER
from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.goal_solver import Attempt, GoalSolver
from ifctp_xl.engine.milp.pausable_proof import PausableProof
from ifctp_xl.engine.schedule.clock import Clock
from ifctp_xl.engine.schedule.decomposer import Decomposer
from ifctp_xl.engine.schedule.goal_records import GoalRecords
from ifctp_xl.engine.schedule.proof_difficulty import seconds_for_a_design_tree
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.schedule.workers import cores, gather, in_background
from ifctp_xl.engine.search.primal_heuristics import PrimalHeuristics
from ifctp_xl.model.plan import Plan

_FIRST_SEARCH_MOVES = 40_000
"""For a goal's first incumbent. More judges the proof's difficulty better, and delays easy ones."""
_RESTART_SWEEPS, _RESTART_SWEEPS_A_NODE, _RESTART_SHARE = 100_000, 2500, 0.65
"""The most work, which is the larger of these two, and the share of the time, for fresh starts on a
hard goal. What they leave goes to improving the best of them."""
_DESIGN_SHARE = 0.55
"""The most of the time for a network's design tree. The search loses it."""
_FALLBACK_SWEEPS = 30_000
"""For the search beside a proof, when they share a core. More gives a better plan if the proof does
not finish, and makes that likelier."""
_FALLBACK_DELAY_IF_FREE, _FALLBACK_DELAY = 0.1, 0.6
"""The share of the time that a proof first has to itself, with a core to spare and without."""
_MOST_LANES_UNAIDED = 2000
"""With more, and no help from the search, the solver finds better plans on a few lanes."""
_MOST_LANES_TO_TRUST = 30
"""So few that any start is near the best, and branching beats the solver's heuristics."""
_MOST_PAUSED_PROOFS = 8
"""Each holds a thread and its tree in memory. One that is dropped must start again."""
_RESTART_PROOF_SHARE = 0.25
"""Of the gap, that a new plan must close to restart a proof. Less throws more trees away."""


class Scheduler:
    """Shares the cores between the search and the solver."""

    def __init__(self, clock: Clock, records: GoalRecords, milp: GoalSolver) -> None:
        self._clock, self._records, self._milp = clock, records, milp
        self._graph, self._pool = milp.graph, records.pool
        self._heuristics, self._decomposer = PrimalHeuristics(milp), Decomposer(records, milp)

    def minimise(self, goals: Sequence[Goal]) -> None:
        """Work on the goals until they are settled or the clock's portion ends."""
        goals = [goal for goal in goals if self._clock.remaining and not self._break_tie(goal)]
        with self._clock.portion(0.5):
            self.relax(goals)
        while self._clock.remaining and (goals := self._unsettled(goals)):
            if self._heuristics.worthwhile:
                if not LOADER.wait(self._clock):
                    return
                with self._clock.portion(0.5):
                    self.find_incumbents(goals)
                with self._clock.portion(0.5):
                    self._decompose(self._unsettled(goals))
                with self._clock.portion(_DESIGN_SHARE):
                    self._branch_on_designs(self._unsettled(goals))
                with self._clock.portion(0.5):
                    self._search_before_proofs(self._unsettled(goals))
            with self._clock.portion(_RESTART_SHARE):
                self._restart_hard_goals(self._unsettled(goals))
            if self._clock.remaining and (goals := self._unsettled(goals)):
                self._prove_or_improve(goals)

    def relax(self, goals: Sequence[Goal]) -> None:
        """Bound each goal. The relaxation's flows are a plan too, unless a rule forbids them."""
        goals = [goal for goal in self._unsettled(goals) if self._records[goal].relaxed is None]
        if goals and self._heuristics.worthwhile and self._graph.problem.fixed_charge.high.any():
            LOADER.begin()
        known = partial(lp_relaxation.relax, self._graph, budget=self._budget())
        jobs = [in_background(partial(known, g, known=self._pool.best(g))) for g in goals]
        for goal, relaxed in zip(goals, gather(self._clock, _named(goals), jobs), strict=True):
            self._records.enter_relaxed(goal, relaxed or self._records.relaxed(goal))

    def find_incumbents(self, goals: Sequence[Goal]) -> None:
        """Give each goal a plan to prove: a short search."""
        goals = [goal for goal in self._unsettled(goals) if not self._records[goal].searches]
        if goals and self._heuristics.worthwhile and LOADER.wait(self._clock):
            self._search_twice(dict.fromkeys(goals, _FIRST_SEARCH_MOVES / self._heuristics.nodes))

    def _decompose(self, goals: Sequence[Goal]) -> None:
        tries = {goal: self._decomposer.first_try(goal, self._budget()) for goal in goals}
        jobs = {goal: in_background(job) for goal, job in tries.items() if job}
        attempts = gather(self._clock, _named(goals), list(jobs.values()))
        for goal, attempt in zip(jobs, attempts, strict=True):
            self._records.enter(goal, attempt or Attempt(None))

    def _branch_on_designs(self, goals: Sequence[Goal]) -> None:
        """Spare cores search afresh meanwhile, in case the trees do not finish."""
        graph, records, budget = self._graph, self._records, self._budget()
        if graph.is_plain or budget.seconds < seconds_for_a_design_tree(graph):
            return
        from ifctp_xl.engine.bounds.design_tree import DesignTree

        def branch(goal: Goal, known: Plan, seconds: float) -> Attempt:
            own = budget.part(seconds / max(seconds, budget.seconds))
            return DesignTree(graph, goal, known, self._milp.settings.gap, own).search()

        trees = {}
        for goal in goals:
            known, difficulty = self._pool.best(goal), records.difficulty(goal)
            # Given longer than its cuts take, the solver does all this and more.
            seconds, record = min(budget.seconds, difficulty.seconds_for_a_bound), records[goal]
            further = seconds > record.design_seconds and not record.designed
            if known and further and not difficulty.is_easy:
                record.design_seconds = seconds
                trees[goal] = in_background(partial(branch, goal, known, seconds))
        until_then = replace(
            budget, stopped=lambda: budget.stopped() or all(job.done() for job in trees.values())
        )
        spare = islice(cycle(trees), max(0, cores() - len(trees)))
        searches = [(goal, self._search(goal, until_then, fresh=True)) for goal in spare]
        self._collect([*trees.items(), *searches], _named(goals))

    def _search_before_proofs(self, goals: Sequence[Goal]) -> None:
        """The slower the solver's proof will be, the more a good start repays."""
        nodes = self._heuristics.nodes
        goals = [goal for goal in goals if not self._decomposer.may_finish(goal)]
        self._search_twice(
            {g: self._records.difficulty(g).sweeps_before_proof(nodes) for g in goals}
        )

    def _search_twice(self, sweeps: dict[Goal, float]) -> None:
        """Twice whatever the number of cores, so that the plans do not depend on it."""
        goals = [goal for goal in sweeps if sweeps[goal] for _ in range(2)]
        jobs = [
            (goal, self._search(goal, self._budget(sweeps[goal]), fresh=True)) for goal in goals
        ]
        self._collect(jobs, _named(goals))

    def _break_tie(self, goal: Goal) -> bool:
        """Deal with a tie-break that needs no search or proof of its own. True if it is one."""
        parent, plan = self._records.parent(goal), self._pool.best(goal)
        if parent is None or plan is None:
            return False
        if parent.unique and goal.ceiling(parent.goal) <= parent.unique.up_to:
            attempt = self._milp.on_lanes(goal, parent.unique.lanes, goal(plan.cost))
            closed = attempt.finished and self._milp.closes(goal, attempt, plan)
            self._records.enter(goal, attempt if closed else Attempt(attempt.plan))
            return closed
        if self._records.settled(parent.goal) or not parent.relaxed:
            return False
        # The time is better spent on the parent, whose next plan would undo this work.
        polished = self._milp.on_lanes(goal, plan.lanes, goal(plan.cost), like=plan).plan
        self._records.enter(goal, Attempt(polished))
        return True

    def _restart_hard_goals(self, goals: Sequence[Goal]) -> None:
        """Search afresh for the hard goals, on every core that the others' proofs leave."""
        proving = [goal for goal in goals if self._is_worth_proving(goal, goals)]
        if not (hard := self._on_spare_cores(goals, proving)):
            return
        budget = self._budget(max(_RESTART_SWEEPS, _RESTART_SWEEPS_A_NODE * self._heuristics.nodes))
        jobs = [(goal, self._search(goal, budget, fresh=True)) for goal in hard]
        until_then = replace(budget, stopped=lambda: all(job.done() for _, job in jobs))
        self._prove(proving, until_then, _named(goals))
        self._collect(jobs, _named(goals))

    def _prove_or_improve(self, goals: Sequence[Goal]) -> None:
        """Prove the goals that are worth a core, and improve the others' best plans."""
        proving = [
            g
            for g in goals
            if self._is_worth_proving(g, goals) or self._is_worth_bounding(g, goals)
        ]
        budget, proved = self._budget(), threading.Event()
        jobs = [
            (goal, self._improve(goal, budget)) for goal in self._on_spare_cores(goals, proving)
        ]

        # In case a proof does not finish, search beside it: early if a core is free, else late.
        free = cores() > len(proving) + len(jobs)
        delay = (_FALLBACK_DELAY_IF_FREE if free else _FALLBACK_DELAY) * budget.seconds
        sweeps = math.inf if free else _FALLBACK_SWEEPS
        fallback = replace(
            self._budget(sweeps), stopped=lambda: proved.is_set() or budget.stopped()
        )
        for goal in proving:
            if self._records[goal].searchable:
                pause = partial(proved.wait, delay)
                jobs.append((goal, self._search(goal, fallback, fresh=True, after=pause)))
            elif self._records.difficulty(goal).lanes > _MOST_LANES_UNAIDED:
                jobs.append((goal, self._solve_kernel(goal, fallback)))
        try:
            self._prove(proving, budget, _named(goals))
        finally:
            proved.set()
        self._collect(jobs, _named(goals))

    def _on_spare_cores(self, goals: Sequence[Goal], proving: Sequence[Goal]) -> list[Goal]:
        """The goals that are not being proven, repeated until every core has work."""
        rest = [goal for goal in goals if goal not in proving]
        return list(islice(cycle(rest), max(len(rest), cores() - len(proving))))

    def _prove(self, goals: Sequence[Goal], budget: WorkBudget, activity: str) -> None:
        jobs = [
            in_background(
                self._decomposer.proof(goal, budget) or partial(self._proof(goal).advance, budget)
            )
            for goal in goals
        ]
        for goal, attempt in zip(goals, gather(self._clock, activity, jobs), strict=True):
            self._records.enter(goal, attempt or Attempt(None))
            if (proof := self._records[goal].proof) and proof.over:
                self._records[goal].proof = None

    def _is_worth_proving(self, goal: Goal, goals: Sequence[Goal]) -> bool:
        """True when a proof may well finish, or when there is nothing else to try."""
        record = self._records[goal]
        alone = not self._heuristics.worthwhile or (record.search_failed and not record.searchable)
        likely = self._records.difficulty(goal).tractable or self._decomposer.may_finish(goal)
        if not (likely or self._graph.is_plain) and self._is_worth_bounding(goal, goals):
            # The solver's cuts reach the design tree's bound, far above the relaxation's.
            likely = self._records.difficulty(goal, from_best_bound=True).tractable
        # Dives gain little from a second core, and the decomposition's tree may yet finish.
        spare = cores() > len(goals) and self._decomposer.dives_well(goal)
        return alone or likely or spare or self._pool.best(goal) is None

    def _is_worth_bounding(self, goal: Goal, goals: Sequence[Goal]) -> bool:
        """True when the solver, though it will not finish, would still raise the bound."""
        if self._decomposer.outdoes_solver(goal):
            return False
        seconds = self._clock.remaining * cores() / len(goals)
        return seconds >= self._records.difficulty(goal).seconds_for_a_bound

    def _proof(self, goal: Goal) -> PausableProof:
        """The goal's paused proof, unless a better plan has turned up to start a new one from."""
        record, start, clock = self._records[goal], self._pool.best(goal), self._clock
        if record.proof and not (start and self._outdates(record.proof, goal)):
            return record.proof
        paused = [other for other in self._records.by_goal.values() if other.proof]
        for other in paused[:-_MOST_PAUSED_PROOFS]:
            other.proof = None
        whole = WorkBudget(math.inf, clock.end, lambda: clock.control.stopped)
        if not self._milp.steerable:
            whole = self._budget().part(0.9)
        lanes = self._records.relaxed(goal).lanes_within(goal(start.cost), start) if start else None
        if start and record.decomposition:
            lanes = record.decomposition.lanes_within(start)
        trusted = record.searchable or len(self._graph.start) <= _MOST_LANES_TO_TRUST
        record.proof = PausableProof(self._milp, goal, whole, start, lanes, trusted)
        return record.proof

    def _outdates(self, proof: PausableProof, goal: Goal) -> bool:
        """True when the best plan would close a good part of the gap that the proof still sees."""
        plan = self._pool.best(goal)
        value = goal(plan.cost) if plan else math.inf
        return proof.value - value > _RESTART_PROOF_SHARE * (value - self._records.bound(goal))

    def _search(
        self,
        goal: Goal,
        budget: WorkBudget,
        *,
        fresh: bool = False,
        after: Callable[[], object] = lambda: None,
    ) -> Future[Attempt]:
        record = self._records[goal]
        record.searches += 1
        known, stream = self._pool.best(goal), [record.searches]
        relaxed, afresh = self._records.relaxed(goal), fresh and not record.designed
        search = partial(self._heuristics.search, goal, relaxed, budget, stream, known, afresh)
        dive = None
        at_length = budget.sweeps >= _RESTART_SWEEPS
        if known and record.decomposition and at_length and self._decomposer.dives_well(goal):
            dive = partial(record.decomposition.search, budget, stream, known, fresh)

        def job() -> Attempt:
            after()
            found = dive() if dive else None
            if found is None or (budget.seconds and found.plan is known):
                return search()
            return found

        return in_background(job)

    def _improve(self, goal: Goal, budget: WorkBudget) -> Future[Attempt]:
        """The annealing cannot put a lane at exactly its minimum, so the solver polishes then."""
        polish = self._graph.least.any() and not self._decomposer.dives_well(goal)
        return (self._solve_kernel if polish else self._search)(goal, budget)

    def _solve_kernel(self, goal: Goal, budget: WorkBudget) -> Future[Attempt]:
        relaxed, start = self._records.relaxed(goal), self._pool.best(goal)
        return in_background(partial(self._heuristics.solve_kernel, goal, relaxed, budget, start))

    def _collect(self, jobs: Sequence[tuple[Goal, Future[Attempt]]], activity: str) -> None:
        """Enter the plans that jobs find, but not for a goal that a proof settled meanwhile."""
        attempts = gather(self._clock, activity, [job for _, job in jobs])
        for (goal, _), attempt in zip(jobs, attempts, strict=True):
            record = self._records[goal]
            if attempt and attempt.plan and not record.finished:
                self._records.enter(goal, attempt)
                record.searchable |= attempt.searched
            elif attempt and attempt.searched and self._clock.remaining:
                record.search_failed = True

    def _unsettled(self, goals: Sequence[Goal]) -> list[Goal]:
        return [goal for goal in goals if not self._records.settled(goal)]

    def _budget(self, sweeps: float = math.inf) -> WorkBudget:
        control = self._clock.control
        return WorkBudget(sweeps, self._clock.deadline, lambda: control.stopped)


def _named(goals: Sequence[Goal]) -> str:
    return ", ".join(dict.fromkeys(goal.name for goal in goals))
