"""What a method is, and the loop that runs one to proof or to the time limit."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from ifctp_xl.engine import Engine, Goal
from ifctp_xl.methods.extremes import IDEAL_GOALS, ideal
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Payoff, Result, Stage


@dataclass(frozen=True)
class Step:
    """Goals that do not depend on each other, and their share of the time then left."""

    goals: tuple[Goal, ...]
    share: float


@dataclass(frozen=True)
class Method(ABC):
    """A way to choose one plan. It keeps no state: all that is known lives in the engine."""

    name: str
    purpose: str
    """In the planner's words, to follow "The plan is"."""

    @abstractmethod
    def steps(self, engine: Engine) -> Iterator[Step]:
        """The goals to minimise, each step worked out from the plans known when it is reached."""

    @abstractmethod
    def choose(self, engine: Engine) -> Plan:
        """The method's plan among those known."""

    def extremes(self, engine: Engine) -> dict[str, Plan]:
        """The plans to show beside it."""
        return {"centre": engine.best(*IDEAL_GOALS), "width": engine.best(*IDEAL_GOALS[::-1])}

    def payoff(self, engine: Engine) -> dict[str, Payoff]:
        return {}

    def stages(self, engine: Engine) -> tuple[Stage, ...]:
        return tuple(map(engine.stage, self.goals(engine)))

    def goals(self, engine: Engine) -> list[Goal]:
        return [goal for step in self._steps(engine) for goal in step.goals]

    def settled(self, engine: Engine) -> bool:
        """True when more time would not help any of its goals."""
        return all(map(engine.settled, self.goals(engine)))

    def work(self, engine: Engine) -> None:
        """Go through the steps, and again while a later one has unsettled an earlier one."""
        engine.start()
        while True:
            for step in self._steps(engine):
                engine.minimise(step.goals, step.share)
            if engine.clock.nearly_out or self.settled(engine):
                return

    def result(self, engine: Engine) -> Result:
        return Result(
            plan=self.choose(engine),
            settings=engine.settings.replace(method=self.name),
            ideal=ideal(engine),
            stages=(*self.stages(engine), *(premise.stage for premise in engine.premises)),
            payoff=self.payoff(engine),
            extremes=self.extremes(engine),
        )

    def _steps(self, engine: Engine) -> Iterator[Step]:
        if engine.graph.crisp.is_exact:
            return iter([Step((Goal("least cost", IDEAL_GOALS[0].pieces),), 1.0)])
        return self.steps(engine)
