"""A low and a high capacity, each with its own cost, may be two sizes of site and no range.

They are read as ranges. That is a question if the workbook shows sizes, by its words, its formulas
or its layout. It gets nothing if the workbook shows ranges, and a note if it shows neither.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.found_figures import PICKED, STANDARD, Finding
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.networks.depot_tables import caption_of
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import key_of, name_of, shown
from ifctp_xl.reading.values.headings import heading_of, words_of
from ifctp_xl.reading.values.number_spellings import spaced

_SITE_FIELDS = {
    "source": ("supply", "opening_cost", "production_cost"),
    "depot": ("depot_capacity", "depot_opening_cost", "handling_cost"),
}
"""Each kind of site's capacity, its opening cost, and its cost for a unit."""
_NOTED_RATIO, _ASKED_RATIO, _WIDEST_RANGE = 1.25, 1.5, 2.0
"""Of a high capacity to its low. Less would catch more sizes, and trouble more true ranges."""
_LOW_OR_HIGH = frozenset(("low", "high", "lo", "hi"))
_SIZES = re.compile(r"\b(?:sizes|tamaños|small(?:er)?\b.{1,40}\b(?:larger?|big(?:ger)?))\b")
_CHOICE = re.compile(
    r"\b(?:size|tamaño|options?|opci[oó]n(?:es)?|alternatives?|variants?|either|choose|choice)\b"
)
_SITE = re.compile(
    r"\b(?:plant|factor[yi]|site|facilit|source|depot|warehouse|dcs?\b|capaci|buil[dt])"
)
_NO_SITE = re.compile(
    r"\b(?:truck|vehicle|container|lot|batch|order|pack\w*|pallet|market|transport|shipping|solver)"
    r" (?:size|option|alternative|choice)"
)
_RANGES = re.compile(r"\b(?:ranges?|intervals?|uncertain\w*)\b")
_WORD = re.compile(r"[^\W\d]{3}")
_TITLE_ROWS, _REMARK_ROWS, _MOST_ROWS = 4, 3, 200


def size_remarks(
    tables: TableSet, problem: Problem, findings: Sequence[Finding], survey: Survey
) -> Iterator[tuple[Area, Fault | Doubt]]:
    """Each with the corner of the capacities' table, which is ignored to keep the ranges."""
    for owner, (capacity, *_) in _SITE_FIELDS.items():
        rooms = tables.fields.get(capacity, [])
        if len(rooms) < 2 or any(end.rank == PICKED for end in rooms):
            continue
        sites = _Sites(owner, tables, problem)
        sign = sites.sign_of_sizes(findings, survey)
        corner = Area(sites.table.sheet, sites.table.row, sites.table.column)
        sizes = f"two sizes of {owner}, each with its own capacity and cost"
        remedy = f"list each size as a {owner} of its own."
        if sign:
            doubt = f"{sites.headings} may be {sizes}, and not ranges: {sign}. If so, {remedy}"
            answer = ignoring("read them as ranges", corner)
            yield corner, Doubt(QuestionError(doubt, corner, [answer]))
        elif sites.are_in_doubt():
            note = f"{sites.headings} were read as ranges, from low to high."
            yield corner, Fault(f"{note} If they are {sizes}, {remedy}", corner)


class _Sites:
    """The sources or the depots, whose capacity has a low and a high."""

    def __init__(self, owner: str, tables: TableSet, problem: Problem) -> None:
        capacity, charge, rate = _SITE_FIELDS[owner]
        self._rooms, self._charges, rates = (
            tables.fields.get(name, []) for name in (capacity, charge, rate)
        )
        self._costs = next((ends for ends in (self._charges, rates) if len(ends) == 2), [])
        """The low and the high of the cost that could go with a size, if there is one."""
        self._problem, self._ratios = problem, _ratios(getattr(problem, capacity))
        self._charge_varies = bool((getattr(problem, charge).width > 0).any())
        self._ends = [*self._rooms, *(self._costs or self._charges)]
        self.table = self._rooms[0].tables[0].table

    @property
    def headings(self) -> str:
        said = (end.heading or name_of(caption_of(end.figures)) for end in self._ends)
        return listed([shown(text) for text in dict.fromkeys(said)])

    def sign_of_sizes(self, findings: Sequence[Finding], survey: Survey) -> str | None:
        """What shows that they are sizes, as a clause."""
        if self._costs and (words := self._words_of_sizes(survey.grids)):
            return words
        if len(self._charges) == 2 and (total := _charging_both(self._charges, survey)):
            return f"{total} pays each of the two costs by a switch of its own"
        own_sheet = any(end.rank >= STANDARD for end in self._rooms)
        if own_sheet or not self._charges or (self._ratios < _ASKED_RATIO).any():
            return None
        bare = self._charge_varies and all(map(_is_bare_end, self._ends))
        if bare or _is_given_twice(self._charges, findings):
            return f"each high capacity is at least {_ASKED_RATIO} times its low"
        return None

    def are_in_doubt(self) -> bool:
        """False if the headings, the titles or the figures are those of ranges."""
        if not (len(self._charges) == 2 and self._charge_varies and self._could_name_sizes()):
            return False
        if any(_RANGES.search(spaced(text)) for _, text in self._own_texts()):
            return False
        ratios = np.sort(self._ratios[self._ratios > 1])
        typical = ratios[len(ratios) // 2] if len(ratios) else 1.0
        p = self._problem
        others = max(_ratios(f).max(initial=1) for f in (p.demand, p.unit_cost, p.fixed_charge))
        if others > 1:  # The workbook has ranges, so these are too, unless they dwarf the rest.
            return bool(typical >= _WIDEST_RANGE and typical > others)
        return bool(typical >= _NOTED_RATIO)

    def _could_name_sizes(self) -> bool:
        """True for `Low capacity`, but not for `Min capacity` or for the template's headings."""
        said = {word for end in self._rooms for text in _labels(end) for word in words_of(text)}
        return not (said.isdisjoint(_LOW_OR_HIGH) or all(map(_is_standard, self._ends)))

    def _words_of_sizes(self, grids: Sequence[Grid]) -> str | None:
        """Away from their own tables, the words must be about sites.

        Options may as well be the sites to choose among, so they count only beside such headings
        as `Low capacity`.
        """
        patterns = (_SIZES, _CHOICE) if self._could_name_sizes() else (_SIZES,)

        def tells(text: str) -> bool:
            said = _NO_SITE.sub("", spaced(text))
            return any(pattern.search(said) for pattern in patterns)

        for where, text in self._own_texts():
            if tells(text):
                return f"{where} says {shown(text)}"
        for grid in grids:
            for cell, text in _texts(grid, range(_MOST_ROWS)):
                said = spaced(text) if " " in text else ""
                about = _SITE.search(said) and (_SIZES.search(said) or _names_both_ends(said))
                if about and tells(text):
                    return f"{cell} says {shown(text)}"
        return None

    def _own_texts(self) -> Iterator[tuple[str, str]]:
        """The sheet's name, and the titles, headings and remarks of their tables, with where."""
        for part in {part.table: part for end in self._ends for part in end.tables}.values():
            grid, table = part.figures.grid, part.table
            yield "the sheet's name", grid.sheet
            above = range(max(table.row - _TITLE_ROWS, 0), part.figures.rows[0])
            beneath = range(table.last_row + 1, table.last_row + 1 + _REMARK_ROWS)
            for cell, text in (*_texts(grid, above), *_texts(grid, beneath)):
                near = table.column - 1 <= cell.column <= table.last_column
                if near and not (table.contains(cell) and _heads_something_else(grid, cell)):
                    yield str(cell), text


def _texts(grid: Grid, rows: range) -> Iterator[tuple[Area, str]]:
    for row, cells in enumerate(grid.rows[rows.start : rows.stop], rows.start):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and _WORD.search(cell):
                yield Area(grid.sheet, row, column), cell


def _heads_something_else(grid: Grid, cell: Area) -> bool:
    """True for `Size` over floor areas and `Option` over names, but not over `Low` and `High`."""
    top, under = (grid.at(cell.row + k, cell.column) for k in (0, 1))
    return not (under is None or heading_of(top).end or heading_of(under).end)


def _names_both_ends(text: str) -> bool:
    return {"low", "high"} <= set(re.findall("[a-z]+", text))


def _labels(end: Finding) -> Iterator[str]:
    """Its heading, the cell above it, and the one after its first name, all without brackets."""
    for part in end.tables:
        name = part.names[0].place(0)
        beside = part.figures.grid.at(name.row, name.column + 1)
        for label in (part.heading, caption_of(part.figures), beside):
            yield re.sub(r"[][()]", " ", name_of(label))


def _is_standard(end: Finding) -> bool:
    return key_of(end.heading) == spoken(end.field or "", end.end).removeprefix("depot ")


def _is_bare_end(end: Finding) -> bool:
    captions = {key_of(caption_of(table.figures)) for table in end.tables}
    return end.rank != PICKED and captions <= _LOW_OR_HIGH


def _is_given_twice(charges: Sequence[Finding], findings: Sequence[Finding]) -> bool:
    """Whether one of two columns with the same heading was picked."""
    charge = charges[0].tables[0]
    alike = (f for f in findings if (f.table, f.heading) == (charge.table, charge.heading))
    return len(charges) == 1 and len({f.figures.area for f in alike if not f.crossed}) == 2


def _charging_both(charges: Sequence[Finding], survey: Survey) -> Area | None:
    """The cell of a total cost in which a site's low and its high have different switches."""
    found = survey.models
    models = [*found.partial, *(t.model for t in found.solvable), *(r.model for r in found.refused)]
    for model in filter(None, models):
        low, high = (map(model.charge_cells.get, end.tables[0].addresses) for end in charges)
        apart = any(a and b and a != b for a, b in zip(low, high, strict=False))
        if apart and model.objective_cell:
            return model.objective_cell.area
    return None


def _ratios(figures: Intervals) -> Floats:
    """Of each high to its low, where both are given and above 0."""
    given = (figures.low > 0) & np.isfinite(figures.high)
    return figures.high[given] / figures.low[given]
