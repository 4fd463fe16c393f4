"""The sets of tables that fit together. Each set is one problem.

Every problem is a network: legs that lead from a supply to a demand. Tables that lead on from one
another are joined, and any other table of unit costs is a network of one leg. The networks then
compete on the same terms, and those that are left get their optional fields.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.found_figures import HEADED, PICKED, UNTITLED, Finding
from ifctp_xl.reading.selection.backbone import Backbone
from ifctp_xl.reading.selection.networks.joined_legs import joined_legs
from ifctp_xl.reading.selection.optional_fields import completed
from ifctp_xl.reading.selection.rival_tables import best_of, entries_of
from ifctp_xl.reading.selection.sheet_plans import (
    is_plan,
    is_sparse_copy,
    records_a_plan,
)
from ifctp_xl.reading.selection.supply_and_demand import LIMITS, LimitFinder, Match
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_fit import (
    Fit,
    strips_of,
    without_stray,
)
from ifctp_xl.reading.selection.table_set import Remarks, TableSet
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import carrier_in

_MOST_COST_TABLES = 60


def table_sets(
    findings: Sequence[Finding], survey: Survey, sheets: Collection[str] = ()
) -> list[TableSet]:
    """Those that fit best. Tables on `sheets` win over their rivals."""
    joined = joined_legs(findings, survey, sheets)
    single = list(_single_legs(findings, sheets))
    if any(each.tables.sheets == {*sheets} and not each.tables.remarks.faults for each in single):
        joined = [each for each in joined if not _is_split_by_sheet(each.tables)]
    taken = {table for each in joined for table in each.areas}
    found = joined + [s for s in single if taken.isdisjoint(s.areas)]
    found = [each for each in found if _has_picked_costs(each.tables)] or found
    found = [each for each in found if _is_on(sheets, each.tables)] or found
    found = _best_fitting(found)
    homes = {each.tables.sheet for each in found}
    homes |= {f.table.sheet for f in findings if _is_for_a_carrier(f)}
    # Joined legs were already told apart by sheet, wherever each sheet has a whole network.
    sets = (completed(each, sheets, () if each in joined else homes) for each in found)
    return [tables.with_notes(_assumptions(tables)) for tables in sets]


def _is_split_by_sheet(tables: TableSet) -> bool:
    """Whether only products or carriers join its sheets, so that one may be chosen alone."""
    return len(tables.sheets) > 1 and not (tables.depots or tables.rates.cells)


def _has_picked_costs(tables: TableSet) -> bool:
    return any(leg.rank == PICKED for end in tables.fields["unit_cost"] for leg in end.tables)


def _is_on(sheets: Collection[str], tables: TableSet) -> bool:
    legs = (leg for end in tables.fields["unit_cost"] for leg in end.tables)
    return tables.sheet in sheets or any(leg.table.sheet in sheets for leg in legs)


def _is_for_a_carrier(finding: Finding) -> bool:
    return finding.field == "unit_cost" and bool(carrier_in(finding.table.sheet))


def _best_fitting(found: list[Backbone]) -> list[Backbone]:
    """An untitled grid that borrows a better problem's supply or demand is not another problem."""

    def limits(each: Backbone) -> set[Area]:
        return {each.tables.fields[name][0].figures.area for name in LIMITS}

    sound = [each for each in found if each.score[0] >= Fit.POSITION]
    titled = [each for each in sound if each.tables.costs.rank > UNTITLED]
    taken = set[Area]().union(*map(limits, titled))
    kept = [each for each in sound if each in titled or taken.isdisjoint(limits(each))]
    return kept or sorted(found, key=lambda each: each.score)[-1:]


def _single_legs(findings: Sequence[Finding], sheets: Collection[str]) -> Iterator[Backbone]:
    """Tables of unit costs that end up with the same supply and demand are rivals for one leg."""
    inputs = [finding for finding in findings if not finding.derived]
    strips = [finding for finding in inputs if len(finding.names) == 1]
    strips += [strip for table in inputs if table.crossed for strip in strips_of(table)]
    costs = [_turned(f, findings) for f in inputs if f.field == "unit_cost" and len(f.names) == 2]
    costs = sorted(costs, key=lambda finding: -finding.rank)[:_MOST_COST_TABLES]
    plans = [table for table in costs if not _is_titled(table) and is_sparse_copy(table, costs)]
    finder = LimitFinder(strips, sheets, {plan.table for plan in plans})
    matches = [match for t in costs if t not in plans and _is_possible(match := finder.match(t))]
    for group in _by_limits(_without_plans(matches, findings)):
        yield _best_leg(_on(sheets, group), inputs)


def _turned(costs: Finding, findings: Sequence[Finding]) -> Finding:
    """A grid that does not say which way round it is follows one with the same names that does."""
    alike = (
        other.rows_are
        for other in findings
        if other.crossed and [n.keys for n in other.names] == [n.keys for n in costs.names]
    )
    said = costs.rows_are or (next(filter(None, alike), None) if costs.crossed else None)
    return replace(costs, rows_are=said)


def _is_titled(costs: Finding) -> bool:
    return costs.rank > HEADED or (costs.rank == HEADED and heading_of(costs.heading).plain)


def _is_possible(match: Match) -> bool:
    """A list of lanes with other names has mistakes. A grid with other names is something else."""
    sure = match.costs.rank == PICKED or (match.costs.listed and match.costs.rank > UNTITLED)
    return all(match.limits) and (sure or max(match.fits) > Fit.NONE)


def _without_plans(matches: list[Match], findings: Sequence[Finding]) -> list[Match]:
    """A plan is no table of costs. What only repeats a plan's lanes gives way to a fuller table."""
    matches = [m for m in matches if _is_titled(m.costs) or not is_plan(m.costs, *m.limits)]
    if len(matches) < 2:
        return matches
    return [
        m
        for m in matches
        if m.costs.rank > HEADED or not records_a_plan(m.costs, findings, *m.limits)
    ] or matches


def _by_limits(matches: list[Match]) -> list[list[Match]]:
    groups: dict[object, list[Match]] = {}
    for match in matches:
        key = tuple(frozenset(entries_of(f)) for found in match.limits for f in found)
        groups.setdefault(key, []).append(match)
    return list(groups.values())


def _on(sheets: Collection[str], group: list[Match]) -> list[Match]:
    """The other end of a range may be on another sheet."""
    here = [m for m in group if m.costs.table.sheet in sheets or m.costs.rank == PICKED]
    return [m for m in group if m in here or m.costs.end] if here else group


def _best_leg(group: list[Match], findings: Sequence[Finding]) -> Backbone:
    faults: list[Fault] = []
    rivals = [match for match in group if match.fit >= Fit.POSITION] or group
    costs = best_of("unit_cost", [match.costs for match in rivals], lambda f: f.rank, faults)
    match = next(match for match in rivals if match.costs.figures is costs[0].figures)
    costs = [without_stray(table, [found[0].names[0] for found in match.limits]) for table in costs]
    tables = TableSet(
        dict(zip(LIMITS, match.limits, strict=True)) | {"unit_cost": costs},
        costs[0].table.sheet,
        Remarks(match.faults + faults, notes=match.notes),
        guessed=match.guessed or costs[0].by_shape,
    )
    return Backbone(tables, findings, score=match.score)


def _assumptions(tables: TableSet) -> Iterator[Fault]:
    if tables.costs.by_shape:
        supply, demand = (tables.fields[name][0].figures.area.address for name in LIMITS)
        message = f"with the supply in {supply} and the demand in {demand}"
        yield Fault(
            f"by its shape, this was read as unit costs, {message}.", tables.costs.figures.area
        )
    for finding in (f for f in tables.used if len(f.names) == len(f.other_names) == 1):
        own, given = finding.other_names[0].keys, finding.names[0].keys
        if finding.field and own & given and own != given:
            message = f"some names beside this {spoken(finding.field)} are not those of the costs"
            yield Fault(f"{message}, so they were matched by position.", finding.figures.area)
