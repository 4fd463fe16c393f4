"""The actions that prepare and tidy a workbook."""

from collections.abc import Sequence
from functools import partial

from ifctp_xl.actions.job import add_missing, write
from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.ownership import RESULT_PREFIX, is_result_sheet
from ifctp_xl.books.sheet import Sheet
from ifctp_xl.model.errors import FileError
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.result import SETTINGS_SHEET
from ifctp_xl.reading.selection.picks.roles import NAME_PREFIX
from ifctp_xl.reading.side_sheets.settings import SPARE_SETTINGS_SHEET, settings_sheet
from ifctp_xl.report.templates import settings as settings_template
from ifctp_xl.report.templates.workbook import Template


def new(book: Book, template: Template) -> None:
    """Add a template's sheets to an empty workbook."""
    fill_empty(book, template.sheets())


def fill_empty(book: Book, sheets: Sequence[Sheet]) -> None:
    if taken := [sheet.name for sheet in sheets if find_sheet(book, sheet.name)]:
        raise FileError(f"The workbook already has {listed(taken)}. Start from an empty one.")
    write(book, sheets)


def settings(book: Book) -> str:
    """The name of the workbook's Settings sheet, which is added if there is none."""
    if existing := settings_sheet(book):
        return existing
    for name in (SETTINGS_SHEET, SPARE_SETTINGS_SHEET):
        make = partial(settings_template.settings_sheet, name, "Settings", network=True)
        if add_missing(book, name, make):
            return name
    raise FileError(f'The sheet "{SPARE_SETTINGS_SHEET}" holds no settings. Rename it.')


def forget_ranges(book: Book) -> list[str]:
    """Delete the names that `map_ranges` stored, and say which."""
    stored = [name for name in book.names() if name.lower().startswith(NAME_PREFIX)]
    book.define(dict.fromkeys(stored))
    return stored


def clear(book: Book) -> list[str]:
    """Delete our result sheets and their names, and say which. One that was renamed is kept."""
    ours = [
        sheet
        for sheet in book.sheet_names()
        if sheet.startswith(RESULT_PREFIX) and is_result_sheet(book, sheet)
    ]
    if ours:
        book.check_writable(ours)
        stale = [
            name
            for name, formula in book.names().items()
            if name.startswith("ifctp_") and (area := Area.parse(formula)) and area.sheet in ours
        ]
        book.remove(ours)
        book.define(dict.fromkeys(stale))
    return ours
