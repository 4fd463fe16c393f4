"""The direct calls into Excel, as each platform makes them. Objects passed are the platform's own.

xlwings' wrappers are passed over, since each of their calls costs several into Excel.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from ifctp_xl.books.area import Area

Rows = Sequence[Sequence[Any]]


class Native(Protocol):
    def is_busy(self, error: Exception) -> bool:
        """Whether Excel turned the call away untried, as it does while a cell is being edited."""

    def run(self, app: Any, macro: str, argument: str) -> Any: ...

    def show_status(self, app: Any, text: str | None) -> None:
        """Never waits. None gives the status bar back to Excel."""

    def activate(self, book: Any) -> None: ...

    def values(self, book: Any, area: Area) -> Rows:
        """Unrounded numbers, text, booleans, dates, ErrorCells and None."""

    def formulas(self, book: Any, area: Area, *, local: bool = False) -> Rows:
        """In English, or in the user's language."""

    def enter(self, book: Any, area: Area, entries: Rows | str) -> None:
        """As if typed in English."""

    def evaluate(self, app: Any, book: Any, sheet: str, formula: str) -> Any:
        """The value of a formula in which `@` stands before each address on the sheet."""

    def define(self, book: Any, name: str, formula: str | None) -> None:
        """None deletes the name."""
