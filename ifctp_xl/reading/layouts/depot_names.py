"""A list of depots that has no figures."""

from itertools import count, takewhile

from ifctp_xl.reading.found_figures import Cells, Finding
from ifctp_xl.reading.layouts.table_parts.header_row import Header
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, Table
from ifctp_xl.reading.values.network_headings import heads_depots


def read_depot_names(page: SheetScan, header: Header) -> Table | None:
    column = header.columns[0]
    if not heads_depots(column.top):
        return None

    def is_alone(row: int) -> bool:
        left, own, right = (page.kind(row, column.index + k) for k in (-1, 0, 1))
        return left is Kind.BLANK and right is not Kind.FIGURE and own is not Kind.BLANK

    if not (rows := list(takewhile(is_alone, count(header.last_row + 1)))):
        return None
    names = Cells.at(page.grid, rows, [column.index])
    area = page.area(header.row, rows[-1], header.span[:1])
    found = Finding(field=None, figures=names, names=(names,), table=area, derived=True)
    return Table(area, [found])
