"""All that makes a sheet pleasant, as touches that may each fail without spoiling its figures.

Page set-up, for one, fails on a computer that has no printer.
"""

import itertools
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ifctp_xl.books.area import column_letters
from ifctp_xl.books.live.charts import drawing
from ifctp_xl.books.live.styles import merging, styling
from ifctp_xl.books.live.survey import QUIET, Survey
from ifctp_xl.books.live.tables import placing
from ifctp_xl.books.live.transport.commands import Command, colour_number, draw, edit, look
from ifctp_xl.books.live.transport.retrying_calls import Link
from ifctp_xl.books.sheet import CHART_PREFIX, Sheet

_SHARED = "A shared workbook allows no tables, charts, merged cells, highlights or input checks."

_log = logging.getLogger(__name__)


def finish(link: Link, survey: Survey, sheets: Sequence[Sheet], spares: Sequence[str]) -> list[str]:
    """Deletes the spare sheets too. Returns what was refused, each with Excel's reason."""
    touches = [(f"{spare}: deleting it", edit("delete sheet", spare)) for spare in spares]
    try:
        local = {} if survey.shared else _in_local_language(link, sheets)
        for sheet in reversed(sheets):  # so that the first is left showing
            for touch, commands in _touches(sheet, survey, local):
                touches += [(f"{sheet.name}: {touch}", command) for command in commands]
        replies = link.attempt([*QUIET, *(command for _, command in touches)])[len(QUIET) :]
    except Exception as error:
        _log.exception("The sheets could not be formatted")
        return [f"All the formatting: {error}"]
    refused: dict[str, str] = {}
    for (touch, command), reply in zip(touches, replies, strict=True):
        if reply.refusal:
            _log.warning("Excel refused %s: %s", command.record, reply.refusal)
            refused.setdefault(touch, f"{touch}: {reply.refusal}")
    return [*refused.values(), *[_SHARED] * survey.shared]


def _in_local_language(link: Link, sheets: Sequence[Sheet]) -> dict[str, str]:
    """Highlights take their formulas as the user would type them, so Excel translates each."""
    english = [rule.formula for sheet in sheets for rule in sheet.highlights]
    english += [rule.source for sheet in sheets for rule in sheet.validations if rule.source]
    if not (english := list(dict.fromkeys(english))):
        return {}
    # Far enough below any table that it does not grow to take these cells in.
    end = max((block.area.last_row for block in sheets[0].blocks), default=0)
    spare = sheets[0].area(end + 2, 0, len(english))
    try:
        link.enter(spare, [[formula] for formula in english])
        local = [formula for (formula,) in link.formulas(spare, local=True)]
    except Exception:
        _log.exception("Excel would not translate %s", english)
        local = english
    address = spare.sheet, spare.address
    link.attempt([edit("clear cells", *address), edit("clear formats", *address)])
    return dict(zip(english, local, strict=True))


def _touches(
    sheet: Sheet, survey: Survey, local: Mapping[str, str]
) -> Iterator[tuple[str, Iterable[Command]]]:
    name = sheet.name
    yield "view", [look("view", name, sheet.gridlines, *sheet.freeze)]
    if sheet.tab_colour:
        yield "view", [look("tab", name, colour_number(sheet.tab_colour))]
    yield "table", placing(sheet.tables, survey.tables_on(name))
    yield "formats", styling(_unwrapped(sheet) if survey.shared else sheet)
    if not survey.shared:
        yield "merged cells", merging(sheet)
    yield "sizes", _sizes(sheet)
    if not survey.shared:
        yield "input checks", _validations(sheet, local)
        yield "highlights", _highlights(sheet, local)
        yield "old charts", [draw("remove", name, CHART_PREFIX)]
        for chart in sheet.charts:
            yield f'chart "{chart.title}"', drawing(name, chart)
    yield "print set-up", _page(sheet)
    yield "selection", [edit("select", name, "A1")]
    before = survey.tabs.get(name.lower())
    if sheet.hidden and not (before and before.visible):  # One that the user has shown stays so.
        yield "hiding", [look("hide", name)]


def _unwrapped(sheet: Sheet) -> Sheet:
    """A paragraph that cannot be merged runs on across its row."""
    blocks = [
        block._replace(style=replace(block.style, wrap=False)) if block.merge > 1 else block
        for block in sheet.blocks
    ]
    return replace(sheet, blocks=blocks)


def _sizes(sheet: Sheet) -> Iterator[Command]:
    column = 0
    for width, run in itertools.groupby(sheet.widths):
        count = len(list(run))
        yield look("width", sheet.name, sheet.area(0, column, 1, count).address, width)
        column += count
    yield look("fit", sheet.name)
    for row, height in sheet.heights.items():
        yield look("height", sheet.name, sheet.area(row, 0).address, height)


def _validations(sheet: Sheet, local: Mapping[str, str]) -> Iterator[Command]:
    yield look("no checks", sheet.name)
    for rule in sheet.validations:
        kind: tuple[str | float, ...]
        if source := rule.source or ",".join(rule.choices):
            kind = "list", source, local.get(source, source)
        else:
            kind = (
                ("least", rule.least) if rule.most is None else ("between", rule.least, rule.most)
            )
        yield look("check", sheet.name, rule.area.address, rule.strict, rule.message, *kind)


def _highlights(sheet: Sheet, local: Mapping[str, str]) -> Iterator[Command]:
    yield look("no highlights", sheet.name)
    for rule in sheet.highlights:
        colours = map(colour_number, (rule.colour, rule.fill))
        yield look("highlight", sheet.name, rule.area.address, local[rule.formula], *colours)


def _page(sheet: Sheet) -> Iterator[Command]:
    rows = columns = ""
    if titles := sheet.print_titles:
        rows = f"${titles.row + 1}:${titles.last_row + 1}"
        if sheet.pages_wide > 1:
            columns = f"${column_letters(titles.column)}:${column_letters(titles.last_column)}"
    printed = sheet.print_area.absolute if sheet.print_area else ""
    yield look("page", sheet.name, printed, sheet.landscape, sheet.pages_wide, rows, columns)
    yield look("footer", sheet.name, sheet.header_code)
    for row in sheet.page_breaks:
        yield look("break", sheet.name, sheet.area(row, 0).address, True)
