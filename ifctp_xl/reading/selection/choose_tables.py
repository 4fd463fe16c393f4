"""The sets of tables that fit together. Each set is one problem.

Every table that could hold unit costs is matched with a supply and a demand. Tables that end up
with the same supply and demand are rivals within one problem.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import SIDES, spoken
from ifctp_xl.reading.found_figures import HEADED, MODELLED, PICKED, UNTITLED, Finding, Numbered
from ifctp_xl.reading.selection.networks.distance_tables import is_distance
from ifctp_xl.reading.selection.rival_tables import best_of, entries_of
from ifctp_xl.reading.selection.sheet_plans import (
    are_vogel_penalties,
    is_plan,
    is_sparse_copy,
    records_a_plan,
)
from ifctp_xl.reading.selection.supply_and_demand import LIMITS, LimitFinder, Match
from ifctp_xl.reading.selection.table_fit import (
    Fit,
    fitted,
    fitted_lanes,
    strips_of,
    ways_round,
    without_stray,
)
from ifctp_xl.reading.selection.table_set import Remarks, TableSet
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import carrier_in

_MOST_COST_TABLES = 60


def table_sets(findings: Sequence[Finding], sheets: Collection[str] = ()) -> list[TableSet]:
    """Those that fit best. Tables on `sheets` win over their rivals."""
    inputs = [finding for finding in findings if not finding.derived]
    strips = [finding for finding in inputs if len(finding.names) == 1]
    strips += [strip for table in inputs if table.crossed for strip in strips_of(table)]
    costs = [_turned(f, findings) for f in inputs if f.field == "unit_cost" and len(f.names) == 2]
    costs = sorted(costs, key=lambda finding: -finding.rank)[:_MOST_COST_TABLES]
    plans = [table for table in costs if not _is_titled(table) and is_sparse_copy(table, costs)]
    finder = LimitFinder(strips, sheets, {plan.table for plan in plans})
    matches = [match for t in costs if t not in plans and _is_possible(match := finder.match(t))]
    problems = _by_limits(_without_plans(matches, findings))
    problems = [p for p in problems if any(m.costs.rank == PICKED for m in p)] or problems
    homes = {m.costs.table.sheet for m in matches if carrier_in(m.costs.table.sheet)}
    problems = [kept for group in problems if (kept := _on(sheets, group))] or problems
    problems = _best_fitting(problems)
    homes |= {group[0].costs.table.sheet for group in problems}
    return [_completed(group, inputs, homes) for group in problems]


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
    return [m for m in group if m in here or m.costs.end] if here else []


def _best_fitting(problems: list[list[Match]]) -> list[list[Match]]:
    """An untitled grid that borrows a better problem's supply or demand is not another problem."""
    sound = [group for group in problems if max(m.fit for m in group) >= Fit.POSITION]
    titled = [m for group in sound for m in group if m.costs.rank > UNTITLED]
    taken = {found[0].figures.area for match in titled for found in match.limits}
    return [
        group
        for group in sound
        if group[0].costs.rank > UNTITLED
        or taken.isdisjoint(found[0].figures.area for found in group[0].limits)
    ] or sorted(problems, key=lambda group: group[0].score)[-1:]


def _completed(group: list[Match], findings: Sequence[Finding], homes: Collection[str]) -> TableSet:
    """With the optional tables too, less those on the sheets of other problems or carriers."""
    faults: list[Fault] = []
    rivals = [match for match in group if match.fit >= Fit.POSITION] or group
    costs = best_of("unit_cost", [match.costs for match in rivals], lambda f: f.rank, faults)
    match = next(match for match in rivals if match.costs.figures is costs[0].figures)
    costs = [without_stray(table, [found[0].names[0] for found in match.limits]) for table in costs]
    fields = dict(zip(LIMITS, match.limits, strict=True)) | {"unit_cost": costs}
    tables = TableSet(fields, costs[0].table.sheet, guessed=match.guessed or costs[0].by_shape)
    own, distance_faults, more = tables.sheets, list[Fault](), {}
    near = [
        f
        for f in findings
        if f.rank == PICKED or f.table.sheet in own or f.table.sheet not in homes
    ]
    near += [replace(f, field="distance") for f in near if f.field is None and is_distance(f)]
    near += [strip for f in near if f.field == "fixed_charge" for strip in _as_openings(f)]
    optional = [n for n, column in SHEET_COLUMNS.items() if column.table in (*SIDES, "lane")]
    for name in (name for name in optional if name not in fields):
        suited = list(_suited(tables, [f for f in near if f.field == name]))
        wrong = distance_faults if name == "distance" else faults
        more[name] = best_of(name, suited, lambda f: (f.rank, f.table.sheet in own), wrong)
    tables = tables.with_fields(more)
    notes = [*match.notes, *_assumptions(tables)]
    return replace(tables, remarks=Remarks(match.faults + faults, distance_faults, notes=notes))


def _as_openings(charges: Finding) -> Iterator[Finding]:
    """One line of fixed costs with no names at all is for the sources."""
    if charges.crossed and all(isinstance(names, Numbered) for names in charges.names):
        for strip in strips_of(charges):
            if len(strip.figures.values) == len(charges.figures.values):
                yield replace(strip, field="opening_cost", end=charges.end)


def _suited(tables: TableSet, among: Sequence[Finding]) -> Iterator[Finding]:
    """Failing a better, a titled grid with our names on one side has mistakes on the other."""
    found, halves = [], []
    for finding in among:
        owner = SHEET_COLUMNS[finding.field or ""].table
        if len(finding.names) != (2 if owner == "lane" else 1):
            continue
        if owner == "lane":
            fit, finding = fitted_lanes(finding, tables.costs, tables.places)
            halves += [way for way in ways_round(finding) if _is_half_ours(way, tables)]
        else:
            fit, finding = fitted(finding, tables.places[SIDES.index(owner)])
        if finding.rank >= MODELLED or (fit and not are_vogel_penalties(finding, tables.costs)):
            found.append(finding)
    return iter(found or halves[:1])


def _is_half_ours(table: Finding, tables: TableSet) -> bool:
    headings = (heading_of(cell) for names in table.names for cell in names.values[:20])
    named = table.rank >= HEADED and not any(h.field or h.is_end for h in headings)
    return named and any(a.keys & b.keys for a, b in zip(tables.places, table.ends, strict=True))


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
