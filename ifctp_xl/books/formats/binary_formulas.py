"""Formulas as text, from the reverse Polish tokens of xls and xlsb.

The tokens are the "Ptg" structures of [MS-XLS] 2.5.198 and [MS-XLSB] 2.5.97, which differ only in
their widths. xlrd has a decompiler, but it gives A1-(B1-C1) as A1-B1-C1.
"""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS, Area, column_letters, quoted_sheet
from ifctp_xl.books.formats.contents import Contents, binary_error
from ifctp_xl.books.formats.formula_text import UNREADABLE
from ifctp_xl.books.formats.functions import NUMBERED, stored_name
from ifctp_xl.books.grid import CellFormula, Formulas, Grid

_COMPARISON, _JOIN, _SUM, _PRODUCT, _POWER, _PERCENT, _SIGN, _UNION, _MEET, _SPAN, _ATOM = range(11)
"""Operators' ranks, from the one that binds least."""
_INFIX = {
    **{3: ("+", _SUM), 4: ("-", _SUM), 5: ("*", _PRODUCT), 6: ("/", _PRODUCT), 7: ("^", _POWER)},
    **{8: ("&", _JOIN), 15: (" ", _MEET), 16: (",", _UNION), 17: (":", _SPAN)},
    **{k: (sign, _COMPARISON) for k, sign in enumerate(("<", "<=", "=", ">=", ">", "<>"), 9)},
}
_PLUS, _MINUS, _PER_CENT, _PARENTHESES, _OMITTED, _TEXT = range(0x12, 0x18)
_ATTRIBUTE, _ERROR, _BOOLEAN, _INTEGER, _NUMBER = 0x19, *range(0x1C, 0x20)
_ARRAY, _CALL, _VARIADIC_CALL, _NAME, _CELL, _AREA, _CACHED_AREAS = range(0x20, 0x27)
_LOST_CELL, _LOST_AREA, _OFFSET_CELL, _OFFSET_AREA = range(0x2A, 0x2E)
_OUTER_NAME, _SHEET_CELL, _SHEET_AREA, _LOST_SHEET_CELL, _LOST_SHEET_AREA = range(0x39, 0x3E)
_CORNERS = {
    **dict.fromkeys((_CELL, _LOST_CELL, _OFFSET_CELL, _SHEET_CELL, _LOST_SHEET_CELL), 1),
    **dict.fromkeys((_AREA, _LOST_AREA, _OFFSET_AREA, _SHEET_AREA, _LOST_SHEET_AREA), 2),
}
_HINTS = {_CACHED_AREAS: 6, 0x27: 6, 0x28: 6, 0x29: 2}
"""Tokens that only speed calculation up, with their sizes."""
_CHOOSE, _SUM_OF_ONE, _CALL_BY_NAME = 0x04, 0x10, 255
_RELATIVE_COLUMN, _RELATIVE_ROW = 0x4000, 0x8000


class Tokens(NamedTuple):
    code: bytes
    extra: bytes
    """What is too long for a token: the values of arrays, for instance."""


class Name(NamedTuple):
    name: str
    sheet: str | None
    tokens: Tokens | None
    """None for the name of a macro or a function."""


class Link(NamedTuple):
    """Where a reference that leaves its sheet leads."""

    own: bool
    """False for another workbook or an add-in."""
    first: int
    last: int
    functions: Sequence[str] = ()


@dataclass(frozen=True)
class Decompiler:
    """One workbook's formulas."""

    xlsb: bool
    tabs: Sequence[str]
    links: Sequence[Link]
    names: Sequence[Name]

    @cached_property
    def own_names(self) -> set[tuple[str, str]]:
        return {(entry.name.lower(), entry.sheet) for entry in self.names if entry.sheet}

    def text(self, tokens: Tokens, at: Area, *, shared: bool = False, name: bool = False) -> str:
        try:
            return "=" + _Expression(self, tokens, at, shared, name).text()
        except (LookupError, ValueError, struct.error):
            return UNREADABLE

    def contents(self, grids: list[Grid]) -> Contents:
        """The sheets, with the workbook's defined names and their own."""
        names: dict[str | None, dict[str, str]] = defaultdict(dict)
        for name, sheet, tokens in self.names:
            if tokens:
                names[sheet][name] = self.text(tokens, Area(sheet or "", 0, 0), name=True)
        return Contents(grids, names[None], {grid.sheet: names[grid.sheet] for grid in grids})


@dataclass
class SheetTokens:
    """A sheet's formulas, gathered in the order of its records."""

    sheet: str
    decompiler: Decompiler
    _cells: dict[tuple[int, int], Tokens] = field(default_factory=dict)
    _shared: dict[Tokens, Tokens] = field(default_factory=dict)
    _arrays: list[tuple[Area, Tokens]] = field(default_factory=list)

    def add(self, row: int, column: int, tokens: Tokens) -> None:
        self._cells[row, column] = tokens

    def share(self, tokens: Tokens) -> None:
        """The last cell added points at this formula, as do all that share it."""
        if self._cells:
            self._shared[next(reversed(self._cells.values()))] = tokens

    def add_array(self, area: Area, tokens: Tokens) -> None:
        if area.columns > 0:
            self._arrays.append((area, tokens))

    def formulas(self) -> Formulas:
        found = {}
        for place, tokens in self._cells.items():
            shared, at = self._shared.get(tokens), Area(self.sheet, *place)
            text = self.decompiler.text(shared or tokens, at, shared=bool(shared))
            found[place] = CellFormula(text)
        for area, tokens in self._arrays:
            found |= CellFormula.over(area, self.decompiler.text(tokens, area))
        return found


class Cursor:
    """Reads little-endian values, one after another."""

    def __init__(self, data: bytes, position: int = 0) -> None:
        self._data, self._position = data, position

    def __bool__(self) -> bool:
        return self._position < len(self._data)

    def take(self, layout: str) -> tuple[Any, ...]:
        values = struct.unpack_from(f"<{layout}", self._data, self._position)
        self._position += struct.calcsize(f"<{layout}")
        return values

    def number(self, layout: str) -> int:
        return int(self.take(layout)[0])

    def bytes_(self, size: int | None = None) -> bytes:
        size = len(self._data) - self._position if size is None else size
        return bytes(self.take(f"{size}s")[0])

    def text(self, length: int, *, flagged: bool) -> str:
        """In xls, a flag says whether the characters take one byte or two."""
        if flagged and not self.number("B") & 1:
            return self.bytes_(length).decode("latin-1")
        return self.bytes_(2 * length).decode("utf-16-le", errors="replace")


class _Expression:
    """A stack of operands, each with the rank of its outermost operator."""

    def __init__(
        self, book: Decompiler, tokens: Tokens, at: Area, shared: bool, name: bool
    ) -> None:
        self._book, self._at, self._shared, self._in_name = book, at, shared, name
        self._code, self._extra = Cursor(tokens.code), Cursor(tokens.extra)
        self._stack: list[tuple[str, int]] = []

    def text(self) -> str:
        while self._code:
            token = self._code.number("B")
            # From 0x20 on, a token has three spellings, for a reference, a value or an array.
            self._apply(token if token < 0x20 else token & 0x1F | 0x20)
        ((text, _),) = self._stack
        return text

    def _apply(self, token: int) -> None:
        push = self._stack.append
        if token in _INFIX:
            sign, rank = _INFIX[token]
            right = self._pop(rank + 1)
            push((self._pop(rank) + sign + right, rank))
        elif token in (_PLUS, _MINUS):
            push(("+-"[token - _PLUS] + self._pop(_SIGN), _SIGN))
        elif token == _PER_CENT:
            push((self._pop(_PERCENT) + "%", _PERCENT))
        elif token == _PARENTHESES:
            if self._code or not self._in_name:  # Solver's union of ranges stands bare.
                push((f"({self._pop(_COMPARISON)})", _ATOM))
        elif token == _ATTRIBUTE:
            kind, count = self._code.take("BH")
            if kind & _CHOOSE:
                self._code.bytes_(2 * count + 2)
            elif kind & _SUM_OF_ONE:
                push((f"SUM({self._arguments(1)[0]})", _ATOM))
        elif token in _HINTS:
            self._code.bytes_(_HINTS[token])
            if token == _CACHED_AREAS and self._extra:
                count, size = ("I", 16) if self._book.xlsb else ("H", 8)
                self._extra.bytes_(size * self._extra.number(count))
        elif token in (_CALL, _VARIADIC_CALL):
            push((self._call(token), _ATOM))
        else:
            push((self._operand(token), _ATOM))

    def _pop(self, least: int) -> str:
        text, rank = self._stack.pop()
        return text if rank >= least else f"({text})"

    def _arguments(self, count: int) -> list[str]:
        last_first = [self._stack.pop() for _ in range(count)]
        return [f"({text})" if rank == _UNION else text for text, rank in reversed(last_first)]

    def _call(self, token: int) -> str:
        count = self._code.number("B") if token == _VARIADIC_CALL else None
        number = self._code.number("H")
        arguments = self._arguments(NUMBERED[number].fewest if count is None else count)
        name = stored_name(arguments.pop(0)) if number == _CALL_BY_NAME else NUMBERED[number].name
        return f"{name}({','.join(arguments)})"

    def _operand(self, token: int) -> str:
        code, xlsb = self._code, self._book.xlsb
        if token == _OMITTED:
            return ""
        if token == _TEXT:
            return _literal(code.text(code.number("H" if xlsb else "B"), flagged=not xlsb))
        if token == _ERROR:
            return binary_error(code.number("B")).code
        if token in (_BOOLEAN, _INTEGER, _NUMBER):
            return _literal(code.take("?Hd"[token - _BOOLEAN])[0])
        if token == _ARRAY:
            code.bytes_(14 if xlsb else 7)
            return self._array()
        if token == _NAME:
            return self._name(code.number("I"))
        if token == _OUTER_NAME:
            link, number = self._book.links[code.number("H")], code.number("I")
            return self._name(number) if link.own else link.functions[number - 1]
        return self._reference(token)

    def _name(self, number: int) -> str:
        name, sheet, _ = self._book.names[number - 1]
        if sheet is None and (name.lower(), self._at.sheet) in self._book.own_names:
            raise LookupError("a workbook's name that the sheet's own name hides")
        return name if sheet in (None, self._at.sheet) else f"{quoted_sheet(sheet or '')}!{name}"

    def _array(self) -> str:
        if self._book.xlsb:
            rows, columns = self._extra.take("II")
        else:
            columns, rows = (size + 1 for size in self._extra.take("BH"))
        lines = (",".join(self._element() for _ in range(columns or 1)) for _ in range(rows))
        return "{" + ";".join(lines) + "}"

    def _element(self) -> str:
        extra, xlsb = self._extra, self._book.xlsb
        layouts = (
            {0: "d", 1: "H", 2: "?", 4: "B3x"} if xlsb else {1: "d", 2: "H", 4: "?7x", 16: "B7x"}
        )
        layout = layouts[extra.number("B")]
        (value,) = extra.take(layout)
        if layout.startswith("B"):
            return binary_error(value).code
        return _literal(extra.text(value, flagged=not xlsb) if layout == "H" else value)

    def _reference(self, token: int) -> str:
        corners = _CORNERS[token]
        link = self._book.links[self._code.number("H")] if token >= _SHEET_CELL else None
        rows = self._code.take(("I" if self._book.xlsb else "H") * corners)
        columns = self._code.take("H" * corners)
        if link and not link.own:
            raise LookupError("a reference to another workbook")
        lost = token in (_LOST_CELL, _LOST_AREA, _LOST_SHEET_CELL, _LOST_SHEET_AREA)
        if lost or (link and min(link.first, link.last) < 0):
            return "#REF!"
        offsets = self._in_name or token in (_OFFSET_CELL, _OFFSET_AREA) or (link and self._shared)
        address = self._address(rows, columns, bool(offsets))
        if link is None:
            return address
        ends = dict.fromkeys(self._book.tabs[tab] for tab in (link.first, link.last))
        return f"{quoted_sheet(':'.join(ends))}!{address}"

    def _address(self, rows: Sequence[int], columns: Sequence[int], offsets: bool) -> str:
        """With `offsets`, the relative parts count from the formula's own cell."""
        height, width = (MAX_ROWS, MAX_COLUMNS) if self._book.xlsb else (65_536, 256)
        letters, numbers, places = [], [], []
        for row, flags in zip(rows, columns, strict=True):
            column = flags % width
            if offsets and flags & _RELATIVE_ROW:
                row = self._offset(self._at.row, row, height) % MAX_ROWS
            if offsets and flags & _RELATIVE_COLUMN:
                column = self._offset(self._at.column, column, width) % MAX_COLUMNS
            letters.append("$" * (not flags & _RELATIVE_COLUMN) + column_letters(column))
            numbers.append("$" * (not flags & _RELATIVE_ROW) + str(row + 1))
            places.append((row, column))
        if [row for row, _ in places] == [0, height - 1]:
            return ":".join(letters)
        if [column for _, column in places] == [0, width - 1]:
            return ":".join(numbers)
        return ":".join(map(str.__add__, letters, numbers))

    def _offset(self, start: int, offset: int, size: int) -> int:
        """A name has no cell to count from, so its offsets keep their sign for a larger sheet."""
        if self._in_name:
            return (offset + size // 2) % size - size // 2
        return (start + offset) % size


def _literal(value: str | float) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return repr(value).upper().removesuffix(".0")
