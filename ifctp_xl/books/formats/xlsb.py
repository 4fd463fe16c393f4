"""Excel binary workbooks. python-calamine reads the values, and a scan of the records the rest."""

import io
from collections.abc import Iterator
from functools import partial

from python_calamine import CalamineWorkbook

from ifctp_xl.books.area import Area
from ifctp_xl.books.calamine import read_rows
from ifctp_xl.books.formats.binary_formulas import (
    Cursor,
    Decompiler,
    Link,
    Name,
    SheetTokens,
    Tokens,
)
from ifctp_xl.books.formats.contents import Contents, binary_error
from ifctp_xl.books.formats.formula_text import legal_name
from ifctp_xl.books.formats.merged import noting_merges
from ifctp_xl.books.grid import Cell, Formulas, Grid
from ifctp_xl.books.read_size_caps import check_extent, check_size, scattered
from ifctp_xl.books.xlsx.package import Package

_ROW, _NAME, _SHEET, _MERGE, _LINKS = 0, 39, 156, 176, 362
_THIS_BOOK, _LINKED_BOOKS = 357, (355, 357, 358, 667)
_VALUES, _ERRORS = range(2, 12), (3, 11)
_TEXT_FORMULA, _ARRAY, _SHARED, _DATA_TABLE = 8, 426, 427, 428
_RESULT_SIZES = {_TEXT_FORMULA: 0, 9: 8, 10: 1, 11: 1}
"""For each kind of formula cell, the bytes that its stored result takes."""
_HIDDEN, _MACRO, _BUILT_IN = 0x10, 0x0E, 0x20


def read_xlsb(content: bytes) -> Contents:
    package = Package.unpack(content)
    check_size("The workbook", sum(map(package.size, package.parts())))
    main = package.linked("", "officeDocument")[0]
    records = list(_records(package.read(main)))
    tabs = [_tab(data) for kind, data in records if kind == _SHEET]
    parts = {link.id: link.part for link in package.links(main, "worksheet") if link.part}
    reader = CalamineWorkbook.from_filelike(io.BytesIO(content))
    decompiler = _decompiler(records, [name for _, name in tabs])
    grids = [
        _grid(reader, name, package.read(parts[link]), decompiler)
        for link, name in tabs
        if link in parts
    ]
    return decompiler.contents(grids)


def _decompiler(records: list[tuple[int, bytes]], tabs: list[str]) -> Decompiler:
    books = [kind for kind, _ in records if kind in _LINKED_BOOKS]
    links = []
    for cursor in (Cursor(data) for kind, data in records if kind == _LINKS):
        for book, first, last in (cursor.take("Iii") for _ in range(cursor.number("I"))):
            links.append(Link(books[book : book + 1] == [_THIS_BOOK], first, last))
    names = [_name(Cursor(data), tabs) for kind, data in records if kind == _NAME]
    return Decompiler(True, tabs, links, names)


def _grid(reader: CalamineWorkbook, sheet: str, content: bytes, decompiler: Decompiler) -> Grid:
    errors: list[tuple[int, int, Cell]] = []
    hidden, merged = set(), []
    row = height = width = 0
    for kind, data in _records(content):
        if kind == _ROW:
            row = int.from_bytes(data[:4], "little")
            if data[11] & _HIDDEN:
                hidden.add(row)
        elif kind in _VALUES:
            column = int.from_bytes(data[:4], "little")
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERRORS:
                errors.append((row, column, binary_error(data[8])))
        elif kind == _MERGE:
            merged.append(_area(Cursor(data), sheet))
    check_extent(sheet, cells=height * width)
    rows = scattered(sheet, errors, read_rows(reader, sheet))
    formulas = partial(_formulas, content, sheet, decompiler)
    return noting_merges(Grid(sheet, rows, frozenset(hidden), read_formulas=formulas), merged)


def _formulas(content: bytes, sheet: str, decompiler: Decompiler) -> Formulas:
    found, row = SheetTokens(sheet, decompiler), 0
    for kind, data in _records(content):
        if kind == _ROW:
            row = int.from_bytes(data[:4], "little")
        elif kind in _RESULT_SIZES:
            length = int.from_bytes(data[8:12], "little")
            size = 4 + 2 * length if kind == _TEXT_FORMULA else _RESULT_SIZES[kind]
            found.add(row, int.from_bytes(data[:4], "little"), _tokens(data[10 + size :]))
        elif kind == _SHARED:
            found.share(_tokens(data[16:]))
        elif kind in (_ARRAY, _DATA_TABLE) and len(data) > 16:
            tokens = _tokens(data[17:] if kind == _ARRAY else b"")
            found.add_array(_area(Cursor(data), sheet), tokens)
    return found.formulas()


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(content):
        kind, position = _varint(content, position)
        size, position = _varint(content, position)
        yield kind, content[position : position + size]
        position += size


def _varint(content: bytes, position: int) -> tuple[int, int]:
    value = shift = 0
    while (byte := content[position]) & 0x80 and shift < 21:
        value, shift, position = value | (byte & 0x7F) << shift, shift + 7, position + 1
    return value | byte << shift, position + 1


def _text(cursor: Cursor) -> str:
    return cursor.text(max(cursor.number("i"), 0), flagged=False)


def _area(cursor: Cursor, sheet: str) -> Area:
    top, bottom, left, right = cursor.take("IIII")
    return Area(sheet, top, left, bottom - top + 1, right - left + 1)


def _tokens(data: bytes) -> Tokens:
    end = 4 + int.from_bytes(data[:4], "little")
    size = int.from_bytes(data[end : end + 4], "little")
    return Tokens(data[4:end], data[end + 4 : end + 4 + size])


def _tab(data: bytes) -> tuple[str, str]:
    """A sheet's link and its name."""
    cursor = Cursor(data, 8)
    return _text(cursor), _text(cursor)


def _name(cursor: Cursor, tabs: list[str]) -> Name:
    flags, tab = cursor.take("Ixi")
    name, tokens = _text(cursor), _tokens(cursor.bytes_())
    name = "_xlnm." + name.removeprefix("_xlnm.") if flags & _BUILT_IN else legal_name(name)
    sheet = None if tab < 0 else dict(enumerate(tabs)).get(tab, "")
    return Name(name, sheet, tokens if tokens.code and not flags & _MACRO else None)
