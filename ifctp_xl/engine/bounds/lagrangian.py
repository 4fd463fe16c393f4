"""The Lagrangian bound at given prices on a graph's limits (Geoffrion and McBride, 1978).

With the nodes and the rules priced, the problem falls apart: each lane is used if that gains
more than its charge, and each site is opened if its lanes gain more than its opening cost. Rules
that this leaves out can only raise the true cost, so the bound holds at any prices.
"""

from dataclasses import dataclass

import numpy as np

from ifctp_xl.engine.goal import Linear
from ifctp_xl.graph.graph import Graph
from ifctp_xl.graph.rows import Variable
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats

_MOST_DEPOTS_ON_A_ROUTE = 4
"""For the first prices only. More find longer routes, at one pass over the arcs each."""


@dataclass(frozen=True)
class Prices:
    """The Lagrange multipliers."""

    supply: Floats
    demand: Floats
    transit: Floats
    """What a unit is worth at each node. Only at a transit may that be negative."""
    capacity: Floats
    """Of each depot."""
    rules: tuple[Floats, ...] = ()
    """For each row of each rule that is priced: positive at a lower limit, negative at an upper."""


class Lagrangian:
    """`usable` is by lane, `least` and `most` by arc, and `optional` by site."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.usable: Bools = ((graph.most > 0) & ~_too_small(graph)) | graph.wanted
        lean = np.minimum(graph.arc_most, graph.without_surplus.arc_most)
        self.most = lean * self.usable[graph.lane]
        self.least = (graph.least * graph.required * (graph.products == 1))[graph.lane]
        self.supply = np.minimum(graph.capacity, graph.shipped(self.most))
        self.through = graph.through(self.most)
        self.room = np.minimum(graph.depot_room, graph.by_depot(self.through))
        self.optional: Bools = graph.switched_sites & ~graph.required_sites
        pushed = any(rule.pushes for rule in graph.rules)  # Shedding a surplus may break a floor.
        self.rules = [
            rule
            for rule in graph.rules
            if not rule.has("use", "any", "runs")
            and (rule.bound is None or rule.bound.effect == "least")
            and not (rule.is_floor and pushed)
        ]
        """Those that get a price: they need no lane's switch, and are not in the limits above."""

    def rates(self, linear: Linear) -> Floats:
        """The cost of each unit on each arc, with the charge spread over a full lane or truck."""
        return linear.rates(self.graph.unit_cost) + self.spread(linear)

    def sunk(self, linear: Linear) -> float:
        """What every plan pays."""
        graph = self.graph
        charges = linear.rates(graph.problem.fixed_charge) @ graph.required
        opening = linear.rates(graph.opening_cost) @ graph.required_sites
        return float(linear.constant + charges + opening)

    def cheapest_routes(self, mix: Linear, scarcity: Floats | float = 0.0) -> Prices:
        """Each node priced at its cheapest route, with a unit of supply worth its `scarcity`."""
        graph = self.graph
        rate = np.where(self.most > 0, self.rates(mix), np.inf)
        cost = graph.by_node(scarcity, np.inf, np.inf)
        for _ in range(1 + min(graph.depots, _MOST_DEPOTS_ON_A_ROUTE)):
            np.minimum.at(cost, graph.head, cost[graph.tail] + rate)
        supply, demand, transit = np.split(
            np.nan_to_num(cost, posinf=0), [graph.demands.first, graph.transits.first]
        )
        return Prices(supply, demand, transit, np.zeros(graph.depots))

    def least_reduced(self, mix: Linear, prices: Prices) -> Floats:
        """For each lane, the least reduced cost of a unit of any product."""
        reduced = np.where(self.most > 0, self._reduced(mix, prices) + self.spread(mix), np.inf)
        least = np.full(len(self.usable), np.inf)
        np.minimum.at(least, self.graph.lane, reduced)
        return least

    def bound(self, mix: Linear, prices: Prices) -> tuple[float, Floats]:
        """The bound, and what using each lane adds to it."""
        graph = self.graph
        if_used = self._if_used(mix, prices)
        gains = np.where(graph.required, if_used, np.minimum(if_used, 0))
        if_open = np.bincount(graph.start, gains, graph.sites).astype(float)
        if_open -= np.bincount(graph.supplies.place, prices.supply * self.supply, graph.sites)
        if_open[graph.sources :] -= prices.capacity * self.room
        if_open += mix.rates(graph.opening_cost) * self.optional
        if_open += self._tolls(prices, "open", graph.sites)
        stays_shut = np.maximum(if_open, 0) * self.optional

        short = mix.rates(graph.shortage_cost) + self._tolls(prices, "short", len(graph.need))
        bound = self.sunk(mix) + prices.demand @ graph.target + (if_open - stays_shut).sum()
        bound += np.minimum(short - prices.demand, 0) @ graph.most_short
        # Huge prices can nearly cancel, and leave their rounding error behind.
        turnover = prices.demand @ graph.target + prices.supply @ self.supply
        turnover += np.abs(prices.transit) @ self.through + prices.capacity @ self.room
        for rule, price in zip(self.rules, prices.rules, strict=False):
            limits = np.select([price > 0, price < 0], [rule.limits(-1), rule.limits(1)])
            bound, turnover = bound + price @ limits, turnover + np.abs(price * limits).sum()
        bound -= tolerances.LAST_DIGITS * turnover

        penalty = if_used - gains + stays_shut[graph.start]
        return float(bound), np.where(graph.required, 0, np.where(self.usable, penalty, np.inf))

    def _if_used(self, mix: Linear, prices: Prices) -> Floats:
        """The least that each lane adds if it is used: with one charge, or with them spread."""
        graph, reduced = self.graph, self._reduced(mix, prices)
        least = np.where(graph.all_or_nothing & ~graph.required[graph.lane], self.most, self.least)
        once = mix.rates(graph.problem.fixed_charge) * ~graph.required
        once += graph.by_lane(np.minimum(reduced * least, reduced * self.most))
        if graph.is_plain:
            return once
        reduced += self.spread(mix)
        return np.maximum(once, graph.by_lane(np.minimum(reduced * least, reduced * self.most)))

    def spread(self, linear: Linear) -> Floats:
        """What the charge adds to each unit on each arc."""
        graph = self.graph
        charges = linear.rates(graph.problem.fixed_charge) * ~graph.required
        load = np.minimum(graph.without_surplus.most, graph.problem.truck_size)
        return np.divide(charges, load, out=np.zeros(len(load)), where=load > 0)[graph.lane]

    def _reduced(self, mix: Linear, prices: Prices) -> Floats:
        """Of a unit on each arc, charges aside."""
        graph = self.graph
        worth = graph.by_node(prices.supply, prices.demand, prices.transit)
        entering = worth - graph.by_node(0, 0, prices.capacity[graph.transits.place])
        ends = worth[graph.tail] - entering[graph.head]
        return mix.rates(graph.unit_cost) + ends + self._tolls(prices, "ship", len(ends))

    def _tolls(self, prices: Prices, variable: Variable, count: int) -> Floats:
        """What the rules add to one unit of each variable of a kind."""
        tolls = np.zeros(count)
        for rule, price in zip(self.rules, prices.rules, strict=False):
            for term in rule.terms:
                if term.variable == variable:
                    tolls -= np.bincount(term.at, price[term.row] * term.factor, count)
        return tolls


def _too_small(graph: Graph) -> Bools:
    """The lanes that would have to meet all their destination's demands in full, and cannot."""
    if not graph.all_or_nothing.any():
        return np.zeros(len(graph.start), bool)
    need = graph.need * ~graph.may_go_short
    needs = np.append(graph.by_destination(need > 0), np.zeros(graph.depots))
    wanted = graph.by_node(0, need, 0)[graph.head]
    met = graph.by_lane((wanted > 0) & (graph.arc_most >= wanted))
    return (graph.by_lane(graph.all_or_nothing) > 0) & (met < needs[graph.end])
