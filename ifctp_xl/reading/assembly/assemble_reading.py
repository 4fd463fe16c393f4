"""From one set of tables to a Reading: the Problem, checked, with its notes and questions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS, Area
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.keyed import Keyed
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.assembly.align_figures import Alignment
from ifctp_xl.reading.assembly.build_problem import assemble, unmeasured
from ifctp_xl.reading.assembly.checks.doubtful_columns import other_units, two_sizes
from ifctp_xl.reading.assembly.checks.input_notes import ambiguities, input_notes
from ifctp_xl.reading.assembly.checks.misspelt_places import misspelt_places
from ifctp_xl.reading.assembly.checks.reconciliation import confirm
from ifctp_xl.reading.assembly.checks.unmodelled_limits import far_limit_doubts
from ifctp_xl.reading.assembly.checks.unused_figures import unused_figures
from ifctp_xl.reading.assembly.ranges_read import ranges_read
from ifctp_xl.reading.assembly.word_columns import with_word_columns
from ifctp_xl.reading.fields import LIMITS, TRANSIT
from ifctp_xl.reading.found_figures import PICKED, Finding
from ifctp_xl.reading.result import Doubt, Reading
from ifctp_xl.reading.selection.networks.depot_tables import rerouted
from ifctp_xl.reading.selection.networks.stacking import as_list, entries
from ifctp_xl.reading.selection.sheet_plans import computed_plans, typed_plans
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_fit import fitted, fitted_lanes
from ifctp_xl.reading.selection.table_set import SheetPlan, TableSet


class Built(NamedTuple):
    tables: TableSet
    """With every column that was read."""
    problem: Problem
    alignment: Alignment


def problem_of(
    tables: TableSet, findings: Sequence[Finding], added_costs: Sequence[Finding]
) -> Built:
    """Raises InputError with every fault at once."""
    tables = with_word_columns(tables, findings)
    unread = dict.fromkeys(fault for finding in tables.used for fault in finding.faults)
    if unread or tables.remarks.faults:
        raise InputError(unread or tables.remarks.faults)
    alignment = Alignment(tables, findings, list(ambiguities(tables, findings)))
    added = [_added(tables, alignment, finding) for finding in added_costs]
    return Built(tables, assemble(alignment, added), alignment)


def assemble_reading(built: Built, findings: Sequence[Finding], survey: Survey) -> Reading:
    """Raises QuestionError for the first doubt that would change any answer."""
    tables, problem, alignment = built
    coordinates = alignment.coordinates.used
    ranges = tuple(ranges_read(tables, coordinates, survey.added_costs))
    for question in (*tables.remarks.doubts, *misspelt_places(problem, alignment)):
        if not _is_answered(question.area, survey):
            raise question
    unused = unused_figures(tables, problem, coordinates, findings, survey.grids)
    remarks = [remark for area, remark in unused if not _is_accounted_for(area, tables, survey)]
    said: list[Doubt] = []
    if survey.models.partial:  # The check imports much of the code that reads models.
        from ifctp_xl.reading.assembly.checks.partial_model import formula_doubts

        said += formula_doubts(tables, problem, survey.models.partial)
    if not tables.model:
        said += map(Doubt, two_sizes(tables, problem, survey))
        said += map(Doubt, other_units(tables, problem, survey.grids))
    said += far_limit_doubts(tables.modelled, problem) if tables.modelled else ()
    remarks += [doubt for doubt in said if not _is_answered(doubt.question.area, survey)]
    doubts = tuple(remark for remark in remarks if isinstance(remark, Doubt))
    if certain := [doubt.question for doubt in doubts if doubt.matters is None]:
        raise certain[0]
    notes = [remark for remark in remarks if isinstance(remark, Fault)]
    notes += [*input_notes(tables, findings), *tables.remarks.notes, *alignment.notes]
    notes += tables.rates.notes
    confirmation = confirm(problem, list(_plans(tables, findings, survey)))
    return Reading(
        problem,
        ranges,
        tuple(dict.fromkeys(notes)),
        alignment.locate,
        tables.options,
        confirmation,
        doubts,
        unmeasured=partial(unmeasured, alignment, problem),
        distance_faults=tuple(dict.fromkeys(alignment.unusable)),
    )


def _is_answered(area: Area, survey: Survey) -> bool:
    return any(other.contains(area) for other in (*survey.picks.ignored, *survey.picks.added_costs))


def _is_accounted_for(area: Area, tables: TableSet, survey: Survey) -> bool:
    """True if the planner has answered for some cells, or the formulas have already used them."""
    if _is_answered(area, survey) or area in tables.rates.cells.values():
        return True
    models = [tables.model] if tables.model else survey.models.partial
    if any(other.overlaps(area) for model in models for other in model.evaluator.inputs):
        return True
    used = [finding.figures.area for finding in tables.used]
    return survey.feeds(
        area, [Area(area.sheet, 0, 0, MAX_ROWS, MAX_COLUMNS)] if tables.model else used
    )


def _plans(tables: TableSet, findings: Sequence[Finding], survey: Survey) -> Iterator[SheetPlan]:
    """Costs that the user picked win over the sheet's total, so it can then only confirm them."""
    own = tables.modelled.plans if tables.modelled else ()
    plans = own or list(computed_plans(tables, survey.models.partial))
    if not (plans or tables.model):
        plans = list(typed_plans(tables, findings))
    picked = survey.added_costs or any(
        f.rank == PICKED and f.field not in LIMITS for f in tables.used
    )
    for plan in plans:
        if not any(area in (plan.area, plan.total_cell) for area in survey.picks.ignored):
            yield replace(plan, binding=False) if picked else plan


def _added(tables: TableSet, alignment: Alignment, finding: Finding) -> Keyed:
    if len(finding.names) == 2:
        lanes = fitted_lanes(finding, tables.costs, tables.lane_ends)[1]
        depots = tables.depots.keys if tables.depots else ()
        if split := {key.removesuffix(TRANSIT) for key in depots if key.endswith(TRANSIT)}:
            lanes = as_list(lanes, [rerouted(row, split) for row in entries(lanes)], [lanes])
        return alignment.by_lane(lanes, "lane")
    owner = tables.owner_of(finding) or "source"
    return alignment.by_lane(fitted(finding, tables.names[owner])[1], owner)
