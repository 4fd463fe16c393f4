"""Keeping a method from buying penalties for their steadiness.

A shortage cost, or a stand-in for "no lane", is usually one number. It has no width, so a method
that seeks steadiness would pay it on purpose. The best-case, expected and worst-case plans pay one
only where that is cheapest, so every method is held to what those three need.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifctp_xl.engine import Engine
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.extremes import BEST_CASE, EXPECTED, WORST_CASE
from ifctp_xl.methods.method import Method, Step
from ifctp_xl.model.crisp.last_resort_allowance import Allowance
from ifctp_xl.model.crisp.prohibitive_costs import stand_ins
from ifctp_xl.model.plan import Plan

_CHEAPEST = (BEST_CASE, EXPECTED, WORST_CASE)
_SHARE = 0.5
"""Of the time. Most methods need two of the three plans anyway, and the work is handed on."""


@dataclass(frozen=True)
class _Cheapest(Method):
    def steps(self, engine: Engine) -> Iterator[Step]:
        yield Step(tuple(extreme.goal for extreme in _CHEAPEST), 0.8)
        yield Step(tuple(extreme.tie_break(engine) for extreme in _CHEAPEST), 1.0)

    def choose(self, engine: Engine) -> Plan:
        return EXPECTED.plan(engine)


def limit_penalties(engine: Engine, also: Sequence[Plan] = ()) -> Engine:
    """An engine for the plans within those allowances, which are widened to admit `also`."""
    graph = engine.graph
    if graph.crisp.is_exact or not (penalties := _penalties(graph)):
        return engine
    cheapest = _Cheapest("cheapest", "the cheapest at low, mid-range or high costs")
    with engine.clock.portion(_SHARE):
        cheapest.work(engine)
    plans = [*(extreme.plan(engine) for extreme in _CHEAPEST), *also]
    allowances = list(graph.crisp.allowances)
    for penalty in penalties:
        used = np.array([plan.use_of(penalty) for plan in plans])
        allowances.append(replace(penalty, each=used.max(axis=0), total=used.sum(axis=1).max()))
    goals = [replace(g, name=f"penalties: {g.name}") for g in cheapest.goals(engine)]
    return engine.narrowed(Graph.of(replace(graph.crisp, allowances=tuple(allowances))), goals)


def _penalties(graph: Graph) -> list[Allowance]:
    """Where each kind can be paid, as yet without a limit."""
    crisp, found = graph.crisp, stand_ins(graph.problem)
    short = np.flatnonzero(crisp.has_shortage_cost & crisp.may_go_short)
    dear = found["unit_cost"][graph.problem.filled["unit_cost"].slots(graph.entry)]
    dear |= found["fixed_charge"][graph.lane]
    arcs = np.flatnonzero(dear & (graph.arc_most > 0))
    kinds = (
        Allowance("shortage", short, crisp.most_short[short], np.inf),
        Allowance("stand_in", graph.entry[arcs], graph.arc_most[arcs], np.inf),
    )
    return [kind for kind in kinds if len(kind.places)]
