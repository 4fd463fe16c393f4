"""Whether tables belong together: by their names, or else by their shapes.

A strip is a column or row of figures, one for each of some places.
"""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from enum import IntEnum
from itertools import pairwise, permutations

from ifctp_xl.reading.fields import SIDES
from ifctp_xl.reading.found_figures import (
    MODELLED,
    PICKED,
    Cells,
    Finding,
    Numbered,
    ScatteredCells,
)
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.reading.values.headings import heading_of

_MOST_STRIPS = 12
"""A table with more columns than this is a grid, and none of them is a list of its own."""
_WIDEST_GAP = 1
"""Blank rows that may stand before a table's last row."""


class Fit(IntEnum):
    NONE = 0
    FEW_NAMES = 1
    POSITION = 2
    """The sizes agree, and the names do not say otherwise."""
    MOST_NAMES = 3
    ALL_NAMES = 4


def fit_of(names: Cells, wanted: Cells) -> Fit:
    if _made_up(names, wanted) or names.keys.isdisjoint(wanted.keys):
        return Fit.NONE
    if names.keys >= wanted.keys:
        return Fit.ALL_NAMES
    return Fit.MOST_NAMES if is_among(names, wanted.keys) else Fit.FEW_NAMES


def is_among(names: Cells, keys: Set[str]) -> bool:
    """Whether most of the one are in the other, whichever is fewer."""
    shared = len(names.keys & keys)
    return shared > 0 and 2 * shared >= min(len(names.keys), len(keys))


def ways_round(table: Finding) -> Iterator[Finding]:
    """A table of lanes in each way that it could be read, the likeliest first."""
    if table.crossed:
        for side in sorted(SIDES, key=lambda side: side != (table.rows_are or "source")):
            yield replace(table, rows_are=side)
        return
    yield table
    if table.rank == MODELLED:
        return
    for pair in permutations((*table.names, *table.other_names), 2):
        against_headings = table.rows_are and pair == table.names[::-1]
        if pair != table.names and not against_headings:
            yield replace(table, names=pair)


def fitted(strip: Finding, names: Cells, picked: bool = False) -> tuple[Fit, Finding]:
    """A strip under the names that suit some others: its own, its codes, or else those others.

    `picked` says that the others are from a range that the user picked.
    """
    strip = without_stray(replace(strip.named_like(names.keys), other_names=()), [names])
    strip = _without_remarks(strip, names)
    own, fit, count = strip.names[0], fit_of(strip.names[0], names), len(strip.figures.values)
    if strip.rank == PICKED and count == 1 < len(names.keys) and not fit:
        return Fit.POSITION, _for_each(strip, each_once(names))
    if count == len(names.keys) == len((order := each_once(names)).values):
        if picked or strip.rank == PICKED:
            in_order = _forced_in_order(own, order, fit)
        else:
            in_order = count > 1 and not fit and _look_alike(own, order)
        if in_order:
            return Fit.POSITION, replace(strip, names=(order,), other_names=(own,))
    return fit, strip


def fitted_lanes(table: Finding, costs: Finding, places: Sequence[Cells]) -> tuple[Fit, Finding]:
    """Another table of lanes, the right way round for the problem's sources and destinations."""

    def as_the_costs(table: Finding) -> Finding:
        alike = replace(table, names=costs.names, crossed=costs.crossed, rows_are=costs.rows_are)
        return replace(alike, tags=costs.tag_cells)

    def fit(way: Finding) -> Fit:
        return min(map(fit_of, places, way.ends))

    def is_as_a_leg(way: Finding) -> bool:
        legs = (leg.ends for leg in costs.tables if len(leg.names) == 2)
        return any([n.keys for n in way.ends] == [n.keys for n in leg] for leg in legs)

    table = without_stray(table, places)
    count, lanes = len(table.figures.values), len(costs.figures.values)
    if table.table == costs.table and count == lanes and not (table.crossed or costs.crossed):
        return Fit.ALL_NAMES, as_the_costs(table)
    if table.rank == PICKED and count == 1 < lanes:
        return Fit.POSITION, as_the_costs(_for_each_lane(table, costs))
    if table.crossed and costs.crossed:
        table = replace(table, rows_are=table.rows_are or costs.rows_are)
    best = max(ways_round(table), key=lambda way: (fit(way), is_as_a_leg(way)))
    nameless = all(isinstance(names, Numbered) for names in table.names)
    if fit(best) < Fit.ALL_NAMES and (table.rank == PICKED or nameless):
        if not table.crossed and count == lanes:
            return Fit.POSITION, as_the_costs(table)
        orders = costs.ends if costs.crossed else (places[0], places[1])
        for way in ways_round(table) if table.crossed else ():
            if all(map(_agree, way.ends, orders)):
                return Fit.POSITION, way.with_ends(*orders)
    return fit(best), best


def strips_of(grid: Finding) -> Iterator[Finding]:
    """A narrow grid's columns, or a low one's rows: a list under unknown headings looks so."""
    figures = grid.figures
    for by_column, (names, captions) in ((True, grid.names), (False, grid.names[::-1])):
        if len(captions.values) > _MOST_STRIPS:
            continue
        for k, caption in enumerate(captions.values):
            rows = figures.rows if by_column else figures.rows[k : k + 1]
            columns = figures.columns[k : k + 1] if by_column else figures.columns
            text = "" if isinstance(captions, Numbered) else name_of(caption)
            yield Finding(
                field=None,
                figures=Cells.at(figures.grid, rows, columns),
                names=(names,),
                table=grid.table,
                heading=text,
                title=grid.title if len(captions.values) == 1 else "",
                derived=heading_of(text).derived,
            )


def all_strips(findings: Sequence[Finding]) -> list[Finding]:
    """Those that the layouts found, and those of each narrow grid that is no part of a list."""
    found = [finding for finding in findings if len(finding.names) == 1]
    lists = {strip.table for strip in found if strip.listed}
    grids = [finding for finding in findings if finding.crossed and finding.table not in lists]
    return found + [replace(strip, end=grid.end) for grid in grids for strip in strips_of(grid)]


def ends_apart(table: Finding) -> bool:
    gaps = [below - above > _WIDEST_GAP + 1 for above, below in pairwise(table.figures.rows[-3:])]
    return gaps in ([True], [False, True])


def without_stray(table: Finding, places: Sequence[Cells]) -> Finding:
    """A last row that stands well apart, and names none of the places, is something else."""
    rows = table.figures.rows[-1:]
    if not ends_apart(table) or table.rank >= MODELLED or _made_up(*places):
        return table
    last = [key_of(names.values[-1]) for names in table.names if names.rows[-1] == rows[-1]]
    foreign = not any(fit_of(names, wanted) for names in table.names for wanted in places)
    known = any(key in names.keys for key in last for names in places)
    return table if known or foreign or not last else table.without(row=rows[-1])


def _without_remarks(strip: Finding, wanted: Cells) -> Finding:
    """A name that has no figure, and that no lane mentions, is a remark, such as Confidential."""
    names, figures = strip.names[0], strip.figures
    if isinstance(figures, ScatteredCells) and strip.tags:
        return strip
    if None not in figures.values or isinstance(wanted, Numbered) or names is wanted:
        return strip
    pairs = zip(names.values, figures.values, strict=True)
    kept = [
        k for k, (name, cell) in enumerate(pairs) if cell is not None or key_of(name) in wanted.keys
    ]
    return strip if len(kept) in (0, len(figures.values)) else strip.cut(kept, kept)


def each_once(names: Cells) -> Cells:
    """The names in a list of lanes, as they first appear."""
    if len(names.keys) == len(names.values):
        return names
    count = len(names.values)
    places = dict(zip(reversed(names.values), reversed(range(count)), strict=True))
    first = {key_of(cell): k for cell, k in sorted(places.items(), key=lambda item: -item[1])}
    kept = sorted(first.values())
    return names.cut(kept, kept)


def _made_up(*names: Cells) -> bool:
    return any(isinstance(cells, Numbered) for cells in names)


def _forced_in_order(own: Cells, order: Cells, fit: Fit) -> bool:
    """What stands beside a picked range may be other figures, and not names at all."""
    in_line = own.grid.sheet == order.grid.sheet and own.rows == order.rows
    figures = in_line and Kind.TEXT not in map(kind_of, own.values)
    return figures or (fit < Fit.ALL_NAMES and _agree(own, order))


def _agree(one: Cells, other: Cells) -> bool:
    """Whether they are as many, and each name that they share is in the same place in both."""
    if len(one.values) != len(other.values):
        return False
    pairs = zip(map(key_of, one.values), map(key_of, other.values), strict=True)
    return _made_up(one, other) or all(a == b or a not in other.keys for a, b in pairs)


def _look_alike(one: Cells, other: Cells) -> bool:
    """True for `P1` and `Plant 1` all the way down, or on one sheet for `Hull` and `Hull depot`."""
    pairs = list(zip(map(key_of, one.values), map(key_of, other.values), strict=True))
    counted = all(
        re.findall(r"\d+", name) == [str(k)] for k, pair in enumerate(pairs, 1) for name in pair
    )
    initials = {re.sub(r"[\W\d_]", "", name)[:1] for name in pairs[0]} - {""}
    near = one.grid.sheet == other.grid.sheet
    shortened = near and all(min(len(a), len(b)) > 2 and (a in b or b in a) for a, b in pairs)
    return _made_up(one, other) or (counted and len(initials) < 2) or shortened


def _for_each(cell: Finding, names: Cells) -> Finding:
    """One picked cell holds for every place."""
    entries = [(cell.figures.area, cell.figures.values[0])] * len(names.values)
    figures = ScatteredCells.of(cell.figures.grid, entries)
    return replace(cell, figures=figures, names=(names,), tags={})


def _for_each_lane(cell: Finding, costs: Finding) -> Finding:
    like, value = costs.figures, cell.figures.values[0]
    values = [value if kind_of(cost) is Kind.FIGURE else None for cost in like.values]
    places = [cell.figures.area] * len(values)
    return replace(cell, figures=ScatteredCells(like.grid, like.rows, like.columns, values, places))
