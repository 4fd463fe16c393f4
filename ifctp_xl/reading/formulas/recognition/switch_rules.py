"""What a model's switches say of charges, least quantities and how many sites are open."""

import math
from collections.abc import Sequence
from typing import Literal

from ifctp_xl.reading.formulas.evaluation.linear_form import (
    Address,
    Variable,
    origin_of,
    scaled,
    traced,
)
from ifctp_xl.reading.formulas.models.linear_model import Constraint, SiteRule
from ifctp_xl.reading.formulas.recognition.modelled_network import (
    ModelledNetwork,
    Owner,
    Route,
    Site,
)
from ifctp_xl.reading.formulas.recognition.shares import in_quantities

_CHARGES = {"source": "opening_cost", "depot": "depot_opening_cost"}


def add_switch_rules(network: ModelledNetwork) -> None:
    rows = network.rows
    covers = {y: {x for x in flows if x in network.route_of} for y, flows in rows.covers.items()}
    owners = _owners(network, covers)
    for switch, flows in covers.items():
        _add_switch(network, switch, flows, owners[switch])
    for switch, row in rows.least_if_on:
        _add_least(network, row, owners[switch], forced=rows.low(switch) > 0)
    for row in rows.counts:
        _add_count(network, row, [owners[switch] for switch in row.terms])


def _owners(
    network: ModelledNetwork, covers: dict[Variable, set[Address]]
) -> dict[Variable, Owner | None]:
    """The switch of a site's only lane is the lane's if other lanes have their own.

    It is still the site's if it is counted with other sites. A lane with trucks can have none.
    """
    lanes = {y: network.lane_with(flows) for y, flows in covers.items()}
    sites = {y: network.site_with(flows) for y, flows in covers.items()}
    by_lane = any(lanes[y] and not sites[y] for y in covers)
    counts = (row.terms for row in network.rows.counts if all(sites[y] for y in row.terms))
    counted = {y for switches in counts if not all(map(lanes.get, switches)) for y in switches}
    owners: dict[Variable, Owner | None] = {}
    for y, lane in lanes.items():
        free = lane and not network.has("truck_size", lane)
        owners[y] = lane if free and by_lane and y not in counted else sites[y]
    return owners


def _add_switch(
    network: ModelledNetwork, switch: Variable, flows: set[Address], owner: Owner | None
) -> None:
    rows, sheet = network.rows, network.model.evaluator
    cost = rows.objective.terms.get(switch, 0.0)
    network.unpriced += cost * (sheet.on_sheet(switch) - any(sheet.on_sheet(x) > 0 for x in flows))
    kept_on = rows.low(switch) > 0
    if rows.high(switch) < 1:
        network.close(flows)
    elif kept_on and isinstance(owner, Route):
        network.put("lane_status", owner, "required")
    elif kept_on and cost and isinstance(owner, Site):
        network.site_rules.append(SiteRule(rows.forcing(switch), {owner.key: 1.0}, 1))
    elif kept_on and cost:
        network.refuse(rows.bounds[switch], "keeps a site or a lane open")
    if owner:
        name = "fixed_charge" if isinstance(owner, Route) else _CHARGES[owner.kind]
        charged = network.number(name, owner, 0)
        network.put(name, owner, scaled(cost + charged, 1) if charged else cost)
    elif cost and flows:
        # A switch that only tests some flows has no cell, so the first of those stands for it.
        cell = min(switch) if isinstance(switch, frozenset) else switch
        why = "is paid for lanes that are neither one lane nor one site's"
        network.refuse_cell(cell, "as a switch", why)


def _add_least(
    network: ModelledNetwork, row: Constraint, owner: Owner | None, forced: bool
) -> None:
    row = in_quantities(row, network.found.scales)
    flows, least = row.terms.keys(), scaled(row.low, 1 / max(row.terms.values()))
    source = isinstance(owner, Site) and owner.kind == "source" and owner.flows[1] == flows
    if row.is_even and isinstance(owner, Route) and owner.flows == flows:
        network.put("min_quantity", owner, max(least, network.number("min_quantity", owner, 0)))
    elif row.is_even and owner and source and not (forced or network.products):
        network.put("min_output", owner, max(least, network.number("min_output", owner, 0, 0)), 0)
    else:
        network.refuse([row], "makes an open site ship at least some amount")


def _add_count(network: ModelledNetwork, row: Constraint, owners: Sequence[Owner | None]) -> None:
    rates = row.terms.values()
    if row.low <= 0 and row.high >= sum(rates):
        return
    if _add_most_open(network, row, owners) or _add_most_sources(network, row, owners):
        return
    pairs = zip(owners, rates, strict=True)
    sites = {owner.key: rate for owner, rate in pairs if isinstance(owner, Site)}
    if len(sites) == len(owners):
        network.site_rules.append(SiteRule(row.rule, sites, row.low, row.high))
    elif not (row.low <= min(rates) and row.high >= sum(rates)):
        network.refuse([row], "limits how many of some sites or lanes are used")


def _add_most_open(
    network: ModelledNetwork, row: Constraint, owners: Sequence[Owner | None]
) -> bool:
    """False unless a row counts all the sources, or all the depots."""
    first, most, options = owners[0], network.rows.most_on(row), network.options
    if most is None or not isinstance(first, Site) or (first.kind == "source" and not most):
        return False
    if set(owners) != set(sites := network.sites(first.kind)):
        return False
    name: Literal["max_open_sources", "max_open_depots"] = (
        "max_open_sources" if first.kind == "source" else "max_open_depots"
    )
    if most < len(owners) and ((known := options.get(name)) is None or most < known):
        options[name] = most
    least = network.rows.least_on(row)
    network.site_rules.append(SiteRule(row.rule, {site.key: 1.0 for site in sites}, least))
    return True


def _add_most_sources(
    network: ModelledNetwork, row: Constraint, owners: Sequence[Owner | None]
) -> bool:
    """False unless a row counts all the lanes into one destination."""
    routes = [owner for owner in owners if isinstance(owner, Route) and not owner.carrier]
    if len(routes) < len(owners) or not row.is_even or row.has_both_signs:
        return False
    end, row = routes[0].end, row.divided(max(row.terms.values()))
    whole = end.flows[-1] == {x for route in routes for x in route.flows}
    fewest = 0 if "shortage_cost" in network.figures else 1
    if not (whole and end.kind == "destination" and row.low <= fewest and row.high >= 1):
        return False
    if row.high < math.inf:
        network.limit("max_sources", end, traced(row.high // 1, origin_of(row.high)))
    return True
