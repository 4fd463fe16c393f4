"""The self-test's report. It holds nothing from the user's workbooks."""

import logging
import platform
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ifctp_xl.addin.setup.doctor import Check
from ifctp_xl.addin.vba_version import build_stamp
from ifctp_xl.addin.xlwings_access import cause_of, see_log
from ifctp_xl.model.errors import FileError, IfctpError
from ifctp_xl.model.formatting import counted
from ifctp_xl.model.version import __version__

_MOST_SUMMARISED = 6

_log = logging.getLogger(__name__)


def expect(found: object, wanted: object, what: str) -> None:
    if found != wanted:
        raise IfctpError(f"{what} is {found!r}, not {wanted!r}.")


@dataclass
class Report:
    on_step: Callable[[str], None]
    checks: list[Check]

    @property
    def failures(self) -> list[str]:
        return [f"{check.subject}: {check.detail}" for check in self.checks if check.remedy]

    def attempt(self, subject: str, step: Callable[[], str | None]) -> bool:
        """Records what the step says, or why it failed."""
        self.on_step(f"self-test: {subject}")
        started = time.monotonic()
        try:
            said = step() or "as expected."
        except Exception as error:
            _log.exception("Self-test: %s", subject)
            trace = "".join(traceback.format_exception(error)).strip()
            self.checks.append(Check(subject, cause_of(error), trace.replace("\n", "\n         ")))
            return False
        self.checks.append(Check(subject, f"{said} ({time.monotonic() - started:.1f} s)"))
        return True

    @property
    def verdict(self) -> str:
        if self.failures:
            return f"{len(self.failures)} of {counted(len(self.checks), 'check')} failed."
        return f"All {counted(len(self.checks), 'check')} passed."

    def summary(self, path: Path) -> list[str]:
        failures = [failure[:200] for failure in self.failures[:_MOST_SUMMARISED]]
        return [self.verdict, *failures, f"Please send in the report: {path}"]

    def save(self, path: Path) -> Path:
        """The home folder, which often holds the user's name, is left out of every path."""
        heading = [
            f"Self-test of ifctp-xl {__version__} ({build_stamp()})",
            f"Python {platform.python_version()} on {platform.platform()}",
            self.verdict,
            "",
        ]
        text = "\n".join([*heading, *map(str, self.checks), ""]).replace(str(Path.home()), "~")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        except OSError as error:
            _log.info(text)
            raise FileError(f"Cannot write {path}: {error.strerror}. {see_log()}") from error
        return path
