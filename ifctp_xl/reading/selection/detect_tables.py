"""Every table that could be an input, going only by the cells' layout and headings."""

from collections.abc import Collection, Sequence
from typing import Any

from ifctp_xl.books.grid import Grid
from ifctp_xl.reading.formulas.evaluation.linear_form import Address
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.layouts import survey
from ifctp_xl.reading.layouts.figure_block import figure_blocks
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, kind_of
from ifctp_xl.reading.selection.abbreviated_headings import abbreviated_columns
from ifctp_xl.reading.selection.implied_fields import with_implied_fields, with_network_fields
from ifctp_xl.reading.selection.joined_lanes import lane_splitter, stays_unsplit
from ifctp_xl.reading.selection.networks.missed_key_columns import with_key_columns
from ifctp_xl.reading.selection.networks.numbered_places import with_kinds_in_names
from ifctp_xl.reading.values.cells import name_key


def detect_tables(grids: Sequence[Grid], charged: bool) -> list[Finding]:
    """`charged` says that a rate gives a fixed charge."""
    found = with_key_columns(with_kinds_in_names(_detected(grids)))
    return with_implied_fields(with_network_fields(found, charged))


def as_blocks(
    grids: Sequence[Grid], detected: Sequence[Finding], outputs: Collection[Address]
) -> list[Finding]:
    """A second look, which keeps the plain lists and sees all else as blocks of figures."""
    jumbled = {f.table for f in detected if f.listed and not _is_worded(f)}
    lists = [f for f in detected if f.listed and f.table not in jumbled]
    tables = {finding.table for finding in lists}
    blocks = (block for grid in grids for block in figure_blocks(grid, outputs))
    return lists + [b for b in blocks if not any(t.contains(b.figures.area) for t in tables)]


def _detected(grids: Sequence[Grid]) -> list[Finding]:
    """It looks again if a name such as Tractor Supply was taken for a heading, or FC for a name.

    So it does if some cells look like `A -> B`, now that the places are known.
    """

    def look(**known: Any) -> list[Finding]:
        return [finding for grid in grids for finding in survey(SheetScan(grid, **known))]

    found = look()
    limits = [finding for finding in found if finding.field in ("supply", "demand")]
    headings = {name_key(f.heading) for f in limits if " " in f.heading}
    places = {key for f in limits if headings and f.listed for key in headings & f.names[0].keys}
    if totals := {name_key(f.heading) for f in found if f.listed and not f.names}:
        # A Total that is no sum is a place, if some lane leads there.
        again = look(places=places | totals)
        lanes = [f for f in again if len(f.names) == 2 and f.field == "unit_cost"]
        places |= {key for f in lanes for names in f.names for key in totals & names.keys}
    short = abbreviated_columns(found)
    if places or short:
        found = look(places=places, abbreviated=short)
    if splitter := lane_splitter(grids, found):
        split = look(places=places, abbreviated=short, splitter=splitter)
        return found if stays_unsplit(split) else split
    return found


def _is_worded(finding: Finding) -> bool:
    """False if figures were taken for a list's headings, or for its names."""
    names = finding.names[0].values if finding.names else ["text"]
    return (len(finding.names) == 2 and not finding.crossed) or (
        kind_of(finding.heading) is not Kind.FIGURE and Kind.TEXT in map(kind_of, names)
    )
