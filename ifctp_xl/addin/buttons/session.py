"""What a button can do in Excel: run an action, talk to the user, see and set the selection."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

from ifctp_xl.actions import Request
from ifctp_xl.addin.buttons.stop_window import StopWindow
from ifctp_xl.addin.buttons.unwritten import KeepingBook
from ifctp_xl.addin.setup.paths import new_document
from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.survey import area_at
from ifctp_xl.books.live.transport.commands import fact, in_excel
from ifctp_xl.model.control import Control, Progress
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.reading.selection.picks.question import Answer, QuestionError

STOP_AFTER_SECONDS = 2.0
_STATUS_EVERY_SECONDS = 1.0
_MOST_LINES = 14
_MAC_TIMED_OUT = -1712
"""An Apple event is given up after a minute, unless it says otherwise."""

_T = TypeVar("_T")
_log = logging.getLogger(__name__)


class Session:
    """One press of a button, on one xlwings Book."""

    def __init__(self, workbook: Any) -> None:
        self.book = KeepingBook(workbook)
        self._link = self.book.link
        self.app = workbook.app

    def run(self, action: Callable[[Book, Request], _T]) -> _T:
        """Runs an action. Each question that it has about the input is asked, and stored."""
        active_sheet = self.book.active_sheet()
        while True:
            try:
                return self._run(action, active_sheet)
            except QuestionError as question:
                self.book.define(self._answer(question).names)

    def _answer(self, question: QuestionError) -> Answer:
        """A dialog has room for two answers, so No leads on to any others."""
        self.select(question.area)
        answers = question.answers
        while True:
            offered = dict(zip(("yes", "no"), answers, strict=False))
            outcomes = {button: answer.outcome for button, answer in offered.items()}
            if more := len(answers) > 2:
                outcomes["no"] = "see the other answers"
            ways = [f"{button.title()}: {outcome}." for button, outcome in outcomes.items()]
            text = "\n".join([f"{question.area}: {question.doubt}", "", *ways])
            pressed = self._alert(text, buttons="yes_no_cancel" if "no" in offered else "yes_no")
            if pressed not in offered:
                unsettled = Fault("nothing was solved, as this is unsettled.", question.area)
                raise InputError([unsettled])
            if not (more and pressed == "no"):
                return offered[pressed]
            answers = answers[1:]

    def _run(self, action: Callable[[Book, Request], _T], active_sheet: str | None) -> _T:
        """With progress in the status bar, and a Stop button if it lasts."""
        with ExitStack() as window:
            shown, opened = -math.inf, False

            def show(now: Progress) -> None:
                nonlocal shown, opened
                writing = now.activity.startswith("writing")
                lasting = now.elapsed >= STOP_AFTER_SECONDS or now.activity.startswith("compiling")
                if writing:
                    window.close()
                elif lasting and not opened:
                    opened = True
                    window.callback(StopWindow(control.stop).close)
                if writing or time.monotonic() - shown >= _STATUS_EVERY_SECONDS:
                    clock = f" ({now.elapsed:.0f} of {now.time_limit:g} s)" * (now.elapsed >= 1)
                    self.status(now.activity + clock)
                    shown = time.monotonic()

            control = Control(show)
            return action(self.book, Request(control=control, active_sheet=active_sheet))

    def status(self, text: str | None) -> None:
        with suppress(Exception):  # Excel refuses while a cell is being edited.
            self._link.show_status(text and f"IFCTP: {text}")

    def document(self, title: str, suffix: str = "") -> Path:
        """For a new file or folder. The workbook may have no folder: it can be on OneDrive."""
        return new_document(title, suffix)

    def tell(self, lines: Sequence[str], *, trouble: bool = False) -> None:
        """A dialog. What would not fit on a screen goes to the log."""
        _log.info("\n".join(lines))
        if len(lines) > _MOST_LINES:
            rest = f"... and {len(lines) - _MOST_LINES + 1:,} more lines, which are in the log."
            lines = [*lines[: _MOST_LINES - 1], rest]
        self._alert("\n".join(lines), mode="critical" if trouble else "info")

    def confirm(self, question: str) -> bool:
        return self._alert(question, buttons="yes_no") == "yes"

    def _alert(self, text: str, **look: str) -> str | None:
        """The button pressed. None if a Mac tired of waiting, which is no failure."""
        try:
            return str(self.app.alert(text, "IFCTP", **look))
        except Exception as error:
            if getattr(error, "errornumber", None) != _MAC_TIMED_OUT:
                raise
            return None

    def select(self, area: Area) -> None:
        """Shows the cells, unless their sheet is hidden."""
        with suppress(Exception):
            self.book.select(area)

    def selection(self) -> Area | None:
        """The selected cells. None for a chart, or for several blocks of cells."""
        selected = self._link.ask(fact("selection"))
        return area_at(*selected[1:]) if selected and "," not in selected[2] else None

    def ask_text(self, prompt: str) -> str | None:
        """None if the user cancels."""
        return next(iter(self._link.ask(in_excel("type", "", prompt))), None)

    def new_workbook(self) -> LiveBook:
        (name,) = self._link.ask(in_excel("workbook"))
        return LiveBook(self._link.patiently(lambda: self.app.books[name]))

    def pick_range(self, prompt: str) -> Area | None:
        """Asks the user to point at cells. None if they cancel."""
        picked = self._link.ask(in_excel("pick", "", prompt))
        if not picked:
            return None
        workbook, sheet, address = picked
        area = Area.on(sheet, address)
        if area is None or workbook != self._link.book_name:
            raise InputError(
                f"[{workbook}]{sheet}!{address} cannot be used. "
                "Pick one block of cells in this workbook, not whole rows or columns."
            )
        return area
