"""The Scenarios sheet: one change a row, applied in order to the base problem."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import exact, listed
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.keyed import Keyed
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.scenario import BASE, Scenario
from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.model.settings import LABELS, NETWORK_LIMITS
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.result import RATES, SCENARIOS_SHEET, RangeRead
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.side_sheets.scenario_places import Where
from ifctp_xl.reading.side_sheets.settings import setting_named, setting_value
from ifctp_xl.reading.values.cells import (
    Figures,
    is_blank,
    key_of,
    means_none,
    name_of,
    says_none,
    shown,
)

HEADINGS = ("Scenario", "What", "Where", "Change", "Amount")
_COLUMNS = {spoken(name): column for name, column in COLUMNS.items()}
"""By what a scenario calls them."""
_SETTINGS = ("protection", "method", "whole_units", "single_source", "allow_shortfall", "service")
_RATES = (*RATES, "road_factor")
_NETWORK_SETTINGS = (*_RATES, *NETWORK_LIMITS)
CHANGES = ("set", "add", "per cent")

_NAME, _WHAT, _WHERE, _CHANGE, _AMOUNT = range(5)
_CHANGE_WORDS = {"percent": "per cent", "%": "per cent", "=": "set", "+": "add"}
_WHAT_WORDS = {"capacity": "depot capacity"}
_SURELY_PER_CENT = 5
"""Where a cell's format is unknown, 5 is taken for 5% and not for 500%."""


def whats(*, network: bool = True) -> list[str]:
    """What a scenario may change, the commonest first."""
    tables = ("source", "destination", "lane", *["depot"] * network)
    usual = [
        word
        for word, column in _COLUMNS.items()
        if column.table in tables and ("all" in column.offered or column.choices)
    ]
    rest = [w for w, c in _COLUMNS.items() if network or (c.table in tables and not c.network)]
    settings, more = (
        [LABELS[name].lower() for name in names] for names in (_SETTINGS, _NETWORK_SETTINGS)
    )
    return list(dict.fromkeys([*usual, *settings, *rest, *more * network]))


def read_scenarios(book: Book, base: Scenario) -> tuple[list[Scenario], RangeRead]:
    """Raises InputError with every fault at once, or if there is no scenario."""
    sheet = find_sheet(book, SCENARIOS_SHEET)
    header = _header(book.read(sheet)) if sheet else None
    if sheet is None or header is None:
        raise InputError(
            f'There are no scenarios. List them on a sheet "{SCENARIOS_SHEET}", one change a row, '
            f"under the headings {listed(HEADINGS)}."
        )
    grid, (top, columns) = book.read(sheet), header
    lookup = LaneLookup(base.problem)
    figures = Figures(grid.at(r, columns[_AMOUNT]) for r in range(top + 1, len(grid.rows)))
    scenarios: dict[str, Scenario] = {}
    faults: list[Fault] = []
    lines = ([Area(sheet, r, c) for c in columns] for r in range(top + 1, len(grid.rows)))
    rows = [_Row(book, places, lookup, figures) for places in lines]
    growing = {key_of(row.cells[_NAME]) for row in rows if row.may_add_a_product}
    for row in (row for row in rows if not all(map(is_blank, row.cells))):
        try:
            name = row.name()
            before = scenarios.get(key_of(name), replace(base, name=name))
            scenarios[key_of(name)] = row.applied_to(before, key_of(name) in growing)
        except InputError as error:
            faults += [replace(f, cell=f.cell or row.places[_AMOUNT]) for f in error.faults[:1]]
    if faults:
        raise InputError(faults)
    if not scenarios:
        first = Area(sheet, top + 1, columns[_NAME])
        raise InputError([Fault("there are no scenarios. List one change a row from here.", first)])
    area = Area(sheet, top, min(columns), len(grid.rows) - top, max(columns) - min(columns) + 1)
    return list(scenarios.values()), RangeRead(SCENARIOS_SHEET, area)


def _header(grid: Grid) -> tuple[int, list[int]] | None:
    for top, row in enumerate(grid.rows):
        keys = [{"value": "amount", "name": "scenario"}.get(k, k) for k in map(key_of, row)]
        if all(heading.lower() in keys for heading in HEADINGS):
            return top, [keys.index(heading.lower()) for heading in HEADINGS]
    return None


class _Row:
    """One change."""

    def __init__(
        self, book: Book, places: list[Area], lookup: LaneLookup, figures: Figures
    ) -> None:
        self.places, self._lookup, self._figures = places, lookup, figures
        self._book, grid = book, book.read(places[_NAME].sheet)
        self.cells: list[Cell] = [grid.at(place.row, place.column) for place in places]

    def name(self) -> str:
        if key_of(self.cells[_NAME]) in ("", BASE.lower()):
            raise self._wrong(_NAME, f'Give every row its scenario\'s name, other than "{BASE}".')
        return name_of(self.cells[_NAME])

    @property
    def may_add_a_product(self) -> bool:
        """True if it could give a place a product, and so let more lanes carry that."""
        amounts = NEEDED["source"], NEEDED["destination"]
        return key_of(self.cells[_WHAT]) in amounts and "(" in key_of(self.cells[_WHERE])

    def applied_to(self, scenario: Scenario, growing: bool) -> Scenario:
        """Unless some row of it is `growing`, a lane that cannot carry a product now never will."""
        what, change = key_of(self.cells[_WHAT]), key_of(self.cells[_CHANGE])
        what, change = _WHAT_WORDS.get(what, what), _CHANGE_WORDS.get(change, change)
        setting = setting_named(self.cells[_WHERE if what == "setting" else _WHAT])
        column = _COLUMNS.get(what)
        if column is None and setting not in (*_SETTINGS, *_NETWORK_SETTINGS):
            raise self._wrong(_WHAT, f"Use {listed(whats(), 'or', len(whats()))}.")
        is_figure = column.kind != "text" if column else setting in _RATES
        changes = CHANGES if is_figure else ("set", "")
        if change not in changes:
            raise self._wrong(_CHANGE, f"Use {listed([*filter(None, changes)], 'or')}.")
        if setting and what != "setting" and key_of(self.cells[_WHERE]) not in ("", "all"):
            raise self._wrong(_WHERE, "A setting holds for the whole plan: leave it empty.")

        problem, settings = scenario.problem, scenario.settings
        if column:
            among = problem.usable if column.table == "lane" and not growing else None
            problem, words = self._with_column(problem, column, change, among)
        elif setting and setting in _RATES:
            problem, words = self._with_rate(problem, setting, change)
        elif setting:
            amount = self.cells[_AMOUNT]
            lifted = setting in NETWORK_LIMITS and means_none(amount)
            value: Any = None if lifted else setting_value(setting, amount)
            settings = replace(settings, **{setting: value})
            words = f"{LABELS[setting].lower()} set to {name_of(amount)}"
            CrispProblem.of(problem, settings)  # Max distance needs distances.
        return Scenario(scenario.name, problem, settings, (*scenario.changes, words))

    def _with_column(
        self, problem: Problem, column: Column, change: str, among: Ints | None
    ) -> tuple[Problem, str]:
        if column.table == "depot" and not problem.depots:
            raise self._wrong(_WHAT, "There are no depots.")
        of_sites = column.name == "opening_cost"  # That word is for the depots' too.
        noun = "site" if of_sites else column.table
        where = Where(self._lookup, noun, column.by_product, among)
        try:
            words = where.read(self.cells[_WHERE])
        except InputError as error:
            raise self._wrong(_WHERE, str(error)) from None
        targets = {column.name: _among_listed(problem, column, where)}
        if of_sites:
            sides = np.split(where.chosen.data, [len(problem.sources)])
            names = (column.name, "depot_opening_cost")
            targets = {n: problem.filled[n].holding(s) for n, s in zip(names, sides, strict=True)}
        changed = {}
        for name, chosen in targets.items():
            old = problem.filled[name].split(chosen.entries)
            new, how = self._changed(column, old.data, change)
            marks = chosen.split(old.entries).data & old.live
            changed[name] = old.holding(np.where(marks, new.T, old.data.T).T)
        what = "" if column.choices else f"{spoken(column.name)} of "
        return problem.with_columns(**changed), f"{what}{words} {how}"

    def _changed(self, column: Column, old: NDArray[Any], change: str) -> tuple[NDArray[Any], str]:
        """Every slot as it would be, and the change in words."""
        cell = self.cells[_AMOUNT]
        if column.choices:
            if key_of(cell) not in column.choices:
                raise self._wrong(_AMOUNT, f"Use {listed(column.choices, 'or')}.")
            return np.full(old.shape, key_of(cell)), key_of(cell)
        if column.kind == "text":
            return np.full(old.shape, name_of(cell)), f"set to {name_of(cell) or 'none'}"
        is_limit = column.endless and not column.needed
        if change == "set" and is_limit and says_none(column, cell):
            return np.full(old.shape, np.nan), "set to no limit"
        return self._moved(old, change)

    def _with_rate(self, problem: Problem, name: str, change: str) -> tuple[Problem, str]:
        old, label = getattr(problem, name), LABELS[name].lower()
        if old is None and change != "set":
            raise self._wrong(_CHANGE, f"There is no {label} to change: use set.")
        old = Interval(old, old) if name == "road_factor" else old or Interval(0, 0)
        new, how = self._moved(np.array([old.low, old.high]), change)
        low, high = new.tolist()
        if name == "road_factor" and low != high:
            raise self._wrong(_AMOUNT, "Give a single number.")
        changed = problem.replace(**{name: low if name == "road_factor" else Interval(low, high)})
        before, after = (p.filled for p in (problem, changed))
        derived = ["distance", *(column.name for column in COLUMNS.values() if column.rate)]
        if (low, high) != (old.low, old.high) and all(
            np.array_equal(before[each].data, after[each].data, equal_nan=True) for each in derived
        ):
            remedy = "Put it before any change to the costs, and give some lane none of its own."
            raise self._wrong(_WHAT, f"No lane's figures come from it. {remedy}")
        return changed, f"{label} {how}"

    def _moved(self, old: Floats, change: str) -> tuple[Floats, str]:
        """Lows and highs, on the last axis. No change but `set` gives a limit where none is."""
        cell = self.cells[_AMOUNT]
        if isinstance(cell, float):
            cell = self._as_shown(cell, change)
        if isinstance(cell, str):
            cell = cell.strip().removeprefix("+").removesuffix("%" if change == "per cent" else "")
        ends = self._figures.ends(cell)
        if isinstance(ends, str):
            raise InputError(f"the amount {ends}")
        amount = " to ".join(map(exact, dict.fromkeys(ends)))
        sign = "" if ends[0] < 0 else "+"
        if change == "set":
            return np.broadcast_to(ends, old.shape), f"set to {amount}"
        if change == "add":
            return old + ends, f"{sign}{amount}"
        limited = np.where(np.isinf(old), np.nan, old)
        return limited * (100 + np.array(ends)) / 100, f"{sign}{amount}%"

    def _as_shown(self, amount: float, change: str) -> float:
        """A spreadsheet stores a typed 15% as 0.15."""
        percent = self._book.shows_percent(self.places[_AMOUNT])
        if percent and change != "per cent":
            raise InputError(f"the amount is {exact(100 * amount)}%. Use per cent as the change.")
        if percent is None and change == "per cent" and 0 < abs(amount) < _SURELY_PER_CENT:
            readings = f"'{exact(100 * amount)}% or '{exact(amount)}%"
            raise self._wrong(_AMOUNT, f"That could mean two things: type {readings}.")
        return 100 * amount if percent else amount

    def _wrong(self, column: int, remedy: str) -> InputError:
        found = f"{HEADINGS[column].lower()} is {shown(self.cells[column]) or 'empty'}."
        return InputError([Fault(f"{found} {remedy}", self.places[column])])


def _among_listed(problem: Problem, column: Column, where: Where) -> Keyed:
    """A lane gains no product, and a place none unless both are named."""
    if not (problem.products and column.by_product):
        return where.chosen
    of_lanes = column.table == "lane"
    amounts = problem.filled["carries" if of_lanes else NEEDED[column.table]]
    chosen = where.chosen.combined(amounts.holding(amounts.data[:, 1] > 0), np.logical_and)
    return chosen if of_lanes else chosen.combined(where.exact, np.logical_or)
