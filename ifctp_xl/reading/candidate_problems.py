"""Every problem in a workbook. A model is the best evidence, and headings add what none covers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.assembly.assemble_reading import Built, problem_of
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.formulas.evaluation.linear_form import LinearForm
from ifctp_xl.reading.formulas.found_models import Refused
from ifctp_xl.reading.found_figures import MODELLED, STANDARD, Finding
from ifctp_xl.reading.selection.choose_tables import table_sets
from ifctp_xl.reading.selection.rival_tables import same_figures
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_fit import Fit, fit_of
from ifctp_xl.reading.selection.table_set import TableSet

if TYPE_CHECKING:
    from ifctp_xl.reading.formulas.models.linear_model import LinearModel


@dataclass(eq=False)
class Candidate:
    """One problem, with all the findings among which it was found."""

    tables: TableSet
    findings: Sequence[Finding]
    added_costs: Sequence[Finding] = ()

    @cached_property
    def built(self) -> Built | InputError:
        try:
            return problem_of(self.tables, self.findings, self.added_costs)
        except InputError as error:
            return error

    @property
    def problem(self) -> Problem | None:
        return None if isinstance(self.built, InputError) else self.built.problem

    @property
    def fits(self) -> bool:
        """Whether its tables have much the same names, whatever else is wrong with them."""
        tables = self.tables
        pairs = zip(tables.lane_ends, tables.costs.ends, strict=True)
        return all(a.keys == b.keys or fit_of(a, b) >= Fit.MOST_NAMES for a, b in pairs)


class Problems:
    def __init__(self, survey: Survey, sheet: str | None) -> None:
        """Where tables compete, those on `sheet` win."""
        self._survey, self._sheets = survey, [sheet] if sheet else []
        self.refused: list[Refused] = [r for r in survey.models.refused if r.of_transport]
        """The models that cannot be solved, other than those about something else."""
        found = list(self._merged(self._by_headings()))
        found = [candidate for candidate in found if candidate.fits] or found
        self.candidates = [c for c in found if not self._is_outdone(c, found)]

    def around(self, chosen: Candidate) -> list[Finding]:
        """The findings, less those that belong to the other problems."""
        others = [candidate.tables for candidate in self.candidates]
        sheets = {tables.sheet for tables in others} | {each.model.sheet for each in self.refused}
        costs = (
            f for f in chosen.findings if self._sheets and f.field == "unit_cost" and f.crossed
        )
        sheets = sheets.union(f.table.sheet for f in costs) - chosen.tables.sheets
        tables = {other.costs.table for other in others} - {f.table for f in chosen.tables.used}
        return [f for f in chosen.findings if not (f.table.sheet in sheets or f.table in tables)]

    def _is_outdone(self, candidate: Candidate, found: Sequence[Candidate]) -> bool:
        """A guess gives way to evidence, and a jumble to a sound reading of the same limits."""
        tables = candidate.tables
        if tables.guessed and not (candidate.problem or tables.remarks.faults):
            return True
        if tables.guessed and tables.sheet not in self._sheets:
            return bool(self.refused) or any(c.problem and not c.tables.guessed for c in found)
        surer = (c for c in found if c.tables.costs.rank > tables.costs.rank)
        sound = any(c.problem and _share_limits(tables, c.tables) for c in surer)
        return sound and not candidate.problem

    def _candidates(self, findings: Sequence[Finding]) -> list[Candidate]:
        found = table_sets(findings, self._survey, self._sheets)
        return [self._candidate(tables, findings) for tables in found]

    def _candidate(self, tables: TableSet, findings: Sequence[Finding]) -> Candidate:
        tables = tables if tables.rates.cells else replace(tables, rates=self._survey.rates)
        for making in tables.fields.get("production_cost", [])[:1]:
            costs = [leg.figures.area for leg in tables.legs]
            if making.rank < MODELLED and self._survey.feeds(making.figures.area, costs):
                tables = tables.with_fields({"production_cost": []})
        return Candidate(tables, findings, self._survey.added_costs)

    def _by_headings(self) -> list[Candidate]:
        """From the layouts, or from blocks of figures if the layouts give nothing that works."""
        found = self._candidates(self._survey.findings)
        settled = [c.tables for c in found if c.problem or (c.tables.remarks.faults and c.fits)]
        settled += [c.tables for c in found if c.fits and (c.tables.depots or c.tables.rates.cells)]
        settled += self._survey.models.solvable
        if any(tables.sheets.issuperset(self._sheets) for tables in settled):
            return found
        others = [
            other
            for other in self._candidates(self._survey.blocks)
            if other.fits and (other.problem or other.tables.remarks.faults)
            if all(_covers(other.tables, c.tables) for c in found if c.fits and not c.problem)
        ]
        return others or found

    def _merged(self, by_headings: list[Candidate]) -> Iterator[Candidate]:
        models, left = self._survey.models, list(by_headings)
        picked = [f.figures.area for f in self._survey.picked if f.field == "unit_cost"]
        for tables in self._models_for(picked, by_headings):
            costs = tables.costs.figures.area
            left = [c for c in left if c.tables.sheet != tables.sheet]
            left = [c for c in left if not _shares_cells(c.tables, tables.model)]
            same = [c for c in by_headings if c.tables.costs.figures.area.overlaps(costs)]
            yield self._with_headings(tables, same)
        for candidate in left:
            barring = [r for r in models.refused if _shares_cells(candidate.tables, r.model)]
            if candidate.tables.sheet not in self._sheets and not picked:
                barring += [r for r in self.refused if _is_copy(candidate.tables, r.model)]
            self.refused += [r for r in barring if r not in self.refused and candidate.fits]
            beside = any(r.model.sheet == candidate.tables.sheet for r in self.refused)
            if not (barring and candidate.fits) and (picked or not beside):
                yield candidate

    def _models_for(self, costs: Sequence[Area], found: Sequence[Candidate]) -> list[TableSet]:
        """Costs that were picked choose their own model, or else that of their limits."""
        models = self._survey.models.solvable
        if not costs:
            return models
        own = [m for m in models if any(area.overlaps(m.costs.figures.area) for area in costs)]
        return own or [m for m in models if any(_shares_cells(c.tables, m.model) for c in found)]

    def _with_headings(self, tables: TableSet, same: Sequence[Candidate]) -> Candidate:
        """A model cannot hold ranges, and may have been saved before its tables grew."""
        if self._survey.picked:
            return self._candidate(self._with_picks(tables), self._survey.findings)
        for other in same:
            theirs = other.tables
            ranged = any(len(v) > 1 and SHEET_COLUMNS[k].ranged for k, v in theirs.fields.items())
            if not (ranged or theirs.costs.rank == STANDARD):
                if not (tables.model and self._is_outdated(tables, other)):
                    continue
                message = f"{tables.model.title} covers only a part of this, so it gave way."
                theirs = theirs.with_notes([Fault(message, theirs.costs.area)])
            rules = {k: found for k, found in tables.fields.items() if k not in theirs.fields}
            ranges = [read for read in tables.ranges if read.role.lower() in map(spoken, rules)]
            both = replace(
                theirs, fields={**theirs.fields, **rules}, options=tables.options, ranges=ranges
            )
            return self._candidate(both, other.findings)
        return self._candidate(tables, self._survey.findings)

    def _with_picks(self, tables: TableSet) -> TableSet:
        picked = self._survey.picked
        roles = {spoken(finding.field or "") for finding in picked}
        ranges = [read for read in tables.ranges if read.role.lower() not in roles]
        for both in table_sets([*picked, *tables.used], self._survey):
            remarks = tables.remarks._replace(faults=both.remarks.faults)
            depots = {k: v for k, v in tables.fields.items() if SHEET_COLUMNS[k].table == "depot"}
            fields = {**both.fields, **depots}
            tables = replace(tables, fields=fields, remarks=remarks, ranges=ranges)
            return tables.with_notes(both.remarks.notes)
        return tables

    def _is_outdated(self, modelled: TableSet, other: Candidate) -> bool:
        """Whether the headings give more places than a model, or figures where it has none."""
        if not (theirs := other.problem) or (modelled.depots and not other.tables.depots):
            return False
        if self._has_grown(other.tables, modelled):
            return True
        untraced = modelled.modelled and modelled.modelled.untraced
        ours = untraced and not other.tables.guessed and Candidate(modelled, ()).problem
        if not ours or (one := _limits(ours)).keys() != (other_limits := _limits(theirs)).keys():
            return False
        return len(ours.lanes) < len(theirs.lanes) or one != other_limits

    def _has_grown(self, by_headings: TableSet, modelled: TableSet) -> bool:
        """False if the rest of the table is another model's."""
        names = [(a.keys, b.keys) for a, b in zip(by_headings.places, modelled.places, strict=True)]
        more = all(a >= b for a, b in names) and any(a > b for a, b in names)
        others = (t.model for t in self._survey.models.solvable if t is not modelled)
        return more and not any(_shares_cells(by_headings, model) for model in others)


def _covers(tables: TableSet, faulty: TableSet) -> bool:
    """False if a reading gets by through leaving out the place or the rule that has a mistake."""
    given = (sum(v is not None for v in limit.figures.values) for limit in faulty.limits)
    counts = zip(tables.places, given, strict=True)
    return tables.fields.keys() >= faulty.fields.keys() and all(len(p.keys) >= n for p, n in counts)


def _shares_cells(tables: TableSet, model: LinearModel | None) -> bool:
    areas = [f.figures.area for name in NEEDED.values() for f in tables.fields[name]]
    inputs = model.evaluator.inputs if model else ()
    return any(area.overlaps(other) for area in areas for other in inputs)


def _limits(problem: Problem) -> dict[tuple[str, str], float]:
    supply = ((problem.supply_name(i), most) for i, most in enumerate(problem.supply.high))
    demand = ((problem.demand_name(j), least) for j, least in enumerate(problem.demand.low))
    return {("supply", k): v for k, v in supply} | {("demand", k): v for k, v in demand}


def _is_copy(tables: TableSet, model: LinearModel) -> bool:
    """Whether some tables only repeat a model's rates, as a sheet of raw data does."""
    rates = model.objective.terms.values() if isinstance(model.objective, LinearForm) else ()
    costs = Counter(cell for cell in tables.costs.figures.values if isinstance(cell, float))
    return bool(costs) and costs <= Counter(rates)


def _share_limits(one: TableSet, other: TableSet) -> bool:
    pairs = zip(one.limits, other.limits, strict=True)
    return all(a.figures.area.overlaps(b.figures.area) or same_figures(a, b) for a, b in pairs)
