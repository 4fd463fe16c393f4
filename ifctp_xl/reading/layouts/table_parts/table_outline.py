"""The outline of a table that has names down one column and headings across the top."""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import chain, compress
from typing import NamedTuple

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell
from ifctp_xl.model.schema import STATUSES
from ifctp_xl.reading.layouts.table_parts.header_row import Column, Header
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, are_figures, kind_of
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.headings import NOTHING, Heading, heading_of
from ifctp_xl.reading.values.network_headings import (
    TAGS,
    depot_field,
    heads_depots,
    network_meaning,
)

_ANSWERS = {*STATUSES, "yes", "no", ""}
_TITLE_ROWS, _ROWS_TO_JUDGE = 4, 20


class Outline(NamedTuple):
    area: Area
    header: Header
    corner: Column
    """The column of names."""
    columns: list[Column]
    rows: list[int]
    titles: list[Cell]
    """The texts above the table, nearest first."""


class _Line(NamedTuple):
    """One row beneath the headings."""

    label: Cell
    cells: list[Cell]
    overhang: list[Cell]
    """The cells that run on to the right of the last heading."""

    @property
    def heading(self) -> Heading:
        return heading_of(self.label)

    @property
    def titled(self) -> bool:
        """Whether the label is what a grid would have in its corner."""
        return self.label is None or _titles_a_grid(self.heading)

    @property
    def texts(self) -> list[Cell]:
        """Its words, other than a caption such as `Total cost`."""
        return [c for c in self.cells if kind_of(c) is Kind.TEXT and not heading_of(c).derived]


def outline(page: SheetScan, header: Header) -> Outline | None:
    first = header.span[0]
    sample = page.first_rows(header.last_row + 1, range(first - 1, header.span.stop))
    if not sample:
        return None
    corner = _corner(page, header, sample)
    columns = [Column(k, None) for k in range(corner.index + 1, first) if page.kinds(sample, k)]
    columns += [column for column in header.columns if column.index != corner.index]
    span = range(min(first, corner.index), header.span.stop)
    raised = [c.index for c in header.columns if c.top != page.grid.at(header.row, c.index)]
    titles = titles_above(page, header.row, span, raised if header.row == header.last_row else ())
    if not columns or not _is_header(page, corner, columns, sample[0], titles):
        return None
    rows = _body(page, header, corner, columns, span)
    if not rows:
        return None
    return Outline(page.area(header.row, rows[-1], span), header, corner, columns, rows, titles)


def titles_above(page: SheetScan, top: int, span: range, raised: Container[int] = ()) -> list[Cell]:
    """In the `raised` columns, what stands just above is part of a heading."""
    return [
        cell
        for row in range(top - 1, max(top - _TITLE_ROWS, 0) - 1, -1)
        for column in range(span[0] - 1, span.stop)
        if kind_of(cell := page.free(row, column)) is Kind.TEXT
        and page.kind(row, column + 1) is not Kind.FIGURE
        and not (row == top - 1 and column in raised)
    ]


def _corner(page: SheetScan, header: Header, sample: list[int]) -> Column:
    """The column of names, whose own heading may be empty."""
    first = header.columns[0]
    with_fields = any(column.heading.field for column in header.columns)
    named = [column for column in header.columns if column.heading.names]
    if named and network_meaning(first.text) in TAGS and not page.kinds(sample, first.index - 1):
        places = next((column for column in named if column.heading.names != "any"), None)
        once_each = len({page.grid.at(row, first.index) for row in sample}) == len(sample)
        limits = any(column.heading.field in ("supply", "demand") for column in header.columns)
        return places or (first if once_each and not limits else named[0])
    answers = {key_of(page.grid.at(row, first.index)) for row in sample}
    if (
        named
        and first.heading.field
        and answers <= _ANSWERS
        and not page.kinds(sample, first.index - 1)
    ):
        return named[0]  # A column such as Status holds words, but no names.
    own, left, beyond = (page.kinds(sample, first.index - k) for k in range(3))
    is_a_name = Kind.TEXT in left and set(own) == {Kind.FIGURE}  # A destination called Store.
    if first.heading.names == "both" or (first.heading.names and with_fields and not is_a_name):
        return first
    # Headings such as Handling cost and Latitude may come before a list's names.
    of_places = network_meaning(first.text) or depot_field(first.text) or first.heading.making
    listed = bool(named and of_places) and Kind.TEXT in page.kinds(sample, named[0].index)
    words, titled = own.count(Kind.TEXT), _titles_a_grid(first.heading)
    if left and not (words and (titled or words > left.count(Kind.TEXT))):
        unnamed = Kind.TEXT not in left and beyond.count(Kind.TEXT) == len(sample) > 1
        return Column(first.index - 1 - unnamed, None)
    apart = not (left or words or titled) and page.free(header.row, first.index - 2) is None
    if apart and beyond.count(Kind.TEXT) == len(sample):
        return Column(first.index - 2, None)  # Names that run on over an empty column.
    if words or (titled and not listed) or not (with_fields or listed):
        return first
    worded = (c for c in header.columns if set(page.kinds(sample, c.index)) == {Kind.TEXT})
    return next(chain(named, worded), first)


def _titles_a_grid(heading: Heading) -> bool:
    return (
        heading.of_lanes
        or heading.other == "plan"
        or heading.is_end
        or (heading.plain and bool(heading.names))
    )


def _is_header(
    page: SheetScan, corner: Column, columns: list[Column], top: int, titles: list[Cell]
) -> bool:
    """False for a title, a remark, or a heading that only spans the true headings."""
    line = _line(page, top, corner, columns)
    with_fields = any(column.heading.field for column in columns)
    if _is_row_of_headings(line) or (len(columns) == 1 and not with_fields and line.overhang):
        return False
    if are_figures(line.cells):
        return True
    if kind_of(line.label) is Kind.BLANK or (line.heading.of_lanes and line.heading.plain):
        return False
    # The first row has no figures: a blank template, a source with no lanes, or a mistake.
    if with_fields:
        return bool(corner.heading.names) or page.free(top, corner.index - 1) is None
    titled = {h.field for h in map(heading_of, [corner.top, *titles[:1]]) if h.of_lanes}
    return "lane_status" in titled or (not line.texts and (len(columns) > 1 or bool(titled)))


def _line(page: SheetScan, row: int, corner: Column, columns: list[Column]) -> _Line:
    overhang: list[Cell] = []
    last = max(corner.index, columns[-1].index)
    while (cell := page.free(row, last + len(overhang) + 1)) is not None:
        overhang.append(cell)
    cells = [page.grid.at(row, column.index) for column in columns]
    return _Line(page.grid.at(row, corner.index), cells, overhang)


def _is_row_of_headings(line: _Line) -> bool:
    """Whether a row's own words show it to be the head of a table."""
    if line.heading.names == "both":
        return True
    cells = line.cells + line.overhang
    meant = [h for h in map(heading_of, cells) if h.plain and (h.field or h.is_end)]
    if not meant or all(kind_of(cell) is not Kind.TEXT for cell in cells):
        return False
    return line.titled or (
        not are_figures(cells) and (len(meant) > 1 or meant[0].field in ("supply", "demand"))
    )


def _body(
    page: SheetScan, header: Header, corner: Column, columns: list[Column], span: range
) -> list[int]:
    """The rows down to the next table. Blank rows do not end one."""
    tops = [column.top for column in columns]
    with_fields = any(column.heading.field for column in columns)
    is_list = with_fields and all(column.heading.plain for column in columns)
    rows: list[int] = []
    last = header.last_row
    for row in page.filled_rows(last + 1, span):
        if row == last + 1 and _is_ordinary(page.grid.rows[row], corner.index, span):
            rows.append(last := row)
            continue
        line = _line(page, row, corner, columns)
        after_gap = bool(rows) and row > last + 1
        if row > last + 1 and not (rows or with_fields) and line.titled and line.overhang:
            break  # The headings were only a caption, above a grid whose names are numbers.
        if is_list and (line.label, line.cells) == (corner.top, tops):
            last = row
            continue  # The headings again, on a new printed page.
        if with_fields and not after_gap:
            line = _without_remarks(page, line, row, columns, rows[-_ROWS_TO_JUDGE:])
        if rows and _begins_another(line, tops, after_gap, with_fields):
            break
        if after_gap and line.titled and _is_row_of_headings(_line(page, row + 1, corner, columns)):
            break
        if (
            after_gap
            and not are_figures(line.cells)
            and any(map(heads_depots, (line.label, *line.cells)))
        ):
            break
        titles_a_table = line.heading.field in ("supply", "demand") and not any(line.cells)
        if after_gap and titles_a_table and _line(page, row + 1, corner, columns).texts:
            break
        remark = line.label is None or (after_gap and not line.heading.field)
        if are_figures(line.cells) or not remark:
            rows.append(last := row)
    return rows


def _without_remarks(
    page: SheetScan, line: _Line, row: int, columns: list[Column], above: list[int]
) -> _Line:
    """A place with no figures, such as Hub, is not made a title by words in a column of words.

    It is still one if headings follow it.
    """
    if not above or are_figures(line.cells) or _is_row_of_headings(line):
        return line
    figured = [c.heading.field or Kind.FIGURE in page.kinds(above, c.index) for c in columns]
    if any(page.kind(row + 1, column.index) is Kind.TEXT for column in compress(columns, figured)):
        return line
    return line._replace(cells=[c if f else None for c, f in zip(line.cells, figured, strict=True)])


def _is_ordinary(cells: Sequence[Cell], labels: int, span: range) -> bool:
    """A quick test that passes most rows: a name that means nothing to us, and a number."""
    named = (
        labels < len(cells) and cells[labels] is not None and heading_of(cells[labels]) is NOTHING
    )
    return named and float in map(type, cells[labels + 1 : span.stop])


def _begins_another(line: _Line, tops: list[Cell], after_gap: bool, with_fields: bool) -> bool:
    """Whether a row is the title or the headings of the next table."""
    heading = line.heading
    if _is_row_of_headings(line):
        return True
    if are_figures(line.cells):
        # These may be the next grid's names, if those are numbers.
        if (
            line.overhang
            and (line.titled or after_gap)
            and (not with_fields or (line.titled and after_gap))
        ):
            return True
        if after_gap and heading.plain and heading.field == "unit_cost":
            return True
        filled = [cell for cell in line.cells if cell is not None]
        if after_gap and (heading.of_cost or heading.of_lanes) and filled == line.cells[:1]:
            return heading.field != "shortage_cost"  # One figure with a caption.
        repeats = set(filled) <= set(tops) and len(set(filled)) == len(filled)
        return line.titled and repeats and (after_gap or len(filled) > 1)
    if texts := line.texts:
        return after_gap or line.titled or texts[0] in tops or (len(texts) > 1 and not with_fields)
    return (heading.of_lanes or heading.other == "plan") and (after_gap or heading.plain)
