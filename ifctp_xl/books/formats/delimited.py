"""CSV and its relatives, in their common encodings and with their common separators."""

import codecs
import csv
import io
import re
from collections.abc import Iterable

from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS
from ifctp_xl.books.grid import Cell, ErrorCell, Grid
from ifctp_xl.books.read_size_caps import check_extent
from ifctp_xl.model.errors import FileError

_SEPARATORS = "\t;|,"
_ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
"""With more code pages to choose from, chardet misreads one in ten short Windows-1252 files."""
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]')
_STRAY_SEPARATOR = re.compile(r"[\t;|]|(?<![0-9]),|,(?![0-9])")
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]*)([.,])([0-9]+)")
_HAS_MARK = re.compile(r"[0-9][.,][0-9]")
_AS_TEXT = re.compile(r'="([^"]*)"')
_ERROR = re.compile(r"#(?:N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!)")
_GUESSED = (
    "the file does not say its encoding, so it was read as Western European (Windows-1252). "
    "If accents look wrong, save it as CSV UTF-8."
)


def read_delimited(content: bytes, sheet: str) -> Grid:
    text, guessed = _decoded(content)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise ValueError("it is not text")
    check_extent(sheet, rows=sum(1 for line in io.StringIO(text, newline=None) if line.strip()))
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else _separator(text)
    check_extent(sheet, cells=text.count(separator))
    lines = _lines(text, separator, sheet)[bool(declared) :]
    if len(lines) > MAX_ROWS or max(map(len, lines), default=0) > MAX_COLUMNS:
        raise FileError(f'"{sheet}" has more rows or columns than a worksheet can hold.')
    texts = {field for line in lines for field in line}
    decimals = _decimals_are_clear(texts, separator)
    cells = {field: _cell(field, decimals) for field in texts}
    rows = [[cells[field] for field in line] for line in lines]
    return Grid(sheet, rows, comma_separated=separator == ",", caveat=_GUESSED if guessed else None)


def _decoded(content: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    import chardet  # Only a text file should wait for it.

    content = content.removeprefix(codecs.BOM_UTF8)
    found = chardet.detect(content, include_encodings=_ENCODINGS, max_bytes=len(content))
    if found["encoding"] is None:
        raise ValueError("it is not text")
    text = content.decode(found["encoding"], errors="replace")
    return text, codecs.lookup(found["encoding"]).name == "cp1252" and not text.isascii()


def _separator(text: str) -> str:
    """The one that gives the most fields with no other separator left in them.

    csv.Sniffer and CleverCSV can both be misled by a title above decimal commas.
    """
    sample = text[:50_000].splitlines()

    def clean_fields(separator: str) -> int:
        lines = (line for line in csv.reader(sample, delimiter=separator) if len(line) > 1)
        return sum(not _STRAY_SEPARATOR.search(field) for line in lines for field in line)

    return max(_SEPARATORS, key=clean_fields)


def _lines(text: str, separator: str, sheet: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    lines: list[list[str]] = []
    start = 1
    try:
        for line in reader:
            # A quote left open swallows the lines after it, separators and all.
            if reader.line_num > start and any(
                separator in field.partition("\n")[2] and field.count(separator) >= 2
                for field in line
            ):
                raise csv.Error
            lines.append(line)
            start = reader.line_num + 1
    except csv.Error as error:
        message = f'Line {start} of "{sheet}" opens a quotation mark and does not close it.'
        raise FileError(f"{message} Close it, or remove it.") from error
    return lines


def _decimals_are_clear(texts: Iterable[str], separator: str) -> bool:
    """Whether `1,250` can become a number now. If not, the table that it is in will decide."""
    found = [_DECIMAL.fullmatch(text.strip()) for text in texts if _HAS_MARK.search(text)]
    decimals = [match for match in found if match]
    marks = {match[1] for match in decimals}
    if len(decimals) < len(found) or len(marks) != 1:
        return False
    return (separator, *marks) == (",", ".") or any(len(match[2]) != 3 for match in decimals)


def _cell(field: str, decimals: bool) -> Cell:
    """Plain numbers become numbers. `007` stays text."""
    text = field.strip()
    if _WHOLE.fullmatch(text) or (decimals and _DECIMAL.fullmatch(text)):
        return float(text.replace(",", "."))
    if _ERROR.fullmatch(text):
        return ErrorCell(text)
    if quoted := _AS_TEXT.fullmatch(text):
        return quoted[1] or None
    return field if text else None
