"""Choosing among findings that could all be the same field."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import ENDS, spoken
from ifctp_xl.reading.found_figures import HEADED, PICKED, SHEET_NAMED, UNTITLED, Finding
from ifctp_xl.reading.selection.picks.question import range_flag
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.headings import heading_of, subject_of

Merit = Callable[[Finding], Any]
"""Higher for a likelier finding."""


def best_of(
    field: str, rivals: Sequence[Finding], merit: Merit, faults: list[Fault]
) -> list[Finding]:
    """One finding, or a low and a high. If several will not be told apart, that is a fault."""
    candidates = list(rivals)
    if not (SHEET_COLUMNS[field].ranged or SHEET_COLUMNS[field].headed_ends):
        # In a row of Low and High, a single figure may be under either.
        candidates = [
            replace(finding, end=None) if finding.end else finding for finding in candidates
        ]
    filled = {f.table for f in candidates if f.rank == PICKED or has_values(f)}
    blank = [f for f in candidates if f.table == candidates[0].table]
    candidates = [f for f in candidates if f.table in filled and (f.end or has_values(f))] or blank
    candidates = [f for f in candidates if f.rank > HEADED or not _is_side_cost(f)] or candidates
    if not candidates:
        return []
    distinct: list[Finding] = []
    for finding in _likeliest(candidates, merit):
        if not any(f.end == finding.end and same_figures(f, finding) for f in distinct):
            distinct.append(finding)
    by_end = {finding.end: finding for finding in distinct}
    if len(distinct) == 1:
        return distinct
    if len(by_end) == len(distinct):
        # Beside a low and a high, a plain figure is a likely value. Beside one, it is the other.
        low, high = (by_end.get(end) or replace(by_end[None], end=end) for end in ENDS)
        if None not in by_end or PICKED in (low.rank, high.rank):
            return [low, high]
        if len({finding.table for finding in distinct}) == 1:
            one, other = subject_of(low.heading), subject_of(high.heading)
            related = len(distinct) > 2 or one <= other or other <= one
            return [low, high] if related else [by_end[None]]  # Capacity, and Min production.
    faults.append(_undecided(field, distinct))
    return distinct[:1]


def same_figures(one: Finding, other: Finding) -> bool:
    """Whether two findings give the same figures for the same names, in whatever order."""
    same_size = len(one.figures.values) == len(other.figures.values)
    return same_size and (one is other or entries_of(one) == entries_of(other))


def entries_of(finding: Finding) -> Counter[tuple[tuple[str, ...], Cell]]:
    """Each figure with the keys of its names. A lane's source comes first."""
    keys = []
    for names in finding.names:
        by_cell = {cell: key_of(cell) for cell in set(names.values)}
        keys.append([by_cell[cell] for cell in names.values])
    owners = product(*keys) if finding.crossed else zip(*keys, strict=True)
    step = -1 if finding.crossed and finding.rows_are == "destination" else 1
    return Counter(zip((owner[::step] for owner in owners), finding.figures.values, strict=True))


def has_values(finding: Finding) -> bool:
    return any(cell is not None for cell in finding.figures.values)


def _is_side_cost(finding: Finding) -> bool:
    heading = heading_of(finding.heading)
    return heading.past or (heading.extra and finding.field == "unit_cost")


def _likeliest(candidates: list[Finding], merit: Merit) -> list[Finding]:
    """Those of the most merit. If they are only one end, the other may have less."""
    most = max(map(merit, candidates))
    best = [finding for finding in candidates if merit(finding) == most]
    top = best[0].rank
    if top == HEADED and all(f.crossed and not heading_of(f.heading).plain for f in best):
        # A title such as "Rail rates" does not settle it against a likely untitled grid.
        best += [finding for finding in candidates if finding.rank == SHEET_NAMED]
    if top == SHEET_NAMED and not any(heading_of(f.table.sheet).of_lanes for f in best):
        # Nor does having the margins, against a grid that nothing else explains.
        best += [
            f
            for f in candidates
            if f.rank == UNTITLED and not (f.end or heading_of(f.heading).other)
        ]
    ends = {finding.end for finding in best}
    if len(ends) > 1 or None in ends:
        return best
    rest = [f for f in candidates if f.end not in ends and f.rank > UNTITLED]
    rest = [f for f in rest if f.end] or (rest if top == PICKED else [])
    return best + [f for f in rest if merit(f) == max(map(merit, rest))]


def _undecided(field: str, candidates: list[Finding]) -> Fault:
    ends = Counter(finding.end for finding in candidates)
    end = next((end for end in ENDS if ends[end] > 1), None)
    first = next(finding for finding in candidates if end in (None, finding.end))
    flag = range_flag(f"{field}_{end}" if end else field, first.picked_as)
    message = f"The {spoken(field)} could be in {listed(list(map(str, candidates)), 'or')}. "
    message += f"Pick with Map ranges, or with {flag}."
    sheets = list(dict.fromkeys(f'--sheet "{finding.table.sheet}"' for finding in candidates))
    if SHEET_COLUMNS[field].needed and len(sheets) == len(candidates):
        message += " Or show the sheet that you mean and press the button again, "
        message += f"or add {listed(sheets, 'or')}."
    return Fault(message)
