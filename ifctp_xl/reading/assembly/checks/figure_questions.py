"""The question about an unused figure: its answers, and whether it can wait for the plan.

It waits where the heading says what kind of cost or limit the figure is. A plan that keeps the
limit, or uses nothing that has the cost, would be the best plan with the figure too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.reading.assembly.checks.figure_senses import COSTS, Sense, sense_of
from ifctp_xl.reading.assembly.parse_figures import word_in
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.result import SETTINGS_SHEET, Doubt
from ifctp_xl.reading.selection.networks.stacking import entries
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring, picking
from ifctp_xl.reading.selection.picks.roles import ADDED_COST
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.values.cells import Figures, key_of, means_none, shown
from ifctp_xl.reading.values.headings import heading_of, is_per_unit

_SHUT = frozenset(("no", "n", "false", "closed", "inactive", "shut", "0"))
_ANY_SENSE: tuple[Sense, ...] = ("rate", "charge", "most", "least")
_SETTINGS = {"length": "Max distance", "sites": "Max open depots or sources"}


@dataclass(frozen=True)
class Unused:
    """A column, a row, a grid or a single figure that belongs to the problem, and was not read."""

    finding: Finding
    owner: str | None
    """The schema's table that it is for. None if it is for products, carriers or other lanes."""

    @cached_property
    def sense(self) -> Sense | None:
        """A column has a figure for each place or lane, so it is no limit on the whole plan."""
        finding = self.finding
        sense = sense_of(finding.heading, flags=not finding.has_ratios)
        if finding.names and sense == "truck" and heading_of(finding.heading).limit:
            return "most"
        return None if finding.names and sense in ("sites", "budget") else sense

    @property
    def senses(self) -> tuple[Sense, ...]:
        """All that it could be. A site's bare `Cost` may be paid on each unit, or once."""
        text = self.finding.heading
        by_unit = self.owner == "lane" or heading_of(text).extra or is_per_unit(text)
        if self.sense == "rate" and not by_unit:
            return ("rate", "charge")
        return (self.sense,) if self.sense else _ANY_SENSE


def unread_columns(unused: Unused, tables: TableSet) -> list[Column]:
    """The schema's columns that it could fill. A rate is added to the unit costs instead."""
    cells = set(unused.finding.figures.values)
    return [
        column
        for sense in unused.senses
        for name, column in COLUMNS.items()
        if column.table == unused.owner and name not in tables.fields
        if sense != "rate" and sense_of(column.heading) == sense
        if not (column.choices and any(isinstance(word_in(column, c), str) for c in cells))
    ]


def doubt_about(unused: Unused, tables: TableSet, problem: Problem) -> Doubt:
    finding, area = unused.finding, unused.finding.picked_as
    answers = [
        picking(f"use it as the {column.label}", column.name, area)
        for column in unread_columns(unused, tables)
    ]
    if unused.owner and "rate" in unused.senses and "%" not in finding.heading:
        answers.insert(0, picking("add it to the unit costs", ADDED_COST, area))
    matters = _matters(unused, problem)
    if unused.sense in COSTS:
        doubt = "looks like a cost, but was not used."
    elif matters:
        doubt = "looks like a limit. It was not used, and the plan breaks it."
    else:
        doubt = "may be a cost or a limit, but was not used."
    if setting := _SETTINGS.get(unused.sense or ""):
        doubt += f" To heed it, set {setting} on the sheet {SETTINGS_SHEET}."
    elif not answers:
        doubt += " To heed it, put it in your lists of places or lanes, under a standard heading."
    answers.append(ignoring("plan without it", area))
    what = shown(finding.heading) if finding.heading else "this"
    return Doubt(QuestionError(f"{what} {doubt}", finding.figures.area, answers), matters)


def unused_note(area: Area, heading: str = "") -> Fault:
    return Fault(
        f"{shown(heading) if heading else 'this'} looks like data but was not used. "
        "If the plan should heed it, give it a standard heading, or use Map ranges.",
        area,
    )


def _matters(unused: Unused, problem: Problem) -> Callable[[Plan], bool] | None:
    """Each figure is taken for a limit. A cost, or a status of closed, is a limit of 0."""
    if not (unused.sense and unused.owner):
        return None
    limits = _limits(unused, problem)
    if unused.sense in COSTS and (limits == 0).all():
        return None

    def broken(plan: Plan) -> bool:
        amounts = _amounts(plan, unused)
        beyond = amounts < limits if unused.sense == "least" else amounts > limits
        return bool((beyond & ~np.isclose(amounts, limits)).any())

    return broken


def _limits(unused: Unused, problem: Problem) -> Floats:
    """For each place or lane, the tightest of any product. NaN where there is none."""
    finding, owner = unused.finding, unused.owner
    reader, lookup = Figures(finding.figures.values), LaneLookup(problem)

    def limit(cell: Cell) -> float:
        if unused.sense == "status":
            return 0 if key_of(cell) in _SHUT else np.nan
        if unused.sense in COSTS:
            return 0 if cell and not means_none(cell) else np.nan
        return ends[1] if isinstance(ends := reader.ends(cell), tuple) else np.nan

    if not finding.names:
        return np.array([limit(finding.figures.values[0])])
    limits = np.full(len(getattr(problem, f"{owner}s")), np.nan)
    tighter = np.fmax if unused.sense == "least" else np.fmin
    for row in entries(finding):
        if owner == "lane":
            found = lookup.between(row.keys[0], row.keys[1], row.tagged("carrier"))
        else:
            known = getattr(lookup, f"{owner}s")
            found = [known[key] for key in row.keys[:1] if key in known]
        limits[found] = tighter(limits[found], limit(row.figure[1]))
    return limits


def _amounts(plan: Plan, unused: Unused) -> Floats | float:
    """What the limit is on: what each lane or place carries, or one figure for the whole plan."""
    problem, lanes, owner = plan.problem, plan.lanes, unused.owner
    if unused.sense == "length":
        return float(np.nanmax(problem.distance[lanes], initial=0))
    if unused.sense == "truck":  # It counts only on a lane that pays its fixed charge just once.
        once = (problem.fixed_charge.high[lanes] > 0) & np.isinf(problem.truck_size[lanes])
        return float(plan.quantities[once].max(initial=0))
    if unused.sense == "budget":
        return plan.opening_cost.low
    if unused.sense == "sites":
        sources, depots = np.split(plan.opened, [len(problem.sources)])
        return float((depots if owner == "depot" else sources).sum())
    if owner == "lane":
        return np.bincount(lanes, plan.quantities, len(problem.lanes)).astype(float)
    if owner == "depot":
        return plan.throughput
    if owner == "source":
        return problem.keys("source").total(plan.shipped)
    return problem.keys("destination").total(plan.received)
