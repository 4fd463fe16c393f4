"""A stand-in for a graph that a spanning tree cannot hold: one product, and no trucks.

It has the same lanes, and nearly the same costs when each destination has one supplier. So its best
plans have good sites and deliveries. Their flows mean nothing, and no bound is taken from it.
"""

from dataclasses import replace

import numpy as np

from ifctp_xl.graph.graph import PLAIN, Graph
from ifctp_xl.model.arrays import Bools, Floats, Ints, Texts
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.crisp.flows import trucks_for
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings

_TREE_SUPPORTS = PLAIN | {
    *("depots", "depot closed", "depot required", "depot most"),
    *("parallel lanes", "max_open_sources", "max_open_depots"),
}


def fits_a_tree(graph: Graph) -> bool:
    """True when the tree search can work on the graph itself. It cannot push through a depot."""
    at_depot = ~graph.delivers | (graph.start >= graph.sources)
    pushed = graph.without_surplus is not graph or (graph.least * graph.required * at_depot).any()
    return graph.fits(_TREE_SUPPORTS) and not pushed


def surrogate(graph: Graph) -> Graph:
    """Products are merged in the mix that each lane would carry. Other rules are left out."""
    graph = graph.without_surplus
    problem, crisp, size = graph.problem, graph.crisp, graph.problem.truck_size

    def mean(costs: Intervals, weights: Floats, owners: Ints, count: int) -> Floats:
        ends = np.nan_to_num(costs.low), np.nan_to_num(costs.high), 1
        *sums, total = (np.bincount(owners, end * weights, count) for end in ends)
        return np.asarray((sums / np.maximum(total, np.finfo(float).tiny)).T)

    def statuses(required: Bools) -> Texts:
        return np.where(required, "required", "open")

    # A delivery pays for its whole load's trucks. A trunk lane's last truck is half full.
    charge = np.stack([problem.fixed_charge.low, problem.fixed_charge.high], axis=1)
    trunk = graph.trucked & ~graph.delivers
    trucks = np.where(trunk, 0.5, trucks_for(graph.most, size))
    optional = graph.by_destination(graph.need * np.isnan(graph.shortage_cost.low)) == 0
    optional &= graph.by_destination(graph.most_short) > 0
    rates = mean(graph.unit_cost, graph.arc_most, graph.lane, len(size))
    penalties = mean(graph.shortage_cost, graph.need, graph.demands.place, graph.destinations)
    one = Problem(
        np.bincount(graph.supplies.place, graph.capacity, graph.sources),
        graph.by_destination(graph.need),
        rates + charge * (trunk / size)[:, None],
        charge * trucks[:, None],
        lanes=problem.lanes,
        carrier=problem.carrier,
        max_quantity=graph.most,
        lane_status=statuses(graph.required),
        opening_cost=problem.opening_cost,
        source_status=statuses(graph.required_sites[: graph.sources]),
        max_sources=crisp.max_sources,
        shortage_cost=np.where(optional[:, None], penalties, np.nan),
        depots=problem.depots,
        depot_capacity=np.where(graph.depot_room < np.inf, graph.depot_room, np.nan),
        depot_opening_cost=problem.depot_opening_cost,
        depot_status=statuses(graph.required_sites[graph.sources :]),
    )
    merged = replace(CrispProblem.of(one, Settings()), max_open=crisp.max_open)
    return Graph.of(merged.with_shortfall(crisp.shortfall.total) if crisp.shortfall else merged)
