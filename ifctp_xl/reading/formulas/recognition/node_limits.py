"""Each node's supply or demand, in one component of a network that is the right way round."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from ifctp_xl.reading.formulas.evaluation.linear_form import exceeds, origin_of, traced
from ifctp_xl.reading.formulas.models.linear_model import Constraint, WrittenRule
from ifctp_xl.reading.formulas.recognition.incidence import Node


@dataclass
class Limits:
    supply: dict[Node, float] = field(default_factory=dict)
    demand: dict[Node, float] = field(default_factory=dict)
    allow_shortfall: bool = False
    unmeetable: list[WrittenRule] = field(default_factory=list)
    """Rules to ship all of a supply that exceeds the demand. The figures take them as `at most`."""
    refused: dict[WrittenRule, str] = field(default_factory=dict)
    """Rules that make a source ship what no demand calls for."""

    @property
    def available(self) -> float:
        return sum(self.supply.values())

    @property
    def wanted(self) -> float:
        return sum(self.demand.values())


def limits_of(part: Sequence[Node]) -> Limits:
    """With no negative cost, nothing is shipped but what a demand or a least supply calls for."""
    low = {n: n.low if n.sign <= 0 else max(n.low, 0.0) for n in part}
    low |= {n: 0.0 for n in part if n.sign > 0 and 0 in n.loose.values()}  # The rest may stay.
    high = {n: n.high if n.sign >= 0 else min(n.high, 0.0) for n in part}
    forced = [node for node in part if low[node] > 0]
    pushed, room = sum(low[n] for n in forced), sum(-end for end in low.values() if end < 0)
    limits, wanted = Limits(), sum(-high[n] for n in part if high[n] < 0 and n.sign <= 0)
    all_forced = all(low[n] > 0 for n in part if n.sign > 0 and high[n] > 0)
    if forced and room < math.inf and ((all_forced and not wanted) or math.isclose(pushed, room)):
        net, wanted = low, room
        limits.allow_shortfall = exceeds(room, pushed)
    else:
        net = high
    for node in part:
        side = node.sign or net[node]
        if side > 0:
            limits.supply[node] = wanted if net[node] == math.inf else net[node]
        elif side < 0:
            limits.demand[node] = traced(0.0 - net[node], origin_of(net[node], node.low))
    may_go_short = any(node.loose for node in limits.demand)
    spare = math.inf if may_go_short else max(limits.available - wanted, 0)
    for node in forced:
        rules = [row.rule for row in node.rows if row.low > 0]
        if node.loose:
            limits.refused |= dict.fromkeys(
                rules, "makes a source ship to a place that has no demand"
            )
        elif exceeds(pushed, room):
            limits.unmeetable += rules
        elif exceeds(low[node] + spare, limits.supply.get(node, 0)):
            limits.refused |= dict.fromkeys(rules, "makes a source ship at least some amount")
    return limits


def hold_to_totals(nodes: Sequence[Node], rows: Iterable[Constraint]) -> None:
    """A grand total that just equals its places' limits holds each place to its own."""
    totals = (row for row in rows if row.is_even and not row.has_both_signs)
    for row, sign in product(totals, (-1, 1)):
        lanes = {n: n.signs.keys() - n.loose.keys() for n in nodes if n.sign == sign}
        inside = [node for node, flows in lanes.items() if flows <= row.terms.keys()]
        if sum(len(lanes[node]) for node in inside) != len(row.terms):
            continue
        total = row.limits_alone().divided(max(row.terms.values()))
        least, most = ("low", "high") if sign > 0 else ("high", "low")
        for limit, name in ((total.low, most), (total.high, least)):
            ends = [getattr(node, name) for node in inside]
            sure = name == most or not any(node.loose for node in inside)
            if sure and 0 < limit < math.inf and math.isclose(limit, sign * sum(ends)):
                for node, end in zip(inside, ends, strict=True):
                    node.rows.append(replace(total, low=end, high=end))
                    node.signs, node.loose = dict.fromkeys(lanes[node], sign), {}
