"""Reading back the plans that Frontier and Scenarios listed, so that one can be opened."""

from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Cell
from ifctp_xl.books.ownership import RESULT_PREFIX
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.values.cells import key_of


def labelled_rows(book: Book, page: str) -> dict[str, list[Cell]]:
    """The first row of a result sheet with each label, by that label's key."""
    return {key_of(row[0]): row for row in reversed(_rows(book, page))}


def stored_plans(book: Book, page: str, problem: Problem) -> dict[str, dict[int, float]]:
    """The flows of each listed plan that still fits the problem's arcs, by its label's key."""
    rows = iter(_rows(book, page))
    headings = next((keys for row in rows if "quantity" in (keys := [*map(key_of, row)])), [])
    lookup, plans, stale = LaneLookup(problem), dict[str, dict[int, float]](), set()
    for row in filter(any, rows):
        cells = dict(zip(headings, row, strict=False))
        label, (start, end), quantity = key_of(row[0]), row[1:3], cells.get("quantity")
        arc = lookup.arc(start, end, cells.get("carrier"), cells.get("product"))
        plans.setdefault(label, {})
        if arc is not None and isinstance(quantity, float):
            plans[label][arc] = quantity
        elif quantity != 0 or not lookup.between(start, end):  # An empty lane has no product.
            stale.add(label)
    return {label: flows for label, flows in plans.items() if label not in stale}


def _rows(book: Book, page: str) -> list[list[Cell]]:
    """Each has at least four cells."""
    sheet = find_sheet(book, RESULT_PREFIX + page)
    return [[*row, *[None] * (4 - len(row))] for row in book.read(sheet).rows] if sheet else []
