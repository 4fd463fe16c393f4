"""A problem in a few lines, by which the planner can see that it was read rightly."""

from collections.abc import Iterator

import numpy as np

from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.formatting import counted, exact, listed, number
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.report.as_json import Json
from ifctp_xl.report.supply_demand_rows import Entries

_NAMES_SHOWN = _PRODUCTS_SHOWN = 5


def overview_lines(problem: Problem) -> list[str]:
    """Its size first."""
    lines = [f"{size_in_words(problem)}."]
    for side, names, what, figures in (
        ("Sources", problem.sources, "supply", problem.supply),
        ("Depots", problem.depots, "capacity", problem.depot_capacity),
        ("Destinations", problem.destinations, "demand", problem.demand),
    ):
        if names:
            total = "no limit" if np.isnan(figures.high).any() else _total(figures)
            lines.append(f"{side}: {listed(names, most=_NAMES_SHOWN)}. Total {what}: {total}.")
    lines += _products_and_carriers(problem)
    for what, costs in (
        ("Unit costs", _unit_costs(problem)),
        ("Fixed charges", problem.fixed_charge),
        ("Production costs", _part(problem.production_cost, Entries.of_supply(problem).indices)),
        ("Handling costs", problem.handling_cost),
        ("Opening costs", problem.opening_cost),
        ("Opening costs of depots", problem.depot_opening_cost),
        ("Shortage costs", problem.shortage_cost),
    ):
        if what == "Unit costs" or (costs.high > 0).any():
            lines.append(f"{what}: {_spanned(costs)}.")
    lines += _distances(problem)
    rules = {
        "a min quantity": problem.min_quantity > 0,
        "a max quantity": problem.max_quantity < np.inf,
        "a truck size": problem.truck_size < np.inf,
        "closed": problem.lane_status == "closed",
    }
    said = [
        f"{counted(int(lanes.sum()), 'lane')} {'with ' * (rule != 'closed')}{rule}"
        for rule, lanes in rules.items()
        if lanes.any()
    ]
    if limited := int((problem.max_sources < np.inf).sum()):
        said.append(f"{counted(limited, 'destination')} with a limit on sources")
    if least := int(problem.min_output.reshape(-1, len(problem.sources)).any(axis=0).sum()):
        said.append(f"{counted(least, 'source')} with a min output")
    return [*lines, f"Rules: {listed(said)}."] if said else lines


def overview_json(problem: Problem) -> Json:
    spans = {
        "total_supply": _total(problem.supply),
        "total_demand": _total(problem.demand),
        "unit_costs": _span(_unit_costs(problem)),
    }
    sizes = {f"{noun}s": count for noun, count in _sizes(problem).items()}
    return sizes | {key: {"low": span.low, "high": span.high} for key, span in spans.items()}


def size_in_words(problem: Problem) -> str:
    return listed([counted(count, noun) for noun, count in _sizes(problem).items()])


def _sizes(problem: Problem) -> dict[str, int]:
    nouns = ("source", "depot", "destination", "product", "lane")
    sizes = {noun: len(getattr(problem, f"{noun}s")) for noun in nouns}
    return {noun: size for noun, size in sizes.items() if size or noun == "lane"}


def _products_and_carriers(problem: Problem) -> Iterator[str]:
    for k, product in enumerate(problem.products[:_PRODUCTS_SHOWN]):
        supply, demand = (
            _total(_part(figures, np.arange(len(figures)).reshape(len(problem.products), -1)[k]))
            for figures in (problem.supply, problem.demand)
        )
        yield f"{product}: supply {supply}, demand {demand}."
    if more := problem.products[_PRODUCTS_SHOWN:]:
        yield f"More products: {listed(more, most=_NAMES_SHOWN)}."
    if carriers := [name for name in dict.fromkeys(problem.carrier.tolist()) if name]:
        yield f"Carriers: {listed(carriers, most=_NAMES_SHOWN)}."


def _distances(problem: Problem) -> Iterator[str]:
    unit, lengths = problem.distance_unit, problem.distance[np.isfinite(problem.distance)]
    if located := int(np.isfinite(problem.coordinates[:, 0]).sum()):
        places = counted(len(problem.coordinates), "place")
        factor = f" Road factor: {exact(problem.road_factor)}." * (problem.road_factor != 1)
        yield f"Coordinates: for {located:,} of the {places}.{factor}"
    if len(lengths):
        yield f"Distances in {unit}: {_spanned(Intervals(lengths, lengths))}."
    for what, rate in (
        ("Unit cost", problem.unit_cost_per_km),
        ("Fixed charge", problem.fixed_charge_per_km),
    ):
        if rate:
            yield f"{what} per {unit.removesuffix('s')}: {rate}."


def _unit_costs(problem: Problem) -> Intervals:
    costs = problem.filled["unit_cost"]
    carried = costs.live & (problem.filled["carries"].data[:, 0] > 0)
    return Intervals(*(costs.data[carried] if carried.any() else costs.data).T)


def _part(figures: Intervals, indices: Ints) -> Intervals:
    return Intervals(figures.low[indices], figures.high[indices])


def _spanned(figures: Intervals) -> str:
    span = _span(figures)
    return f"from {span}" if span.width else f"all {number(span.low)}"


def _total(figures: Intervals) -> Interval:
    return Interval(figures.low.sum(), figures.high.sum())


def _span(figures: Intervals) -> Interval:
    return Interval(np.nanmin(figures.low), np.nanmax(figures.high))
