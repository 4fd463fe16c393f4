"""What every action that solves has in common: read, guard, solve in time, write."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from ifctp_xl.books.area import Area, joined
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.format_version import check_format, stamp_format
from ifctp_xl.books.ownership import RESULT_PREFIX, is_result_sheet
from ifctp_xl.books.sheet import Sheet
from ifctp_xl.engine import Clock, Engine
from ifctp_xl.methods.catalogue import method_named
from ifctp_xl.methods.preparation.first_plan import engine_with_a_plan
from ifctp_xl.methods.solving import started_engine
from ifctp_xl.model.control import Control, Progress
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.errors import Fault, FileError, InputError, NoPlanError, Reason
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.scenario import BASE, Scenario
from ifctp_xl.model.settings import SETTINGS, Options, Settings
from ifctp_xl.reading.assembly.checks.doubts_after_solving import plan_notes
from ifctp_xl.reading.read_problem import read_problem
from ifctp_xl.reading.result import SETTINGS_SHEET, RangeRead
from ifctp_xl.reading.selection.picks.roles import defined_names
from ifctp_xl.reading.side_sheets.settings import read_settings
from ifctp_xl.report.as_json import Json
from ifctp_xl.report.sheet_parts.provenance import Provenance
from ifctp_xl.report.sheets import Report
from ifctp_xl.report.sheets.network_map import MAP
from ifctp_xl.report.sheets.no_plan import NO_PLAN, no_plan_sheet
from ifctp_xl.report.sheets.summary import SUMMARY


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the caller adds to the workbook's own contents."""

    options: Options = field(default_factory=Options)
    """These override the Settings sheet."""
    ranges: Mapping[str, Area] = field(default_factory=dict)
    """These override defined names and detection."""
    active_sheet: str | None = None
    """If the workbook holds several problems and this sheet has one, that is the one meant."""
    control: Control = field(default_factory=Control)


@dataclass(frozen=True)
class Offer:
    """A further step that the user may take, as a question to answer with yes or no."""

    question: str
    accept: Callable[[], Outcome]


@dataclass(frozen=True)
class Outcome:
    """What an action has to say."""

    lines: Sequence[str]
    """In plain words, the answer first."""
    notes: Sequence[Fault] = ()
    data: Json = field(default_factory=dict)
    """The same for programs."""
    offer: Offer | None = None


class Job:
    """A workbook's problem and settings, read and checked. Raises with every fault at once."""

    def __init__(self, book: Book, request: Request | None) -> None:
        self.book, self._request = book, request or Request()
        self._started = time.monotonic()
        options, ranges = self._request.options, self._request.ranges
        self._request.control.report(Progress("reading the workbook", 0, Settings.time_limit))
        check_format(book)
        errors: list[InputError] = []
        with _collecting(errors):
            self.reading = read_problem(book, ranges, self._request.active_sheet)
        with _collecting(errors):
            found = read_settings(book, options)
            self._setting_cells = found.cells
            method_named(Settings(**(found.options | options)).method)
        if errors:
            raise errors[0] if len(errors) == 1 else InputError(f for e in errors for f in e.faults)
        # A rule in the workbook's own model holds unless a flag says otherwise.
        self.settings = Settings(**(found.options | self.reading.options | options))
        self.reading.require(self.settings)
        self.problem = self.reading.problem
        self.crisp = CrispProblem.of(self.problem, self.settings)
        self.base = Scenario(BASE, self.problem, self.settings)

    def engine(self, clock: Clock) -> Engine:
        return engine_with_a_plan(self.problem, self.settings, clock)

    def started_engine(self, clock: Clock) -> Engine:
        return started_engine(self.problem, self.settings, clock)

    def check_writable(self, *pages: str) -> None:
        sheets = [RESULT_PREFIX + page for page in (*pages, NO_PLAN)]
        for sheet in filter(None, (find_sheet(self.book, name) for name in sheets)):
            if not is_result_sheet(self.book, sheet):
                raise FileError(
                    f'The sheet "{sheet}" was not written by ifctp-xl, so it will not be '
                    "overwritten. Rename it, and run again."
                )
        self.book.check_writable(sheets if self.has(NO_PLAN) else sheets[:-1])

    @contextmanager
    def solving(self, *pages: str) -> Iterator[Clock]:
        """Check that the result pages can be written, then give the time left.

        If there turns out to be no plan, a sheet says why, and earlier results stay as they are.
        """
        if pages:
            self.check_writable(*pages)
        limit = self.settings.time_limit
        # Reading counts against the limit, but never takes more than half of it.
        started = max(self._started, time.monotonic() - limit / 2)
        clock = Clock(limit, self._request.control, started)
        try:
            yield clock
        except NoPlanError as error:
            located = self.located(error)
            if pages:
                with suppress(FileError):  # The reason matters more than its sheet.
                    self.book.check_writable([RESULT_PREFIX + NO_PLAN])
                    write(self.book, [no_plan_sheet(located, self.provenance())])
            raise located from None
        clock.report("writing the results")

    def has(self, page: str) -> bool:
        return find_sheet(self.book, RESULT_PREFIX + page) is not None

    def located(self, error: NoPlanError) -> NoPlanError:
        """The error, with the cells that each reason is about."""

        def cells(reason: Reason) -> Iterator[Area | None]:
            for name, k in reason.about:
                if name not in SETTINGS:
                    yield self.reading.locate(name, k)
                elif name not in self._request.options:
                    yield self._setting_cells.get(name)

        reasons = (replace(r, cells=joined(filter(None, cells(r)))) for r in error.reasons)
        return NoPlanError(reasons, error.advice)

    def provenance(
        self,
        plan: Plan | None = None,
        more: Sequence[RangeRead] = (),
        solved: Settings | None = None,
    ) -> Provenance:
        """Raises QuestionError if a figure that was not used would have changed the plan.

        `solved` are the settings in the end, since a service level may raise the protection.
        """
        if plan:
            self.reading.check(plan)
        ranges = [*self.reading.ranges, *more]
        if cells := sorted(self._setting_cells.values(), key=lambda cell: cell.row):
            values = replace(cells[0], rows=cells[-1].row - cells[0].row + 1)
            ranges.append(RangeRead(SETTINGS_SHEET, values))
        grids = {sheet: self.book.read(sheet) for sheet in {read.area.sheet for read in ranges}}
        notes = [*self.reading.notes, *(plan_notes(self.reading, plan) if plan else ())]
        return Provenance(solved or self.settings, ranges, grids, notes, self.reading.confirmation)

    def publish(self, report: Report, provenance: Provenance) -> Outcome:
        write(self.book, report.sheets)
        if self.reading.chosen:
            map_ranges(self.book, self.reading.chosen)
        remove_outdated(self.book, report.sheets)
        return Outcome(report.lines, provenance.notes, report.data)


def write(book: Book, sheets: Sequence[Sheet]) -> None:
    check_format(book)
    book.write(sheets)
    stamp_format(book)


def add_missing(book: Book, name: str, make: Callable[[], Sheet]) -> bool:
    """Add a sheet to fill in. False if the workbook has one of that name already."""
    if find_sheet(book, name):
        return False
    book.check_writable([name])
    write(book, [make()])
    return True


def remove_outdated(book: Book, results: Sequence[Sheet]) -> None:
    """New results disprove a "No plan" sheet, and a plan with no map outdates an earlier map."""
    written = {sheet.name.removeprefix(RESULT_PREFIX) for sheet in results}
    pages = {NO_PLAN, MAP} if SUMMARY in written else {NO_PLAN}
    found = (find_sheet(book, RESULT_PREFIX + page) for page in sorted(pages - written))
    if outdated := [sheet for sheet in found if sheet and is_result_sheet(book, sheet)]:
        book.remove(outdated)


def map_ranges(book: Book, ranges: Mapping[str, Area]) -> None:
    """Store the user's choice of input ranges as defined names."""
    check_format(book)
    book.define(defined_names(ranges))
    stamp_format(book)


@contextmanager
def _collecting(errors: list[InputError]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        errors.append(error)
