"""Whole tables with their headings, read as a workbook is: each becomes a sheet of its own."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ifctp_xl.actions.job import Job, Request
from ifctp_xl.addin.functions.arguments import Argument
from ifctp_xl.books.area import Area
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.formats.contents import Contents
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.plan import Plan
from ifctp_xl.reading.selection.picks.question import QuestionError
from ifctp_xl.reading.side_sheets.settings import read_settings, settings_sheet

_NEEDED = ("sources", "destinations")
_ADDRESS = r"![A-Z]+\d+(?::[A-Z]+\d+)?"


class TablesRead:
    """Raises InputError, with the cells that the arguments came from."""

    def __init__(self, arguments: Sequence[Argument], time_limit: float) -> None:
        given = [each for each in arguments if each.name in _NEEDED or not each.is_empty]
        self._arguments = {argument.name.capitalize(): argument for argument in given}
        grids = [Grid(name, _rows(argument)) for name, argument in self._arguments.items()]
        book = FileBook(Contents(grids))
        settings = self._arguments.get("Settings")
        if settings and not settings_sheet(book):
            message = (
                "settings holds no setting. Give a column of labels, with the values beside it."
            )
            raise InputError([settings.fault(message)])
        with self._at_their_cells():
            job = Job(book, Request())
            timed = "time_limit" in read_settings(book, {}).options
        self.problem, self._reading = job.problem, job.reading
        self.settings = job.settings if timed else job.settings.replace(time_limit=time_limit)
        read = {each.area.sheet for each in job.provenance().ranges}
        for name, argument in self._arguments.items():
            if name not in read:
                message = f"{argument.name} was not read. Give the table with its row of headings."
                raise InputError([argument.fault(message)])

    @property
    def doubts(self) -> str:
        """What was not read, and would stop a plan that it matters to."""
        return " ".join(self._moved(str(doubt.question)) for doubt in self._reading.doubts)

    def check(self, plan: Plan) -> None:
        with self._at_their_cells():
            self._reading.check(plan)

    @contextmanager
    def _at_their_cells(self) -> Iterator[None]:
        try:
            yield
        except QuestionError as question:
            remedy = "Give them a heading that is known, or leave them out of the range."
            raise InputError(self._moved(f"{question.area}: {question.doubt} {remedy}")) from None
        except InputError as error:
            raise InputError(Fault(self._moved(str(fault))) for fault in error.faults) from None

    def _moved(self, text: str) -> str:
        """With each address on our sheets turned into the user's."""

        def moved(match: re.Match[str]) -> str:
            argument, ours = self._arguments[match[1]], Area.parse(match[0])
            corner = argument.patches[0].area
            if not (corner and ours):
                return f"{argument.name}, {match[0].partition('!')[2]}"
            top, left = corner.row + ours.row, corner.column + ours.column
            return str(Area(corner.sheet, top, left, ours.rows, ours.columns))

        return re.sub(rf"\b({'|'.join(self._arguments)}){_ADDRESS}", moved, text)


def _rows(argument: Argument) -> Sequence[Sequence[Cell]]:
    if len(argument.patches) > 1 or argument.is_empty:
        message = f"{argument.name} needs one block of cells: a table with its headings."
        raise InputError([argument.fault(message)])
    return argument.patches[0].rows
