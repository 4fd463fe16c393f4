"""A list with a row for each lane: from, to, and its figures."""

import re
from dataclasses import replace
from itertools import combinations, islice

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.found_figures import HEADED, STANDARD, UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.table_parts.columns import (
    is_total,
    prefer_plain,
    tag_columns,
    with_bare_ends,
)
from ifctp_xl.reading.layouts.table_parts.header_row import Column, Header
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, Table, kind_of
from ifctp_xl.reading.values.cells import key_of, name_key
from ifctp_xl.reading.values.headings import Heading, heading_of, words_of
from ifctp_xl.reading.values.lane_names import heads_lanes
from ifctp_xl.reading.values.network_headings import heads_depots
from ifctp_xl.reading.values.number_spellings import spaced

_SAMPLE_ROWS = 400
WIDEST_LIST = 30
_MOST_OTHER_NAMES = 3
_SYMBOLS = {
    "unit_cost": re.compile("c(?: ?ij)?"),
    "max_quantity": re.compile("ub?(?: ?ij)?|upper(?: bound| limit)?"),
    "min_quantity": re.compile("lb?(?: ?ij)?|lower(?: bound| limit)?"),
}
"""A textbook's headings for an arc's cost and its bounds."""


def read_lane_list(page: SheetScan, header: Header) -> Table | None:
    headed = from_and_to(header)
    if (ends := headed or _repeating_names(page, header)) is None:
        return None
    columns = [column for column in header.columns if column.index not in ends]
    rows, last = lane_rows(page, header, *ends)
    if not rows or not (_has_two_names(page, rows[0], ends) or _fields(page, columns, rows)):
        return None
    names = (filled_down(Cells.at(page.grid, rows, ends[:1])), Cells.at(page.grid, rows, ends[1:]))
    said = {column.heading.side for column in header.columns if column.index in ends} - {None}
    if not said and 1 < len(rows) == len(names[0].keys) == len(names[1].keys):
        return None  # A code and a name for each place.
    return lane_table(page, header, names, last, directed=bool(headed and said))


def lane_table(
    page: SheetScan, header: Header, names: tuple[Cells, Cells], last: int, *, directed: bool
) -> Table:
    """`directed` says that the first names are surely where the lanes start."""
    grid, rows, ends = page.grid, list(names[0].rows), [cells.columns[0] for cells in names]
    area = page.area(header.row, last, header.span)
    columns = [column for column in header.columns if column.index not in ends]
    fields = _fields(page, columns, rows)
    others = [
        column
        for column in columns
        if not column.heading.field
        and (column.heading.names or page.kind(rows[0], column.index) is Kind.TEXT)
    ]
    tags = tag_columns(columns)
    names_too = [column for column in others if not tag_columns([column])][:_MOST_OTHER_NAMES]
    other_names = tuple(Cells.at(grid, rows, [column.index]) for column in names_too)
    findings, rank = [], STANDARD if name_key(page.title) == "lanes" else HEADED
    for column in columns or header.columns[-1:]:
        heading = fields.get(column.index, Heading())
        lone = not fields and len(columns) - len(others) == 1 and column not in others
        unexplained = lone and not (
            column.heading.other or column.heading.field or heading_of(page.title).other
        )
        finding = Finding(
            field="unit_cost" if unexplained else heading.field,
            end=heading.end,
            figures=Cells.at(grid, rows, [column.index]),
            names=names,
            other_names=other_names,
            rows_are="source" if directed else None,
            table=area,
            heading=column.text,
            rank=UNTITLED if unexplained else rank,
            listed=True,
            derived=column.heading.derived or bool(column.heading.names),
            tags=tags,
        )
        if heading.field and (owner := SHEET_COLUMNS[heading.field].table) != "lane":
            finding = _once_each(finding, names[owner == "destination"])
        findings.append(finding)
    return Table(area, findings)


def from_and_to(header: Header) -> tuple[int, int] | None:
    def headed(kind: str) -> list[int]:
        found = [column for column in header.columns if column.heading.names == kind]
        return [column.index for column in sorted(found, key=lambda c: len(c.text.split()))]

    sources, destinations, either = headed("source"), headed("destination"), headed("either")
    if not (sources or destinations) and len(either) > 2:
        return None
    start = sources[0] if sources else either.pop(0) if either else None
    end = destinations[0] if destinations else either.pop(0) if either else None
    if start is None or end is None:
        return None
    fields = {column.heading.field for column in header.columns}
    plainly = "demand" not in fields and {"from", "to"} <= {key_of(c.text) for c in header.columns}
    if fields & {"supply", "demand"} and "unit_cost" not in fields and not plainly:
        return None  # Lists of sources and of destinations, side by side.
    return start, end


def _repeating_names(page: SheetScan, header: Header) -> tuple[int, int] | None:
    """Two columns in which names repeat, but no pair of them does, whatever their headings."""
    columns = header.columns
    if not 3 <= len(columns) <= WIDEST_LIST or any(kind_of(c.top) is Kind.FIGURE for c in columns):
        return None
    rows = list(islice(page.filled_rows(header.last_row + 1, header.span), _SAMPLE_ROWS))
    rows = [row for k, row in enumerate(rows) if row == rows[0] + k]
    lines = {c.index: Cells.at(page.grid, rows, [c.index]).values for c in columns}
    coded = len(columns) <= 4 and columns[-1].heading.of_lanes
    tags = [index for found in tag_columns(columns).values() for index in found]
    priced = any(c.heading.field == "unit_cost" and not c.heading.extra for c in columns)

    def names_places(column: Column) -> bool:
        kinds = set(map(kind_of, lines[column.index]))
        heading = column.heading
        worded = kinds <= {Kind.TEXT, Kind.MARK} and Kind.TEXT in kinds
        numbered = kinds == {Kind.FIGURE} and (coded or bool(heading.names))
        meant = heading.plain and heading.field in ("supply", "demand") and not worded
        return (worded or numbered) and not (heading.of_lanes or heading.other or meant)

    named = [column.index for column in columns if names_places(column)]
    if len(untagged := [index for index in named if index not in tags]) > 1 or not priced:
        named = untagged
    if len(rows) < 4 or not any(
        Kind.FIGURE in map(kind_of, line) for k, line in lines.items() if k not in named[:2]
    ):
        return None
    repeating = [
        index for index in named if len(set(lines[index])) < len(rows) or len(rows) == _SAMPLE_ROWS
    ]
    for one, other in combinations(repeating, 2):
        counts = len(set(lines[one])), len(set(lines[other]))
        keys = (lines[index] for index in (one, other, *tags))
        distinct = len(set(zip(*keys, strict=True))) == len(rows)
        if len(set(zip(lines[one], lines[other], strict=True))) == min(counts) > 1:
            continue  # A code and a name for each place.
        if distinct and min(counts) < len(rows) and (min(counts) > 1 or len(rows) == _SAMPLE_ROWS):
            return one, other
    return None


def _has_two_names(page: SheetScan, row: int, ends: tuple[int, int]) -> bool:
    return all(page.kind(row, column) in (Kind.TEXT, Kind.MARK) for column in ends)


def _fields(page: SheetScan, columns: list[Column], rows: list[int]) -> dict[int, Heading]:
    headings = with_bare_ends({column.index: column.heading for column in columns})
    fields = {heading.field for heading in headings.values()}
    headings |= _symbols(page, columns, rows, fields)
    of_sheet = heading_of(page.title).field
    for column in columns:
        heading = headings[column.index]
        if heading.field == "supply" and "demand" not in fields:
            capacity = heading.plain and not {"capacity", "cap"}.isdisjoint(words_of(column.text))
            field = "min_quantity" if heading.end == "low" else "max_quantity"
            headings[column.index] = Heading(field, plain=True) if capacity else Heading()
        elif heading.field == "demand" and "supply" not in fields:
            headings[column.index] = Heading()
        elif heading.is_end and fields == {None} and of_sheet is None:
            headings[column.index] = replace(heading, field="unit_cost")
        elif of_sheet in ("unit_cost", "fixed_charge") and not fields & {"fixed_charge"}:
            bare = heading.is_end and "unit_cost" not in fields
            if bare or name_key(column.text).split()[:1] == ["cost"]:
                headings[column.index] = replace(heading, field=of_sheet)
    return prefer_plain(headings)


def _symbols(
    page: SheetScan, columns: list[Column], rows: list[int], fields: set[str | None]
) -> dict[int, Heading]:
    """Lower bounds must all be 0: others may be those of the cost, and would force a flow."""
    said = {
        field: column.index
        for field, symbol in _SYMBOLS.items()
        for column in columns
        if field not in fields and symbol.fullmatch(spaced(column.text))
    }
    if "max_quantity" not in said or "unit_cost" not in fields.union(said):
        return {}
    if "min_quantity" in said:
        if any(Cells.at(page.grid, rows, [said.pop("min_quantity")]).values):
            return {}
    elif "unit_cost" in fields:
        return {}  # Alone beside a cost, it may be that cost's high.
    return {index: Heading(field, plain=True) for field, index in said.items()}


def lane_rows(page: SheetScan, header: Header, start: int, end: int) -> tuple[list[int], int]:
    """The rows that hold lanes, and the table's last row. Blank rows do not end it."""
    grid, span = page.grid, header.span
    titles = [grid.at(header.row, column) for column in span]
    rows: list[int] = []
    last = header.last_row
    known: set[Cell] = set()
    for row in page.filled_rows(last + 1, span):
        line = grid.rows[row]
        usual = len(line) > max(start, end) and line[start] in known and line[end] in known
        if not (usual or (start == end and _is_whole_lane(page, grid.at(row, start)))):
            cells = [grid.at(row, column) for column in span]
            if cells == titles:
                continue  # The headings again, on a new printed page.
            if _begins_another_table(cells, after_gap=row > last + 1) or (
                start == end and _heads_other_lanes(cells, grid.at(row, start))
            ):
                break
            if _is_aside(page, cells, [grid.at(row, k) for k in {start, end}], known):
                continue
            known |= {grid.at(row, start), grid.at(row, end)} - {None}
        rows.append(row)
        last = row
    unnamed = grid.at(last, start) is None and grid.at(last, end) is None
    return rows[:-1] if unnamed and is_total(grid, last, rows[:-1], span) else rows, last


def _begins_another_table(cells: list[Cell], *, after_gap: bool) -> bool:
    headings = [heading_of(cell) for cell in cells]
    if after_gap and any(map(heads_depots, cells)) and Kind.FIGURE not in map(kind_of, cells):
        return True
    meant = [heading for heading in headings if heading.plain and (heading.field or heading.names)]
    if len(meant) > 1 and any(heading.field for heading in meant):
        return Kind.FIGURE not in map(kind_of, cells) or after_gap
    if after_gap and (headings[0].names == "both" or (headings[0].plain and headings[0].field)):
        return True
    return after_gap and cells[0] is None and list(map(kind_of, cells)).count(Kind.TEXT) > 1


def _is_whole_lane(page: SheetScan, cell: Cell) -> bool:
    """True for a lane in one cell, whatever its words, and with or without figures beside it."""
    return page.splitter is not None and any(page.splitter.known_ends(cell))


def _heads_other_lanes(cells: list[Cell], label: Cell) -> bool:
    """For lanes in one cell: true for a row such as `Route`, `Fixed charge`."""
    kinds = list(map(kind_of, cells))
    worded = kinds.count(Kind.TEXT) > 1 and Kind.FIGURE not in kinds
    return worded and heads_lanes(label)


def _is_aside(page: SheetScan, cells: list[Cell], ends: list[Cell], known: set[Cell]) -> bool:
    """True for a row of totals, and for a remark."""
    labels = [cell for cell in ends if kind_of(cell) is not Kind.BLANK]
    totals = [heading for heading in map(page.meaning, labels) if heading.other == "total"]
    if totals and (len(labels) == 1 or totals[0].plain):
        return True
    filled = [cell for cell in cells if kind_of(cell) is not Kind.BLANK]
    return len(filled) == 1 and kind_of(filled[0]) is Kind.TEXT and filled[0] not in known


def filled_down(names: Cells) -> Cells:
    """Sources that are named once for all their lanes, as merged cells and pivots have them."""
    given = [cell for cell in names.values if cell is not None]
    if len(given) == len(names.values) or len(set(given)) < len(given):
        return names
    if 2 * len(given) > len(names.values):
        return names
    values = list(names.values)
    for i in range(1, len(values)):
        values[i] = values[i - 1] if values[i] is None else values[i]
    return replace(names, values=values)


def _once_each(finding: Finding, names: Cells) -> Finding:
    """A supply or demand that is repeated on each lane. If the repeats differ, both are kept."""
    first: dict[tuple[str, str, Cell], int] = {}
    products = finding.tag("product")
    for i, (name, figure) in enumerate(zip(names.values, finding.figures.values, strict=True)):
        if figure is not None:
            product = key_of(products.values[i]) if products else ""
            first.setdefault((key_of(name), product, figure), i)
    kept = list(first.values()) or [0]

    # A place that only repeats its figure for each product has that one figure.
    figures, places = {(key, figure) for key, _, figure in first}, {key for key, _, _ in first}
    lanes = set(zip(*(cells.values for cells in finding.names), strict=True))
    if len(figures) == len(places) < len(first) and len(lanes) == len(names.values):
        return _once_each(replace(finding, tags={}), names)
    tags = {name: columns for name, columns in finding.tags.items() if name != "carrier"}
    once = replace(finding, names=(names,), other_names=(), rank=HEADED, tags=tags)
    return once.cut(kept, kept)
