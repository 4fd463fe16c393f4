"""A worksheet function's call and its answer as `wire` text, for a Mac, which has no COM.

The call's first record is the function, the add-in's stamp, the calculation, and whether it may
solve. Each later one is an area: its argument's number, its sheet and address, its width, and its
cells row by row. The answer has a record a row. A cell is a letter for its kind, then its value.
`IfctpCallText.cls` is the other end.
"""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

from ifctp_xl.addin.functions.answering import answer
from ifctp_xl.books.live.transport import wire
from ifctp_xl.books.live.transport.windows import ERROR_BASE

_DAY_ZERO = datetime.datetime(1899, 12, 30)
_KINDS: dict[str, Callable[[str], Any]] = {
    "s": str,
    "n": float,
    "b": lambda text: text != "0",
    "e": lambda text: ERROR_BASE + int(text),
    "d": lambda text: _DAY_ZERO + datetime.timedelta(float(text)),
}
"""Each as COM would give it."""


def answer_in_text(request: str) -> str:
    (name, stamp, calculation, may_solve), *areas = wire.parsed(request)
    arguments: dict[str, list[tuple[Any, ...]]] = {}
    for number, sheet, address, *cells in areas:
        values = [_rows(int(cells[0]), cells[1:])] if cells else []
        arguments.setdefault(number, []).append((sheet, address, *values))
    rows = answer(name, list(arguments.values()), stamp, calculation, may_solve != "0")
    return wire.written(map(_tagged, row) for row in rows)


def _rows(width: int, fields: Sequence[str]) -> tuple[tuple[Any, ...], ...]:
    cells = tuple(_KINDS[field[0]](field[1:]) for field in fields)
    return tuple(cells[k : k + width] for k in range(0, len(cells), width))


def _tagged(value: float | str | bool) -> str:
    if isinstance(value, str):
        return f"s{value}"
    return f"b{value:d}" if isinstance(value, bool) else f"n{value!r}"
