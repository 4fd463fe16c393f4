"""What a model says of single lanes: their costs, limits, whole units and trucks."""

import math
from collections import Counter

from ifctp_xl.reading.formulas.evaluation.linear_form import Address, Variable, origin_of, scaled
from ifctp_xl.reading.formulas.recognition.modelled_network import ModelledNetwork, Site


def add_lane_rules(network: ModelledNetwork) -> None:
    rows, scales, binaries = network.rows, network.found.scales, network.model.binaries
    highs = {x: rows.high(x) for x in rows.bounds}
    switched = set[Variable]().union(*rows.covers.values())
    sizes = Counter(origin_of(high) for x, high in highs.items() if x in switched)
    for route in network.routes:
        for product, x in route.cells.items():
            cost = rows.objective.terms.get(x, 0.0) if x else 0.0
            cost = scaled(cost, 1 / network.scale(x)) if x and x in scales else cost
            network.put("unit_cost", route, cost, product)
            if x and (x in rows.bounds or x in binaries):
                _add_bounds(network, x, highs.get(x, math.inf), sizes)
    _check_other_decisions(network)
    _add_whole_numbers(network)
    _add_trucks(network)


def _add_bounds(
    network: ModelledNetwork, x: Address, high: float, sizes: Counter[Address | None]
) -> None:
    """A limit that cannot bind is kept for scenarios, unless it is only a switch's big number.

    That is typed into a formula, or one cell for several lanes, or just what the lane could carry.
    """
    rows, route, scale, most = network.rows, network.route_of[x], network.scale(x), network.most(x)
    cell, low = origin_of(high), rows.low(x)
    if scale != 1:
        low, high = scaled(low, scale), scaled(high, scale)
    high = min(high, scale) if x in network.model.binaries else high
    binds = high < most or low == high
    if high <= 0:
        network.close({x})
    elif len(route.cells) > 1:
        why = "limits one product on a lane that several share"
        if (low > 0 or binds) and rows.bounds.get(x):
            network.refuse(rows.bounds[x], why)
        elif binds:
            network.refuse_cell(x, "= binary", why)
    else:
        own = sizes[cell] == 1 and high > most
        if binds or (cell and (not sizes[cell] or (own and network.model.evaluator.value(cell)))):
            network.limit("max_quantity", route, high)
        if low > 0:
            network.require(route, low)


def _check_other_decisions(network: ModelledNetwork) -> None:
    """Those that are neither flows on a lane nor charges, such as unmet demand."""
    rows, sheet = network.rows, network.model.evaluator
    loose = {x for node in network.found.nodes for x in node.loose}
    for x in sorted(sheet.decisions.keys() - network.route_of.keys() - rows.charges):
        cost = rows.objective.terms.get(x, 0.0)
        network.unpriced += cost * sheet.on_sheet(x)
        forced, capped = rows.low(x) > 0, rows.high(x) < math.inf
        if (forced and cost) or (x in loose and (forced or capped)):
            network.refuse(rows.bounds[x], "limits a decision that is not a lane's quantity")


def _add_whole_numbers(network: ModelledNetwork) -> None:
    """A whole share of a demand is single sourcing, and any other whole flow is whole units."""
    model, routes, units = network.model, network.route_of, []
    whole = {x for x in model.binaries | model.integers if x in routes}
    assigned: dict[Site, Address] = {}
    for x in sorted(whole):
        demand = network.number("demand", routes[x].end, 0, 0)
        if x in network.found.scales and (
            network.products or math.isclose(network.scale(x), demand)
        ):
            assigned.setdefault(routes[x].end, x)
        elif network.scale(x) == 1:
            units.append(x)
        else:
            network.refuse_cell(x, "= integer", "counts whole loads")
    for end, x in assigned.items():
        short = network.options.get("allow_shortfall")
        if network.products or short or end.kind != "destination" or not end.flows[-1] <= whole:
            network.refuse_cell(x, "= integer", "assigns a part of a destination's demand whole")
        network.put("max_sources", end, 1.0)
    if units:
        network.options["whole_units"] = True
        limits = (v for name in ("supply", "demand") for v in network.figures[name].values())
        if len(whole) < len(routes) and any(float(limit) % 1 for limit in limits):
            network.refuse_cell(units[0], "= integer", "asks for whole units on some lanes only")


def _add_trucks(network: ModelledNetwork) -> None:
    rows, sheet = network.rows, network.model.evaluator
    for trucks, (flows, size) in rows.trucks.items():
        route, cost = network.lane_with(flows), rows.objective.terms.get(trucks, 0.0)
        shares = not network.found.scales.keys().isdisjoint(flows)
        if route is None or network.has("truck_size", route) or rows.low(trucks) > 0 or shares:
            network.refuse_cell(trucks, "= integer", "counts loads other than one lane's trucks")
            continue
        network.put("truck_size", route, size)
        network.put("fixed_charge", route, cost)
        if rows.high(trucks) < math.inf:
            network.limit("max_quantity", route, size * math.floor(rows.high(trucks)))
        needed = math.ceil(round(sum(map(sheet.on_sheet, flows)) / size, 6))
        network.unpriced += cost * (sheet.on_sheet(trucks) - needed)
