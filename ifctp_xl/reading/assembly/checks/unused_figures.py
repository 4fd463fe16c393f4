"""Every figure in or beside the tables that were read is used, plainly harmless or asked about.

So is every other table that names our places, products or carriers. This file lists the figures
that were not used, `harmless_figures` says which need no question, and `figure_questions` asks.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.assembly.checks.figure_questions import Unused, doubt_about, unused_note
from ifctp_xl.reading.assembly.checks.figure_senses import SITE_WORDS, SOURCE_WORDS, sense_of
from ifctp_xl.reading.assembly.checks.harmless_figures import is_harmless, is_record, read_instead
from ifctp_xl.reading.found_figures import PICKED, Cells, Finding, Numbered, single_figure
from ifctp_xl.reading.layouts.captioned_figures import captioned_figures
from ifctp_xl.reading.layouts.table_parts.sheet_scan import looks_like_data
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.networks.distance_tables import is_distance
from ifctp_xl.reading.selection.table_fit import Fit, fit_of, fitted, fitted_lanes, strips_of
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.headings import heading_of, words_of
from ifctp_xl.reading.values.number_spellings import spaced

_PARAMETERS = re.compile(r"par[aáâ]m|assumption|config|scalar|constant|general|global|参数", re.I)
_RECIPES = re.compile(r"\b(?:yields?|conversions?|bom|bills? of materials?|recipes?)\b")


def unused_figures(
    tables: TableSet,
    problem: Problem,
    coordinates: Sequence[Finding],
    findings: Sequence[Finding],
    grids: Sequence[Grid],
) -> Iterator[tuple[Area, Fault | Doubt]]:
    """Each doubt, with its cells. Another version of a table that was read gets only a note."""
    read = [cells for finding in tables.used for cells in (finding.figures, *finding.names)]
    read += [finding.figures for finding in coordinates]
    seen = [cells.area for cells in read]
    for finding in (finding for finding in findings if not finding.derived):
        if (left := _left_over(finding.figures, read)) is None:
            continue
        parts = [finding] if left is finding.figures else _spare_strips(finding, tables)
        stray = finding.listed and not finding.names and finding.table.sheet in tables.sheets
        cut_off = stray if parts else finding.field in tables.fields
        if cut_off and looks_like_data(replace(finding, figures=left)) and not tables.model:
            yield left.area, unused_note(left.area)
        for unused in (each for part in parts for each in _ours(part, tables, problem)):
            if is_harmless(unused, tables, findings):
                continue
            seen.append(area := unused.finding.figures.area)
            if not (version := read_instead(unused, tables)):
                yield area, doubt_about(unused, tables, problem)
            elif version.rank != PICKED:
                yield area, unused_note(area, unused.finding.heading)
    for unused in _single_figures(tables, grids, seen):
        if not is_harmless(unused, tables, findings):
            yield unused.finding.table, doubt_about(unused, tables, problem)


def _left_over(cells: Cells, read: Sequence[Cells]) -> Cells | None:
    """The rows, or failing those the columns, of which nothing was read."""
    if cells in read:
        return None
    overlaps = [other for other in read if other.area.overlaps(cells.area)]
    rows, columns = set(cells.rows), set(cells.columns)
    overlaps = [
        o for o in overlaps if not (columns.isdisjoint(o.columns) or rows.isdisjoint(o.rows))
    ]
    if not overlaps:
        return cells
    if rows := rows.difference(*(other.rows for other in overlaps)):
        return Cells.at(cells.grid, sorted(rows), cells.columns)
    columns = columns.difference(*(other.columns for other in overlaps))
    return Cells.at(cells.grid, cells.rows, sorted(columns)) if columns else None


def _spare_strips(table: Finding, tables: TableSet) -> list[Finding]:
    """The columns that were not read, of a list of places that passes for a grid."""
    read = [used for used in tables.used if used.table == table.table]
    if not (read and table.crossed and all(len(used.names) == 1 for used in read)):
        return []
    figures = [used.figures for used in read]
    return [s for s in strips_of(table) if _left_over(s.figures, figures) is s.figures]


def _ours(table: Finding, tables: TableSet, problem: Problem) -> Iterator[Unused]:
    """Whatever in a table belongs to the problem, under the problem's own names."""
    if problem.depots and table.has_ratios and _RECIPES.search(spaced(table.table.sheet)):
        yield Unused(replace(table, heading=table.table.sheet), None)
    if table.crossed and not heading_of(table.heading).past:
        table = replace(table, heading=next(filter(_tells, table.captions), table.heading))
    if is_record(table, tables) or not looks_like_data(table):
        return
    kinds = {key_of(name) for name in {*problem.products, *problem.carrier}}
    ours = [
        names
        for names in table.names
        if names.keys & kinds
        or any(fit_of(names, p) >= Fit.MOST_NAMES for p in tables.names.values())
    ]
    if len(table.names) == 1 and not table.names[0].keys & kinds:
        owners = {tables.owner_of(table)}
        if tables.depots and table.names[0].keys & tables.depots.keys:
            owners.add("depot")
        for owner in sorted(filter(None, owners)):
            yield Unused(fitted(table, tables.names[owner])[1], owner)
    elif len(table.names) == 2 and (lanes := _as_lanes(table, tables)):
        yield Unused(lanes, "lane")
    elif len(ours) == 1 and table.crossed and (strips := _columns_of(table, ours[0])):
        yield from (unused for strip in strips for unused in _ours(strip, tables, problem))
    elif ours or _is_nameless_input(table, tables):
        yield Unused(table, None)


def _tells(title: str) -> bool:
    heading = heading_of(title)
    return bool(heading.field or heading.other or heading.of_cost or heading.limit)


def _as_lanes(table: Finding, tables: TableSet) -> Finding | None:
    fit, lanes = fitted_lanes(table, tables.costs, tables.typed_ends)
    return lanes if fit >= Fit.POSITION else None


def _columns_of(grid: Finding, names: Cells) -> list[Finding]:
    """A grid with our names on one side is a list, unless its title speaks for all its figures."""
    strips = [strip for strip in strips_of(grid) if strip.names[0] is names]
    headed = len(strips) == 1 or any(_tells(strip.heading) for strip in strips)
    if not headed and (_tells(grid.heading) or is_distance(grid)):
        return []
    return [s if s.heading else replace(s, heading=s.title) for s in strips]


def _is_nameless_input(table: Finding, tables: TableSet) -> bool:
    """With no names, only a title shows that it is ours: that of a charge which we lack."""
    nameless = all(
        isinstance(names, Numbered) or all(isinstance(cell, float) for cell in names.values)
        for names in table.names
    )
    field, several = heading_of(table.heading).field, len(table.figures.values) > 1
    lacking = field in ("fixed_charge", "opening_cost") and field not in tables.fields
    return nameless and lacking and (several or table.table.sheet not in tables.sheets)


def _single_figures(
    tables: TableSet, grids: Sequence[Grid], seen: Sequence[Area]
) -> Iterator[Unused]:
    """On the sheets that were read, and on one of parameters."""
    parameters = [] if tables.model else filter(_holds_parameters, grids)
    for grid in dict.fromkeys([*(finding.figures.grid for finding in tables.used), *parameters]):
        for caption, cell in captioned_figures(grid, seen, sense_of):
            field, words = heading_of(caption).field, set(words_of(caption))
            owner: str = SHEET_COLUMNS[field].table if field else "lane"
            if words & SITE_WORDS and field not in ("min_quantity", "max_quantity"):
                owner = "depot" if tables.depots and not words & SOURCE_WORDS else "source"
            yield Unused(single_figure(grid, cell.row, cell.column, caption), owner)


def _holds_parameters(grid: Grid) -> bool:
    tops = (cell for row in grid.rows[:1] for cell in row[:2] if isinstance(cell, str))
    return any(_PARAMETERS.search(text) for text in (grid.sheet, *tops))
