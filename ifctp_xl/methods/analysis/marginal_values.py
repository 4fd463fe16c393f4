"""What one more unit of each supply saves, and of each demand costs, on a plan's own lanes.

These are the shadow prices of the transportation problem on those lanes at mid-range costs. Such a
problem is often degenerate, and a solver's dual may then be the price of one unit less. So they
are taken as shortest paths in the residual network, by the Bellman-Ford method. The trucks are held
fixed, and so is what other products take of a lane or a depot.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ifctp_xl.engine import Clock, Engine
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.extremes import least
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints, significant
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.result import MarginalValues
from ifctp_xl.model.settings import Settings


def marginal_values(plan: Plan, clock: Clock) -> MarginalValues | None:
    """None if the solver could not find the cheapest flows on the lanes in a moment."""
    given = plan.crisp
    crisp = replace(
        given,
        problem=_with_trucks_held(plan),
        depot_capacity=given.at_most(given.depot_capacity),
        supply=given.at_most(given.supply),
        demand=given.target,
        whole_units=False,
        allowances=(given.shortfall,) if given.shortfall else (),
    )
    graph = Graph.of(crisp)
    engine = Engine(graph, Settings(), clock)
    cheapest = engine.best_flows(least("centre"), plan.lanes, plan.cost.centre)
    if cheapest is None:
        return None
    root = graph.nodes + len(graph.transits)
    tail, head, cost = _residual_arcs(graph, cheapest, plan.lanes, root)
    to_root = _distances(head, tail, cost, root, root + 2)
    from_root = _distances(tail, head, cost, root, root + 2)
    if to_root is None or from_root is None:
        return None
    supply = _of_absent_supplies(graph, cheapest, plan.lanes, to_root)
    demand = np.nan_to_num(crisp.problem.shortage_cost.centre, nan=np.inf)
    supply[graph.supplies.entry] = -to_root[: graph.demands.first]
    demand[graph.demands.entry] = from_root[graph.demands.first : graph.transits.first]
    return MarginalValues(*(significant(np.maximum(v, 0), 12) + 0.0 for v in (supply, demand)))


def _of_absent_supplies(graph: Graph, plan: Plan, lanes: Ints, to_root: Floats) -> Floats:
    """A source that has none of a product has no node for it. One unit could go down any lane."""
    problem, savings = graph.problem, np.zeros(len(graph.crisp.supply))
    loads = graph.by_lane(graph.flows(plan))
    lanes = lanes[(graph.start[lanes] < graph.sources) & (graph.products > 1)]
    for lane in lanes[tolerances.exceeds(graph.lane_capacity[lanes], loads[lanes])].tolist():
        nodes, place = graph.demands, graph.end[lane]
        if not graph.delivers[lane]:
            nodes, place = graph.transits, place - graph.destinations
        there = np.flatnonzero(nodes.place == place)
        arcs = problem.keys("lane").entry(lane, nodes.product[there])
        own = problem.keys("source").entry(graph.start[lane], nodes.product[there])
        rate = problem.unit_cost.at(arcs).centre + problem.production_cost.at(own).centre
        rate += 0 if graph.delivers[lane] else problem.handling_cost.centre[place]
        usable = problem.carries(arcs) & (problem.min_output[own] == 0)
        np.maximum.at(savings, own[usable], -(rate + to_root[nodes.first + there])[usable])
    return savings


def _with_trucks_held(plan: Plan) -> Problem:
    """Each lane's trucks become its max quantity. Their charges then move with no quantity."""
    problem = plan.problem
    if not problem.has_trucks:
        return problem
    most = problem.max_quantity.copy()
    room = np.maximum(plan.trucks * problem.truck_size[plan.lanes], plan.quantities)
    most[plan.lanes] = np.minimum(most[plan.lanes], room)
    return problem.replace(max_quantity=most, truck_size=None)


def _residual_arcs(graph: Graph, plan: Plan, lanes: Ints, root: int) -> tuple[Ints, Ints, Floats]:
    """Nodes are the graph's, a way out of each transit, a root, and one for the shortfall."""
    exceeds, flows, arcs = tolerances.exceeds, graph.flows(plan), graph.arcs_of(lanes)
    supplies, demands, inward, outward = np.split(
        np.arange(root), [graph.demands.first, graph.transits.first, root - len(graph.transits)]
    )
    arcs = arcs[~graph.barred[arcs]]
    start, end = np.concatenate([supplies, demands, outward])[graph.tail[arcs]], graph.head[arcs]
    lane, rate = graph.lane[arcs], graph.unit_cost.centre[arcs]
    load, depot = graph.by_lane(flows)[lane], graph.transits.place
    shipped, received, through = graph.shipped(flows), graph.received(flows), plan.throughput[depot]
    may_fall = (graph.entering(graph.transits, flows) > 0) & exceeds(
        through, graph.depot_least[depot]
    )
    may_run = (shipped > 0) | (graph.min_output == 0)
    penalty, short = graph.shortage_cost.centre, plan.shortage[graph.demands.entry] > 0
    priced = ~np.isnan(penalty)
    kinds: list[tuple[ArrayLike, ...]] = [
        (start, end, rate, exceeds(graph.lane_capacity[lane], load)),
        (end, start, -rate, (flows[arcs] > 0) & exceeds(load, graph.least[lane])),
        (inward, outward, 0.0, exceeds(graph.depot_room[depot], through)),
        (outward, inward, 0.0, may_fall),
        (root, supplies, 0.0, may_run & exceeds(graph.capacity, shipped)),
        (supplies, root, 0.0, exceeds(shipped, graph.min_output) | (graph.min_output == 0)),
        (root, demands, 0.0, exceeds(received, graph.need)),
        (demands, root, 0.0, not graph.has_floors),
        (root, demands, penalty, priced),
        (demands, root, -penalty, priced & short),
        (root + 1, demands, 0.0, ~priced),
        (demands, root + 1, 0.0, ~priced & short),
    ]
    tail, head, cost, exists = np.hstack([np.broadcast_arrays(*kind) for kind in kinds])
    return tail[exists > 0].astype(int), head[exists > 0].astype(int), cost[exists > 0]


def _distances(tail: Ints, head: Ints, cost: Floats, root: int, nodes: int) -> Floats | None:
    """From the root to every node. None if a cycle has a negative cost."""
    distance = np.full(nodes, np.inf)
    distance[root] = 0
    for _ in distance:
        through = distance[tail] + cost
        error = tolerances.DUST * np.maximum(np.abs(distance[tail]), np.abs(cost))
        shorter = through + error < distance[head]
        if not shorter.any():
            return distance
        np.minimum.at(distance, head[shorter], through[shorter])
    return None
