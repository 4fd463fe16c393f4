"""The engine: shares plans, bounds and time between the goals of a graph."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ifctp_xl.engine.goal import OBJECTIVES, Goal
from ifctp_xl.engine.milp.goal_solver import Attempt, GoalSolver
from ifctp_xl.engine.schedule.clock import Clock
from ifctp_xl.engine.schedule.goal_records import GoalRecords
from ifctp_xl.engine.schedule.scheduler import Scheduler
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import IfctpError, NoPlanError, TimeLimitError
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Stage, Status
from ifctp_xl.model.settings import Settings

_MOST_GOALS_AT_ONCE = 4
"""More keep more cores busy, but hold more models in memory and learn less from each other."""
_FIRST_PLAN_SHARE = 0.05
"""Of the time, between looks for a first plan. More interrupts less, and polishes it for longer."""


@dataclass(frozen=True)
class Premise:
    """An earlier solve, on another graph, from which an allowance comes."""

    graph: Graph
    goal: Goal
    stage: Stage


class Engine:
    """Minimises goals. It remembers its work, so asking again for a proven goal is free."""

    def __init__(
        self, graph: Graph, settings: Settings, clock: Clock, premises: Sequence[Premise] = ()
    ) -> None:
        self.graph, self.settings, self.clock = graph, settings, clock
        self.premises = tuple(premises)
        """A result is proven only if these are too."""
        self._records = GoalRecords(graph, settings.gap)
        self.pool = self._records.pool
        self._milp = GoalSolver(graph, settings, lambda: clock.control.stopped)
        self._scheduler = Scheduler(clock, self._records, self._milp)

    def narrowed(self, graph: Graph, goals: Sequence[Goal]) -> Engine:
        """An engine for the same graph with more limits, which these goals' best plans keep.

        It takes over the plans that fit, and what is proven about those goals.
        """
        premises = [Premise(self.graph, goal, self.stage(goal)) for goal in goals]
        engine = Engine(graph, self.settings, self.clock, (*self.premises, *premises))
        for plan in self.pool:
            engine.offer(plan)
        for goal in goals:
            known = self._records[goal]
            engine._records.enter(
                goal, Attempt(None, self.bound(goal), known.finished, known.unique)
            )
        return engine

    def offer(self, plan: Plan) -> None:
        """Take a plan over the same lanes, if it keeps this graph's limits."""
        self.pool.add(plan if plan.crisp is self.graph.crisp else plan.under(self.graph.crisp))

    def start(self, fallback: Plan | None = None) -> None:
        """Find a first plan, with all the time left. Raises if there is none."""
        goal = Goal(
            "a first plan", (OBJECTIVES["low"],), has_tie_break=not self.graph.crisp.is_exact
        )
        if not self.pool:
            self._scheduler.relax([goal])
        if not self.pool and fallback:
            self.offer(fallback)
        if not self.pool and not self.settled(goal):  # Only rules spoil the relaxation's plan.
            self._scheduler.find_incumbents([goal])
        slice_seconds = _FIRST_PLAN_SHARE * self.clock.remaining
        while not self.pool and not self.settled(goal) and (left := self.clock.remaining):
            self.minimise([goal], min(1.0, slice_seconds / left))
            slice_seconds *= 1.5
        if self.pool:
            return
        if self.bound(goal) == math.inf:
            raise NoPlanError
        if self.clock.control.stopped:
            raise TimeLimitError("Stopped before any plan was found.")
        if self.settled(goal):
            raise IfctpError(
                "No plan was found, and it is not proven that none exists: the solver's plans miss "
                "a limit by a rounding error. Round the quantities, or give them in larger units."
            )
        raise TimeLimitError("No plan was found in time. Allow a longer time limit.")

    def minimise(self, goals: Sequence[Goal], share: float = 1.0) -> None:
        """Work on independent goals, within a share of the time left. Plans go to the pool."""
        with self.clock.portion(share):
            waiting = [goal for goal in goals if not self.settled(goal)]
            waiting = list({(goal.pieces, goal.caps): goal for goal in waiting}.values())
            for done in range(0, len(waiting), _MOST_GOALS_AT_ONCE):
                batch, began = waiting[done : done + _MOST_GOALS_AT_ONCE], self.clock.elapsed
                with self.clock.portion(len(batch) / (len(waiting) - done)):
                    self._scheduler.minimise(batch)
                for goal in batch:
                    self._records[goal].seconds += self.clock.elapsed - began

    def best(self, *goals: Goal) -> Plan:
        """The best plan so far for a goal that admits one. Further goals break ties."""
        plan = self.pool.best(*goals)
        if plan is None:
            raise LookupError(f"No known plan keeps the caps of {goals[0].name}.")
        return plan

    def best_flows(self, goal: Goal, lanes: Ints, at_most: float = math.inf) -> Plan | None:
        """The best verified plan that pays for exactly these lanes, if there is one."""
        return self._milp.on_lanes(goal, lanes, at_most).plan

    def bound(self, goal: Goal) -> float:
        """No plan does better than this. Infinite when it is proven that none keeps the caps."""
        return self._records.bound(goal)

    def settled(self, goal: Goal) -> bool:
        """True when more time would not help."""
        return self._records.settled(goal)

    def stage(self, goal: Goal) -> Stage:
        """How the goal stands now, counting plans that later stages found."""
        cost, seconds = self.best(goal).cost, self._records[goal].seconds
        bound = min(self.bound(goal), goal(cost))
        if self.settled(goal):
            status = Status.OPTIMAL if self._records.proven(goal) else Status.NOT_PROVEN
        else:
            status = Status.STOPPED if self.clock.control.stopped else Status.TIME_LIMIT
        gap, tie_break = goal.gap(cost, bound), self._records.parent(goal) is not None
        return Stage(goal.name, status, goal(cost), bound, gap, seconds, tie_break)
