"""What unused figures for the problem's own places or lanes look like, and so what to say."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.assembly.checks.figure_questions import Questions
from ifctp_xl.reading.found_figures import PICKED, UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.networks.legs import is_a_plan
from ifctp_xl.reading.selection.rival_tables import same_figures
from ifctp_xl.reading.selection.sheet_plans import is_plan, is_sum, records_a_plan
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import bare_key, shown
from ifctp_xl.reading.values.headings import Heading, heading_of, subject_of
from ifctp_xl.reading.values.network_headings import depot_field, network_meaning
from ifctp_xl.reading.values.number_spellings import spaced

UNUSED = (
    "looks like data but was not used. "
    "If the plan should heed it, give it a standard heading, or use Map ranges."
)
_ON_OFF = frozenset(("active", "open", "enabled", "inuse", "operating"))
_ON_OFF |= frozenset(("available", "allowed", "permitted", "feasible", "possible", "valid"))
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_PROMISED = re.compile(r"\b(?:contracted|commit+(?:ed|ment)|guaranteed|moq|must)", re.IGNORECASE)
_YIELD = re.compile(r"\b(?:yield|conversion|loss|scrap)\b")
_TERSE = re.compile(r"size|[a-km-w](?: ?[ijk]{1,2})?")
_LIKELY = re.compile(r"(?:most )?likely|typical|expected|mid(?:dle|point)?")
Remark: TypeAlias = Fault | Doubt


class FigureRoles:
    """Judges a column, a row or a grid whose names are the problem's own."""

    def __init__(self, tables: TableSet, problem: Problem, findings: Sequence[Finding]) -> None:
        self._tables, self._findings = tables, findings
        self.questions = Questions(tables, problem)

    def remark(self, finding: Finding, owner: str) -> Remark | None:
        """The first of four steps that fits decides. `owner` is `lane`, or a kind of place."""
        twins = self._twins(finding, owner)
        if heading_of(finding.heading).derived or any(same_figures(t, finding) for t in twins):
            return None
        if stated := self._as_stated_limit(finding, owner):
            return stated
        if twins and self._is_rival(finding, twins[0]):
            return None if twins[0].rank == PICKED else self._as_rival(finding)
        return self._as_cost_or_rule(finding, owner) or self._as_unexplained(finding, owner)

    def _twins(self, finding: Finding, owner: str) -> list[Finding]:
        """What was read for the field that it would give."""
        dated = _YEAR.search(finding.heading) and heading_of(finding.heading).field
        return [] if owner == "depot" else self._tables.fields.get(finding.field or dated or "", [])

    def _as_stated_limit(self, finding: Finding, owner: str) -> Remark | None:
        """Its heading names a limit beyond doubt."""
        heading, meaning = heading_of(finding.heading), network_meaning(finding.heading)
        if meaning == "truck_size" and owner == "lane":
            return unused_note(finding)
        if meaning in ("max_distance", "truck_size"):
            return self.questions.misplaced(finding, owner, meaning)
        if _PROMISED.search(finding.heading) and not heading.of_cost:
            return self.questions.limit(finding, owner, "low")
        of_a_depot = owner == "depot" and depot_field(finding.heading) == "depot_capacity"
        if of_a_depot or (owner == "lane" and heading.limit):
            return self.questions.limit(finding, owner, heading.end or "high")
        return None

    def _is_rival(self, finding: Finding, read: Finding) -> bool:
        """Whether it could stand in the place of what was read, and not on top of it."""
        apart = _YEAR.search(finding.heading) or not self._is_in_our_table(finding)
        return bool(read.rank == PICKED or apart) and not heading_of(finding.heading).extra

    def _as_rival(self, finding: Finding) -> Remark | None:
        if self._follows_from_a_plan(finding):
            return None
        unknown = finding.rank == UNTITLED and not _lists_shipments(finding)
        return self.questions.unexplained(finding) if unknown else unused_note(finding)

    def _as_cost_or_rule(self, finding: Finding, owner: str) -> Doubt | None:
        """Its heading suggests a cost, a status, a yield or a limit."""
        heading = heading_of(finding.heading)
        if self._is_cost(heading, finding, owner):
            return self.questions.cost(finding, owner)
        if heading.field == "lane_status" or _is_on_off(finding):
            return self.questions.status(finding, owner)
        if _may_matter(finding):
            return self.questions.unexplained(finding)
        end = _limit_end(finding.heading)
        return self.questions.limit(finding, owner, end) if end else None

    def _as_unexplained(self, finding: Finding, owner: str) -> Remark | None:
        """Its heading suggests nothing, or only the likely value within a range."""
        if _LIKELY.fullmatch(spaced(finding.heading)):
            return None
        if not finding.crossed:
            unknown = self._is_unknown(finding, owner)
            return self.questions.unknown(finding, owner) if unknown else None
        explained = heading_of(finding.heading).other not in (None, "quantity")
        if explained or self._follows_from_a_plan(finding):
            return None
        return self.questions.unexplained(finding)

    def _is_in_our_table(self, finding: Finding) -> bool:
        return any(finding.table == used.table for used in self._tables.used)

    def _is_unknown(self, column: Finding, owner: str) -> bool:
        """Figures under words that we lack, where those may well be a limit or a cost.

        Depots may have a list of which nothing else was read.
        """
        bare = self._tables.fields.keys().isdisjoint(("depot_capacity", "depot_opening_cost"))
        apart = owner == "depot" and (bare or not column.heading.isascii())
        near = apart or self._is_in_our_table(column)
        if not near or owner == "destination" or _is_jotted(column):
            return False
        from ifctp_xl.reading.assembly.checks.unknown_columns import could_count

        return could_count(column) and not self._follows_from_a_plan(column)

    def _follows_from_a_plan(self, finding: Finding) -> bool:
        if len(finding.names) == 1:
            return is_sum(finding)
        limits = self._tables.fields["supply"], self._tables.fields["demand"]
        if self._tables.depots and is_a_plan(finding, limits[1]):
            return True
        return is_plan(finding, *limits) or records_a_plan(finding, self._findings, *limits)

    def _is_cost(self, heading: Heading, finding: Finding, owner: str) -> bool:
        """Beside costs given in full, a rate per km is used up, and only a source's price is paid.

        A rate of something that we do not know, such as a fill rate, is no money.
        """
        words = subject_of(finding.heading)
        if heading.other == "total" or "shortage_cost" in (heading.field, finding.field):
            return False
        if words == {"rate"} and not (heading.plain or heading.extra or heading.making):
            return False
        sold = "price" in words and owner != "source"
        if (sold or heading.other == "measure") and self.questions.costs_are_titled:
            return False
        bare = heading.extra and not (heading.field or heading.other or heading.names)
        return heading.of_cost or bare or heading.field == "fixed_charge"


def _may_matter(strip: Finding) -> bool:
    """A yield, a size, or a column under a mere symbol."""
    said = spaced(strip.heading)
    return bool(_YIELD.search(said) or _TERSE.fullmatch(said)) and strip.has_ratios


def _lists_shipments(table: Finding) -> bool:
    """A list of its own, under a heading such as Pallets this year."""
    first = table.heading.partition(" ")[0]
    return table.listed and heading_of(first).other == "quantity" and " per " not in table.heading


def _is_jotted(strip: Finding) -> bool:
    """A row beneath a gap, with no label or with figures for only some of the places."""
    cells = strip.figures
    above = Cells.at(
        cells.grid, [cells.rows[0] - 1], range(strip.table.column, cells.columns[-1] + 1)
    )
    loose = None in cells.values or kind_of(strip.heading) is Kind.FIGURE
    return len(cells.rows) == 1 and loose and set(above.values) == {None}


def _is_on_off(finding: Finding) -> bool:
    flags = all(cell in (0, 1) for cell in finding.figures.values if isinstance(cell, float))
    return flags and bare_key(finding.heading) in _ON_OFF


def _limit_end(text: str) -> str | None:
    heading = heading_of(text)
    if heading.field == "min_quantity" or (heading.field and heading.end == "low"):
        return "low"
    if heading.field in ("max_quantity", "supply"):
        return "high"
    return heading.end if heading.is_end or heading.other == "quantity" else None


def unused_note(finding: Finding) -> Fault:
    what = shown(finding.heading) if finding.heading else "this"
    return Fault(f"{what} {UNUSED}", finding.figures.area)
