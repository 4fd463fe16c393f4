"""Whether to read lanes that are typed in one cell, and the places by which to split them."""

from collections.abc import Iterator, Sequence

from ifctp_xl.books.grid import Grid
from ifctp_xl.reading.found_figures import Finding, keys_in
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.networks.depot_tables import caption_of
from ifctp_xl.reading.selection.networks.node_lists import is_some
from ifctp_xl.reading.selection.networks.stacking import entries
from ifctp_xl.reading.values.cells import name_key
from ifctp_xl.reading.values.lane_names import LaneSplitter, has_joint, heads_lanes

_TOP_ROWS, _TABLE_ROWS, _COLUMNS = 100, 5, 60
"""How far to look for such a lane, on a sheet and in each table. More would slow every reading."""


def lane_splitter(grids: Sequence[Grid], findings: Sequence[Finding]) -> LaneSplitter | None:
    """None if no cell looks like a lane between places, which spares a second look."""
    texts = {text for grid in grids for text in _some_texts(grid, findings)}
    joined = list(filter(has_joint, texts))
    worded = [text for text in joined if kind_of(text) is Kind.TEXT]
    if joined != worded and any(map(heads_lanes, texts)):
        worded = joined  # Lanes between numbered places look like ranges.
    if not worded:
        return None
    places = keys_in(names for f in findings for names in (*f.names, *f.other_names))
    splitter = LaneSplitter(places.union(_named_only_in_lanes(findings)), _ends_of_lanes(findings))
    return splitter if any(any(splitter.known_ends(text)) for text in worded) else None


def stays_unsplit(split: Sequence[Finding]) -> bool:
    """Given the findings with such lanes split: whether to read the workbook without them.

    A list that only repeats lanes that are priced elsewhere is a report or a log.
    """
    lanes = [finding for finding in split if len(finding.names) == 2 and finding.field]
    joined = [f for f in lanes if f.names[0].area == f.names[1].area]
    wanting = {key for f in split if f.field == "demand" for key in f.names[0].keys}
    others = [f for f in lanes if f.field == "unit_cost" and f not in joined]
    if not (joined and any(names.keys & wanting for other in others for names in other.names)):
        return False
    own = {lane for f in joined if f.field == "unit_cost" for lane in _priced_lanes(f)}
    elsewhere = {lane for other in others for lane in _priced_lanes(other)}
    return bool(own and own <= elsewhere)


def _priced_lanes(costs: Finding) -> Iterator[frozenset[str]]:
    """Either way round, since a grid may not say. A plan's zeros price nothing."""
    return (frozenset(row.keys) for row in entries(costs) if is_some(row.figure[1]))


def _some_texts(grid: Grid, findings: Sequence[Finding]) -> Iterator[str]:
    tables = {finding.table for finding in findings if finding.table.sheet == grid.sheet}
    parts = [(0, _TOP_ROWS, 0), *((table.row, _TABLE_ROWS, table.column) for table in tables)]
    for top, height, left in parts:
        for row in grid.rows[top : top + height]:
            yield from (cell for cell in row[left : left + _COLUMNS] if isinstance(cell, str))


def _named_only_in_lanes(findings: Sequence[Finding]) -> Iterator[str]:
    """A list under a heading such as Route may give the supply and the demand on each row."""
    splitter = LaneSplitter(frozenset(), frozenset())
    for demand in (f for f in findings if f.field == "demand" and len(f.names) == 1):
        if heads_lanes(caption_of(demand.names[0])):
            for ends in map(splitter.ends, demand.names[0].values):
                yield from () if isinstance(ends, str) else map(name_key, ends)


def _ends_of_lanes(findings: Sequence[Finding]) -> set[str]:
    """The names that some table of lanes joins to places with a supply or a demand."""
    limits = (f for f in findings if f.field in ("supply", "demand") and f.names)
    ours = {key for finding in limits for key in finding.names[0].keys}
    sides = (way for f in findings if len(f.names) == 2 for way in (f.names, f.names[::-1]))
    return {key for far in {b for a, b in sides if not ours.isdisjoint(a.keys)} for key in far.keys}
