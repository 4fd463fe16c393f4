"""Every table that could be an input, going only by the cells' layout and headings."""

from collections.abc import Collection, Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.reading.formulas.evaluation.linear_form import Address
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.layouts import survey
from ifctp_xl.reading.layouts.figure_block import figure_blocks
from ifctp_xl.reading.layouts.table_parts.key_columns import with_network_fields
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.joined_lanes import lane_splitter, stays_unsplit
from ifctp_xl.reading.values.cells import name_key
from ifctp_xl.reading.values.headings import heading_of, in_full

_PLAIN_FIELDS = ("supply", "demand", "unit_cost", "fixed_charge")


def detect_tables(grids: Sequence[Grid], charged: bool) -> list[Finding]:
    """`charged` says that a rate gives a fixed charge."""
    return _implied(with_network_fields(_keyed(_told_apart(_detected(grids))), charged))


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
    found = [finding for grid in grids for finding in survey(grid)]
    limits = [finding for finding in found if finding.field in ("supply", "demand")]
    headings = {name_key(f.heading) for f in limits if " " in f.heading}
    places = {key for f in limits if headings and f.listed for key in headings & f.names[0].keys}
    if totals := {name_key(f.heading) for f in found if f.listed and not f.names}:
        # A Total that is no sum is a place, if some lane leads there.
        again = (finding for grid in grids for finding in survey(grid, places | totals))
        lanes = [f for f in again if len(f.names) == 2 and f.field == "unit_cost"]
        places |= {key for f in lanes for names in f.names for key in totals & names.keys}
    short = _abbreviated(found)
    if places or short:
        found = [finding for grid in grids for finding in survey(grid, places, short)]
    if splitter := lane_splitter(grids, found):
        split = [finding for grid in grids for finding in survey(grid, places, short, splitter)]
        return found if stays_unsplit(split) else split
    return found


def _abbreviated(findings: Sequence[Finding]) -> list[Area]:
    tops = (top for f in findings for top in (f.names[1].values if f.crossed else [f.heading]))
    if not any(map(in_full, tops)):
        return []
    from ifctp_xl.reading.selection.abbreviated_headings import abbreviated_columns

    return abbreviated_columns(findings)


def _implied(findings: list[Finding]) -> list[Finding]:
    """Like the next two, it spares a plain workbook an import."""
    given = [finding for finding in findings if finding.names and not finding.derived]
    costs = {finding.table for finding in given if finding.field == "unit_cost"}
    if len(costs) == 1 and all(f.field in _PLAIN_FIELDS for f in given):
        return findings
    from ifctp_xl.reading.selection.implied_fields import with_implied_fields

    return with_implied_fields(findings)


def _told_apart(findings: list[Finding]) -> list[Finding]:
    firsts = {f.table: f.names[0].values[:1] for f in findings if f.listed and len(f.names) == 1}
    if sum(type(name) is float for first in firsts.values() for name in first) < 3:
        return findings
    from ifctp_xl.reading.selection.networks.numbered_places import with_kinds_in_names

    return with_kinds_in_names(findings)


def _keyed(findings: list[Finding]) -> list[Finding]:
    """Only a grid with a name on several rows, or a limit with two names, can have more keys."""
    pairs = [finding for finding in findings if len(finding.names) == 2]
    limits = any(not f.crossed and heading_of(f.heading).field == "demand" for f in pairs)
    if not (limits or any(f.crossed and len(f.names[0].keys) < len(f.figures.rows) for f in pairs)):
        return findings
    from ifctp_xl.reading.selection.networks.missed_key_columns import with_key_columns

    return with_key_columns(findings)


def _is_worded(finding: Finding) -> bool:
    """False if figures were taken for a list's headings, or for its names."""
    names = finding.names[0].values if finding.names else ["text"]
    return (len(finding.names) == 2 and not finding.crossed) or (
        kind_of(finding.heading) is not Kind.FIGURE and Kind.TEXT in map(kind_of, names)
    )
