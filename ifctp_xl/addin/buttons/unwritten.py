"""Results stay on disk until Excel has taken them, so that no finished plan is solved twice."""

from __future__ import annotations

import hashlib
import logging
import pickle
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ifctp_xl.actions.job import remove_outdated, write
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.addin.xlwings_access import cause_of
from ifctp_xl.books.area import quoted_sheet
from ifctp_xl.books.atomic import write_atomically
from ifctp_xl.books.book import find_sheet
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.transport.retrying_calls import ExcelError
from ifctp_xl.books.ownership import RESULT_PREFIX, is_result_sheet
from ifctp_xl.books.sheet import Formula, Sheet
from ifctp_xl.model.errors import FileError
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.side_sheets.settings import SPARE_SETTINGS_SHEET
from ifctp_xl.report.sheets.no_plan import NO_PLAN

_KEPT_SECONDS = 30 * 24 * 3600
_NO_PLAN_SHEET = RESULT_PREFIX + NO_PLAN

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Unwritten:
    workbook: str
    inputs: Sequence[str]
    """The workbook's own sheets, to which the results' formulas point."""
    sheets: Sequence[Sheet]
    made: datetime

    @property
    def path(self) -> Path:
        return addin_paths().unwritten / f"{_key(self.workbook)}-{_key(self.sheets[0].name)}.pickle"

    def keep(self) -> bool:
        try:
            for other in self.path.parent.glob("*"):
                if time.time() - other.stat().st_mtime > _KEPT_SECONDS:
                    other.unlink()
            write_atomically(self.path, pickle.dumps(self))
        except OSError:
            _log.exception("The results could not be kept")
            return False
        return True

    def write(self, book: KeepingBook) -> None:
        """If the inputs have changed since, the sheets say so themselves."""
        for sheet in filter(None, (find_sheet(book, sheet.name) for sheet in self.sheets)):
            if book.read(sheet).at(0, 0) is not None and not is_result_sheet(book, sheet):
                raise FileError(f'The sheet "{sheet}" was not written by ifctp-xl. Rename it.')
        write(book, self.sheets)
        if self.workbook != book.link.book_name:
            self.path.unlink(missing_ok=True)
        remove_outdated(book, self.sheets)

    def __str__(self) -> str:
        names = listed([sheet.name for sheet in self.sheets])
        return f"{names}, as made for {self.workbook} on {self.made:%Y-%m-%d at %H:%M}"


class KeepingBook(LiveBook):
    """Keeps the results that it writes, until they are written and formatted in full."""

    def write(self, sheets: Sequence[Sheet]) -> None:
        first = sheets[0].name
        if not first.startswith(RESULT_PREFIX) or first in (_NO_PLAN_SHEET, SPARE_SETTINGS_SHEET):
            super().write(sheets)
            return
        inputs = [name for name in self.sheet_names() if not name.startswith(RESULT_PREFIX)]
        results = Unwritten(self.link.book_name, _named_in(sheets, inputs), sheets, datetime.now())
        is_kept, refusals = results.keep(), len(self.unfinished)
        try:
            super().write(sheets)
        except Exception as error:
            if not is_kept:
                raise
            raise ExcelError(
                f"{cause_of(error)}\n"
                "The results are kept. Press Write again on the IFCTP tab: it needs no new solve."
            ) from error
        if is_kept and len(self.unfinished) == refusals:
            results.path.unlink(missing_ok=True)


def latest(book: LiveBook) -> Unwritten | None:
    """This workbook's, or else any that fit it: it may have been saved under a new name."""
    fitting = []
    for path in addin_paths().unwritten.glob("*.pickle"):
        try:
            kept: Unwritten = pickle.loads(path.read_bytes())
            if all(find_sheet(book, sheet) for sheet in kept.inputs):
                fitting.append(kept)
        except Exception:
            _log.exception("%s could not be read", path)
    return max(fitting, key=lambda k: (k.workbook == book.link.book_name, k.made), default=None)


def discard(workbook: str) -> None:
    for path in addin_paths().unwritten.glob(f"{_key(workbook)}-*"):
        path.unlink(missing_ok=True)


def _key(name: str) -> str:
    return hashlib.sha256(ascii(name).encode()).hexdigest()[:16]


def _named_in(sheets: Sequence[Sheet], inputs: Sequence[str]) -> list[str]:
    texts = " ".join(
        value.text
        for sheet in sheets
        for block in sheet.blocks
        for row in block.values
        for value in row
        if isinstance(value, Formula)
    )
    return [name for name in inputs if f"{quoted_sheet(name)}!" in texts]
