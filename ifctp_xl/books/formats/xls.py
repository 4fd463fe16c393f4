"""Excel 97-2003 workbooks.

xlrd reads the values, since unlike calamine it shows errors and hidden rows. A scan of the records
reads the formulas and names.
"""

import io
import struct
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from ifctp_xl.books.area import Area
from ifctp_xl.books.formats.binary_formulas import (
    Cursor,
    Decompiler,
    Link,
    Name,
    SheetTokens,
    Tokens,
)
from ifctp_xl.books.formats.contents import Contents, PasswordError, binary_error
from ifctp_xl.books.formats.formula_text import legal_name
from ifctp_xl.books.formats.merged import noting_merges
from ifctp_xl.books.grid import Cell, Formulas, Grid

_BEGIN, _END, _CONTINUE, _TAB = 0x809, 0x0A, 0x3C, 0x85
_NAME, _LINKED_BOOK, _LINKED_NAME, _LINKS = 0x18, 0x1AE, 0x23, 0x17
_FORMULA, _SHARED, _ARRAY = 0x06, 0x4BC, 0x221
_THIS_BOOK, _ADD_INS = b"\x01\x04", b"\x01\x3a"
_MACRO, _BUILT_IN = 0x0E, 0x20
_EXCEL_97 = 80


def read_xls(content: bytes) -> Contents:
    try:
        document = CompDoc(content, logfile=io.StringIO())
        stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
        book = xlrd.open_workbook(
            file_contents=_without_names(stream),
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except Exception as error:  # On a damaged file, xlrd fails in many ways.
        if "encrypted" in str(error):
            raise PasswordError from error
        raise ValueError(str(error)) from error
    tabs = [data for kind, _, data in _records(stream) if kind == _TAB]
    starts = [Cursor(tab).number("I") for tab in tabs if tab[5] == 0]
    decompiler = _decompiler(stream) if book.biff_version >= _EXCEL_97 else None
    grids = [
        _grid(sheet, book.datemode, partial(_formulas, stream, start, sheet.name, decompiler))
        for sheet, start in zip(book.sheets(), starts, strict=True)
    ]
    return decompiler.contents(grids) if decompiler else Contents(grids)


def _records(stream: bytes, position: int = 0) -> Iterator[tuple[int, int, bytes]]:
    """Each record's kind, position and data, to the end of the workbook's part or one sheet's."""
    depth = 0
    while position + 4 <= len(stream):
        start, data = position, b""
        kind, size = struct.unpack_from("<HH", stream, position)
        while True:
            data += stream[position + 4 : position + 4 + size]
            position += 4 + size
            following, size = struct.unpack("<HH", stream[position : position + 4].ljust(4, b"\0"))
            if following != _CONTINUE:
                break
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, start, data


def _without_names(stream: bytes) -> bytes:
    """xlrd evaluates every name, and gives up on the whole file if one is beyond it."""
    edited = bytearray(stream)
    for kind, position, _ in _records(stream):
        if kind == _NAME:
            edited[position : position + 2] = b"\xff\xff"
    return bytes(edited)


def _decompiler(stream: bytes) -> Decompiler:
    tabs: list[str] = []
    books: list[tuple[bytes, list[str]]] = []
    targets: list[tuple[int, ...]] = []
    names = []
    for kind, _, data in _records(stream):
        if kind == _TAB:
            tabs.append(Cursor(data, 7).text(data[6], flagged=True))
        elif kind == _LINKED_BOOK:
            books.append((data[2:], []))
        elif kind == _LINKED_NAME and books and books[-1][0] == _ADD_INS:
            books[-1][1].append(Cursor(data, 7).text(data[6], flagged=True))
        elif kind == _LINKS:
            cursor = Cursor(data)
            targets += [cursor.take("Hhh") for _ in range(cursor.number("H"))]
        elif kind == _NAME:
            names.append(data)
    links = []
    for number, first, last in targets:
        mark, functions = books[number] if number < len(books) else (b"", [])
        links.append(Link(mark == _THIS_BOOK, first, last, functions))
    return Decompiler(False, tabs, links, [_name(data, tabs) for data in names])


def _name(data: bytes, tabs: list[str]) -> Name:
    cursor = Cursor(data)
    flags, length, size, tab = cursor.take("HxBHxxH4x")
    name, rest = cursor.text(length, flagged=True), cursor.bytes_()
    if flags & _BUILT_IN:
        name = "_xlnm." + xlrd.book.builtin_name_from_code.get(name, "")
    tokens = Tokens(rest[:size], rest[size:]) if size and not flags & _MACRO else None
    return Name(legal_name(name), dict(enumerate([None, *tabs])).get(tab, ""), tokens)


def _formulas(stream: bytes, start: int, sheet: str, decompiler: Decompiler | None) -> Formulas:
    """Excel 95 has other tokens, so with no decompiler each formula is listed as unreadable."""

    def tokens(data: bytes, position: int) -> Tokens:
        end = position + 2 + int.from_bytes(data[position : position + 2], "little")
        return Tokens(data[position + 2 : end] if decompiler else b"", data[end:])

    found = SheetTokens(sheet, decompiler or Decompiler(False, (), (), ()))
    for kind, _, data in _records(stream, start):
        if kind == _FORMULA:
            row, column = struct.unpack_from("<HH", data)
            found.add(row, column, tokens(data, 20))
        elif kind == _SHARED:
            found.share(tokens(data, 8))
        elif kind == _ARRAY and len(data) > 6:
            top, bottom, left, right = struct.unpack_from("<HHBB", data)
            found.add_array(
                Area(sheet, top, left, bottom - top + 1, right - left + 1), tokens(data, 12)
            )
    return found.formulas()


def _grid(sheet: Any, date_mode: int, read_formulas: Callable[[], Formulas]) -> Grid:
    rows = [[_cell(cell, date_mode) for cell in row] for row in sheet.get_rows()]
    hidden = frozenset(row for row, info in sheet.rowinfo_map.items() if info.hidden)
    merged = [
        Area(sheet.name, top, left, bottom - top, right - left)
        for top, bottom, left, right in sheet.merged_cells
    ]
    return noting_merges(Grid(sheet.name, rows, hidden, read_formulas=read_formulas), merged)


def _cell(cell: Any, date_mode: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return binary_error(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    value: Cell = None if cell.value == "" else cell.value
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        value = xlrd.xldate_as_datetime(cell.value, date_mode)
    return value
