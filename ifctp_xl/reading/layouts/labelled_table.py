"""A table with names down the side: a list of sources or destinations, or a grid of lanes.

The two are one shape. A column headed Supply gives a figure for each row, a row labelled Demand
gives one for each column, and where names cross names there is a grid.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import NEEDED, End, opposite
from ifctp_xl.reading.found_figures import HEADED, SHEET_NAMED, STANDARD, UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.lane_list import filled_down
from ifctp_xl.reading.layouts.table_parts.columns import field_of, is_total, tag_columns
from ifctp_xl.reading.layouts.table_parts.header_row import Column, Header
from ifctp_xl.reading.layouts.table_parts.margins import divide
from ifctp_xl.reading.layouts.table_parts.plan_detection import checked_title
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, Table
from ifctp_xl.reading.layouts.table_parts.table_outline import Outline, outline
from ifctp_xl.reading.layouts.table_parts.titles import side_of_rows, title_of
from ifctp_xl.reading.values.cells import name_key, name_of
from ifctp_xl.reading.values.headings import Heading, heading_of
from ifctp_xl.reading.values.number_spellings import two_figures


def read_labelled(page: SheetScan, header: Header) -> Table | None:
    frame = outline(page, header)
    if frame is None:
        return None
    table = _Labelled(page, frame)
    return Table(
        frame.area, [*table.by_row(), *table.by_column(), *table.grids(), *table.odd_totals()]
    )


class _Labelled:
    def __init__(self, page: SheetScan, frame: Outline) -> None:
        self._page, self._grid, self._frame = page, page.grid, frame
        self._parts = divide(page, frame)
        titles = [name_of(text) for text in (frame.corner.text, *frame.titles)]
        named = [column.index for column in self._parts.columns]
        tops = {column.index: column.heading for column in frame.columns}
        self._title = checked_title(
            title_of(page, titles), page.grid, self._parts.rows, named, tops
        )
        self._caption = next((t for t in titles if t and not heading_of(t).names), page.title)
        self._labels = Cells.at(page.grid, self._parts.rows, [frame.corner.index])
        self._groups: dict[tuple[str | None, End | None], list[Column]] = {}
        """The named columns, by what the second line of their headings says."""
        for column in self._parts.columns:
            under = heading_of(column.under)
            if column.under is None or under.field or under.end:
                self._groups.setdefault((under.field, under.end), []).append(column)

    def by_row(self) -> Iterator[Finding]:
        """Each column on its own, as a figure for each row's name."""
        parts, frame = self._parts, self._frame
        if not parts.rows:
            return
        spare = [column for column in frame.columns if column.index not in parts.column_fields]
        worded = [
            c
            for c in spare
            if c.heading.names or self._page.kind(parts.rows[0], c.index) is Kind.TEXT
            if not tag_columns([c])
        ]
        is_list = bool(parts.column_fields) and not parts.row_fields
        crossing = set() if is_list else {c.index for group in self._groups.values() for c in group}
        names: dict[str | None, list[Cells]] = {}
        tags = tag_columns(frame.columns) if is_list else {}
        for column in (column for column in frame.columns if column.index not in crossing):
            heading = parts.column_fields.get(column.index, Heading())
            field = field_of(heading, parts.side)
            owner = SHEET_COLUMNS[field].table if field else None
            rows = self._rows_of(owner)
            if owner not in names:
                names[owner] = [
                    Cells.at(self._grid, rows, [c.index]) for c in (frame.corner, *worded)
                ]
                if "product" in tags:
                    names[owner][0] = filled_down(names[owner][0])
            yield Finding(
                field=field,
                end=self._margin_end(field, heading.end),
                figures=Cells.at(self._grid, rows, [column.index]),
                names=(names[owner][0],),
                other_names=tuple(names[owner][1:]),
                table=frame.area,
                heading=column.text,
                rank=STANDARD if name_key(self._page.title) == f"{parts.side}s" else HEADED,
                listed=is_list,
                tags=tags,
                derived=column.heading.derived or bool(column.heading.names),
            )

    def odd_totals(self) -> Iterator[Finding]:
        """In a list, a Total that is no sum may be somebody's name."""
        parts, columns = self._parts, list(self._parts.column_fields)
        for row in set(self._frame.rows).difference(parts.rows) if not parts.row_fields else ():
            label = self._grid.at(row, self._frame.corner.index)
            if (
                columns
                and heading_of(label).derived
                and not is_total(self._grid, row, parts.rows, columns)
            ):
                figures = Cells.at(self._grid, [row], columns)
                yield Finding(
                    field=None,
                    figures=figures,
                    names=(),
                    table=self._frame.area,
                    heading=name_of(label),
                    listed=True,
                )

    def by_column(self) -> Iterator[Finding]:
        """Each row in the margin, as a figure for each column's name."""
        parts, named = self._parts, set(self._parts.rows)
        for (_, end), columns in self._groups.items():
            names = self._names_of(columns)
            for row in (row for row in self._frame.rows if row not in named):
                label = self._grid.at(row, self._frame.corner.index)
                heading = parts.row_fields.get(row, Heading())
                field = field_of(heading, opposite(parts.side))
                yield Finding(
                    field=field,
                    end=self._margin_end(field, heading.end or end),
                    figures=Cells.at(self._grid, [row], names.columns),
                    names=(names,),
                    table=self._frame.area,
                    heading=name_of(label),
                    derived=heading_of(label).derived,
                )

    def grids(self) -> Iterator[Finding]:
        parts, title = self._parts, self._title
        margined = parts.column_fields and parts.row_fields
        for (field, end), columns in self._groups.items() if parts.rows else ():
            names = self._names_of(columns)
            finding = Finding(
                field=field or title.meaning.field,
                end=end or title.meaning.end,
                figures=Cells.at(self._grid, parts.rows, names.columns),
                names=(self._labels, names),
                table=self._frame.area,
                heading=title.text,
                title=self._caption,
                rank=HEADED if field else max(title.rank, SHEET_NAMED if margined else UNTITLED),
                crossed=True,
                rows_are=parts.side or side_of_rows(self._page, self._frame),
                derived=title.meaning.other in ("total", "plan"),
            )
            yield from split_pairs(finding)

    def _rows_of(self, owner: str | None) -> list[int]:
        """In one list of all the places, those that have a supply, or those that have a demand."""
        fields, rows = self._parts.column_fields, self._parts.rows
        if owner is None or not {"supply", "demand"} <= {h.field for h in fields.values()}:
            return rows
        columns = [index for index, heading in fields.items() if heading.field == NEEDED[owner]]
        return [row for row in rows if any(self._page.kinds([row], c) for c in columns)] or rows

    def _names_of(self, columns: list[Column]) -> Cells:
        places = [column.index for column in columns]
        return Cells(self._grid, [self._frame.header.row], places, [c.top for c in columns])

    def _margin_end(self, field: str | None, end: End | None) -> End | None:
        """The Supply beside a grid of low costs is the low supply."""
        if not (field and SHEET_COLUMNS[field].ranged):
            return end
        return end or (self._title.meaning.end if self._parts.row_fields else None)


def split_pairs(finding: Finding) -> Iterator[Finding]:
    """A grid of `([4,8],[10,30])` is two: unit costs and fixed charges."""
    values = finding.figures.values
    pairs = {cell: two_figures(cell) for cell in set(values) if isinstance(cell, str)}
    if not any(pairs.values()):
        yield finding
        return
    halves = [
        pairs[cell] or _exact_pair(cell) if isinstance(cell, str) else (cell, None)
        for cell in values
    ]
    for half, field in enumerate(("unit_cost", "fixed_charge")):
        own = finding.holding([pair[half] for pair in halves])
        yield replace(own, field=field, end=None, rank=max(finding.rank, HEADED))


def _exact_pair(text: str) -> tuple[Cell, Cell]:
    match = re.fullmatch(r"\s*\(([^,;]+)[,;]([^,;]+)\)\s*", text)
    return (match[1], match[2]) if match else (text, None)
