"""A model's totals that are no node's: a shared capacity, one that follows, or one to name."""

import math
from collections.abc import Sequence

from ifctp_xl.reading.formulas.evaluation.linear_form import Address, exceeds
from ifctp_xl.reading.formulas.models.linear_model import Constraint
from ifctp_xl.reading.formulas.recognition.modelled_network import ModelledNetwork, Site
from ifctp_xl.reading.formulas.recognition.node_limits import Limits

TIES = "ties some decisions to others"


def add_total_rules(network: ModelledNetwork) -> None:
    least_through: list[tuple[Site, Constraint]] = []
    for row in network.found.extra:
        flows = row.terms.keys()
        lane = network.lane_with(flows) if row.is_even else None
        site = network.site_with(flows) if row.is_even else None
        total = row.limits_alone().divided(max(row.terms.values()))
        if row.has_both_signs or not network.rows.charges.isdisjoint(flows):
            _refuse_tie(network, row)
        elif total.low <= 0 and total.high <= 0 and flows <= network.route_of.keys():
            network.close(flows)
        elif lane:
            network.limit("max_quantity", lane, total.high)
            if total.low > 0:
                network.require(lane, total.low)
        elif site and site.kind == "depot" and flows in site.flows.values():
            network.limit("depot_capacity", site, total.high)
            least_through += [(site, total)] * (total.low > 0)
        elif not _follows(network, row):
            shared = site and site.kind == "source" and network.products
            why = "limits a total other than one place's or one lane's"
            network.refuse([row], "shares a source's capacity among products" if shared else why)
    _check_least_through(network, least_through)
    if network.surplus:
        nodes = (node for node in network.found.nodes if node.passes_on)
        keeping = (row for node in nodes if node.low < 0 <= node.high for row in node.rows)
        network.refuse(keeping, "lets a depot keep what a least quantity pushes to it")


def _refuse_tie(network: ModelledNetwork, row: Constraint) -> None:
    """An uneven equation is a place's balance, and cannot be left out."""
    balance = not row.is_even and row.low == row.high and len(row.terms) > 2
    network.refuse([row], "weights the flows in a balance, as for yields" if balance else TIES)
    network.optional &= not balance


def _check_least_through(
    network: ModelledNetwork, least_through: Sequence[tuple[Site, Constraint]]
) -> None:
    """A depot is full if all goods pass one depot, and the depots have no room to spare."""
    if not least_through:
        return
    rooms = {s: network.number("depot_capacity", s, math.inf) for s in network.sites("depot")}
    spare = sum(rooms.values()) - sum(each.wanted for each in network.limits)
    once = all((r.start.kind == "depot") != (r.end.kind == "depot") for r in network.routes)
    sure = once and not network.options.get("allow_shortfall") and spare < math.inf
    for site, row in least_through:
        if not sure or exceeds(row.low, rooms[site] - max(spare, 0)):
            network.refuse([row], "makes a depot handle at least some amount")


def _follows(network: ModelledNetwork, row: Constraint) -> bool:
    """Whether each of our plans keeps to a total, such as "all that is shipped is the demand"."""
    flows = [x for x in row.terms if isinstance(x, Address) and x in network.route_of]
    if len(flows) < len(row.terms):
        return row.low <= 0 and row.high == math.inf
    caps = {x: min(network.most(x), network.rows.high(x) * network.scale(x)) for x in flows}
    least = most = 0.0
    for part, limits in zip(network.found.parts, network.limits, strict=True):
        own = {x for node in part for x in node.signs.keys() & caps.keys()}
        ends = [(0.0, sum(row.terms[x] * caps[x] for x in own))]
        for groups in _amounts(limits, network.surplus) if own else ():
            low = high = 0.0
            for group, fewest, utmost in groups:
                rates = [row.terms.get(x, 0.0) for x in group]
                low, high = low + min(rates) * fewest, high + (max(rates) and max(rates) * utmost)
            covered = own <= {x for group, _, _ in groups for x in group}
            ends.append((low, high if covered else math.inf))
        least, most = least + max(low for low, _ in ends), most + min(high for _, high in ends)
    return not (exceeds(row.low, least) or exceeds(most, row.high))


def _amounts(limits: Limits, surplus: float) -> list[list[tuple[list[Address], float, float]]]:
    """Ways to split the flows into groups, each with the least and the most that it carries.

    They are by source, by destination, and all that the sources ship.
    """
    available, wanted = limits.available, limits.wanted
    topped_up = any(node.loose for node in limits.demand)
    all_go, all_met = not (topped_up or exceeds(available, wanted)), not limits.allow_shortfall
    sources = [(list(n.signs), most * all_go, most) for n, most in limits.supply.items() if n.sign]
    destinations = [
        (list(node.signs), least * all_met, min(least + surplus, -node.low))
        for node, least in limits.demand.items()
        if node.sign
    ]
    ways = [sources, destinations]
    if len(sources) == len(limits.supply):
        shipped = [x for node in limits.supply for x in node.signs if x not in node.loose]
        ways.append([(shipped, min(available, wanted) * (not topped_up), wanted + surplus)])
    return ways
