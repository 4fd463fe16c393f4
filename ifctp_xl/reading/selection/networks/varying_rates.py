"""Unit costs from distances and a rate that differs by lane, carrier or leg."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.found_figures import HEADED, Cells, Finding, keys_in
from ifctp_xl.reading.selection.networks.distance_tables import (
    is_for_a_unit,
    rate_note,
    rates_beside,
    unit_of_rate,
    units_of,
)
from ifctp_xl.reading.selection.networks.stacking import entries
from ifctp_xl.reading.values.cells import is_blank, means_none
from ifctp_xl.reading.values.headings import heading_of, is_per_distance, words_of

_INBOUND = re.compile(r"inbound|primary|first|upstream|trunk")
_OUTBOUND = re.compile(r"outbound|secondary|second|downstream|last")

_Rate: TypeAlias = tuple[Sequence[Finding], Sequence[Cell]]
"""The tables that give it, and its figure for each cell of the distances."""


def priced_by_distance(
    distances: Sequence[Finding],
    findings: Sequence[Finding],
    grids: Sequence[Grid],
    ends: Sequence[Sequence[Cells]],
    notes: list[Fault],
) -> list[Finding]:
    """The tables of distances, as unit costs. None unless each lane has one plain rate.

    `ends` are the names of the sources, and those of the destinations.
    """
    priced, said = [], list[Finding]()
    singles, keys = list(rates_beside(grids)), list(map(keys_in, ends))
    for table in distances:
        rates = list(_rates(table, findings, singles, keys))
        used, each = rates[0] if len(rates) == 1 else ((), ())
        units = {unit_of_rate(f.heading) for f in used} | {u.unit for u in units_of([table])}
        fit = used and len(units) == 1 and all(is_for_a_unit(f.heading, grids) for f in used)
        if not fit or (costs := _times(table.figures.values, each)) is None:
            return []
        figures, parts = replace(table.figures, values=costs), (*table.tables, *used)
        table = replace(table, figures=figures, parts=parts)
        priced.append(replace(table, field="unit_cost", heading="Unit cost", rank=HEADED))
        said += used
    notes += map(rate_note, said)
    return priced


def _times(lengths: Sequence[Cell], rates: Sequence[Cell]) -> list[Cell] | None:
    costs = list(lengths)
    for k, (length, rate) in enumerate(zip(lengths, rates, strict=True)):
        if isinstance(length, float) and isinstance(rate, float):
            costs[k] = length * rate
        elif not (is_blank(length) or means_none(length)):
            return None
    return costs


def _rates(
    table: Finding,
    findings: Sequence[Finding],
    singles: Sequence[Finding],
    ends: Sequence[Set[str]],
) -> Iterator[_Rate]:
    """Beside the distances, in a list of the carriers, or one into the depots and one out."""
    carriers = table.tag("carrier")
    filled = replace(table.figures, values=[0.0] * len(table.figures.values))
    lanes = partial(entries, replace(table, figures=filled))
    for rate in (f for f in findings if is_per_distance(f.heading) and not f.crossed):
        if rate.table == table.table and rate.figures.rows == table.figures.rows:
            yield [rate], rate.figures.values
        elif carriers and len(rate.names) == 1 and rate.names[0].keys >= carriers.keys:
            by_name = {row.keys[0]: row.figure[1] for row in entries(rate)}
            yield [rate], [by_name.get(lane.tagged("carrier")) for lane in lanes()]
    legs = {_delivers(rate.heading): rate.figures.values[0] for rate in singles}
    if len(singles) == 2 and legs.keys() == {True, False}:  # Neither is for a direct lane.
        touched = ([not places.isdisjoint(lane.keys) for places in ends] for lane in lanes())
        yield singles, [legs[last] if first != last else None for first, last in touched]


def _delivers(caption: str) -> bool | None:
    words = words_of(caption)
    kinds = {heading_of(word).names for word in words if word not in ("from", "to")}
    inbound = bool(_INBOUND.search(" ".join(words))) or kinds >= {"source", "either"}
    outbound = bool(_OUTBOUND.search(" ".join(words))) or kinds >= {"either", "destination"}
    return outbound if inbound != outbound else None
