"""Pressing buttons on a scratch workbook, with no one to answer their dialogs."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from ifctp_xl.addin.buttons import unwritten
from ifctp_xl.addin.buttons.button import Button
from ifctp_xl.addin.buttons.session import Session
from ifctp_xl.books.area import Area
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.transport.commands import in_excel
from ifctp_xl.books.live.transport.retrying_calls import Link
from ifctp_xl.model.errors import IfctpError


class Rehearsal(Session):
    """Says yes to every question, points at `picked`, and keeps files in a folder of its own."""

    def __init__(self, workbook: Any, folder: Path, picked: Area | None = None) -> None:
        super().__init__(workbook)
        self._folder, self._picked = folder, picked
        self._said: list[str] = []
        self._scratch = ExitStack()

    def press(self, button: Button) -> str:
        """Returns the first thing said. Raises if the button fails, or leaves work undone."""
        with self._scratch:
            button.run(self)
        if self.book.unfinished:
            raise IfctpError("Excel refused: " + "; ".join(self.book.unfinished))
        return self._said[0] if self._said else ""

    def tell(self, lines: Sequence[str], *, trouble: bool = False) -> None:
        if trouble:
            raise IfctpError(" ".join(lines))
        self._said += lines

    def confirm(self, question: str) -> bool:
        return True

    def ask_text(self, prompt: str) -> str | None:
        return "10%"

    def new_workbook(self) -> LiveBook:
        return LiveBook(self._scratch.enter_context(scratch_workbook(self.app)))

    def pick_range(self, prompt: str) -> Area | None:
        return self._picked

    def document(self, title: str, suffix: str = "") -> Path:
        return self._folder / f"{title}{suffix}"


@contextmanager
def scratch_workbook(app: Any) -> Iterator[Any]:
    link = Link(app)
    (name,) = link.ask(in_excel("workbook"))
    workbook = link.patiently(lambda: app.books[name])
    try:
        yield workbook
    finally:
        unwritten.discard(name)
        with suppress(Exception):  # It is only left open.
            link.patiently(workbook.close)
