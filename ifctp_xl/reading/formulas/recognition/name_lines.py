"""Finding the one row or column that names each of some places."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.formulas.evaluation.linear_form import Address
from ifctp_xl.reading.formulas.recognition.captions import value_at
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.values.cells import key_of

_NAME_REACH = 40
"""How many rows above, or columns to the left, a name can stand."""


def names_for(
    book: Book,
    anchorings: Sequence[Sequence[Sequence[Address]]],
    is_figure: Callable[[Address], bool],
) -> list[Address] | None:
    """A cell that names each of some places.

    An anchoring gives each place some cells, such as its decisions or its limit. The names are in
    the nearest column or row that says the same for all of one place's cells, and differs between
    places. Words are preferred to labels such as `x1`, and both to numbers.
    """
    symbols: list[Address] | None = None
    codes: list[Address] | None = None
    for anchors in (anchors for anchors in anchorings if all(anchors)):
        for line in _lines(anchors):
            if (cells := _names_on(book, anchors, line)) is None:
                continue
            values = [value_at(book, cell) for cell in cells]
            if all(kind_of(value) is Kind.TEXT or key_of(value) == "x" for value in values):
                if not all(map(_is_symbol, values)):
                    return cells
                symbols = symbols or cells
            elif all(map(_is_code, values)) and not any(map(is_figure, cells)):
                codes = codes or cells
    return symbols or codes


def _lines(anchors: Sequence[Sequence[Address]]) -> Iterator[Callable[[Address], Address]]:
    """From a cell to where its name would be, nearest first."""
    left = min(cell.column for cells in anchors for cell in cells)
    top = min(cell.row for cells in anchors for cell in cells)
    for k in range(1, _NAME_REACH):
        if k <= left:
            yield partial(Address._replace, column=left - k)
        if k <= top:
            yield partial(Address._replace, row=top - k)


def _names_on(
    book: Book, anchors: Sequence[Sequence[Address]], line: Callable[[Address], Address]
) -> list[Address] | None:
    found: dict[str, Address] = {}
    for cells in anchors:
        labels: dict[str, Address] = {}
        for label in dict.fromkeys(map(line, cells)):
            if key := key_of(value_at(book, label)):
                labels.setdefault(key, label)
            if len(labels) > 1:
                return None
        if not labels or not found.keys().isdisjoint(labels):
            return None
        found |= labels
    return list(found.values())


def _is_symbol(value: Cell) -> bool:
    key = key_of(value)
    return len(key) < 6 and key[:1] == "x" and any(letter.isdigit() for letter in key)


def _is_code(value: Cell) -> bool:
    return value.is_integer() if isinstance(value, float) else kind_of(value) is not Kind.BLANK
