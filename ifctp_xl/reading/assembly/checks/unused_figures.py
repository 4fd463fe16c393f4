"""Figures in or beside the tables that were read, which the plan will not heed.

A cost or a limit that would change the answer is a question. If only the plan can tell whether it
would, the question waits for the plan. A table that may have been meant instead gets a note.
A column or a grid that we do not know is a question too. Anything else, such as a latitude or a
lead time, is harmless and gets nothing.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.assembly.checks.figure_owners import FigureOwners, left_over
from ifctp_xl.reading.assembly.checks.figure_questions import unit_doubts
from ifctp_xl.reading.assembly.checks.figure_roles import FigureRoles, Remark
from ifctp_xl.reading.assembly.checks.site_sizes import size_remarks
from ifctp_xl.reading.assembly.checks.stray_settings import stray_settings
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.layouts.captioned_figures import captioned_figures
from ifctp_xl.reading.layouts.table_parts.sheet_scan import looks_like_data
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.headings import heading_of

_PARAMETERS = re.compile(r"par[aáâ]m|assumption|config|scalar|constant|general|global|参数", re.I)


def unused_figures(
    tables: TableSet,
    problem: Problem,
    coordinates: Sequence[Finding],
    findings: Sequence[Finding],
    survey: Survey,
) -> Iterator[tuple[Area, Remark]]:
    """Each note or doubt, with the cells that it is about."""
    grids = survey.grids
    roles = FigureRoles(tables, problem, findings)
    owners, questions = FigureOwners(tables, problem, roles), roles.questions
    read = [cells for finding in tables.used for cells in (finding.figures, *finding.names)]
    located = [finding.figures for finding in coordinates]
    seen = [finding.table for finding in tables.used]
    if not tables.model and (
        unread := [f for f in findings if f.names and left_over(f.figures, read)]
    ):
        from ifctp_xl.reading.assembly.checks.further_legs import further_legs

        yield from further_legs(tables, problem, unread, questions)
    for finding in (finding for finding in findings if not finding.derived):
        if finding.field == "truck_size" and "truck_size" not in tables.fields:
            finding = replace(finding, field=None)
        left = left_over(finding.figures, read)
        if left is None or left_over(left, located) is None or not looks_like_data(finding, left):
            continue
        if tables.model:
            remarks = owners.beside_a_model(finding, tables.model.saved)
        else:
            remarks = (
                owners.whole(finding) if left is finding.figures else owners.rest(finding, left)
            )
        for remark in remarks:
            area = remark.question.area if isinstance(remark, Doubt) else left.area
            seen.append(area)
            yield area, remark
    if tables.model and tables.model.saved:
        return
    if not tables.model:
        yield from size_remarks(tables, problem, findings, survey)
        yield from unit_doubts(tables, problem, grids)
    parameters = [] if tables.model else filter(_holds_parameters, grids)
    for grid in dict.fromkeys([*(finding.figures.grid for finding in tables.used), *parameters]):
        yield from stray_settings(grid, [cells.area for cells in read])
        for caption, cell in captioned_figures(grid, [] if tables.model else seen):
            figure = grid.at(cell.row, cell.column)
            if heading_of(caption).field == "max_quantity" and isinstance(figure, float):
                yield cell, questions.single_limit(caption, cell, figure)
            elif figure and not tables.model and (doubt := questions.single(caption, cell)):
                yield cell, doubt


def _holds_parameters(grid: Grid) -> bool:
    tops = (cell for row in grid.rows[:1] for cell in row[:2] if isinstance(cell, str))
    return any(_PARAMETERS.search(text) for text in (grid.sheet, *tops))
