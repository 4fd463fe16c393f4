"""The paper's fuzzy compromise between two objectives."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ifctp_xl.engine import OBJECTIVES, Engine, Goal, Linear
from ifctp_xl.methods.extremes import IDEAL_GOALS, Extreme, ideal
from ifctp_xl.methods.method import Method, Step
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Payoff, Stage

SATISFACTION = "most satisfaction"


@dataclass(frozen=True)
class Compromise(Method):
    """Maximise the lower of two memberships, then the sum of both."""

    objectives: tuple[str, str]

    def steps(self, engine: Engine) -> Iterator[Step]:
        corners = tuple(corner.goal for corner in self._corners)
        yield Step(corners, 0.5)
        yield Step(tuple(corner.tie_break(engine) for corner in self._corners), 0.25)
        # Nothing waits for the ideal, so it runs beside the compromise rather than before it.
        ideals = tuple(goal for goal in IDEAL_GOALS if goal not in corners)
        regrets = self._regrets(engine)
        yield Step((*ideals, _worst_of(regrets)) if regrets else ideals, 1.0)
        if regrets:
            yield Step((_total_of(regrets, engine),), 1.0)

    def choose(self, engine: Engine) -> Plan:
        regrets = self._regrets(engine)
        if not regrets:
            return self._corners[0].plan(engine)
        total = _total_of(regrets, engine)
        cost = engine.best(total).cost
        as_good = replace(total, caps=(*total.caps, total.pieces[0] - total(cost)))
        best = ideal(engine)
        return min(
            (plan for plan in engine.pool if as_good.admits(plan.cost)),
            key=lambda plan: plan.cost.distance(best),
        )

    def extremes(self, engine: Engine) -> dict[str, Plan]:
        return {corner.first: corner.plan(engine) for corner in self._corners}

    def payoff(self, engine: Engine) -> dict[str, Payoff]:
        plans = self.extremes(engine)
        return {
            corner.first: Payoff(
                best=getattr(plans[corner.first].cost, corner.first),
                worst=getattr(plans[corner.then].cost, corner.first),
            )
            for corner in self._corners
        }

    def stages(self, engine: Engine) -> tuple[Stage, ...]:
        """The engine minimises 1 − λ; the planner reads λ."""
        return tuple(
            replace(s, value=1 - s.value, bound=1 - s.bound) if s.name == SATISFACTION else s
            for s in super().stages(engine)
        )

    @property
    def _corners(self) -> tuple[Extreme, Extreme]:
        one, other = self.objectives
        return Extreme(one, other), Extreme(other, one)

    def _regrets(self, engine: Engine) -> tuple[Linear, ...]:
        """1 − membership for each objective. Empty when one plan is best on both."""
        table = self.payoff(engine)
        if any(row.membership(row.worst) == 1 for row in table.values()):
            return ()
        return tuple(
            (OBJECTIVES[k] - row.best) / (row.worst - row.best) for k, row in table.items()
        )


def _worst_of(regrets: tuple[Linear, ...]) -> Goal:
    return Goal(SATISFACTION, regrets, unit=1.0, has_tie_break=True)


def _total_of(regrets: tuple[Linear, ...], engine: Engine) -> Goal:
    """Keep the satisfaction, and rule out a plan that another dominates."""
    worst = _worst_of(regrets)
    reached = worst(engine.best(worst).cost)
    return Goal(
        "least total regret at that satisfaction",
        (regrets[0] + regrets[1],),
        caps=tuple(regret - reached for regret in regrets),
        unit=1.0,
    )
