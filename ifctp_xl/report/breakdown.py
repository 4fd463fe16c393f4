"""A plan's cost by its parts, and its transport by leg, carrier and product."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem

LEGS = ("Source to depot", "Depot to depot", "Depot to destination", "Source to destination")
NO_CARRIER = "No carrier named"
CLOSED, EMPTY, UNUSED = "closed", "open, empty", "not used"


@dataclass(frozen=True)
class Transport:
    """Some lanes together."""

    quantity: float
    trucks: int
    full: float | None
    """The share of the trucks' room that is used. None if there are no trucks."""
    cost: Interval


def legs(problem: Problem) -> Ints:
    """Each lane's place in `LEGS`."""
    start, end = problem.lanes.T
    from_source, to_depot = start < len(problem.sources), end >= len(problem.destinations)
    return np.where(to_depot, np.where(from_source, 0, 1), np.where(from_source, 3, 2))


def depots_open(plan: Plan) -> int:
    return int(plan.opened[len(plan.problem.sources) :].sum())


def idle_sites(plan: Plan) -> dict[int, str]:
    """The state of each site that ships nothing."""
    statuses = plan.crisp.site_status
    idle = np.flatnonzero(~plan.crisp.sites_on(plan.lanes[plan.quantities > 0])).tolist()
    return {
        k: EMPTY if plan.opened[k] else CLOSED if statuses[k] == CLOSED else UNUSED for k in idle
    }


def transport(plan: Plan, which: Bools | None = None) -> Transport:
    """Of all the lanes used, or some of them."""
    which = np.ones(len(plan.lanes), dtype=bool) if which is None else which
    sizes = plan.problem.truck_size[plan.lanes]
    trucked = which & np.isfinite(sizes)
    room = plan.trucks[trucked] @ sizes[trucked]
    return Transport(
        float(plan.quantities[which].sum()),
        int(plan.trucks[trucked].sum()),
        float(plan.quantities[trucked].sum() / room) if room else None,
        Interval(*(costs[which].sum() for costs in plan.lane_costs)),
    )


def by_leg(plan: Plan) -> dict[str, Transport]:
    """Every leg that has a lane, used or not."""
    leg = legs(plan.problem)
    return {LEGS[k]: transport(plan, leg[plan.lanes] == k) for k in np.unique(leg)}


def by_carrier(plan: Plan) -> dict[str, Transport]:
    carriers = plan.problem.carrier
    return {
        name or NO_CARRIER: transport(plan, carriers[plan.lanes] == name)
        for name in dict.fromkeys(carriers.tolist())
    }


def by_product(plan: Plan) -> dict[str, Transport]:
    """The quantity is that delivered. Trucks belong to no one product."""
    products = plan.problem.products
    costs = dict.fromkeys(products, Interval(0, 0))
    for shipment in plan.shipments:
        costs[shipment.product or products[0]] += shipment.cost
    delivered = plan.problem.keys("destination").grid(plan.received).sum(axis=1).tolist()
    return {p: Transport(q, 0, None, costs[p]) for p, q in zip(products, delivered, strict=True)}


def cost_parts(plan: Plan) -> dict[str, Interval]:
    """Those that cost anything. They add up to the plan's cost."""
    problem, sources = plan.problem, len(plan.problem.sources)
    charges = np.zeros(len(problem.lanes))
    charges[plan.lanes] = plan.trucks
    trucked = np.isfinite(problem.truck_size)
    parts = {
        "Production": plan.production_cost,
        "Transport, by the unit": plan.freight,
        "Transport, by the truck": problem.fixed_charge.total(charges * trucked),
        "Transport, fixed charges": problem.fixed_charge.total(charges * ~trucked),
        "Handling at depots": plan.handling_cost,
        "Opening sources": problem.opening_cost.total(plan.opened[:sources]),
        "Opening depots": problem.depot_opening_cost.total(plan.opened[sources:]),
        "Shortage": plan.shortage_cost,
    }
    return {name: cost for name, cost in parts.items() if cost.high}


def uncertain_costs(plan: Plan) -> list[tuple[str, float]]:
    """Each lane's and each site's costs in words, with what they add to the ±, the most first."""
    crisp, problem, (low, high) = plan.crisp, plan.problem, plan.lane_costs
    kinds: list[tuple[str, Callable[[int], str], Floats]] = [
        ("transport from", lambda k: problem.lane_name(plan.lanes[k]), (high - low) / 2),
        ("production at", problem.supply_name, problem.production_cost.width * plan.shipped),
        ("handling at", problem.depots.__getitem__, problem.handling_cost.width * plan.throughput),
        ("opening", problem.starts.__getitem__, crisp.opening_cost.width * plan.opened),
        ("shortage at", problem.demand_name, problem.shortage_cost.width * plan.shortage),
    ]
    found = [
        (f"{kind} {name(k)}", float(widths[k]))
        for kind, name, widths in kinds
        for k in np.flatnonzero(widths > 0).tolist()
    ]
    return sorted(found, key=lambda cost: -cost[1])
