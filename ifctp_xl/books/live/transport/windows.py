"""Direct calls on Windows, by COM. Arguments go by position: pywin32 can misplace named ones."""

from decimal import Decimal
from typing import Any

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import STANDARD_ERRORS, ErrorCell
from ifctp_xl.books.live.transport.native import Rows

ERROR_BASE = -2146828288
_NEWER_ERRORS = ("#SPILL!", "#CONNECT!", "#BLOCKED!", "#UNKNOWN!", "#FIELD!", "#CALC!")
_ERRORS = STANDARD_ERRORS | {43: "#GETTING_DATA"} | dict(enumerate(_NEWER_ERRORS, start=45))
_CALL_REJECTED, _RETRY_LATER, _IGNORED = -2147418111, -2147417846, -2146777998


def as_error(value: object) -> ErrorCell | None:
    """COM gives a cell's error as a large negative integer, and its number as a float."""
    if type(value) is int and 0 <= (number := value - ERROR_BASE - 2000) < 100:
        return ErrorCell(_ERRORS.get(number, "#ERROR"))
    return None


def is_busy(error: Exception) -> bool:
    """Whether Excel turned the call away untried, as it does while a cell is being edited."""
    # pywin32 takes a rejected look-up for a missing member, and xlwings may rename that error.
    if isinstance(error, AttributeError) or type(error).__name__ == "ExcelBusyError":
        return "gen_py" not in f"{error} {error.__context__}"
    codes = {getattr(error, "hresult", None), (getattr(error, "excepinfo", None) or [None])[-1]}
    return bool(codes & {_CALL_REJECTED, _RETRY_LATER, _IGNORED})


def run(app: Any, macro: str, argument: str) -> Any:
    return app.Run(macro, argument)


def show_status(app: Any, text: str | None) -> None:
    app.StatusBar = text or False


def activate(book: Any) -> None:
    book.Activate()


def values(book: Any, area: Area) -> Rows:
    cells = _cells(book, area)
    rows = as_rows(cells.Value)
    if any(Decimal in map(type, row) for row in rows):  # Currency, cut to four decimals.
        rows = [
            [exact if type(cut) is Decimal else cut for cut, exact in zip(*pair, strict=True)]
            for pair in zip(rows, as_rows(cells.Value2), strict=True)
        ]
    return [[as_error(v) or v for v in row] if int in map(type, row) else row for row in rows]


def formulas(book: Any, area: Area, *, local: bool = False) -> Rows:
    cells = _cells(book, area)
    return as_rows(cells.FormulaLocal if local else cells.Formula)


def enter(book: Any, area: Area, entries: Rows | str) -> None:
    _cells(book, area).Formula = entries


def evaluate(app: Any, book: Any, sheet: str, formula: str) -> Any:
    return book.Worksheets(sheet).Evaluate(formula.replace("@", ""))


def define(book: Any, name: str, formula: str | None) -> None:
    if formula is None:
        book.Names(name).Delete()
    else:
        book.Names.Add(name, formula)


def _cells(book: Any, area: Area) -> Any:
    return book.Worksheets(area.sheet).Range(area.address)


def as_rows(value: Any) -> Rows:
    """COM passes one cell as a value, and a formula's single row as a flat tuple."""
    if not isinstance(value, tuple):
        return [[value]]
    return value if isinstance(value[0], tuple) else [value]
