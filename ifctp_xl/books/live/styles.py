"""The blocks' styles as commands: one for each value of each property, however many blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.live.transport.commands import Command, colour_number, look
from ifctp_xl.books.live.transport.wire import Field
from ifctp_xl.books.sheet import Block, Sheet, Style

_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}


def styling(sheet: Sheet) -> Iterator[Command]:
    places: dict[tuple[str, Field], list[str]] = {}
    for block in _stacked(sheet.blocks):
        for setting in _settings(block.style):
            places.setdefault(setting, []).append(block.area.address)
    for (what, value), addresses in places.items():
        yield look(what, sheet.name, " ".join(addresses), value)
    if sheet.blocks:
        rows = max(block.area.last_row for block in sheet.blocks) + 1
        columns = max(block.area.last_column for block in sheet.blocks) + 1
        yield look("middle", sheet.name, sheet.area(0, 0, rows, columns).address, True)


def merging(sheet: Sheet) -> Iterator[Command]:
    runs = [
        replace(block.area, column=column, columns=block.merge).address
        for block in _stacked(sheet.blocks)
        if block.merge > 1
        for column in range(block.area.column, block.area.last_column, block.merge)
    ]
    if runs:
        yield look("merge", sheet.name, " ".join(runs), True)


def _settings(style: Style) -> Iterator[tuple[str, Field]]:
    for what in ("bold", "size", "wrap", "number_format"):
        if (value := getattr(style, what)) and value != "General":
            yield what, value
    for what in ("colour", "fill", "rule"):
        if colour := getattr(style, what):
            yield what, colour_number(colour)
    if style.align:
        yield "align", _ALIGNMENTS[style.align]


def _stacked(blocks: Sequence[Block]) -> list[Block]:
    """The blocks' areas, joined where one continues another below it in the same style."""
    joined: list[Block] = []
    ends: dict[tuple[int, int, int, Style, int], int] = {}
    for block in blocks:
        area, look = block.area, (block.area.column, block.area.columns, block.style, block.merge)
        index = ends.pop((area.row, *look), len(joined))
        if index == len(joined):
            joined.append(block)
        else:
            above = joined[index].area
            joined[index] = block._replace(area=replace(above, rows=above.rows + area.rows))
        ends[(area.last_row + 1, *look)] = index
    return joined
