"""Putting sheets' values, formulas and names into live Excel, or else leaving it as it was."""

import itertools
import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ifctp_xl.books.live.backup import Backup
from ifctp_xl.books.live.survey import QUIET, Survey
from ifctp_xl.books.live.transport.commands import Command, edit
from ifctp_xl.books.live.transport.retrying_calls import ExcelError, Link
from ifctp_xl.books.live.wipe import wiping
from ifctp_xl.books.ownership import RESULT_PREFIX
from ifctp_xl.books.sheet import Formula, Sheet, Value

_LONGEST_IN_ARRAY = 255
"""Excel may refuse an array that holds a longer entry, so those are entered singly."""
_CELLS_A_WRITE = 500_000

_log = logging.getLogger(__name__)


def put_figures(link: Link, survey: Survey, sheets: Sequence[Sheet]) -> list[str]:
    """Returns the spare sheets that hold backups, which are no longer needed."""
    rewritten = [sheet for sheet in sheets if sheet.name.lower() in survey.tabs]
    backups = [] if survey.shared else _backups(survey, rewritten)  # It could not delete them.
    spares = [backup.spare for backup in backups]
    added = [sheet.name for sheet in sheets if sheet.name.lower() not in survey.tabs] + spares
    names = {name: f"={area.reference}" for sheet in sheets for name, area in sheet.names.items()}
    with ExitStack() as undo:
        undo.callback(_delete, link, added)
        taking = (command for backup in backups for command in backup.taking())
        link.do([*QUIET, *_adding(survey, added), *taking])
        undo.callback(_restore, link, backups, added)
        wipes = (
            wiping(survey.tab(sheet.name).used, survey.tables_on(sheet.name), sheet.tables)
            for sheet in rewritten
        )
        link.do([*QUIET, *itertools.chain(*wipes)])
        for name, formula in names.items():
            if formula != survey.formula_of(name):
                link.define(name, formula)
                undo.callback(link.define, name, survey.formula_of(name))
        for sheet in sheets:
            _enter(link, sheet)
        undo.pop_all()
    return spares


def _backups(survey: Survey, sheets: Sequence[Sheet]) -> list[Backup]:
    numbered = (f"{RESULT_PREFIX}backup {number}" for number in itertools.count(1))
    free = (name for name in numbered if name.lower() not in survey.tabs)
    return [Backup(survey.tab(s.name).used, survey.tables_on(s.name), next(free)) for s in sheets]


def _adding(survey: Survey, names: Sequence[str]) -> Iterator[Command]:
    """After the last sheet that shows, since Excel will not always add after a hidden one."""
    tabs = [tab for tab in survey.tabs.values() if tab.visible] or [*survey.tabs.values()]
    for previous, name in itertools.pairwise([tabs[-1].name, *names]):
        yield edit("add sheet", previous, name)


def _enter(link: Link, sheet: Sheet) -> None:
    """Values and formulas together. So no formula may name our tables, which come later."""
    blocks = [block for block in sheet.blocks if block.values]
    if not blocks:
        return
    width = max(block.area.last_column for block in blocks) + 1
    height = max(block.area.row + len(block.values) for block in blocks)
    canvas: list[list[float | str]] = [[""] * width for _ in range(height)]
    for block in blocks:
        left = block.area.column
        for row, values in enumerate(block.values, start=block.area.row):
            canvas[row][left : left + len(values)] = map(_entry, values)
    long = {
        (r, c): entry
        for r, entries in enumerate(canvas)
        for c, entry in enumerate(entries)
        if isinstance(entry, str) and len(entry) > _LONGEST_IN_ARRAY
    }
    for r, c in long:
        canvas[r][c] = ""
    for band in sheet.area(0, 0, height, width).bands(_CELLS_A_WRITE):
        link.enter(band, canvas[band.row : band.last_row + 1])
    for place, entry in long.items():
        link.enter(sheet.area(*place), [[entry]])


def _entry(value: Value) -> float | str:
    """What to type. The apostrophe, which Excel hides, keeps `007` and `=1+1` as text."""
    if isinstance(value, Formula):
        return value.text
    if isinstance(value, str):
        return f"'{value}" if value else ""
    return "" if value is None else float(value)


def _restore(link: Link, backups: Sequence[Backup], doomed: list[str]) -> None:
    """If even this fails, the copies are taken off the list of sheets to delete."""
    if not backups:
        return
    try:
        now = Survey(link)
        steps = (
            backup.restoring(now.tab(backup.used.sheet).used, now.tables_on(backup.used.sheet))
            for backup in backups
        )
        link.do([*QUIET, *itertools.chain(*steps)])
    except Exception as error:
        del doomed[-len(backups) :]
        raise ExcelError(
            f"The earlier results could not be put back. {error} "
            f'A copy of them begins on the sheet "{backups[0].spare}".'
        ) from error


def _delete(link: Link, sheets: Sequence[str]) -> None:
    """Some may never have been added. A failure here must not hide the one being undone."""
    try:
        link.attempt([*QUIET, *(edit("delete sheet", sheet) for sheet in sheets)])
    except Exception:
        _log.exception("The sheets %s could not be taken away", sheets)
