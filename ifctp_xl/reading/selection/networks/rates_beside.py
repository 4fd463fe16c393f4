"""Rates per km that stand beside the distances: one for all, or by lane, carrier or leg."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.interval import Interval
from ifctp_xl.reading.found_figures import HEADED, Cells, Finding, keys_in, single_figure
from ifctp_xl.reading.layouts.captioned_figures import captioned_figures
from ifctp_xl.reading.result import Rates
from ifctp_xl.reading.selection.networks.distance_tables import units_of
from ifctp_xl.reading.selection.networks.stacking import entries
from ifctp_xl.reading.values.cells import Figures, is_blank, means_none, shown
from ifctp_xl.reading.values.distance_units import StatedUnit
from ifctp_xl.reading.values.headings import heading_of, is_per_distance, words_of
from ifctp_xl.reading.values.number_spellings import spaced
from ifctp_xl.reading.values.translation import names_a_vehicle

_NOT_FOR_A_UNIT = re.compile(r"trip|load|fixed|fuel|thousand|hundred|\d\d|cents?\b|pence")
_NAMES_A_UNIT = re.compile(r"\b(?:unit\w*|unidad|t|tkm|ton\w*|kg|lb|pallet|case|item|piece)\b")
_CAPTION_ROWS = 50
_INBOUND = re.compile(r"inbound|primary|first|upstream|trunk")
_OUTBOUND = re.compile(r"outbound|secondary|second|downstream|last")

_Rate: TypeAlias = tuple[Sequence[Finding], Sequence[Cell]]
"""The tables that give it, and its figure for each cell of the distances."""


def rate_beside(grids: Sequence[Grid], units: Sequence[StatedUnit]) -> Rates | None:
    """The one such figure, if it is plainly for one unit and one km."""
    found = list(_single_rates(grids))
    if len(found) != 1 or not _is_for_a_unit(found[0].heading, grids):
        return None
    rate, cells = found[0], found[0].figures.values
    if isinstance(ends := Figures(cells).ends(cells[0]), str) or ends[0] < 0:
        return None
    return Rates(
        {"unit_cost_per_km": Interval(*ends)},
        {"unit_cost_per_km": rate.table},
        units=[StatedUnit(_unit_of(rate.heading), rate.table, "heading"), *units],
        notes=[_note(rate)],
    )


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
    singles, keys = list(_single_rates(grids)), list(map(keys_in, ends))
    for table in distances:
        rates = list(_rates(table, findings, singles, keys))
        used, each = rates[0] if len(rates) == 1 else ((), ())
        units = {_unit_of(f.heading) for f in used} | {u.unit for u in units_of([table])}
        fit = used and len(units) == 1 and all(_is_for_a_unit(f.heading, grids) for f in used)
        if not fit or (costs := _times(table.figures.values, each)) is None:
            return []
        table = replace(table.holding(costs), parts=(*table.tables, *used))
        priced.append(replace(table, field="unit_cost", heading="Unit cost", rank=HEADED))
        said += used
    notes += map(_note, said)
    return priced


def _single_rates(grids: Sequence[Grid]) -> Iterator[Finding]:
    """The single figures that are captioned like `Cost per t-km`, or followed by `$/t/km`."""
    for grid in grids:
        for caption, cell in captioned_figures(grid, []):
            unit = grid.at(cell.row, cell.column + 1)
            if isinstance(unit, str) and len(unit.split()) < 6 and not is_per_distance(caption):
                caption = f"{caption} ({unit})"
            if is_per_distance(caption) and not heading_of(caption).past:
                yield single_figure(grid, cell.row, cell.column, caption)


def _is_for_a_unit(rate: str, grids: Sequence[Grid]) -> bool:
    """A rate that does not say is a truck's, if the workbook speaks of what a truck holds."""
    if names_a_vehicle(rate) or _NOT_FOR_A_UNIT.search(spaced(rate)):
        return False
    texts = (cell for grid in grids for row in grid.rows[:_CAPTION_ROWS] for cell in row)
    loads = (names_a_vehicle(text) for text in set(texts) if isinstance(text, str))
    return bool(_NAMES_A_UNIT.search(spaced(rate))) or not any(loads)


def _note(rate: Finding) -> Fault:
    what = "was read as the cost of moving one unit over one unit of distance."
    return Fault(f"{shown(rate.heading)} {what}", rate.figures.area)


def _unit_of(caption: str) -> str:
    return "miles" if re.search(r"mile|\bmi\b", spaced(caption)) else "km"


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
    carriers, lanes = table.tag("carrier"), partial(entries, table, blanks=True)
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
