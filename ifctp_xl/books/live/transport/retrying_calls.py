"""The line to one running Excel: direct calls and batches, which wait while Excel is busy."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ifctp_xl.books.area import Area
from ifctp_xl.books.live.transport import wire
from ifctp_xl.books.live.transport.commands import Command, Reply
from ifctp_xl.books.live.transport.native import Native, Rows
from ifctp_xl.model.errors import FileError

PATIENCE_SECONDS = 300.0
_PAUSE_SECONDS = 0.2
_MACRO = "'ifctp.xlam'!IfctpRun"
_T = TypeVar("_T")


class ExcelError(FileError):
    """Excel refused something, or would not answer."""


class Link:
    """To an xlwings App, and to one of its Books if that is given."""

    def __init__(self, app: Any, book: Any = None, patience: float | None = None) -> None:
        self._native = _native_for(app)
        self._patience = PATIENCE_SECONDS if patience is None else patience
        self._waited = 0.0
        self._app = self.patiently(lambda: app.api)
        self._book = None if book is None else book.api
        self.book_name: str = "" if book is None else self.patiently(lambda: book.name)

    def patiently(self, call: Callable[[], _T]) -> _T:
        """Once patience has run out, no later call waits until Excel has answered again."""
        while True:
            try:
                answer = call()
            except Exception as error:
                if not self._native.is_busy(error):
                    raise
                if self._waited >= self._patience:
                    raise ExcelError(
                        "Excel is not answering. Finish editing the cell, or close any dialog."
                    ) from error
                time.sleep(_PAUSE_SECONDS)
                self._waited += _PAUSE_SECONDS
            else:
                self._waited = 0.0
                return answer

    def attempt(self, commands: Sequence[Command]) -> list[Reply]:
        """Tries each command, whatever became of the others."""
        return self._send(commands, strict=False)

    def do(self, commands: Sequence[Command]) -> list[Reply]:
        """Raises at the first command that is refused, and tries none after it."""
        replies = self._send(commands, strict=True)
        if replies and (refusal := replies[-1].refusal):
            raise ExcelError(f"Excel refused {commands[len(replies) - 1]}: {refusal}")
        return replies

    def ask(self, command: Command) -> Sequence[str]:
        return self.do([command])[0].fields

    def run(self, macro: str, argument: str) -> Any:
        return self.patiently(lambda: self._native.run(self._app, macro, argument))

    def show_status(self, text: str | None) -> None:
        self._native.show_status(self._app, text)

    def values(self, area: Area) -> Rows:
        return self.patiently(lambda: self._native.values(self._book, area))

    def formulas(self, area: Area, *, local: bool = False) -> Rows:
        return self.patiently(lambda: self._native.formulas(self._book, area, local=local))

    def enter(self, area: Area, entries: Rows) -> None:
        given = entries[0][0] if area.rows == area.columns == 1 else entries
        self.patiently(lambda: self._native.enter(self._book, area, given))

    def evaluate(self, sheet: str, formula: str) -> Any:
        return self.patiently(lambda: self._native.evaluate(self._app, self._book, sheet, formula))

    def define(self, name: str, formula: str | None) -> None:
        self.patiently(lambda: self._native.define(self._book, name, formula))

    def _send(self, commands: Sequence[Command], *, strict: bool) -> list[Reply]:
        if not commands:
            return []
        batch = wire.written([(self.book_name, strict), *(each.record for each in commands)])
        records = self._records(batch)
        if not records:  # The user has turned to another workbook.
            self.patiently(lambda: self._native.activate(self._book))
            records = self._records(batch)
        if not records:
            raise ExcelError(f"Excel would not turn to {self.book_name}. Was it saved or closed?")
        return [Reply(record[:-1], record[-1]) for record in records]

    def _records(self, batch: str) -> list[list[str]]:
        try:
            return wire.parsed(str(self.run(_MACRO, batch)))
        except ValueError as error:  # A Mac gives no error for a macro that it lacks.
            raise ExcelError(f"The add-in did not answer. Is it loaded? {error}") from error


def _native_for(app: Any) -> Native:
    if type(app.impl).__module__.endswith("mac"):
        from ifctp_xl.books.live.transport import mac

        return mac
    from ifctp_xl.books.live.transport import windows

    return windows
