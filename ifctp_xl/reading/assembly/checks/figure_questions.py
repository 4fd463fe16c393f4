"""What to ask about an unused cost or limit, and how to tell whether it matters to a plan."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.fields import NEEDED, SIDES, spoken
from ifctp_xl.reading.found_figures import MODELLED, PICKED, Finding
from ifctp_xl.reading.result import SETTINGS_SHEET, Doubt
from ifctp_xl.reading.selection.networks.distance_tables import is_distance
from ifctp_xl.reading.selection.networks.stacking import entries
from ifctp_xl.reading.selection.picks.question import Answer, QuestionError, ignoring, picking
from ifctp_xl.reading.selection.picks.roles import ADDED_COST
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.values.cells import Figures, key_of, shown
from ifctp_xl.reading.values.headings import (
    SCALED,
    heading_of,
    is_per_truck,
    is_per_unit,
    names_a_vehicle,
    subject_of,
    words_of,
)
from ifctp_xl.reading.values.number_spellings import spaced

_BROKEN = "looks like a limit. It was not used, and the plan breaks it."
_SHUT = frozenset(("no", "n", "false", "closed", "inactive", "shut", "0"))
_SITES = frozenset(("plant", "source", "site", "warehouse", "depot", "facility"))
_HOLDS = re.compile(r"capaci|\bsize|payload")
_CHARGES = {"lane": "fixed_charge", "source": "opening_cost", "depot": "depot_opening_cost"}
_LIMITS = {
    ("lane", "low"): "min_quantity",
    ("lane", "high"): "max_quantity",
    ("source", "high"): "supply",
    ("depot", "high"): "depot_capacity",
}


class Questions:
    def __init__(self, tables: TableSet, problem: Problem) -> None:
        self._fields, self._problem, costs = tables.fields, problem, tables.costs
        said = (costs.heading, costs.table.sheet)
        self.costs_are_titled = costs.rank >= MODELLED or any(heading_of(t).of_cost for t in said)
        self._are_distances = any(map(is_distance, costs.tables))

    def cost(self, finding: Finding, owner: str) -> Doubt:
        """It changes nothing if it is zero for all that the plan uses."""
        heading, area = heading_of(finding.heading), finding.picked_as
        use: list[Answer] = []
        if heading.field in _CHARGES.values():
            use = self._as_new(_CHARGES.get(owner), area, "the")
        elif heading.field == "unit_cost" or heading.extra:
            use = [picking("add it to the unit costs", ADDED_COST, area)]
            bare = subject_of(finding.heading) == {"cost"} and not heading.extra
            if owner in ("source", "depot") and bare and not is_per_unit(finding.heading):
                use += self._as_new(_CHARGES[owner], area, "the")
        elif owner in ("source", "depot") and not subject_of(finding.heading):  # Such as Rent.
            use = self._as_new(_CHARGES[owner], area, "the")
        question = _asking(finding, "looks like a cost, but was not used.", use)
        costs = np.nan_to_num(self._figures(finding, owner))
        if costs.all():
            return Doubt(question)
        return Doubt(question, lambda plan: bool((costs * _carried(plan, owner)).any()))

    def limit(self, finding: Finding, owner: str, end: str) -> Doubt:
        limits, role = self._figures(finding, owner), _LIMITS.get((owner, end))
        use = [picking(f"use it as the {spoken(role)}", role, finding.picked_as)] if role else []

        # A lane's minimum holds if it is used, and an arc's lower bound in any case.
        always = owner != "lane" or "bound" in words_of(finding.heading)

        def broken(plan: Plan) -> bool:
            carried = _carried(plan, owner)
            beyond = carried < limits if end == "low" else carried > limits
            applies = (carried > 0) | always
            return bool((beyond & applies & ~np.isclose(carried, limits)).any())

        return Doubt(_asking(finding, _BROKEN, use), broken)

    def misplaced(self, finding: Finding, owner: str, meaning: str) -> Doubt:
        """A Max distance or Truck size in the wrong list matters to a plan that exceeds it."""
        problem, limits = self._problem, self._figures(finding, owner)
        if meaning == "max_distance":
            remedy = (
                f"set one Max distance on the sheet {SETTINGS_SHEET}, or close the longer lanes"
            )
        else:
            remedy = "give it as a column of the lanes"
        doubt = f"was not used here, and the plan goes beyond it. To heed it, {remedy}."

        def exceeded(plan: Plan) -> bool:
            loads = _carried(plan, "lane")
            once = (problem.fixed_charge.high > 0) & np.isinf(problem.truck_size)
            sizes = problem.distance * (loads > 0) if meaning == "max_distance" else loads * once
            most = _on_lanes(problem, limits, owner)
            return bool(((sizes > most) & ~np.isclose(sizes, most)).any())

        return Doubt(_asking(finding, doubt, []), exceeded)

    def status(self, finding: Finding, owner: str) -> Doubt:
        flags = [float(key_of(cell) in _SHUT) for cell in finding.figures.values]
        shut = self._figures(
            replace(finding, figures=replace(finding.figures, values=flags)), owner
        )
        remedy = "put x for its unit cost" if owner == "lane" else "make its quantity 0"
        doubt = (
            f"was not used, and the plan needs a {owner} that it rules out. To heed it, {remedy}."
        )
        return Doubt(
            _asking(finding, doubt, []), lambda plan: bool(_carried(plan, owner)[shut == 1].any())
        )

    def unexplained(self, table: Finding) -> Doubt:
        doubt = (
            "may be a cost or a limit, but was not used. If it is one, give it a standard heading."
        )
        return Doubt(_asking(table, doubt, []))

    def unknown(self, column: Finding, owner: str) -> Doubt:
        """It may be a cost for each unit, or any charge or upper limit that its owner lacks."""
        area = column.picked_as
        use = [picking("add it to the unit costs", ADDED_COST, area)]
        for role in (_CHARGES[owner], _LIMITS[owner, "high"]):
            use += self._as_new(role, area, "the")
        return Doubt(_asking(column, "may be a cost or a limit, but was not used.", use))

    def other_leg(self, table: Finding) -> Doubt:
        doubt = (
            "looks like costs between places that were read and others, as for another leg or "
            "for several products. To use it, give those other places a supply or a demand."
        )
        return Doubt(_asking(table, doubt, []))

    def single(self, caption: str, cell: Area) -> Doubt | None:
        """About one figure that would hold for every lane or place."""
        heading = heading_of(caption)
        if heading.past or heading.other == "total" or "total" in key_of(caption):
            return None
        if heading.field in (*_CHARGES.values(), "shortage_cost"):
            per_site = heading.field == "fixed_charge" and _SITES & set(words_of(caption))
            use = self._as_new("opening_cost" if per_site else heading.field, cell, "every")
            if not use:
                return None
        elif heading.extra:
            use = [picking("add it to every unit cost", ADDED_COST, cell)]
        elif (heading.other == "measure" and not self.costs_are_titled) or self._are_distances:
            use = []
        else:
            return None
        doubt = f"{shown(caption)} looks like a cost, but was not used."
        return Doubt(QuestionError(doubt, cell, [*use, ignoring("plan without it", cell)]))

    def single_limit(self, caption: str, cell: Area, most: float) -> Doubt:
        answers = [*self._as_new("max_quantity", cell, "every"), ignoring("plan without it", cell)]
        question = QuestionError(f"{shown(caption)} {_BROKEN}", cell, answers)

        def broken(plan: Plan) -> bool:
            largest = plan.quantities.max(initial=0)
            return bool(largest > most and not np.isclose(largest, most))

        return Doubt(question, broken)

    def _as_new(self, role: str | None, area: Area, article: str) -> list[Answer]:
        if role is None or role in self._fields:
            return []
        return [picking(f"use it as {article} {spoken(role)}", role, area)]

    def _figures(self, finding: Finding, owner: str) -> Floats:
        """For each place or lane, the highest of any product. NaN where there is none."""
        lookup, reader = LaneLookup(self._problem), Figures(finding.figures.values)
        figures = np.full(len(getattr(self._problem, f"{owner}s")), np.nan)
        for row in entries(finding):
            if owner == "lane":
                found = lookup.between(row.keys[0], row.keys[1], row.tagged("carrier"))
            else:
                known = getattr(lookup, f"{owner}s")
                found = [known[key] for key in row.keys[:1] if key in known]
            if isinstance(ends := reader.ends(row.figure[1]), tuple):
                figures[found] = np.fmax(figures[found], ends[1])
        return figures


def _asking(finding: Finding, doubt: str, use: list[Answer]) -> QuestionError:
    what = shown(finding.heading) if finding.heading else "this"
    answers = [*use, ignoring("plan without it", finding.picked_as)]
    return QuestionError(f"{what} {doubt}", finding.figures.area, answers)


def _on_lanes(problem: Problem, figures: Floats, owner: str) -> Floats:
    """For each lane, the least figure of its two ends. NaN where neither has one."""
    if owner == "lane":
        return figures

    def of(kind: str) -> Floats:
        return figures if kind == owner else np.full(len(getattr(problem, f"{kind}s")), np.nan)

    starts, ends = (np.append(of(side), of("depot")) for side in SIDES)
    return np.asarray(np.fmin(starts[problem.lanes[:, 0]], ends[problem.lanes[:, 1]]))


def _carried(plan: Plan, owner: str) -> Floats:
    """All products together."""
    if owner == "depot":
        return plan.throughput
    if owner == "lane":
        return np.bincount(plan.lanes, plan.quantities, len(plan.problem.lanes)).astype(float)
    return plan.problem.keys(owner).total(plan.shipped if owner == "source" else plan.received)


def unit_doubts(
    tables: TableSet, problem: Problem, grids: Sequence[Grid]
) -> Iterator[tuple[Area, Doubt]]:
    """Costs whose headings say that they are not in the units of the other figures."""
    main = [t for name in NEEDED.values() for found in tables.fields[name] for t in found.tables]
    said = " ".join(text for table in main for text in table.captions)
    doubts = []
    for name in _CHARGES.values() if not SCALED.search(said) else ():
        scaled = (f for f in tables.fields.get(name, ()) if SCALED.search(f.heading))
        doubt = "names a scale that the unit costs lack, and is never converted. Multiply it out."
        doubts += [(finding, doubt) for finding in scaled if finding.rank != PICKED]
    limits = " ".join(f.heading for name in ("supply", "demand") for f in tables.fields[name])
    for costs in (f for f in tables.costs.tables if f.rank != PICKED):
        by_truck = any(map(is_per_truck, costs.captions)) and not problem.has_trucks
        if by_truck and not _names_a_load(limits) and _sizes_a_truck(grids):
            doubt = "is for a truck, but the quantities may not be in trucks. To pay by the truck, "
            doubts.append((costs, doubt + "head it Fixed charge, and give each lane a Truck size."))
    for finding, doubt in doubts:
        area = finding.figures.area
        cell = Area(area.sheet, finding.table.row, area.column)  # Its heading, to keep its figures.
        answer = ignoring("take it as it stands", cell)
        yield cell, Doubt(QuestionError(f"{shown(finding.heading)} {doubt}", cell, [answer]))


def _names_a_load(text: str) -> bool:
    return names_a_vehicle(text) or "load" in text.lower()


def _sizes_a_truck(grids: Sequence[Grid]) -> bool:
    for grid in grids:
        texts = {cell for row in grid.rows[:50] for cell in row if isinstance(cell, str)}
        tops = [spaced(text) for text in texts if not heading_of(text).of_cost]
        holds = (_HOLDS.search(text) or names_a_vehicle(text, after="per ") for text in tops)
        if any(map(_names_a_load, (*tops, grid.sheet))) and any(holds):
            return True
    return False
