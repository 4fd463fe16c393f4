"""Telling a block of shipments from a grid of costs by its sums, whatever its title says."""

from collections.abc import Mapping, Sequence

from ifctp_xl.books.grid import Grid
from ifctp_xl.reading.found_figures import Cells
from ifctp_xl.reading.layouts.table_parts.columns import ends_in_sum
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.layouts.table_parts.titles import Title
from ifctp_xl.reading.values.headings import Heading


def checked_title(
    title: Title, grid: Grid, rows: Sequence[int], named: Sequence[int], tops: Mapping[int, Heading]
) -> Title:
    """No grid holds costs if its rows add up to a Shipped column, or to one that `<=` follows.

    `tops` are the headings of all its columns, and `named` the columns that are headed by a name.
    """
    for column, heading in tops.items() if title.meaning.field == "unit_cost" and rows[1:] else ():
        after = grid.at(rows[0], column + 1)
        signed = after is not None and kind_of(after) is Kind.BLANK
        if signed or (heading.derived and heading.other == "plan"):
            before = [index for index in named if index < column]
            lines = (Cells.at(grid, [row], [*before, column]) for row in rows)
            if len(before) > 1 and all(map(ends_in_sum, lines)):
                return title._replace(meaning=Heading(other="plan"))
    return title
