"""Columns that were read, but whose headings leave in doubt that they were read as they are meant.

Each question is answered by ignoring a heading, which keeps the figures beneath it.
"""

import re
from collections.abc import Iterator, Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.found_figures import PICKED, Finding
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import key_of, shown
from ifctp_xl.reading.values.headings import SCALED, heading_of, is_per_truck
from ifctp_xl.reading.values.number_spellings import spaced
from ifctp_xl.reading.values.translation import names_a_vehicle

_SITE_FIELDS = {
    "source": ("supply", "opening_cost", "production_cost"),
    "depot": ("depot_capacity", "depot_opening_cost", "handling_cost"),
}
_SIZES = re.compile(r"\b(?:sizes|tamaños|small|op[tc]i[oó]n|alternative|variant|either|cho[oi])")
_SITE = re.compile(r"\b(?:plant|factor[yi]|site|facilit|source|depot|warehouse|capaci)")
_RANGES = re.compile(r"\b(?:min|max)(?:imum)?\b|\b(?:range|interval|uncertain)")
_WIDE, _WIDE_AMONG_RANGES = 1.25, 1.5
"""Of a high capacity to its low. Less would catch more sizes, and trouble more true ranges."""
_HOLDS = re.compile(r"capaci|\bsize|payload")
_TOP_ROWS = 200


def two_sizes(tables: TableSet, problem: Problem, survey: Survey) -> Iterator[QuestionError]:
    """A low and a high capacity, each with its own cost, may be two sizes of site and no range.

    That is in doubt if the workbook speaks of sizes, or formulas choose among sites. It is also in
    doubt if the two capacities are far apart, and nothing calls them a range.
    """
    for owner, (capacity, *costs) in _SITE_FIELDS.items():
        rooms = tables.fields.get(capacity, [])
        paid = (tables.fields.get(name, []) for name in costs)
        prices = next((ends for ends in paid if len(ends) == 2 or _is_one_of_two(ends, survey)), [])
        standard = all(map(_is_standard, (*rooms, *prices)))
        if len(rooms) < 2 or not prices or standard or rooms[0].rank == PICKED:
            continue
        room, table = getattr(problem, capacity), rooms[0].tables[0].table
        ratios = room.high[room.low > 0] / room.low[room.low > 0]
        ranged = any(
            f.width.any() for f in (problem.demand, problem.unit_cost, problem.fixed_charge)
        )
        wide = (ratios >= _WIDE_AMONG_RANGES).all() if ranged else (ratios >= _WIDE).any()
        said = _texts(rooms[0].tables[0].figures.grid)
        remarks = (text for grid in survey.grids for text in _texts(grid) if _SITE.search(text))
        spoken_of = any(map(_SIZES.search, (*said, *remarks)))
        chosen = spoken_of or survey.models.partial or survey.models.refused
        if chosen or (wide and not any(map(_RANGES.search, said))):
            headings = dict.fromkeys(shown(f.heading) for f in (*rooms, *prices) if f.heading)
            doubt = (
                f"{listed(list(headings)) or 'these'} may be two sizes of {owner}, each with its "
                f"own capacity and cost, and not ranges. If so, list each size as a {owner} of "
                "its own."
            )
            corner = table.cell()
            yield QuestionError(doubt, corner, [ignoring("read them as ranges", corner)])


def _is_standard(end: Finding) -> bool:
    return key_of(end.heading) == spoken(end.field or "", end.end).removeprefix("depot ")


def _is_one_of_two(ends: Sequence[Finding], survey: Survey) -> bool:
    """Whether one of two columns with the same heading was picked."""
    picked = [(end.table, end.heading) for end in ends if end.rank == PICKED]
    alike = (f for f in survey.findings if (f.table, f.heading) in picked and not f.crossed)
    return len({f.figures.area for f in alike}) == 2


def other_units(
    tables: TableSet, problem: Problem, grids: Sequence[Grid]
) -> Iterator[QuestionError]:
    """Costs whose headings say that they are not in the units of the other figures."""
    main = [t for name in NEEDED.values() for found in tables.fields[name] for t in found.tables]
    said = " ".join(text for table in main for text in table.captions)
    doubts = []
    for name in ("fixed_charge", "opening_cost", "depot_opening_cost"):
        scaled = (f for f in tables.fields.get(name, ()) if SCALED.search(f.heading))
        doubt = "names a scale that the unit costs lack, and is never converted. Multiply it out."
        doubts += [(f, doubt) for f in scaled if f.rank != PICKED and not SCALED.search(said)]
    limits = " ".join(f.heading for name in ("supply", "demand") for f in tables.fields[name])
    for costs in (f for f in tables.costs.tables if f.rank != PICKED):
        by_truck = any(map(is_per_truck, costs.captions)) and not problem.has_trucks
        if by_truck and not _names_a_load(limits) and any(map(_sizes_a_truck, grids)):
            doubt = "is for a truck, but the quantities may not be in trucks. To pay by the truck, "
            doubts.append((costs, doubt + "head it Fixed charge, and give each lane a Truck size."))
    for finding, doubt in doubts:
        cell = Area(finding.table.sheet, finding.table.row, finding.figures.area.column)
        answer = ignoring("take it as it stands", cell)
        yield QuestionError(f"{shown(finding.heading)} {doubt}", cell, [answer])


def _names_a_load(text: str) -> bool:
    return names_a_vehicle(text) or "load" in text.lower()


def _sizes_a_truck(grid: Grid) -> bool:
    tops = [text for text in _texts(grid) if not heading_of(text).of_cost]
    holds = (_HOLDS.search(text) or names_a_vehicle(text, after="per ") for text in tops)
    return any(map(_names_a_load, (*tops, grid.sheet))) and any(holds)


def _texts(grid: Grid) -> set[str]:
    """The sheet's name, and its titles, headings and remarks."""
    cells = {cell for row in grid.rows[:_TOP_ROWS] for cell in row if isinstance(cell, str)}
    return set(map(spaced, (grid.sheet, *cells)))
