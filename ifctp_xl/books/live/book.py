"""The Book protocol over an xlwings Book."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import is_percent_format, protected_sheet, protected_structure
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.live.reading import read_grid
from ifctp_xl.books.live.survey import QUIET, Survey
from ifctp_xl.books.live.tables import allowed_tables
from ifctp_xl.books.live.transport.commands import edit, fact
from ifctp_xl.books.live.transport.retrying_calls import Link
from ifctp_xl.books.live.write_cells import put_figures
from ifctp_xl.books.live.write_formatting import finish
from ifctp_xl.books.sheet import Sheet

_log = logging.getLogger(__name__)


class LiveBook:
    """An open workbook. It is never saved, and its path, which OneDrive spoils, is never read.

    What was read is remembered, so nothing between a solve and its `write` can fail on Excel.
    """

    def __init__(self, book: Any) -> None:
        self.link = Link(book.app, book)
        self._grids: dict[str, Grid] = {}
        self.unfinished: list[str] = []
        """The finishing touches that Excel refused, such as `IFCTP Summary: print set-up: ...`."""

    @cached_property
    def _survey(self) -> Survey:
        return Survey(self.link)

    def sheet_names(self) -> list[str]:
        return [tab.name for tab in self._survey.tabs.values()]

    def read(self, sheet: str) -> Grid:
        if sheet.lower() not in self._grids:
            self._grids[sheet.lower()] = read_grid(self.link, self._survey.tab(sheet).used)
        return self._grids[sheet.lower()]

    def shows_percent(self, cell: Area) -> bool:
        (code,) = self.link.ask(fact("number format", cell.sheet, cell.cell().address))
        return is_percent_format(code)

    def names(self, sheet: str | None = None) -> dict[str, str]:
        return self._survey.names_of(sheet)

    def table(self, name: str) -> Area | None:
        return self._survey.table_data.get(name.lower())

    def active_sheet(self) -> str | None:
        """None for a chart sheet."""
        active = self._survey.active_sheet
        return active if active.lower() in self._survey.tabs else None

    def check_writable(self, sheets: Sequence[str]) -> None:
        for sheet in sheets:
            if (tab := self._survey.tabs.get(sheet.lower())) and tab.protected:
                raise protected_sheet(sheet)
        if sheets and self._survey.structure_protected:  # A backup is a sheet too.
            raise protected_structure()

    def write(self, sheets: Sequence[Sheet]) -> None:
        with self._changing([sheet.name for sheet in sheets]) as survey:
            sheets = [replace(sheet, tables=allowed_tables(sheet, survey)) for sheet in sheets]
            spares = put_figures(self.link, survey, sheets)
            self.unfinished += finish(self.link, survey, sheets, spares)
            if survey.calculates_by_hand:
                self.link.attempt([edit("calculate", sheet.name) for sheet in sheets])

    def define(self, names: Mapping[str, str | None]) -> None:
        before = self._survey
        for name, formula in names.items():
            if formula != before.formula_of(name):
                self._forget()
                self.link.define(name, formula)

    def remove(self, sheets: Sequence[str]) -> None:
        with self._changing(sheets) as survey:
            self.link.do([*QUIET, *(edit("delete sheet", survey.tab(s).name) for s in sheets)])

    def select(self, area: Area) -> None:
        self.link.do([edit("select", area.sheet, area.address)])

    def _forget(self) -> None:
        vars(self).pop("_survey", None)

    @contextmanager
    def _changing(self, sheets: Sequence[str]) -> Iterator[Survey]:
        """Gives the workbook as it is now, and afterwards gives Excel back its settings."""
        self._forget()  # The user may have been at work meanwhile.
        self.check_writable(sheets)
        survey = self._survey
        try:
            yield survey
        finally:
            self._forget()
            for sheet in sheets:
                self._grids.pop(sheet.lower(), None)
            try:
                self.link.attempt(survey.restoring)
            except Exception as error:
                _log.exception("Excel's settings could not be restored")
                self.unfinished.append(f"Restoring automatic calculation and events: {error}")
