"""A list with no headings: a figure beside or beneath each name, or beside each lane."""

from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.found_figures import HEADED, UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.joined_lane_list import split_lanes
from ifctp_xl.reading.layouts.table_parts.columns import field_of
from ifctp_xl.reading.layouts.table_parts.header_row import Header
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, Table, kind_of
from ifctp_xl.reading.values.cells import name_of
from ifctp_xl.reading.values.headings import heading_of


def read_headless_list(page: SheetScan, header: Header) -> Table | None:
    """What was offered as the headings is here the first row. A title or the sheet's name helps."""
    grid, span = page.grid, header.span
    *names, figure = (kind_of(column.top) for column in header.columns)
    if len(span) not in (2, 3) or len(names) != len(span) - 1 or figure is not Kind.FIGURE:
        return None
    if Kind.FIGURE in names or header.columns[0].heading.plain:
        return None
    title = page.free(header.row - 1, span[0]) or (page.title if header.row == 0 else None)
    heading = heading_of(title)
    rows = [header.row]
    for row in page.filled_rows(header.row + 1, span):
        label = heading_of(grid.at(row, span[0]))
        lone = row > rows[-1] + 1 and page.kind(row, span[-1]) is not Kind.FIGURE
        unnamed = page.kind(row, span[0]) is Kind.BLANK and row > rows[-1] + 1
        if lone or unnamed or (label.plain and (label.field or label.other)):
            break
        rows.append(row)
    labels = tuple(Cells.at(grid, rows, [column]) for column in span[:-1])
    lanes = None
    if len(labels) == 1 and page.splitter and heading.field not in ("supply", "demand"):
        lanes = split_lanes(page.splitter, labels[0], title)
    if lanes:
        labels, fits = lanes.names, True
    elif len(labels) == 1:
        fits = heading.plain and heading.field in ("supply", "demand")
    else:
        fits = len(rows) > 3 and all(len(cells.keys) < len(rows) for cells in labels)
    if not fits:
        return None
    area = page.area(header.row, rows[-1], span)
    finding = Finding(
        field=heading.field or (None if heading.other else "unit_cost"),
        end=heading.end,
        figures=Cells.at(grid, labels[0].rows, span[-1:]),
        names=labels,
        table=area,
        heading=name_of(title),
        rank=HEADED if heading.field else UNTITLED,
        rows_are="source" if lanes else None,
        listed=True,
        faults=lanes.faults if lanes else (),
    )
    return Table(area, [finding])


def read_headless_row(page: SheetScan, header: Header) -> Table | None:
    """Names, and one figure beneath each. Only a title or the sheet's name says what they are."""
    grid, span, row = page.grid, header.span, header.last_row + 1
    if len(span) < 2 or any(page.kind(row, column) is not Kind.FIGURE for column in span):
        return None
    title = page.title_above(header.row, span[0])
    heading = heading_of(title)
    field = field_of(heading, None)
    named = all(
        kind_of(c.top) in (Kind.TEXT, Kind.MARK) and not c.heading.plain for c in header.columns
    )
    alone = page.kind(row, span[0] - 1) is Kind.BLANK and page.kind(row + 1, span[0]) is Kind.BLANK
    if not (named and alone and field and SHEET_COLUMNS[field].table != "lane"):
        return None
    area = page.area(header.row, header.row + 1, span)
    figures, names = (Cells.at(grid, [k], span) for k in (row, header.row))
    finding = Finding(
        field=field,
        end=heading.end,
        figures=figures,
        names=(names,),
        table=area,
        heading=title,
        listed=True,
    )
    return Table(area, [finding])
