"""The sets of tables that fit together. Each set is one problem.

Every problem is a network: legs that lead from a supply to a demand. Tables that lead on from one
another are joined, and any other table of unit costs is a network of one leg. One LimitFinder gives
each its supply and demand. The networks then compete on the same terms, and those that are left get
their optional fields.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.found_figures import HEADED, PICKED, UNTITLED, Finding
from ifctp_xl.reading.selection.backbone import Backbone
from ifctp_xl.reading.selection.networks.joined_legs import joined_legs
from ifctp_xl.reading.selection.optional_fields import completed
from ifctp_xl.reading.selection.rival_tables import best_of, entries_of
from ifctp_xl.reading.selection.sheet_plans import is_plan, is_sparse_copy, records_a_plan
from ifctp_xl.reading.selection.supply_and_demand import LimitFinder
from ifctp_xl.reading.selection.survey import Survey
from ifctp_xl.reading.selection.table_fit import (
    Fit,
    strips_of,
    ways_round,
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
    single = _single_legs(findings, sheets)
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
    return any(leg.rank == PICKED for leg in tables.legs)


def _is_on(sheets: Collection[str], tables: TableSet) -> bool:
    return tables.sheet in sheets or any(leg.table.sheet in sheets for leg in tables.legs)


def _is_for_a_carrier(finding: Finding) -> bool:
    return finding.field == "unit_cost" and bool(carrier_in(finding.table.sheet))


def _best_fitting(found: list[Backbone]) -> list[Backbone]:
    """An untitled grid that borrows a better problem's supply or demand is not another problem."""

    sound = [each for each in found if min(each.fits) >= Fit.POSITION]
    titled = [each for each in sound if each.tables.costs.rank > UNTITLED]
    taken = {limit.figures.area for each in titled for limit in each.tables.limits}
    borrowing = [each for each in sound if any(f[0].figures.area in taken for f in each.limits)]
    kept = [each for each in sound if each in titled or each not in borrowing]
    return kept or sorted(found, key=lambda each: each.score)[-1:]


def _single_legs(findings: Sequence[Finding], sheets: Collection[str]) -> list[Backbone]:
    """Tables of unit costs that end up with the same supply and demand are rivals for one leg."""
    inputs = [finding for finding in findings if not finding.derived]
    strips = [finding for finding in inputs if len(finding.names) == 1]
    strips += [strip for table in inputs if table.crossed for strip in strips_of(table)]
    costs = [_turned(f, findings) for f in inputs if f.field == "unit_cost" and len(f.names) == 2]
    costs = sorted(costs, key=lambda finding: -finding.rank)[:_MOST_COST_TABLES]
    plans = [table for table in costs if not _is_titled(table) and is_sparse_copy(table, costs)]
    finder = LimitFinder(strips, sheets, {plan.table for plan in plans})
    legs = filter(_is_possible, (_one_leg(t, finder) for t in costs if t not in plans))
    groups: dict[object, list[Backbone]] = {}
    for leg in _without_plans(list(legs), findings):
        key = tuple(frozenset(entries_of(f)) for found in leg.limits for f in found)
        groups.setdefault(key, []).append(leg)
    return [replace(_best_leg(group, sheets), findings=inputs) for group in groups.values()]


def _one_leg(costs: Finding, finder: LimitFinder) -> Backbone:
    """A table as a whole network, whichever way round suits its supply and demand best."""
    ways = [finder.backbone([way], way.ends) for way in ways_round(costs)]
    best = max(ways, key=lambda way: way.score)
    if costs.rows_are or not costs.crossed or ways[0].score != ways[1].score:
        return best
    message = (
        "nothing says which way round this is, so the rows were read as sources. "
        "To say which they are, put From \\ To or To \\ From in the corner."
    )
    return replace(best, tables=best.tables.with_notes([Fault(message, costs.area)]))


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


def _is_possible(leg: Backbone) -> bool:
    """A list of lanes with other names has mistakes. A grid with other names is something else."""
    costs = leg.tables.costs
    sure = costs.rank == PICKED or (costs.listed and costs.rank > UNTITLED)
    return all(leg.limits) and (sure or any(leg.fits))


def _without_plans(legs: list[Backbone], findings: Sequence[Finding]) -> list[Backbone]:
    """A plan is no table of costs. What only repeats a plan's lanes gives way to a fuller table."""
    legs = [g for g in legs if _is_titled(g.tables.costs) or not is_plan(g.tables.costs, g.tables)]
    if len(legs) < 2:
        return legs
    return [
        leg
        for leg in legs
        if leg.tables.costs.rank > HEADED
        or not records_a_plan(leg.tables.costs, findings, leg.tables)
    ] or legs


def _best_leg(group: list[Backbone], sheets: Collection[str]) -> Backbone:
    """Those on `sheets` win, though the other end of a range may be on another sheet."""
    if here := [
        leg for leg in group if leg.tables.sheet in sheets or _has_picked_costs(leg.tables)
    ]:
        group = [leg for leg in group if leg in here or leg.tables.costs.end]
    faults: list[Fault] = []
    rivals = [leg for leg in group if min(leg.fits) >= Fit.POSITION] or group
    costs = best_of("unit_cost", [leg.tables.costs for leg in rivals], lambda f: f.rank, faults)
    best = next(leg for leg in rivals if leg.tables.costs.figures is costs[0].figures)
    costs = [without_stray(table, best.tables.places) for table in costs]
    tables = best.tables.with_fields({"unit_cost": costs}).with_remarks(Remarks(faults))
    return replace(best, tables=replace(tables, guessed=tables.guessed or costs[0].by_shape))


def _assumptions(tables: TableSet) -> Iterator[Fault]:
    if tables.costs.by_shape:
        supply, demand = (limit.figures.area.address for limit in tables.limits)
        message = f"with the supply in {supply} and the demand in {demand}"
        yield Fault(
            f"by its shape, this was read as unit costs, {message}.", tables.costs.figures.area
        )
    for finding in (f for f in tables.used if len(f.names) == len(f.other_names) == 1):
        own, given = finding.other_names[0].keys, finding.names[0].keys
        if finding.field and own & given and own != given:
            message = f"some names beside this {spoken(finding.field)} are not those of the costs"
            yield Fault(f"{message}, so they were matched by position.", finding.figures.area)
