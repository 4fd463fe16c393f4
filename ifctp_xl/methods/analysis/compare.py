"""Every method on the same data, beside the planner's own plan."""

from collections.abc import Mapping
from dataclasses import dataclass

from ifctp_xl.engine import Engine
from ifctp_xl.methods.analysis.evaluation import judged
from ifctp_xl.methods.catalogue import METHODS, method_named
from ifctp_xl.model import tolerances
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Result, Status


@dataclass(frozen=True)
class Comparison:
    """One result for each method, all measured against one ideal."""

    results: tuple[Result, ...]
    """In the paper's order: the nearest to the ideal first."""
    own_plan: Plan | None = None

    @property
    def ideal(self) -> Interval:
        return self.results[0].ideal

    @property
    def status(self) -> Status:
        return Status.of(stage for result in self.results for stage in result.stages)

    def saving(self, result: Result | Plan) -> float | None:
        """How much less the result is expected to cost than the planner's own plan."""
        return None if self.own_plan is None else self.own_plan.cost.centre - result.cost.centre

    def __getitem__(self, method: str) -> Result:
        return {result.method: result for result in self.results}[method]


def compare(engine: Engine, own_plan: Plan | None = None) -> Comparison:
    """The methods share one engine, so a stage that two have in common is solved once."""
    if own_plan is not None:
        own_plan = judged(own_plan, engine.graph.crisp)
        engine.offer(own_plan)
    first = method_named(engine.settings.method)
    methods = [first, *(method for method in METHODS.values() if method is not first)]
    for _ in range(2):  # The second round spends what the first left over.
        waiting = [m for m in methods if not m.settled(engine)]
        for done, method in enumerate(waiting):
            # The first does the stages that most of the others share, so it counts for more.
            weight = 1 if done else 3
            with engine.clock.portion(weight / (len(waiting) - done + weight - 1)):
                method.work(engine)
    results = {name: method.result(engine) for name, method in METHODS.items()}
    order = nearest_first({name: r.cost for name, r in results.items()}, results[first.name].ideal)
    return Comparison(tuple(results[name] for name in order), own_plan)


def nearest_first(costs: Mapping[str, Interval], ideal: Interval) -> list[str]:
    """Every method, by its cost's distance from the ideal. Ties keep the catalogue's order."""
    tie = tolerances.COST * costs[next(iter(METHODS))].high or 1.0
    return sorted(METHODS, key=lambda name: round(costs[name].distance(ideal) / tie))
