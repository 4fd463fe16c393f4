"""One product's graph as a minimum-cost flow problem with charges, free of the planner's units.

Nodes are the sources, then the destinations, then a root that balances them. Arrays over arcs are
in the order that `FlowGraph` gives. Every quantity is a whole number of ticks, small enough that
sums in floating point are exact, so the search needs no tolerance on flows.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ifctp_xl.engine.common_unit import common_unit
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints, significant
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.plan import Plan


@dataclass(frozen=True, eq=False)
class FlowGraph:
    """The arcs are the usable lanes, then each source's spare supply, then each shortage.

    Spare supply flows to the root, and shortage from it. The minimum of each required lane is
    shipped beforehand. Quantities are whole numbers of `tick`, and costs are in units of `money`.

    A depot is both a source and a destination of as much as can pass through it (Orden, 1956). Its
    spare supply flows to its own destination node, so what it ships is what it receives.

    An allowance on unmet demand is a dummy source, which holds that much. Dummy sources and their
    lanes are numbered on from the origin's own.
    """

    origin: Graph
    lanes: Ints
    tail: Ints
    head: Ints
    """The node that each arc leaves, and the node that it enters."""
    reach: Floats
    """The most that each arc can carry."""
    limited: Bools
    """The arcs for which that is a limit of their own, which supply and demand do not imply."""
    forbidden: Bools
    """The shortages that are not allowed, or that must come from a dummy source."""
    least: Floats
    """The least that each arc carries, if it carries anything."""
    unit: Floats
    fixed: Floats
    """Each arc's low and width. For spare supply, it is the source's opening cost."""
    supply: Floats
    demand: Floats
    suppliers: Floats
    """How many lanes each destination may use, beside those that are required."""
    sunk: Floats
    """The low and width that the required lanes cost every plan."""
    tick: float
    is_exact: bool
    """False when no tick divides every quantity, so that they were rounded."""
    money: float

    @classmethod
    def of(cls, origin: Graph) -> FlowGraph:
        problem, required = origin.problem, origin.required
        given = origin.least * required
        depots, suppliers = origin.depots, origin.crisp.max_sources.copy()
        suppliers -= origin.suppliers(np.flatnonzero(required))
        suppliers = np.append(suppliers, np.full(depots, np.inf))
        most = np.where((suppliers <= 0)[origin.end] & ~required, 0, origin.most - given)
        least = origin.least - given
        through = origin.through(most)
        through = np.minimum(through, np.minimum(origin.depot_room, origin.capacity.sum()))
        demand = np.append(_to_deliver(origin, given, np.where(most > 0, least, np.inf)), through)
        unit_cost, charge = _parts(origin.unit_cost), _parts(problem.fixed_charge)
        penalty = _padded(_parts(problem.shortage_cost), len(demand))
        opening = _parts(origin.opening_cost)

        dummy = _DummySources.of(origin)
        m, n = origin.sites + len(dummy.supply), len(demand)
        source = np.append(origin.start, dummy.source)
        destination = np.append(origin.end, dummy.destination)
        most = np.minimum(np.append(most, dummy.most), demand[destination])
        least = _padded(least, len(most))
        lanes = np.flatnonzero((most > 0) & (least <= most))
        source, destination = source[lanes], destination[lanes]
        most, least = most[lanes], least[lanes]
        supply = np.concatenate([origin.capacity - origin.shipped(given), through, dummy.supply])
        supply = np.clip(supply, 0, np.bincount(source, most, m))

        tick, is_exact = common_unit(np.concatenate([supply, demand, most]))
        # Where no tick divides everything, round so that a plan still exists.
        supply, most, least = (
            np.ceil(q / tick - tolerances.WHOLE_TICKS) for q in (supply, most, least)
        )
        demand = np.floor(demand / tick + tolerances.WHOLE_TICKS)
        at_depots, spare_head = np.arange(origin.sites - depots, origin.sites), np.full(m, m + n)
        demand[n - depots :] = supply[at_depots]
        spare_head[at_depots] = m + np.arange(n - depots, n)
        implied = np.minimum(supply[source], demand[destination])

        opened = origin.required_sites
        rates = np.vstack([unit_cost, penalty[dummy.destination]])
        unit = tick * np.vstack([rates[lanes], np.zeros((m, 2)), penalty])
        fixed = np.vstack(
            [
                _padded(charge * ~required[:, None], len(rates))[lanes],
                _padded(opening * ~opened[:, None], m) * (supply > 0)[:, None],
                np.zeros((n, 2)),
            ]
        )
        unlimited = np.append(origin.may_go_short, np.zeros(depots, bool))
        unlimited[dummy.destination] = False
        reach = np.concatenate([np.minimum(most, implied), supply, demand])
        filled = (unit * reach[:, None] + fixed).sum(axis=1)
        money = float(np.median(filled[filled > 0])) if filled.any() else 1.0
        return cls(
            origin=origin,
            lanes=lanes,
            tail=np.concatenate([source, np.arange(m), np.full(n, m + n)]),
            head=np.concatenate([m + destination, spare_head, m + np.arange(n)]),
            reach=reach,
            limited=np.concatenate([most < implied, np.zeros(m + n, bool)]),
            forbidden=np.concatenate([np.zeros(len(lanes) + m, bool), ~unlimited]),
            least=np.concatenate([least, np.zeros(m + n)]),
            unit=significant(unit / money, 11),
            fixed=significant(fixed / money, 11),
            supply=supply,
            demand=demand,
            suppliers=suppliers,
            sunk=(given @ unit_cost + required @ charge + opened @ opening) / money,
            tick=tick,
            is_exact=is_exact,
            money=money,
        )

    @property
    def nodes(self) -> int:
        return len(self.supply) + len(self.demand) + 1

    @property
    def spare_arcs(self) -> Ints:
        return len(self.lanes) + np.arange(len(self.supply))

    def on_lanes(self, values: Floats | Bools, dummy: float) -> Floats:
        """For each lane here, its entry in an array over the origin's, or else `dummy`."""
        return np.append(values, dummy)[np.minimum(self.lanes, len(values))]

    def plan(self, arcs: Ints, flow: Floats) -> Plan:
        """The plan in which these arcs carry this flow. Not yet verified."""
        origin, is_lane = self.origin, arcs < len(self.lanes)
        flows = origin.least * origin.required
        lanes, carried = self.lanes[arcs[is_lane]], flow[is_lane] * self.tick
        flows[lanes[lanes < len(flows)]] += carried[lanes < len(flows)]
        return origin.plan(np.round(flows) if origin.whole_units else significant(flows, 13))


class _DummySources(NamedTuple):
    """What each holds, and the two ends and the limit of each of their lanes."""

    supply: Floats
    source: Ints
    destination: Ints
    most: Floats

    @classmethod
    def of(cls, origin: Graph) -> _DummySources:
        allowances = [one for one in origin.crisp.allowances if not one.on_lanes and one.total]
        source = np.full(origin.destinations, -1)
        for k, allowance in enumerate(allowances, start=origin.sites):
            source[allowance.places] = k
        destination = np.flatnonzero(source >= 0)
        supply = np.array([allowance.total for allowance in allowances], float)
        return cls(supply, source[destination], destination, origin.most_short[destination])


def _padded(values: Floats, rows: int) -> Floats:
    return np.concatenate([values, np.zeros((rows - len(values), *values.shape[1:]))])


def _to_deliver(origin: Graph, given: Floats, least: Floats) -> Floats:
    """The demand left, raised where even the smallest minimum of its lanes is more."""
    demand = np.maximum(origin.need - origin.received(given), 0)
    smallest = np.full(len(demand), np.inf)
    np.minimum.at(smallest, origin.end[origin.delivers], least[origin.delivers])
    forced = (demand > 0) & np.isfinite(smallest) & ~origin.may_go_short
    return np.where(forced, np.maximum(demand, smallest), demand)


def _parts(costs: Intervals) -> Floats:
    return np.nan_to_num(np.stack([costs.low, costs.width], axis=1))
