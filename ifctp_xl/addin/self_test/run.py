"""The whole self-test, for its button and for `ifctp addin self-test`."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ifctp_xl.addin.buttons.button import Button
from ifctp_xl.addin.self_test.buttons import try_buttons
from ifctp_xl.addin.self_test.functions import try_functions
from ifctp_xl.addin.self_test.report import Report
from ifctp_xl.addin.setup import doctor
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.books.live.transport.commands import fact
from ifctp_xl.books.live.transport.retrying_calls import Link


def run_self_test(app: Any, buttons: Sequence[Button], on_step: Callable[[str], None]) -> Report:
    on_step("self-test: the installation")
    report = Report(on_step, [*doctor.examine(addin_paths()), *doctor.contact(app)])
    if report.attempt("Region", lambda: _region(app)):
        with tempfile.TemporaryDirectory() as folder:
            tour = partial(try_buttons, app, buttons, Path(folder), report)
            report.attempt("A scratch workbook for the buttons", tour)
        report.attempt("A scratch workbook for the functions", partial(try_functions, app, report))
        with suppress(Exception):
            Link(app).show_status(None)
    return report


def _region(app: Any) -> str:
    *_, country, decimal, separator = Link(app).ask(fact("edition"))
    return f'language of country {country}, decimal mark "{decimal}", list separator "{separator}".'
