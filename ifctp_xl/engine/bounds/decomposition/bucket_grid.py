"""A graph's quantities in whole buckets, and the options that this gives each lane.

On any set of lanes, the least of one weighted cost is at a vertex of the flow polytope. If the
bucket divides every limit, that vertex is in whole buckets, and nothing is lost.

Otherwise a plan is still the mean of some plans in whole buckets on the same lanes, in which each
flow and each place's total is rounded up or down (the matrix is totally unimodular). So limits are
rounded outwards, and a used lane may carry 0. Prices on the rounded limits win back most of what
that loses. At any prices, one of a plan's roundings costs no more than the plan.

Limits on sources other than single sourcing, and the totals of allowances, are left out. So are
plans with a lane that could simply be emptied, since another plan is as good in every objective.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ifctp_xl.engine.bounds.decomposition.records import OPTION, PLACE, Records
from ifctp_xl.engine.common_unit import common_unit
from ifctp_xl.engine.goal import Linear
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints, significant

_DEAREST = 100.0
"""No cost counts as more than this many known plans. Higher gains nothing, and rounds worse."""
_MOST_BUCKETS = 20_000
"""At one place. More would hold a few long rows in memory, for little gain."""
_EXACT_WORTH = 5.0
"""How many times the work asked for an exact grid may take, since it proves so much more."""
_FITTING_RANGE, _MOST_FITS = (0.85, 2.2), 3000
"""By how much the number of buckets may change, if that rounds the limits much less."""


@dataclass(frozen=True, eq=False)
class BucketGrid:
    """Arrays over lanes follow `lanes`. Those over places hold sources, then destinations."""

    graph: Graph
    lanes: Ints
    least: Floats
    most: Floats
    """What each lane carries if it is used, in buckets, not yet rounded."""
    total_least: Floats
    total_most: Floats
    """The same for each place."""
    bucket: float
    is_exact: bool
    has_every_lane: bool

    @classmethod
    def of(cls, graph: Graph, lanes: Ints, work: float) -> BucketGrid:
        """The finest grid on these lanes for which a sweep takes about so much work."""
        whole = graph.all_or_nothing
        usable = (graph.most > 0) & ~(whole & (graph.most < graph.need[graph.end]))
        usable |= graph.required
        lanes = lanes[usable[lanes]]
        inside = np.zeros(len(usable), bool)
        inside[lanes] = True
        least, most = np.where(whole, graph.most, graph.least) * inside, graph.most * inside

        # Too much arrives only if every lane is at its minimum, and is required or needed.
        largest = np.zeros(graph.destinations)
        np.maximum.at(largest, graph.end, graph.least * inside)
        forced = graph.received(least * graph.required)
        received_least = np.maximum(graph.target - graph.most_short, 0)
        received_most = np.maximum(graph.need + largest, forced)
        shipped_most = np.minimum(graph.capacity, graph.shipped(most))
        surplus = max(shipped_most.sum() - received_least.sum(), 0.0)
        surplus *= surplus > tolerances.LAST_DIGITS * shipped_most.sum()
        limits = (
            least[lanes],
            most[lanes],
            np.append(np.maximum(shipped_most - surplus, 0), received_least),
            np.append(shipped_most, received_most),
        )

        def with_bucket(bucket: float, is_exact: bool) -> BucketGrid:
            least, most, total_least, total_most = (
                _in_buckets(limit, bucket, side)
                for limit, side in zip(limits, (-1, 1, -1, 1), strict=True)
            )
            every = len(lanes) == usable.sum()
            return cls(graph, lanes, least, most, total_least, total_most, bucket, is_exact, every)

        unit, divides = common_unit(
            np.concatenate([limits[0], limits[1], limits[3], received_least, graph.target])
        )
        finest = float(limits[3].max()) / _MOST_BUCKETS
        if (
            divides
            and unit >= finest
            and (exact := with_bucket(unit, True)).work <= _EXACT_WORTH * work
        ):
            return exact
        bucket = float(limits[3].max()) or 1.0
        while bucket > max(finest, unit) and with_bucket(bucket / 1.2, False).work <= work:
            bucket /= 1.2
        return with_bucket(_best_fitting(bucket, np.append(limits[3], received_least)), False)

    @property
    def ends(self) -> tuple[Ints, Ints]:
        """Each lane's two places."""
        graph = self.graph
        return graph.start[self.lanes], graph.head[self.lanes]

    @property
    def work(self) -> float:
        """Of a sweep before any option is dropped, roughly as the ascent counts it."""
        source, destination = self.ends
        states = self.total_most[source] + self.total_most[destination]
        return float((np.ceil(self.most) - np.floor(self.least) + 2) @ (states / 8 + 9))

    def options(self, always_used: Bools) -> Records:
        """Every option of every lane, with no cost yet."""
        least, most = np.floor(self.least).astype(int), np.ceil(self.most).astype(int)
        may_rest = ~always_used[self.lanes]
        counts = np.maximum(most - least, 0) + 1 + may_rest
        lane = np.repeat(np.arange(len(counts)), counts)
        step = np.arange(len(lane)) - (np.cumsum(counts) - counts + may_rest)[lane]
        options = np.zeros(len(lane), OPTION)
        options["lane"], options["used"] = self.lanes[lane], step >= 0
        options["source"], options["destination"] = (ends[lane] for ends in self.ends)
        options["floor"] = -np.inf
        options["amount"] = (least[lane] + step) * (step >= 0)
        return options

    def places(self) -> Records:
        """Their limits, with no cost yet."""
        places = np.zeros(len(self.total_most), PLACE)
        places["least"], places["most"] = np.floor(self.total_least), np.ceil(self.total_most)
        places["least_share"] = 1 - (self.total_least - places["least"])
        places["most_share"] = 1 - (places["most"] - self.total_most)
        target = _in_buckets(self.graph.target, self.bucket, -1)
        places["target"][self.graph.sources :] = target
        return places

    def split_by(self, unit_prices: Floats, options: Records, places: Records) -> None:
        """Start from what a unit is worth at each place, which would take many sweeps to spread."""
        prices = significant(np.minimum(unit_prices * self.bucket, _DEAREST), 9)
        both = prices[options["source"]] + prices[options["destination"]]
        options["share"] -= options["amount"] * both / 2
        is_source = np.arange(len(places)) < self.graph.sources
        places["most_price"] = prices * is_source * (places["most_share"] < 1)
        places["least_price"] = prices * ~is_source * (places["least_share"] < 1)

    def price(self, cost: Linear, options: Records, places: Records) -> float:
        """Write a weighted cost into options and places. Returns what every plan pays besides."""
        graph, problem = self.graph, self.graph.problem
        sources = graph.sources

        def tamed(rates: Floats) -> Floats:
            return significant(np.minimum(rates, _DEAREST), 12)

        opening = tamed(cost.rates(problem.opening_cost))
        opened = graph.required_sites
        places["opening"][:sources] = opening * ~opened
        shortage = cost.rates(problem.shortage_cost) * graph.may_go_short
        places["shortage"][sources:] = tamed(shortage * self.bucket)

        # A demand below one bucket may be rounded to nothing, but it still pays for some lane.
        charge, destination = tamed(cost.rates(problem.fixed_charge)), graph.end
        cheapest = np.full(graph.destinations, _DEAREST)
        np.minimum.at(cheapest, destination[self.lanes], charge[self.lanes])
        cheapest *= (self.total_least[sources:] > 0) & (self.total_least[sources:] < 1)
        charge -= cheapest[destination]

        lane, unit = options["lane"], tamed(cost.rates(graph.unit_cost) * self.bucket)
        new = np.minimum(options["used"] * charge[lane] + options["amount"] * unit[lane], _DEAREST)
        options["share"] += (new - options["cost"]) / 2
        options["cost"] = new
        return float(opening @ opened + cheapest.sum())


def _best_fitting(bucket: float, limits: Floats) -> float:
    """Figures made from round ones, as by a protection level, often nearly have a common unit."""
    limits = np.unique(limits)[:: 1 + len(limits) // 200]
    count = limits[-1] / bucket
    counts = np.arange(np.ceil(count * _FITTING_RANGE[0]), count * _FITTING_RANGE[1])[:_MOST_FITS]
    if not len(counts):
        return bucket
    buckets = limits[-1] / counts
    rounding = np.abs((limits / buckets[:, None] + 0.5) % 1 - 0.5).mean(axis=1)
    return float(buckets[np.argmin(significant((rounding + 0.01) * np.sqrt(counts), 9))])


def _in_buckets(quantities: Floats, bucket: float, outwards: int) -> Floats:
    """Limits that are whole buckets stay so. The others get the room that a plan's check allows."""
    counts = quantities / bucket
    whole = np.round(counts)
    on_grid = np.isclose(counts, whole, rtol=tolerances.WHOLE_BUCKETS, atol=0)
    return np.where(on_grid, whole, counts * (1 + outwards * tolerances.QUANTITY))
