"""Laying out a result sheet from top to bottom: sentences, tables and charts."""

from __future__ import annotations

import datetime
import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ifctp_xl.books.area import Area
from ifctp_xl.books.ownership import RESULT_PREFIX, SIGNATURE
from ifctp_xl.books.sheet import Block, Formula, Highlight, Sheet, Style, Value
from ifctp_xl.model.version import __version__
from ifctp_xl.report.sheet_parts import theme

_WIDEST_COLUMN = 48
_PAGE_WIDTH = 170
"""In characters: what still prints legibly across an upright page."""
_SIDEWAYS_PAGE_WIDTH = 255
"""The most across a page on its side, since small print is better than a split table."""
_PAGE_POINTS = ((523, 700), (720, 465))
"""The printable width and height that A4 and Letter paper have in common: upright, then not."""


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Value]
    number_format: str = theme.TEXT
    bold: bool = False
    fill: str | None = None
    summed: bool = False
    """The row of totals adds it up."""
    total: Value = None
    """What that row shows otherwise."""

    @property
    def align(self) -> Literal["left", "right"]:
        return "left" if self.number_format == theme.TEXT else "right"


class Page:
    """A result sheet under construction. Its first three rows are the same on every sheet."""

    def __init__(self, name: str, title: str, widths: Sequence[float]) -> None:
        self.sheet = Sheet(RESULT_PREFIX + name, widths=list(widths), gridlines=False)
        self.sheet.tab_colour = theme.BLUE
        self.row = 0
        self._sections = [0]
        self._printed: int | None = None
        self._printed_columns: int | None = None
        self._wrapped: list[tuple[Area, str, float]] = []
        self.say(title, replace(theme.TITLE, wrap=True))
        written = f"{SIGNATURE} {__version__} on {datetime.datetime.now():%Y-%m-%d at %H:%M}."
        self._caption = f"{title}. {written}"
        self.say(f"{written} The next run rewrites this sheet; to keep it, rename it.", theme.SMALL)
        self.notice = self.sheet.area(self.row, 0, 1, self._span(0))
        """The row that warns when the inputs have changed."""
        self.row += 1

    def cell(self, column: int, down: int = 0) -> Area:
        """A cell some rows below the next free one."""
        return self.sheet.area(self.row + down, column)

    def say(self, text: str | Formula, style: Style = theme.BODY) -> Area:
        """A paragraph across the page."""
        area = self.beside(self.row, 0, text, style)
        self.row += 1
        return area

    def verdict(self, lines: Sequence[str]) -> None:
        """The answer in large type, and the sentences that follow it."""
        for k, line in enumerate(lines):
            self.say(line, theme.BODY if k else theme.VERDICT)

    def beside(self, row: int, column: int, text: str | Formula, style: Style) -> Area:
        """A paragraph from a column to the right-hand edge."""
        area = self.sheet.area(row, column, 1, self._span(column))
        self.sheet.blocks.append(Block(area, [[text]], style, merge=area.columns))
        self._wrapped.append((area, _text(text, theme.TEXT), style.size or 11))
        return area

    def heading(self, text: str) -> None:
        """A blank row, then a heading."""
        self._sections.append(self.row + 1)
        self.sheet.put(self.row + 1, 0, [[text]], theme.HEADING)
        self.row += 2

    def table(self, columns: Sequence[Column]) -> Area:
        """A row of headings, which wrap between words, and the rows under it. Columns widen."""
        rows = max(len(column.values) for column in columns)
        for k, column in enumerate(columns):
            look = replace(theme.HEADER, align=column.align, number_format=theme.TEXT)
            heading = self.sheet.put(self.row, k, [[column.heading]], look)
            self._wrapped.append((heading, column.heading, 11.5))
            self.fit(k, column.heading.split(), theme.TEXT)
            padded = [*column.values, *[None] * (rows - len(column.values))]
            self.column(self.row + 1, k, replace(column, values=padded))
        area = self.sheet.area(self.row, 0, rows + 1, len(columns))
        self.row += rows + 1
        return area

    def totals(self, row: int, table: Area, columns: Sequence[Column]) -> None:
        """A table's totals, in a row above or below it."""
        for k, column in enumerate(columns):
            total = column.total if k else "Total"
            if column.summed:
                cells = self.sheet.area(table.row + 1, k, max(1, len(column.values)))
                now = (v.cached if isinstance(v, Formula) else v for v in column.values)
                total = Formula(f"=SUM({cells.address})", math.fsum(float(v or 0) for v in now))
            self.column(row, k, replace(column, values=[total], bold=True, fill=theme.TINT))
        self.row = max(self.row, row + 1)

    def column(self, row: int, k: int, column: Column) -> Area:
        """A column's values without its heading."""
        is_text = column.number_format == theme.TEXT
        computed = any(isinstance(value, Formula) for value in column.values)
        style = Style(
            # Excel shows a formula as text once it is edited in a cell formatted as text.
            number_format=None if is_text and computed else column.number_format,
            align=column.align,
            bold=column.bold,
            fill=column.fill,
            rule=theme.RULE,
        )
        self.fit(k, column.values, column.number_format)
        return self.sheet.put(row, k, [[value] for value in column.values], style)

    def fact(self, label: str, value: Value, number_format: str, note: str = "") -> Area:
        """One labelled figure, with a few words on what it means. Returns the figure's cell."""
        self.column(self.row, 0, Column("", [label]))
        shown = "General" if number_format == theme.TEXT else number_format
        cell = self.column(self.row, 1, Column("", [value], shown, bold=True))
        self.beside(self.row, 2, note and f"  {note}", replace(theme.SMALL, rule=theme.RULE))
        self.row += 1
        return cell

    def room(self, rows: int) -> Area:
        """A blank row, then rows left free for a chart."""
        area = self.sheet.area(self.row + 1, 0, rows, self._span(0))
        self._sections += [area.row, area.last_row + 1]
        self.row += rows + 1
        return area

    def end_printout(self, columns: int | None = None) -> None:
        """What follows, or lies beyond so many columns, is for our own use, and is not printed."""
        self._printed_columns = columns or self._printed_columns
        self._printed = self._printed or self.row

    def alarm(self, area: Area, formula: str) -> None:
        """Turn cells red while a formula holds."""
        self.sheet.highlights.append(Highlight(area, formula, theme.ALARM, theme.ALARM_FILL))

    def fit(self, column: int, values: Sequence[Value], number_format: str) -> None:
        """Widen a column, so that no figure shows as ###."""
        longest = max((len(_text(value, number_format)) for value in values), default=0)
        widths = self.sheet.widths
        widths += [10] * (column + 1 - len(widths))
        widths[column] = max(widths[column], min(_WIDEST_COLUMN, round(1.1 * longest + 2)))

    def finish(self) -> Sheet:
        """Set the heights of wrapped rows, which Excel does not do for merged cells."""
        sheet = self.sheet
        for area, text, size in self._wrapped:
            room = sum(sheet.widths[area.column : area.last_column + 1]) * 11.8 / size
            lines = max(1, len(textwrap.wrap(text, max(1, int(room)))))
            height = min(409, round(lines * size * 1.33 + (10 if size >= 14 else 0)))
            if height > max(15, sheet.heights.get(area.row, 0)):
                sheet.heights[area.row] = height
        printed = sheet.widths[: self._printed_columns]
        width = sum(printed)
        sheet.landscape |= width > _PAGE_WIDTH
        sheet.pages_wide = math.ceil(width / _SIDEWAYS_PAGE_WIDTH)
        top = 0
        if sheet.print_titles and sheet.pages_wide > 1:
            # The repeated first column would repeat scraps of the title and the sentences.
            above = (b for b in sheet.blocks if b.merge > 1 and b.area.row < sheet.print_titles.row)
            top = 1 + max((block.area.row for block in above), default=self.notice.row)
            sheet.page_header = self._caption
        end = self._printed or self.row
        sheet.print_area = sheet.area(top, 0, end - top, len(printed))
        if sheet.pages_wide == 1:
            sheet.page_breaks = list(self._page_breaks(end))
        return sheet

    def _page_breaks(self, rows: int) -> Iterator[int]:
        """Begin a new page rather than split a chart or a short table."""
        sheet, (across, down) = self.sheet, _PAGE_POINTS[self.sheet.landscape]
        widths = sheet.widths[: self._printed_columns]
        page = down * max(1, sum(5.25 * width + 3.75 for width in widths) / across)
        used = 0.0
        for first, end in itertools.pairwise(
            sorted({min(row, rows) for row in (*self._sections, rows)})
        ):
            height = sum(sheet.heights.get(row, 15) for row in range(first, end))
            if height <= page / 2 < page < used + height:
                yield first
                used = 0
            used = (used + height) % page

    def _span(self, column: int) -> int:
        fitting = sum(edge <= _PAGE_WIDTH for edge in itertools.accumulate(self.sheet.widths))
        return max(1, fitting - column)


def _text(value: Value, number_format: str) -> str:
    """About what a cell shows."""
    if isinstance(value, Formula):
        value = value.cached
    if value is None or isinstance(value, str):
        return value or ""
    if "0" not in number_format:
        return f"{value:.10g}"
    decimals = number_format.split(";")[0].partition(".")[2].count("0")
    return f"{value * (100 if '%' in number_format else 1):+,.{decimals}f}"
