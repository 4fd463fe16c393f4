"""What one cell says: a figure, or a name."""

from __future__ import annotations

import datetime
import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ifctp_xl.books.grid import Cell, ErrorCell, Uncalculated
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.formatting import exact
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.schema import LARGEST_FIGURE, Column
from ifctp_xl.reading.values.number_spellings import MARKS, Ends, Mark, readings, tidy

_NO_LANE = frozenset(("-", "--", "---", "x", "×", "n/a", "na", "n.a.", "none", "no lane"))
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(rf"\d+[- ]{_MONTH}(?:[- ]\d+)?|{_MONTH}[- ]\d+|\d+([-/.])\d+\1\d+(?: [\d:]+)?")
_DOLLARS_IN_THOUSANDS = re.compile(r"[$£] ?[0-9]{1,3},[0-9]{3}")
_MARK_NAMES = {".": "point", ",": "comma"}


class Figures:
    """Reads the cells of one table, which share a decimal mark.

    Text such as `4,5` shows the mark, and so settles what `1,200` means. With nothing to show
    it, `1,200` is refused, unless `mark` is then set from what is known of the file.
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._readings = {c: readings(c) for c in dict.fromkeys(cells) if isinstance(c, str)}
        shown = Counter(
            MARKS[point is None]
            for point, comma in self._readings.values()
            if (point is None) != (comma is None)
        )
        self.mark: Mark | None = shown.most_common(1)[0][0] if shown else None

    @property
    def in_doubt(self) -> list[str]:
        """The texts that have a different value under each mark."""
        return [text for text, (a, b) in self._readings.items() if a and b and a != b]

    def ends(self, cell: Cell, ranged: bool = True) -> Ends | str:
        """The low and the high, or else what is wrong, worded to follow the figure's name."""
        found = (cell, cell) if type(cell) is float else self._unchecked(cell, ranged)
        if isinstance(found, str):
            return found
        low, high = found
        if not (abs(low) <= LARGEST_FIGURE and abs(high) <= LARGEST_FIGURE):
            return f"is {shown(cell)}, which is too large. Give at most {exact(LARGEST_FIGURE)}."
        if low != high and not ranged:
            return f"is a range ({name_of(cell)}). Give a single number."
        if low > high:
            return (
                f"is {shown(cell)}: its low ({exact(low)}) is above its high ({exact(high)}). "
                "Swap them, or correct one."
            )
        return found

    def interval(self, cell: Cell) -> Interval:
        """Raises InputError for a cell that holds no figure."""
        found = self.ends(cell)
        if isinstance(found, str):
            raise InputError(f"The value {found}")
        return Interval(*found)

    def _unchecked(self, cell: Cell, ranged: bool) -> Ends | str:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell), float(cell)
        if not isinstance(cell, str):
            return unreadable(cell, ranged)
        point, comma = self._readings.get(cell) or readings(cell)
        if self.mark and (ends := point if self.mark == "." else comma):
            return ends
        if point and comma and point != comma and not _DOLLARS_IN_THOUSANDS.search(cell):
            return (
                f"is {shown(cell)}, which could mean {_said(point)} or {_said(comma)}. "
                "Type it as a number, without a thousands separator, or add a decimal."
            )
        if not (ends := point or comma):
            return unreadable(cell, ranged)
        if self.mark:
            return (
                f"is {shown(cell)}, but other figures in its table have a decimal "
                f"{_MARK_NAMES[self.mark]}. Use one decimal mark throughout."
            )
        return ends


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def means_none(cell: Cell) -> bool:
    """True for `-`, `x` and `n/a`."""
    return isinstance(cell, str) and tidy(cell) in _NO_LANE


def says_none(column: Column, cell: Cell) -> bool:
    """The same, or one of the column's own words for infinity, such as `no limit`."""
    return means_none(cell) or key_of(cell) in map(str.lower, column.endless)


def is_spelt_figure(text: str) -> bool:
    return any(readings(text)) or bool(_DATE.fullmatch(tidy(text)))


def unreadable(cell: Cell, ranged: bool = True) -> str:
    """Why a cell gives no figure, worded to follow the figure's name."""
    if isinstance(cell, ErrorCell):
        return f"shows the error {cell.code}. Correct the formula, or type the value."
    if isinstance(cell, Uncalculated):
        return (
            f"is a formula ({cell.formula}) with no stored value. "
            "Open the workbook in Excel and save it, so that its formulas are calculated."
        )
    if not ranged:
        dated = isinstance(cell, datetime.date | datetime.time | datetime.timedelta)
        remedy = ", and set the cell's format to General" if dated else ", with no unit"
        return f"is {shown(cell) or 'empty'}. Give a single number{remedy}."
    if is_blank(cell):
        return "is empty. Give a number or a range."
    if isinstance(cell, datetime.date) or (isinstance(cell, str) and _DATE.fullmatch(tidy(cell))):
        return (
            f"is a date ({name_of(cell)}). Excel turns a range typed as 4-8 into a date: "
            "set the cell's format to General, and type a number or a range such as 4 to 8."
        )
    if isinstance(cell, datetime.time | datetime.timedelta):
        return (
            f"is a time ({cell}). Excel turns 4:8 into a time: "
            "set the cell's format to General, and type a number or a range such as 4 to 8."
        )
    return f"is {shown(cell)}. Give a number, or a range such as 4 to 8."


def name_of(cell: Cell) -> str:
    """A label as it shows: `7` for the number 7, and no stray spaces. Empty if there is none."""
    if isinstance(cell, str):
        return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:z.15g}"
    if cell is None or isinstance(cell, ErrorCell | Uncalculated):
        return ""
    return str(cell).removesuffix(" 00:00:00")


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or the encoding of their accents."""
    return unicodedata.normalize("NFC", tidy(name))


def key_of(cell: Cell) -> str:
    """The key of the name in a cell."""
    return name_key(name_of(cell))


def indices_of(cells: Sequence[Cell], known: Mapping[str, int]) -> Ints:
    """Each name's number among some keys, or -1."""
    index = {cell: known.get(key_of(cell), -1) for cell in set(cells)}
    return np.array([index[cell] for cell in cells], dtype=np.int64)


def bare_key(cell: Cell) -> str:
    """A name's letters and digits alone, without accents or leading zeros."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", key_of(cell)))).lstrip("0")


def closest(cell: Cell, names: Sequence[str]) -> str | None:
    """The name that was probably meant."""
    by_key = {name_key(name): name for name in names}
    near = [key for key in by_key if bare_key(key) == bare_key(cell)]
    near = near or difflib.get_close_matches(key_of(cell), by_key, 1, 0.5)
    return by_key[near[0]] if near else None


def shown(cell: Cell) -> str:
    """A cell's value, for a message."""
    text = name_of(cell)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(cell, str) else text


def _said(ends: Ends) -> str:
    return " to ".join(map(exact, dict.fromkeys(ends)))
