"""Giving an engine a head start from plans that were made for other figures."""

from collections.abc import Iterable

import numpy as np

from ifctp_xl.engine import Engine
from ifctp_xl.methods.extremes import least
from ifctp_xl.model.plan import Plan


def borrow(engine: Engine, plans: Iterable[Plan]) -> None:
    """Offer each plan as it is, and its lanes with the flows worked out afresh.

    Plans that are over other lanes, or that no longer fit, are dropped.
    """
    graph = engine.graph
    for plan in plans:
        same = np.array_equal(plan.problem.lanes, graph.problem.lanes)
        if not same or plan.crisp.products != graph.products:
            continue
        engine.offer(plan)
        lanes = np.union1d(plan.lanes, np.flatnonzero(graph.required))
        if engine.clock.remaining and (refitted := engine.best_flows(least("centre"), lanes)):
            engine.pool.add(refitted)
