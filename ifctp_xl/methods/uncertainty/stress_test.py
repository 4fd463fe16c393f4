"""A plan tried against many futures, each figure drawn uniformly from its interval."""

from dataclasses import dataclass, field

import numpy as np

from ifctp_xl.engine import Clock
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.uncertainty.futures import Futures, futures, serves
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.settings import Settings


@dataclass(frozen=True)
class Stress:
    """What became of one plan over many draws."""

    independent: Floats = field(repr=False)
    """The plan's cost in each draw, when every cost moves on its own."""
    together: Floats = field(repr=False)
    """The same when all costs move as one, from all low to all high."""
    unmet: Floats = field(repr=False)
    """Each destination's expected unmet demand, if the plan's quantities stay as they are."""
    chance_unmet: Floats = field(repr=False)
    """Each destination's chance of going short."""
    served: float
    """The share of draws in which the plan's lanes, with new quantities, could serve everyone."""

    @property
    def draws(self) -> int:
        return len(self.independent)

    @property
    def extent(self) -> Interval:
        """From the least cost drawn to the most."""
        costs = np.concatenate([self.independent, self.together])
        return Interval(costs.min(), costs.max())

    def chance_over(self, budget: float) -> tuple[float, float]:
        """The chance of exceeding a budget: with costs independent, and with costs together."""
        return float((self.independent > budget).mean()), float((self.together > budget).mean())


def stress_test(plan: Plan, settings: Settings, clock: Clock) -> Stress:
    """Draws come in batches. If time runs out, those made so far stand, and `draws` says so."""
    graph, problem, lanes = Graph.of(plan.crisp), plan.problem, plan.lanes
    widths = np.concatenate(
        [
            problem.unit_cost.at(plan.entries).width * plan.loads,
            problem.fixed_charge.width[lanes] * plan.trucks,
            graph.opening_cost.width[plan.opened],
            (problem.production_cost.width * plan.shipped)[problem.production_cost.width > 0],
            problem.handling_cost.width * plan.throughput,
        ]
    )
    planned = plan.lane_cost + plan.opening_cost + plan.production_cost + plan.handling_cost
    penalty = np.nan_to_num(graph.shortage_cost.low)
    spread = np.nan_to_num(2 * graph.shortage_cost.width)
    rng = np.random.default_rng(settings.seed)

    independent, together, served = [], [], []
    (unmet, short), entries = np.zeros((2, len(problem.demand))), graph.demands.entry
    for drawn in futures(graph, settings, clock):
        count, demand = len(drawn.demand), drawn.demand
        served.append(serves(graph, plan, drawn))
        missing = np.maximum(0, demand - _received(graph, plan, drawn))
        unmet[entries] += missing.sum(axis=0)
        short[entries] += (missing > tolerances.QUANTITY * demand).sum(axis=0)

        # Shortage is paid on the demand that goes unmet in the draw, not on that planned for.
        apart, as_one = rng.random((count, len(entries))), rng.random((count, 1))
        firm = planned.centre + rng.uniform(-1, 1, (count, len(widths))) @ widths
        independent.append(firm + (missing * (penalty + apart * spread)).sum(axis=1))
        firm = planned.low + as_one[:, 0] * (planned.high - planned.low)
        together.append(firm + (missing * (penalty + as_one * spread)).sum(axis=1))
    costs = np.concatenate(independent)
    share = float(np.concatenate(served).mean())
    return Stress(costs, np.concatenate(together), unmet / len(costs), short / len(costs), share)


def _received(graph: Graph, plan: Plan, drawn: Futures) -> Floats:
    """A source or depot with less than it was to ship cuts all its lanes by the same share."""
    arcs, depot = np.flatnonzero(flows := graph.flows(plan)), graph.transits.place
    demands, transits = graph.demands.first, graph.transits.first

    def kept(has: Floats, planned: Floats) -> Floats:
        return np.divide(has, planned, out=np.ones(has.shape), where=has < planned)

    shares = np.ones((transits + len(depot), len(drawn.supply)))
    shares[:demands] = kept(drawn.supply.T, graph.shipped(flows)[:, None])
    for _ in range(1 + graph.depots):  # Each pass carries the cuts one depot further.
        arriving, offered = np.zeros(shares.shape), np.zeros(drawn.depot_capacity.T.shape)
        np.add.at(arriving, graph.head[arcs], shares[graph.tail[arcs]] * flows[arcs, None])
        np.add.at(offered, depot, arriving[transits:])
        fitting = arriving[transits:] * kept(drawn.depot_capacity.T, offered)[depot]
        passed = kept(fitting, graph.entering(graph.transits, flows)[:, None])
        if np.array_equal(passed, shares[transits:]):
            break
        shares[transits:] = passed
    return arriving[demands:transits].T
