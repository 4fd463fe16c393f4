"""The labels around a model's decisions, totals and limits."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, LinearForm, origin_of
from ifctp_xl.reading.formulas.models.linear_model import LinearModel
from ifctp_xl.reading.formulas.recognition.captions import captions, value_at
from ifctp_xl.reading.formulas.recognition.incidence import Node
from ifctp_xl.reading.formulas.recognition.name_lines import names_for
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.networks.stacking import Placed
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.headings import Heading, heading_of

Labels: TypeAlias = dict[str, Address]
"""Cells by the key of their text, the likeliest name first."""
_WIDEST_GAP = 2
_TITLE_ROWS = 2
_SAMPLE = 5


class Labeller:
    def __init__(self, book: Book, model: LinearModel, objective: LinearForm) -> None:
        self._book, self._costs, sheet = book, objective.terms, model.evaluator
        limits = (end for row in model.constraints for end in (row.low, row.high))
        traced = (origin_of(number) for number in (*objective.terms.values(), *limits))
        self._figures = {*sheet.decisions, *sheet.derived, *filter(None, traced)}
        self._tops: dict[Address, Address | None] = {}
        self._edges: dict[tuple[Address, int], Address] = {}
        self.around, self.sample = cache(self._around), cache(_sample)

    def in_one_line(self, nodes: Sequence[Node]) -> dict[Node, Placed]:
        """Their names, if one row or one column has a different one for each."""
        anchorings = [
            [self.sample(node) for node in nodes],
            [self._cost_cells(node) for node in nodes],
            [[at] if (at := node.limit_cell) else [] for node in nodes],
            [[row.cell for row in node.rows[:1]] for node in nodes],
        ]
        cells = names_for(self._book, anchorings, self._figures.__contains__) if nodes else None
        return dict(zip(nodes, map(self.placed, cells), strict=True)) if cells else {}

    def of_node(self, node: Node) -> Labels:
        """Those that all its flows share, or all their costs; and then those of its limit."""
        own = ([cell] for cell in _own_cells(node))
        found: Labels = {}
        for cells in filter(None, (self.sample(node), self._cost_cells(node), *own)):
            for key, at in _shared(map(self.around, cells)).items():
                found.setdefault(key, at)
        return found

    def beside_limit(self, node: Node) -> set[str]:
        """The labels nearest to its total and its limit."""
        return {key for cell in _own_cells(node) for key in list(self.around(cell))[:2]}

    def own_keys(self, part: Sequence[Node]) -> dict[Node, dict[str, int]]:
        """The labels that all of a node's flows have, each with how many other flows have it."""
        flows = {x for node in part for x in self.sample(node)}
        count = Counter(key for x in flows for key in self.around(x))
        found = {}
        for node in part:
            own = len(flows.intersection(node.signs))
            keys = _shared(map(self.around, self.sample(node)))
            found[node] = {key: max(count[key] - own, 0) for key in keys}
        return found

    def sides(self, names: Sequence[Address]) -> set[str | None]:
        """What the captions of some names call them."""
        return {heading.side for heading in captions(self._book, names)} if names else set()

    def captions(self, cell: Address | None) -> list[Heading]:
        """The meaning of the words above a cell, and of those that begin its row."""
        nearest = (self._top(cell), next(self._beside(cell, -1), None)) if cell else ()
        return [heading_of(value_at(self._book, at)) for at in nearest if at]

    def placed(self, at: Address) -> Placed:
        return at.area, value_at(self._book, at)

    def _cost_cells(self, node: Node) -> list[Address]:
        return [at for x in self.sample(node) if (at := origin_of(self._costs.get(x, 0)))]

    def _around(self, cell: Address) -> Labels:
        """In its row, above it, and in the title of its table."""
        before, top = list(self._beside(cell, -1)), self._top(cell)
        cells = [*before[:1], *filter(None, [top]), *before[1:], *self._beside(cell, 1)]
        if top:
            left = min((at.column for at in before), default=cell.column)
            rows = range(top.row, top.row - _TITLE_ROWS - 1, -1)
            corners = (Address(cell.sheet, r, c) for r in rows for c in range(left, left + 2))
            cells += [at for at in (top._replace(row=top.row - 1), *corners) if self._is_text(at)]
        labels: Labels = {}
        for at in cells:
            labels.setdefault(key_of(value_at(self._book, at)), at)
        return labels

    def _beside(self, cell: Address, step: int) -> Iterator[Address]:
        """Words and codes in its row, as far as a gap. Words end a row of figures to its left."""
        gap, worded, cell = 0, False, self._edge(cell, step)
        while gap <= _WIDEST_GAP * (step < 0 and not worded) and cell.column + step >= 0:
            cell = cell._replace(column=cell.column + step)
            value = value_at(self._book, cell)
            gap = gap + 1 if value is None and cell not in self._figures else 0
            if cell not in self._figures and _is_label(value):
                worded |= isinstance(value, str)
                yield cell

    def _edge(self, cell: Address, step: int) -> Address:
        """The last of the figures that follow a cell in its row. Each row is walked only once."""
        passed = []
        while (cell, step) not in self._edges:
            passed.append((cell, step))
            if (beside := Address(cell.sheet, cell.row, cell.column + step)) not in self._figures:
                break
            cell = beside
        edge = self._edges.get((cell, step), cell)
        self._edges |= dict.fromkeys(passed, edge)
        return edge

    def _top(self, cell: Address) -> Address | None:
        """The first word or code above a column of figures."""
        passed, gap, found = [], 0, None
        while gap <= _WIDEST_GAP and cell.row > 0:
            if cell in self._tops:
                found = self._tops[cell]
                break
            passed.append(cell)
            cell = cell._replace(row=cell.row - 1)
            value = value_at(self._book, cell)
            gap = gap + 1 if value is None and cell not in self._figures else 0
            if cell not in self._figures and _is_label(value):
                found = cell
                break
        self._tops |= dict.fromkeys(passed, found)
        return found

    def _is_text(self, at: Address) -> bool:
        return kind_of(value_at(self._book, at)) is Kind.TEXT


def _sample(node: Node) -> list[Address]:
    """A few of its lanes, from the first to the last. They are enough to find its name."""
    flows = sorted(node.signs.keys() - node.loose.keys() or node.signs)
    return [*flows[: -1 : max(len(flows) // _SAMPLE, 1)], flows[-1]]


def _own_cells(node: Node) -> list[Address]:
    return list(filter(None, (*(row.cell for row in node.rows[:1]), node.limit_cell)))


def _is_label(value: Cell) -> bool:
    if isinstance(value, float):
        return value.is_integer()
    return isinstance(value, str) and (kind_of(value) is Kind.TEXT or key_of(value) == "x")


def _shared(labels: Iterable[Labels]) -> Labels:
    first, *others = labels
    return {key: at for key, at in first.items() if all(key in other for other in others)}
