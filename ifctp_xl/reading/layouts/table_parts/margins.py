"""Telling a table's margins, such as Supply and Demand, from its names."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import NEEDED, End, Side, opposite
from ifctp_xl.reading.layouts.table_parts.columns import is_total, prefer_plain, with_bare_ends
from ifctp_xl.reading.layouts.table_parts.header_row import Column
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, kind_of
from ifctp_xl.reading.layouts.table_parts.table_outline import Outline
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.reading.values.headings import Heading, heading_of
from ifctp_xl.reading.values.network_headings import depot_field

_NAME_AND_END = re.compile(r"(.+?)[ _(-]+(low|high|min|max)\)?", re.IGNORECASE)
_EVERYTHING = re.compile(r"(?:all|overall|combined)\b", re.IGNORECASE)
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")


class Parts(NamedTuple):
    column_fields: dict[int, Heading]
    row_fields: dict[int, Heading]
    columns: list[Column]
    """Those headed by a name."""
    rows: list[int]
    """Those labelled by a name."""

    @property
    def side(self) -> Side | None:
        """What the rows are, if a margin says."""
        return side_of(self.column_fields) or opposite(side_of(self.row_fields))


def divide(page: SheetScan, frame: Outline) -> Parts:
    column_fields = _column_fields(page, frame)
    columns = [
        c for c in frame.columns if c.index not in column_fields and _is_name(page, frame, c)
    ]
    labels = {row: page.meaning(page.grid.at(row, frame.corner.index)) for row in frame.rows}
    taken = {heading.field for heading in column_fields.values()}
    row_fields = {
        row: heading
        for row, heading in margin_headings(labels).items()
        if columns and heading.field not in taken
    }
    if columns and "demand" not in taken | {heading.field for heading in row_fields.values()}:
        row_fields |= _of_depots(page, frame, column_fields)
    elif column_fields and row_fields:
        row_fields |= _under_depots(page, frame, columns)
    if column_fields and row_fields:
        columns = [c for c in columns if not _is_aside(page, frame, c, list(row_fields))]
    rows = _named_rows(page, frame, column_fields, row_fields)
    return Parts(column_fields, row_fields, _split_ends(columns), rows)


def _of_depots(
    page: SheetScan, frame: Outline, column_fields: Mapping[int, Heading]
) -> dict[int, Heading]:
    """Beneath the first leg of a network, Capacity and Handling cost are those of the depots."""
    found = {}
    for row in reversed(frame.rows[1:] if column_fields else ()):
        label = page.grid.at(row, frame.corner.index)
        heading, field = page.meaning(label), depot_field(name_of(label))
        if not field or any(page.kinds([row], column) for column in column_fields):
            break
        found[row] = Heading(plain=True) if field == "handling_cost" else heading
    return found


def _under_depots(page: SheetScan, frame: Outline, columns: list[Column]) -> dict[int, Heading]:
    """In one grid for all legs, such a row has figures only under places that have a row too."""
    labels = {row: page.grid.at(row, frame.corner.index) for row in frame.rows}
    keys = set(map(key_of, labels.values()))
    depots = {column.index for column in columns if key_of(column.top) in keys}
    return {
        row: Heading(plain=True)
        for row, label in (labels.items() if depots else ())
        if depot_field(name_of(label)) and not page.is_place(label)
        if all(c.index in depots for c in frame.columns if page.kinds([row], c.index))
    }


def _column_fields(page: SheetScan, frame: Outline) -> dict[int, Heading]:
    headings = {
        column.index: column.heading for column in frame.columns if not page.is_place(column.top)
    }
    if not any(heading.field in ("supply", "demand") for heading in headings.values()):
        headings |= _explained_by_title(page, frame, headings)
    side = frame.corner.heading.side
    return margin_headings(headings, NEEDED[side] if side else None)


def _explained_by_title(
    page: SheetScan, frame: Outline, headings: Mapping[int, Heading]
) -> dict[int, Heading]:
    """Columns headed only Low, High or Quantity, in a list titled Supply or Opening cost."""
    ends: dict[str | None, End] = {"min_quantity": "low", "max_quantity": "high"}
    bare = {
        index: ends.get(heading.field, heading.end)
        for index, heading in headings.items()
        if heading.is_end
        or (heading.plain and (heading.other == "quantity" or heading.field in ends))
    }
    titles = list(map(heading_of, [frame.corner.top, *frame.titles, page.title]))
    for title in titles:
        if title.field in ("fixed_charge", "opening_cost", "shortage_cost"):
            bare |= {
                index: h.end for index, h in headings.items() if h.plain and h.field == "unit_cost"
            }
        elif title.field not in ("supply", "demand"):
            continue
        return {index: Heading(title.field, end, plain=True) for index, end in bare.items()}
    side = next((title.side for title in titles if title.side), None)
    return {index: Heading(NEEDED[side], end, plain=True) for index, end in bare.items() if side}


def margin_headings(
    headings: Mapping[int, Heading], expected: str | None = None
) -> dict[int, Heading]:
    """`Demand 1` and `Supply Depot` are names. Only last in line is `Demand 2025` a heading."""
    fields = {
        index: heading
        for index, heading in with_bare_ends(headings).items()
        if not heading.of_lanes or heading.field == "fixed_charge" or heading.making
    }
    fields = prefer_plain(fields)
    times = Counter((heading.field, heading.end) for heading in fields.values())
    last_name = max(
        (
            index
            for index, h in headings.items()
            if index not in fields and not h.field and not h.plain
        ),
        default=-1,
    )
    return {
        index: heading
        for index, heading in fields.items()
        if heading.plain
        or heading.field == expected
        or (index > last_name and times[heading.field, heading.end] == 1)
    }


def _is_name(page: SheetScan, frame: Outline, column: Column) -> bool:
    heading = heading_of(column.top)
    describes = heading.names == "any" and page.kind(frame.rows[0], column.index) is Kind.TEXT
    return not (heading.derived or describes or key_of(column.top) in _REMARKS)


def _is_aside(page: SheetScan, frame: Outline, column: Column, margins: list[int]) -> bool:
    """True for a tableau's Production cost or row numbers, which have no demand beneath them."""
    heading = heading_of(column.top)
    means = (
        heading.of_cost
        or heading.extra
        or heading.other in ("measure", "total", "gain", "attribute")
        or (heading.plain and not heading.names)
    )
    before = column.index < frame.corner.index < frame.columns[-1].index
    named = column.under is not None or _NAME_AND_END.fullmatch(column.text)
    return (means or before) and not named and not page.kinds(margins, column.index)


def _named_rows(
    page: SheetScan,
    frame: Outline,
    column_fields: Mapping[int, Heading],
    row_fields: Mapping[int, Heading],
) -> list[int]:
    """All but margins, totals and remarks. Beneath the margins, a name needs its own figure."""
    rows: list[int] = []
    beneath = False
    for above, row in pairwise([frame.header.last_row, *frame.rows]):
        if beneath and row > above + 2:
            break
        label = page.grid.at(row, frame.corner.index)
        heading = page.meaning(label)
        beneath = beneath or (row in row_fields and bool(rows))
        if row in row_fields or heading.derived or _is_remark(page, frame, row):
            continue
        if heading.plain and heading.field and "total" in key_of(label):
            continue
        if beneath and (
            heading.field or all(page.kind(row, c) is Kind.BLANK for c in column_fields)
        ):
            continue
        may_sum = row == frame.rows[-1] and (
            kind_of(label) is Kind.BLANK or _EVERYTHING.match(name_of(label))
        )
        if not (may_sum and is_total(page.grid, row, rows, [c.index for c in frame.columns])):
            rows.append(row)
    return rows


def _is_remark(page: SheetScan, frame: Outline, row: int) -> bool:
    label = page.grid.at(row, frame.corner.index)
    worded = isinstance(label, str) and (
        len(label.split()) > 4 or label.startswith(("*", "#")) or ":" in label
    )
    return worded and all(page.kind(row, column.index) is Kind.BLANK for column in frame.columns)


def _split_ends(columns: list[Column]) -> list[Column]:
    """`D1 low | D1 high` says on one line what merged headings say on two."""
    matches = [_NAME_AND_END.fullmatch(column.text) for column in columns if column.under is None]
    if len(found := [match for match in matches if match]) < max(len(columns), 2):
        return columns
    return [Column(c.index, m[1], m[2]) for c, m in zip(columns, found, strict=True)]


def side_of(fields: Mapping[int, Heading]) -> Side | None:
    found = {heading.field for heading in fields.values() if heading.field}
    owners = {SHEET_COLUMNS[field].table for field in found & {"supply", "demand"} or found}
    return "source" if "source" in owners else "destination" if "destination" in owners else None
