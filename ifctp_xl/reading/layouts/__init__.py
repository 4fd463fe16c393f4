"""Finding the tables on a sheet. A layout is one file, and one entry in `LAYOUTS`."""

from collections.abc import Iterator
from dataclasses import replace

from ifctp_xl.reading.found_figures import UNTITLED, Finding, single_figure
from ifctp_xl.reading.layouts.depot_names import read_depot_names
from ifctp_xl.reading.layouts.headless_list import read_headless_list, read_headless_row
from ifctp_xl.reading.layouts.joined_lane_list import read_joined_lane_list
from ifctp_xl.reading.layouts.labelled_table import read_labelled
from ifctp_xl.reading.layouts.lane_list import read_lane_list
from ifctp_xl.reading.layouts.sub_rows import read_sub_rows
from ifctp_xl.reading.layouts.table_parts.header_row import header_at
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan
from ifctp_xl.reading.values.cells import name_of
from ifctp_xl.reading.values.headings import heading_of

LAYOUTS = (
    read_joined_lane_list,
    read_lane_list,
    read_sub_rows,
    read_headless_list,
    read_headless_row,
    read_labelled,
    read_depot_names,
)
"""Each is offered a row of headings in turn, and returns the Table beneath it, or None."""

_PATIENCE = 200
"""After this many rows in no table, the sheet is prose or a log, and few rows are worth a try."""
_REACH = 8


def survey(page: SheetScan) -> list[Finding]:
    """Every column, row and grid of figures on a sheet."""
    loose: list[tuple[int, int]] = []
    seen_to = (-1, -1)
    misses = 0
    for place in page.free_cells():
        if place <= seen_to or (misses > _PATIENCE and not _stands_out(page, *place)):
            continue
        header = header_at(page, *place)
        seen_to = (header.row, header.span[-1])
        if table := next(filter(None, (layout(page, header) for layout in LAYOUTS)), None):
            page.claim(table)
            misses = 0
        else:
            misses += 1
            loose += [(header.row, column.index) for column in header.columns]
    findings = [finding for table in page.tables for finding in table.findings]
    return [*findings, *_unexplained(page, loose, findings)]


def _stands_out(page: SheetScan, row: int, column: int) -> bool:
    after_gap = not any(page.grid.rows[row - 1])
    return after_gap or heading_of(page.grid.at(row, column)).plain


def _unexplained(
    page: SheetScan, loose: list[tuple[int, int]], findings: list[Finding]
) -> Iterator[Finding]:
    """Figures near a heading such as Fixed cost, in a shape that no layout knows."""
    found = {(finding.field, end) for finding in findings for end in (None, finding.end)}
    titles = {finding.heading for finding in findings}
    for row, column in loose:
        heading = heading_of(text := page.grid.at(row, column))
        if (
            heading.plain
            and heading.field
            and (heading.field, heading.end) not in found
            and name_of(text) not in titles
        ):
            near = ((row + r, column + c) for r in range(_REACH) for c in range(3))
            for r, c in (place for place in near if page.kind(*place) is Kind.FIGURE):
                yield replace(single_figure(page.grid, r, c, name_of(text)), rank=UNTITLED)
                break
