"""A run of cells that may head a table, on one line or two."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, takewhile
from typing import NamedTuple

from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, are_figures
from ifctp_xl.reading.values.cells import name_of
from ifctp_xl.reading.values.headings import Heading, heading_of, words_of
from ifctp_xl.reading.values.network_headings import (
    TAGS,
    depot_field,
    heads_depots,
    network_meaning,
)
from ifctp_xl.reading.values.number_spellings import CURRENCY, tidy

_WIDEST_GAP = 3
_MEASURE = rf"(?:{CURRENCY.pattern}|t|kg|units?|ton(?:ne)?s?|pallets?|cases?)"
_UNIT = re.compile(rf"-|[(\[]?(?:per )?{_MEASURE}(?: ?(?:/|per ) ?\w+)?[)\]]?")
_BARE = dict.fromkeys(("value", "val", "amount", "data"), "")
_BARE |= dict.fromkeys(("cost", "rate", "price", "usd", "eur"), "money")
_BARE |= dict.fromkeys(("quantity", "qty", "unit", "volume"), "amount")
"""Headings that say no more than what kind of figure they head, if that."""
_SYMBOL = re.compile(r"[a-z](?:_?[ijkp]{1,3})?")


@dataclass(frozen=True)
class Column:
    index: int
    top: Cell
    """Its heading, or the merged heading that it shares."""
    under: Cell = None
    """The second line of its heading, such as `Low`."""

    @cached_property
    def heading(self) -> Heading:
        top, under = heading_of(self.top), heading_of(self.under)
        if self.top is None or self.under is None:
            return under if self.top is None else top
        return heading_of(self.text) if top.field else replace(top, end=under.end)

    @property
    def text(self) -> str:
        return f"{name_of(self.top)} {name_of(self.under)}".strip()


class Header(NamedTuple):
    row: int
    last_row: int
    columns: Sequence[Column]

    @property
    def span(self) -> range:
        return range(self.columns[0].index, self.columns[-1].index + 1)


def header_at(page: SheetScan, row: int, first: int) -> Header:
    header = _two_lines(page, row, first)
    if header is None:
        line = _one_line(page, row, first)
        line = [Column(c.index, page.spelt_out(c.top, row + 1, c.index)) for c in line]
        header = Header(row, row, _explained(page, row, line))
    return header._replace(last_row=header.last_row + 1) if _has_units(page, header) else header


def _explained(page: SheetScan, row: int, columns: list[Column]) -> list[Column]:
    """A list's one column of figures takes its title, if it is headed only `Value` or `Cost`."""
    *keys, last = columns
    said = " ".join(words_of(last.top)) if isinstance(last.top, str) else ""
    symbol = len(last.text) < 5 and _SYMBOL.fullmatch(last.text)
    if not (0 < len(keys) < 5 and (symbol or said in _BARE)):
        return columns
    if any(page.kind(row + 1, c.index) is Kind.FIGURE and not c.heading.names for c in keys):
        return columns
    title = page.title_above(row, keys[0].index)
    meant, places = heading_of(title), sum(network_meaning(c.text) not in TAGS for c in keys)
    money = meant.of_cost and meant.field and not meant.past
    if places == 1:
        money = money and (meant.field != "unit_cost" or meant.extra)
        amount = meant.field in ("supply", "demand") or depot_field(title) == "depot_capacity"
    else:
        amount = meant.field == "max_quantity" or network_meaning(title) == "distance"
    fits = {"money": money, "amount": amount, "": money or amount}[_BARE.get(said, "")]
    return [*keys, Column(last.index, title)] if fits else columns


def _has_units(page: SheetScan, header: Header) -> bool:
    """Whether a row such as `$/t` and `(kg)`, with no name, follows the headings."""
    row = header.last_row + 1
    cells = [page.free(row, index) for index in range(header.span[0] - 1, header.span.stop)]
    units = [isinstance(c, str) and _UNIT.fullmatch(tidy(c)) for c in cells if c is not None]
    return bool(units) and all(units) and any(column.heading.field for column in header.columns)


def _two_lines(page: SheetScan, row: int, first: int) -> Header | None:
    """Headings that are merged over `Low` and `High`, or over `Unit cost` and `Fixed cost`."""
    second = next(page.filled_rows(row + 1, range(first, first + 4), most=2), row + 1)
    columns: list[Column] = []
    for index in count(first):
        top, under = page.free(row, index), page.free(second, index)
        if top is None and under is None:
            apart = index > columns[-1].index + 1 or page.kinds(
                range(second + 1, second + 4), index
            )
            if apart or not is_second_line(page.free(second, index + 1)):
                break
        elif is_second_line(under):
            columns.append(Column(index, columns[-1].top if top is None else top, under))
        elif top is None and columns[-1].under and not heading_of(under).names:
            columns.append(Column(index, columns[-1].top, under))  # Such as Likely.
        elif top is None or under is None:
            columns.append(Column(index, top, under))
        elif heading_of(under).names:
            columns.append(Column(index, None, under))
        else:
            return None
    tops = [c.top for c in columns if c.top is not None and is_second_line(c.under)]
    if len(set(tops)) == len(tops):
        return None
    while heading_of(left := page.free(second, columns[0].index - 1)).names:
        columns.insert(0, Column(columns[0].index - 1, None, left))
    listed = sum(bool(heading_of(column.under).names) for column in columns) > 1
    if listed and not any(heading_of(top).field for top in tops):
        return None  # The top line only groups a list's headings.
    return Header(row, second, columns)


def is_second_line(cell: Cell) -> bool:
    heading = heading_of(cell)
    return heading.is_end or (heading.plain and heading.field in ("unit_cost", "fixed_charge"))


def _one_line(page: SheetScan, row: int, first: int) -> list[Column]:
    """Across empty columns and missing headings, as far as the next table's names."""
    columns = [Column(first, page.grid.at(row, first))]
    body = page.first_rows(row + 1, range(first - 1, first + 2))
    unnamed: list[Column] = []
    spaced = False
    index = first
    while (index := index + 1) - columns[-1].index <= _WIDEST_GAP + 1:
        top = _with_line_above(page, row, index, bool(page.kinds(body, index)))
        if top is None:
            kinds = page.kinds(body, index)
            if kinds and (spaced or Kind.TEXT in kinds):
                break
            unnamed += [Column(index, None)] if kinds else []
            spaced = not kinds
            continue
        if spaced and (
            _is_caption(page, row, index, body) or _begins_a_table(page, row, index, columns)
        ):
            break
        columns += [*unnamed, Column(index, top)]
        unnamed, spaced = [], False
    return columns


def _with_line_above(page: SheetScan, row: int, index: int, filled: bool) -> Cell:
    """A heading may stand a row higher than the names beside it, or be broken over the two."""
    top, above = page.free(row, index), page.free(row - 1, index)
    if top is None:
        heading = heading_of(above)
        of_places = heading.field and (
            not heading.of_lanes or heading.field == "fixed_charge" or heading.extra
        )
        return above if heading.field in ("supply", "demand") or (filled and of_places) else None
    own, whole = heading_of(top), heading_of(joined := f"{name_of(above)} {name_of(top)}")
    begun = isinstance(above, str) and len(above.split()) == 1 and not heading_of(above).of_cost
    adds = own.of_cost and whole.plain and (whole.field, whole.making) != (own.field, own.making)
    return joined if begun and adds else top


def _is_caption(page: SheetScan, row: int, index: int, body: list[int]) -> bool:
    """True for words beside a table that head no column of it."""
    heading = heading_of(text := page.grid.at(row, index))
    if not body or (heading.plain and heading.field and not heading.of_cost):
        return False
    if heading.of_cost or len(name_of(text).split()) > 3:
        return len(page.kinds(body, index)) <= (len(body) > 2)
    return not any(page.filled_rows(row + 1, range(index, index + 1)))


def _heads_places(cell: Cell) -> bool:
    return heading_of(cell).names in ("source", "destination", "either")


def _begins_a_table(page: SheetScan, row: int, index: int, before: list[Column]) -> bool:
    heading = heading_of(page.grid.at(row, index))
    if heading.side and heads_depots(before[0].top):
        return True
    if heading.names:
        return not (len(before) == 1 and before[0].heading.names)
    beneath = [page.grid.at(r, index) for r in page.first_rows(row + 1, range(index, index + 1))]
    if beneath and not are_figures(beneath[:1]):
        return True
    run = takewhile(bool, (page.free(row, k) for k in count(index)))
    if any(c.heading.names for c in before) and any(_heads_places(cell) for cell in run):
        return True  # A list whose names are not in its first column.
    if heading.field in (None, "supply", "demand") and heading.other != "plan":
        return False
    # A column of a list, unless it is the title or the corner of a grid with numbers for names.
    listed = sum(bool(column.heading.names) for column in before) >= 2 or heading.other == "plan"
    titles = page.free(row, index + 1) is None and page.free(row + 1, index + 1) is not None
    return not listed or titles or page.kind(row, index + 1) is Kind.FIGURE
