"""`Native` for a Mac, through appscript and the terms of Excel's AppleScript dictionary."""

import datetime
from importlib import import_module
from typing import Any

from ifctp_xl.books.area import Area, quoted_sheet
from ifctp_xl.books.grid import ErrorCell
from ifctp_xl.books.live.transport.native import Rows

_keyword = import_module("xlwings._xlmac").kw
_NEVER = -1
"""Excel holds an event while a cell is being edited. One that timed out might still be obeyed."""


def is_busy(error: Exception) -> bool:
    return False


def run(app: Any, macro: str, argument: str) -> Any:
    """The dictionary has two such commands. xlwings sends the first, which some Excels are reported
    to pass over in silence. Our macros always answer with text."""
    for command in (app.run_VB_macro, app.run_VB_Macro):
        if isinstance(answer := command(macro, arg1=argument, timeout=_NEVER), str) and answer:
            break
    return answer


def show_status(app: Any, text: str | None) -> None:
    app.status_bar.set(text or False, waitreply=False)


def activate(book: Any) -> None:
    book.activate_object(timeout=_NEVER)


def values(book: Any, area: Area) -> Rows:
    """Three reads: only `value` shows dates, only `value2` is unrounded, only text has errors."""
    cells = _cells(book, area)
    readings = (_rows(part, area) for part in (cells.value, cells.value2, cells.string_value))
    return [list(map(_cell, *rows)) for rows in zip(*readings, strict=True)]


def formulas(book: Any, area: Area, *, local: bool = False) -> Rows:
    cells = _cells(book, area)
    return _rows(cells.formula_local if local else cells.formula, area)


def enter(book: Any, area: Area, entries: Rows | str) -> None:
    _cells(book, area).formula.set(entries, timeout=_NEVER)


def evaluate(app: Any, book: Any, sheet: str, formula: str) -> Any:
    place = quoted_sheet(f"[{book.name.get(timeout=_NEVER)}]{sheet}")
    return app.evaluate(name=formula.replace("@", f"{place}!"), timeout=_NEVER)


def define(book: Any, name: str, formula: str | None) -> None:
    if formula is None:
        book.named_items[name].delete(timeout=_NEVER)
    else:
        named = {_keyword.references: formula, _keyword.name: name}
        book.make(at=book, new=_keyword.named_item, with_properties=named, timeout=_NEVER)


def _cells(book: Any, area: Area) -> Any:
    return book.worksheets[area.sheet].cells[area.address]


def _rows(part: Any, area: Area) -> Rows:
    value = part.get(timeout=_NEVER)
    if not isinstance(value, list):
        return [[value]]
    if isinstance(value[0], list):
        return value
    return [value] if area.rows == 1 else [[each] for each in value]


def _cell(value: Any, unrounded: Any, text: Any) -> Any:
    if isinstance(value, datetime.datetime):
        return value
    if isinstance(unrounded, float | int) or (isinstance(unrounded, str) and unrounded):
        return unrounded
    return ErrorCell(text) if isinstance(text, str) and text.startswith("#") else None
