"""The planner's own allocation: a list or a grid on the sheet "Your plan"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.result import OWN_PLAN_SHEET, RangeRead
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup, suggestion
from ifctp_xl.reading.values.cells import Figures, is_blank, key_of, means_none, shown
from ifctp_xl.reading.values.network_headings import network_meaning

_HEADINGS = (
    re.compile(r"from|source|origin|plant"),
    re.compile(r"to|destination|customer|store"),
    re.compile(r"(quantity|qty|amount|volume|shipped|units|flow)( ?\(.*\))?"),
)
_MARGINS = re.compile(r"(grand )?totals?|sum|supply|demand( met)?|shipped|received|spare|capacity")


class _Entry(NamedTuple):
    source: Area
    destination: Area
    quantity: Area
    carrier: Area | None = None
    product: Area | None = None


def read_own_plan(book: Book, problem: Problem) -> tuple[dict[int, float], RangeRead] | None:
    """The quantities, by entry of the unit cost, and the range read. None if there are none."""
    sheet = find_sheet(book, OWN_PLAN_SHEET)
    if sheet is None:
        return None
    grid, lookup = book.read(sheet), LaneLookup(problem)
    entries = _listed(grid) or _gridded(grid, lookup)
    if entries is None:
        raise InputError(
            f'The sheet "{sheet}" holds no plan. Give columns headed From, To and Quantity, '
            "or a grid with the sources down its side and the destinations along its top."
        )
    flows = _flows(grid, entries, lookup)
    whole = Area(sheet, 0, 0, len(grid.rows), max(map(len, grid.rows)))
    return (flows, RangeRead(OWN_PLAN_SHEET, whole)) if flows else None


def _listed(grid: Grid) -> list[_Entry] | None:
    for top, row in enumerate(grid.rows):
        keys = [key_of(cell) for cell in row]
        found = [[c for c, key in enumerate(keys) if h.fullmatch(key)] for h in _HEADINGS]
        if all(found):
            for rivals in (columns for columns in found if len(columns) > 1):
                headings = listed([shown(row[c]) for c in rivals])
                message = f"{headings} could mean the same column. Keep one list, with one of each."
                raise InputError([Fault(message, Area(grid.sheet, top, rivals[1]))])
            below = range(top + 1, max(len(grid.rows), top + 2))
            meanings = [network_meaning(cell) for cell in row]
            tags = {tag: meanings.index(tag) for tag in ("carrier", "product") if tag in meanings}
            return [
                _Entry(
                    *(Area(grid.sheet, r, c[0]) for c in found),
                    **{tag: Area(grid.sheet, r, c) for tag, c in tags.items()},
                )
                for r in below
            ]
    return None


def _gridded(grid: Grid, lookup: LaneLookup) -> list[_Entry] | None:
    """Sources are taken to run down the side, unless the names say otherwise."""
    for top, row in enumerate(grid.rows):
        for across, down in ((lookup.ends, lookup.starts), (lookup.starts, lookup.ends)):
            first = next((c for c, cell in enumerate(row) if c and key_of(cell) in across), 0)
            sides = [
                c
                for c in range(first)
                if any(key_of(grid.at(r, c)) in down for r in range(top + 1, top + 4))
            ]
            if sides:
                return list(_cells(grid, top, sides[0], flipped=down is not lookup.starts))
    return None


def _cells(grid: Grid, top: int, side: int, *, flipped: bool) -> Iterator[_Entry]:
    for r in range(top + 1, len(grid.rows)):
        for c in range(side + 1, len(grid.rows[r])):
            left, above = Area(grid.sheet, r, side), Area(grid.sheet, top, c)
            names = (above, left) if flipped else (left, above)
            yield _Entry(*names, Area(grid.sheet, r, c))


def _flows(grid: Grid, entries: list[_Entry], lookup: LaneLookup) -> dict[int, float]:
    problem = lookup.problem
    flows, faults = dict[int, float](), []
    seen: dict[int, Area] = {}
    or_depot = " or a depot" * bool(problem.depots)
    figures = Figures(_at(grid, entry.quantity) for entry in entries)
    sides = ("source", lookup.starts, problem.starts), ("destination", lookup.ends, problem.ends)
    for entry in entries:
        cell = _at(grid, entry.quantity)
        unknown = [
            (name, place, kind, names)
            for place, (kind, known, names) in zip(entry[:2], sides, strict=True)
            if key_of(name := _at(grid, place)) not in known
        ]
        in_margin = any(_MARGINS.fullmatch(key_of(name)) for name, *_ in unknown)
        if is_blank(cell) or means_none(cell) or in_margin:
            continue
        ends = figures.ends(cell)
        if unknown:
            faults += [
                Fault(
                    f"{shown(name) or 'an empty cell'} is not a {kind}{or_depot}."
                    + (suggestion(name, names) or f" Give the name of a {kind}."),
                    place,
                )
                for name, place, kind, names in unknown
            ]
        elif isinstance(ends, str):
            faults.append(Fault(f"the quantity {ends}", entry.quantity))
        elif ends[0] != ends[1] or ends[0] < 0:
            wrong = f"the quantity is {shown(cell)}. Give one number, zero or more."
            faults.append(Fault(wrong, entry.quantity))
        elif not ends[0]:
            continue
        elif isinstance(arc := _arc(grid, entry, lookup), Fault):
            faults.append(arc)
        else:
            if seen.setdefault(arc, entry.quantity) != entry.quantity:
                wrong = f"{problem.arc_name(arc)} also has a quantity in {seen[arc]}."
                faults.append(Fault(f"{wrong} Add them up in one cell.", entry.quantity))
            flows[arc] = ends[0]
    if faults:
        raise InputError(dict.fromkeys(faults))
    return flows


def _at(grid: Grid, place: Area | None) -> Cell:
    return grid.at(place.row, place.column) if place else None


def _arc(grid: Grid, entry: _Entry, lookup: LaneLookup) -> int | Fault:
    start, end, quantity, carrier, product = (_at(grid, place) for place in entry)
    problem, lane = lookup.problem, f"from {shown(start)} to {shown(end)}"
    if not (lanes := lookup.between(start, end)):
        wrong = f"there is no lane {lane}. Give it a cost, or clear {shown(quantity)}."
        return Fault(wrong, entry.quantity)
    if lookup.lane(start, end, carrier) is None:
        carriers = listed([shown(str(problem.carrier[k])) for k in lanes], "or")
        wrong = f"the lanes {lane} are by {carriers}. Name one, in a column headed Carrier."
        return Fault(wrong, entry.carrier or entry.quantity)
    if (arc := lookup.arc(start, end, carrier, product)) is None:
        products = listed(list(map(shown, problem.products)), "or")
        wrong = f"the product is {shown(product) or 'not given'}. Name {products}"
        return Fault(f"{wrong}, in a column headed Product.", entry.product or entry.quantity)
    return arc
