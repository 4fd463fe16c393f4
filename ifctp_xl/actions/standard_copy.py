"""Copying a planner's own workbook into the standard lists, with ranges if they wish."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ifctp_xl.actions.estimate_ranges import KINDS, QUANTITIES, estimate
from ifctp_xl.actions.job import Job, Outcome, Request
from ifctp_xl.actions.prepare_workbook import fill_empty
from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS, Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.ownership import is_result_sheet
from ifctp_xl.books.sheet import Sheet, Value
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import exact, listed
from ifctp_xl.reading.result import OWN_PLAN_SHEET, SCENARIOS_SHEET, Doubt
from ifctp_xl.reading.selection.picks.question import QuestionError
from ifctp_xl.reading.selection.picks.roles import IGNORE, keyed
from ifctp_xl.reading.side_sheets.history import History, read_history
from ifctp_xl.reading.side_sheets.own_plan import read_own_plan
from ifctp_xl.reading.side_sheets.scenarios import HEADINGS, read_scenarios
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.report.problem_overview import size_in_words
from ifctp_xl.report.templates import extras
from ifctp_xl.report.templates.workbook import copy_sheets


@dataclass(frozen=True, kw_only=True)
class RangeChoices:
    """Where a copy's lows and highs come from. With no choice made, figures stay as they are."""

    widen: Mapping[str, float] = field(default_factory=dict)
    """A share, such as 0.1, for each field of Problem. `parse_widening` makes it from text."""
    history_sheets: Sequence[str] = ()
    """Sheets of the source that list past invoices or orders."""
    history_books: Sequence[Book] = ()
    """Other workbooks that do."""
    period: str | None = None
    """What to add orders up by. None takes the period that best matches the demands."""


def copy_to_lists(
    source: Book,
    request: Request | None = None,
    *,
    target: Book | Callable[[], Book],
    choices: RangeChoices | None = None,
) -> Outcome:
    """Write the source's problem, rules and settings into an empty workbook.

    A function for `target` is called only once there is something to write.
    """
    choices = choices or RangeChoices()
    own = [source.read(sheet) for sheet in choices.history_sheets]
    job = Job(source, _ignoring(request or Request(), own))
    _settle(job.reading.doubts)
    history = History()
    for grids in [*([grid] for grid in own), *map(_input_grids, choices.history_books)]:
        more = read_history(grids, job.problem, choices.period)
        history.samples += more.samples
        history.notes += more.notes
    found = estimate(job.problem, choices.widen, history)
    problem, notes = found.problem, [*job.reading.notes, *found.notes]
    sheets = copy_sheets(problem, job.settings, [*found.lines, *map(str, found.notes)])
    for name, copy in ((OWN_PLAN_SHEET, _own_plan), (SCENARIOS_SHEET, _scenarios)):
        try:
            sheets += copy(job) if find_sheet(source, name) else []
        except InputError as error:
            notes.append(Fault(f'The sheet "{name}" was not copied. {error.faults[0]}'))
    fill_empty(target() if callable(target) else target, sheets)

    lines = [f"Copied {size_in_words(problem)} into the standard lists.", *found.lines]
    ranged = {kind for kind in KINDS if (np.diff(problem.filled[kind].data) > 0).any()}
    if not ranged:
        lines.append("Every figure is a single number. Type a high beside each that is uncertain.")
    elif ranged & {*QUANTITIES} and not (job.settings.protection or job.settings.service):
        lines.append(
            "Solve will plan for the most supply and the least demand. "
            "To plan for more, set a Service level on the Settings sheet."
        )
    return Outcome(lines, notes)


def _ignoring(request: Request, histories: Sequence[Grid]) -> Request:
    """Invoices look like lanes, and orders like demands."""
    sheets = [Area(grid.sheet, 0, 0, MAX_ROWS, MAX_COLUMNS) for grid in histories]
    return replace(request, ranges={**request.ranges, **{keyed(IGNORE, a): a for a in sheets}})


def _settle(doubts: Sequence[Doubt]) -> None:
    """Solve asks only what matters to its plan. A copy loses the figures for every later plan."""
    if doubts:
        question = doubts[0].question
        lost = "these figures could change a plan, but were not read, so a copy would lack them."
        raise (
            QuestionError(lost, question.area, question.answers) if doubts[0].matters else question
        )


def _input_grids(book: Book) -> list[Grid]:
    return [book.read(name) for name in book.sheet_names() if not is_result_sheet(book, name)]


def _own_plan(job: Job) -> list[Sheet]:
    found = read_own_plan(job.book, job.problem)
    return [extras.own_plan_sheet(job.problem, found[0])] if found else []


def _scenarios(job: Job) -> list[Sheet]:
    area = read_scenarios(job.book, job.base)[1].area
    grid = job.book.read(area.sheet)

    def typed(cell: Area) -> Value:
        value = grid.at(cell.row, cell.column)
        if isinstance(value, float):
            return f"{exact(100 * value)}%" if job.book.shows_percent(cell) else value
        return name_of(value)

    rows = [[typed(area.cell(r, c)) for c in range(area.columns)] for r in range(area.rows)]
    if [key_of(str(heading)) for heading in rows[0]] != [key_of(h) for h in HEADINGS]:
        raise InputError(f"Its headings are not {listed(HEADINGS)}, so copy it in Excel.")
    changes = [row for row in rows[1:] if row[0] != ""]
    return [extras.scenarios_sheet(changes, network=job.problem.is_network)]
