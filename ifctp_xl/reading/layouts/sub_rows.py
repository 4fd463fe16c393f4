"""A table with two rows for each name, such as `Low` and `High`, or the two kinds of cost."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ifctp_xl.reading.found_figures import HEADED, SHEET_NAMED, Cells, Finding
from ifctp_xl.reading.layouts.table_parts.columns import field_of
from ifctp_xl.reading.layouts.table_parts.header_row import (
    Column,
    Header,
    header_at,
    is_second_line,
)
from ifctp_xl.reading.layouts.table_parts.margins import side_of
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, Table, are_figures
from ifctp_xl.reading.layouts.table_parts.table_outline import Outline, titles_above
from ifctp_xl.reading.layouts.table_parts.titles import side_of_rows, title_of
from ifctp_xl.reading.values.cells import name_of
from ifctp_xl.reading.values.headings import NOTHING, Heading, heading_of


class _Row(NamedTuple):
    at: int
    named_at: int
    """The row that holds its name, which a merged cell gives only once."""
    part: Heading
    """What its second label says."""
    unknown: str
    """That label, if it is none that we know."""


def read_sub_rows(page: SheetScan, header: Header) -> Table | None:
    first = header.span[0]
    for labels in range(max(first - 1, 1), first + 2):
        columns = [column for column in header.columns if column.index > labels]
        if not columns and page.free(header.row, labels + 1) is not None:
            columns = list(header_at(page, header.row, labels + 1).columns)
        rows = _body(page, header, labels, columns) if columns else []
        if _share_a_name(page, rows, labels - 1) and _hold_figures(page, rows, columns):
            span = range(labels - 1, columns[-1].index + 1)
            area = page.area(header.row, rows[-1].at, span)
            corner = Column(span[0], page.free(header.row, span[0]))
            titles = titles_above(page, header.row, span)
            frame = Outline(area, header, corner, columns, [row.at for row in rows], titles)
            return Table(area, list(_findings(page, frame, rows)))
    return None


def _body(page: SheetScan, header: Header, labels: int, columns: list[Column]) -> list[_Row]:
    """Empty unless the second labels begin with a word such as `Low`."""
    rows: list[_Row] = []
    last, begun = header.last_row, False
    for row in page.filled_rows(last + 1, range(labels - 1, columns[-1].index + 1)):
        name, label = page.free(row, labels - 1), page.free(row, labels)
        known = is_second_line(label)
        if not (known or begun) and (label is not None or name is None):
            return []
        if not known:
            margin = heading_of(name).plain and heading_of(name).field in ("supply", "demand")
            cells = [page.grid.at(row, column.index) for column in columns]
            if begun and label is None and set(cells) == {None} and not heading_of(name).plain:
                continue  # A remark, or the name of a region.
            if (
                not are_figures(cells)
                or heading_of(name).of_lanes
                or (row > last + 1 and not margin)
            ):
                break
        unknown = "" if known else name_of(label)
        part = Heading(other="measure") if unknown else heading_of(label)
        rows.append(_Row(row, rows[-1].named_at if name is None and rows else row, part, unknown))
        last, begun = row, begun or known
    return rows


def _share_a_name(page: SheetScan, rows: list[_Row], names: int) -> bool:
    """False for a list with a column such as Priority, which says High or Low of each name."""
    return any(
        page.grid.at(one.named_at, names) == page.grid.at(other.named_at, names)
        and one.part != other.part
        for one, other in pairwise(row for row in rows if row.part.plain)
    )


def _hold_figures(page: SheetScan, rows: list[_Row], columns: list[Column]) -> bool:
    """False if one of the columns holds names."""
    lines = [row.at for row in rows]
    return all(Kind.TEXT not in page.kinds(lines, c.index) for c in columns if c.heading.names)


def _findings(page: SheetScan, frame: Outline, rows: list[_Row]) -> Iterator[Finding]:
    grid, title = (
        page.grid,
        title_of(page, [name_of(t) for t in (frame.corner.text, *frame.titles)]),
    )
    margins = [c for c in frame.columns if c.heading.plain and c.heading.field]
    places = [c.index for c in frame.columns if c not in margins and not c.heading.derived]
    across = Cells.at(grid, [frame.header.row], places)
    groups: dict[tuple[Heading, str], list[_Row]] = {}
    for row in rows:
        label = grid.at(row.named_at, frame.corner.index)
        heading = page.meaning(label)
        if heading.plain and heading.field and not heading.of_lanes and places:
            yield Finding(
                field=None if row.part.other else heading.field,
                end=heading.end or row.part.end,
                figures=Cells.at(grid, [row.at], places),
                names=(across,),
                table=frame.area,
                heading=name_of(label),
            )
        elif not heading.derived:
            exact = row.part == NOTHING and groups  # A name with one row has no second label.
            groups.setdefault(next(iter(groups)) if exact else (row.part, row.unknown), []).append(
                row
            )
    side = side_of({c.index: c.heading for c in margins}) or side_of_rows(page, frame)
    for (part, unknown), group in groups.items():
        lines = [row.at for row in group]
        down = Cells.at(grid, [row.named_at for row in group], [frame.corner.index])
        for column in (column for column in margins if page.kinds(lines, column.index)):
            yield Finding(
                field=None if part.other else field_of(column.heading, side),
                end=column.heading.end or part.end,
                figures=Cells.at(grid, lines, [column.index]),
                names=(down,),
                table=frame.area,
                heading=column.text,
            )
        if places and page.kind(frame.header.row, places[0]) is not Kind.BLANK:
            yield Finding(
                field=None if part.other else part.field or title.meaning.field,
                end=part.end,
                figures=Cells.at(grid, lines, places),
                names=(down, across),
                table=frame.area,
                heading=unknown or title.text,
                rank=HEADED if part.field else max(title.rank, SHEET_NAMED),
                crossed=True,
                rows_are=side,
            )
