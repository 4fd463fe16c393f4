"""Tables of lanes that lead on from one another, from the sources to the destinations."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.found_figures import MODELLED, Cells, Finding
from ifctp_xl.reading.selection.networks.stacking import entries
from ifctp_xl.reading.selection.rival_tables import Merit, best_of
from ifctp_xl.reading.selection.table_fit import is_among, ways_round
from ifctp_xl.reading.values.cells import is_blank, key_of, means_none, name_of
from ifctp_xl.reading.values.network_headings import depot_field, network_meaning

_MOST_CAPTIONS = 12
_MOST_FREE_LANES = 0.3
"""As a share. A dummy place gives fewer, and a grid padded with zeros more."""
_KEYS = ("product", "carrier")


def is_square(table: Finding) -> bool:
    return table.names[0].keys == table.names[1].keys


def lane_tables(findings: Sequence[Finding]) -> list[Finding]:
    """Less the spare columns of a list of places, which pass for a grid."""

    def is_list(grid: Finding) -> bool:
        captions = map(name_of, grid.names[1].values[:_MOST_CAPTIONS])
        return any(
            network_meaning(text) or depot_field(text) == "handling_cost" for text in captions
        )

    return [f for f in findings if len(f.names) == 2 and not (f.crossed and is_list(f))]


def without_zeros(grid: Finding) -> Finding | None:
    """A grid with some places on both sides, if so many of its lanes cost 0 that those are none."""
    cells = grid.figures.values
    if not grid.crossed or grid.field != "unit_cost" or grid.rank >= MODELLED:
        return None
    diagonal = len(grid.names[0].keys & grid.names[1].keys)
    zeros = cells.count(0.0) - diagonal if diagonal else 0
    if zeros < max(_MOST_FREE_LANES * (len(cells) - diagonal), 4):
        return None
    return grid.holding([None if cell == 0 else cell for cell in cells])


def live_ends(legs: Sequence[Finding]) -> tuple[frozenset[str], frozenset[str]]:
    """The places that lanes leave, and those that they reach.

    Where a grid has a place on both sides, only its cells can tell.
    """
    starts, ends = set[str](), set[str]()
    for leg in legs:
        if not leg.crossed or leg.names[0].keys.isdisjoint(leg.names[1].keys):
            starts |= leg.ends[0].keys
            ends |= leg.ends[1].keys
            continue
        down, across = ([key_of(cell) for cell in names.values] for names in leg.names)
        cells = leg.figures.values
        none = {c for c in set(cells) if is_blank(c) or means_none(c) or key_of(c) == "m"}
        given = np.array([cell not in none for cell in cells]).reshape(len(down), -1)
        given &= np.array(down)[:, None] != np.array(across)
        sides = compress(down, np.sum(given, axis=1)), compress(across, np.sum(given, axis=0))
        leaving, reached = sides[::-1] if leg.rows_are == "destination" else sides
        starts.update(leaving)
        ends.update(reached)
    return frozenset(starts), frozenset(ends)


class Places(NamedTuple):
    """The names beside each column or row of some figures."""

    supplied: list[Cells]
    stocked: list[Cells]
    """Those whose supply is surely no depot's capacity."""
    wanting: list[Cells]


def legs_between(tables: Sequence[Finding], places: Places) -> list[Finding]:
    """Those on some way from a supply to a demand, each the right way round."""
    legs: list[Finding] = []
    left, reached = list(tables), list(places.wanting)
    while found := {table: way for table in left if (way := _into(table, reached, places))}:
        left = [table for table in left if table not in found]
        legs += found.values()
        reached += [way.ends[0] for way in found.values()]
    kept, reached = set[Finding](), list(places.supplied)
    while more := [leg for leg in legs if leg not in kept and _fits(leg.ends[0], reached)]:
        kept.update(more)
        reached += [leg.ends[1] for leg in more]
    return [leg for leg in reversed(legs) if leg in kept]


def _fits(names: Cells, others: Sequence[Cells]) -> bool:
    return any(is_among(names, other.keys) for other in others)


def _into(table: Finding, reached: Sequence[Cells], places: Places) -> Finding | None:
    """The table as lanes into some places. If it fits both ways round, goods flow to the demand."""
    ways = [way for way in ways_round(table) if _fits(way.ends[1], reached)]

    def merit(way: Finding) -> tuple[bool, ...]:
        starts, ends = way.ends
        stocked, supplied = _fits(starts, places.stocked), _fits(starts, places.supplied)
        return _fits(ends, places.wanting), stocked, supplied

    square = table.crossed and is_square(table)
    return max(
        ways[:1] if square or (table.rows_are and not table.crossed) else ways,
        key=merit,
        default=None,
    )


def side_by_side(
    field: str, tables: Iterable[Finding], merit: Merit, faults: list[Fault]
) -> list[list[Finding]]:
    """Tables that each give other places, lanes or products, as one finding or a low and a high.

    Those that share a place or a lane are rivals, but one that only repeats a part of another
    is left out.
    """
    rivals: dict[object, list[Finding]] = {}
    for table in tables:
        tags = (table.tag(name) for name in _KEYS)
        names = table.ends if len(table.names) == 2 else table.names
        key = *(cells.keys for cells in names), *(tag and tag.keys for tag in tags)
        rivals.setdefault(key, []).append(replace(table, field=field))
    doubts: list[list[Fault]] = [[] for _ in rivals]
    groups = [
        best_of(field, each, merit, doubt)
        for each, doubt in zip(rivals.values(), doubts, strict=True)
    ]
    if len(groups) < 2:
        faults += chain(*doubts)
        return list(filter(None, groups))

    def surest(group: list[Finding]) -> tuple[Any, int]:
        return merit(group[0]), len(group[0].figures.values)

    kept: list[tuple[int, dict[tuple[str, ...], Cell]]] = []
    for group in sorted(filter(None, groups), key=surest, reverse=True):
        figures, at = _by_owner(group[0]), groups.index(group)
        shared = [(k, taken) for k, taken in kept if not taken.keys().isdisjoint(figures)]
        if not shared:
            kept.append((at, figures))
            faults += doubts[at]
        for k, taken in shared:
            if any(figure not in (None, taken.get(owner)) for owner, figure in figures.items()):
                groups[k] = best_of(field, [*groups[k], *group], merit, faults)
    return [groups[k] for k in sorted(k for k, _ in kept)]


def _by_owner(table: Finding) -> dict[tuple[str, ...], Cell]:
    return {(*row.keys, *map(row.tagged, _KEYS)): row.figure[1] for row in entries(table)}
