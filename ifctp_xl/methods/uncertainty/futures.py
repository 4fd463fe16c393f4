"""Supplies, demands and capacities drawn uniformly, and whether a plan's lanes serve them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ifctp_xl.engine import Clock
from ifctp_xl.engine.feasibility.max_flow import can_serve
from ifctp_xl.engine.feasibility.multicommodity import serves_together
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.arrays import Bools, Floats
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.settings import Settings

_FIGURES_A_BATCH = 1_000_000
_FEWEST_A_BATCH = 500


class Futures(NamedTuple):
    """A row for each draw, over a graph's supplies, demands and depots. No limit is infinity."""

    supply: Floats
    demand: Floats
    depot_capacity: Floats


def futures(graph: Graph, settings: Settings, clock: Clock, stream: int = 0) -> Iterator[Futures]:
    """Batches of draws. They end early if the time does.

    The same seed and `stream` give the same draws.
    """
    random, parts = np.random.default_rng([settings.seed, stream + 1]), _ranges(graph)
    low, high = np.hstack([part.low for part in parts]), np.hstack([part.high for part in parts])
    low, span = np.nan_to_num(low, nan=np.inf), np.nan_to_num(high - low)
    ends = np.cumsum([len(part) for part in parts[:-1]])
    batch = max(_FEWEST_A_BATCH, _FIGURES_A_BATCH // max(len(low), 1))
    for first in range(0, settings.draws, batch):
        drawn = random.random((min(batch, settings.draws - first), len(low)))
        drawn *= span
        drawn += low
        yield Futures(*np.split(drawn, ends, axis=1))
        clock.report("trying futures")
        if not clock.remaining:
            return


def _ranges(graph: Graph) -> tuple[Intervals, Intervals, Intervals]:
    problem = graph.problem
    supply, demand = problem.supply.at(graph.supplies.entry), problem.demand.at(graph.demands.entry)
    return supply, demand, problem.depot_capacity


def serves(graph: Graph, plan: Plan, drawn: Futures) -> Bools:
    """For each future: could the plan's lanes, with new quantities, serve everyone?

    Where products compete for a lane or a depot, the answer may be for the first futures only.
    """
    (supply, demand, room), arcs, transits = drawn, graph.arcs_of(plan.lanes), graph.transits
    arcs = arcs[~graph.barred[arcs]]
    tail, head = graph.tail[arcs], graph.head[arcs] - len(graph.supplies)
    limit = graph.problem.max_quantity[graph.lane[arcs]]
    if not graph.depots:
        served = can_serve(tail, head, limit, supply, demand)
    else:
        # Orden's reduction: a depot both needs and has its capacity, and may serve itself.
        wanted = np.zeros((graph.products, len(demand)))
        np.add.at(wanted, graph.demands.product, demand.T)
        buffer = np.minimum(wanted.T[:, transits.product], room[:, transits.place])
        own = np.arange(len(transits))
        served = can_serve(
            np.append(tail - len(graph.demands) * (tail >= transits.first), supply.shape[1] + own),
            np.append(head, demand.shape[1] + own),
            np.append(limit, np.full(len(own), np.inf)),
            np.hstack([supply, buffer]),
            np.hstack([demand, buffer]),
        )
    shared = np.isfinite(limit).any() or np.isfinite(room).any()
    if graph.products == 1 or not shared or not served.any():
        return served
    candidates = np.flatnonzero(served)
    parts = {name: part[candidates] for name, part in drawn._asdict().items()}
    together = serves_together(graph, arcs, parts)
    served[candidates[: len(together)]] = together
    return served[: candidates[len(together)]] if len(together) < len(candidates) else served


def served_share(plan: Plan, settings: Settings, clock: Clock, stream: int = 0) -> float:
    graph = Graph.of(plan.crisp)
    if not plan.problem.has_uncertain_quantities:
        limits = (np.nan_to_num(part.low, nan=np.inf)[None] for part in _ranges(graph))
        return float(serves(graph, plan, Futures(*limits))[0])
    batches = futures(graph, settings, clock, stream)
    return float(np.concatenate([serves(graph, plan, batch) for batch in batches]).mean())
