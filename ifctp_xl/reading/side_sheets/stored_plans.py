"""Reading back the plans that Frontier and Scenarios listed, so that one can be opened."""

from collections import defaultdict

from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Cell
from ifctp_xl.books.ownership import RESULT_PREFIX
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.values.cells import key_of


def labelled_rows(book: Book, page: str) -> dict[str, list[list[Cell]]]:
    """The first four cells of each row of a result sheet, by the key of the first."""
    rows = defaultdict(list)
    if sheet := find_sheet(book, RESULT_PREFIX + page):
        grid = book.read(sheet)
        for r in range(len(grid.rows)):
            rows[key_of(grid.at(r, 0))].append([grid.at(r, c) for c in range(4)])
    return dict(rows)


def stored_plans(book: Book, page: str, problem: Problem) -> dict[str, dict[int, float]]:
    """The flows of each listed plan that still fits the problem's arcs, by its label's key."""
    sheet = find_sheet(book, RESULT_PREFIX + page)
    rows = iter(book.read(sheet).rows if sheet else ())
    headings = next((keys for row in rows if "quantity" in (keys := [*map(key_of, row)])), [])
    lookup, plans, stale = LaneLookup(problem), dict[str, dict[int, float]](), set()
    for row in filter(any, rows):
        cells = dict(zip(headings, row, strict=False))
        label, quantity = key_of(row[0]), cells.get("quantity")
        ends = (*row, None, None)[1], (*row, None, None)[2]
        arc = lookup.arc(*ends, cells.get("carrier"), cells.get("product"))
        plans.setdefault(label, {})
        if arc is not None and isinstance(quantity, float):
            plans[label][arc] = quantity
        elif quantity != 0 or not lookup.between(*ends):  # An empty lane names no product.
            stale.add(label)
    return {label: flows for label, flows in plans.items() if label not in stale}
