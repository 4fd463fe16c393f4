"""A plan, priced from its decisions alone and checked against every limit."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.crisp.flows import Flows
from ifctp_xl.model.crisp.plan_check import breaches
from ifctp_xl.model.formatting import counted
from ifctp_xl.model.interval import Interval


@dataclass(frozen=True, slots=True)
class Shipment:
    """What one lane carries of one product, and what that costs with the lane's fixed charge.

    Products that share a lane share its charges by quantity, and each tells the lane's `trucks`.
    """

    source: str
    destination: str
    quantity: float
    cost: Interval
    carrier: str | None = None
    product: str | None = None
    trucks: int | None = None


class Plan(Flows):
    """It may break limits: see `feasible` and `breaches`."""

    @cached_property
    def lane_costs(self) -> tuple[Floats, Floats]:
        """The low and the high cost of transport on each lane used, with its fixed charges."""
        unit, fixed = self.problem.unit_cost.at(self.entries), self.problem.fixed_charge
        return (
            self.on_each_lane(unit.low * self.loads) + fixed.low[self.lanes] * self.trucks,
            self.on_each_lane(unit.high * self.loads) + fixed.high[self.lanes] * self.trucks,
        )

    @property
    def lane_cost(self) -> Interval:
        return Interval(*(costs.sum() for costs in self.lane_costs))

    @property
    def freight(self) -> Interval:
        """The part of `lane_cost` that is paid by the unit."""
        return self.problem.unit_cost.at(self.entries).total(self.loads)

    @property
    def production_cost(self) -> Interval:
        return self.problem.production_cost.total(self.shipped)

    @property
    def handling_cost(self) -> Interval:
        return self.problem.handling_cost.total(self.throughput)

    @property
    def opening_cost(self) -> Interval:
        return self.crisp.opening_cost.total(self.opened)

    @property
    def shortage_cost(self) -> Interval:
        return self.problem.shortage_cost.total(self.shortage)

    @cached_property
    def cost(self) -> Interval:
        at_sites = self.opening_cost + self.production_cost
        if self.crisp.depots:
            at_sites += self.handling_cost
        return self.lane_cost + at_sites + self.shortage_cost

    @cached_property
    def shipment_entries(self) -> Ints:
        """Lane by lane, and then product by product. An empty lane has its first product's."""
        keys = self.problem.keys("lane")
        empty = self.lanes[self.on_each_lane(np.ones(len(self.loads))) == 0]
        return keys.by_row(np.append(self.entries, keys.entry(empty)))

    @cached_property
    def shipments(self) -> tuple[Shipment, ...]:
        """One for each of `shipment_entries`."""
        problem, entries, keys = self.problem, self.shipment_entries, self.problem.keys("lane")
        lanes, loads = keys.row(entries), self.loads_at(entries)
        used = np.searchsorted(self.lanes, lanes)
        whole = self.on_each_lane(np.abs(self.loads))[used]
        shares = np.divide(np.abs(loads), whole, out=np.ones(len(loads)), where=whole > 0)
        unit, fixed = problem.unit_cost.at(entries), problem.fixed_charge.at(lanes)
        low = unit.low * loads + fixed.low * (shares * self.trucks[used])
        high = unit.high * loads + fixed.high * (shares * self.trucks[used])
        starts, ends, products = problem.starts, problem.ends, keys.product(entries)
        return tuple(
            Shipment(
                starts[problem.lanes[lane, 0]],
                ends[problem.lanes[lane, 1]],
                float(loads[k]),
                Interval(low[k], high[k]),
                str(problem.carrier[lane]) or None,
                problem.products[products[k]] if problem.products and loads[k] else None,
                int(self.trucks[used[k]]) if problem.truck_size[lane] < np.inf else None,
            )
            for k, lane in enumerate(lanes.tolist())
        )

    @property
    def feasible(self) -> bool:
        return not self.breaches

    @cached_property
    def breaches(self) -> tuple[str, ...]:
        """A sentence for each limit that the plan breaks."""
        return tuple(breaches(self))

    def __repr__(self) -> str:
        return f"<Plan: {counted(len(self.lanes), 'lane')}, cost {self.cost}>"
