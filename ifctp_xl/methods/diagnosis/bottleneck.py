"""Destinations that need more than can reach them: the minimum cut, in words."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ifctp_xl.engine.feasibility.max_flow import MaxFlow
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.errors import Reason
from ifctp_xl.model.formatting import at_least, at_most, exact, listed

_MOST_REASONS = 10


class _Routes(NamedTuple):
    """From supplies to demands: the direct arcs, and then a route wherever depots join the two.

    Limits on the way through depots, and those that products share, are left to `conflict`.
    """

    source: Ints
    destination: Ints
    limit: Floats
    lane: Ints
    """-1 for a route through depots."""

    @classmethod
    def of(cls, graph: Graph) -> _Routes:
        first, tail, head, lane = graph.demands.first, graph.tail, graph.head, graph.lane
        limit = np.where(graph.closed, 0.0, graph.lane_capacity)[lane]
        from_source, delivers = tail < first, graph.delivers[lane]
        direct, usable = from_source & delivers & ~graph.barred, (limit > 0) & ~graph.barred
        reaches = np.zeros((graph.nodes, graph.sources * bool(graph.depots)), bool)
        if graph.depots:
            inward, onward = usable & from_source & ~delivers, usable & ~from_source
            reaches[head[inward], graph.start[lane[inward]]] = True
            known = 0
            while known < (known := reaches.sum()):
                np.logical_or.at(reaches, head[onward], reaches[tail[onward]])
        demand, source = np.nonzero(reaches[first : graph.transits.first])
        supply = graph.problem.keys("source").entry(source, graph.demands.product[demand])
        return cls(
            np.append(tail[direct], np.searchsorted(graph.supplies.entry, supply)),
            np.append(head[direct] - first, demand),
            np.append(limit[direct], np.full(len(source), np.inf)),
            np.append(lane[direct], np.full(len(source), -1)),
        )


def bottlenecks(graph: Graph) -> list[Reason]:
    """One reason for each separate group of destinations that is short, the worst first."""
    routes, need = _Routes.of(graph), graph.need * ~graph.may_go_short
    flow = MaxFlow(routes.source, routes.destination, routes.limit, len(graph.supplies), len(need))
    starved = np.zeros(len(need), dtype=bool)
    starved[list(flow.starved(graph.capacity.tolist(), need.tolist()))] = True

    explained = [_explain(graph, routes, group) for group in _groups(graph, routes, starved)]
    explained.sort(key=lambda found: -found[0])
    reasons = [reason for short, reason in explained if short > 0]
    if len(reasons) > _MOST_REASONS:
        more = f"{len(reasons) - _MOST_REASONS:,} more groups of destinations are short too."
        reasons[_MOST_REASONS:] = [Reason(more)]
    if reasons and graph.whole_units and (graph.crisp.need != graph.crisp.demand).any():
        rounding = "In whole units, each demand is rounded up and each supply down."
        reasons.append(Reason(rounding, (("whole_units", 0),)))
    return reasons


def _groups(graph: Graph, routes: _Routes, starved: Bools) -> list[Bools]:
    """The starved demands, in groups that share no source, or whose product has none."""
    groups, left, usable = [], starved.copy(), routes.limit > 0
    while left.any():
        group = np.arange(len(left)) == left.argmax()
        if (product := graph.demands.product[left.argmax()]) not in graph.supplies.product:
            group = left & (graph.demands.product == product)
        while True:
            sources = np.isin(routes.source, routes.source[usable & group[routes.destination]])
            grown = group.copy()
            grown[routes.destination[usable & sources]] = True
            if (grown & left).sum() == group.sum():
                break
            group = grown & left
        groups.append(group)
        left &= ~group
    return groups


def _explain(graph: Graph, routes: _Routes, group: Bools) -> tuple[float, Reason]:
    problem, into, limit = graph.problem, group[routes.destination], routes.limit
    room = np.bincount(routes.source[into], limit[into], len(graph.supplies))
    full = np.flatnonzero((room > 0) & (graph.capacity <= room))
    others = into & ~np.isin(routes.source, full)
    narrow = np.unique(routes.lane[others & (limit > 0)]).tolist()
    need, supply = graph.need[group].sum(), graph.capacity[full].sum()
    carried = limit[others].sum()
    short = float(f"{need - supply - carried - tolerances.LAST_DIGITS * need:.9g}")

    members, givers = graph.demands.entry[group].tolist(), graph.supplies.entry[full].tolist()
    one, names = len(members) == 1, listed([*map(problem.demand_name, members)])
    them, senders = "it" if one else "them", listed([*map(problem.supply_name, givers)])
    text = f"{names} {'needs' if one else 'need'} {at_least(need)}, but "
    product = int(graph.demands.product[group][0])
    all_demand = (group | graph.may_go_short | (graph.need == 0))[graph.demands.product == product]
    all_supply = ((room > 0) & (graph.capacity <= room))[graph.supplies.product == product]
    if not one and all_demand.all() and all_supply.all():
        what = f"Supply of {problem.products[product]}" if problem.products else "Supply"
        text = f"{what} is {at_most(supply)} in all, against a demand of {at_least(need)}"
    elif narrow:
        text += f"{senders} can send {at_most(supply)}, and " if len(full) else ""
        text += f"{listed([*map(problem.lane_name, narrow)])} may carry only {at_most(carried)}"
    elif len(full) == 1:
        text += f"only {senders} reaches {them}, and it has {at_most(supply)}"
    elif len(full):
        text += f"only {senders} reach {them}, and they have {at_most(supply)}"
    else:
        text += f"no open {'route' if graph.depots else 'lane'} reaches {them}"
        text += " from a source that has any" * (graph.products > 1)

    shut_text, shut = _shut_lanes(graph, group, full)
    about = [
        *(("supply", i) for i in givers),
        *(("demand", j) for j in members),
        *(("max_quantity", k) for k in narrow),
        *shut,
    ]
    return short, Reason(f"{text}: short by {at_least(short)}.{shut_text}", tuple(about))


def _shut_lanes(graph: Graph, group: Bools, full: Ints) -> tuple[str, list[tuple[str, int]]]:
    """The shut lanes and sites that would have helped: in words, and as figures."""
    problem, text = graph.problem, ""
    helping = ~np.isin(graph.tail, full) & ~graph.barred
    helping &= graph.upstream(graph.by_node(0, group, 0) > 0, helping)[graph.head]
    lanes, too_long = np.unique(graph.lane[helping]), graph.crisp.too_long
    sources, depots = np.split(graph.sites_on(lanes), [graph.sources])
    among = {"lane": lanes[~too_long[lanes]]}
    among |= {"source": np.flatnonzero(sources), "depot": np.flatnonzero(depots)}
    shut: dict[str, tuple[str, int]] = {}
    for rule in graph.rules:
        if (bound := rule.bound) and bound.effect in ("closed", "most"):
            none = bound.at[(bound.amounts == 0) | (bound.effect == "closed")]
            for k in np.intersect1d(none, among[bound.owner]).tolist():
                shut.setdefault(problem.tables.name(bound.owner, k), rule.about(k))
    names, about = list(shut), list(shut.values())
    if names:
        text += f" {listed(names)} {'is' if len(names) == 1 else 'are'} closed."
    if len(long := lanes[too_long[lanes]]):
        nearest = int(long[problem.distance[long].argmin()])
        text += (
            f" Max distance is {exact(graph.crisp.max_distance)} {problem.distance_unit}; the "
            f"shortest lane beyond it is {problem.lane_name(nearest)}, at "
            f"{at_least(problem.distance[nearest])}."
        )
        about.append(("max_distance", 0))
    return text, about
