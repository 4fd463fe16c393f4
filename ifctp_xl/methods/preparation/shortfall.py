"""The least demand that must go unmet. A plan that is held to it ships all that can be shipped."""

from dataclasses import replace

import numpy as np

from ifctp_xl.engine import OBJECTIVES, Clock, Engine, Goal, Premise
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.schema import COSTS
from ifctp_xl.model.settings import Settings

_GOAL = Goal("least shortfall", (OBJECTIVES["low"],))
_SHARE = 0.4


def least_shortfall(
    crisp: CrispProblem, settings: Settings, clock: Clock
) -> tuple[Plan, tuple[Premise, ...]]:
    """A plan, under limits that allow just its shortfall, and the solve that found it.

    It is the same problem with other costs: 1 for each unit of shortfall, and 0 for all else.
    """
    counted = ~crisp.has_shortage_cost
    problem = crisp.problem.replace(**dict.fromkeys(COSTS, 0) | {"shortage_cost": 1.0 * counted})
    counting = Graph.of(replace(crisp, problem=problem, demand=crisp.need))
    engine = Engine(counting, settings.replace(gap=0), clock)
    engine.offer(_greedy(counting))
    engine.start()
    engine.minimise([_GOAL], _SHARE)
    best = engine.best(_GOAL)
    if not (total := float(best.shortage[counted].sum())):
        return best.under(crisp), ()
    premise = Premise(counting, _GOAL, engine.stage(_GOAL))
    return best.under(crisp.with_shortfall(total)), (premise,)


def would_give_a_plan(crisp: CrispProblem) -> bool:
    """True when shipping only what the required lanes must carry breaks no other limit."""
    graph = Graph.of(crisp.with_shortfall())
    return graph.plan(_required_flows(graph)).feasible


def _required_flows(graph: Graph) -> Floats:
    """Each required lane's minimum, as the first product that it may carry."""
    flows, (lanes, first) = np.zeros(len(graph.lane)), np.unique(graph.lane, return_index=True)
    flows[first] = (graph.least * graph.required)[lanes]
    return flows


def _greedy(graph: Graph) -> Plan:
    """The largest demand first, from the source with most left. It often empties every source."""
    flows = _required_flows(graph)
    if graph.depots or graph.products > 1:
        return graph.plan(flows)
    spare = graph.capacity - graph.shipped(flows)
    missing = graph.need * graph.shortage_cost.low - graph.received(flows)
    free = graph.crisp.max_sources - graph.received(graph.required.astype(float))
    by_destination = np.argsort(graph.end, kind="stable")
    ends = np.searchsorted(graph.end[by_destination], np.arange(len(missing) + 1))
    for j in np.argsort(-missing, kind="stable"):
        lanes = by_destination[ends[j] : ends[j + 1]]
        left = spare[graph.start[lanes]]
        room = np.minimum(left, graph.most[lanes] - flows[lanes])
        for k in np.lexsort((-left, -room)):
            lane, amount = lanes[k], min(room[k], missing[j])
            if amount <= tolerances.DUST * graph.need[j]:
                break
            if graph.required[lane] or (free[j] >= 1 and amount >= graph.least[lane]):
                flows[lane] += amount
                spare[graph.start[lane]] -= amount
                missing[j] -= amount
                free[j] -= not graph.required[lane]
    return graph.plan(flows)
