"""The weeks or months that the rows of a history fall in."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from dateutil.parser import parse

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.arrays import Ints
from ifctp_xl.reading.values.cells import key_of

Dates = Sequence[datetime.date | None]

PERIODS: dict[str, Callable[[datetime.date], int]] = {
    "day": datetime.date.toordinal,
    "week": lambda date: (date.toordinal() - 1) // 7,
    "month": lambda date: 12 * date.year + date.month - 1,
    "quarter": lambda date: 4 * date.year + (date.month - 1) // 3,
    "year": lambda date: date.year,
}
NO_PERIOD = -1
_TIME = re.compile(r",?[ t]\d\d?:\d\d.*")
_PART = re.compile(r"\d+|[a-z]+")
_DAY_OR_MONTH = re.compile(r"(?:[a-z]+,? )?(\d\d?)([-/. ]) ?\d")
"""The start of a date that is all in figures, with its year last."""
_DEFAULTS = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 3)
"""dateutil fills in what a text leaves out, so a whole date is one that reads alike with both."""
_DAY_ZERO, _SERIALS = datetime.date(1899, 12, 30), range(29_221, 73_051)
"""Excel counts days from this one, and these are its numbers for 1980 to 2099."""
_WHOLE = 0.75
"""A first or last period is whole if its dates span this share of what the others' do."""


def looks_like_date(cell: Cell) -> bool:
    return any(_date(cell, day_first) for day_first in (True, False))


def readings_of(cells: Sequence[Cell]) -> list[Dates]:
    """The dates. There are two readings if nothing shows whether 03/04/2025 is March or April."""
    distinct = dict.fromkeys(cells)
    orders = [{cell: _date(cell, day_first) for cell in distinct} for day_first in (True, False)]
    missing = [list(found.values()).count(None) for found in orders]
    if missing[0] != missing[1] or orders[0] == orders[1]:
        orders = [orders[missing.index(min(missing))]]
    return [[found[cell] for cell in cells] for found in orders]


def one_a_month(dates: Dates, rows: Ints) -> bool:
    """True when these rows' dates only name their months, as 01/02/2025 and 01/03/2025 may."""
    distinct = {dates[row] for row in rows.tolist()}
    return len({PERIODS["month"](date) for date in distinct if date}) == len(distinct)


def _date(cell: Cell, day_first: bool) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    if isinstance(cell, float) and int(cell) in _SERIALS:
        return _DAY_ZERO + datetime.timedelta(int(cell))
    return _parsed(_TIME.sub("", key_of(cell)), day_first)


@lru_cache(maxsize=10_000)
def _parsed(text: str, day_first: bool) -> datetime.date | None:
    """dateutil swaps day and month where they would not fit, so its answer is checked."""
    if len(_PART.findall(text)) < 3 and not re.fullmatch(r"(?:19|20)\d{6}", text):
        return None
    start = _DAY_OR_MONTH.match(text)
    day_first = start is not None and (day_first or start[2] == ".")
    try:
        date, again = (
            parse(text, dayfirst=day_first, default=d, ignoretz=True).date() for d in _DEFAULTS
        )
    except (ValueError, OverflowError):
        return None
    in_order = not start or int(start[1]) == (date.day if day_first else date.month)
    return date if date == again and in_order else None


def by_date(dates: Dates, period: str) -> Ints:
    """Each row's period, in order. One that the list covers only in part would read as a slump."""
    numbers = np.array([PERIODS[period](date) if date else NO_PERIOD for date in dates])
    days: dict[int, list[int]] = {}
    for date in sorted(set(filter(None, dates))):
        days.setdefault(PERIODS[period](date), []).append(date.toordinal())
    spans = [found[-1] - found[0] for found in days.values()]
    if len(spans) > 2:
        for end in (0, -1):
            if spans[end] < _WHOLE * np.median(spans[1:-1]):
                numbers[numbers == list(days)[end]] = NO_PERIOD
    return numbers


def by_label(columns: Sequence[Sequence[Cell]]) -> Ints:
    """Each row's period, for labels such as `Week 7`, in the order that they first appear."""
    order: dict[tuple[str, ...], int] = {}
    labels = (tuple(map(key_of, cells)) for cells in zip(*columns, strict=True))
    return np.array([order.setdefault(k, len(order)) if any(k) else NO_PERIOD for k in labels])
