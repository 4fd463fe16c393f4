"""All the evidence in a workbook: its tables, its formulas and the user's picks."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.ownership import is_result_sheet
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.linear_form import addresses
from ifctp_xl.reading.formulas.evaluation.references import References
from ifctp_xl.reading.formulas.found_models import Models, may_hold_a_model
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.result import OWN_PLAN_SHEET, SCENARIOS_SHEET, SETTINGS_SHEET
from ifctp_xl.reading.selection.detect_tables import as_blocks, detect_tables
from ifctp_xl.reading.selection.overrule_headings import overruled
from ifctp_xl.reading.selection.picks.picked_ranges import (
    read_added_cost,
    read_picked_ranges,
    with_picked_carriers,
)
from ifctp_xl.reading.selection.picks.roles import Picks
from ifctp_xl.reading.side_sheets.distance_rates import read_rates

_NOT_DATA = {name.lower() for name in (SETTINGS_SHEET, SCENARIOS_SHEET, OWN_PLAN_SHEET)}
_SOLVER_REPORT = re.compile(r"Microsoft Excel \d")


class Survey:
    """Raises InputError if a picked range cannot be read."""

    def __init__(self, book: Book, picks: Picks) -> None:
        self.picks, self.grids = picks, _data_sheets(book)
        self.models = _models(book, self.grids, picks)
        self.rates = read_rates(book)
        detected = detect_tables(self.grids, "fixed_charge_per_km" in self.rates.cells)
        picked = read_picked_ranges(book, picks, detected)
        self.picked, self._detected = (with_picked_carriers(f, picked) for f in (picked, detected))
        self.added_costs = [
            read_added_cost(area, book.read(area.sheet), self._detected)
            for area in picks.added_costs
        ]
        self.findings = self._informed(self._detected)
        """The user's picks, and what the layouts found."""

    @cached_property
    def blocks(self) -> list[Finding]:
        """The same, but with blocks of figures in the place of all but plain lists."""
        return self._informed(as_blocks(self.grids, self._detected, self.models.outputs))

    def feeds(self, area: Area, others: Sequence[Area]) -> bool:
        """Whether formulas in some other areas are computed from an area."""
        if not any(grid.formulas for grid in self.grids):
            return False
        users = self.models.links.dependents(addresses(area))
        return any(other.contains(user.area) for user in users for other in others)

    def _informed(self, detected: Iterable[Finding]) -> list[Finding]:
        return [*self.picked, *overruled(detected, self.picks, self.picked, self.models)]


def _data_sheets(book: Book) -> list[Grid]:
    names = [name for name in book.sheet_names() if name.lower() not in _NOT_DATA]
    grids = [book.read(name) for name in names if not is_result_sheet(book, name)]
    return [g for g in grids if not any(_SOLVER_REPORT.match(str(g.at(0, c))) for c in (0, 1))]


def _models(book: Book, grids: Sequence[Grid], picks: Picks) -> Models:
    links = Dependencies(References(book), grids)
    if not may_hold_a_model(links):
        return Models(links)
    from ifctp_xl.reading.formulas.read_models import read_models  # Slow to import.

    return read_models(links, picks.ignored)
