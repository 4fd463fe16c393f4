"""The Scenarios sheet: one change a row, applied in order to the base problem."""

from dataclasses import replace
from typing import Any

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.arrays import Bools
from ifctp_xl.model.crisp.network import Network
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import exact, listed
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.scenario import BASE, Scenario
from ifctp_xl.model.schema import SHEET_COLUMNS, STATUSES
from ifctp_xl.reading.fields import NEEDED
from ifctp_xl.reading.result import RATES, SCENARIOS_SHEET, RangeRead
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.side_sheets.scenario_places import Where
from ifctp_xl.reading.side_sheets.settings import (
    ALL_LABELS,
    LABELS,
    LIMIT_LABELS,
    setting_named,
    setting_value,
)
from ifctp_xl.reading.values.cells import Figures, is_blank, key_of, means_none, name_of, shown

HEADINGS = ("Scenario", "What", "Where", "Change", "Amount")
FIGURES = ("unit cost", "fixed charge", "supply", "demand")
SETTINGS = ("protection", "method", "whole_units", "single_source", "allow_shortfall", "service")
WHATS = (*FIGURES, "status", *(LABELS[name].lower() for name in SETTINGS))
_MORE_FIGURES = (
    *("opening cost", "shortage cost", "production cost", "min output"),
    *("depot capacity", "handling cost", "truck size", "distance"),
)
_FIGURES = (*FIGURES, *_MORE_FIGURES)
_RATES = (*RATES, "road_factor")
_OF_ALL = (*_RATES, *LIMIT_LABELS)
NETWORK_WHATS = (*_MORE_FIGURES, *(ALL_LABELS[name].lower() for name in _OF_ALL))
"""What else a scenario may change."""
CHANGES = ("set", "add", "per cent")

_NAME, _WHAT, _WHERE, _CHANGE, _AMOUNT = range(5)
_CHANGE_WORDS = {"percent": "per cent", "%": "per cent", "=": "set", "+": "add"}
_WHAT_WORDS = {"capacity": "depot capacity"}
_SURELY_PER_CENT = 5
"""Where a cell's format is unknown, 5 is taken for 5% and not for 500%."""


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
    for r in range(top + 1, len(grid.rows)):
        row = _Row(book, [Area(sheet, r, c) for c in columns], lookup, figures)
        if all(map(is_blank, row.cells)):
            continue
        try:
            name = row.name()
            before = scenarios.get(key_of(name), replace(base, name=name))
            scenarios[key_of(name)] = row.applied_to(before)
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

    def applied_to(self, scenario: Scenario) -> Scenario:
        what, change = key_of(self.cells[_WHAT]), key_of(self.cells[_CHANGE])
        what, change = _WHAT_WORDS.get(what, what), _CHANGE_WORDS.get(change, change)
        setting = setting_named(self.cells[_WHERE if what == "setting" else _WHAT])
        if what not in (*WHATS, *NETWORK_WHATS) and setting not in (*SETTINGS, *_OF_ALL):
            known = (*WHATS, *NETWORK_WHATS)
            raise self._wrong(_WHAT, f"Use {listed(known, 'or', len(known))}.")
        changes = CHANGES if what in _FIGURES or setting in _RATES else ("set", "")
        if change not in changes:
            raise self._wrong(_CHANGE, f"Use {listed([*filter(None, changes)], 'or')}.")
        if setting and what != "setting" and key_of(self.cells[_WHERE]) not in ("", "all"):
            raise self._wrong(_WHERE, "A setting holds for the whole plan: leave it empty.")

        problem, settings = scenario.problem, scenario.settings
        if setting and setting in _RATES:
            problem, words = self._with_rate(problem, setting, change)
        elif setting:
            amount = self.cells[_AMOUNT]
            lifted = setting in LIMIT_LABELS and means_none(amount)
            value: Any = None if lifted else setting_value(setting, amount)
            settings = replace(settings, **{setting: value})
            words = f"{ALL_LABELS[setting].lower()} set to {name_of(amount)}"
            Network.of(problem, settings)  # Max distance needs distances.
        elif what == "status":
            chosen, _, where = self._where("lane", "lane_status")
            if (status := key_of(self.cells[_AMOUNT])) not in STATUSES:
                raise self._wrong(_AMOUNT, f"Use {listed(STATUSES, 'or')}.")
            problem = problem.replace(lane_status=np.where(chosen, status, problem.lane_status))
            words = f"{where} {status}"
        else:
            problem, words = self._with_figures(problem, what, change)
        return Scenario(scenario.name, problem, settings, (*scenario.changes, words))

    def _with_figures(self, problem: Problem, what: str, change: str) -> tuple[Problem, str]:
        field = what.replace(" ", "_")
        fields = [field, "depot_opening_cost"] if field == "opening_cost" else [field]
        if SHEET_COLUMNS[field].table == "depot" and not problem.depots:
            raise self._wrong(_WHAT, "There are no depots.")
        chosen, named, where = self._where(
            "site" if fields[1:] else SHEET_COLUMNS[field].table, field
        )
        changes: dict[str, Any] = {}
        for name in fields:
            old = getattr(problem, name)
            old = old if isinstance(old, Intervals) else Intervals(old, old)
            own, chosen = chosen[: len(old)], chosen[len(old) :]
            if (
                problem.products
                and SHEET_COLUMNS[name].by_product
                and SHEET_COLUMNS[name].table != "lane"
            ):
                # A place does not gain a product unless both are named.
                own = own & (named | (getattr(problem, NEEDED[SHEET_COLUMNS[name].table]).high > 0))
            changes[name], how = self._changed(old, own, change)
        return problem.replace(**changes), f"{what} of {where} {how}"

    def _with_rate(self, problem: Problem, name: str, change: str) -> tuple[Problem, str]:
        old, label = getattr(problem, name), ALL_LABELS[name].lower()
        if old is None and change != "set":
            raise self._wrong(_CHANGE, f"There is no {label} to change: use set.")
        old = Interval(old, old) if name == "road_factor" else old or Interval(0, 0)
        ends = Intervals(np.array([old.low]), np.array([old.high]))
        new, how = self._changed(ends, np.ones(1, dtype=bool), change)
        if name == "road_factor" and new.width[0]:
            raise self._wrong(_AMOUNT, "Give a single number.")
        changed = problem.replace(**{name: float(new.low[0]) if name == "road_factor" else new[0]})
        figures = [
            np.concatenate([p.unit_cost.low, p.unit_cost.high, p.fixed_charge.centre, p.distance])
            for p in (problem, changed)
        ]
        if new[0] != old and np.array_equal(figures[0], figures[1], equal_nan=True):
            remedy = "Put it before any change to the costs, and give some lane none of its own."
            raise self._wrong(_WHAT, f"No lane's figures come from it. {remedy}")
        return changed, f"{label} {how}"

    def _changed(self, old: Intervals, chosen: Bools, change: str) -> tuple[Intervals, str]:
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
            low, high, how = (
                np.full(len(old), ends[0]),
                np.full(len(old), ends[1]),
                f"set to {amount}",
            )
        elif change == "add":
            low, high, how = old.low + ends[0], old.high + ends[1], f"{sign}{amount}"
        else:
            low, high = old.low * (100 + ends[0]) / 100, old.high * (100 + ends[1]) / 100
            how = f"{sign}{amount}%"
        return Intervals(np.where(chosen, low, old.low), np.where(chosen, high, old.high)), how

    def _as_shown(self, amount: float, change: str) -> float:
        """A spreadsheet stores a typed 15% as 0.15."""
        percent = self._book.shows_percent(self.places[_AMOUNT])
        if percent and change != "per cent":
            raise InputError(f"the amount is {exact(100 * amount)}%. Use per cent as the change.")
        if percent is None and change == "per cent" and 0 < abs(amount) < _SURELY_PER_CENT:
            readings = f"'{exact(100 * amount)}% or '{exact(amount)}%"
            raise self._wrong(_AMOUNT, f"That could mean two things: type {readings}.")
        return 100 * amount if percent else amount

    def _where(self, noun: str, field: str) -> tuple[Bools, Bools, str]:
        """Those meant, those of them that were named with their product, and it all in words."""
        where = Where(self._lookup, noun, SHEET_COLUMNS[field].by_product)
        try:
            chosen, words = where.read(self.cells[_WHERE])
        except InputError as error:
            raise self._wrong(_WHERE, str(error)) from None
        return chosen, where.exact, words

    def _wrong(self, column: int, remedy: str) -> InputError:
        found = f"{HEADINGS[column].lower()} is {shown(self.cells[column]) or 'empty'}."
        return InputError([Fault(f"{found} {remedy}", self.places[column])])
