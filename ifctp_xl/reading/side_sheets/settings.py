"""The Settings sheet: a label in one cell, and its value in the next."""

import difflib
import re
from dataclasses import dataclass
from typing import Any, cast

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Cell, ErrorCell, Grid, Uncalculated
from ifctp_xl.books.ownership import RESULT_PREFIX
from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.settings import LABELS, SETTINGS, Options, Settings
from ifctp_xl.reading.fields import ENDS
from ifctp_xl.reading.result import RATES, SETTINGS_SHEET
from ifctp_xl.reading.values.cells import shown, unreadable

SPARE_SETTINGS_SHEET = RESULT_PREFIX + SETTINGS_SHEET
"""Where our settings go when the user has a Settings sheet for something else."""

_LABELS = LABELS | {f"{name}_{end}": f"{LABELS[name]} {end}" for name in RATES for end in ENDS}
_ANSWERS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_UNITS = {
    "time_limit": ("", "s", "sec", "secs", "seconds"),
    **dict.fromkeys(("gap", "protection", "service"), ("",)),
}
_NUMBER = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(%?)")
_SEARCHED_ROWS, _SEARCHED_COLUMNS = 200, 20


@dataclass(frozen=True)
class SettingsRead:
    options: Options
    cells: dict[str, Area]
    """Where each setting's value stands, even if it is empty."""


def setting_named(label: Cell) -> str | None:
    """The field that a label means, whatever its case, spacing or unit."""
    return _FIELDS.get(_key(label)) if isinstance(label, str) else None


def settings_sheet(book: Book) -> str | None:
    """The sheet that holds our settings, if there is one."""
    for name in (SPARE_SETTINGS_SHEET, SETTINGS_SHEET):
        if sheet := find_sheet(book, name):
            grid = book.read(sheet)
            if _labels(grid) or _misspelt(grid, 0):
                return sheet
    return None


def setting_cells(book: Book) -> list[tuple[str, Area]]:
    """Each label's meaning, with the cell for its value."""
    sheet = settings_sheet(book)
    return [(name, at.cell(0, 1)) for name, at in _labels(book.read(sheet))] if sheet else []


def read_settings(book: Book, overridden: Options) -> SettingsRead:
    """The settings that the workbook gives. Those overridden are not read, so cannot be wrong."""
    sheet = settings_sheet(book)
    if sheet is None:
        return SettingsRead({}, {})
    grid = book.read(sheet)
    labels = _labels(grid)
    options: dict[str, Any] = {}
    cells: dict[str, Area] = {}
    faults = _misspelt(grid, labels[0][1].column if labels else 0)
    for name, label in labels:
        place = label.cell(0, 1)
        if name in cells:
            faults.append(
                Fault(f"{_LABELS[name]} is also set in {cells[name]}. Delete one.", place)
            )
        cells[name] = place
        if name not in overridden and name in SETTINGS:
            try:
                options |= _option(name, grid, place)
            except InputError as error:
                faults.append(Fault(str(error), place))
    if faults and not any(
        _key(str(grid.at(at.row - 1, at.column))) == "setting" for _, at in labels
    ):
        faults.append(Fault(f'If the sheet "{sheet}" is not meant for ifctp-xl, rename it.'))
    if faults:
        raise InputError(faults)
    return SettingsRead(cast(Options, options), cells)


def _option(name: str, grid: Grid, place: Area) -> dict[str, Any]:
    """The setting in one row, if its value is given."""
    label, cell, beyond = (grid.at(place.row, place.column + k) for k in (-1, 0, 1))
    if cell is None:
        if isinstance(beyond, float | bool) or str(beyond).lower() in (*_ANSWERS, *METHODS):
            raise InputError(f"it is empty, but {shown(beyond)} stands beside it. Move that here.")
        return {}
    unit = "".join(re.findall(r"\((.*?)\)", str(label).lower())).strip()
    if unit not in _UNITS.get(name, (unit,)):
        raise InputError(
            f"{shown(label)} cannot be read in that unit. "
            f'Label it "{_LABELS[name]}", and give {SETTINGS[name].wanted}.'
        )
    return {name: setting_value(name, cell)}


def setting_value(name: str, cell: Cell) -> Any:
    """A cell as the value of one setting."""
    label = _key(_LABELS[name], " ")
    if isinstance(cell, ErrorCell | Uncalculated):
        raise InputError(f"{label} {unreadable(cell)}")
    setting, value = SETTINGS[name], cast(Any, cell)
    if isinstance(cell, str):
        text = " ".join(cell.split())
        value = text if setting.kind is str else _typed(text.lower())
    if setting.kind is bool and value in (0, 1):
        value = bool(value)
    elif setting.kind is int and isinstance(value, float) and value.is_integer():
        value = int(value)
    left_out = value is None and getattr(Settings, name) is None
    wanted = None if left_out or setting.accepts(value) else setting.wanted
    if name == "method":
        value = re.sub(r"[ _]", "-", str(value).lower()).replace("center", "centre")
        wanted = None if value in METHODS else listed(list(METHODS), "or", 20)
    if wanted:
        raise InputError(f"{label} is {shown(cell) or 'empty'}. Give {wanted}.")
    return value


def _typed(text: str) -> bool | float | str:
    if text in _ANSWERS:
        return _ANSWERS[text]
    number = _NUMBER.fullmatch(text)
    if number is None or re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):  # 1,500: which is it?
        return text
    return float(number[1].replace(",", ".")) / (100 if number[2] else 1)


def _key(label: str, joint: str = "") -> str:
    return joint.join(re.findall(r"[a-z]+", re.sub(r"\(.*?\)", "", label.lower())))


_FIELDS = {_key(text): name for name, label in _LABELS.items() for text in (name, label)}
_FIELDS |= {key.replace("perkm", "permile"): name for key, name in _FIELDS.items()}
del _FIELDS["service"]  # On a planner's own sheet, that word alone means something else.


def _labels(grid: Grid) -> list[tuple[str, Area]]:
    return [
        (name, Area(grid.sheet, row, column))
        for row, cells in enumerate(grid.rows[:_SEARCHED_ROWS])
        for column, cell in enumerate(cells[:_SEARCHED_COLUMNS])
        if (name := setting_named(cell))
    ]


def _misspelt(grid: Grid, column: int) -> list[Fault]:
    """A label that is nearly ours would otherwise be passed over in silence."""
    faults = []
    for row in range(min(len(grid.rows), _SEARCHED_ROWS)):
        label = grid.at(row, column)
        if not isinstance(label, str) or setting_named(label) or grid.at(row, column + 1) is None:
            continue
        for near in difflib.get_close_matches(_key(label), _FIELDS, 1, 0.8):
            message = f'there is no setting "{label}". Did you mean "{_LABELS[_FIELDS[near]]}"?'
            faults.append(Fault(message, Area(grid.sheet, row, column)))
    return faults
