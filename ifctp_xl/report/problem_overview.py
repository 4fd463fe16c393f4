"""A problem in a few lines, by which the planner can see that it was read rightly."""

from collections.abc import Iterator

import numpy as np

from ifctp_xl.model.formatting import counted, exact, listed, number
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.schema import COLUMNS, COSTS
from ifctp_xl.model.tables import Tables
from ifctp_xl.reading.fields import NEEDED
from ifctp_xl.report.as_json import Json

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
            total = "no limit" if np.isnan(figures.high).any() else figures.total()
            lines.append(f"{side}: {listed(names, most=_NAMES_SHOWN)}. Total {what}: {total}.")
    lines += _products_and_carriers(problem)
    for name in sorted(COSTS, key=lambda name: COLUMNS[name].table != "lane"):
        column, costs = COLUMNS[name], _costs(problem, name)
        if column.needed or (costs.high > 0).any():
            shared = sum(other.heading == column.heading for other in COLUMNS.values()) > 1
            whose = " of depots" * (shared and column.table == "depot")
            lines.append(f"{column.heading}s{whose}: {_spanned(costs)}.")
    lines += _distances(problem)
    rules = list(_rules(problem.tables))
    return [*lines, f"Rules: {listed(rules, most=len(rules))}."] if rules else lines


def overview_json(problem: Problem) -> Json:
    spans = {
        "total_supply": problem.supply.total(),
        "total_demand": problem.demand.total(),
        "unit_costs": _span(_costs(problem, "unit_cost")),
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
            Interval(*keyed.at(keyed.keys.entry(np.arange(keyed.keys.rows), k)).sum(axis=0))
            for keyed in (problem.filled["supply"], problem.filled["demand"])
        )
        yield f"{product}: supply {supply}, demand {demand}."
    if more := problem.products[_PRODUCTS_SHOWN:]:
        yield f"More products: {listed(more, most=_NAMES_SHOWN)}."
    if carriers := [name for name in dict.fromkeys(problem.carrier.tolist()) if name]:
        yield f"Carriers: {listed(carriers, most=_NAMES_SHOWN)}."


def _distances(problem: Problem) -> Iterator[str]:
    unit, lengths = problem.distance_unit, problem.distance[np.isfinite(problem.distance)]
    if located := int(np.isfinite(problem.coordinates[:, 0]).sum()):
        places = counted(len(problem.places), "place")
        factor = f" Road factor: {exact(problem.road_factor)}." * (problem.road_factor != 1)
        yield f"Coordinates: for {located:,} of the {places}.{factor}"
    if len(lengths):
        yield f"Distances in {unit}: {_spanned(Intervals(lengths, lengths))}."
    for column in COLUMNS.values():
        if column.rate and (rate := getattr(problem, column.rate)):
            yield f"{column.heading} per {unit.removesuffix('s')}: {rate}."


def _rules(tables: Tables) -> Iterator[str]:
    """How many lanes or places have each."""
    for name in sorted(COLUMNS, key=lambda name: COLUMNS[name].table != "lane"):
        column, keyed = COLUMNS[name], tables[name]
        if not tables.uses(name) or name == "distance":
            continue
        if column.kind in ("number", "count"):
            having = counted(len(np.unique(keyed.rows[tables.stated(name)])), column.table)
            yield f"{having} with {'a ' * (column.kind == 'number')}{column.label}"
        for word in (word for word in column.choices if word != column.default):
            if count := int((keyed.data == word).sum()):
                yield f"{counted(count, column.table)} {word}"


def _costs(problem: Problem, name: str) -> Intervals:
    """Those that can be paid: for a product that the lane carries, or that the source has."""
    column, costs = COLUMNS[name], problem.filled[name]
    paid = costs.live
    if column.by_product and column.table != "destination":
        amounts = problem.filled["carries" if column.table == "lane" else NEEDED[column.table]]
        costs, amounts = costs.split(amounts.entries), amounts.split(costs.entries)
        paid = costs.live & (amounts.data[:, 1] > 0)
    return Intervals(*(costs.data[paid] if paid.any() else costs.data).T)


def _spanned(figures: Intervals) -> str:
    span = _span(figures)
    return f"from {span}" if span.width else f"all {number(span.low)}"


def _span(figures: Intervals) -> Interval:
    return Interval(np.nanmin(figures.low), np.nanmax(figures.high))
