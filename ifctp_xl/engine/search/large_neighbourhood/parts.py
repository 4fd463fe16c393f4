"""Which lanes to set free beside a plan's own: the destroy step of the search.

A lane's *score* is what it would cost to serve its end wholly by it, with the goods priced at their
cheapest route to its start. Scores only rank lanes. `table` holds the best score from each site to
each destination, on which add, drop and swap moves are estimated as in facility location.
"""

import numpy as np

from ifctp_xl.engine.bounds.lagrangian import Lagrangian
from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.rank_within_groups import ranks_within
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.crisp.flows import trucks_for

_FEEDERS = 3
"""Lanes into a depot, for each product. More can find a better supply, and branch for longer."""
_MOST_MOVES = 300
"""Changes of sites that are estimated at once. More miss fewer, at a pass over the table each."""


class Parts:
    """Chooses parts of one graph, for one mix of low and width."""

    def __init__(self, graph: Graph, relaxed: Relaxed, random: np.random.Generator) -> None:
        self._graph, self._random, mix = graph, random, relaxed.mix
        dual = Lagrangian(graph)
        prices = dual.cheapest_routes(mix, relaxed.prices.supply if relaxed.prices else 0.0)
        rate = graph.by_node(prices.supply, 0, prices.transit)[graph.tail]
        rate += mix.rates(graph.unit_cost)
        charge, load = mix.rates(graph.problem.fixed_charge), graph.by_lane(dual.most)
        total = graph.by_lane(rate * dual.most)
        total += charge * trucks_for(load, graph.problem.truck_size)
        need = graph.by_destination(graph.need)
        whole = np.append(need, np.ones(graph.depots))[graph.end]
        self.score = np.divide(total * whole, load, out=np.full(len(load), np.inf), where=load > 0)
        self._rate = np.where(dual.most > 0, rate + dual.spread(mix), np.inf)
        self._optional = dual.optional

        lanes = np.flatnonzero(graph.delivers & (load > 0))
        dear = 2 * self.score[lanes].max(initial=0)
        self.table = np.full((graph.sites, len(need)), dear)
        np.minimum.at(self.table, (graph.start[lanes], graph.end[lanes]), self.score[lanes])
        feeding = np.full(graph.sites + 1, np.inf)
        np.minimum.at(feeding, graph.end_site[load > 0], charge[load > 0])
        self._opening = mix.rates(graph.opening_cost) + np.nan_to_num(feeding[:-1], posinf=0)

    def available(self, lanes: Ints) -> Bools:
        """The sites that these lanes use, and those that cost nothing to use."""
        return self._graph.sites_on(lanes) | ~self._optional

    def best_deliveries(self, sites: Bools, count: int, among: Bools | None = None) -> Ints:
        """For each destination, or for some, its best few lanes from these sites."""
        graph = self._graph
        lanes = np.flatnonzero(graph.delivers & sites[graph.start] & (self.score < np.inf))
        lanes = lanes if among is None else lanes[among[graph.end[lanes]]]
        return lanes[ranks_within(graph.end[lanes], self.score[lanes]) < count]

    def feeders(self, sites: Bools, depots: Bools, count: int = _FEEDERS) -> Ints:
        """The best few lanes for each product into some depots, from these sites."""
        graph = self._graph
        lanes = sites[graph.start] & np.append(depots, False)[graph.end_site]
        arcs = np.flatnonzero(lanes[graph.lane] & (self._rate < np.inf))
        noisy = self._rate[arcs] * self._random.uniform(0.85, 1.15, len(arcs))
        return graph.lane[arcs[ranks_within(graph.head[arcs], noisy) < count]]

    def exchanges(self, lanes: Ints, count: int) -> Ints:
        """About so many lanes by which destinations could change supplier at least regret."""
        graph, random, sites = self._graph, self._random, self.available(lanes)
        group = sites & (random.random(len(sites)) < random.choice([0.35, 0.6, 1.0]))
        others = graph.delivers & group[graph.start] & (self.score < np.inf)
        others[lanes] = False
        candidates = np.flatnonzero(others)
        regret = self.score[candidates] - self._paid(lanes)[graph.end[candidates]]
        if len(candidates) > count:
            spread = np.partition(np.abs(regret), count)[count] * random.uniform(0.1, 1)
            noisy = regret - spread * random.gumbel(size=len(regret))
            candidates = candidates[np.argpartition(noisy, count)[:count]]
        fed = group & (random.random(len(sites)) < random.choice([0.0, 0.3, 1.0]))
        return np.append(candidates, self.feeders(sites, fed))

    def site_moves(self, lanes: Ints) -> list[tuple[int, int]]:
        """A site to open and one to close, the most promising first. -1 is none."""
        sites, random = self.available(lanes), self._random
        shut, used = np.flatnonzero(~sites), np.flatnonzero(sites & self._optional)
        moves = [(a, b) for a in (-1, *shut.tolist()) for b in (-1, *used.tolist()) if a != b]
        moves = [moves[k] for k in random.permutation(len(moves))[:_MOST_MOVES]]
        ranked = np.sort(np.vstack([self.table[sites], np.tile(self.table.max(axis=0), (2, 1))]), 0)
        opening = np.append(self._opening, 0)

        def estimate(move: tuple[int, int]) -> float:
            a, b = move
            best = ranked[0] if b < 0 else np.where(self.table[b] > ranked[0], *ranked[:2])
            best = best if a < 0 else np.minimum(best, self.table[a])
            return float(best.sum() + opening[a] - opening[b])

        allowed = (move for move in moves if self._graph.keeps_site_limits(_moved(sites, *move)))
        return sorted(allowed, key=estimate)

    def after_move(self, lanes: Ints, opened: int, closed: int) -> Ints:
        """The lanes by which one site can take destinations over, and another give its up."""
        graph, sites = self._graph, _moved(self.available(lanes), opened, closed)
        new = np.arange(graph.sites) == opened
        losing = np.zeros(len(graph.problem.ends), bool)
        given_up = lanes[graph.start[lanes] == closed]
        losing[graph.end[given_up]] = True
        winning = graph.delivers & new[graph.start]
        winning[winning] = self.score[winning] <= 1.05 * self._paid(lanes)[graph.end[winning]]
        starved = new | np.isin(np.arange(graph.sites), graph.end_site[given_up])
        onward = np.flatnonzero(~graph.delivers & new[graph.start] & sites[graph.end_site])
        found = self.best_deliveries(sites, 2, losing), self.feeders(sites, starved), onward
        return np.concatenate([np.flatnonzero(winning), *found])

    def _paid(self, lanes: Ints) -> Floats:
        """For each destination, the worst score among its lanes, or of all if it has none."""
        graph = self._graph
        lanes = lanes[graph.delivers[lanes] & (self.score[lanes] < np.inf)]
        paid = np.full(self.table.shape[1], -np.inf)
        np.maximum.at(paid, graph.end[lanes], self.score[lanes])
        return np.where(paid > -np.inf, paid, self.table.max(axis=0))


def _moved(sites: Bools, opened: int, closed: int) -> Bools:
    numbers = np.arange(len(sites))
    return np.asarray((sites | (numbers == opened)) & (numbers != closed))
