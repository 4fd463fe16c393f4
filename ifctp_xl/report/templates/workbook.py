"""A whole template: a layout, blank or filled with an example or the planner's own problem."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.books.sheet import Sheet
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings
from ifctp_xl.model.tables import Tables
from ifctp_xl.reading.result import SETTINGS_SHEET
from ifctp_xl.report.templates import extras, grid, lists
from ifctp_xl.report.templates.draft import Draft
from ifctp_xl.report.templates.examples import paper_example, regional_example
from ifctp_xl.report.templates.network_example import NETWORK_SCENARIOS, network_example
from ifctp_xl.report.templates.settings import settings_sheet

_EXAMPLES = {
    "paper": (
        paper_example,
        "The paper's example",
        "The figures are those of Safi and Razmjoo (2013), as Habiba, Quddoos and Masihuddin use "
        "them.",
    ),
    "regional": (
        regional_example,
        "Regional example",
        "Six plants supply thirty customers, in tonnes and euros a month. The towns are real; "
        "every figure is invented.",
    ),
    "network": (
        network_example,
        "Network example",
        "A drinks maker sends water and juice from three plants through four depots to sixteen "
        "towns, in pallets and euros a week. A lane's empty cost follows the rate per km below. "
        "The towns are real; every figure is invented.",
    ),
}
_SCENARIOS = {"regional": extras.REGIONAL_SCENARIOS, "network": NETWORK_SCENARIOS}
_RULES_HELP = "The rules (quantities, status, opening and shortage costs, sources) are optional."
_WIDEST_GRID = 8_000


@dataclass(frozen=True, kw_only=True)
class Template:
    layout: Literal["lists", "grid"] = "lists"
    example: Literal["paper", "regional", "network"] | None = None
    sources: int = 3
    destinations: int = 4
    depots: int = 0
    """The size of a blank template. With depots, it has every column of a network."""
    rules: bool = False
    """Add empty columns for the optional rules."""

    @property
    def is_network(self) -> bool:
        return self.example == "network" if self.example else self.depots != 0

    def sheets(self) -> list[Sheet]:
        if self.is_network and self.layout == "grid":
            raise InputError("A network's template has the lists layout. Leave out --layout grid.")
        lines = [lists.HELP if self.layout == "lists" else grid.HELP]
        lines += [lists.NETWORK_HELP] * self.is_network + [_RULES_HELP] * self.rules
        if self.example:
            example, title, about = _EXAMPLES[self.example]
            tables, lines = example().tables, [about, *lines]
        else:
            tables, title = self._blank(), "Shipping plan"
        draft = Draft(tables, rules=self.rules, network=self.is_network and not self.example)
        layout = lists.lists_sheets if self.layout == "lists" else grid.grid_sheets
        network = self.is_network or self.rules
        front = settings_sheet(SETTINGS_SHEET, title, lines, network=network, tables=tables)
        sheets = [front, *layout(draft)]
        if self.example in _SCENARIOS:
            sheets.append(extras.scenarios_sheet(_SCENARIOS[self.example], network=self.is_network))
        return sheets

    def _blank(self) -> Tables:
        size = f"{self.sources:,} sources and {self.destinations:,} destinations"
        if min(self.sources, self.destinations) < 1:
            raise InputError(f"A template cannot have {size}. Give at least one of each.")
        if self.depots < 0:
            raise InputError(f"A template cannot have {self.depots:,} depots. Give zero or more.")
        legs = self.depots * (self.sources + self.destinations)
        if legs > MOST_LANES:
            size = f"{self.depots:,} depots between {size}"
        if (legs or self.sources * self.destinations) > MOST_LANES:
            raise InputError(f"{size} make over {MOST_LANES:,} lanes. Ask for fewer.")
        if self.layout == "grid" and self.destinations > _WIDEST_GRID:
            raise InputError(f"A grid holds {_WIDEST_GRID:,} destinations. Use the lists layout.")
        return _blank_tables(self.sources, self.depots, self.destinations)


def _blank_tables(m: int, depots: int, n: int) -> Tables:
    """With depots, the lanes go through them."""
    legs = [(range(m), range(n))]
    if depots:
        legs = [(range(m), range(n, n + depots)), (range(m, m + depots), range(n))]
    return Tables(
        sources=tuple(f"S{i + 1}" for i in range(m)),
        depots=tuple(f"Depot {k + 1}" for k in range(depots)),
        destinations=tuple(f"D{j + 1}" for j in range(n)),
        lanes=np.array([pair for leg in legs for pair in itertools.product(*leg)]),
    )


def copy_sheets(problem: Problem, settings: Settings, about: Sequence[str]) -> list[Sheet]:
    """The standard lists and the Settings sheet, filled in."""
    lines = [*about, lists.HELP, *[lists.NETWORK_HELP] * problem.is_network]
    front = settings_sheet(
        SETTINGS_SHEET,
        "Shipping plan",
        lines,
        network=problem.is_network,
        settings=settings,
        tables=problem.tables,
    )
    return [front, *lists.lists_sheets(Draft(problem.tables))]
