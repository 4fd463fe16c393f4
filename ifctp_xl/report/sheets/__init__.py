"""One file for each result sheet."""

from collections.abc import Sequence
from typing import NamedTuple

from ifctp_xl.books.sheet import Sheet
from ifctp_xl.report.as_json import Json


class Report(NamedTuple):
    """One result, for the workbook, for a dialog or a terminal, and for programs."""

    sheets: Sequence[Sheet]
    lines: Sequence[str]
    data: Json
