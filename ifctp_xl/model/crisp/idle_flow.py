"""Goods moved for nothing: a surplus, or flow round a circle, that no minimum forces."""

import numpy as np

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.crisp.flows import Flows

_OVER = 1 + tolerances.QUANTITY


def on_circles(tail: Ints, head: Ints) -> Bools:
    """The arcs that lie on a circle, or between two: each has one before it, and one after."""
    kept = np.ones(len(tail), bool)
    while not (between := np.isin(tail[kept], head[kept]) & np.isin(head[kept], tail[kept])).all():
        kept[kept] = between
    return kept


def idle_throughput(plan: Flows) -> Floats:
    """The most of what each depot receives that the plan could do without."""
    crisp, problem, of_lanes = plan.crisp, plan.problem, plan.problem.keys("lane")
    lanes, products = of_lanes.row(plan.entries), of_lanes.product(plan.entries)
    load = plan.quantities[np.searchsorted(plan.lanes, lanes)]
    free = load > crisp.at_least(problem.min_quantity[lanes]) * _OVER
    lanes, products, loads = lanes[free], products[free], plan.loads[free]

    # A node is a product and a place: the sources, the depots, and then the destinations.
    keys, sites = problem.keys("place"), np.arange(crisp.sources, crisp.sites)
    ends = np.where(crisp.delivers[lanes], crisp.sites + crisp.end[lanes], crisp.end_site[lanes])
    tail, head = keys.entry(crisp.start[lanes], products), keys.entry(ends, products)
    may_cut, idle = np.zeros(keys.size, bool), np.zeros(keys.size)
    above = plan.shipped > crisp.at_least(problem.min_output) * _OVER
    keys.grid(may_cut)[:, : crisp.sources] = problem.keys("source").grid(above)
    surplus = np.where(plan.received > crisp.need * _OVER, plan.received - crisp.need, 0)
    keys.grid(idle)[:, crisp.sites :] = problem.keys("destination").grid(surplus)
    passed_on = np.zeros(keys.size)
    for _ in sites:  # Each pass goes one depot further, forwards and backwards.
        may_cut[head[may_cut[tail]]] = True
        passed_on[:] = np.bincount(tail, np.minimum(loads, (idle + passed_on)[head]), keys.size)
    circling = np.bincount(head, loads * on_circles(tail, head), keys.size)
    return keys.total(passed_on * may_cut + circling)[sites]
