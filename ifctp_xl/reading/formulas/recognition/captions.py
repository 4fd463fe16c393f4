"""What the words above or before some cells call them."""

from collections.abc import Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.reading.formulas.evaluation.linear_form import Address
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.values.headings import Heading, heading_of

_CAPTION_REACH = 3


def captions(book: Book, cells: Sequence[Address]) -> list[Heading]:
    """The meaning of the nearest words above a column of cells, or before a row of them."""
    first = min(cells)
    in_column, in_row = (len({cell[k] for cell in cells}) == 1 for k in (2, 1))
    found = []
    steps = range(1, _CAPTION_REACH + 1)
    above = [first._replace(row=first.row - k) for k in (steps if in_column else [1])]
    before = [first._replace(column=first.column - k) for k in steps if in_row]
    for line in (above, before):
        nearest = (cell for at in line if kind_of(cell := value_at(book, at)) is not Kind.BLANK)
        found.append(heading_of(next(nearest, None)))
    return found


def titles(grid: Grid, corner: Area) -> list[Heading]:
    """The meaning of each text in the few rows above a block, and of its sheet's name."""
    rows = range(corner.row - _CAPTION_REACH, corner.row)
    columns = range(corner.column - 2, corner.column + 2)
    texts = [grid.at(r, c) for r in rows for c in columns]
    return [heading_of(text) for text in (*texts, grid.sheet)]


def value_at(book: Book, cell: Address) -> Cell:
    return book.read(cell.sheet).at(cell.row, cell.column)
