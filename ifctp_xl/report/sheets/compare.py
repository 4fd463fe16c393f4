"""The Compare sheet: the paper's comparison table, for the planner's data."""

from dataclasses import dataclass

from ifctp_xl.methods.analysis.compare import Comparison
from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.model.formatting import counted, listed
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Status
from ifctp_xl.report import sentences
from ifctp_xl.report.as_json import Json, ideal_json, plan_json, where_given
from ifctp_xl.report.sentences import cost_range, money
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.columns import count_columns
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_provenance
from ifctp_xl.report.sheets import Report

COMPARE = "Compare"
OWN = "your plan"
_MOST_BREACHES = 20


@dataclass(frozen=True)
class _Entry:
    name: str
    plan: Plan
    status: Status | None
    """None for the planner's own plan."""

    @property
    def state(self) -> str:
        if self.status:
            return sentences.STATUS_NAMES[self.status]
        return "keeps all limits" if self.plan.feasible else "breaks limits"


def _verdict(comparison: Comparison, method: str) -> list[str]:
    """The verdict first."""
    best, chosen = comparison.results[0], comparison[method]
    if best.plan.crisp.is_exact:
        lines = [f"No cost is a range, so every method gives the plan that costs {best.cost}."]
    else:
        alike = listed([result.method for result in comparison.results if result.plan is best.plan])
        cheap, steady = comparison["expected"].cost, comparison["steadiest"].cost
        lines = [
            f"The plan nearest the ideal costs {cost_range(best.cost)}.",
            f"It is chosen by {alike}, at a distance of {money(best.distance, cheap)}. "
            f"Your method, {method}, is at {money(chosen.distance, cheap)}.",
            f"Steadiness costs up to {money(steady.centre - cheap.centre, cheap)} more in "
            f"expectation, and narrows the ± from {money(cheap.width, cheap)} "
            f"to {money(steady.width, cheap)}.",
        ]
    if comparison.own_plan is not None:
        lines.append(sentences.against_own(chosen, comparison.own_plan))
    if comparison.status is not Status.OPTIMAL:
        lines.append("Not every plan is proven, so more time may change the order.")
    return lines


def compare_report(comparison: Comparison, provenance: Provenance) -> Report:
    own, ideal, entries = comparison.own_plan, comparison.ideal, _entries(comparison)
    counts = count_columns([entry.plan for entry in entries])
    widths = [22, 17, *[11] * 5, *[7] * len(counts), 15, *[11] * (own is not None)]
    page = Page(COMPARE, "Methods compared", widths)
    page.verdict(verdict := _verdict(comparison, provenance.settings.method))
    page.heading(
        f"Nearest to the ideal first (the ideal is {money(ideal.centre, ideal)} "
        f"± {money(ideal.width, ideal)})"
    )
    ranges = [entry.plan.cost for entry in entries]
    distances = [cost.distance(ideal) for cost in ranges]
    look = theme.figures([*distances, ideal.centre])
    columns = [
        Column("Method", [entry.name for entry in entries], bold=True),
        *cost_table.cost_columns(page, ranges),
        Column("Distance", distances, look),
        *counts,
        Column("Status", [entry.state for entry in entries], "General"),
    ]
    if own is not None:
        savings = [comparison.saving(entry.plan) for entry in entries]
        columns.append(Column("Expected saving", savings, cost_table.cost_format(ranges)))
    cost_table.add_cost_chart(page, page.table(columns), ranges)

    if own is not None and own.breaches:
        page.heading(f"Your plan breaks {counted(len(own.breaches), 'limit')}")
        for breach in own.breaches[:_MOST_BREACHES]:
            page.say(breach)
    page.heading("What each method chooses")
    for name, method in METHODS.items():
        page.column(page.row, 0, Column("", [name]))
        page.beside(page.row, 1, f"{method.purpose.capitalize()}.", theme.RULED)
        page.row += 1
    add_provenance(page, provenance)
    table = [
        f"{entry.name:<13}{cost_range(cost)}, distance {money(distance, cost)}, {entry.state}"
        for entry, cost, distance in zip(entries, ranges, distances, strict=True)
    ]
    return Report([page.finish()], [*verdict, "", *table], _json(comparison, entries))


def _json(comparison: Comparison, entries: list[_Entry]) -> Json:
    plans = [
        plan_json(entry.plan, entry.name, comparison.ideal)
        | {"status": entry.status, "feasible": entry.plan.feasible}
        | where_given(saving=comparison.saving(entry.plan))
        for entry in entries
    ]
    return {"status": comparison.status, "ideal": ideal_json(comparison.ideal), "plans": plans}


def _entries(comparison: Comparison) -> list[_Entry]:
    """In the paper's order. A plan that breaks limits has no place in it, and comes last."""
    entries = [_Entry(result.method, result.plan, result.status) for result in comparison.results]
    if (own := comparison.own_plan) is not None:
        distance = own.cost.distance(comparison.ideal)
        ahead = sum(
            result.distance <= distance or not own.feasible for result in comparison.results
        )
        entries.insert(ahead, _Entry(OWN, own, None))
    return entries
