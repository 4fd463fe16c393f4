"""A plan checked against every limit, from its decisions alone. No plan is shown without this.

It reads the Problem and never the graph, so that it can catch a fault in the compiler.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats
from ifctp_xl.model.crisp.flows import Flows
from ifctp_xl.model.crisp.idle_flow import idle_throughput
from ifctp_xl.model.formatting import counted, exact

_OVER, _UNDER = 1 + tolerances.QUANTITY, 1 - tolerances.QUANTITY

_Test = tuple[Bools, str, Floats]
"""Where a rule is broken, what to say, and the figures that go into that."""


def breaches(plan: Flows) -> Iterator[str]:
    for check in (_sources, _destinations, _depots, _sites, _lanes, _loads, _allowances):
        yield from check(plan)


def _said(name: Callable[[int], str], verb: str, amounts: Floats, *tests: _Test) -> Iterator[str]:
    for broken, rule, figures in tests:
        for k in np.flatnonzero(broken).tolist():
            yield f"{name(k)} {verb} {exact(amounts[k])}, {rule.format(exact(figures[k]))}."


def _sources(plan: Flows) -> Iterator[str]:
    supply, least, shipped = plan.crisp.supply, plan.problem.min_output, plan.shipped
    return _said(
        plan.problem.supply_name,
        "ships",
        shipped,
        (shipped > supply * _OVER, "but has only {}", supply),
        ((shipped > 0) & (shipped < least * _UNDER), "below its min output of {}", least),
    )


def _destinations(plan: Flows) -> Iterator[str]:
    crisp, problem = plan.crisp, plan.problem
    short = ((plan.shortage > 0) & ~crisp.may_go_short, "but needs {}", crisp.demand)
    yield from _said(problem.demand_name, "receives", plan.received, short)
    suppliers = crisp.suppliers(plan.lanes)
    for j in np.flatnonzero(suppliers > crisp.max_sources).tolist():
        count = counted(int(suppliers[j]), "place" if crisp.depots else "source")
        yield (
            f"{problem.destinations[j]} is served by {count}, "
            f"but may have only {exact(crisp.max_sources[j])}."
        )


def _depots(plan: Flows) -> Iterator[str]:
    crisp, problem = plan.crisp, plan.problem
    if not crisp.depots:
        return
    inward, outward, keys = plan.into_depots, plan.out_of_depots, problem.keys("depot")
    error = tolerances.QUANTITY * np.maximum(inward, outward)
    error += tolerances.DUST * plan.loads.sum() * (inward * outward > 0)
    for k in np.flatnonzero(np.abs(inward - outward) > error).tolist():
        what = f" of {problem.products[keys.product(k)]}" if problem.products else ""
        yield (
            f"{problem.depots[keys.row(k)]} receives {exact(inward[k])}{what}, "
            f"but ships {exact(outward[k])}."
        )
    received, used = plan.throughput, plan.opened[crisp.sources :]
    least, most = problem.min_throughput, crisp.depot_capacity
    padded = used & (received >= least * _UNDER) & (least > 0)
    padded &= padded.any() and received - idle_throughput(plan) < least * _UNDER
    yield from _said(
        problem.depots.__getitem__,
        "receives",
        received,
        (received > most * _OVER, "above its capacity of {}", most),
        (used & (received < least * _UNDER), "below its min throughput of {}", least),
        (padded, "but reaches its min throughput of {} only with goods that nobody needs", least),
    )


def _sites(plan: Flows) -> Iterator[str]:
    problem = plan.problem
    for site in np.flatnonzero((plan.crisp.site_status == "closed") & plan.opened).tolist():
        yield f"{problem.starts[site]} is used, but is closed."
    kinds = np.split(plan.opened, [len(problem.sources)])
    for kind, opened, most in zip(("source", "depot"), kinds, plan.crisp.max_open, strict=True):
        if (used := int(opened.sum())) > most:
            yield f"It uses {counted(used, kind)}, but may use only {exact(most)}."


def _lanes(plan: Flows) -> Iterator[str]:
    problem, lanes, carried = plan.problem, plan.lanes, plan.quantities
    least, most = problem.min_quantity[lanes], problem.max_quantity[lanes]
    too_long, length = plan.crisp.too_long[lanes], problem.distance[lanes].round(1)
    return _said(
        lambda k: problem.lane_name(int(lanes[k])),
        "carries",
        carried,
        ((problem.lane_status[lanes] == "closed") & ~too_long, "but is closed", least),
        (too_long, "but at {} is beyond the max distance", length),
        (~(carried >= least * _UNDER), "below its min quantity of {}", least),
        (carried > most * _OVER, "above its max quantity of {}", most),
    )


def _loads(plan: Flows) -> Iterator[str]:
    crisp, entries, loads = plan.crisp, plan.entries, plan.loads
    return _said(
        lambda k: plan.problem.arc_name(int(entries[k])),
        "carries",
        loads,
        (crisp.whole_units & (loads != np.round(loads)), "not a whole number", loads),
        (~crisp.takes(entries), "but that product does not go there by this lane", loads),
        ((loads < 0) & (crisp.products > 1), "less than nothing", loads),
    )


def _allowances(plan: Flows) -> Iterator[str]:
    for allowance in plan.crisp.allowances:
        used = plan.use_of(allowance)
        room = tolerances.QUANTITY * (
            used if allowance.on_lanes else plan.crisp.target[allowance.places]
        )
        what = "goes on stand-in lanes" if allowance.on_lanes else "of demand goes unmet"
        if used.sum() > allowance.total + room.sum():
            yield f"{exact(used.sum())} {what}, but only {exact(allowance.total)} has to."
        elif (used > allowance.each + room).any():
            yield f"{exact((used - allowance.each).max())} {what} needlessly."
