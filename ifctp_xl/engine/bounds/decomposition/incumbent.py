"""The best plan for a goal, and the exact values of the sets of lanes that have been tried."""

import math

import numpy as np

from ifctp_xl.engine.bounds.decomposition.records import Steps
from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.fixed_lanes_lp import FixedLanesLp
from ifctp_xl.engine.milp.goal_solver import GoalSolver, better
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.plan import Plan

_WORK_A_PROGRAM, _WORK_A_RERUN = 600_000, 80_000
"""About what it costs to build and solve the linear program for a set, and to solve one again."""
_MOST_LANES_TO_RERUN = 600
"""With more, one program for them all is no quicker than a small one for each set."""


class Incumbent:
    """Sets of lanes go to the full formulation, so whatever the grid relaxes is kept here."""

    def __init__(self, milp: GoalSolver, goal: Goal, plan: Plan) -> None:
        self._milp, self.goal = milp, goal
        self.plan, self.value = plan, goal(plan.cost)
        self.margin = milp.tie_margin(goal, plan)
        self._values: dict[bytes, float] = {}
        self._near: list[tuple[float, Ints]] = []
        self._among: Ints | None = None
        self._quick: FixedLanesLp | None = None

    def expect(self, lanes: Ints) -> None:
        """Every set from now on will be among these lanes."""
        self._among, self._quick = lanes if len(lanes) <= _MOST_LANES_TO_RERUN else None, None

    def offer(self, plan: Plan | None) -> None:
        if plan and better(self.goal, plan, self.plan) is plan:
            self.plan, self.value = plan, self.goal(plan.cost)

    @property
    def tie(self) -> float:
        """Up to this value, a plan counts as a rival to the best."""
        return self.value + max(self.margin, self.goal.rounding(self.plan.cost))

    @property
    def rivals(self) -> list[Ints]:
        """The sets tried that tie with the best plan, among them its own."""
        self._near = [entry for entry in self._near if entry[0] <= self.tie]
        return [lanes for _, lanes in self._near]

    def solve(self, lanes: Ints, floor: float = -math.inf) -> Steps[float]:
        """The least that a plan on just these lanes is worth. `floor` is a bound on that."""
        key = lanes.astype(np.int32).tobytes()
        if key not in self._values:
            self._values[key] = value = max((yield from self._solve(lanes)), floor)
            if value <= self.tie:
                self._near.append((value, lanes))
        return self._values[key]

    def _solve(self, lanes: Ints) -> Steps[float]:
        if self._among is not None and len(self._values) > 1:
            graph = self._milp.graph
            self._quick = self._quick or FixedLanesLp(graph, self.goal, self._among, self.value)
            bound = self._quick.bound(lanes)
            yield _WORK_A_RERUN
            if bound > self.tie + self.goal.proof_error(self.plan.cost):
                return bound
        while True:
            before, attempt = self.value, self._milp.on_lanes(self.goal, lanes, self.value)
            self.offer(attempt.plan)
            gained = self.value < before  # A far better plan calls for a finer scale of costs.
            yield _WORK_A_PROGRAM
            if attempt.bound > -math.inf or not gained:
                return attempt.bound
