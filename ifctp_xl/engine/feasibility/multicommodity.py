"""Whether several products fit through shared lanes and depots, for many sets of figures.

That is a multicommodity flow, and so a linear program. Only its right-hand sides change, so the
dual simplex method starts each from the basis of the last.
"""

from collections.abc import Mapping

import highspy
import numpy as np

from ifctp_xl.engine.milp.backends import highs
from ifctp_xl.engine.milp.graph_program import GraphProgram
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints

_MOST_WORK, _FEWEST_DRAWS = 200_000, 100
"""Draws times rows, in one call: about half a second. More measure a share more finely."""


def serves_together(graph: Graph, arcs: Ints, drawn: Mapping[str, Floats]) -> Bools:
    """For the first draws of each ranged quantity, by its column: can these arcs serve them?"""
    supply, demand, first = drawn["supply"], drawn["demand"], graph.demands.first
    tail, head, lane = graph.tail[arcs], graph.head[arcs], graph.lane[arcs]
    # A demand with one unlimited arc is simply taken from that arc's tail.
    alone = (
        graph.delivers[lane] & (np.bincount(head)[head] == 1) & np.isinf(graph.lane_capacity[lane])
    )
    wanted = np.unique(head[graph.delivers[lane] & ~alone]) - first

    model = GraphProgram(graph, arcs[~alone], np.full(len(graph.lane), np.inf), whole=False)
    supplies, transits = model.add_supplies(graph.capacity), model.add_balance(np.ones(1))
    demands = model.add_demands(graph.need[wanted], np.inf, np.ones(1), wanted)
    limits = [rule for rule in graph.rules if rule.bound and rule.bound.effect == "most"]
    ruled = [model.add_rule(rule) for rule in limits]
    program = model.build.build(model.ship.columns, 0)

    draws = min(len(supply), max(_FEWEST_DRAWS, _MOST_WORK // len(program.row_upper)))
    lower, upper = (np.tile(side, (draws, 1)) for side in (program.row_lower, program.row_upper))
    taken = np.zeros((graph.nodes, draws))
    np.add.at(taken, tail[alone], demand[:draws].T[head[alone] - first])
    upper[:, supplies] = supply[:draws] - taken[:first].T
    lower[:, transits] = upper[:, transits] = taken[graph.transits.first :].T
    lower[:, demands] = demand[:draws, wanted]
    for rule, (which, rows, _) in zip(limits, ruled, strict=True):
        if rule.ranged:
            upper[:, rows] = drawn[rule.ranged][:draws, rule.labels[which]]
    lower, upper = (side / (demand.max() or 1.0) for side in (lower, upper))
    if not len(program.cost):
        return np.asarray((np.maximum(lower, -upper) <= tolerances.QUANTITY).all(axis=1))

    solver = highs.load(program)
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("primal_feasibility_tolerance", tolerances.SOLVER_INTEGER)
    every, served = np.arange(lower.shape[1], dtype=np.int32), np.zeros(draws, bool)
    for draw in range(draws):
        solver.changeRowsBounds(len(every), every, lower[draw], upper[draw])
        solver.run()
        served[draw] = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return served
