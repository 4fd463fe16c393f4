"""Minimise one goal with a MILP solver, and turn its answer into exact flows."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.backends import solvers
from ifctp_xl.engine.milp.cost_scale import CostScale
from ifctp_xl.engine.milp.formulation import Formulation
from ifctp_xl.engine.milp.lp_diving import dive
from ifctp_xl.engine.milp.program import Program
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.settings import Settings

_POLISH_SECONDS = 0.5
_MOST_RETRIES = 4


@dataclass(frozen=True)
class Attempt:
    """What one try at a goal brought: perhaps a verified plan, and a bound on all plans."""

    plan: Plan | None
    bound: float = -math.inf
    finished: bool = False
    unique: UniqueLanes | None = None
    searched: bool = False
    """It comes from the compiled search."""
    designed: bool = False
    """Every choice of sites and trunk lanes has been weighed, so a fresh search has no use."""


@dataclass(frozen=True)
class UniqueLanes:
    """Every plan that is worth at most `up_to` on the goal uses exactly these lanes."""

    lanes: Ints
    up_to: float


@dataclass(frozen=True)
class _Incumbent:
    """The lanes of the best known plan, their best flows, and the least that they can be worth.

    The solver sees them made worse by a margin. If they still win, no other lanes even tie, which
    proves the goal and leaves its tie-break a linear program.
    """

    lanes: Ints
    plan: Plan | None
    value: float
    margin: float

    def judge(self, attempt: Attempt) -> Attempt:
        """What a handicapped attempt says about the true goal."""
        if attempt.bound == math.inf:  # The incumbent's own plan refutes that.
            return replace(attempt, bound=-math.inf)
        alone = attempt.bound >= self.value + 0.75 * self.margin
        unique = UniqueLanes(self.lanes, self.value + self.margin / 2) if alone else None
        return replace(attempt, bound=min(attempt.bound, self.value), unique=unique)


class GoalSolver:
    """The exact side of the engine."""

    def __init__(
        self, graph: Graph, settings: Settings, stopped: Callable[[], bool], dives: bool = False
    ) -> None:
        """One that `dives` first finds plans sooner. Only a stop ends a dive, not the seconds."""
        self.graph, self.settings, self._stopped, self._dives = graph, settings, stopped, dives
        self._solver = solvers.find_solver(settings.solver)
        self.steerable = self._solver == solvers.HIGHS
        """The solver takes a warm start, reports its progress and can be paused."""

    def minimise(
        self,
        goal: Goal,
        seconds: float,
        start: Plan | None = None,
        *,
        lanes: Ints | None = None,
        trusted: bool = False,
        stopped: Callable[[], bool] | None = None,
        on_progress: Callable[[Callable[[], Attempt]], None] | None = None,
    ) -> Attempt:
        """The best plan on some lanes, or on all. The bound holds for those lanes only.

        A `trusted` start is probably the best, so the solver only has to prove it. `on_progress`
        is handed, now and then, a function that gives the attempt so far.
        """
        deadline = time.monotonic() + seconds
        incumbent = self._incumbent(goal, start) if start and trusted else None
        solve = partial(self._solve, goal, deadline, lanes, trusted, stopped or self._stopped)
        first = solve(start, incumbent, on_progress)
        if first.finished and not self.closes(goal, first, start):
            return self._retry(
                goal, first, start, lambda plan, strict: solve(plan, None, on_progress, strict)
            )
        if not (incumbent and first.finished and first.plan):
            return first
        if goal(first.plan.cost) > incumbent.value - incumbent.margin:
            return first
        # The start was beaten. Testing the winner for ties is quicker than solving the tie-break.
        if on_progress:
            on_progress(lambda: first)
        incumbent = self._incumbent(goal, first.plan)
        return (
            replace(first, unique=solve(first.plan, incumbent, None).unique) if incumbent else first
        )

    def closes(self, goal: Goal, attempt: Attempt, start: Plan | None) -> bool:
        """True when a verified plan meets the solver's bound, and none refutes it."""
        plan = better(goal, attempt.plan, start)
        if plan is None or not math.isfinite(attempt.bound):
            return plan is None and attempt.bound == math.inf
        error = max(goal.proof_error(plan.cost), goal.rounding(plan.cost))
        met = goal.gap(plan.cost, attempt.bound + error) <= self.settings.gap
        return met and attempt.bound <= goal(plan.cost) + error

    def _retry(
        self,
        goal: Goal,
        attempt: Attempt,
        start: Plan | None,
        solve: Callable[[Plan | None, bool], Attempt],
    ) -> Attempt:
        """The solver ended, but not at a plan that passes the check and meets its bound.

        A better plan gives the costs a finer scale. Failing that, the tolerances are tightened.
        """
        strict = False
        for _ in range(_MOST_RETRIES):
            best = better(goal, attempt.plan, start)
            if best is start and (strict or not self.steerable):
                break
            strict, start = best is start, best
            attempt = solve(start, strict)
            if not attempt.finished or self.closes(goal, attempt, start):
                return replace(attempt, plan=better(goal, attempt.plan, start))
        best = better(goal, attempt.plan, start)
        believable = best is not None and attempt.bound <= goal(best.cost)
        return Attempt(best, attempt.bound if believable else -math.inf, finished=True)

    def _solve(
        self,
        goal: Goal,
        deadline: float,
        lanes: Ints | None,
        trusted: bool,
        stopped: Callable[[], bool],
        start: Plan | None,
        incumbent: _Incumbent | None,
        on_progress: Callable[[Callable[[], Attempt]], None] | None,
        strict: bool = False,
    ) -> Attempt:
        handicap = (incumbent.lanes, incumbent.margin) if incumbent else None
        at_most = goal(start.cost) if start else math.inf
        model = Formulation(self.graph, goal, lanes, tolerances.COST, handicap, at_most)

        def attempt(solution: solvers.Solution) -> Attempt:
            if solution.values is None:
                plan = None
            elif incumbent and np.array_equal(model.lanes_on(solution.values), incumbent.lanes):
                plan = incumbent.plan
            else:
                plan = self._polish(model, solution.values)
            found = Attempt(plan, solution.bound, solution.finished)
            return incumbent.judge(found) if incumbent else found

        def progress(solution: solvers.Solution) -> None:
            if on_progress:
                on_progress(lambda: attempt(_unscaled(model, solution)))

        gap = 0.9 * self.settings.gap  # The rest is room for the rounding of exact flows.
        # A solver measures a relative gap without the goal's constant, so it cannot judge that.
        relative = not goal.unit and not model.offset and not incumbent
        absolute = incumbent.margin / 8 if incumbent else gap * goal.unit
        limits = solvers.Limits(
            seconds=max(0.0, deadline - time.monotonic()),
            relative_gap=gap if relative else 0.0,
            absolute_gap=absolute / model.objective_size,
            seed=self.settings.seed,
            stopped=stopped,
            heuristics=not trusted,
            strict=strict,
            on_progress=progress,
        )
        values = model.values(start) / model.program.size if start else None
        program = model.program.scaled(model.objective_size)
        if self._dives:
            values = dive(program, values, stopped)
            limits = replace(limits, seconds=max(0.0, deadline - time.monotonic()))
        found = solvers.run(program, self._solver, limits, values)
        if self._dives and found.values is None and values is not None:  # The dive took the time.
            found = solvers.Solution(values)
        return attempt(_unscaled(model, found))

    def on_lanes(
        self, goal: Goal, lanes: Ints, at_most: float = math.inf, like: Plan | None = None
    ) -> Attempt:
        """The best verified plan that pays for just these lanes, and a bound: infinite if none.

        It may be held to the trucks and running sources of a plan `like` it, which is quicker.
        """

        def flows(program: Program, choices: Floats) -> solvers.Solution:
            held = program.fixed(model.choices, choices.round())
            return _run(model, held if self.graph.whole_units else held.relaxed())

        for slack in (0.0, tolerances.COST / 2) if goal.caps else (0.0,):
            model = Formulation(self.graph, goal, lanes, slack, at_most=at_most)
            program = model.program.fixed(model.use, np.ones(len(model.use)))
            if like is not None or not len(model.choices):
                found = flows(program, model.values(like)[model.choices] if like else np.zeros(0))
            elif (found := _run(model, program)).values is not None:
                found = replace(found, values=flows(program, found.values[model.choices]).values)
            if found.values is not None and (plan := model.plan(found.values)).feasible:
                return Attempt(plan, found.bound, found.finished)
        return Attempt(None, math.inf, finished=True) if found.bound == math.inf else Attempt(None)

    def _incumbent(self, goal: Goal, start: Plan) -> _Incumbent | None:
        """A handicap needs a warm start, and closes the gap fully, which a loose gap forbids."""
        if not (self.steerable and (margin := self.tie_margin(goal, start))):
            return None
        own = self.on_lanes(goal, start.lanes, goal(start.cost))
        if not (own.finished and self.closes(goal, own, start)):
            return None
        return _Incumbent(start.lanes, own.plan, own.bound, margin)

    def tie_margin(self, goal: Goal, plan: Plan) -> float:
        """How far past a plan to look for ties. 0 if no one will ask, or the gap is a loose one."""
        if not goal.has_tie_break or self.settings.gap > tolerances.LOOSE_GAP:
            return 0.0
        size = CostScale(self.graph, goal, goal(plan.cost)).objective
        return max(tolerances.TIE_MARGIN * size, 1e3 * goal.rounding(plan.cost))

    def _polish(self, model: Formulation, values: Floats) -> Plan | None:
        """Re-solve the flows on the lanes that are on, so that no trickle runs through the rest."""
        raw, on = model.plan(values), model.lanes_on(values)
        if self.graph.whole_units and raw.feasible and np.isin(raw.lanes, on).all():
            return raw
        if len(model.choices):
            like = model.plan(values, 1 - tolerances.PROOF)  # Trucks may overflow.
            if held := self.on_lanes(model.goal, on, model.at_most, like).plan:
                return held
        return (
            self.on_lanes(model.goal, on, model.at_most).plan
            or self.on_lanes(model.goal, raw.lanes, model.at_most).plan
            or (raw if raw.feasible else None)
        )


def diving_solver(graph: Graph, gap: float, budget: WorkBudget, unit: float = 0.0) -> GoalSolver:
    """For small parts of a graph. A goal that has a `unit` gets a wider gap."""
    settings = Settings(gap=gap * (10 if unit else 1))
    return GoalSolver(graph, settings, lambda: not budget.seconds, dives=True)


def better(goal: Goal, found: Plan | None, start: Plan | None) -> Plan | None:
    """The start, unless the plan found keeps the caps and beats it."""
    if found is None or not goal.admits(found.cost):
        return start
    beaten = start is None or goal(found.cost) < goal(start.cost) - goal.rounding(found.cost)
    return found if beaten else start


def _run(model: Formulation, program: Program) -> solvers.Solution:
    """Solve briefly in scaled units, and answer in the goal's own."""
    limits = solvers.Limits(seconds=_POLISH_SECONDS)
    scaled = program.scaled(model.objective_size)
    return _unscaled(model, solvers.run(scaled, solvers.HIGHS, limits))


def _unscaled(model: Formulation, solution: solvers.Solution) -> solvers.Solution:
    values = None if solution.values is None else solution.values * model.program.size
    return replace(solution, values=values, bound=model.bound(solution.bound))
