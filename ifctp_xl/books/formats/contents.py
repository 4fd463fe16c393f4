"""What is kept of a file that cannot be edited."""

from dataclasses import dataclass, field

from ifctp_xl.books.formats.formula_text import TableOutline
from ifctp_xl.books.grid import STANDARD_ERRORS, ErrorCell, Grid


@dataclass(frozen=True)
class Contents:
    grids: list[Grid]
    names: dict[str, str] = field(default_factory=dict)
    """Defined names, each with a formula such as `=Lanes!$A$1:$F$13`, or `=#REF!`."""
    local_names: dict[str, dict[str, str]] = field(default_factory=dict)
    """Each sheet's own."""
    tables: dict[str, TableOutline] = field(default_factory=dict)
    """By their names in lower case."""


class PasswordError(Exception):
    """The file is encrypted."""


def binary_error(code: int) -> ErrorCell:
    """An error as xls and xlsb number it."""
    return ErrorCell(STANDARD_ERRORS.get(code, "#N/A"))
